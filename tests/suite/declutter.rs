//! Labels that keep apart, against a plain search of all pairs.

use std::collections::{HashMap, HashSet};

use curvetext::glam::{DVec3, Vec3, camera, dvec3};
use curvetext::kurbo::{Rect, Size};
use curvetext::labels::{Declutter, Label, LabelCamera, LabelId, LabelSet, LabelStyle, ShownLabel};
use curvetext::{Anchor, Layouter, Style, Text, View, default_font};

use crate::support::{ink, lay_out, render};

const SCREEN: Rect = Rect::new(0.0, 0.0, 800.0, 400.0);
const HUD: Rect = Rect::new(300.0, 100.0, 420.0, 180.0);
const ANCHORS: [Anchor; 3] = [Anchor::LEFT, Anchor::RIGHT, Anchor::TOP];
const FRAME_SECONDS: f32 = 1.0 / 60.0;

struct Known {
    position: DVec3,
    size: Size,
    priority: i32,
}

struct Town {
    labels: LabelSet,
    layouter: Layouter,
    known: HashMap<LabelId, Known>,
}

fn text_style() -> Style {
    Style::new(&default_font(), 14.0)
}

impl Town {
    fn empty() -> Self {
        let mut labels = LabelSet::new();
        labels.keep_apart(Some(Declutter::default()));
        Self {
            labels,
            layouter: Layouter::without_system_fonts(),
            known: HashMap::new(),
        }
    }

    fn add(&mut self, string: &str, position: DVec3, priority: i32, far: f32) -> LabelId {
        let style = LabelStyle::new(&text_style()).other_anchors([ANCHORS[1], ANCHORS[2]]);
        let label = Label::new(string, position, &style)
            .anchor(ANCHORS[0])
            .priority(priority)
            .distances(0.0..far);
        let size = self
            .layouter
            .layout(&Text::new(string, &text_style()))
            .unwrap()
            .bounds()
            .size();
        let id = self.labels.insert(label).unwrap();
        self.known.insert(
            id,
            Known {
                position,
                size,
                priority,
            },
        );
        id
    }

    fn random(seed: u64, least_far: f32) -> Self {
        let (mut town, mut rng) = (Self::empty(), fastrand::Rng::with_seed(seed));
        town.labels.reserve([HUD]);
        for _ in 0..1_500 {
            let position = dvec3(
                1_600.0 * rng.f64() - 400.0,
                1_000.0 * rng.f64() - 300.0,
                0.0,
            );
            town.add(
                &"m".repeat(rng.usize(1..7)),
                position,
                rng.i32(0..6),
                least_far * (1.0 + 4.0 * rng.f32()),
            );
        }
        town
    }

    fn frame(&mut self, camera: LabelCamera) -> Vec<ShownLabel> {
        self.labels
            .update(&mut self.layouter, &camera, FRAME_SECONDS)
            .unwrap();
        self.labels.shown().collect()
    }

    fn settle(&mut self, camera: LabelCamera) -> Vec<ShownLabel> {
        let is_final = |_| {
            self.frame(camera);
            self.labels.is_final()
        };
        assert!((0..600).any(is_final));
        self.frame(camera)
    }
}

fn overlap(a: Rect, b: Rect) -> bool {
    !a.intersect(b).is_zero_area()
}

fn flat() -> LabelCamera {
    LabelCamera::new(&View::new(800, 400))
}

/// A slow pan, zoom or orbit.
fn moving(way: &str, frame: u16) -> LabelCamera {
    let time = f64::from(frame);
    match way {
        "pan" => flat().origin(dvec3(0.5 * time, 0.2 * time, 0.0)),
        "zoom" => flat().zoom(1.0 + 0.15 * (time / 200.0).sin()),
        _ => {
            let (sin, cos) = (0.0007 * f32::from(frame)).sin_cos();
            let to_eye = camera::rh::view::look_at_mat4(
                Vec3::new(400.0 * sin, 400.0 * cos, 500.0),
                Vec3::ZERO,
                Vec3::Z,
            );
            let projection = camera::rh::proj::directx::perspective(0.7, 2.0, 1.0, 9_000.0);
            LabelCamera::new(&View::new(800, 400).camera(to_eye, projection))
                .origin(dvec3(400.0, 200.0, 0.0))
        }
    }
}

