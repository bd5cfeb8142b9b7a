//! Collects the glyphs, rules and inline boxes of composed lines.

use curvetext_outline::{Color, Glyph, GlyphId, GlyphRun, Rule};
use kurbo::Rect;

use crate::convert::narrow;
use crate::fonts::coverage::is_ignorable;
use crate::fonts::selector::FaceId;
use crate::lines::compose::Composer;
use crate::shaped::unit::{Flags, Kind, Unit, wide};
use crate::text::StyleId;

/// Where a line is, before it is aligned.
#[derive(Clone, Copy)]
pub(crate) struct LineBox {
    pub(crate) top: f64,
    pub(crate) baseline: f64,
    pub(crate) bottom: f64,
    /// The index after its last byte, which is where an ellipsis stands.
    pub(crate) end: usize,
}

/// What is drawn. Each line starts at x = 0.
#[derive(Default)]
pub(crate) struct Ink {
    pub(crate) runs: Vec<GlyphRun>,
    pub(crate) glyph_count: usize,
    pub(crate) rules: Vec<Rule>,
    /// Each inline box that is shown, with its number in the text.
    pub(crate) boxes: Vec<(usize, Rect)>,
    pub(crate) missing: Vec<char>,
    /// The face and the style of the last glyph.
    last: Option<(FaceId, StyleId)>,
    /// The highlight, the underline and the strikethrough that reach the pen, by their indices.
    open_rules: [Option<usize>; 3],
}

impl Ink {
    pub(crate) fn add_line(&mut self, composer: &Composer<'_>, line: LineBox, scale: f64) {
        let mut x = 0.0;
        self.open_rules = [None; 3];
        for ligature in composer.line.units.chunk_by(Unit::shares_glyphs) {
            let first_glyph = self.glyph_count;
            self.add_glyphs(composer, ligature, (x, line), scale);
            for unit in ligature {
                let across = [x, x + unit.width_px() * scale];
                self.add_rules(composer, unit, (across, line), (first_glyph, scale));
                if let Some(number) = composer.shaped.box_number(unit) {
                    let [width, height] = composer.text.boxes[number]
                        .1
                        .map(|side| f64::from(side) * scale);
                    let rect = Rect::new(x, line.baseline - height, x + width, line.baseline);
                    self.boxes.push((number, rect));
                }
                x = across[1];
            }
        }
    }

    /// Adds the glyphs of one unit, or of the units of a ligature.
    fn add_glyphs(
        &mut self,
        composer: &Composer<'_>,
        units: &[Unit],
        (mut x, line): (f64, LineBox),
        scale: f64,
    ) {
        let shaped = &composer.shaped;
        let head = units
            .iter()
            .find(|unit| !unit.has(Flags::IN_LIGATURE))
            .unwrap_or(&units[0]);
        let glyphs = &shaped.glyphs[wide(&head.glyphs)];
        let mut is_blank = false;
        if glyphs.iter().any(|glyph| glyph.id == 0) {
            let font = &composer.selector.face(head.face).font;
            let characters = units
                .iter()
                .flat_map(|unit| &shaped.characters[wide(&unit.characters)]);
            let needed = characters
                .map(|each| each.value)
                .filter(|&value| !value.is_whitespace());
            // A space that no font has still draws nothing.
            is_blank = needed.clone().next().is_none();
            self.missing.extend(
                needed.filter(|&value| font.glyph_for(value).is_none() && !is_ignorable(value)),
            );
        }
        let cluster = if head.has(Flags::EXTRA) {
            line.end
        } else {
            shaped.origin(head).start as usize
        };
        // The room after the units goes to the last glyph that moves the pen.
        let last = glyphs
            .iter()
            .rposition(|glyph| glyph.advance != 0.0)
            .unwrap_or(0);
        let extra: f32 = units.iter().map(|unit| unit.extra_px).sum();
        for (number, own) in glyphs.iter().enumerate().filter(|_| !is_blank) {
            let [right, down] = own.offset.map(|by| f64::from(by) * scale);
            let mut glyph = Glyph::new(
                GlyphId(own.id),
                narrow(x + right),
                narrow(line.baseline + down),
            );
            let advance = own.advance + if number == last { extra } else { 0.0 };
            (glyph.advance, glyph.cluster) = (narrow(f64::from(advance) * scale), cluster);
            x += f64::from(own.advance) * scale;
            self.run_for(composer, (head.face, own.style), scale)
                .push(glyph);
            self.glyph_count += 1;
        }
    }

    /// The list that a glyph of a face and a style belongs in.
    fn run_for(
        &mut self,
        composer: &Composer<'_>,
        key: (FaceId, StyleId),
        scale: f64,
    ) -> &mut Vec<Glyph> {
        if self.last.replace(key) != Some(key) {
            let face = composer.selector.face(key.0);
            let size_px = narrow(f64::from(face.size_px) * scale);
            let mut run = GlyphRun::new(face.font.clone(), size_px, Vec::new());
            run.color = composer.selector.style(key.1).look.color;
            (run.embolden_em, run.slant) = (face.embolden_em, face.slant);
            let look = |run: &GlyphRun| (run.size_px, run.color, run.embolden_em, run.slant);
            if (self.runs.last())
                .is_none_or(|last| last.font != run.font || look(last) != look(&run))
            {
                self.runs.push(run);
            }
        }
        let last = self.runs.len() - 1;
        &mut self.runs[last].glyphs
    }

    /// Carries the rules of a unit's style across it. Their places come from the style's first font,
    /// so that they do not step where another stands in.
    fn add_rules(
        &mut self,
        composer: &Composer<'_>,
        unit: &Unit,
        ([left, right], line): ([f64; 2], LineBox),
        (first_glyph, scale): (usize, f64),
    ) {
        let look = &composer.selector.style(unit.style).look;
        if !look.has_rules() || unit.has(Flags::HANGS) {
            self.open_rules = [None; 3];
            return;
        }
        let face = composer
            .selector
            .face(composer.selector.first_face(unit.style));
        let (metrics, size_px) = (&face.instance.metrics, f64::from(face.size_px) * scale);
        let stroke = |is_wanted: bool, [top_em, thickness_em]: [f32; 2], color: Option<Color>| {
            let top = line.baseline - f64::from(top_em) * size_px;
            let rect = Rect::new(left, top, right, top + f64::from(thickness_em) * size_px);
            (is_wanted && unit.kind != Kind::Box).then(|| Rule::line(rect, color))
        };
        let wanted = [
            (look.highlight)
                .map(|color| Rule::highlight(Rect::new(left, line.top, right, line.bottom), color)),
            stroke(look.underline, metrics.underline_em, look.color),
            stroke(look.strikethrough, metrics.strikethrough_em, look.color),
        ];
        for (open, wanted) in self.open_rules.iter_mut().zip(wanted) {
            let Some(mut wanted) = wanted else {
                *open = None;
                continue;
            };
            let key = |rule: &Rule| (rule.rect.y0, rule.rect.y1, rule.color);
            let at = open
                .filter(|&at| key(&self.rules[at]) == key(&wanted))
                .unwrap_or_else(|| {
                    wanted.first_glyph = first_glyph;
                    self.rules.push(wanted);
                    self.rules.len() - 1
                });
            let rule = &mut self.rules[at];
            (rule.rect.x1, rule.glyph_count) = (right, self.glyph_count - rule.first_glyph);
            *open = Some(at);
        }
    }
}
