//! Tests of matching, culling and choosing, none of which needs a device.

use curvetext_outline::{Color, Glyph, GlyphBlock, GlyphRun};
use glam::{Mat2, Vec2};
use kurbo::Join;

use super::choice::{Criteria, choose};
use super::draw::RetainedDraw;
use super::matching::{DrawList, Reader};
use super::motion::Motion;
use super::records::Records;
use super::resident::Resident;
use super::scale::Scale;
use super::viewing::Setting;
use crate::Target;
use crate::atlas::lease::Representation;
use crate::atlas::pictures::PictureCache;
use crate::atlas::work::Allowance;
use crate::math::bounds::Bounds;
use crate::picture::content::Change;
use crate::raster::spec::Filter;
use crate::{Budget, Draw, GlyphStyle, Mode, PrepareOptions, Shadow, View, default_font};

const SIZE: Change = Change {
    size: true,
    ..Change::NONE
};
const WIDTH: Change = Change {
    width: true,
    ..Change::NONE
};

/// Lines of glyphs at 20 pixels per em, 20 pixels apart each way.
pub(crate) fn block(lines: &[&str]) -> GlyphBlock {
    let glyphs = (1_u16..).zip(lines).flat_map(|(row, line)| {
        (0_u16..).zip(line.chars()).map(move |(column, character)| {
            Glyph::new(
                default_font().glyph_for(character).unwrap(),
                20.0 * f32::from(column),
                20.0 * f32::from(row),
            )
        })
    });
    GlyphBlock::from_runs(vec![GlyphRun::new(default_font(), 20.0, glyphs.collect())])
}

