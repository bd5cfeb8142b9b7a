//! Every tolerance and limit of the mesher. Lengths are in ems.
//!
//! An outline that reaches beyond two ems from its origin is meshed at a power-of-two fraction of
//! its size, and its tolerances grow by that factor.

/// Vertices lie on this grid, so that they are exact in `f32` and their orientation is exact in
/// `f64`.
pub(crate) const GRID_EM: f64 = 1.0 / (1 << 22) as f64;

/// A curve this close to its chord is a line: a fiftieth of a pixel at 20,000 pixels per em.
pub(crate) const STRAIGHT_EM: f64 = 4.0 * GRID_EM;

/// Halving stops at curves this close to their chords, which become lines. Only curves that touch
/// or cross get so far.
pub(crate) const TOUCHING_EM: f64 = 32.0 * GRID_EM;

/// How closely the polygon that finds the filled region follows the curves.
pub(crate) const REGION_EM: f64 = 64.0 * GRID_EM;

/// How far the edge of a [flattened](crate::Route::Flattened) mesh may be from the outline.
pub const FLATTENED_EM: f64 = 1.0 / 16_384.0;

/// A cubic whose third-order term is shorter than this is drawn as a quadratic. It moves by less
/// than a twentieth of that.
pub const NEARLY_QUADRATIC_EM: f64 = 1.0 / (1 << 20) as f64;

/// A curve is split until the tangent of its turn is below this, which is about 72°, so that it is
/// the graph of a gentle function over its chord.
pub(crate) const MAX_TURN_TANGENT: f64 = 3.009_57;

/// An inflection or double point this close to a curve's end, in its parameter, is not split off.
/// The curve then leaves its hull by about the cube of this.
pub(crate) const END_MARGIN: f64 = 0.005;

/// The most that a guide may miss its curve by.
pub(crate) const GUIDE_EM: f64 = 4e-4;

/// Where a curve nears its hull's edge, a neighbouring triangle shows its guide. There the guide
/// may miss by this share of the gap, plus [`GUIDE_FLOOR_EM`].
pub(crate) const GUIDE_GAP_SHARE: f64 = 0.12;

/// See [`GUIDE_GAP_SHARE`].
pub(crate) const GUIDE_FLOOR_EM: f64 = 3e-6;

/// Triangles are cut to have at most four segments this near, so that large glyphs need no lists.
pub(crate) const CROWDED_EM: f64 = 1.0 / 180.0;

/// A segment that a pixel does not know of may come this near, as a share of the way to the pixel's
/// corner. It then hides a twelfth of the pixel at most.
pub(crate) const GRAZING_SHARE: f32 = 0.6;

/// Across a pixel's reach, the slope of a side's implicit form may change by twice this much of
/// its least. A pixel is then off by a tenth at most.
pub(crate) const MAX_SIDE_BEND: f64 = 1.5;

/// Tangents whose angle has a smaller sine than this differ only by rounding to the grid.
pub(crate) const SMOOTH_SINE: f64 = 1e-5;

/// The farthest that a path may reach from its origin: squares of lengths must stay finite in `f32`.
pub const MAX_COORDINATE: f64 = 1e15;

/// The most segments in a mesh, after curves are split and crossings resolved.
pub const MAX_MESH_SEGMENTS: usize = 65_000;

/// The most places at which one outline may cross itself.
pub const MAX_CROSSINGS: usize = 30_000;

/// The most pairs of segments with overlapping boxes that one search may compare.
pub const MAX_SEGMENT_PAIRS: usize = 8_000_000;

/// The most straight edges that an outline may be flattened to.
pub const MAX_FLATTENED_EDGES: usize = 1_000_000;

/// How closely outlines and strokes follow the true offset of a curve.
pub const OFFSET_EM: f64 = 2e-5;

/// The most vertices in a mesh, after dicing.
pub const MAX_MESH_POINTS: usize = 1 << 18;

/// Curves up to this degree are drawn from their own implicit form, and higher ones as cubics.
pub const MAX_IMPLICIT_DEGREE: usize = 5;

/// How closely cubics follow a curve of a higher degree, or one whose implicit form `f32` cannot
/// hold. An implicit form is used only where it is this accurate too.
pub const REDUCED_EM: f64 = 1.0 / (1 << 20) as f64;
