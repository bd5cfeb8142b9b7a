//! A text's place in the scene: depth, fog, shadows, labels and materials.

use std::time::Duration;

use bevy::prelude::*;
use bevy::render::render_resource::{
    Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
};
use bevy::time::TimeUpdateStrategy;
use bevy_curvetext::prelude::*;

use crate::stage::{BLUE, RED, Stage, assert_color, errors_with, stem};

fn wall(stage: &mut Stage, material: StandardMaterial, place: Vec3) -> Entity {
    let (mesh, material) = (
        Mesh3d(stage.add(Rectangle::new(1.0, 2.0))),
        MeshMaterial3d::<StandardMaterial>(stage.add(material)),
    );
    stage.spawn((mesh, material, Transform::from_translation(place)))
}

#[test]
fn a_text_behind_a_wall_is_hidden_dimmed_biased_or_over_it() {
    let mut stage = Stage::new();
    stage.camera_3d();
    wall(
        &mut stage,
        StandardMaterial {
            base_color: BLUE,
            unlit: true,
            ..default()
        },
        Vec3::Z * 0.5,
    );
    let text = stage.spawn((CurveText3d::new("I"), stem(), TextColor(RED)));
    for (depth, bias, wanted) in [
        (CurveDepth::Tested, 0.4, [0, 0, 255]),
        (CurveDepth::Tested, 0.6, [255, 0, 0]),
        (CurveDepth::Over, 0.0, [255, 0, 0]),
        (CurveDepth::Dimmed(0.5), 0.0, [188, 0, 188]),
    ] {
        stage.insert(text, (depth, CurveDepthBias(bias)));
        assert_color(stage.look().middle(), wanted, 4);
    }
    // Only a text that writes depth hides glass that is behind it but sorted after it.
    stage.insert(text, Transform::from_xyz(0.0, 0.0, 2.0));
    let glass = StandardMaterial {
        base_color: Color::srgb(0.0, 1.0, 0.0),
        unlit: true,
        alpha_mode: AlphaMode::Blend,
        depth_bias: 5.0,
        ..default()
    };
    wall(&mut stage, glass, Vec3::Z);
    for (depth, wanted) in [
        (CurveDepth::Tested, [0, 255, 0]),
        (CurveDepth::Written, [255, 0, 0]),
    ] {
        stage.insert(text, depth);
        assert_color(stage.look().middle(), wanted, 4);
    }
}