fn read(
    list: &mut DrawList,
    draws: &[Draw<'_>],
    pictures: &mut PictureCache,
    allowance: &Allowance,
) {
    let mut reader = Reader {
        pictures,
        allowance,
        budget: Budget::default(),
        setting: Setting {
            view: &View::new(100, 60),
            target: Target::new(wgpu::TextureFormat::Rgba8Unorm),
            options: &PrepareOptions::default(),
        },
    };
    list.assign(draws, &mut reader);
}

pub(crate) fn retain(draw: Draw<'_>) -> RetainedDraw {
    let mut list = DrawList::default();
    read(
        &mut list,
        &[draw],
        &mut PictureCache::new(1 << 20),
        &Allowance::default(),
    );
    list.entries.remove(0).unwrap()
}

/// Assigns draws, and returns the address of each one's pictures, which tells a kept entry from a
/// new one, and how many entries were displaced.
fn assign(list: &mut DrawList, draws: &[Draw<'_>]) -> (Vec<usize>, usize) {
    read(
        list,
        draws,
        &mut PictureCache::new(1 << 20),
        &Allowance::default(),
    );
    let addresses = list
        .entries
        .iter()
        .flatten()
        .map(|entry| entry.pictures.as_ptr().addr());
    (
        addresses.collect(),
        list.displaced.drain(..).flatten().count(),
    )
}

#[test]
fn draws_find_their_entries_in_any_order() {
    let (a, b, mut list) = (block(&["a"]), block(&["b"]), DrawList::default());
    let draws = [
        Draw::text(&a),
        Draw::text(&b),
        Draw::text(&a).outline(1.0, Color::WHITE),
    ];
    let (first, _) = assign(&mut list, &draws);
    let turned = [
        draws[2].clone().at(5.0, 5.0),
        draws[0].clone().color(Color::WHITE),
        draws[1].clone(),
    ];
    assert_eq!(
        assign(&mut list, &turned),
        (vec![first[2], first[0], first[1]], 0)
    );
    assert_eq!(assign(&mut list, &draws[1..2]), (vec![first[1]], 2));
    // An equal text that is not a clone is another text.
    assert_eq!(assign(&mut list, &[Draw::text(&block(&["b"]))]).1, 1);
}

#[test]
fn a_new_style_keeps_the_entry_and_a_new_stage_does_not() {
    let (text, mut list) = (block(&["a b"]), DrawList::default());
    let outlined = |width| Draw::text(&text).outline(width, Color::WHITE);
    let (first, _) = assign(&mut list, &[outlined(1.0)]);
    let styles = [
        GlyphStyle::default().opacity(0.0),
        GlyphStyle::default(),
        GlyphStyle::default().offset(7.0, 3.0),
    ];
    let restyled = outlined(3.0).glyph_styles(&styles);
    assert_eq!(
        assign(&mut list, std::slice::from_ref(&restyled)),
        (first, 0)
    );
    let boxes = |entry: &RetainedDraw| {
        entry
            .pictures
            .iter()
            .map(|placed| placed.bounds())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        boxes(list.entries[0].as_ref().unwrap()),
        boxes(&retain(restyled))
    );
    assert_eq!(
        assign(
            &mut list,
            &[outlined(3.0).shadow(Shadow::new(1.0, 1.0, Color::BLACK))]
        )
        .1,
        1
    );
}

#[test]
fn a_text_has_what_is_read_of_it_so_far() {
    let text = block(&[&('!'..='~').collect::<String>()]);
    let (mut list, mut pictures) = (DrawList::default(), PictureCache::new(0));
    let allowance = Allowance::new(&PrepareOptions::default().max_builds(1));
    for unread in [94 - 64, 0] {
        read(&mut list, &[Draw::text(&text)], &mut pictures, &allowance);
        let entry = list.entries[0].as_ref().unwrap();
        assert_eq!((entry.unread, entry.pictures.len()), (unread, 94 - unread));
    }
}

#[test]
fn culling_keeps_the_lines_in_view_and_lets_go_of_the_rest() {
    let (text, view) = (block(&["HHHHHHHHHHHHHHHH"; 100]), View::new(100, 60));
    let (mut retained, mut records) = (retain(Draw::text(&text)), Records::new(1 << 16));
    let mut cull = |retained: &mut RetainedDraw, x: f32, y: f32, on_plane: Bounds| {
        retained.matrix = view.clip_matrix(&Draw::text(&text).at(x, y));
        retained.cull(&view, Bounds::sized(view.size), on_plane, &mut records);
        for &(group, _) in &retained.visible {
            retained.groups[group as usize]
                .resident
                .get_or_insert_with(|| Resident::new(16, &mut records).unwrap());
        }
        let held = (0..)
            .zip(&retained.groups)
            .filter(|group| group.1.resident.is_some());
        held.map(|group| group.0).collect::<Vec<u32>>()
    };
    assert_eq!(cull(&mut retained, 0.0, 0.0, Bounds::EVERYWHERE), [0, 1, 2]);
    assert_eq!(
        cull(&mut retained, 0.0, -1_402.0, Bounds::EVERYWHERE),
        [70, 71, 72]
    );
    assert_eq!(
        cull(
            &mut retained,
            0.0,
            0.0,
            Bounds::sized(Vec2::new(100.0, 22.0))
        ),
        [0]
    );
    assert!(cull(&mut retained, 120.0, 0.0, Bounds::EVERYWHERE).is_empty());
}

/// What the draw's first picture is drawn from, when its em lies on screen as `em` says.
fn representation(
    draw: Draw<'_>,
    em: Mat2,
    glyph_count: usize,
    change: Change,
) -> Option<Representation> {
    let criteria = Criteria {
        mode: draw.mode,
        glyph_count,
        max_tile_px: None,
        reach_factor: 1.0,
        fit: crate::raster::spec::Fit::None,
    };
    let choice = choose(
        &retain(draw).pictures[0],
        &Scale::uniform(em, true)?,
        &criteria,
        None,
        0,
        change,
    )?;
    Some(choice.representation)
}

fn em(px: f32) -> Mat2 {
    Mat2::from_diagonal(Vec2::splat(px))
}

/// `None` for a mesh.
fn filter(representation: Option<Representation>) -> Option<Filter> {
    match representation.unwrap() {
        Representation::Tile(spec) => Some(spec.filter),
        Representation::Mesh(_) => None,
    }
}

#[test]
fn the_size_on_screen_chooses_a_tile_or_a_mesh() {
    let text = block(&["H"]);
    let still = |em, count| representation(Draw::text(&text), em, count, Change::NONE);
    assert_eq!(filter(still(em(70.0), 1)), Some(Filter::Pixel));
    assert_eq!(filter(still(em(74.0), 1)), None);
    assert_eq!(filter(still(em(130.0), 200)), Some(Filter::Pixel));
    assert_eq!(filter(still(em(140.0), 200)), None);
    assert_eq!(
        filter(still(Mat2::from_angle(0.3) * em(40.0), 1)),
        Some(Filter::Area)
    );
    assert_eq!(
        filter(still(Mat2::from_diagonal(Vec2::new(200.0, 20.0)), 1)),
        Some(Filter::Pixel)
    );
    let nearly_edge_on = Mat2::from_cols(Vec2::new(40.0, 39.0), Vec2::new(39.0, 40.0));
    assert_eq!(filter(still(nearly_edge_on, 1)), None);
    assert_eq!(still(em(0.01), 1), None);
    assert_eq!(
        filter(representation(
            Draw::text(&text).mode(Mode::Mesh),
            em(10.0),
            1,
            SIZE
        )),
        None
    );
}

#[test]
fn a_glyph_that_is_too_tall_for_a_tile_gets_the_fringe_that_its_width_needs() {
    use curvetext_mesh::Fringe;
    let text = block(&["H"]);
    for (width_px, fringe) in [(40.0, Fringe::Wide), (90.0, Fringe::Narrow)] {
        let em = Mat2::from_diagonal(Vec2::new(width_px, 900.0));
        let chosen = representation(Draw::text(&text), em, 1, Change::NONE);
        assert!(matches!(chosen, Some(Representation::Mesh(spec)) if spec.fringe == fringe));
    }
}

#[test]
fn a_forced_mesh_has_a_wide_fringe_only_while_it_is_small() {
    use curvetext_mesh::Fringe;
    let text = block(&["H"]);
    for (size_px, fringe) in [
        (10.0, Fringe::Wide),
        (70.0, Fringe::Wide),
        (74.0, Fringe::Narrow),
    ] {
        let (draw, em) = (
            Draw::text(&text).mode(Mode::Mesh),
            Mat2::from_diagonal(Vec2::splat(size_px)),
        );
        let chosen = representation(draw, em, 1, Change::NONE);
        assert!(matches!(chosen, Some(Representation::Mesh(spec)) if spec.fringe == fringe));
    }
}

#[test]
fn what_changes_is_drawn_from_tiles_that_serve_many_frames() {
    let text = block(&["H"]);
    let zooming = |px| representation(Draw::text(&text), em(px), 1, SIZE);
    assert_eq!(filter(zooming(14.0)), Some(Filter::Scalable));
    assert_eq!(zooming(15.2), zooming(23.5));
    assert_ne!(zooming(23.5), zooming(24.0));

    let pulsing = |width, join| {
        representation(
            Draw::text(&text)
                .outline(width, Color::WHITE)
                .outline_join(join),
            em(20.0),
            1,
            WIDTH,
        )
    };
    assert_eq!(filter(pulsing(0.5, Join::Round)), Some(Filter::Distance(0)));
    assert_eq!(pulsing(0.5, Join::Round), pulsing(3.5, Join::Round));
    assert_eq!(pulsing(1.99, Join::Miter), pulsing(2.0, Join::Miter));
    assert_ne!(pulsing(2.0, Join::Miter), pulsing(2.07, Join::Miter));
}

/// Shows a size for some frames, and returns in how many of them something moved.
fn frames_in_motion(motion: &mut Motion, px: f32, frames: usize) -> usize {
    let moves = |_: &usize| {
        motion.pass(1);
        motion.observe(em(px), || false);
        motion.moving() != Change::NONE
    };
    (0..frames).filter(moves).count()
}

#[test]
fn a_motion_outlasts_four_of_its_gaps_and_a_lone_change_is_a_jump() {
    for (gap, moving) in [(1, 6), (2, 8), (5, 20), (20, 32), (32, 32), (33, 0)] {
        let mut motion = Motion::default();
        motion.observe(em(1.0), || false);
        assert_eq!(frames_in_motion(&mut motion, 1.0, gap - 1), 0);
        assert_eq!(frames_in_motion(&mut motion, 1.01, 50), moving, "{gap}");
    }
}

#[test]
fn rounding_is_no_motion_but_a_slow_drift_is() {
    let mut motion = Motion::default();
    let mut drift =
        (0..20_u8).map(|step| frames_in_motion(&mut motion, 1.0 + 3e-5 * f32::from(step), 1));
    assert_eq!(drift.position(|moved| moved == 1), Some(4));
}

#[test]
fn size_and_width_move_apart_and_perspective_starts_out_moving() {
    let mut motion = Motion::default();
    frames_in_motion(&mut motion, 1.0, 1);
    motion.note(WIDTH);
    assert_eq!(motion.moving(), WIDTH);
    let mut motion = Motion::default();
    motion.observe(em(1.0), || true);
    assert_eq!(motion.moving(), SIZE);
}
