//! The front of a body: triangles over its region, whose corners each have a distance from the border.

use std::f64::consts::FRAC_PI_2;
use std::panic::{AssertUnwindSafe, catch_unwind};

use kurbo::{Point, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use super::bevel::Creases;
use super::border::Border;
use super::options::{Bevel, Sizes};
use crate::geometry::{count, narrow};

/// A triangle, counter-clockwise. One of the bevel has the outline's outward normal for each corner.
pub(super) type Facet = ([usize; 3], Option<[Vec2; 3]>);

pub(super) struct Cap {
    /// The border's points and then the others, each with its inset as a share of the bevel's width.
    pub(super) points: Vec<(Point, f64)>,
    pub(super) facets: Vec<Facet>,
}

impl Cap {
    /// `None` if rounding has left the border in contact with itself.
    pub(super) fn new(border: &Border, sizes: &Sizes, grid: f64) -> Option<Self> {
        let width = sizes.bevel_width;
        let creases = (width > 0.0).then(|| Creases::new(border, width, sizes.tolerance, grid));
        let mut points: Vec<_> = border
            .points
            .iter()
            .map(|&point| (point, f64::from(width == 0.0)))
            .collect();
        let inner = creases.iter().flat_map(|creases| &creases.inner);
        points.extend(inner.map(|&(point, inset)| (point, inset / width)));
        let lines = creases.as_ref().map_or(&[][..], |creases| &creases.lines);
        // A search of spade's that circles ends in a panic.
        let triangles =
            catch_unwind(AssertUnwindSafe(|| triangulate(border, &points, lines))).ok()??;
        let facet = |corners: [usize; 3]| {
            let slopes = creases
                .as_ref()
                .filter(|_| corners.iter().any(|&corner| points[corner].1 < 1.0));
            (
                corners,
                slopes.map(|creases| creases.normals(corners.map(|corner| points[corner].0))),
            )
        };
        let mut cap = Self {
            facets: triangles.into_iter().map(facet).collect(),
            points,
        };
        if width > 0.0 && sizes.bevel == Bevel::Round {
            // A chord of a circle that turns by θ lies r θ² / 8 from it.
            let steps =
                count((FRAC_PI_2 / (8.0 * sizes.tolerance / width).sqrt()).ceil()).clamp(3, 8);
            cap.slice(steps);
        }
        Some(cap)
    }

    /// Cuts the bevel's triangles along the insets at which a quarter circle has its `steps`.
    fn slice(&mut self, steps: usize) {
        /// A corner this near a cut is taken to be on it, or the cut would leave a sliver.
        const NEAR: f64 = 0.01;
        let cuts: Vec<_> = (1..steps)
            .map(|step| 1.0 - (FRAC_PI_2 * step as f64 / steps as f64).cos())
            .collect();
        for (_, inset) in &mut self.points {
            *inset = cuts
                .iter()
                .copied()
                .find(|cut| (cut - *inset).abs() < NEAR)
                .unwrap_or(*inset);
        }
        let (mut known, mut ring, mut band) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut taken = FxHashSet::default();
        for (corners, normals) in std::mem::take(&mut self.facets) {
            let insets = corners.map(|corner| self.points[corner].1);
            let (low, high) = (
                insets.into_iter().fold(1.0, f64::min),
                insets.into_iter().fold(0.0, f64::max),
            );
            let crossed = &cuts[cuts.partition_point(|&cut| cut <= low)..];
            let crossed = &crossed[..crossed.partition_point(|&cut| cut < high)];
            let Some(own) = normals.filter(|_| !crossed.is_empty()) else {
                self.facets.push((corners, normals));
                continue;
            };
            ring.clear();
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                ring.push((corners[from], own[from]));
                let first = ring.len();
                for &cut in crossed
                    .iter()
                    .filter(|&&cut| (insets[from] - cut) * (insets[to] - cut) < 0.0)
                {
                    let share = (cut - insets[from]) / (insets[to] - insets[from]);
                    let key = (
                        corners[from].min(corners[to]),
                        corners[from].max(corners[to]),
                        cut.to_bits(),
                    );
                    let number = *known.entry(key).or_insert_with(|| {
                        let point = self.points[corners[from]]
                            .0
                            .lerp(self.points[corners[to]].0, share);
                        self.points.push((distinct(point, cut, &mut taken), cut));
                        self.points.len() - 1
                    });
                    ring.push((number, own[from].lerp(own[to], share).normalize()));
                }
                if insets[from] > insets[to] {
                    ring[first..].reverse();
                }
            }
            for (&floor, &ceiling) in [&low]
                .into_iter()
                .chain(crossed)
                .zip(crossed.iter().chain([&high]))
            {
                band.clear();
                band.extend(
                    ring.iter()
                        .filter(|each| (floor..=ceiling).contains(&self.points[each.0].1)),
                );
                for pair in band[1..].windows(2) {
                    let three: [(usize, Vec2); 3] = [band[0], pair[0], pair[1]];
                    self.facets
                        .push((three.map(|each| each.0), Some(three.map(|each| each.1))));
                }
            }
        }
    }
}

/// A point as `f32` holds it, moved by the least that keeps it from being another at the same inset.
fn distinct(point: Point, inset: f64, taken: &mut FxHashSet<(u32, u32, u64)>) -> Point {
    let [mut x, y] = [point.x, point.y].map(|part| narrow(part) + 0.0);
    while !taken.insert((x.to_bits(), y.to_bits(), inset.to_bits())) {
        x = x.next_up() + 0.0;
    }
    Point::new(x.into(), y.into())
}

/// The triangles within the border. They have as many of `lines` for edges as do not cross.
fn triangulate(
    border: &Border,
    points: &[(Point, f64)],
    lines: &[[usize; 2]],
) -> Option<Vec<[usize; 3]>> {
    let vertices = points
        .iter()
        .map(|(point, _)| Point2::new(point.x, point.y))
        .collect();
    let mut cdt =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(vertices, Vec::new())
            .ok()?;
    if cdt.num_vertices() != points.len() {
        return None;
    }
    let handle = FixedVertexHandle::from_index;
    for (from, &to) in border.next.iter().enumerate() {
        // An edge that comes back in parts has a point on it, and one in none crosses another.
        if cdt.try_add_constraint(handle(from), handle(to)).len() != 1 {
            return None;
        }
    }
    for &[from, to] in lines {
        cdt.try_add_constraint(handle(from), handle(to));
    }
    let is_border = |from: usize, to: usize| border.next.get(from) == Some(&to);
    let (mut is_inside, mut triangles, mut pending) =
        (vec![false; cdt.num_all_faces()], Vec::new(), Vec::new());
    for (from, &to) in border.next.iter().enumerate() {
        pending.push(
            cdt.get_edge_from_neighbors(handle(from), handle(to))?
                .face(),
        );
        while let Some(face) = pending.pop() {
            if std::mem::replace(&mut is_inside[face.index()], true) {
                continue;
            }
            let edges = face.as_inner()?.adjacent_edges();
            triangles.push(edges.map(|edge| edge.from().index()));
            for edge in edges {
                let (from, to) = (edge.from().index(), edge.to().index());
                if is_border(to, from) {
                    return None;
                }
                pending.extend((!is_border(from, to)).then(|| edge.rev().face()));
            }
        }
    }
    Some(triangles)
}
