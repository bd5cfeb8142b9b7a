//! Lists the segments near each face.
//!
//! The points within reach of a hull make a convex region. So the faces that it touches are all
//! found by spreading from one at its corner, across edges that are within reach.

use kurbo::{Line, Point};

use super::border::Border;
use super::cdt::{Face, Triangulation};
use crate::geometry::{index, least, narrow};

/// A segment near a face, and its distance.
pub(super) type Neighbour = (f32, u32);

/// A triangulation, as the search needs it.
pub(super) struct Search<'a> {
    pub(super) border: &'a Border,
    pub(super) faces: &'a [Face],
    points: &'a [Point],
    /// A face at each point.
    starts: Vec<u32>,
}

pub(super) struct Neighbours {
    /// The lists of all faces, end to end.
    all: Vec<Neighbour>,
    /// Where each face's list starts, and then where the last one ends.
    starts: Vec<u32>,
}

impl Neighbours {
    /// The segments within reach of a face, in no order.
    pub(super) fn of(&mut self, face: usize) -> &mut [Neighbour] {
        &mut self.all[self.starts[face] as usize..self.starts[face + 1] as usize]
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(
        border: &'a Border,
        Triangulation { points, faces }: &'a Triangulation,
    ) -> Self {
        let mut starts = vec![0; points.len()];
        for (number, face) in (0..).zip(faces) {
            face.corners
                .iter()
                .for_each(|&corner| starts[corner as usize] = number);
        }
        Self {
            border,
            faces,
            points,
            starts,
        }
    }

    /// Pairs some segments with the faces within `reach` of them. `None` if there are over `most`.
    pub(super) fn pairs(
        &self,
        segments: impl Iterator<Item = usize>,
        reach: f64,
        most: usize,
    ) -> Option<Vec<(u32, Neighbour)>> {
        let mut pairs: Vec<(u32, Neighbour)> = Vec::with_capacity(4 * self.faces.len());
        // For each face, its place among the pairs when it was last reached.
        let mut places = vec![usize::MAX; self.faces.len()];
        for segment in segments {
            let (hull, first) = (&self.border.hulls[segment], pairs.len());
            let start = self.starts[hull.corners[0] as usize];
            places[start as usize] = first;
            pairs.push((start, (0.0, index(segment))));
            let near = hull.near_corners();
            let shares = |corner| (corner == near[0]) | (corner == near[1]) | (corner == near[2]);
            let mut done = first;
            while let Some(&(face, _)) = pairs.get(done) {
                let Face {
                    corners, beyond, ..
                } = &self.faces[face as usize];
                let is_shared = [shares(corners[0]), shares(corners[1]), shares(corners[2])];
                for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                    let Some(next) = beyond[from] else { continue };
                    let place = places[next as usize];
                    // The face beyond has already measured this edge.
                    if (first..done).contains(&place) {
                        continue;
                    }
                    let edge = || {
                        Line::new(
                            self.points[corners[from] as usize],
                            self.points[corners[to] as usize],
                        )
                    };
                    let distance = if is_shared[from] | is_shared[to] {
                        0.0
                    } else {
                        hull.distance(edge(), narrow(reach))
                    };
                    if distance >= narrow(reach) {
                        continue;
                    }
                    if (first..pairs.len()).contains(&place) {
                        pairs[place].1.0 = least(distance, pairs[place].1.0);
                    } else {
                        places[next as usize] = pairs.len();
                        pairs.push((next, (distance, index(segment))));
                    }
                    pairs[done].1.0 = least(distance, pairs[done].1.0);
                }
                done += 1;
            }
            if pairs.len() > most {
                return None;
            }
        }
        Some(pairs)
    }

    /// `None` if the lists would be too long to be of use.
    pub(super) fn lists(&self, reach: f64) -> Option<Neighbours> {
        const MAX_LIST: u32 = 2_000;
        const MAX_MEAN_LIST: usize = 48;
        const FREE_PAIRS: usize = 150_000;
        let pairs = self.pairs(
            0..self.border.hulls.len(),
            reach,
            FREE_PAIRS + MAX_MEAN_LIST * self.faces.len(),
        )?;
        let mut starts = vec![0; self.faces.len() + 1];
        pairs.iter().for_each(|pair| starts[pair.0 as usize] += 1);
        if starts.iter().any(|&length| length > MAX_LIST) {
            return None;
        }
        // Each entry becomes the end of its list, and then counts down to the start.
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut all = vec![(0.0, 0); pairs.len()];
        for &(face, neighbour) in pairs.iter().rev() {
            starts[face as usize] -= 1;
            all[starts[face as usize] as usize] = neighbour;
        }
        Some(Neighbours { all, starts })
    }
}
