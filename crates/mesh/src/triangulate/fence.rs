//! Sets a *fence* of extra vertices just outside the ink, so that the empty space beyond it can go
//! undrawn. Its vertices are *posts*, and the edges between them *rails*.

use kurbo::{Line, Point, Vec2};

use super::border::Border;
use crate::geometry::orient;

/// The fence's distance from the hulls, in reaches.
const FENCE_OFFSET: f64 = 1.1;

/// The farthest that a fence post stands from a convex corner, in offsets.
const MAX_MITRE: f64 = 1.6;

/// Room for the fence around the outline's box, in reaches.
pub(super) const MARGIN: f64 = FENCE_OFFSET * MAX_MITRE + 0.1;

/// Posts and rails keep a little more than the reach, so that triangles beyond them list nothing.
const CLEARANCE: f64 = 1.01;

/// Each post, and the number of the one that its rail leads to, if it has a rail.
pub(super) type Fence = Vec<(Point, Option<usize>)>;

/// `em` is the length of an em in the border's units.
pub(super) fn build(border: &Border, reach: f64, em: f64) -> Fence {
    // The side of a piece away from the ink: its chord, or for a convex curve the hull's two legs.
    let mut sides = Vec::with_capacity(2 * border.hulls.len());
    for hull in &border.hulls {
        let ([start, end, apex], [a, b, c]) = (
            hull.corners,
            hull.corners.map(|corner| border.points[corner as usize]),
        );
        if orient(a, b, c) < 0.0 {
            sides.extend([[start, apex], [apex, end]]);
        } else {
            sides.push([start, end]);
        }
    }
    let mut starting_at = vec![None; border.points.len()];
    for (number, side) in sides.iter().enumerate() {
        starting_at[side[0] as usize] = Some(number);
    }
    let direction = |side: usize| {
        let [from, to] = sides[side].map(|corner| border.points[corner as usize]);
        (to - from) / (to - from).hypot2().sqrt()
    };
    let (mut fence, mut posts, mut is_done) = (
        Fence::with_capacity(sides.len()),
        Vec::new(),
        vec![false; sides.len()],
    );
    for first in 0..sides.len() {
        let mut side = first;
        posts.clear();
        while !std::mem::replace(&mut is_done[side], true)
            && let Some(next) = starting_at[sides[side][1] as usize]
        {
            let corner = border.points[sides[side][1] as usize];
            let places = post_offsets(direction(side), direction(next))
                .map(|offset| corner + offset * (FENCE_OFFSET * reach));
            posts.extend(
                places.filter(|&post| border.is_clear(Line::new(post, post), CLEARANCE * reach)),
            );
            side = next;
        }
        add_loop(&mut fence, &posts, border, reach, em);
    }
    fence
}

/// Adds the posts around one contour, and joins those that follow one another.
fn add_loop(fence: &mut Fence, posts: &[Point], border: &Border, reach: f64, em: f64) {
    /// Drawing a triangle costs about as much as shading this area of a large glyph.
    const TRIANGLE_COST_EM2: f64 = 0.001;
    let first = fence.len();
    for (number, &post) in posts.iter().enumerate() {
        // A post is not worth its triangle if a rail can pass close by it.
        let kept = &fence[first..];
        let next = posts.get(number + 1).or(kept.first().map(|kept| &kept.0));
        let is_spare = kept.last().zip(next).is_some_and(|(&(before, _), &after)| {
            orient(before, after, post).abs() <= 2.0 * TRIANGLE_COST_EM2 * em * em
                && border.is_clear(Line::new(before, after), CLEARANCE * reach)
        });
        if !is_spare {
            fence.push((post, None));
        }
    }
    for from in first..fence.len() {
        let to = if from + 1 < fence.len() {
            from + 1
        } else {
            first
        };
        fence[from].1 = (from != to
            && border.is_clear(Line::new(fence[from].0, fence[to].0), 0.5 * reach))
        .then_some(to);
    }
}

/// Where posts stand around a corner between two unit directions, for a fence at distance 1.
fn post_offsets(before: Vec2, after: Vec2) -> impl Iterator<Item = Vec2> {
    let (out_before, out_after) = (-before.turn_90(), -after.turn_90());
    let mitre = (out_before + out_after) / (1.0 + before.dot(after));
    let offsets = if mitre.hypot2() <= MAX_MITRE * MAX_MITRE {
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
