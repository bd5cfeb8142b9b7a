//! Boxes in `f32`.

use glam::{Affine2, Vec2};
use kurbo::Rect;

use super::convert::narrow;

/// An axis-aligned box. It is empty unless `min` is below `max` on both axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) min: Vec2,
    pub(crate) max: Vec2,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self {
        min: Vec2::INFINITY,
        max: Vec2::NEG_INFINITY,
    };
    /// Large, but safe to compute with in a shader.
    pub(crate) const EVERYWHERE: Self = Self {
        min: Vec2::splat(-1e15),
        max: Vec2::splat(1e15),
    };

    pub(crate) fn sized(size: Vec2) -> Self {
        Self {
            min: Vec2::ZERO,
            max: size,
        }
    }

    pub(crate) fn is_empty(self) -> bool {
        !self.min.cmplt(self.max).all()
    }

    pub(crate) fn size(self) -> Vec2 {
        self.max - self.min
    }

    pub(crate) fn center(self) -> Vec2 {
        self.min.midpoint(self.max)
    }

    pub(crate) fn corners(self) -> [Vec2; 4] {
        [
            self.min,
            Vec2::new(self.max.x, self.min.y),
            Vec2::new(self.min.x, self.max.y),
            self.max,
        ]
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    pub(crate) fn intersect(self, other: Self) -> Self {
        Self {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }

    /// Whether the two overlap, or one that has no area lies inside the other.
    #[cfg(feature = "compact-layout")]
    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        (self.min.cmplt(other.max) & other.min.cmplt(self.max)).all()
    }

    pub(crate) fn inflate(self, margin: f32) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    pub(crate) fn shifted(self, offset: Vec2) -> Self {
        Self {
            min: self.min + offset,
            max: self.max + offset,
        }
    }

    /// The smallest box of whole pixels around this one.
    pub(crate) fn rounded_out(self) -> Self {
        Self {
            min: self.min.floor(),
            max: self.max.ceil(),
        }
    }

    pub(crate) fn transformed(self, transform: &Affine2) -> Self {
        let (center, half) = (transform.transform_point2(self.center()), self.size() / 2.0);
        let reach =
            transform.matrix2.x_axis.abs() * half.x + transform.matrix2.y_axis.abs() * half.y;
        Self {
            min: center - reach,
            max: center + reach,
        }
    }

    /// The map from the unit square onto this box.
    pub(crate) fn unit_map(self) -> Affine2 {
        Affine2::from_mat2_translation(glam::Mat2::from_diagonal(self.size()), self.min)
    }

    pub(crate) fn to_array(self) -> [f32; 4] {
        [self.min.x, self.min.y, self.max.x, self.max.y]
    }
}

impl From<Rect> for Bounds {
    fn from(rect: Rect) -> Self {
        Self {
            min: Vec2::new(narrow(rect.x0), narrow(rect.y0)),
            max: Vec2::new(narrow(rect.x1), narrow(rect.y1)),
        }
    }
}
