//! The structure of a TrueType glyph: its components, and which points are on the curve.
//!
//! Parsers hand out drawing commands, which hide the stored flags. Reading the structure first
//! recovers them, tells blank glyphs from damaged ones, and bounds the work before it is done.

use std::collections::BTreeSet;

use skrifa::FontRef;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::{Anchor, CompositeGlyphFlags, Glyf, Glyph, SimpleGlyph};
use skrifa::raw::tables::loca::Loca;

use crate::error::Fault;
use crate::limits::{MAX_COMPONENTS, MAX_COMPOSITE_DEPTH, MAX_SEGMENTS};
use crate::parse::pen::Pen;
use crate::{Component, Contour, GlyphId, PointKind};

/// ttf-parser infers variation deltas in time quadratic in the number of points.
const MAX_POINTS_TO_INFER: usize = 1_000;

#[derive(Default)]
pub(crate) struct Structure {
    /// For each stored point, whether it is on the curve.
    on_curve: Vec<bool>,
    /// Where each contour ends in `on_curve`.
    ends: Vec<usize>,
    pub(crate) components: Vec<Component>,
    component_count: usize,
    /// The glyph and its components at every depth.
    glyphs: BTreeSet<u16>,
    /// A component is placed by matching points or by a scaled offset.
    unusual_placement: bool,
    /// A component has no points, but has data after its header, which makes skrifa panic.
    pub(crate) has_padded_blank: bool,
    /// It has cubic curves, which only skrifa reads.
    pub(crate) has_cubics: bool,
    /// The glyph whose side bearing applies, and the left of its stored box.
    pub(crate) metrics_glyph: u16,
    pub(crate) x_min: i16,
}

impl Structure {
    pub(crate) fn read(font: &FontRef<'_>, glyph: u16) -> Result<Self, Fault> {
        let glyf = font.glyf().map_err(Fault::damaged)?;
        let loca = font
            .loca(None)
            .map_err(|_| Fault::damaged("the 'loca' table is missing or malformed"))?;
        let mut structure = Self::default();
        structure.visit(&glyf, &loca, glyph, 0, true)?;
        Ok(structure)
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.ends.is_empty()
    }

    pub(crate) fn glyphs(&self) -> impl Iterator<Item = u16> {
        self.glyphs.iter().copied()
    }

    pub(crate) fn needs_skrifa(&self, varied: bool) -> bool {
        self.unusual_placement || (varied && self.on_curve.len() > MAX_POINTS_TO_INFER)
    }

    fn visit(
        &mut self,
        glyf: &Glyf<'_>,
        loca: &Loca<'_>,
        id: u16,
        depth: usize,
        metrics: bool,
    ) -> Result<(), Fault> {
        Fault::check(depth, MAX_COMPOSITE_DEPTH, "levels of nested components")?;
        let unreadable = |_| match depth {
            0 => Fault::damaged("its data is cut short or out of place"),
            _ => Fault::damaged(format!("its component {id} is missing or cut short")),
        };
        let glyph = loca.get_glyf(id.into(), glyf).map_err(unreadable)?;
        self.glyphs.insert(id);
        if metrics {
            (self.metrics_glyph, self.x_min) = (id, glyph.as_ref().map_or(0, Glyph::x_min));
        }
        let composite = match glyph {
            None => return Ok(()),
            Some(Glyph::Simple(simple)) => return self.add_points(&simple),
            Some(Glyph::Composite(composite)) => composite,
        };
        let mut expects_more = true;
        for component in composite.components() {
            let flag = |flag| component.flags.contains(flag);
            self.component_count += 1;
            Fault::check(self.component_count, MAX_COMPONENTS, "components")?;
            self.unusual_placement |= matches!(component.anchor, Anchor::Point { .. })
                || flag(CompositeGlyphFlags::SCALED_COMPONENT_OFFSET);
            expects_more = flag(CompositeGlyphFlags::MORE_COMPONENTS);
            let first = self.ends.len();
            let id = u16::try_from(component.glyph.to_u32())
                .map_err(|_| Fault::damaged("a component's id is out of range"))?;
            self.visit(
                glyf,
                loca,
                id,
                depth + 1,
                metrics && flag(CompositeGlyphFlags::USE_MY_METRICS),
            )?;
            if depth == 0 {
                self.components.push(Component {
                    glyph: GlyphId(id.into()),
                    contours: first..self.ends.len(),
                });
            }
        }
        if expects_more {
            Err(Fault::damaged("its list of components is cut short"))
        } else {
            Ok(())
        }
    }

