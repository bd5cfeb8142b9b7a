//! Carries highlights, underlines, strikethroughs and links along a line.

use std::ops::Range;

use curvetext_outline::Rule;
use kurbo::Rect;

use super::LineBox;
use crate::lines::compose::Composer;
use crate::shaped::unit::{Flags, Kind, Unit};

#[derive(Default)]
pub(crate) struct Rules {
    pub(crate) all: Vec<Rule>,
    /// Each link's id and box, once for each stretch of a line that it covers.
    pub(crate) links: Vec<(String, Rect)>,
    /// The highlight, the underline and the strikethrough that reach the pen, by their indices.
    open: [Option<usize>; 3],
    is_link_open: bool,
}

impl Rules {
    pub(super) fn end_all(&mut self) {
        (self.open, self.is_link_open) = Default::default();
    }

    /// Carries the rules of a unit's style across it. `glyphs` are the indices of its glyphs.
    #[inline]
    pub(super) fn add(
        &mut self,
        composer: &Composer<'_>,
        unit: &Unit,
        [left, right]: [f64; 2],
        line: LineBox,
        glyphs: Range<usize>,
    ) {
        let look = &composer.selector.style(unit.style).look;
        if !look.has_rules() || unit.has(Flags::HANGS) {
            return self.end_all();
        }
        let whole = Rect::new(left, line.top, right, line.bottom);
        let [underline, strikethrough] = strokes(composer, unit, line).map(|[top, bottom]| {
            (unit.kind != Kind::Box)
                .then(|| Rule::line(Rect::new(left, top, right, bottom), look.color))
        });
        let wanted = [
            look.highlight.map(|color| Rule::highlight(whole, color)),
            underline.filter(|_| look.underline),
            strikethrough.filter(|_| look.strikethrough),
        ];
        for (open, wanted) in self.open.iter_mut().zip(wanted) {
            *open = wanted.map(|mut wanted| {
                wanted.opacity = look.opacity.unwrap_or(1.0);
                let key = |rule: &Rule| (rule.rect.y0, rule.rect.y1, rule.color, rule.opacity);
                let at = open
                    .filter(|&at| key(&self.all[at]) == key(&wanted))
                    .unwrap_or_else(|| {
                        wanted.first_glyph = glyphs.start;
                        self.all.push(wanted);
                        self.all.len() - 1
                    });
                let rule = &mut self.all[at];
                (rule.rect.x1, rule.glyph_count) = (right, glyphs.end - rule.first_glyph);
                at
            });
        }
        let was_open = std::mem::replace(&mut self.is_link_open, look.link.is_some());
        match (&look.link, self.links.last_mut()) {
            (Some(id), Some(last)) if was_open && last.0 == *id => last.1.x1 = right,
            (Some(id), _) => self.links.push((id.clone(), whole)),
            (None, _) => {}
        }
    }
}

/// The top and bottom of a unit's underline and strikethrough. They come from its style's first font,
/// so that they do not step where another stands in.
fn strokes(composer: &Composer<'_>, unit: &Unit, line: LineBox) -> [[f64; 2]; 2] {
    let (selector, first_face) = (&composer.selector, composer.selector.first_face(unit.style));
    let (face, language) = (
        selector.face(first_face),
        selector.computed(first_face).language,
    );
    let [mut under, mut through] = [
        face.instance.metrics.underline_em,
        face.instance.metrics.strikethrough_em,
    ];
    if composer.text.writing_mode.is_vertical() {
        // As in CSS, a column's underline is on its left, but in Japanese and Korean on its right.
        let is_over = language.is_some_and(|language| matches!(language.language(), "ja" | "ko"));
        under[0] = if is_over { 0.5 + under[1] } else { -0.5 };
        through[0] = through[1] / 2.0;
    }
    let baseline = line.baseline - f64::from(selector.style(unit.style).raise_px) * line.scale;
    let size_px = f64::from(face.size_px) * line.scale;
    [under, through].map(|[top_em, thickness_em]| {
        let top = baseline - f64::from(top_em) * size_px;
        [top, top + f64::from(thickness_em) * size_px]
    })
}
