//! A set of labels: what is in view, and how it is drawn.

use std::collections::{BTreeMap, BTreeSet};

use curvetext::glam::{DVec3, Mat4, Vec2, Vec3, camera, dvec3};
use curvetext::kurbo::{Rect, RoundedRect, Shape as _};
use curvetext::labels::{Label, LabelCamera, LabelError, LabelId, LabelSet, LabelStyle};
use curvetext::{
    Anchor, Billboard, Color, Draw, Font, Icons, Layouter, Shape, Style, Text, View, default_font,
    limits, text_to_world,
};

use crate::support::game::Game;
use crate::support::{assert_color, difference, ink, lay_out, path, pixel, render, render_view};

fn text_style() -> Style {
    Style::new(&default_font(), 16.0)
}

fn update(labels: &mut LabelSet, camera: LabelCamera) {
    labels
        .update(&mut Layouter::without_system_fonts(), &camera, 1.0)
        .unwrap();
}

fn shown(labels: &LabelSet) -> Vec<LabelId> {
    labels.shown().map(|shown| shown.id).collect()
}

fn perspective(eye: Vec3, at: Vec3) -> (Mat4, Mat4) {
    let projection = camera::rh::proj::directx::perspective(0.9, 2.0, 0.1, 1_000.0);
    (camera::rh::view::look_at_mat4(eye, at, Vec3::Y), projection)
}

#[test]
fn a_label_looks_like_the_draw_that_it_stands_for() {
    let style = LabelStyle::new(&text_style())
        .color(Color::WHITE)
        .outline(2.0, Color::BLACK);
    let layout = lay_out(&Text::new("Harbour", &text_style()).anchor(Anchor::CENTER));
    let draw = Draw::text(&layout)
        .color(Color::WHITE)
        .outline(2.0, Color::BLACK);
    let flat = View::new(400, 200).scale_factor(2.0);
    let (to_eye, projection) = perspective(Vec3::new(1.0, 2.0, 6.0), Vec3::ZERO);
    let parallel = camera::rh::proj::directx::orthographic(-4.0, 4.0, -2.0, 2.0, 0.1, 100.0);
    let (deep, level) = (
        flat.camera(to_eye, projection),
        flat.camera(to_eye, parallel),
    );
    let (place, sized) = (Vec3::new(0.5, 0.25, -1.0), style.clone().world_size(0.05));
    let in_world = |billboard| {
        draw.clone()
            .matrix(text_to_world(place, 0.05))
            .billboard(billboard)
    };
    for (view, position, style, wanted) in [
        (
            flat,
            Vec3::new(90.3, 40.0, 0.0),
            &style,
            draw.clone().at(90.3, 40.0),
        ),
        (deep, place, &style, in_world(Billboard::ConstantSize)),
        (deep, place, &sized, in_world(Billboard::Facing)),
        (level, place, &style, in_world(Billboard::ConstantSize)),
        (level, place, &sized, in_world(Billboard::Facing)),
    ] {
        let mut labels = LabelSet::new();
        let id = labels
            .insert(Label::new("Harbour", position.as_dvec3(), style))
            .unwrap();
        update(&mut labels, LabelCamera::new(&view));
        let picture = render_view(&view, labels.draws());
        assert!(ink(&picture) > 100.0 && difference(&picture, &render_view(&view, [wanted])) <= 2);
        for (number, _) in (0_u32..)
            .zip(&picture.pixels)
            .filter(|each| each.1[3] == 255)
        {
            assert_eq!(
                labels.at(Vec2::new((number % 400) as f32, (number / 400) as f32) / 2.0 + 0.25),
                Some(id)
            );
        }
    }
}

