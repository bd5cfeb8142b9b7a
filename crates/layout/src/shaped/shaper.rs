//! Gives a run of units its glyphs.

use curvetext_outline::{GlyphId, InlineIcon};
use harfrust::{Buffer, ClusterLevel, Direction, ShapeOptions, ShaperFont};

use super::unit::{Character, Flags, Kind, ShapedGlyph, Unit, wide};
use crate::convert::{index, narrow};
use crate::fonts::selector::Selector;

/// How many characters on each side of a run the shaper looks at, to see whether letters join.
const CONTEXT: usize = 5;

/// How often a run is shaped again because a ligature crosses a change of colour. Cutting one
/// ligature can let a shorter one form.
const MAX_CUTS: usize = 3;

#[derive(Default)]
pub(crate) struct Shaper {
    buffer: Buffer,
    /// Records each run's steps, while a trace is being made.
    #[cfg(feature = "trace")]
    pub(crate) tracer: Option<crate::trace::Tracer>,
}

impl Shaper {
    /// Shapes units that have one face, script and direction, and appends their glyphs.
    pub(crate) fn shape(
        &mut self,
        run: &mut [Unit],
        characters: &[Character],
        glyphs: &mut Vec<ShapedGlyph>,
        selector: &Selector<'_>,
    ) {
        if !run[0].has_glyphs() {
            return;
        }
        let style = selector.style(run[0].style);
        if let Some(icon) = &style.icon {
            return run
                .iter_mut()
                .for_each(|unit| add_icon(unit, icon, style.size_px, glyphs));
        }
        let first_glyph = glyphs.len();
        for cuts in 0..=MAX_CUTS {
            glyphs.truncate(first_glyph);
            for part in run.chunk_by_mut(Unit::shapes_with) {
                self.fill(part, characters);
                #[cfg(feature = "trace")]
                if let Some(tracer) = &self.tracer {
                    tracer.listen(&mut self.buffer);
                }
                self.apply(&part[0], selector);
                #[cfg(feature = "trace")]
                if let Some(tracer) = &mut self.tracer {
                    let origin = |character: u32| characters[character as usize].origin;
                    let font = &selector.face(part[0].face).font;
                    tracer.end_run(&mut self.buffer, font, origin);
                }
                self.collect(part, characters, glyphs, selector);
            }
            if cuts == MAX_CUTS || !cut_ligatures_of_two_colors(run, selector) {
                break;
            }
        }
        if let Some(pitch_px) = style.pitch_px {
            let has_width = |unit: &&mut Unit| {
                !unit.glyphs.is_empty()
                    && matches!(unit.kind, Kind::Visible | Kind::Space | Kind::NoBreakSpace)
            };
            for unit in run.iter_mut().filter(has_width) {
                let room = (pitch_px - unit.advance_px) / 2.0;
                unit.pad(room, room, glyphs);
            }
        }
    }

    /// Puts a run's characters in the buffer. Each one's cluster is its index.
    fn fill(&mut self, run: &[Unit], characters: &[Character]) {
        let buffer = &mut self.buffer;
        buffer.clear();
        buffer.set_cluster_level(ClusterLevel::MonotoneCharacters);
        for unit in run {
            for at in unit.characters.clone() {
                let value = match unit.kind {
                    Kind::Tab => ' ',
                    _ if unit.has(Flags::HYPHEN) => '-',
                    _ => characters[at as usize].value,
                };
                buffer.push(value.into(), at);
            }
        }
        let (start, end) = (run[0].characters.start, run[run.len() - 1].characters.end);
        let (before, after) = (&characters[..start as usize], &characters[end as usize..]);
        let mut context = [0; CONTEXT];
        let count = nearest(&mut context, before.iter().rev());
        buffer.set_pre_context_codepoints(&context[..count]);
        let count = nearest(&mut context, after.iter());
        buffer.set_post_context_codepoints(&context[..count]);
    }

    /// Turns the buffer's characters into glyphs. It is left empty if the font cannot be read.
    fn apply(&mut self, first: &Unit, selector: &Selector<'_>) {
        let (face, computed) = (selector.face(first.face), selector.computed(first.face));
        let direction = if first.has(Flags::UPRIGHT) {
            Direction::TopToBottom
        } else if first.is_rtl() {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        };
        let script =
            harfrust::Script::from_iso15924_tag(harfrust::Tag::new(&first.script.to_bytes()))
                .unwrap_or(harfrust::Script::UNKNOWN);
        let language = computed.shaper_language.as_ref();
        let features = computed.features(first.script.is_cursive());
        self.buffer.set_direction(direction);
        self.buffer.set_script(Some(script));
        self.buffer.set_language(language.cloned());
        let plan = face.instance.plan(direction, script, language, features);
        let options = ShapeOptions::new()
            .plan(plan.as_deref())
            .features(features)
            .point_size(Some(face.size_px));
        let shape = |font| harfrust::shape(&ShaperFont::new(font), &mut self.buffer, options).ok();
        if face.instance.shaper.as_ref().and_then(shape).is_none() {
            self.buffer.clear();
        }
    }

