//! The distance from each texel to the border of a grown polygon.
//!
//! The grown region is the union of a strip beside each edge and a join at each convex corner. Each
//! of those is measured on its own, over the few texels near it, and a texel keeps the least. So
//! nothing has to be intersected, which is what makes an exact offset outline slow.

use kurbo::{Affine, Join, Point, Rect, Vec2};

use super::dilation::Dilation;
use crate::MeshError;
use crate::geometry::{count, least, most, narrow};

/// Texels are measured this many at a time, which the compiler turns into vector instructions.
const LANES: usize = 4;

/// The distance of a texel that nothing is near.
const FAR: f32 = 1e6;

/// Bounds the time that one field takes, to about a second.
const MAX_SAMPLES: usize = 1_000_000_000;

/// A straight part of a border, with the ink on its left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    from: Point,
    to: Point,
    /// The unit direction of the edge that goes on from `to`, if there is a convex corner there.
    turn: Option<Vec2>,
}

impl Edge {
    /// The edges of a closed polygon whose ink is on its left.
    pub(crate) fn around(polygon: &[Point]) -> impl Iterator<Item = Self> {
        (0..polygon.len()).map(|i| {
            let [from, to, next] = [0, 1, 2].map(|ahead| polygon[(i + ahead) % polygon.len()]);
            Self::new(from, to, Some(next - to))
        })
    }

    fn new(from: Point, to: Point, next: Option<Vec2>) -> Self {
        let is_convex = |next: &Vec2| {
            let sine = (to - from).cross(*next);
            sine > 0.0 || sine == 0.0 && (to - from).dot(*next) < 0.0
        };
        Self {
            from,
            to,
            turn: next.filter(is_convex).map(Vec2::normalize),
        }
    }

    /// The edges that stand for this one and its join after a step. At a concave corner they run
    /// on into the ink, which does no harm to a distance. A round join counts as a bevel.
    pub(crate) fn moved(self, step: &Dilation) -> impl Iterator<Item = Self> {
        let along = (self.to - self.from).normalize();
        let out = |direction: Vec2| -step.distance_em * direction.turn_90();
        let (from, mut to) = (self.from + out(along), self.to + out(along));
        let mut points = [None; 2];
        if let Some(turn) = self.turn {
            let next = self.to + out(turn);
            to = step
                .mitre(along, turn)
                .map_or(to, |mitre| self.to + step.distance_em * mitre);
            points = [Some(next), Some(next + turn)];
        }
        let [from, to] = [from, to].map(|point| step.transform * point);
        let [next, beyond] = points.map(|point| Some(step.transform * point?));
        let join = next
            .zip(beyond)
            .map(|(next, beyond)| Self::new(to, next, Some(beyond - next)));
        [Some(Self::new(from, to, next.map(|next| next - to))), join]
            .into_iter()
            .flatten()
            .filter(|edge| edge.from != edge.to)
    }
}

/// A linear function of a texel's column and row.
#[derive(Clone, Copy)]
struct Linear {
    at_origin: f32,
    by_x: f32,
    by_y: f32,
}

impl Linear {
    #[inline]
    fn at(self, x: f32, y: f32) -> f32 {
        self.at_origin + self.by_y * y + self.by_x * x
    }

    /// The change for a step of one texel in the steepest direction.
    fn slope(self) -> f32 {
        (self.by_x * self.by_x + self.by_y * self.by_y).sqrt()
    }
}

/// For each texel, how many texels it is outside the grown region. Within the polygon itself, the
/// distance to its border still counts as positive.
#[derive(Debug, Default)]
pub(crate) struct Field {
    cells: Vec<[f32; LANES]>,
    /// The entries of `cells` in a row.
    stride: usize,
    height: usize,
    samples: usize,
}