#[test]
fn an_icon_marks_the_position_and_a_plate_lies_under_the_text() {
    let (red, blue) = (Color::hex(0xff0000), Color::hex(0x0000ff));
    let icons = Icons::new().shape(
        "pin",
        &Shape::fill(RoundedRect::new(0.0, 0.0, 9.0, 9.0, 1.0).to_path(0.01)).unwrap(),
    );
    let style = LabelStyle::new(&text_style())
        .color(red)
        .icon(&icons, "Pin", 10.0)
        .gap(8.0)
        .plate(blue, 4.0, 3.0);
    let rich =
        Text::new("I", &text_style().size(60.0).color(Color::WHITE)).anchor(Anchor::BOTTOM_RIGHT);
    let mut labels = LabelSet::new();
    labels
        .insert(
            Label::new(rich, dvec3(20.0, 60.0, 0.0), &style)
                .anchor(Anchor::LEFT)
                .offset(2.0, 0.0),
        )
        .unwrap();
    update(&mut labels, LabelCamera::new(&View::new(100, 120)));
    let picture = render(100, 120, labels.draws());
    for (x, y) in [(16, 56), (23, 63)] {
        assert_color(pixel(&picture, x, y), [255, 0, 0, 255], 0);
    }
    assert_eq!(
        [
            pixel(&picture, 20, 54)[3],
            pixel(&picture, 20, 65)[3],
            pixel(&picture, 29, 60)[3]
        ],
        [0; 3]
    );
    assert_color(pixel(&picture, 31, 60), [0, 0, 255, 255], 0);
    assert_color(pixel(&picture, 44, 60), [255; 4], 0);
    assert_eq!(labels.shown().next().unwrap().bounds.x0, 15.0);
}

#[test]
fn the_set_shows_what_a_search_of_every_label_finds() {
    let (mut rng, mut labels, mut layouter) = (
        fastrand::Rng::with_seed(1),
        LabelSet::new(),
        Layouter::without_system_fonts(),
    );
    let plain = LabelStyle::new(&text_style());
    let (styles, mut known) = ([plain.clone(), plain.world_size(0.1)], BTreeMap::new());
    let size = lay_out(&Text::new("Orc 417", &text_style()))
        .bounds()
        .size();
    for frame in 0..150_u8 {
        for _ in 0..if frame == 0 { 3_000 } else { 60 } {
            let position = dvec3(
                400.0 * rng.f64() - 200.0,
                9.0 * rng.f64(),
                400.0 * rng.f64() - 200.0,
            );
            let other = known.keys().nth(rng.usize(..known.len() + 1)).copied();
            match (rng.u8(..4), other) {
                (0, Some(id)) if frame > 0 => {
                    labels.remove(id).unwrap();
                    known.remove(&id);
                }
                (1, Some(id)) if frame > 0 => {
                    labels.set_position(id, position).unwrap();
                    known
                        .entry(id)
                        .and_modify(|label: &mut (_, _, _)| label.0 = position);
                }
                _ => {
                    let (kind, range) = (rng.usize(..2), 30.0 * rng.f32()..200.0 * rng.f32());
                    let label =
                        Label::new("Orc 417", position, &styles[kind]).distances(range.clone());
                    known.insert(labels.insert(label).unwrap(), (position, kind, range));
                }
            }
        }
        let angle = 0.05 * f32::from(frame);
        let eye = Vec3::new(90.0 * angle.cos(), 30.0, 90.0 * angle.sin());
        let (to_eye, projection) = perspective(eye, Vec3::ZERO);
        let view = View::new(800, 400).camera(to_eye, projection);
        labels
            .update(&mut layouter, &LabelCamera::new(&view), 0.1)
            .unwrap();
        let is_seen = |(position, kind, range): &(DVec3, usize, std::ops::Range<f32>)| {
            let clip = (projection * to_eye).as_dmat4() * position.extend(1.0);
            let scale = [1.0, 0.1 * 200.0 * f64::from(projection.y_axis.y) / clip.w][*kind];
            let bounds = Rect::from_center_size(
                (400.0 * clip.x / clip.w, 200.0 * clip.y / clip.w),
                size * scale,
            );
            clip.z > 0.0
                && range.contains(&position.as_vec3().distance(eye))
                && bounds.overlaps(Rect::new(-400.0, -200.0, 400.0, 200.0))
        };
        let wanted: BTreeSet<_> = known
            .iter()
            .filter(|label| is_seen(label.1))
            .map(|label| *label.0)
            .collect();
        assert!(wanted.len() > 20);
        assert_eq!(BTreeSet::from_iter(shown(&labels)), wanted, "frame {frame}");
        assert_eq!(labels.len(), known.len());
    }
}