    /// Hands the buffer's glyphs out among the units.
    fn collect(
        &self,
        run: &mut [Unit],
        characters: &[Character],
        glyphs: &mut Vec<ShapedGlyph>,
        selector: &Selector<'_>,
    ) {
        let face = selector.face(run[0].face);
        let px_per_unit = face.size_px / f32::from(face.font.units_per_em());
        let (infos, first_glyph) = (self.buffer.glyph_infos(), glyphs.len());
        let positioned = infos.iter().zip(self.buffer.glyph_positions());
        let is_upright = run[0].has(Flags::UPRIGHT);
        glyphs.extend(positioned.map(|(info, at)| {
            // The shaper's y points up, and in a column its x points to the over side.
            let lengths = if is_upright {
                [
                    -(at.y_advance as f32),
                    -(at.y_offset as f32),
                    -(at.x_offset as f32),
                ]
            } else {
                [
                    at.x_advance as f32,
                    at.x_offset as f32,
                    -(at.y_offset as f32),
                ]
            };
            let [advance, offset @ ..] = lengths.map(|units| units * px_per_unit);
            let style = characters[info.cluster as usize].style;
            ShapedGlyph {
                id: info.glyph_id,
                advance,
                offset,
                style,
            }
        }));
        for glyph in glyphs[first_glyph..]
            .iter_mut()
            .filter(|glyph| face.has_strike && !is_upright && glyph.advance != 0.0)
        {
            let own = face.font.advance_em(GlyphId(glyph.id));
            glyph.advance = own.map_or(glyph.advance, |advance_em| advance_em * face.size_px);
        }

        // The glyphs run from left to right, and are counted here in the order of their characters.
        let is_rtl = run[0].is_rtl();
        let info = |number: usize| {
            infos.get(if is_rtl {
                infos.len().checked_sub(number + 1)?
            } else {
                number
            })
        };
        let (mut rest, mut next) = (run, 0);
        let mut is_first = true;
        while !rest.is_empty() {
            // A ligature goes on until a glyph starts at the first character of a later unit.
            let (start, mut count) = (next, 1);
            while let Some(info) = info(next) {
                while rest
                    .get(count)
                    .is_some_and(|unit| unit.characters.start < info.cluster)
                {
                    count += 1;
                }
                if rest
                    .get(count)
                    .is_some_and(|unit| unit.characters.start == info.cluster)
                {
                    break;
                }
                next += 1;
            }
            if next == infos.len() {
                count = rest.len();
            }
            let ligature;
            (ligature, rest) = rest.split_at_mut(count);
            let own = if is_rtl {
                infos.len() - next..infos.len() - start
            } else {
                start..next
            };
            let own = index(first_glyph + own.start)..index(first_glyph + own.end);
            share(
                ligature,
                glyphs[wide(&own)].iter().map(|glyph| glyph.advance).sum(),
            );
            ligature[0].glyphs = own;
            let is_unsafe = !is_first && info(start).is_some_and(|info| info.unsafe_to_break());
            ligature[0].flags.set(Flags::UNSAFE_TO_BREAK, is_unsafe);
            is_first = false;
        }
    }
}

/// Gives an icon the one glyph that stands for it.
fn add_icon(unit: &mut Unit, icon: &InlineIcon, size_px: f32, glyphs: &mut Vec<ShapedGlyph>) {
    let bounds = icon.bounds_em();
    let (advance_em, offset_em) = if unit.has(Flags::UPRIGHT) {
        (bounds.height(), [bounds.y1, bounds.width() / 2.0])
    } else {
        (bounds.width(), [0.0; 2])
    };
    unit.advance_px = narrow(advance_em) * size_px;
    unit.glyphs = index(glyphs.len())..index(glyphs.len() + 1);
    glyphs.push(ShapedGlyph {
        id: 0,
        advance: unit.advance_px,
        offset: offset_em.map(|em| narrow(em) * size_px),
        style: unit.style,
    });
}

/// Copies the first characters into `context`, and returns how many there were.
fn nearest<'a>(context: &mut [u32], characters: impl Iterator<Item = &'a Character>) -> usize {
    let slots = context.iter_mut().zip(characters);
    slots
        .map(|(slot, character)| *slot = character.value.into())
        .count()
}

/// Divides a ligature's advance among those of its units that can be seen.
fn share(ligature: &mut [Unit], advance_px: f32) {
    let takes_part = |number: usize, unit: &Unit| {
        number == 0 || !matches!(unit.kind, Kind::Invisible | Kind::SoftHyphen)
    };
    let numbered = ligature.iter().enumerate();
    let count = numbered
        .filter(|&(number, unit)| takes_part(number, unit))
        .count();
    for (number, unit) in ligature.iter_mut().enumerate() {
        unit.advance_px = if takes_part(number, unit) {
            advance_px / count as f32
        } else {
            0.0
        };
        unit.glyphs = 0..0;
        unit.flags
            .set(Flags::IN_LIGATURE | Flags::UNSAFE_TO_BREAK, number > 0);
    }
}

/// A glyph has one colour, outline, shadow and animation. So where one changes inside a ligature, the run is parted. Returns
/// whether it was.
fn cut_ligatures_of_two_colors(run: &mut [Unit], selector: &Selector<'_>) -> bool {
    let color = |style| {
        let look = &selector.style(style).look;
        (
            look.color,
            look.opacity,
            look.outline,
            look.shadow,
            &look.animations,
        )
    };
    let (mut before, mut is_cut) = (run[0].style, false);
    for unit in run {
        if unit.has(Flags::IN_LIGATURE) && color(unit.style) != color(before) {
            unit.flags |= Flags::STARTS_RUN;
            is_cut = true;
        }
        before = unit.style;
    }
    is_cut
}
