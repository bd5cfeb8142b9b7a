//! Triangulates a border for smoothing, and tells each triangle which segments are near it.
//!
//! A pixel's coverage depends on every segment that passes through its square, so a triangle needs
//! all those within half a pixel of it. Two kinds of extra vertex keep that cheap. A fence just
//! outside the ink lets the empty space beyond it go undrawn. And a cut across a triangle that
//! touches many segments leaves parts that touch four or fewer, which need no load in the shader.

use kurbo::Point;

use super::border::Border;
use super::cdt::{Face, Triangulation};
use super::cuts::cut_crowded;
use super::fence::{self, Fence};
use super::neighbours::{Neighbour, Neighbours, Search};
use crate::geometry::index;
use crate::mesh::LANES;
use crate::tolerance::{CROWDED_EM, GRID_EM};
use crate::{Fringe, MeshError, Triangle, TriangleKind};

/// Past this many segments, a glyph has too much fine detail for a fence or cuts to pay.
const MAX_REFINED_SEGMENTS: usize = 4_000;

/// The triangles worth drawing, with their segments.
pub(super) struct Fringed {
    /// The corners of all triangles, whether they are drawn or not.
    pub(super) points: Vec<Point>,
    pub(super) triangles: Vec<Triangle>,
    /// The segment lists of all triangles, end to end.
    pub(super) neighbours: Vec<u32>,
    /// How far from a triangle its list is complete.
    pub(super) reach: f64,
}

/// `em` is the length of an em in the border's units.
pub(super) fn triangulate(
    border: &mut Border,
    em: f64,
    fringe: Fringe,
) -> Result<Fringed, MeshError> {
    let mut reach = fringe.reach_em() * em;
    let margin = (fence::MARGIN * reach).max(4.0 * GRID_EM);
    // A fence must stand a good few steps of the grid from the ink.
    let is_refined = border.pieces.len() <= MAX_REFINED_SEGMENTS && reach > 256.0 * GRID_EM;
    if is_refined {
        fence::grow_hulls(border, reach);
    }
    let border = &*border;
    let fenced = is_refined
        .then(|| Triangulation::new(border, &fence::build(border, reach, em), margin).ok());
    let mut triangulation = fenced
        .flatten()
        .map_or_else(|| Triangulation::new(border, &Fence::new(), margin), Ok)?;

    // The triangles among lines and quadratics are drawn from their joints, however many those are.
    if is_refined
        && border
            .pieces
            .iter()
            .any(|piece| piece.curve.controls().len() > 3)
    {
        cut_crowded(&mut triangulation, border, CROWDED_EM * em);
    }
    let search = Search::new(border, &triangulation);
    if border.pieces.len() > MAX_REFINED_SEGMENTS {
        reach = affordable_reach(&search, reach);
    }
    let lists = shortened_lists(&search, reach);

    // With no lists, hundreds of segments meet in one place. The reach is then 0, and the renderer
    // draws such a mesh from its segments alone.
    let (mut lists, reach) = lists.unzip();
    let mut fringed = Fringed {
        points: triangulation.points,
        triangles: Vec::with_capacity(triangulation.faces.len()),
        neighbours: Vec::with_capacity(3 * triangulation.faces.len()),
        reach: reach.unwrap_or(0.0),
    };
    for (number, face) in triangulation.faces.iter().enumerate() {
        let mut alone = face.own.map(|own| (0.0, own));
        let near = lists
            .as_mut()
            .map_or(alone.as_mut_slice(), |lists| lists.of(number));
        if face.kind != TriangleKind::Outside || !near.is_empty() {
            fringed.push(face, near);
        }
    }
    Ok(fringed)
}

impl Fringed {
    /// Adds a triangle. Its list starts with its own curve, and then goes by nearness.
    fn push(&mut self, face: &Face, near: &mut [Neighbour]) {
        if near.len() > LANES {
            near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        if let Some(place) = near
            .iter()
            .position(|neighbour| Some(neighbour.1) == face.own)
        {
            near.swap(0, place);
        }
        let first = index(self.neighbours.len());
        self.neighbours
            .extend(near.iter().map(|neighbour| neighbour.1));
        self.triangles.push(Triangle {
            corners: face.corners,
            kind: face.kind,
            neighbours: [first, index(self.neighbours.len())],
            crowded_em: near
                .get(LANES)
                .map_or(f32::INFINITY, |neighbour| neighbour.0),
        });
    }
}

/// The lists and their reach, which is shortened if they would be too long.
fn shortened_lists(search: &Search<'_>, reach: f64) -> Option<(Neighbours, f64)> {
    [1.0, 4.0, 16.0, 64.0]
        .into_iter()
        .find_map(|divisor| Some((search.lists(reach / divisor)?, reach / divisor)))
}

/// A reach at which the lists of a very detailed outline stay short, found from a sample of it.
fn affordable_reach(search: &Search<'_>, most: f64) -> f64 {
    /// The reach is at most this many typical segments long.
    const REACH_IN_SEGMENTS: f64 = 6.0;
    const HALVINGS: usize = 8;
    const SAMPLES: usize = 256;
    const SHORT_LIST: usize = 24;
    let pieces = &search.border.pieces;
    let length: f64 = pieces
        .iter()
        .map(|piece| piece.start.distance(piece.end))
        .sum();
    let (mut reach, step) = (
        most.min(REACH_IN_SEGMENTS * length / pieces.len() as f64),
        pieces.len() / SAMPLES,
    );
    for _ in 0..HALVINGS {
        if search
            .pairs(
                (0..pieces.len()).step_by(step),
                reach,
                SHORT_LIST * search.faces.len() / step,
            )
            .is_some()
        {
            break;
        }
        reach /= 2.0;
    }
    reach
}