#[test]
fn a_text_takes_fog_shadows_and_the_environment_as_a_matt_mesh_does() {
    let mut stage = Stage::new();
    let camera = stage.camera_3d();
    let text = stage.spawn((
        CurveText3d::new("I"),
        stem(),
        CurveLit,
        bevy::light::NotShadowCaster,
    ));
    let matt = StandardMaterial {
        perceptual_roughness: 1.0,
        reflectance: 0.0,
        ..default()
    };
    wall(&mut stage, matt.clone(), Vec3::NEG_Z * 0.01);
    let as_the_mesh = |stage: &mut Stage| {
        stage.insert(text, Visibility::Hidden);
        let of_mesh = stage.look().middle();
        stage.insert(text, Visibility::Visible);
        assert_color(stage.look().middle(), of_mesh, 8);
        of_mesh
    };
    let from_the_side = Transform::from_xyz(3.0, 0.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    let sun = stage.spawn((
        DirectionalLight {
            illuminance: 2000.0,
            shadow_maps_enabled: true,
            ..default()
        },
        from_the_side,
    ));
    let lit = as_the_mesh(&mut stage);
    stage
        .app
        .world_mut()
        .entity_mut(text)
        .remove::<bevy::light::NotShadowCaster>();
    assert_color(stage.look().middle(), lit, 8);
    wall(&mut stage, matt, Vec3::new(1.0, 0.0, 1.0));
    let shaded = as_the_mesh(&mut stage);
    assert!(lit[0] > shaded[0] + 60);
    stage.app.world_mut().despawn(sun);
    let lamp = stage.spawn((
        PointLight {
            intensity: 400_000.0,
            shadow_maps_enabled: true,
            ..default()
        },
        from_the_side,
    ));
    assert_color(as_the_mesh(&mut stage), shaded, 4);

    // The one lamp that reaches it counts, however many are nearer the camera.
    stage.insert(lamp, Transform::from_xyz(0.0, 0.0, 3.5));
    stage.get::<PointLight>(lamp).shadow_maps_enabled = false;
    let bright = stage.look().middle();
    for _ in 0..40 {
        stage.spawn((
            PointLight {
                range: 0.5,
                ..default()
            },
            Transform::from_xyz(0.0, 0.0, 4.5),
        ));
    }
    assert!(stage.look().middle() == bright && bright[0] > shaded[0] + 60);
    stage.app.world_mut().despawn(lamp);

    let size = Extent3d {
        width: 1,
        height: 1,
        depth_or_array_layers: 6,
    };
    let mut sky = Image::new_fill(
        size,
        TextureDimension::D2,
        &[0, 255, 0, 255],
        TextureFormat::Rgba8Unorm,
        default(),
    );
    sky.texture_view_descriptor = Some(TextureViewDescriptor {
        dimension: Some(TextureViewDimension::Cube),
        ..default()
    });
    let sky = stage.add(sky);
    stage.insert(
        camera,
        EnvironmentMapLight {
            diffuse_map: sky.clone(),
            specular_map: sky,
            intensity: 300.0,
            ..default()
        },
    );
    assert!(as_the_mesh(&mut stage)[1] > shaded[1] + 60);
    stage.insert(
        camera,
        DistanceFog {
            color: RED,
            falloff: FogFalloff::Linear {
                start: 0.0,
                end: 10.0,
            },
            ..default()
        },
    );
    assert!(as_the_mesh(&mut stage)[0] > 150);
    stage.app.world_mut().entity_mut(text).remove::<CurveLit>();
    assert_color(stage.look().middle(), [255, 188, 188], 4);
}

#[test]
fn the_label_with_the_higher_priority_shows_and_a_billboard_swells_and_rolls() {
    let mut stage = Stage::new();
    stage
        .app
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(
            200,
        )));
    stage.camera_3d();
    let [low, high] = [(BLUE, 1), (RED, 2)].map(|(color, priority)| {
        stage.spawn((
            CurveText3d::new("IIII"),
            TextColor(color),
            CurveLabel(priority),
        ))
    });
    stage.insert(low, Transform::from_xyz(0.1, 0.1, 1.0));
    let is_blue = |color: [u8; 3]| color[2] > 100;
    let alone = stage.look();
    assert!(alone.count(is_blue) == 0 && !alone.ink().is_empty());
    stage.insert(
        high,
        Transform::from_scale(Vec3::splat(2.0))
            .with_rotation(Quat::from_rotation_z(std::f32::consts::FRAC_PI_2)),
    );
    assert!(
        stage
            .look()
            .ink()
            .height()
            .abs_diff(2 * alone.ink().width())
            <= 3
    );
    stage.insert(low, Transform::from_xyz(0.6, 0.7, 1.0));
    stage.run(8);
    assert!(stage.look().count(is_blue) > 50);
}

#[test]
fn a_material_has_its_parameters_and_follows_its_asset() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let shader = |body: &str| {
        Shader::from_wgsl(
            format!("fn material(text: TextFragment) -> vec4f {{ return {body}; }}"),
            "fill.wgsl",
        )
    };
    let handle = stage.add(shader("parameters[1]"));
    let text = stage.spawn((
        CurveText2d::new("I"),
        stem(),
        CurveMaterial::new(handle.clone()),
    ));
    for (parameter, wanted) in [
        (Vec4::new(1.0, 0.0, 0.0, 1.0), [255, 0, 0]),
        (Vec4::new(0.0, 1.0, 0.0, 1.0), [0, 255, 0]),
    ] {
        stage.get::<CurveMaterial>(text).parameters[1] = parameter;
        assert_color(stage.look().middle(), wanted, 2);
    }
    for body in ["parameters[1].xzyw", "nonsense"] {
        stage
            .app
            .world_mut()
            .resource_mut::<Assets<Shader>>()
            .insert(&handle, shader(body))
            .unwrap();
        assert_color(stage.look().middle(), [0, 0, 255], 2);
    }
    assert_eq!(errors_with("CurveMaterial").len(), 1);
}

#[test]
fn a_text_on_a_slanted_wall_is_steady_under_temporal_antialiasing() {
    let mut stage = Stage::new();
    let camera = stage.camera_3d();
    stage.insert(
        camera,
        (
            Msaa::Off,
            bevy::anti_alias::taa::TemporalAntiAliasing::default(),
        ),
    );
    let blue = StandardMaterial {
        base_color: BLUE,
        unlit: true,
        ..default()
    };
    let wall = wall(&mut stage, blue, Vec3::ZERO);
    let slanted = Transform::from_rotation(Quat::from_rotation_y(1.0));
    stage.insert(wall, slanted);
    // It is a twentieth of a pixel off the wall, and the jitter is up to half a pixel.
    let lifted = slanted.with_translation(slanted.back() * 5e-4);
    stage.spawn((CurveText3d::new("I"), stem(), TextColor(RED), lifted));
    stage.look();
    for _ in 0..8 {
        stage.run(1);
        assert_color(stage.look().middle(), [255, 0, 0], 12);
    }
}
