//! Compares the shapes and advances of glyphs, at every position that matters.

use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::Result;
use curvetext::{Color, ColorPaint, Font, GlyphError, GlyphId};

use super::pairing::Pair;
use super::{Comparison, Entry, Fonts, GlyphChange, Kind};
use crate::findings::polygon;
use crate::job::Progress;
use crate::messages::printable;

/// Less than this is rounding: a fifth of what one point adds that moves by one unit in a thousand.
const LEAST_AREA: f64 = 2e-5;
const LEAST_ADVANCE_EM: f64 = 2e-4;

/// What a change of colours or of an image counts as, having no area of its own.
const COLOR_AREA: f64 = 0.05;

type Position = Vec<(String, f32)>;

/// The default, the named instances of both fonts, and the ends of the axes that they share.
fn positions(old: &Font, new: &Font) -> Vec<Position> {
    const MAX_POSITIONS: usize = 128;
    let new_axes = new.axes();
    let range = |tag: &str| {
        let [a, b] = [&old.axes(), &new_axes].map(|axes| {
            axes.iter()
                .find(|axis| axis.tag == tag)
                .map(|axis| [axis.min, axis.max])
        });
        Some([a?[0].max(b?[0]), a?[1].min(b?[1])]).filter(|[min, max]| min <= max)
    };
    let mut all = vec![Position::new()];
    for axis in old.axes() {
        all.extend(
            range(&axis.tag)
                .into_iter()
                .flatten()
                .filter(|&end| end != axis.default)
                .map(|end| vec![(axis.tag.clone(), end)]),
        );
    }
    for font in [old, new] {
        let axes = font.axes();
        for instance in font.named_instances().into_iter().take(MAX_POSITIONS) {
            let moved = axes
                .iter()
                .zip(instance.values)
                .filter(|(axis, value)| *value != axis.default);
            let position: Position = moved
                .map(|(axis, value)| (axis.tag.clone(), value))
                .collect();
            let is_shared = position.iter().all(|(tag, value)| {
                range(tag).is_some_and(|[min, max]| (min..=max).contains(value))
            });
            if is_shared && !all.contains(&position) {
                all.push(position);
            }
        }
    }
    all.truncate(MAX_POSITIONS);
    all
}

/// Hashes how a paint looks, with outlines in place of glyph ids and colours in place of entries.
fn hash_paint(
    font: &Font,
    paint: &ColorPaint,
    palette: &[Color],
    hasher: &mut DefaultHasher,
) -> Result<(), GlyphError> {
    let resolved = |color: &curvetext::PaletteColor| color.resolve(palette, Color::BLACK);
    let (own, inner): (String, &[ColorPaint]) = match paint {
        ColorPaint::Layers(paints) => (String::new(), paints),
        ColorPaint::Solid(color) => (format!("{:?}", resolved(color)), &[]),
        ColorPaint::Gradient {
            shape,
            stops,
            extend,
            transform,
            ..
        } => {
            let stops: Vec<_> = stops
                .iter()
                .map(|(at, color)| (at, resolved(color)))
                .collect();
            (format!("{shape:?}{stops:?}{extend:?}{transform:?}"), &[])
        }
        ColorPaint::Glyph(glyph, transform, inner) => (
            (*transform * font.outline(*glyph)?.to_path_em()).to_svg(),
            std::slice::from_ref(inner),
        ),
        ColorPaint::ClipBox(_, _, inner) => (String::new(), std::slice::from_ref(inner)),
        ColorPaint::Composite(mode, pair) => (format!("{mode:?}"), &pair[..]),
        ColorPaint::Path { path, paint, .. } => (path.to_svg(), std::slice::from_ref(paint)),
        _ => (String::new(), &[]),
    };
    own.hash(hasher);
    inner
        .iter()
        .try_for_each(|inner| hash_paint(font, inner, palette, hasher))
}

/// A hash of a glyph's colours or image. `None` if it has neither.
fn colors(font: &Font, glyph: GlyphId) -> Result<Option<u64>, GlyphError> {
    if !font.is_color_glyph(glyph) {
        return Ok(None);
    }
    let mut hasher = DefaultHasher::new();
    if let Some(paint) = font.color_paint(glyph)? {
        hash_paint(
            font,
            &paint,
            &font.palette(0).unwrap_or_default(),
            &mut hasher,
        )?;
    } else if let Some(bitmap) = font.bitmap(glyph, u16::MAX)? {
        (bitmap.width, bitmap.pixels).hash(&mut hasher);
    }
    Ok(Some(hasher.finish()))
}

