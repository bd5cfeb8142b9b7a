//! Nests a detailed mesh's segments in groups that a far pixel can pass over.
//!
//! A pixel that is too large for a mesh's triangles sums the area beside every segment. Where it lies
//! outside a circle around a chain of them, that sum is the same as for the chain's one chord. So the
//! pixel visits only the segments near it, and a few groups.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use kurbo::{Circle, Point, Rect};

use crate::Segment;
use crate::geometry::bits;

/// A mesh with fewer segments than this gains too little.
const MIN_SEGMENTS: usize = 192;

/// A group with no more segments than this is not divided.
const LEAF_SEGMENTS: usize = 8;

pub(super) struct Group {
    pub(super) segments: Range<usize>,
    /// Where its chain starts and ends. Whole contours have the two the same.
    pub(super) chord: [Point; 2],
    pub(super) circle: Circle,
}

/// At most `most` groups, each before those that it holds.
pub(super) fn groups(segments: &[Segment], most: usize) -> Vec<Group> {
    let mut found = Vec::new();
    if segments.len() >= MIN_SEGMENTS {
        // Before each segment, the sum of all ends so far less that of all starts, by their hashes.
        let mut loose = vec![0_u64];
        for segment in segments {
            loose.push(loose[loose.len() - 1].wrapping_add(loose_ends(segment.chord)));
        }
        let leaf = LEAF_SEGMENTS.max(8 * segments.len() / most.max(1));
        divide(segments, &loose, 0..segments.len(), leaf, &mut found);
        found.truncate(most);
    }
    found
}

/// A number whose sum over a chain depends only on the chain's two ends.
fn loose_ends([start, end]: [Point; 2]) -> u64 {
    let hash = |point| BuildHasherDefault::<DefaultHasher>::new().hash_one(bits(point));
    hash(end).wrapping_sub(hash(start))
}

fn divide(
    segments: &[Segment],
    loose: &[u64],
    range: Range<usize>,
    leaf: usize,
    found: &mut Vec<Group>,
) {
    let own = &segments[range.clone()];
    let [first, .., last] = own else { return };
    // A contour's segments may have been turned round, and so be listed from its end.
    let chords = [
        [first.chord[0]; 2],
        [first.chord[0], last.chord[1]],
        [last.chord[0], first.chord[1]],
    ];
    let sum = loose[range.end].wrapping_sub(loose[range.start]);
    if let Some(chord) = chords.into_iter().find(|&chord| loose_ends(chord) == sum) {
        let bounds = own
            .iter()
            .map(bounds_of)
            .fold(bounds_of(first), |a, b| a.union(b));
        found.push(Group {
            segments: range.clone(),
            chord,
            circle: Circle::new(bounds.center(), bounds.size().to_vec2().length() / 2.0),
        });
    }
    if own.len() > leaf {
        // A cut between contours leaves each part a single chain, or none.
        let middle = range.start.midpoint(range.end);
        let between = (range.start + 1..range.end).filter(|&at| loose[at] == 0);
        let cut = between
            .min_by_key(|at| at.abs_diff(middle))
            .unwrap_or(middle);
        divide(segments, loose, range.start..cut, leaf, found);
        divide(segments, loose, cut..range.end, leaf, found);
    }
}

/// A box around a segment's guide, which is what the shader follows.
fn bounds_of(segment: &Segment) -> Rect {
    let [start, end] = segment.chord;
    let factor: f64 = segment.guide.coefficients.iter().map(|c| c.abs()).sum();
    // The guide rises by at most a quarter of its factor, and the shader's chords a little more.
    let bulge = 0.3 * factor * start.distance(end);
    Rect::from_points(start, end).inflate(bulge, bulge)
}
