//! Cuts the triangulation for smoothing, and tells each triangle which segments are near it.
//!
//! A pixel's coverage depends on every segment that passes through its square, so a triangle needs
//! all those within half a pixel of it. Two kinds of extra vertex keep that cheap. A *fence* just
//! outside the ink lets the empty space beyond it go undrawn. And a cut across a triangle that
//! touches many segments leaves parts that touch four or fewer, which need no load in the shader.

use kurbo::{Point, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::bvh::Bvh;
use crate::geometry::{Convex, bits, index, narrow, orient};
use crate::mesh::LANES;
use crate::segment::piece::Piece;
use crate::tolerance::CROWDED_EM;
use crate::triangulate::cdt::{Face, Triangulation};
use crate::{Fringe, MeshError, Triangle, TriangleKind};

/// The fence's distance from the hulls, in reaches.
const FENCE_OFFSET: f64 = 1.1;

/// The farthest that a fence post stands from its corner, in offsets.
const MAX_MITRE: f64 = 1.6;

/// Room for the fence around the outline's box, in reaches.
pub(crate) const MARGIN: f64 = FENCE_OFFSET * MAX_MITRE + 0.1;

/// Past this many segments, a glyph has too much fine detail for a fence or cuts to pay.
const MAX_REFINED_SEGMENTS: usize = 4_000;

struct Border {
    hulls: Vec<Convex>,
    bvh: Bvh,
}

impl Border {
    /// Whether a point or an edge keeps `distance` from every hull.
    fn is_clear(&self, from: Point, to: Point, distance: f64) -> bool {
        let (edge, mut clear) = (Convex::edge(from, to), true);
        self.bvh.search(edge.near(distance), |i| {
            let hull = &self.hulls[i];
            clear = clear
                && !hull.contains(from)
                && !hull.crosses(&edge)
                && hull.distance(&edge) >= distance;
        });
        clear
    }

    /// Lists the segments within `reach` of a face with their distances: its own, then by nearness.
    /// Returns how many it had to look at.
    fn near(
        &self,
        face: &Face,
        points: &[Point],
        reach: f64,
        found: &mut Vec<(f64, u32)>,
    ) -> usize {
        let triangle = Convex::triangle(face.corners.map(|corner| points[corner as usize]));
        let mut work = 0;
        found.clear();
        self.bvh.search(triangle.near(reach), |i| {
            work += 1;
            let distance = if face.own == Some(index(i)) {
                -1.0
            } else {
                triangle.distance(&self.hulls[i])
            };
            if distance < reach {
                found.push((distance, index(i)));
            }
        });
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        work
    }
}

/// The triangles worth drawing, with their segments.
#[derive(Default)]
pub(crate) struct Fringed {
    pub(crate) triangles: Vec<Triangle>,
    /// The segment lists of all triangles, end to end.
    pub(crate) neighbours: Vec<u32>,
    /// How far from a triangle its list is complete.
    pub(crate) reach: f64,
}

/// `em` is the length of an em in the triangulation's units.
pub(crate) fn add(
    triangulation: &mut Triangulation,
    em: f64,
    fringe: Fringe,
) -> Result<Fringed, MeshError> {
    const CUT_ROUNDS: usize = 3;
    /// The reach is at most this many typical segments long, which keeps the lists short.
    const REACH_IN_SEGMENTS: f64 = 6.0;
    const SHORTENINGS: usize = 4;
    const SAMPLED_FACES: usize = 256;
    const SHORT_LIST: usize = 24;

    let pieces = triangulation.border.clone();
    let hulls: Vec<_> = pieces.iter().map(Piece::hull).collect();
    let border = Border {
        bvh: Bvh::new(hulls.iter().map(Convex::bounds)),
        hulls,
    };
    let length: f64 = pieces
        .iter()
        .map(|piece| piece.start.distance(piece.end))
        .sum();
    let mut reach = fringe.reach_em() * em;
    if pieces.len() > MAX_REFINED_SEGMENTS {
        reach = reach.min(REACH_IN_SEGMENTS * length / pieces.len() as f64);
    } else {
        build_fence(triangulation, &pieces, &border, reach, em);
        for _ in 0..CUT_ROUNDS {
            if !cut_crowded(triangulation, &border, CROWDED_EM * em)? {
                break;
            }
        }
    }
    let (faces, points) = (triangulation.faces()?, triangulation.points());
    if pieces.len() > MAX_REFINED_SEGMENTS {
        // A sample of the faces shows cheaply whether the lists would be long.
        let (sample, mut near) = (
            faces.iter().step_by(faces.len() / SAMPLED_FACES),
            Vec::new(),
        );
        let mut work = |reach| {
            sample
                .clone()
                .map(|face| border.near(face, &points, reach, &mut near))
                .sum::<usize>()
        };
        let mut reaches =
            std::iter::successors(Some(reach), |reach| Some(reach / 2.0)).take(2 * SHORTENINGS);
        reach = reaches
            .find(|&reach| work(reach) <= SAMPLED_FACES * SHORT_LIST)
            .unwrap_or(reach / f64::from(1 << (2 * SHORTENINGS)));
    }
    for _ in 0..SHORTENINGS {
        if let Some(fringed) = list_neighbours(&faces, &points, &border, reach) {
            return Ok(fringed);
        }
        reach /= 4.0;
    }
    // Hundreds of segments meet in one place. With no reach, the renderer never uses the lists.
    let mut fringed = Fringed::default();
    for face in faces
        .iter()
        .filter(|face| face.kind != TriangleKind::Outside)
    {
        fringed.push(face, face.own.map(|own| (0.0, own)).as_slice());
    }
    Ok(fringed)
}

impl Fringed {
    fn push(&mut self, face: &Face, near: &[(f64, u32)]) {
        let first = index(self.neighbours.len());
        self.neighbours.extend(near.iter().map(|entry| entry.1));
        self.triangles.push(Triangle {
            corners: face.corners,
            kind: face.kind,
            neighbours: [first, index(self.neighbours.len())],
            crowded_em: near
                .get(LANES)
                .map_or(f32::INFINITY, |entry| narrow(entry.0)),
        });
    }
}

/// `None` if the lists grow too long.
fn list_neighbours(
    faces: &[Face],
    points: &[Point],
    border: &Border,
    reach: f64,
) -> Option<Fringed> {
    const MAX_LIST: usize = 2_000;
    const MEAN_WORK: usize = 64;
    const BASE_WORK: usize = 200_000;

    let mut fringed = Fringed {
        reach,
        ..Fringed::default()
    };
    let (mut near, mut work) = (Vec::new(), 0);
    for face in faces {
        work += border.near(face, points, reach, &mut near);
        if near.len() > MAX_LIST || work > BASE_WORK + MEAN_WORK * faces.len() {
            return None;
        }
        if face.kind != TriangleKind::Outside || !near.is_empty() {
            fringed.push(face, &near);
        }
    }
    Some(fringed)
}

/// Sets posts outside the corners of the hulls, and joins those that follow one another.
fn build_fence(
    triangulation: &mut Triangulation,
    pieces: &[Piece],
    border: &Border,
    reach: f64,
    em: f64,
) {
    /// Drawing a triangle costs about as much as shading this area of a large glyph.
    const TRIANGLE_COST_EM2: f64 = 0.001;
    /// Posts and rails keep a little more than the reach, so that triangles beyond them list nothing.
    const CLEARANCE: f64 = 1.01;

    // The side of a piece away from the ink: its chord, or for a convex curve the hull's two legs.
    let mut sides = Vec::with_capacity(2 * pieces.len());
    for piece in pieces {
        match piece
            .apex
            .filter(|&apex| orient(piece.start, piece.end, apex) < 0.0)
        {
            Some(apex) => sides.extend([(piece.start, apex), (apex, piece.end)]),
            None => sides.push((piece.start, piece.end)),
        }
    }

    let starting_at: FxHashMap<_, _> = sides
        .iter()
        .enumerate()
        .map(|(i, side)| (bits(side.0), i))
        .collect();
    let mut is_done = vec![false; sides.len()];
    for first in 0..sides.len() {
        let mut posts: Vec<Point> = Vec::new();
        let mut at = first;
        while !std::mem::replace(&mut is_done[at], true) {
            let (from, corner) = sides[at];
            let Some(&next) = starting_at.get(&bits(corner)) else {
                break;
            };
            for offset in post_offsets(
                (corner - from).normalize(),
                (sides[next].1 - corner).normalize(),
            ) {
                let post = corner + offset * (FENCE_OFFSET * reach);
                if border.is_clear(post, post, CLEARANCE * reach) {
                    posts.push(post);
                }
            }
            at = next;
        }
        // A post is not worth its triangle if a rail can pass close by it.
        let mut kept: Vec<Point> = Vec::with_capacity(posts.len());
        for (i, &post) in posts.iter().enumerate() {
            let next = posts.get(i + 1).or(kept.first());
            let is_spare = kept.last().zip(next).is_some_and(|(&before, &after)| {
                orient(before, after, post).abs() <= 2.0 * TRIANGLE_COST_EM2 * em * em
                    && border.is_clear(before, after, CLEARANCE * reach)
            });
            if !is_spare {
                kept.push(post);
            }
        }
        let set: Vec<_> = kept
            .iter()
            .filter_map(|&post| Some((post, triangulation.insert(post)?)))
            .collect();
        for (i, &(from, from_vertex)) in set.iter().enumerate() {
            let (to, to_vertex) = set[(i + 1) % set.len()];
            if from_vertex != to_vertex && border.is_clear(from, to, 0.5 * reach) {
                triangulation.connect(from_vertex, to_vertex);
            }
        }
    }
}

/// Where posts stand around a corner between two unit directions, for a fence at distance 1.
fn post_offsets(before: Vec2, after: Vec2) -> impl Iterator<Item = Vec2> {
    let (out_before, out_after) = (-before.turn_90(), -after.turn_90());
    let mitre = (out_before + out_after) / (1.0 + before.dot(after));
    let offsets = if mitre.length() <= MAX_MITRE {
        [Some(mitre), None]
    } else if before.cross(after) >= 0.0 {
        // A sharp point gets a square cap.
        [Some(out_before + before), Some(out_after - after)]
    } else {
        // A narrow notch has room only some way up.
        [(mitre.length() <= 4.0 * MAX_MITRE).then_some(mitre), None]
    };
    offsets.into_iter().flatten()
}

/// Cuts the longest free edge of each triangle with too many segments within `distance`. Returns
/// whether there was any.
fn cut_crowded(
    triangulation: &mut Triangulation,
    border: &Border,
    distance: f64,
) -> Result<bool, MeshError> {
    /// A shorter edge, in units of `distance`, has no room for a cut to part anything.
    const MIN_EDGE: f64 = 4.0;
    /// No few cuts can relieve a triangle with more segments than this.
    const HOPELESS: usize = 24;

    let points = triangulation.points();
    let (mut cuts, mut is_cut, mut near) = (Vec::new(), FxHashSet::default(), Vec::new());
    for face in triangulation.faces()? {
        let edges = [0, 1, 2].map(|i| {
            let (a, b) = (face.corners[i], face.corners[(i + 1) % 3]);
            (a.min(b), a.max(b))
        });
        if edges.iter().any(|edge| is_cut.contains(edge)) {
            continue;
        }
        let length = |(a, b): (u32, u32)| points[a as usize].distance(points[b as usize]);
        let free = (0..3).filter(|&i| face.is_free[i]).map(|i| edges[i]);
        let longest = free.max_by(|a, b| length(*a).total_cmp(&length(*b)));
        let Some(edge) = longest.filter(|&edge| length(edge) > MIN_EDGE * distance) else {
            continue;
        };
        border.near(&face, &points, distance, &mut near);
        if near.len() > LANES && near.len() < HOPELESS {
            is_cut.insert(edge);
            cuts.push(points[edge.0 as usize].midpoint(points[edge.1 as usize]));
        }
    }
    Ok(cuts
        .into_iter()
        .filter_map(|point| triangulation.insert(point))
        .count()
        > 0)
}
