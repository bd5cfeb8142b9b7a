//! Sets a *fence* of extra vertices just outside the ink, so that the empty space beyond it can go
//! undrawn. Its vertices are *posts*, and the edges between them *rails*.

use kurbo::{Line, Point, Vec2};

use super::border::Border;
use crate::geometry::{orient, snap};
use crate::segment::curve::Curve;
use crate::segment::piece::Piece;
use crate::tolerance::GRID_EM;

/// The fence's distance from the hulls, in reaches.
const FENCE_OFFSET: f64 = 1.1;

/// The farthest that a fence post stands from a convex corner, in offsets.
const MAX_MITRE: f64 = 4.0;

/// Room for the fence around the outline's box, in reaches.
pub(super) const MARGIN: f64 = FENCE_OFFSET * MAX_MITRE + 0.1;

/// Posts and rails keep a little more than the reach, so that triangles beyond them list nothing.
const CLEARANCE: f64 = 1.01;

/// Each post, and the number of the one that its rail leads to, if it has a rail.
pub(super) type Fence = Vec<(Point, Option<usize>)>;

/// The point of the grid for a post.
fn post_at(corner: Point, offset: Vec2, reach: f64) -> Point {
    /// Takes a post off a symmetric glyph's axes and diagonals. spade's search for a point can
    /// circle for ever among edges that all point straight at it.
    const ASIDE: Vec2 = Vec2::new(7.0 * GRID_EM, 3.0 * GRID_EM);
    snap(corner + offset * (FENCE_OFFSET * reach) + ASIDE)
}

fn direction(from: Point, to: Point) -> Vec2 {
    (to - from).normalize()
}

/// The apex of a piece that bulges away from the ink.
fn convex_apex(piece: &Piece) -> Option<Point> {
    piece
        .apex
        .filter(|&apex| orient(piece.start, piece.end, apex) < 0.0)
}

/// Moves the apex of each convex hull out to where its post would stand, if there is room. One vertex
/// then serves as both, which saves two triangles.
pub(super) fn grow_hulls(border: &mut Border, reach: f64) {
    for number in 0..border.pieces.len() {
        let piece = &border.pieces[number];
        // The implicit form of a general curve has been tested only in its true hull.
        if let (Some(apex), Curve::Plain(_)) = (convex_apex(piece), &piece.curve) {
            let (start, end) = (piece.start, piece.end);
            let grown = post_at(
                apex,
                mitre(direction(start, apex), direction(apex, end)),
                reach,
            );
            // A guide holds only over its chord.
            if (grown - start).dot(end - start) > 0.0 && (grown - end).dot(start - end) > 0.0 {
                border.grow(number, grown);
            }
        }
    }
}

/// A place for a post.
#[derive(Clone, Copy)]
struct Site {
    point: Point,
    /// Whether it is the apex of a grown hull, and so a vertex already.
    is_apex: bool,
}

/// `em` is the length of an em in the border's units.
pub(super) fn build(border: &Border, reach: f64, em: f64) -> Fence {
    let mut starting_at = vec![None; border.points.len()];
    for (number, hull) in border.hulls.iter().enumerate() {
        starting_at[hull.corners[0] as usize] = Some(number);
    }
    let mut fence = Fence::with_capacity(2 * border.hulls.len());
    let mut sites = Vec::with_capacity(2 * border.hulls.len());
    let mut is_done = vec![false; border.hulls.len()];
    for first in 0..border.hulls.len() {
        let mut number = first;
        sites.clear();
        while !std::mem::replace(&mut is_done[number], true)
            && let Some(next) = starting_at[border.hulls[number].corners[1] as usize]
        {
            add_sites(&mut sites, border, [number, next], reach);
            number = next;
        }
        add_loop(&mut fence, &sites, border, reach, em);
    }
    fence
}

/// Adds the sites along the side of a piece that is away from the ink, up to the start of the next.
fn add_sites(sites: &mut Vec<Site>, border: &Border, [number, next]: [usize; 2], reach: f64) {
    let around = |before: Point, corner: Point, after: Point| {
        let offsets = post_offsets(direction(before, corner), direction(corner, after));
        offsets.map(move |offset| Site {
            point: post_at(corner, offset, reach),
            is_apex: false,
        })
    };
    let (piece, hull, next) = (
        &border.pieces[number],
        &border.hulls[number],
        &border.pieces[next],
    );
    let apex = convex_apex(piece);
    if hull.is_grown {
        sites.push(Site {
            point: border.points[hull.corners[2] as usize],
            is_apex: true,
        });
    } else if let Some(apex) = apex {
        sites.extend(around(piece.start, apex, piece.end));
    }
    sites.extend(around(
        apex.unwrap_or(piece.start),
        piece.end,
        convex_apex(next).unwrap_or(next.end),
    ));
}

/// Adds the posts around one contour, and joins those that follow one another.
fn add_loop(fence: &mut Fence, sites: &[Site], border: &Border, reach: f64, em: f64) {
    /// Drawing a triangle costs about as much as shading this area of a glyph at 256 pixels per em.
    const TRIANGLE_COST_EM2: f64 = 0.008;
    let is_clear = |from, to| border.is_clear(Line::new(from, to), CLEARANCE * reach);
    let first = fence.len();
    // Starting at an apex, which always stays, lets every other site be passed over.
    let start = sites.iter().position(|site| site.is_apex).unwrap_or(0);
    let sites = sites[start..]
        .iter()
        .chain(&sites[..start])
        .filter(|site| site.is_apex || is_clear(site.point, site.point));
    let mut sites = sites.peekable();
    while let Some(&Site { point, is_apex }) = sites.next() {
        // A post is not worth its triangle if a rail can pass close by it.
        let kept = &fence[first..];
        let next = sites
            .peek()
            .map(|site| site.point)
            .or(kept.first().map(|kept| kept.0));
        let is_spare = !is_apex
            && kept.last().zip(next).is_some_and(|(&(before, _), after)| {
                orient(before, after, point).abs() <= 2.0 * TRIANGLE_COST_EM2 * em * em
                    && is_clear(before, after)
            });
        if is_spare {
            let last = fence.len() - 1;
            fence[last].1 = Some(last + 1);
        } else {
            fence.push((point, None));
        }
    }
    for from in first..fence.len() {
        let to = if from + 1 < fence.len() {
            from + 1
        } else {
            first
        };
        let has_rail = fence[from].1.is_some()
            || border.is_clear(Line::new(fence[from].0, fence[to].0), 0.5 * reach);
        fence[from].1 = (has_rail && from != to).then_some(to);
    }
}

/// The point at distance 1 from both sides of a corner between two unit directions.
fn mitre(before: Vec2, after: Vec2) -> Vec2 {
    -(before + after).turn_90() / (1.0 + before.dot(after))
}

/// Where posts stand around a corner between two unit directions, for a fence at distance 1.
fn post_offsets(before: Vec2, after: Vec2) -> impl Iterator<Item = Vec2> {
    let (out_before, out_after) = (-before.turn_90(), -after.turn_90());
    let mitre = mitre(before, after);
    let offsets = if mitre.hypot2() <= MAX_MITRE * MAX_MITRE {
        [Some(mitre), None]
    } else if before.cross(after) >= 0.0 {
        // A sharp point gets a square cap.
        [Some(out_before + before), Some(out_after - after)]
    } else {
        // A narrow notch has room only some way up.
        [(mitre.length() <= 2.0 * MAX_MITRE).then_some(mitre), None]
    };
    offsets.into_iter().flatten()
}
