//! Text in the world: its order, and the cameras that see it.

use bevy::camera::Hdr;
use bevy::camera::visibility::RenderLayers;
use bevy::post_process::bloom::Bloom;
use bevy::prelude::*;
use bevy_curvetext::prelude::*;

use crate::headless;
use crate::stage::{BLUE, RED, Stage, assert_color, half, stem};

/// Half of red and half of blue, in linear light.
const BLENDED: [u8; 3] = [188, 0, 188];

#[test]
fn text_sorts_behind_and_before_a_transparent_mesh_and_hides_behind_an_opaque_one() {
    let mut stage = Stage::new();
    stage.camera_3d();
    let mesh = Mesh3d(stage.add(Rectangle::new(2.0, 2.0)));
    let glass = stage.add(StandardMaterial {
        unlit: true,
        ..BLUE.with_alpha(0.5).into()
    });
    let pane = stage.spawn((mesh, MeshMaterial3d::<StandardMaterial>(glass)));
    let text = stage.spawn((
        CurveText3d::new("I"),
        stem(),
        TextColor(RED),
        Transform::from_xyz(0.0, 0.0, -1.0),
    ));
    stage.spawn((CurveText3d::new("."), Transform::from_xyz(0.8, 0.0, 2.0)));
    assert_color(stage.look().middle(), BLENDED, 3);
    stage.insert(text, Transform::from_xyz(0.0, 0.0, 1.0));
    assert_color(stage.look().middle(), [255, 0, 0], 1);
    let wall = stage.add(StandardMaterial {
        unlit: true,
        ..BLUE.into()
    });
    stage.insert(
        pane,
        (
            MeshMaterial3d::<StandardMaterial>(wall),
            Transform::from_xyz(0.0, 0.0, 1.5),
        ),
    );
    assert_color(stage.look().middle(), [0, 0, 255], 2);
}

#[test]
fn text_sorts_among_sprites() {
    let mut stage = Stage::new();
    stage.camera_2d();
    stage.spawn(Sprite::from_color(BLUE.with_alpha(0.5), Vec2::splat(200.0)));
    let text = stage.spawn((
        CurveText2d::new("I"),
        stem(),
        TextColor(RED),
        Transform::from_xyz(0.0, 0.0, -1.0),
    ));
    assert_color(stage.look().middle(), BLENDED, 3);
    stage.insert(text, Transform::from_xyz(0.0, 0.0, 1.0));
    assert_color(stage.look().middle(), [255, 0, 0], 1);
}

#[test]
fn two_cameras_show_their_own_layers_in_their_own_viewports() {
    let mut stage = Stage::new();
    for (order, color) in [(0, RED), (1, BLUE)] {
        let (camera, layers) = (stage.camera_3d(), RenderLayers::layer(order.into()));
        stage.insert(camera, (half(order), layers.clone()));
        stage.spawn((CurveText3d::new("I"), stem(), TextColor(color), layers));
    }
    let other = stage.add(headless::blank(UVec2::splat(64)));
    stage.spawn((Camera2d, headless::target(&other)));
    stage.spawn((CurveText2d::new("I"), stem()));
    let picture = stage.look();
    assert_eq!(
        [50, 100, 150].map(|x| picture.at(x, 100)),
        [[255, 0, 0], [0; 3], [0, 0, 255]]
    );
    assert_eq!(
        headless::read(&stage.app, &other).pixels[32 * 64 + 32],
        [255; 4]
    );
}

#[test]
fn text_keeps_its_place_and_colour_with_msaa_hdr_and_a_resize() {
    let mut stage = Stage::new();
    let camera = stage.camera_3d();
    stage.spawn((
        CurveText3d::new("L"),
        CurveFont::sized(150.0),
        TextColor(Color::srgb_u8(200, 150, 100)),
    ));
    stage.insert(camera, Msaa::Off);
    let plain = stage.look();
    let ink = plain.ink();
    // An upright L has its stem at the left and its bar at the bottom. Its capital is 0.714 em high.
    assert!(ink.height().abs_diff(107) <= 1, "{ink:?}");
    assert_color(plain.at(ink.min.x + 4, ink.min.y + 4), [200, 150, 100], 1);
    assert_eq!(plain.at(ink.max.x - 4, ink.min.y + 4), [0; 3]);
    for is_hdr in [false, true] {
        stage.insert(camera, Msaa::Sample4);
        if is_hdr {
            stage.insert(camera, Hdr);
        }
        let picture = stage.look();
        assert_eq!(picture.ink(), ink);
        assert_color(picture.at(ink.min.x + 4, ink.min.y + 4), [200, 150, 100], 2);
    }
    let image = stage.image.id();
    stage
        .app
        .world_mut()
        .resource_mut::<Assets<Image>>()
        .insert(image, headless::blank(UVec2::new(500, 400)))
        .unwrap();
    assert!(stage.look().ink().height().abs_diff(214) <= 1);
}