    fn add_points(&mut self, glyph: &SimpleGlyph<'_>) -> Result<(), Fault> {
        let cut_short = || Fault::damaged("its points are cut short");
        let base = self.on_curve.len();
        let mut count = 0;
        for end in glyph.end_pts_of_contours() {
            let end = usize::from(end.get()) + 1;
            if end <= count {
                return Err(Fault::damaged("its contours end out of order"));
            }
            count = end;
            self.ends.push(base + end);
        }
        if count == 0 && glyph.number_of_contours() > 0 {
            return Err(cut_short());
        }
        self.has_padded_blank |= count == 0 && !glyph.glyph_data().is_empty();
        Fault::check(base + count, MAX_SEGMENTS, "points")?;

        const ON_CURVE: u8 = 1;
        const REPEAT: u8 = 8;
        const CUBIC: u8 = 0x80;
        // A coordinate takes one byte if it is short, none if it is unchanged, and otherwise two.
        let size = |short: u8, same: u8| {
            if short != 0 {
                1
            } else {
                2 * usize::from(same == 0)
            }
        };
        let mut data = glyph.glyph_data().iter();
        let mut coordinate_bytes = 0;
        while self.on_curve.len() < base + count {
            let flags = *data.next().ok_or_else(cut_short)?;
            let repeats = if flags & REPEAT == 0 {
                0
            } else {
                *data.next().ok_or_else(cut_short)?
            };
            let run = (usize::from(repeats) + 1).min(base + count - self.on_curve.len());
            self.on_curve
                .extend(std::iter::repeat_n(flags & ON_CURVE != 0, run));
            self.has_cubics |= flags & (CUBIC | ON_CURVE) == CUBIC;
            coordinate_bytes += run * (size(flags & 2, flags & 16) + size(flags & 4, flags & 32));
        }
        if data.len() < coordinate_bytes {
            Err(cut_short())
        } else {
            Ok(())
        }
    }

    /// Puts a parser's points back in stored order and marks the implied ones. `None` if they do
    /// not fit this structure.
    pub(crate) fn label(&self, pen: Pen) -> Option<Vec<Contour>> {
        let mut drawn = pen.contours.into_iter();
        let mut contours = Vec::with_capacity(self.ends.len());
        let mut kinds = Vec::new();
        let mut start = 0;
        for &end in &self.ends {
            let flags = &self.on_curve[std::mem::replace(&mut start, end)..end];
            if flags == [false] {
                // A lone control point draws nothing, and neither parser reveals its position.
                contours.push(Contour::default());
                continue;
            }
            kinds.clear();
            for (i, &on) in flags.iter().enumerate() {
                kinds.push(if on {
                    PointKind::OnCurve
                } else {
                    PointKind::OffCurve
                });
                if !on && !flags[(i + 1) % flags.len()] {
                    kinds.push(PointKind::Implied);
                }
            }
            let mut contour = drawn
                .next()
                .filter(|contour| contour.points.len() >= kinds.len())?;
            contour.points.truncate(kinds.len());
            // Drawing began at the first point on the curve, which is the first or the second.
            contour.points.rotate_right(usize::from(!flags[0]));
            for (point, &kind) in contour.points.iter_mut().zip(&kinds) {
                if (point.kind == PointKind::OffCurve) != (kind == PointKind::OffCurve) {
                    return None;
                }
                point.kind = kind;
            }
            contours.push(contour);
        }
        drawn.next().is_none().then_some(contours)
    }
}

/// Marks the points of a contour with cubics that lie halfway between two control points. The font
/// leaves those out.
pub(crate) fn mark_implied(contour: &mut Contour) {
    let (points, count) = (contour.points.clone(), contour.points.len());
    for (at, point) in contour.points.iter_mut().enumerate() {
        let [before, after] = [at + count - 1, at + 1].map(|near| points[near % count]);
        let middle = before.position.midpoint(after.position);
        if [before.kind, point.kind, after.kind]
            == [PointKind::OffCurve, PointKind::OnCurve, PointKind::OffCurve]
            && point.position.distance(middle) < 1e-3
        {
            point.kind = PointKind::Implied;
        }
    }
}
