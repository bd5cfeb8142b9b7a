//! The mesh of an outline: its points, triangles and segments.
//!
//! In: what `triangulate` builds or `bake` reads. Out: answers about the mesh, a diced copy, and a
//! check of it against its outline. It may use `geometry`, `curves`, `segment` and `region`.

pub(crate) mod dice;
pub(crate) mod options;
pub(crate) mod verify;

use kurbo::{Affine, ParamCurve, ParamCurveArea, PathSeg, Point, Rect, Shape};

use crate::MeshError;
use crate::geometry::{Convex, orient};
use crate::segment::curve::Curve;
use crate::segment::guide::{Guide, chord_frame};
use crate::segment::implicit::{CurveClass, Implicit};
use crate::tolerance::{GRID_EM, MAX_MESH_SEGMENTS};

/// How many nearby segments a triangle carries in its lanes. With more, it is drawn from a list.
pub(crate) const LANES: usize = 4;

/// How a mesh came about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// No contours crossed or touched.
    #[default]
    Direct,
    /// Contours were cut where they cross. The curves are still the outline's own.
    Resolved,
    /// The fallback: a polygon within [`FLATTENED_EM`](crate::tolerance::FLATTENED_EM).
    Flattened,
}

/// What a triangle shows, as in figure 3 of Loop and Blinn (2005).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TriangleKind {
    /// All ink.
    Inside,
    /// No ink. It is there for the pixels that an edge nearby partly covers.
    Outside,
    /// A curve's hull, with ink between the chord and the curve. Its apex may stand out at the
    /// edge of the fringe.
    Convex,
    /// A curve's hull, with ink between the curve and the apex.
    Concave,
}

/// One triangle of a [`Mesh`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle {
    /// Indices into [`Mesh::points`], counter-clockwise.
    pub corners: [u32; 3],
    /// What it shows.
    pub kind: TriangleKind,
    /// Its range of the mesh's neighbour list.
    pub(crate) neighbours: [u32; 2],
    /// The distance to its fifth nearest segment.
    pub(crate) crowded_em: f32,
}

/// Part of the border of the ink, which lies to its left.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub(crate) curve: Curve,
    /// The curve's ends, rounded to the grid.
    pub(crate) chord: [Point; 2],
    pub(crate) guide: Guide,
    pub(crate) implicit: Implicit,
    pub(crate) was_split: bool,
}

impl Segment {
    pub(crate) fn new(curve: Curve, chord: [Point; 2], guide: Guide, was_split: bool) -> Self {
        let implicit = Implicit::new(&curve.transformed(chord_frame(curve.start(), curve.end())));
        Self {
            curve,
            chord,
            guide,
            implicit,
            was_split,
        }
    }

    /// How far the implicit form may move the border from the guide.
    pub(crate) fn slack(&self) -> f64 {
        // A sliver whose middle is a singular point has only its guide.
        if self.implicit.is_finite() {
            self.guide.slack
        } else {
            0.0
        }
    }

    /// Where the tangents at its ends meet. A line has its end for that.
    pub(crate) fn apex(&self) -> Point {
        if self.class() == CurveClass::Line {
            return self.chord[1];
        }
        self.guide.apex_over(self.chord)
    }

    /// The line, quadratic or cubic. For a curve of another kind, a cubic that is close to it.
    pub fn curve(&self) -> PathSeg {
        self.curve.to_plain()
    }

    /// Whether it is a cubic that stands, within [`REDUCED_EM`](crate::tolerance::REDUCED_EM), for
    /// part of a curve whose degree is too high or whose implicit form `f32` cannot hold.
    pub fn is_reduced(&self) -> bool {
        matches!(self.curve, Curve::Reduced(_))
    }

    /// What kind of curve it is.
    pub fn class(&self) -> CurveClass {
        self.implicit.class
    }

    /// Whether it was cut from a longer curve whose hull overlapped another.
    pub fn was_split(&self) -> bool {
        self.was_split
    }

    /// The Loop–Blinn coordinates at `point`: (u, v, 0) for a quadratic, which is where u² = v,
    /// and (k, l, m) for a cubic, which is where k³ = lm, or for a conic, which is where k² = lm.
    /// Zero for a line, a quartic or a quintic.
    pub fn coordinates(&self, point: Point) -> [f64; 3] {
        self.implicit
            .coordinates(chord_frame(self.chord[0], self.chord[1]) * point)
    }

    /// Whether a point of the hull is on the inked side. The mesh shader makes the same test.
    fn inks(&self, point: Point) -> bool {
        let local = chord_frame(self.chord[0], self.chord[1]) * point;
        let x = local.x.clamp(0.0, 1.0);
        let (rough, slack) = (
            local.y - self.guide.height(x),
            self.slack() * 4.0 * x * (1.0 - x),
        );
        self.implicit
            .height_above(local)
            .max(rough - slack)
            .min(rough + slack)
            > 0.0
    }
}

