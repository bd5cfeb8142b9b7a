//! The scenes. Between them they take every path through the shaders.

use curvetext::curves::FillRule;
use curvetext::glam::{Mat4, Vec2, Vec3, Vec4, camera};
use curvetext::kurbo::{Point, Rect, Shape as _};
use curvetext::{Color, Draw, Extrusion, GlyphBlock, Mode, Shadow, text_to_world, wgpu};

use crate::color_font::PARTS;
use crate::picture::{Error, Picture, blurred, premultiplied};
use crate::props::{Art, BLUE, Emblem, GOLD, PILLAR_RADIUS_PX, Props, STROKE_WIDTH_PX, TEXELS};
use crate::region::Region;
use crate::scene::{EXACT, FILTERED, SAMPLED, Scene};

const UPRIGHT: Mat4 = Mat4::IDENTITY;
const MIDDLE: Vec3 = Vec3::new(128.0, 64.0, 0.0);

fn about_middle(matrix: Mat4) -> Mat4 {
    Mat4::from_translation(MIDDLE) * matrix * Mat4::from_translation(-MIDDLE)
}

fn turned() -> Mat4 {
    about_middle(Mat4::from_rotation_z(0.2))
}

/// A perspective whose w is far from 1, so that it shows a shader that takes w for its reciprocal.
fn tilted() -> Mat4 {
    let receding = Mat4 {
        x_axis: Vec4::new(1.0, 0.05, 0.0, 0.0012),
        y_axis: Vec4::new(0.0, 1.0, 0.0, -0.0008),
        ..Mat4::IDENTITY
    };
    about_middle(receding) * 3.0
}

fn plain(region: &Region) -> Picture {
    Picture::clear().filled(&region.coverage(), GOLD)
}

fn text<'a>(
    name: &'static str,
    text: &'a GlyphBlock,
    matrix: Mat4,
    mode: Mode,
    limit: Error,
) -> Scene<'a> {
    let draw = Draw::text(text).color(GOLD).matrix(matrix).mode(mode);
    Scene::new(
        name,
        draw,
        plain(&Region::of_text(text).seen(matrix)),
        limit,
    )
}

fn outlined(region: &Region, width: f64, matrix: Mat4, beneath: Picture) -> Picture {
    let outline = beneath.filled(&region.grown(width).seen(matrix).coverage(), BLUE);
    outline.filled(&region.seen(matrix).coverage(), GOLD)
}

fn tiles(props: &Props) -> Vec<Scene<'_>> {
    let (small, medium) = (
        Region::of_text(&props.small),
        Region::of_text(&props.medium),
    );
    let zooming = |left: f32| {
        let scale = Mat4::from_scale(Vec3::splat(1.0 - 0.02 * left));
        Draw::text(&props.small).color(GOLD).matrix(scale)
    };
    let widening = |left: f32| {
        Draw::text(&props.medium)
            .color(GOLD)
            .outline(2.0 - 0.1 * left, BLUE)
    };
    vec![
        text("tiles", &props.small, UPRIGHT, Mode::Auto, FILTERED),
        text("turned tiles", &props.small, turned(), Mode::Auto, FILTERED),
        text(
            "tiles in perspective",
            &props.medium,
            tilted(),
            Mode::Auto,
            FILTERED,
        ),
        text(
            "tiles with MSAA",
            &props.small,
            UPRIGHT,
            Mode::Auto,
            FILTERED,
        )
        .multisampled(),
        Scene::moving("zooming tiles", zooming, plain(&small), FILTERED),
        Scene::moving(
            "widening outline",
            widening,
            outlined(&medium, 2.0, UPRIGHT, Picture::clear()),
            FILTERED,
        ),
        Scene {
            format: wgpu::TextureFormat::Rgba8UnormSrgb,
            ..text("sRGB target", &props.medium, UPRIGHT, Mode::Auto, FILTERED)
        },
    ]
}

fn meshes(props: &Props) -> Vec<Scene<'_>> {
    fn shape<'a>(name: &'static str, art: &'a Art) -> Scene<'a> {
        let draw = Draw::shape(&art.shape).color(GOLD).mode(Mode::Mesh);
        Scene::new(name, draw, plain(&Region::of_path(&art.path)), EXACT)
    }
    let magnified =
        Mat4::from_scale(Vec3::splat(3.0)) * Mat4::from_translation(Vec3::new(-40.0, -40.0, 0.0));
    vec![
        text("meshes", &props.large, UPRIGHT, Mode::Auto, EXACT),
        text("large meshes", &props.large, magnified, Mode::Auto, EXACT),
        text(
            "meshes in perspective",
            &props.large,
            tilted(),
            Mode::Mesh,
            EXACT,
        ),
        text(
            "meshes with MSAA",
            &props.large,
            magnified * tilted(),
            Mode::Mesh,
            EXACT,
        )
        .multisampled(),
        text(
            "crowded triangles",
            &props.medium,
            UPRIGHT,
            Mode::Mesh,
            EXACT,
        ),
        text("tiny meshes", &props.small, turned(), Mode::Mesh, EXACT),
        shape("cubics", &props.cubics),
        shape("conics and quartics", &props.rare_curves),
    ]
}

