//! Places glyphs, and gathers them into runs.

use curvetext_outline::{Glyph, GlyphId, GlyphRun, Orientation, RunShadow};
use fontique::Script;

use super::Offset;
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
    /// The glyphs of a ruby or a marker have no advance, so that they go with their cluster as marks do.
    pub(super) is_aside: bool,
}

/// What decides the run that a glyph is in.
#[derive(Clone, Copy, PartialEq)]
struct RunKey {
    face: FaceId,
    style: StyleId,
    orientation: Orientation,
    is_joined: bool,
}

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
        let (orientation, drop_px) = if !composer.text.writing_mode.is_vertical() {
            (Orientation::Horizontal, 0.0)
        } else if head.has(Flags::UPRIGHT) {
            (Orientation::Upright, 0.0)
        } else {
            (
                Orientation::Sideways,
                composer.selector.face(head.face).sideways_drop_px(),
            )
        };
        let is_joined = !style.look.animations.is_empty() && joins_letters(head.script);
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
            glyph.advance = if pen.is_aside {
                0.0
            } else {
                narrow(f64::from(advance) * pen.scale)
            };
            glyph.cluster = pen.cluster;
            pen.x += f64::from(own.advance) * pen.scale;
            self.push(
                composer,
                RunKey {
                    face: head.face,
                    style: own.style,
                    orientation,
                    is_joined,
                },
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
            // Styles that differ only in their rules share a run.
            self.start_run(empty_run(composer, key, scale));
        }
        if let Some(run) = self.runs.last_mut() {
            run.glyphs.push(glyph);
        }
        self.count += 1;
    }

    /// Adds a run that has no glyphs yet, unless the last is just like it.
    fn start_run(&mut self, run: GlyphRun) {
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

    pub(super) fn append(&mut self, other: &Self, offset: Offset) {
        for run in &other.runs {
            let mut run = run.clone();
            let glyphs = std::mem::take(&mut run.glyphs)
                .into_iter()
                .map(|mut glyph| {
                    glyph.y = narrow(f64::from(glyph.y) + offset.y);
                    glyph.cluster += offset.bytes;
                    glyph
                });
            self.start_run(run);
            if let Some(last) = self.runs.last_mut() {
                last.glyphs.extend(glyphs);
            }
        }
        self.count += other.count;
        self.missing.extend(&other.missing);
        self.last = None;
    }
}

/// Whether the letters of a script's words touch: by joining, or along a head line.
fn joins_letters(script: Script) -> bool {
    script.is_cursive()
        || matches!(
            &script.to_bytes(),
            b"Deva" | b"Beng" | b"Guru" | b"Sylo" | b"Tirh" | b"Modi"
        )
}

fn empty_run(
    composer: &Composer<'_>,
    RunKey {
        face,
        style,
        orientation,
        is_joined,
    }: RunKey,
    scale: f64,
) -> GlyphRun {
    let (face, style) = (composer.selector.face(face), composer.selector.style(style));
    let (look, scaled) = (&style.look, |px: f32| narrow(f64::from(px) * scale));
    let mut run = GlyphRun::new(face.font.clone(), scaled(face.size_px), Vec::new());
    run.embolden_em = face.embolden_em;
    run.slant = face.slant;
    run.orientation = orientation;
    run.color = look.color;
    run.icon = style.icon.clone();
    run.animations = look.animations.clone();
    (run.opacity, run.is_joined) = (look.opacity.unwrap_or(1.0), is_joined);
    run.outline = look
        .outline
        .map(|(width_px, color)| (scaled(width_px), color));
    run.shadow = (look.shadow)
        .map(|own| RunShadow::new(scaled(own.x), scaled(own.y), scaled(own.blur_px), own.color));
    run
}
