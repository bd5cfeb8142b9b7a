//! Tests of planning layers and of batching, neither of which needs a device.

use std::ops::Range;

use curvetext_outline::Color;
use glam::{Vec2, Vec4};

use super::batch::{Batcher, Images, Place, State};
use super::plan::{Plan, Way, Whole};
use crate::abi::instance::Instance;
use crate::abi::variant::{Blend, Features};
use crate::math::bounds::Bounds;
use crate::picture::placement::Stage;
use crate::retained::tests::{block, retain};
use crate::{Draw, GlyphStyle};

const TILE: Features = Features::TILE;
const MESH: Features = Features::JOINTS;

fn square(x: f32) -> Place {
    Place::Within(Bounds::sized(Vec2::splat(20.0)).shifted(Vec2::X * x))
}

/// Adds instances with a barrier before each, and returns their numbers, draw call by draw call.
fn calls(items: impl IntoIterator<Item = (State, Place)>) -> Vec<Vec<u32>> {
    let mut batcher = Batcher::new(Vec2::splat(640.0), Vec::new());
    for _ in 0..100 {
        batcher.add_region();
    }
    for (number, (state, place)) in (0..).zip(items) {
        batcher.barrier(if let Place::Region(region) = place {
            Some(region)
        } else {
            None
        });
        let instance = Instance::new(number, 0, [0, 1], state.variant.may, Vec4::ONE);
        batcher
            .instances(state, place, &mut Vec::new())
            .push(instance);
    }
    let numbers = |(state, batches): (State, Range<usize>)| {
        let instances = batcher.batches[batches]
            .iter()
            .flat_map(|batch| &batch.instances);
        let features = |instance: &Instance| {
            Features::from_bits_retain(instance.words[2] >> crate::abi::instance::COUNT_BITS)
        };
        assert!(
            instances
                .clone()
                .map(features)
                .all(|own| state.variant.may.contains(own) && own.contains(state.variant.always))
        );
        instances.map(|instance| instance.words[3]).collect()
    };
    batcher.draw_calls().into_iter().map(numbers).collect()
}

fn over(features: Features) -> State {
    State::new(features, Blend::Over, Images::default())
}

#[test]
fn an_instance_moves_back_only_past_what_it_does_not_touch() {
    let items = |x| {
        [(TILE, 0.0), (MESH, 100.0), (TILE, x)].map(|(features, x)| (over(features), square(x)))
    };
    assert_eq!(calls(items(200.0)), [vec![0, 2], vec![1]]);
    assert_eq!(calls(items(110.0)), [[0], [1], [2]]);
}

#[test]
fn many_overlapping_batches_are_merged_in_order() {
    for count in [9, 20, 1_000] {
        let merged = calls((0..count).map(|i| (over([TILE, MESH][i as usize % 2]), square(0.0))));
        assert!(merged.len() <= 2);
        assert_eq!(merged.concat(), (0..count).collect::<Vec<u32>>());
    }
}

#[test]
fn batches_are_not_merged_into_a_long_pipeline() {
    let kinds = [MESH | Features::GRADIENT, Features::STROKE];
    assert_eq!(
        calls((0..40).map(|i| (over(kinds[i % 2]), square(0.0)))).len(),
        40
    );
}

#[test]
fn a_large_batch_keeps_its_own_pipeline() {
    let kinds = std::iter::repeat_n(TILE, 100).chain([MESH, TILE].into_iter().cycle().take(12));
    let merged = calls(kinds.map(|features| (over(features), square(0.0))));
    assert_eq!(merged.iter().map(Vec::len).collect::<Vec<_>>(), [100, 12]);
}

#[test]
fn different_textures_and_blends_are_never_merged() {
    let painted = |number| {
        State::new(
            Features::TEXTURE,
            Blend::Over,
            Images {
                paint: Some(number),
                ..Images::default()
            },
        )
    };
    let erasing = State::new(TILE, Blend::Erase, Images::default());
    for pair in [
        [painted(0), painted(1)],
        [over(TILE), erasing],
        [over(Features::FAN), over(Features::COVER_ODD)],
    ] {
        assert_eq!(calls((0..40).map(|i| (pair[i % 2], square(0.0)))).len(), 40);
    }
}

#[test]
fn regions_share_batches_and_each_keeps_its_order() {
    let steps = [Blend::Over, Blend::Erase, Blend::Over]
        .map(|blend| State::new(TILE, blend, Images::default()));
    let items = (0..100).flat_map(|region| steps.map(|state| (state, Place::Region(region))));
    let by_step: Vec<Vec<u32>> = (0..3)
        .map(|step| (0..100).map(|region| 3 * region + step).collect())
        .collect();
    assert_eq!(calls(items), by_step);
}

/// How a draw as a whole, and one of its stages, reach the picture.
fn planned(draw: Draw<'_>, stage: Stage) -> (Whole, Way) {
    let retained = retain(draw.clone());
    let plan = Plan::new(
        &draw,
        &retained,
        retained.groups.iter().map(|group| group.stage),
    );
    (plan.whole, plan.way(stage))
}

#[test]
fn only_what_would_show_through_itself_gets_a_layer() {
    use Stage::*;
    use Way::AsOne;
    use Whole::*;
    let (text, half) = (block(&["HH"]), Color::BLACK.with_alpha(0.5));
    let plain = || Draw::text(&text);
    // The letters are 20 pixels apart, so only the wide outlines meet.
    let [narrow, wide] = [1.0, 8.0].map(|width| move |color| plain().outline(width, color));
    let hard = crate::Shadow::new(1.0, 1.0, half);
    let fading = [GlyphStyle::default().opacity(0.5); 2];
    for (number, (draw, stage, wanted)) in [
        (plain().opacity(0.5), Fill, (Direct, Way::Direct)),
        (wide(Color::WHITE), Outline, (Direct, Way::Direct)),
        (
            wide(Color::WHITE).opacity(0.5),
            Outline,
            (Layered, Way::Direct),
        ),
        (narrow(half), Outline, (Direct, Way::Direct)),
        (wide(half), Outline, (Direct, AsOne)),
        (wide(half).color(half), Outline, (Layered, Way::Direct)),
        (
            wide(Color::WHITE).color(half),
            Outline,
            (Hollow, Way::Direct),
        ),
        (
            wide(Color::WHITE).glyph_styles(&fading),
            Outline,
            (Hollow, Way::Strongest),
        ),
        (wide(Color::WHITE).shadow(hard), Shadow, (Direct, AsOne)),
        (
            wide(Color::WHITE).shadow(hard.blur(2.0)),
            Shadow,
            (Direct, Way::Direct),
        ),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(planned(draw, stage), wanted, "case {number}");
    }
}
