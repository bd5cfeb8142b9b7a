//! Finds pictures that touch along a straight side, as block characters and rules do.
//!
//! Each covers part of a pixel on the join. Blended one over the other they would let the background
//! show as a seam, so the renderer adds their coverage up instead.

use glam::Vec2;

use super::placement::PlacedPicture;
use super::sides::TOUCHING_EM;

/// Fonts let their block and line characters overlap by up to this much. That hides a seam only
/// where it comes to a pixel. Letters that join overlap too, but are too many to treat alike.
const OVERLAP_EM: f32 = 0.06;

/// A picture's side on the plane.
#[derive(Clone, Copy)]
struct Side {
    picture: usize,
    /// The stage and the axis that it lies across.
    kind: (u8, usize),
    /// Whether its picture lies before it on that axis.
    is_end: bool,
    at: f32,
    span: [f32; 2],
    /// The widest gap and the deepest overlap at which it meets another.
    slack: [f32; 2],
}

impl Side {
    fn meets(&self, other: &Self) -> bool {
        let (end, start) = if self.is_end {
            (self, other)
        } else {
            (other, self)
        };
        let [gap, overlap] = [0, 1].map(|part| self.slack[part].min(other.slack[part]));
        self.is_end != other.is_end
            && self.picture != other.picture
            && (-gap..=overlap).contains(&(end.at - start.at))
            && self.span[1].min(other.span[1]) - self.span[0].max(other.span[0]) > gap
    }
}

fn sides_of(number: usize, placed: &PlacedPicture, found: &mut Vec<Side>) {
    let (Some(sides), placement) = (&placed.picture.sides, &placed.placement) else {
        return;
    };
    let (axes, origin) = (placement.to_plane.matrix2, placement.to_plane.translation);
    let is_upright = axes.x_axis.y == 0.0 && axes.y_axis.x == 0.0;
    // A picture that is grown or blurred reaches into its neighbour.
    if !is_upright
        || placement.icon.is_some()
        || placement.opacity <= 0.0
        || placed.bounds_em() != placed.picture.bounds
    {
        return;
    }
    let (scale, bounds) = (
        Vec2::new(axes.x_axis.x, axes.y_axis.y),
        placed.picture.bounds,
    );
    let overlap_em = if sides.is_simple {
        OVERLAP_EM
    } else {
        TOUCHING_EM
    };
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let Some(span) = sides.spans[axis][end] else {
            continue;
        };
        let [a, b] = span.map(|along| origin[1 - axis] + along * scale[1 - axis]);
        found.push(Side {
            picture: number,
            kind: (placement.stage as u8, axis),
            is_end: (end == 1) == (scale[axis] > 0.0),
            at: origin[axis] + [bounds.min, bounds.max][end][axis] * scale[axis],
            span: [a.min(b), a.max(b)],
            slack: [TOUCHING_EM, overlap_em].map(|em| em * scale[axis].abs()),
        });
    }
}

/// Sets `abuts` on the pictures that touch another of their stage. Returns whether any do.
pub(crate) fn mark_abutting(pictures: &mut [PlacedPicture]) -> bool {
    /// How many of the sides before it in its strip a side is compared with.
    const NEIGHBOURS: usize = 4;
    let mut sides = Vec::new();
    for (number, placed) in pictures.iter().enumerate() {
        sides_of(number, placed, &mut sides);
    }
    // The plane is cut into strips. An end is listed in each strip that a start may meet it from.
    let width = sides
        .iter()
        .map(|side| side.slack[0] + side.slack[1])
        .fold(0.0, f32::max);
    let strip = |at: f32| ((at / width).floor() + 0.0).to_bits();
    let mut listed = Vec::new();
    for side in &sides {
        let reach = if side.is_end {
            [side.slack[0], -side.slack[1]]
        } else {
            [0.0; 2]
        };
        let [near, far] = reach.map(|by| strip(side.at + by));
        listed.push(((side.kind, near), side));
        listed.extend((far != near).then_some(((side.kind, far), side)));
    }
    listed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.span[0].total_cmp(&b.1.span[0])));
    let mut is_any = false;
    for strip in listed.chunk_by(|a, b| a.0 == b.0) {
        // The start and the end that reach farthest, since one long side may meet many short ones.
        let mut longest: [Option<&Side>; 2] = [None; 2];
        for (number, &(_, side)) in strip.iter().enumerate() {
            let before = strip[..number]
                .iter()
                .rev()
                .take(NEIGHBOURS)
                .map(|entry| entry.1);
            for other in before
                .chain(longest[usize::from(!side.is_end)])
                .filter(|other| side.meets(other))
            {
                pictures[side.picture].placement.abuts = true;
                pictures[other.picture].placement.abuts = true;
                is_any = true;
            }
            let own = &mut longest[usize::from(side.is_end)];
            *own = own
                .filter(|known| known.span[1] > side.span[1])
                .or(Some(side));
        }
    }
    is_any
}
