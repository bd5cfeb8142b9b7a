//! The straight sides of an outline that can meet a neighbour.

use glam::Vec2;
use kurbo::{BezPath, PathEl, PathSeg};

use crate::math::bounds::Bounds;
use crate::math::convert::narrow;

/// Sides this close together touch.
pub(super) const TOUCHING_EM: f32 = 0.003;

/// The straight parts of an outline that lie on its box.
#[derive(Default)]
pub(crate) struct Sides {
    /// For the left and right, and then the bottom and top, from where to where along it they lie.
    pub(super) spans: [[Option<[f32; 2]>; 2]; 2],
    /// Whether the outline is a few straight lines, whose exact area is cheap to find for each pixel.
    pub(crate) is_simple: bool,
}

impl Sides {
    /// `None` if no side reaches the edge of the cell, and so none can meet a neighbour. A glyph's
    /// cell ends at `advance_em`, and a rule is its own cell.
    pub(crate) fn of(
        path: &BezPath,
        bounds: Bounds,
        advance_em: Option<impl FnOnce() -> f32>,
    ) -> Option<Box<Self>> {
        /// A line's top and bottom are no nearer to its baseline than this.
        const LINE_EM: [f32; 2] = [-0.19, 0.79];
        const MAX_SIMPLE_ELEMENTS: usize = 40;
        let mut sides = Self::default();
        for segment in path.segments() {
            let PathSeg::Line(line) = segment else {
                continue;
            };
            let [a, b] =
                [line.p0, line.p1].map(|point| Vec2::new(narrow(point.x), narrow(point.y)));
            for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let edge = [bounds.min, bounds.max][end][axis];
                if a[axis] == edge && b[axis] == edge && a != b {
                    let [from, to] = sides.spans[axis][end].unwrap_or([f32::MAX, f32::MIN]);
                    let along = 1 - axis;
                    sides.spans[axis][end] =
                        Some([from.min(a.min(b)[along]), to.max(a.max(b)[along])]);
                }
            }
        }
        if let Some(advance_em) = advance_em {
            let [[left, right], [bottom, top]] = &mut sides.spans;
            left.take_if(|_| bounds.min.x > TOUCHING_EM);
            right.take_if(|_| bounds.max.x < advance_em() - TOUCHING_EM);
            bottom.take_if(|_| bounds.min.y > LINE_EM[0]);
            top.take_if(|_| bounds.max.y < LINE_EM[1]);
        }
        let is_straight =
            |element: &PathEl| !matches!(element, PathEl::QuadTo(..) | PathEl::CurveTo(..));
        sides.is_simple =
            path.elements().len() <= MAX_SIMPLE_ELEMENTS && path.elements().iter().all(is_straight);
        sides
            .spans
            .iter()
            .flatten()
            .any(Option::is_some)
            .then(|| Box::new(sides))
    }
}