#[test]
fn in_slow_motion_no_label_overlaps_or_blinks() {
    for (seed, way) in (1..).zip(["pan", "zoom", "orbit"]) {
        let mut town = Town::random(seed, 300.0);
        let mut before = town.settle(moving(way, 0));
        let (mut last_changes, mut changes) = (HashMap::new(), 0);
        for frame in 1..900 {
            let now = town.frame(moving(way, frame));
            assert!(now.len() > 60);
            for (number, a) in now.iter().enumerate() {
                assert!(
                    !overlap(a.bounds, HUD)
                        && !now[..number]
                            .iter()
                            .any(|b| overlap(a.bounds.inflate(1.9, 1.9), b.bounds))
                );
            }
            // A label at the screen's edge may only have slid over it.
            let states = |all: &[ShownLabel]| -> HashSet<_> {
                let anchor =
                    |label: &ShownLabel| ANCHORS.iter().position(|&anchor| anchor == label.anchor);
                all.iter().map(|label| (label.id, anchor(label))).collect()
            };
            let is_inside = |id| {
                before
                    .iter()
                    .chain(&now)
                    .any(|label| label.id == id && overlap(label.bounds, SCREEN.inset(-2.0)))
            };
            let changed: HashSet<_> = (&states(&before) ^ &states(&now))
                .into_iter()
                .map(|state| state.0)
                .filter(|&id| is_inside(id))
                .collect();
            for id in changed {
                changes += 1;
                let last = last_changes.insert(id, frame);
                assert!(
                    last.is_none_or(|last| frame - last >= 44),
                    "{way}: frames {last:?} and {frame}"
                );
            }
            before = now;
        }
        assert!(
            changes <= 3 * before.len(),
            "{way}: {changes} changes among {}",
            before.len()
        );
    }
}

#[test]
fn at_rest_a_label_is_hidden_only_by_its_equals_or_betters() {
    for seed in 0..4 {
        let mut town = Town::random(seed, f32::INFINITY);
        // Coming from elsewhere leaves labels of any priority in the way.
        town.settle(flat().zoom(1.7));
        let shown = town.settle(flat());
        let mut hidden = 0;
        for (id, label) in &town.known {
            let (x, y) = (label.position.x, label.position.y);
            if !SCREEN.inset(-90.0).contains((x, y)) || shown.iter().any(|shown| shown.id == *id) {
                continue;
            }
            hidden += 1;
            for anchor in ANCHORS {
                let corner = (
                    x - f64::from(anchor.x) * label.size.width,
                    y - f64::from(anchor.y) * label.size.height,
                );
                let needed = Rect::from_origin_size(corner, label.size).inflate(6.01, 6.01);
                let is_in_the_way = |other: &ShownLabel| {
                    overlap(needed, other.bounds)
                        && town.known[&other.id].priority >= label.priority
                };
                assert!(overlap(needed, HUD) || shown.iter().any(is_in_the_way));
            }
        }
        assert!(hidden > 20);
    }
}

#[test]
fn the_same_frames_give_the_same_result() {
    let film = || {
        let mut town = Town::random(9, 300.0);
        let frames = (0..100).flat_map(|frame| town.frame(moving("orbit", 9 * frame)));
        frames
            .map(|label| (label.bounds, label.opacity))
            .collect::<Vec<_>>()
    };
    assert!(film() == film());
}

#[test]
fn a_label_tries_other_anchors_and_keeps_the_one_that_it_finds() {
    let mut town = Town::empty();
    let village = town.add("village", dvec3(100.0, 100.0, 0.0), 0, f32::INFINITY);
    assert_eq!(town.settle(flat())[0].anchor, Anchor::LEFT);
    let city = town.add("city", dvec3(120.0, 100.0, 0.0), 1, f32::INFINITY);
    let anchors =
        |shown: Vec<ShownLabel>| Vec::from_iter(shown.iter().map(|label| (label.id, label.anchor)));
    assert_eq!(
        anchors(town.frame(flat())),
        [(village, Anchor::RIGHT), (city, Anchor::LEFT)]
    );
    town.labels.remove(city).unwrap();
    assert_eq!(anchors(town.settle(flat())), [(village, Anchor::RIGHT)]);
}

#[test]
fn a_label_fades_in_and_out() {
    let mut town = Town::empty();
    town.add("village", dvec3(10.0, 20.0, 0.0), 0, 500.0);
    let whole = ink(&render(
        80,
        40,
        [curvetext::Draw::text(&lay_out(&Text::new(
            "village",
            &text_style(),
        )))],
    ));
    for (zoom, first, step) in [(1.0, 0.0, 1.0 / 15.0), (0.7, 1.0, -1.0 / 15.0)] {
        for frame in 1..20_u8 {
            town.frame(flat().zoom(zoom));
            let wanted = (first + step * f32::from(frame)).clamp(0.0, 1.0);
            assert!((ink(&render(80, 40, town.labels.draws())) / whole - wanted).abs() < 0.03);
        }
        town.settle(flat().zoom(zoom));
    }
}

#[test]
fn of_ten_thousand_labels_on_one_point_the_highest_show() {
    let mut town = Town::empty();
    let ids = Vec::from_iter(
        (0..10_000)
            .map(|priority| town.add("same", dvec3(99.0, 99.0, 0.0), priority, f32::INFINITY)),
    );
    assert_eq!(
        town.settle(flat()).last().map(|label| label.id),
        ids.last().copied()
    );
    assert_eq!(town.labels.draws().count(), 1);
}
