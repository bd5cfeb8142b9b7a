//! Puts fronts, backs and walls together, with their normals and texture coordinates.

use glam::DVec3;
use kurbo::{Point, Rect, Vec2};

use super::border::Border;
use super::cap::Cap;
use super::options::{Bevel, Sizes};
use super::{Solid, SolidPart};
use crate::geometry::{index, narrow};

pub(super) struct Builder {
    solid: Solid,
    parts: [Vec<u32>; 4],
    bounds: Rect,
    sizes: Sizes,
}

impl Builder {
    pub(super) fn new(bounds: Rect, sizes: Sizes) -> Self {
        Self {
            solid: Solid::default(),
            parts: Default::default(),
            bounds,
            sizes,
        }
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.parts.iter().map(Vec::len).sum::<usize>() / 3
    }

    pub(super) fn finish(mut self) -> Solid {
        for (end, part) in self.solid.ends.iter_mut().zip(&self.parts) {
            self.solid.indices.extend(part);
            *end = self.solid.indices.len();
        }
        self.solid
    }

    /// Adds a vertex `drop` behind the front, and then its twin at the back. Returns the first's index.
    fn push_pair(
        &mut self,
        point: Point,
        drop: f64,
        normals: [DVec3; 2],
        uvs: [[f64; 2]; 2],
    ) -> u32 {
        let back = if self.sizes.has_flat_back { 0.0 } else { drop };
        for (side, z) in [self.sizes.depth - drop, back].into_iter().enumerate() {
            self.solid.positions.push([point.x, point.y, z].map(narrow));
            self.solid
                .normals
                .push(normals[side].to_array().map(narrow));
            self.solid.uvs.push(uvs[side].map(narrow));
        }
        index(self.solid.positions.len() - 2)
    }

    /// How far behind the front the bevel is at an inset, and its normal's parts outwards and forwards.
    fn profile(&self, inset: f64) -> (f64, [f64; 2]) {
        let (left, rise) = (1.0 - inset, self.sizes.rise);
        match self.sizes.bevel {
            Bevel::Flat => (rise * left, [rise, self.sizes.bevel_width]),
            Bevel::Round => {
                let sine = (1.0 - left * left).sqrt();
                (
                    rise * (1.0 - sine),
                    [rise * left, self.sizes.bevel_width * sine],
                )
            }
        }
    }

    pub(super) fn add(&mut self, border: &Border, cap: &Cap) {
        self.add_cap(cap);
        let (mut is_done, height) = (vec![false; border.points.len()], self.bounds.height());
        for first in 0..border.points.len() {
            let (mut edge, mut travelled, mut shared) = (first, 0.0, None);
            while !std::mem::replace(&mut is_done[edge], true) {
                let (next, [at_start, at_end]) = (border.next[edge], border.normals(edge));
                let mut post = |point: usize, Vec2 { x, y }: Vec2, u: f64| {
                    self.push_pair(
                        border.points[point],
                        self.sizes.rise,
                        [DVec3::new(x, y, 0.0); 2],
                        [[u, 0.0], [u, 1.0]],
                    )
                };
                let start = shared.unwrap_or_else(|| post(edge, at_start, travelled / height));
                travelled += border.edges[edge].1;
                let end = post(next, at_end, travelled / height);
                self.parts[SolidPart::Side as usize].extend([
                    start,
                    start + 1,
                    end,
                    end,
                    start + 1,
                    end + 1,
                ]);
                (edge, shared) = (next, border.smooth[next].map(|_| end));
            }
        }
    }

    fn add_cap(&mut self, cap: &Cap) {
        // For each point, its last two vertices. The front has one, and a smooth bevel another.
        let mut known = vec![[None::<(Option<Vec2>, u32)>; 2]; cap.points.len()];
        for &(corners, normals) in &cap.facets {
            let [a, b, c] = [0, 1, 2].map(|corner| {
                let (slots, outward) =
                    (&mut known[corners[corner]], normals.map(|all| all[corner]));
                let is_alike = |slot: &(Option<Vec2>, u32)| match (slot.0, outward) {
                    (Some(a), Some(b)) => a.dot(b) > 0.9995,
                    (a, b) => a == b,
                };
                if let Some(slot) = slots.iter().flatten().find(|slot| is_alike(slot)) {
                    return slot.1;
                }
                let (point, inset) = cap.points[corners[corner]];
                let (drop, [out, forward]) = self.profile(inset);
                let normal = outward.map_or(DVec3::Z, |own| {
                    DVec3::new(own.x * out, own.y * out, forward).normalize_or(DVec3::Z)
                });
                let uv = [
                    (point.x - self.bounds.x0) / self.bounds.width(),
                    (self.bounds.y1 - point.y) / self.bounds.height(),
                ];
                let back_normal = if self.sizes.has_flat_back {
                    DVec3::NEG_Z
                } else {
                    normal.with_z(-normal.z)
                };
                let vertex = self.push_pair(point, drop, [normal, back_normal], [uv; 2]);
                *slots = [Some((outward, vertex)), slots[0]];
                vertex
            });
            let parts = match normals {
                None => [SolidPart::Front, SolidPart::Back],
                Some(_) if self.sizes.has_flat_back => [SolidPart::Bevel, SolidPart::Back],
                Some(_) => [SolidPart::Bevel; 2],
            };
            self.parts[parts[0] as usize].extend([a, b, c]);
            self.parts[parts[1] as usize].extend([a + 1, c + 1, b + 1]);
        }
    }
}