#[test]
fn a_label_on_a_planet_is_as_steady_as_one_at_the_origin() {
    let style = LabelStyle::new(&text_style());
    let (to_eye, projection) = perspective(Vec3::ZERO, Vec3::NEG_Z);
    for (view, place, zoom) in [
        (
            View::new(200, 100).camera(to_eye, projection),
            dvec3(0.0, 0.0, -3.0),
            1.0,
        ),
        (View::new(200, 100), dvec3(2.0, 1.0, 0.0), 50.0),
    ] {
        for step in 0..5_u8 {
            let [near, far] = [DVec3::ZERO, dvec3(6_378_137.0, -4e6, 3e6)].map(|home| {
                let mut labels = LabelSet::new();
                labels
                    .insert(Label::new("Quito", home + place, &style))
                    .unwrap();
                update(
                    &mut labels,
                    LabelCamera::new(&view)
                        .origin(home + 0.013 * f64::from(step))
                        .zoom(zoom),
                );
                render_view(&view, labels.draws())
            });
            assert!(ink(&near) > 50.0 && difference(&near, &far) <= 1);
        }
    }
}

#[test]
fn with_no_perspective_the_distance_is_the_height_of_the_view() {
    let mut labels = LabelSet::new();
    labels
        .insert(
            Label::new("a", DVec3::ZERO, &LabelStyle::new(&text_style())).distances(50.0..200.0),
        )
        .unwrap();
    let is_shown = |zoom| {
        update(
            &mut labels,
            LabelCamera::new(&View::new(300, 100)).zoom(zoom),
        );
        labels.shown().count() == 1
    };
    assert_eq!(
        [0.49, 0.51, 1.9, 2.1].map(is_shown),
        [false, true, true, false]
    );
}

#[test]
fn higher_then_nearer_then_later_labels_are_on_top() {
    let (mut labels, style) = (LabelSet::new(), LabelStyle::new(&text_style()));
    let ids = [(1, -9.0), (0, -2.0), (0, -5.0), (0, -5.0)].map(|(priority, z)| {
        labels
            .insert(Label::new("a", dvec3(0.0, 0.0, z), &style).priority(priority))
            .unwrap()
    });
    let (to_eye, projection) = perspective(Vec3::ZERO, Vec3::NEG_Z);
    update(
        &mut labels,
        LabelCamera::new(&View::new(200, 100).camera(to_eye, projection)),
    );
    assert_eq!(shown(&labels), [2, 3, 1, 0].map(|number| ids[number]));
    assert_eq!(
        [labels.at(Vec2::new(100.0, 50.0)), labels.at(Vec2::ZERO)],
        [Some(ids[0]), None]
    );
}

#[test]
fn a_label_has_a_layout_only_while_it_is_in_view() {
    let bytes: std::sync::Arc<[u8]> = std::fs::read(path("fonts/Inter.ttf")).unwrap().into();
    let style = Style::new(&Font::from_bytes(bytes).unwrap(), 16.0);
    let (mut labels, mut layouter) = (LabelSet::new(), Layouter::without_system_fonts());
    let text = Text::new("Orc", &style);
    labels
        .insert(Label::new(
            text.clone(),
            DVec3::ZERO,
            &LabelStyle::new(&style),
        ))
        .unwrap();
    let bad = Label::new(
        "Imp",
        dvec3(900.0, 0.0, 0.0),
        &LabelStyle::new(&style.language("no such language")),
    );
    let bad = labels.insert(bad).unwrap();
    let camera = |x| LabelCamera::new(&View::new(100, 100)).origin(dvec3(x, 0.0, 0.0));
    labels.update(&mut layouter, &camera(0.0), 1.0).unwrap();
    // The layouter shares a block for just as long as somebody holds it.
    let held = layouter.layout(&text).unwrap().block().identity();
    assert_eq!(layouter.layout(&text).unwrap().block().identity(), held);
    let error = labels
        .update(&mut layouter, &camera(880.0), 1.0)
        .unwrap_err();
    assert!(
        matches!(error, LabelError::Layout(id, _) if id == bad),
        "{error}"
    );
    assert_ne!(layouter.layout(&text).unwrap().block().identity(), held);
}

