//! A glyph's contours, as the font stores them.

use kurbo::{Affine, BezPath, PathEl, Point};

use crate::GlyphId;

/// What a point of a contour is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PointKind {
    /// A stored point that the contour passes through.
    OnCurve,
    /// A stored control point: one makes a quadratic, and two in a row a cubic.
    OffCurve,
    /// The on-curve point that TrueType implies halfway between two stored off-curve points.
    Implied,
}

/// A point of a contour, in font units with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutlinePoint {
    /// Where it is.
    pub position: Point,
    /// What it is for.
    pub kind: PointKind,
}

/// A closed loop of lines, quadratics and cubics.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contour {
    pub(crate) points: Vec<OutlinePoint>,
}

impl Contour {
    /// The points in stored order, with the implied ones among them. The first may be off-curve.
    /// A contour that is one lone control point has none.
    pub fn points(&self) -> &[OutlinePoint] {
        &self.points
    }

    /// The contour as a closed path in font units, y up. Empty if it has just one point.
    pub fn to_path(&self) -> BezPath {
        let mut path = BezPath::new();
        self.append_to(&mut path);
        path
    }

    fn append_to(&self, path: &mut BezPath) {
        let on_curve = |point: &OutlinePoint| point.kind != PointKind::OffCurve;
        let Some(start) = self
            .points
            .iter()
            .position(on_curve)
            .filter(|_| self.points.len() > 1)
        else {
            return;
        };
        path.move_to(self.points[start].position);
        let mut controls = (None, None);
        for point in self.points[start + 1..]
            .iter()
            .chain(&self.points[..=start])
        {
            if !on_curve(point) {
                controls = (controls.1, Some(point.position));
                continue;
            }
            path.push(match std::mem::take(&mut controls) {
                (Some(first), Some(second)) => PathEl::CurveTo(first, second, point.position),
                (_, Some(only)) => PathEl::QuadTo(only, point.position),
                _ => PathEl::LineTo(point.position),
            });
        }
        path.close_path();
    }
}

/// Another glyph that a TrueType composite includes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// The included glyph.
    pub glyph: GlyphId,
    /// Which of the [outline's contours](Outline::contours) came from it.
    pub contours: std::ops::Range<usize>,
}

/// The contours of a glyph, which ink the region where their winding number is not zero.
///
/// Nothing is cleaned up: contours may overlap, cross themselves and repeat points.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    pub(crate) contours: Vec<Contour>,
    pub(crate) components: Vec<Component>,
    pub(crate) units_per_em: u16,
}

impl Outline {
    /// Every contour, with those of components in place.
    pub fn contours(&self) -> &[Contour] {
        &self.contours
    }

    /// How many points of a kind the contours have, lone control points included.
    pub fn point_count(&self, kind: PointKind) -> usize {
        let count = |contour: &Contour| match &contour.points[..] {
            [] => usize::from(kind == PointKind::OffCurve),
            points => points.iter().filter(|point| point.kind == kind).count(),
        };
        self.contours.iter().map(count).sum()
    }

    /// The direct components of a TrueType composite; none for any other glyph.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// All contours as one path in ems, y up.
    pub fn to_path_em(&self) -> BezPath {
        let mut path =
            BezPath::with_capacity(self.contours.iter().map(|c| c.points.len() + 2).sum());
        for contour in &self.contours {
            contour.append_to(&mut path);
        }
        path.apply_affine(Affine::scale(f64::from(self.units_per_em).recip()));
        path
    }
}