fn paths(props: &Props) -> Vec<Scene<'_>> {
    let stroke = Draw::shape(&props.stroke.shape)
        .color(GOLD)
        .matrix(tilted());
    let line = Region::of_path(&props.stroke.path)
        .seen(tilted())
        .stroked(f64::from(STROKE_WIDTH_PX) / 2.0);
    let moving = Draw::moving(&props.moving, FillRule::NonZero).color(GOLD);
    let (radius, bent) = (
        f64::from(PILLAR_RADIUS_PX),
        Draw::text(&props.large).color(GOLD).surface(&props.pillar),
    );
    let widened = Mat4::from_scale(Vec3::new(1.5, 1.0, 1.0));
    let on_pillar = Region::of_text(&props.large)
        .bent(|point| Point::new(radius * (point.x / radius).sin(), point.y));
    vec![
        Scene::new("screen stroke", stroke, plain(&line), FILTERED),
        Scene::new(
            "moving path",
            moving,
            plain(&Region::of_path(&props.cubics.path)),
            SAMPLED,
        ),
        Scene::new(
            "curved surface",
            bent.matrix(widened),
            plain(&on_pillar.seen(widened)),
            FILTERED,
        ),
    ]
}

fn effects(props: &Props) -> Vec<Scene<'_>> {
    let (medium, large) = (
        Region::of_text(&props.medium),
        Region::of_text(&props.large),
    );
    let draw = |text| Draw::text(text).color(GOLD);
    let shadow = large
        .grown(2.0)
        .mapped(|point| point + (3.0, 4.0))
        .coverage();
    let shadow = Picture::clear().filled(&blurred(&shadow, 2.0), Color::WHITE);
    let shadowed = draw(&props.large)
        .outline(2.0, BLUE)
        .shadow(Shadow::new(3.0, 4.0, Color::WHITE).blur(4.0));
    let faded = draw(&props.medium)
        .outline(2.0, BLUE)
        .opacity(0.6)
        .matrix(tilted());

    let (on_screen, on_plane) = (
        Rect::new(30.5, 0.0, 200.0, 128.0),
        Rect::new(0.0, 30.25, 256.0, 80.0),
    );
    let clipped = draw(&props.large)
        .clip_screen(on_screen)
        .clip_plane(on_plane);
    let kept = Region::of_path(&on_screen.intersect(on_plane).to_path(1.0)).coverage();
    let kept: Vec<_> = kept
        .iter()
        .zip(large.coverage())
        .map(|(a, b)| a * b)
        .collect();

    // So many texts of two kinds, each over the last, that they share one draw call.
    let (small, mut pile, mut piled) = (
        Region::of_text(&props.small).coverage(),
        Vec::new(),
        Picture::clear(),
    );
    for (color, text, coverage) in [
        (GOLD, &props.large, &large.coverage()),
        (BLUE, &props.small, &small),
    ]
    .repeat(6)
    {
        pile.push(Draw::text(text).color(color.with_alpha(0.2)));
        piled = piled.filled(coverage, color.with_alpha(0.2));
    }
    vec![
        Scene::new(
            "outline and shadow",
            shadowed,
            outlined(&large, 2.0, UPRIGHT, shadow),
            FILTERED,
        ),
        Scene::new(
            "fade in perspective",
            faded,
            outlined(&medium, 2.0, tilted(), Picture::clear()).faded(0.6),
            FILTERED,
        ),
        Scene::new(
            "clips",
            clipped,
            Picture::clear().filled(&kept, GOLD),
            EXACT,
        ),
        Scene {
            frames: vec![pile],
            ..Scene::new("tiles among meshes", draw(&props.large), piled, FILTERED)
        },
    ]
}