impl Field {
    /// The rows of the field. Each may be a little longer than was asked for.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.cells.as_flattened().chunks_exact(self.stride * LANES)
    }

    /// Measures `edges` grown by `step`, up to `inside` texels inside the polygon's border and
    /// `outside` texels beyond the grown one. The step's own transform is not applied.
    pub(crate) fn measure(
        &mut self,
        edges: &[Edge],
        step: &Dilation,
        to_texels: Affine,
        [width, height]: [usize; 2],
        [inside, outside]: [f64; 2],
    ) -> Result<(), MeshError> {
        (self.stride, self.height, self.samples) = (width.div_ceil(LANES), height, 0);
        self.cells.clear();
        self.cells.resize(self.stride * height, [FAR; LANES]);
        let to_ems = to_texels.inverse().pre_translate(Vec2::splat(0.5));
        let [xx, xy, yx, yy, ..] = to_ems.as_coeffs();
        // The coordinate of each texel's centre along a unit direction, from a point.
        let axis = |direction: Vec2, from: Point| Linear {
            at_origin: narrow(direction.dot(to_ems.translation() - from.to_vec2())),
            by_x: narrow(direction.dot(Vec2::new(xx, xy))),
            by_y: narrow(direction.dot(Vec2::new(yx, yy))),
        };
        let radius = narrow(step.distance_em);
        let reach = step.distance_em + outside * to_ems.spectral_norm();
        let around = |points: &[Point]| {
            let first = Rect::from_origin_size(to_texels * points[0], (0.0, 0.0));
            points[1..]
                .iter()
                .fold(first, |all, &point| all.union_pt(to_texels * point))
                .inflate(inside, inside)
        };
        for &Edge { from, to, turn } in edges {
            let length = (to - from).length();
            let along = (to - from) / length;
            let out = -along.turn_90();
            let (t, h, length) = (axis(along, from), axis(out, from), narrow(length));
            let mut strip = around(&[from, to, from + reach * out, to + reach * out]);
            // The corner's tangents at both ends, as far as they are needed to box its arc.
            let mut wedge = turn.map(|turn| {
                let (next_out, ahead) = (-turn.turn_90(), (along - turn).length() / 2.0);
                around(&[
                    to,
                    to + reach * (out + ahead * along),
                    to + reach * (next_out - ahead * turn),
                    to + reach * out,
                    to + reach * next_out,
                ])
            });
            if step.join == Join::Round {
                strip = wedge.take().map_or(strip, |wedge| wedge.union(strip));
                self.lower(
                    strip,
                    |x, y| {
                        let (t, h_here) = (t.at(x, y), h.at(x, y));
                        (t - least(most(t, 0.0), length), h_here)
                    },
                    |beyond, height| round_distance(beyond, height, t, h, radius),
                );
            } else {
                let (slope, slack) = (h.slope(), 1e-3 * t.slope());
                let per_em = slope.recip();
                self.lower(
                    strip,
                    |x, y| (t.at(x, y), h.at(x, y)),
                    |t, h| {
                        let is_beside = (t >= -slack) & (t <= length + slack) & (h >= -slope);
                        if is_beside {
                            (h.abs() - radius) * per_em
                        } else {
                            FAR
                        }
                    },
                );
            }
            if let Some((turn, mut wedge)) = turn.zip(wedge) {
                // The join is cut off by both edges' offsets, and unless it is a mitre by a bevel.
                let (next_out, middle) = (-turn.turn_90(), (along - turn).normalize());
                let mut bevel = f64::from(FAR);
                match step.mitre(along, turn) {
                    Some(mitre) => wedge = wedge.union(around(&[to + reach * mitre])),
                    None => bevel = step.distance_em * middle.dot(out),
                }
                let sides = [(out, radius), (next_out, radius), (middle, narrow(bevel))].map(
                    |(normal, offset)| {
                        let side = axis(normal, to);
                        let per_em = side.slope().recip();
                        Linear {
                            at_origin: (side.at_origin - offset) * per_em,
                            by_x: side.by_x * per_em,
                            by_y: side.by_y * per_em,
                        }
                    },
                );
                let (past, before) = (axis(along, to), axis(-turn, to));
                self.lower(
                    wedge,
                    |x, y| (x, y),
                    |x, y| {
                        let [a, b, c] = sides;
                        let distance = most(most(a.at(x, y), b.at(x, y)), c.at(x, y));
                        if least(past.at(x, y), before.at(x, y)) >= 0.0 {
                            distance
                        } else {
                            FAR
                        }
                    },
                );
            }
            MeshError::check(self.samples, MAX_SAMPLES, "distance samples")?;
        }
        Ok(())
    }

    /// Lowers each texel whose centre is in `area` to a distance. `place` takes its column and row
    /// to the two numbers that `distance` needs.
    #[inline]
    fn lower(
        &mut self,
        area: Rect,
        place: impl Fn(f32, f32) -> (f32, f32),
        distance: impl Fn(f32, f32) -> f32,
    ) {
        let first = count(area.x0 + 0.5) / LANES;
        let end = count(area.x1 + 0.5)
            .div_ceil(LANES)
            .min(self.stride)
            .max(first);
        let rows = count(area.y0 + 0.5)..count(area.y1 + 0.5).min(self.height);
        self.samples += rows.len() * (end - first) * LANES;
        for row in rows.filter(|_| first < end) {
            let mut left = (first * LANES) as f32;
            for cells in &mut self.cells[row * self.stride..][first..end] {
                for (cell, lane) in cells.iter_mut().zip([0.0, 1.0, 2.0, 3.0]) {
                    let (u, v) = place(left + lane, row as f32);
                    *cell = least(distance(u, v), *cell);
                }
                left += LANES as f32;
            }
        }
    }
}

/// How many texels a point is outside the circle of `radius` about an edge's nearest point, from
/// which it lies `beyond` along the edge's axis `t` and `height` along its normal `h`.
#[inline]
fn round_distance(beyond: f32, height: f32, t: Linear, h: Linear, radius: f32) -> f32 {
    /// Gives a point on the edge itself the edge's normal as its direction.
    const ASIDE_EM: f32 = 1e-9;
    let height = height + ASIDE_EM.copysign(height);
    let square = beyond * beyond + height * height;
    // Texels may be oblong, so a texel's size in ems depends on the direction.
    let (by_x, by_y) = (
        beyond * t.by_x + height * h.by_x,
        beyond * t.by_y + height * h.by_y,
    );
    (square - radius * square.sqrt()) / (by_x * by_x + by_y * by_y).sqrt()
}
