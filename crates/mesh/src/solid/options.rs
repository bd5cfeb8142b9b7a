//! How far, and with what edge, an outline is extruded.

use kurbo::Rect;

use crate::MeshError;

/// The profile of a bevel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bevel {
    /// A chamfer at 45°.
    #[default]
    Flat,
    /// A quarter circle.
    Round,
}

/// The depth and the bevel of a [`Solid`](crate::Solid). Lengths are in the outline's own units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extrusion {
    /// From the back to the front, bevels included. Where a stroke is thinner than two bevels, they
    /// meet before they reach that far.
    pub depth: f32,
    /// How far the bevel cuts into the outline, and into each end of the depth. 0 is none.
    pub bevel_width: f32,
    /// The bevel's profile.
    pub bevel: Bevel,
    /// How far the facets may lie from the curves. With `None` it is about a thousandth of a glyph.
    pub tolerance: Option<f32>,
    /// Whether only the front is bevelled.
    pub has_flat_back: bool,
}

/// An extrusion's lengths, checked and settled for some outlines.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) depth: f64,
    pub(super) bevel_width: f64,
    /// How far the bevel reaches into the depth.
    pub(super) rise: f64,
    pub(super) bevel: Bevel,
    pub(super) has_flat_back: bool,
    pub(super) tolerance: f64,
    /// A power of two that points are rounded to, which `f32` holds exactly with bits to spare.
    pub(super) grid: f64,
}

impl Extrusion {
    /// A depth, with no bevel.
    pub const fn new(depth: f32) -> Self {
        Self {
            depth,
            bevel_width: 0.0,
            bevel: Bevel::Flat,
            tolerance: None,
            has_flat_back: false,
        }
    }

    /// Cuts a bevel of up to half the depth. Where a stroke is thinner than two bevels, they meet in
    /// a ridge.
    #[must_use]
    pub const fn bevel(self, bevel_width: f32, bevel: Bevel) -> Self {
        Self {
            bevel_width,
            bevel,
            ..self
        }
    }

    /// Sets how far the facets may lie from the curves.
    #[must_use]
    pub const fn tolerance(self, tolerance: f32) -> Self {
        Self {
            tolerance: Some(tolerance),
            ..self
        }
    }

    /// With `true`, the back has no bevel and all of it lies at z = 0, as a 3D printer needs.
    #[must_use]
    pub const fn flat_back(self, has_flat_back: bool) -> Self {
        Self {
            has_flat_back,
            ..self
        }
    }

    /// Fails if a length makes no sense, whatever the outline.
    ///
    /// # Errors
    /// It names the length, and what that must be.
    pub fn check(&self) -> Result<(), MeshError> {
        const LENGTHS: std::ops::RangeInclusive<f32> = 1e-9..=1e9;
        let bad = |what, expected| Err(MeshError::BadExtrusion { what, expected });
        if !LENGTHS.contains(&self.depth) {
            bad("depth", "above 0 and up to 1e9")
        } else if !(0.0..=self.depth / 2.0).contains(&self.bevel_width) {
            bad("bevel", "from 0 to half the depth")
        } else if self
            .tolerance
            .is_some_and(|tolerance| !LENGTHS.contains(&tolerance))
        {
            bad("tolerance", "above 0 and up to 1e9")
        } else {
            Ok(())
        }
    }

    /// `extents` are the longer sides of the outlines' own boxes.
    pub(super) fn sizes(
        &self,
        bounds: Rect,
        extents: impl Iterator<Item = f64>,
    ) -> Result<Sizes, MeshError> {
        /// The wall keeps this share of the depth, so that the two bevels never share an edge.
        const LEAST_WALL: f64 = 0.002;
        self.check()?;
        let reach = [bounds.x0, bounds.y0, bounds.x1, bounds.y1]
            .iter()
            .fold(0.0, |most, x| x.abs().max(most));
        if reach > crate::tolerance::MAX_COORDINATE {
            return Err(MeshError::TooLarge);
        }
        let mut extents: Vec<_> = extents.collect();
        extents.sort_by(f64::total_cmp);
        let typical = extents
            .get(extents.len() / 2)
            .copied()
            .unwrap_or(1.0)
            .max(1e-9);
        let tolerance = self.tolerance.map_or(typical / 700.0, f64::from);
        let finest = (tolerance.min(typical / 700.0) / 32.0).max(reach * 2_f64.powi(-19));
        let (depth, grid) = (f64::from(self.depth), finest.log2().ceil().exp2());
        // A bevel that rounding would swallow is left out.
        let bevel_width = Some(f64::from(self.bevel_width))
            .filter(|&width| width > 2.0 * grid && width > 1e-5 * depth)
            .unwrap_or(0.0);
        Ok(Sizes {
            depth,
            bevel_width,
            rise: bevel_width.min(depth * (0.5 - LEAST_WALL / 2.0)),
            bevel: self.bevel,
            has_flat_back: self.has_flat_back,
            tolerance: tolerance.max(grid),
            grid,
        })
    }
}