fn colors(props: &Props) -> Vec<Scene<'_>> {
    fn emblem<'a>(name: &'static str, emblem: &'a Emblem, matrix: Mat4) -> Scene<'a> {
        let [upper, lower] = emblem
            .parts
            .each_ref()
            .map(|part| Region::of_text(part).seen(matrix).coverage());
        let [upper_color, lower_color] = PARTS.map(|part| premultiplied(part.1));
        let either =
            |(a, b): (&f32, f32)| upper_color * a * (1.0 - b) + lower_color * b * (1.0 - a);
        let expected = Picture(upper.iter().zip(lower).map(either).collect());
        Scene::new(
            name,
            Draw::text(&emblem.glyph).matrix(matrix),
            expected,
            FILTERED,
        )
    }
    let painted = |name, paint, color_at: &dyn Fn(Vec2) -> Vec4| {
        let Rect { x0, y0, x1, y1 } = props.sign.shape.bounds();
        let [min, max] = [(x0, y0), (x1, y1)].map(|(x, y)| curvetext::glam::dvec2(x, y).as_vec2());
        let coverage = Region::of_path(&props.sign.path).coverage();
        let expected =
            Picture::clear().painted(&coverage, |centre| color_at((centre - min) / (max - min)));
        Scene::new(
            name,
            Draw::shape(&props.sign.shape).paint(paint),
            expected,
            EXACT,
        )
    };
    let gradient = |at: Vec2| premultiplied(GOLD).lerp(premultiplied(BLUE), at.x.clamp(0.0, 1.0));
    let texture = |at: Vec2| {
        let [a, b, c, d] = TEXELS.map(|[r, g, b, a]| premultiplied(Color::rgba8(r, g, b, a)));
        let share = (2.0 * at - 0.5).clamp(Vec2::ZERO, Vec2::ONE);
        a.lerp(b, share.x).lerp(c.lerp(d, share.x), share.y)
    };
    vec![
        painted("gradient", &props.gradient, &gradient),
        painted("texture", &props.texture, &texture),
        emblem("colour tile", &props.small_emblem, UPRIGHT),
        emblem("colour glyph in perspective", &props.large_emblem, tilted()),
    ]
}

fn in_a_world(props: &Props) -> Vec<Scene<'_>> {
    const TURN: f32 = 0.6;
    const DEPTH_PX: f32 = 16.0;
    const BY_PART: &str = "fn material(text: TextFragment) -> vec4f {
        return select(vec4f(0.0, 0.0, 1.0, 1.0), vec4f(1.0), text.part == PART_FRONT);
    }";
    let eye = camera::rh::view::look_at_mat4(Vec3::new(0.0, 0.5, 4.0), Vec3::ZERO, Vec3::Y);
    let projection = camera::rh::proj::directx::perspective(0.35, 2.0, 1.0, 10.0);
    let to_world = Mat4::from_rotation_y(TURN) * text_to_world(Vec3::new(-1.2, 0.6, 0.0), 0.01);
    let viewport =
        Mat4::from_translation(MIDDLE) * Mat4::from_scale(MIDDLE * Vec3::new(1.0, -1.0, 1.0));
    let to_pixels = viewport * projection * eye * to_world;
    let (region, draw) = (
        Region::of_text(&props.large),
        Draw::text(&props.large).matrix(to_world),
    );

    // By Lambert's law, and then encoded as sRGB.
    let grey = 1.055 * TURN.cos().powf(1.0 / 2.4) - 0.055;
    let lit = Picture::clear().filled(
        &region.seen(to_pixels).coverage(),
        Color::new(grey, grey, grey, 1.0),
    );
    let front = region.seen(to_pixels * Mat4::from_translation(Vec3::Z * DEPTH_PX));
    let whole = region
        .sides(to_pixels, DEPTH_PX)
        .union(front.clone())
        .coverage();
    let by_part = |(&whole, front)| Vec4::new(front, front, whole, whole);
    let solid = Picture(whole.iter().zip(front.coverage()).map(by_part).collect());
    let scenes = [
        Scene::new(
            "light",
            draw.clone().color(Color::WHITE).lit(&props.light),
            lit,
            FILTERED,
        ),
        Scene {
            has_depth: true,
            material: Some(BY_PART),
            ..Scene::new(
                "solid with a material",
                draw.extrude(Extrusion::new(DEPTH_PX)),
                solid,
                SAMPLED,
            )
            .multisampled()
        },
    ];
    let seen = scenes.map(|scene| Scene {
        view: scene.view.camera(eye, projection),
        ..scene
    });
    seen.into()
}

pub(crate) fn all(props: &Props) -> impl Iterator<Item = Scene<'_>> {
    [tiles, meshes, paths, effects, colors, in_a_world]
        .into_iter()
        .flat_map(|some| some(props))
}
