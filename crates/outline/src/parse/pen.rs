//! Collects the drawing commands of either parser as contours.

use kurbo::Point;

use crate::error::Fault;
use crate::limits::MAX_SEGMENTS;
use crate::{Contour, OutlinePoint, PointKind};

#[derive(Default)]
pub(crate) struct Pen {
    pub(crate) contours: Vec<Contour>,
    /// Keeps counting past the limit, where points are no longer stored.
    pub(crate) segments: usize,
}

impl Pen {
    /// The contours, each without the point that closes it, which is the one that began it.
    pub(crate) fn finish(mut self) -> Result<Vec<Contour>, Fault> {
        Fault::check(
            self.segments.max(self.contours.len()),
            MAX_SEGMENTS,
            "segments",
        )?;
        for contour in &mut self.contours {
            if contour.points.len() > 1 && contour.points.first() == contour.points.last() {
                contour.points.pop();
            }
        }
        Ok(self.contours)
    }

    fn start(&mut self, x: f32, y: f32) {
        if self.contours.len() <= MAX_SEGMENTS {
            self.contours.push(Contour {
                points: Vec::with_capacity(32),
            });
            self.point(x, y, PointKind::OnCurve);
        }
    }

    fn segment(&mut self, controls: &[(f32, f32)], x: f32, y: f32) {
        self.segments += 1;
        if self.segments <= MAX_SEGMENTS {
            for &(x, y) in controls {
                self.point(x, y, PointKind::OffCurve);
            }
            self.point(x, y, PointKind::OnCurve);
        }
    }

    fn point(&mut self, x: f32, y: f32, kind: PointKind) {
        if let Some(contour) = self.contours.last_mut() {
            contour.points.push(OutlinePoint {
                position: Point::new(x.into(), y.into()),
                kind,
            });
        }
    }
}

// The two traits have the same methods. Contours are always closed, so `close` has nothing to do.
macro_rules! collect_from {
    ($pen:path) => {
        impl $pen for Pen {
            fn move_to(&mut self, x: f32, y: f32) {
                self.start(x, y);
            }
            fn line_to(&mut self, x: f32, y: f32) {
                self.segment(&[], x, y);
            }
            fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
                self.segment(&[(x1, y1)], x, y);
            }
            fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
                self.segment(&[(x1, y1), (x2, y2)], x, y);
            }
            fn close(&mut self) {}
        }
    };
}

collect_from!(ttf_parser::OutlineBuilder);
collect_from!(skrifa::outline::OutlinePen);
