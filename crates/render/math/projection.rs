//! Where a text plane lands on screen.

use glam::{Mat2, Mat4, UVec2, Vec2, Vec4, Vec4Swizzles};

use crate::math::bounds::Bounds;
use crate::math::grid::Grid;

/// The map from a text plane to physical pixels, y down.
#[derive(Clone, Copy)]
pub(crate) struct Projection<'a> {
    /// To clip space.
    pub(crate) matrix: Mat4,
    pub(crate) size: Vec2,
    pub(crate) grid: Option<&'a Grid>,
    /// How far ink may lie outside its box on the plane, for a stroke whose width is in pixels.
    pub(crate) margin_px: f32,
    /// How far solid ink stands out of the plane.
    pub(crate) depth_px: f32,
}

impl Projection<'_> {
    pub(crate) fn new(matrix: Mat4, size: Vec2) -> Self {
        Self {
            matrix,
            size,
            grid: None,
            margin_px: 0.0,
            depth_px: 0.0,
        }
    }

    /// A box of the plane, grown to take in the margin.
    pub(crate) fn with_margin(&self, bounds: Bounds) -> Bounds {
        let pixel = |corner: &Vec2| {
            self.jacobian(*corner)
                .and_then(|steps| steps.try_inverse())
                .map(|pixel| pixel.x_axis.length() + pixel.y_axis.length())
        };
        let largest = bounds
            .corners()
            .iter()
            .filter(|_| self.margin_px > 0.0)
            .filter_map(pixel)
            .fold(0.0, f32::max);
        bounds.inflate(largest * self.margin_px)
    }

    #[inline]
    pub(crate) fn clip(&self, point: Vec2) -> Vec4 {
        match self.grid {
            Some(grid) => self.matrix * grid.map(point).extend(1.0),
            None => {
                self.matrix.w_axis + self.matrix.x_axis * point.x + self.matrix.y_axis * point.y
            }
        }
    }

    /// The pixels that a step along each axis of the plane makes. `None` behind the eye.
    #[inline]
    pub(crate) fn jacobian(&self, point: Vec2) -> Option<Mat2> {
        let clip = self.clip(point);
        let steps = match self.grid {
            Some(grid) => {
                let step = 0.25 * grid.cells_per_px().recip();
                [
                    (self.clip(point + step * Vec2::X) - clip) / step.x,
                    (self.clip(point + step * Vec2::Y) - clip) / step.y,
                ]
            }
            None => [self.matrix.x_axis, self.matrix.y_axis],
        };
        let inverse_w = clip.w.recip();
        let scale = self.size * Vec2::new(0.5, -0.5) * inverse_w;
        let [x, y] = steps.map(|step| (step.xy() - clip.xy() * (step.w * inverse_w)) * scale);
        (clip.w > 0.0).then(|| Mat2::from_cols(x, y))
    }

    /// By what share of itself w varies over a box, and so how much the scale does.
    #[inline]
    pub(crate) fn unevenness(&self, bounds: Bounds) -> f32 {
        let spread = Vec2::new(self.matrix.x_axis.w, self.matrix.y_axis.w)
            .abs()
            .dot(bounds.size());
        match self.grid {
            None if spread == 0.0 => 0.0,
            None => spread / self.clip(bounds.center()).w.max(0.0),
            Some(_) => f32::INFINITY,
        }
    }

    /// The pixels of `visible` that ink within a box of the plane may touch, if any.
    #[inline]
    pub(crate) fn screen_bounds(&self, bounds: Bounds, visible: Bounds) -> Option<Bounds> {
        /// Smoothing and the empty border of a tile reach this far beyond the ink.
        const MARGIN_PX: f32 = 1.5;
        if bounds.is_empty() {
            return None;
        }
        let mut hull = Hull::default();
        let mut add = |point| {
            let clip = self.clip(point);
            hull.add(clip);
            if self.depth_px > 0.0 {
                self.add_depth(clip, &mut hull);
            }
        };
        match self.grid {
            None => bounds.corners().into_iter().for_each(add),
            Some(grid) => {
                let steps = 2 * grid.cells_across(bounds);
                let node = |i: u32| {
                    UVec2::new(i % (steps.x + 1), i / (steps.x + 1)).as_vec2() / steps.as_vec2()
                };
                (0..(steps + 1).element_product())
                    .for_each(|i| add(bounds.min + bounds.size() * node(i)));
            }
        }
        let ends = [hull.min, hull.max]
            .map(|device| (device.xy() * Vec2::new(0.5, -0.5) + 0.5) * self.size);
        let on_screen = if hull.least_w > 0.0 {
            Bounds {
                min: ends[0].min(ends[1]),
                max: ends[0].max(ends[1]),
            }
            .inflate(MARGIN_PX + self.margin_px)
        } else if hull.inside_low.min(hull.inside_high).xy().min_element() >= 0.0 {
            Bounds::EVERYWHERE
        } else {
            return None;
        };
        let is_in_depth = hull.inside_low.z >= 0.0 && hull.inside_high.z >= 0.0;
        Some(on_screen.intersect(visible)).filter(|seen| is_in_depth && !seen.is_empty())
    }

    /// Takes in all that solid ink can reach from a point of the plane.
    #[cold]
    fn add_depth(&self, clip: Vec4, hull: &mut Hull) {
        if self.grid.is_none() {
            return hull.add(clip + self.matrix.z_axis * self.depth_px);
        }
        // On a curved surface it may stand out in any direction. This octahedron holds them all.
        for axis in 0..3 {
            let step = self.matrix.col(axis) * self.depth_px * 3_f32.sqrt();
            hull.add(clip + step);
            hull.add(clip - step);
        }
    }
}

/// The extent of some points of clip space.
struct Hull {
    /// After the division by w.
    min: Vec4,
    max: Vec4,
    least_w: f32,
    /// How far the best point is inside each lower and each upper plane of the view volume.
    inside_low: Vec4,
    inside_high: Vec4,
}

impl Default for Hull {
    fn default() -> Self {
        let (low, high) = (Vec4::NEG_INFINITY, Vec4::INFINITY);
        Self {
            min: high,
            max: low,
            least_w: f32::INFINITY,
            inside_low: low,
            inside_high: low,
        }
    }
}

impl Hull {
    #[inline]
    fn add(&mut self, clip: Vec4) {
        let (w, device) = (clip.wwww(), clip / clip.wwww());
        self.min = self.min.min(device);
        self.max = self.max.max(device);
        self.least_w = self.least_w.min(clip.w);
        self.inside_low = self
            .inside_low
            .max(clip + w * Vec4::new(1.0, 1.0, 0.0, 0.0));
        self.inside_high = self.inside_high.max(w - clip);
    }
}