/// How a pair differs at one position, or why each of its glyphs cannot be read.
fn change(
    [old, new]: &[Font; 2],
    pair: &Pair,
    position: &Position,
) -> Result<GlyphChange, [Option<GlyphError>; 2]> {
    let read = |font: &Font, glyph| {
        Ok::<_, GlyphError>((font.outline(glyph)?.to_path_em(), colors(font, glyph)?))
    };
    let ((before, old_colors), (now, new_colors)) = match (read(old, pair.old), read(new, pair.new))
    {
        (Ok(before), Ok(now)) => (before, now),
        (before, now) => return Err([before.err(), now.err()]),
    };
    let area = if before == now {
        0.0
    } else {
        polygon::difference(&before, &now)
    };
    let advance = f64::from(
        new.advance_em(pair.new).unwrap_or(0.0) - old.advance_em(pair.old).unwrap_or(0.0),
    );
    Ok(GlyphChange {
        old_glyph: pair.old.0,
        new_glyph: pair.new.0,
        area: if old_colors != new_colors {
            area.max(COLOR_AREA)
        } else if area < LEAST_AREA {
            0.0
        } else {
            area
        },
        advance: if advance.abs() < LEAST_ADVANCE_EM {
            0.0
        } else {
            advance
        },
        position: position.clone(),
    })
}

fn describe(change: &GlyphChange) -> String {
    let shape = (change.area > 0.0).then(|| {
        format!(
            "its shape, by {:.2}% of the em's square",
            100.0 * change.area
        )
    });
    let advance =
        (change.advance != 0.0).then(|| format!("its advance, by {:+.4} em", change.advance));
    let values: Vec<_> = change
        .position
        .iter()
        .map(|(tag, value)| format!("{}={value}", printable(tag)))
        .collect();
    let place = if values.is_empty() {
        String::new()
    } else {
        format!(", at {}", values.join(","))
    };
    Vec::from_iter(shape.into_iter().chain(advance)).join(", and ") + &place
}

pub(super) async fn compare(
    fonts: &Fonts,
    all: &mut Comparison,
    progress: &Progress,
) -> Result<()> {
    let mut moved = Vec::new();
    for position in positions(&fonts.old.font, &fonts.new.font) {
        let at =
            |font: &Font| font.with_variations(position.iter().map(|(tag, value)| (tag, *value)));
        moved.push(([at(&fonts.old.font)?, at(&fonts.new.font)?], position));
    }
    for (done, pair) in fonts.pairing.pairs.iter().enumerate() {
        progress
            .report("Comparing the glyphs", done, fonts.pairing.pairs.len())
            .await;
        let label = || {
            pair.character
                .map_or_else(|| fonts.label(pair.old), crate::messages::spelt)
        };
        let entry = |kind, message: &str, glyph| Entry {
            kind,
            character: pair.character,
            message: format!("{}: {message}", label()),
            glyph,
        };
        let changes: Result<Vec<_>, _> = moved
            .iter()
            .map(|(both, position)| change(both, pair, position))
            .collect();
        match changes {
            Ok(changes) => {
                let changed = changes
                    .into_iter()
                    .filter(|change| change.area > 0.0 || change.advance != 0.0);
                // Of equals the last wins, and that should be the default.
                let entries = changed
                    .rev()
                    .map(|change| entry(Kind::Glyph, &describe(&change), Some(change)));
                all.changed
                    .extend(entries.max_by(|a, b| a.amount().total_cmp(&b.amount())));
            }
            Err([Some(error), Some(_)]) => all
                .warnings
                .push(format!("{} is damaged in both fonts: {error}", label())),
            Err([Some(error), None]) => all.changed.push(entry(
                Kind::Damaged,
                &format!("it was damaged, and is mended ({error})"),
                None,
            )),
            Err([None, error]) => {
                all.changed.extend(error.map(|error| {
                    entry(Kind::Damaged, &format!("it is damaged now ({error})"), None)
                }))
            }
        }
    }
    Ok(())
}