#[test]
fn bad_input_is_refused_and_the_rest_is_drawn() {
    let (mut labels, style) = (LabelSet::new(), LabelStyle::new(&text_style()));
    let (here, label) = (dvec3(30.0, 30.0, 0.0), |position| {
        Label::new("a", position, &style)
    });
    let gone = labels.insert(label(here)).unwrap();
    labels.remove(gone).unwrap();
    let good = labels.insert(label(here)).unwrap();
    let (foreign, long) = (
        LabelSet::new().insert(label(here)).unwrap(),
        "a".repeat(limits::MAX_TEXT_BYTES + 1),
    );
    for (outcome, word) in [
        (labels.insert(label(DVec3::NAN)).map(drop), "position"),
        (
            labels.insert(label(here).offset(f32::NAN, 0.0)).map(drop),
            "offset",
        ),
        (
            labels
                .insert(Label::new("a", here, &style.clone().gap(f32::INFINITY)))
                .map(drop),
            "style",
        ),
        (
            labels.insert(Label::new(&*long, here, &style)).map(drop),
            "limit",
        ),
        (labels.set_position(good, DVec3::INFINITY), "position"),
        (labels.set_text(good, long), "limit"),
        (labels.set_text(gone, "b"), "removed"),
        (labels.replace(gone, label(here)), "removed"),
        (labels.remove(gone), "removed"),
        (labels.remove(foreign), "another set"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(word), "{word}");
    }
    labels
        .insert(Label::new(
            "b",
            here,
            &LabelStyle::new(&text_style().size(-1.0)),
        ))
        .unwrap();
    let (mut layouter, camera) = (
        Layouter::without_system_fonts(),
        LabelCamera::new(&View::new(60, 60)),
    );
    assert!(
        labels
            .update(&mut layouter, &camera, 1.0)
            .unwrap_err()
            .to_string()
            .contains("size")
    );
    assert!(
        labels
            .update(&mut layouter, &camera.zoom(f64::NAN), 1.0)
            .is_err()
    );
    assert_eq!((shown(&labels), labels.draws().count()), (vec![good], 1));
    labels.remove(good).unwrap();
    assert_eq!((labels.shown().count(), labels.draws().count()), (0, 0));
}

#[test]
fn a_change_shows_in_the_next_frame() {
    let (mut labels, style) = (
        LabelSet::new(),
        LabelStyle::new(&text_style()).plate(Color::WHITE, 2.0, 2.0),
    );
    let (view, larger) = (
        View::new(200, 60),
        LabelStyle::new(&text_style().size(30.0)),
    );
    let label = |string, x, style| Label::new(string, dvec3(x, 30.0, 0.0), style);
    let id = labels.insert(label("a", 30.0, &style)).unwrap();
    let expect = |labels: &mut LabelSet, label| {
        let mut fresh = LabelSet::new();
        fresh.insert(label).unwrap();
        let [kept, fresh] = [labels, &mut fresh].map(|set| {
            update(set, LabelCamera::new(&view));
            render_view(&view, set.draws())
        });
        assert!(ink(&kept) > 10.0 && difference(&kept, &fresh) == 0);
    };
    expect(&mut labels, label("a", 30.0, &style));
    labels.set_text(id, "longer").unwrap();
    expect(&mut labels, label("longer", 30.0, &style));
    labels.set_position(id, dvec3(90.0, 30.0, 0.0)).unwrap();
    expect(&mut labels, label("longer", 90.0, &style));
    labels.replace(id, label("b", 120.0, &larger)).unwrap();
    expect(&mut labels, label("b", 120.0, &larger));
}

#[test]
fn draw_calls_do_not_grow_with_the_labels() {
    let icons = Icons::new().shape(
        "pin",
        &Shape::fill(RoundedRect::new(0.0, 0.0, 9.0, 9.0, 4.0).to_path(0.01)).unwrap(),
    );
    let style = LabelStyle::new(&text_style())
        .outline(1.0, Color::WHITE)
        .plate(Color::BLACK, 2.0, 3.0)
        .icon(&icons, "pin", 8.0);
    for count in [100, 2_000] {
        let (mut labels, mut game, mut rng) = (
            LabelSet::new(),
            Game::new(640, 360),
            fastrand::Rng::with_seed(2),
        );
        for _ in 0..count {
            let position = dvec3(640.0 * rng.f64(), 360.0 * rng.f64(), 0.0);
            labels
                .insert(Label::new("Orc ".repeat(rng.usize(1..8)), position, &style))
                .unwrap();
        }
        update(&mut labels, LabelCamera::new(&game.view));
        let stats = game.frame(labels.draws());
        assert!(stats.draw_calls <= 8, "{stats:?}");
    }
}