/// Triangles that cover an outline's ink and a narrow band around it, without overlapping.
///
/// Coordinates are in ems with y up. A mesh serves every size.
///
/// ```
/// use kurbo::Shape;
///
/// let disc = kurbo::Circle::new((0.0, 0.0), 0.5).to_path(1e-4);
/// curvetext_mesh::Mesh::new(&disc)?.verify(&disc)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) points: Vec<Point>,
    /// The most crowded come first.
    pub(crate) triangles: Vec<Triangle>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) neighbours: Vec<u32>,
    pub(crate) reach_em: f64,
    pub(crate) route: Route,
}

impl Mesh {
    /// The corners of the triangles.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The triangles. A blank outline has none.
    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    /// The border of the ink, in no particular order.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// How the mesh came about.
    pub fn route(&self) -> Route {
        self.route
    }

    /// Where the corners of one of this mesh's triangles are.
    pub fn corners(&self, triangle: &Triangle) -> [Point; 3] {
        triangle.corners.map(|corner| self.points[corner as usize])
    }

    /// The curve whose hull one of this mesh's triangles is.
    pub fn curve_of(&self, triangle: &Triangle) -> Option<&Segment> {
        let is_hull = matches!(triangle.kind, TriangleKind::Convex | TriangleKind::Concave);
        is_hull.then(|| &self.segments[self.neighbours_of(triangle)[0] as usize])
    }

    pub(crate) fn neighbours_of(&self, triangle: &Triangle) -> &[u32] {
        &self.neighbours[triangle.neighbours[0] as usize..triangle.neighbours[1] as usize]
    }

    /// The box around the ink.
    pub fn bounds(&self) -> Rect {
        let around = |segment: &Segment| match segment.curve {
            Curve::Plain(curve) => Some(curve.bounding_box()),
            curve => curve
                .segments(GRID_EM)
                .iter()
                .map(Shape::bounding_box)
                .reduce(|a, b| a.union(b)),
        };
        self.segments
            .iter()
            .filter_map(around)
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    /// The inked area of all triangles, in square ems.
    pub fn inked_area(&self) -> f64 {
        let ink = |triangle: &Triangle| {
            let [a, b, c] = self.corners(triangle);
            // In the chord-side polygon, a concave hull is ink and a convex one is not.
            let is_filled = matches!(triangle.kind, TriangleKind::Inside | TriangleKind::Concave);
            let bulge = self.curve_of(triangle).map_or(0.0, |segment| {
                let from_start = segment
                    .curve
                    .transformed(Affine::translate(-segment.curve.start().to_vec2()));
                from_start
                    .segments(GRID_EM / 16.0)
                    .iter()
                    .map(ParamCurveArea::signed_area)
                    .sum()
            });
            bulge
                + if is_filled {
                    orient(a, b, c) / 2.0
                } else {
                    0.0
                }
        };
        self.triangles.iter().map(ink).sum()
    }

    /// Whether `point` is inked, by the test that the shader makes.
    pub fn contains(&self, point: Point) -> bool {
        let mut holders = self
            .triangles
            .iter()
            .filter(|t| Convex::triangle(self.corners(t)).contains(point));
        holders.any(|triangle| self.inks(triangle, point))
    }

    /// Sorts the triangles so that those that need their lists at any size are a prefix.
    pub(crate) fn put_crowded_first(&mut self) {
        let mut triangles = std::mem::take(&mut self.triangles);
        for triangle in &mut triangles {
            if self
                .curve_of(triangle)
                .is_some_and(|segment| !segment.implicit.polynomial.is_empty())
            {
                triangle.crowded_em = -1.0;
            }
        }
        // Most are never crowded, and need no sorting.
        let mut crowded: Vec<_> = triangles
            .extract_if(.., |triangle| triangle.crowded_em.is_finite())
            .collect();
        crowded.sort_by(|a, b| a.crowded_em.total_cmp(&b.crowded_em));
        triangles.splice(..0, crowded);
        self.triangles = triangles;
    }

    /// Fails if a segment's number would not fit its bits in a packed mesh, or the lists are too long.
    pub(crate) fn check_packable(&self) -> Result<(), MeshError> {
        /// Bounds the memory that one mesh's lists take.
        const MAX_LISTED: usize = 8_000_000;
        let units = self.segments.iter().map(|segment| {
            if segment.implicit.polynomial.is_empty() {
                1
            } else {
                2
            }
        });
        MeshError::check(units.sum(), MAX_MESH_SEGMENTS, "mesh segments")?;
        MeshError::check(
            self.triangles
                .iter()
                .map(|triangle| self.neighbours_of(triangle).len())
                .sum(),
            MAX_LISTED,
            "listed neighbours",
        )
    }

    /// Whether `triangle` inks a point inside it.
    pub(crate) fn inks(&self, triangle: &Triangle, point: Point) -> bool {
        self.curve_of(triangle)
            .map_or(triangle.kind == TriangleKind::Inside, |segment| {
                segment.inks(point)
            })
    }
}
