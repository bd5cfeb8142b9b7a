//! Places glyphs, and gathers them into runs.

use curvetext_outline::{Glyph, GlyphId, GlyphRun, Orientation, RunShadow};

use crate::convert::narrow;
use crate::fonts::coverage::is_ignorable;
use crate::fonts::selector::FaceId;
use crate::lines::compose::Composer;
use crate::shaped::unit::{Flags, Unit, wide};
use crate::text::StyleId;

/// Where the next glyphs go.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) x: f64,
    /// The baseline.
    pub(super) y: f64,
    pub(super) scale: f64,
    pub(super) cluster: usize,
    /// The glyphs of a ruby have no advance, so that they go with their cluster as marks do.
    pub(super) is_reading: bool,
}

/// What decides the run that a glyph is in.
type RunKey = (FaceId, StyleId, Orientation);

#[derive(Default)]
pub(crate) struct Glyphs {
    pub(crate) runs: Vec<GlyphRun>,
    pub(crate) count: usize,
    pub(crate) missing: Vec<char>,
    last: Option<RunKey>,
}

impl Glyphs {
    /// Adds the glyphs of one unit, or of the units of a ligature.
    pub(super) fn add(&mut self, composer: &Composer<'_>, units: &[Unit], mut pen: Pen) {
        let head = units
            .iter()
            .find(|unit| !unit.has(Flags::IN_LIGATURE))
            .unwrap_or(&units[0]);
        let (glyphs, style) = (
            &composer.shaped.glyphs[wide(&head.glyphs)],
            composer.selector.style(head.style),
        );
        if glyphs.iter().any(|glyph| glyph.id == 0)
            && style.icon.is_none()
            && !self.note_missing(composer, units)
        {
            return;
        }
        let (orientation, drop_px) = match composer.text.writing_mode.is_vertical() {
            false => (Orientation::Horizontal, 0.0),
            true if head.has(Flags::UPRIGHT) => (Orientation::Upright, 0.0),
            true => (
                Orientation::Sideways,
                composer.selector.face(head.face).sideways_drop_px(),
            ),
        };
        pen.y += f64::from(drop_px - style.raise_px) * pen.scale;
        // The room after the units goes to the last glyph that moves the pen.
        let last = glyphs
            .iter()
            .rposition(|glyph| glyph.advance != 0.0)
            .unwrap_or(0);
        let extra: f32 = units.iter().map(|unit| unit.extra_px).sum();
        for (number, own) in glyphs.iter().enumerate() {
            let [right, down] = own.offset.map(|by| f64::from(by) * pen.scale);
            let mut glyph =
                Glyph::new(GlyphId(own.id), narrow(pen.x + right), narrow(pen.y + down));
            let advance = own.advance + if number == last { extra } else { 0.0 };
            glyph.advance = if pen.is_reading {
                0.0
            } else {
                narrow(f64::from(advance) * pen.scale)
            };
            glyph.cluster = pen.cluster;
            pen.x += f64::from(own.advance) * pen.scale;
            self.push(
                composer,
                (head.face, own.style, orientation),
                pen.scale,
                glyph,
            );
        }
    }

    /// Lists the characters that the units' font lacks. Returns whether the units show: a space that
    /// no font has still draws nothing.
    fn note_missing(&mut self, composer: &Composer<'_>, units: &[Unit]) -> bool {
        let font = &composer.selector.face(units[0].face).font;
        let characters = units
            .iter()
            .flat_map(|unit| &composer.shaped.characters[wide(&unit.characters)]);
        let mut needed = characters
            .map(|each| each.value)
            .filter(|value| !value.is_whitespace());
        (self.missing).extend(
            needed
                .clone()
                .filter(|&value| font.glyph_for(value).is_none() && !is_ignorable(value)),
        );
        needed.next().is_some()
    }

    fn push(&mut self, composer: &Composer<'_>, key: RunKey, scale: f64, glyph: Glyph) {
        if self.last.replace(key) != Some(key) {
            let run = empty_run(composer, key, scale);
            // Styles that differ only in their rules share a run.
            let is_alike = |last: &mut GlyphRun| {
                let glyphs = std::mem::take(&mut last.glyphs);
                let is_alike = *last == run;
                last.glyphs = glyphs;
                is_alike
            };
            if !self.runs.last_mut().is_some_and(is_alike) {
                self.runs.push(run);
            }
        }
        self.runs
            .last_mut()
            .into_iter()
            .for_each(|run| run.glyphs.push(glyph));
        self.count += 1;
    }
}

fn empty_run(composer: &Composer<'_>, (face, style, orientation): RunKey, scale: f64) -> GlyphRun {
    let (face, style) = (composer.selector.face(face), composer.selector.style(style));
    let (look, scaled) = (&style.look, |px: f32| narrow(f64::from(px) * scale));
    let mut run = GlyphRun::new(face.font.clone(), scaled(face.size_px), Vec::new());
    (run.embolden_em, run.slant, run.orientation) = (face.embolden_em, face.slant, orientation);
    (run.color, run.icon, run.animations) =
        (look.color, style.icon.clone(), look.animations.clone());
    run.outline = look
        .outline
        .map(|(width_px, color)| (scaled(width_px), color));
    run.shadow = (look.shadow)
        .map(|own| RunShadow::new(scaled(own.x), scaled(own.y), scaled(own.blur_px), own.color));
    run
}