#[test]
fn bright_text_blooms() {
    let mut stage = Stage::new();
    let camera = stage.camera_3d();
    stage.insert(
        camera,
        (
            Bloom::NATURAL,
            bevy::render::view::Tonemapping::TonyMcMapface,
        ),
    );
    let text = stage.spawn((CurveText3d::new("I"), stem()));
    let dim = stage.look().at(60, 100)[0];
    stage.insert(text, TextColor(Color::linear_rgb(30.0, 30.0, 30.0)));
    assert!(stage.look().at(60, 100)[0] > dim + 40);
}

#[test]
fn neighbours_share_draw_calls_and_unseen_texts_cost_nothing() {
    let mut stage = Stage::new();
    stage.camera_3d();
    let label = |at: Vec3| {
        (
            CurveText3d::new("ab"),
            CurveFont::sized(12.0),
            Transform::from_translation(at),
        )
    };
    stage.spawn(label(Vec3::ZERO));
    stage.look();
    let calls = stage.stats().draw_calls();
    for at in 0..200_u8 {
        stage.spawn(label(Vec3::splat(f32::from(at) / 400.0)));
    }
    let far = stage.spawn(label(Vec3::X * 50.0));
    stage.spawn((label(Vec3::ZERO), Visibility::Hidden));
    stage.look();
    assert_eq!(
        (stage.stats().draw_calls(), stage.stats().glyphs()),
        (calls, 402)
    );
    assert!(!stage.app.world().get::<ViewVisibility>(far).unwrap().get());
}

#[test]
fn effects_billboards_and_surfaces_show() {
    let mut stage = Stage::new();
    stage.camera_3d();
    let edge_on = Transform::from_rotation(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2));
    let text = stage.spawn((CurveText3d::new("HHH"), CurveFont::sized(70.0), edge_on));
    assert!(stage.look().ink().width() <= 2);
    stage.insert(text, CurveBillboard::Facing);
    let flat = stage.look().ink();
    assert!(flat.width() > 130);
    stage.insert(
        text,
        CurveOutline {
            width: 5.0,
            color: RED,
        },
    );
    assert!(
        stage
            .look()
            .extent(|color| color == [255, 0, 0])
            .width()
            .abs_diff(flat.width() + 10)
            <= 2
    );
    stage
        .app
        .world_mut()
        .entity_mut(text)
        .remove::<(CurveOutline, CurveBillboard)>();
    stage.insert(text, (Transform::IDENTITY, CurveSurface::Cylinder(55.0)));
    assert!((90..=111).contains(&stage.look().ink().width()));
    stage.insert(text, CurveReveal(1.0));
    assert!(stage.look().ink().max.x < 90);
}

#[test]
fn markup_shows_an_icon() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let mut coin = Image::default();
    coin.set_color_at(0, 0, RED).unwrap();
    let coin = stage.add(coin);
    stage
        .app
        .world_mut()
        .resource_mut::<CurveIcons>()
        .insert("coin".into(), coin);
    let text = stage.spawn((
        CurveText2d::new("<color=blue>5</color> <icon=coin>"),
        CurveFont::sized(60.0),
        CurveMarkup::default(),
    ));
    let picture = stage.look();
    assert!(
        picture.count(|color| color == [255, 0, 0]) > 1000
            && picture.count(|color| color == [0, 0, 255]) > 100
    );
    stage.insert(text, CurveText2d::new("</b>"));
    assert!(
        stage.look().ink().width() > 80,
        "a mistake shows as it was written"
    );
}

#[test]
fn an_icon_follows_its_images_sampler() {
    use bevy::image::ImageSampler;
    use bevy::render::render_resource::Extent3d;
    let mixed = |sampler| {
        let mut stage = Stage::new();
        stage.camera_2d();
        let mut flag = Image {
            sampler,
            ..default()
        };
        flag.resize(Extent3d {
            width: 2,
            ..default()
        });
        flag.set_color_at(0, 0, RED).unwrap();
        flag.set_color_at(1, 0, BLUE).unwrap();
        let flag = stage.add(flag);
        stage
            .app
            .world_mut()
            .resource_mut::<CurveIcons>()
            .insert("flag".into(), flag);
        stage.spawn((
            CurveText2d::new("<icon=flag>"),
            CurveFont::sized(60.0),
            CurveMarkup::default(),
        ));
        let picture = stage.look();
        assert!(picture.count(|color| color == [255, 0, 0]) > 500);
        picture.extent(|[r, _, b]| r > 10 && b > 10).width()
    };
    assert!(mixed(ImageSampler::nearest()) <= 1);
    assert!(mixed(ImageSampler::linear()) > 30);
}
