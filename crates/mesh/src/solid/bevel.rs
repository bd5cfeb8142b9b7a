//! Finds where a bevel ends: at its full width, or on the ridge where it meets another.
//!
//! A *spoke* runs inwards from the border, and stops where some other edge is as near as its own.
//! That point is on the ridge, and so is a *station* of both edges. Each edge's stations, in order,
//! are the crease at the top of its facet.

use kurbo::{Point, Rect, Vec2};
use rustc_hash::FxHashMap;

use super::border::Border;
use crate::geometry::bvh::Bvh;
use crate::geometry::{bits, count, project};

/// An inner corner is mitred if that reaches at most this many bevels from it and has room.
const MAX_MITRE: f64 = 2.0;

/// Otherwise it is rounded, in steps of this many radians.
const FAN_STEP: f64 = 0.4;

/// How often the stretch between two stations may be divided.
const MAX_DIVISIONS: u32 = 7;

/// The end of a spoke.
#[derive(Clone, Copy)]
struct Tip {
    point: Point,
    /// Its distance from the border, at most the bevel's width.
    inset: f64,
    /// The edge that stopped it.
    opponent: Option<usize>,
}

#[derive(Clone, Copy)]
struct Station {
    /// How far along its edge it is.
    along: f64,
    inset: f64,
    /// Its index, counting the border's points first.
    point: usize,
}

/// The points and creases of a bevel.
pub(super) struct Creases<'a> {
    border: &'a Border,
    bvh: Bvh,
    width: f64,
    tolerance: f64,
    grid: f64,
    /// The points within the border, each with its distance from it.
    pub(super) inner: Vec<(Point, f64)>,
    /// Pairs of points that should be joined by an edge. A few may cross, and are then left out.
    pub(super) lines: Vec<[usize; 2]>,
    numbers: FxHashMap<(u64, u64), usize>,
    stations: Vec<(usize, Station)>,
    /// For each point of the border, whether the bevel goes round it in a fan.
    is_fan: Vec<bool>,
}

impl<'a> Creases<'a> {
    pub(super) fn new(border: &'a Border, width: f64, tolerance: f64, grid: f64) -> Self {
        let edges = 0..border.points.len();
        let boxes = edges
            .clone()
            .map(|edge| Rect::from_points(border.line(edge).p0, border.line(edge).p1));
        let mut creases = Self {
            border,
            bvh: Bvh::new(boxes),
            width,
            tolerance: tolerance.min(width / 8.0),
            grid,
            inner: Vec::with_capacity(2 * edges.len()),
            lines: Vec::with_capacity(3 * edges.len()),
            numbers: FxHashMap::default(),
            stations: Vec::with_capacity(3 * edges.len()),
            is_fan: vec![false; edges.len()],
        };
        edges.for_each(|point| creases.add_spokes(point));
        for pair in creases.neighbours() {
            creases.refine(pair.0, pair.1, MAX_DIVISIONS);
        }
        let tops = creases
            .neighbours()
            .into_iter()
            .map(|(_, [a, b])| [a.point, b.point]);
        creases.lines.splice(0..0, tops.collect::<Vec<_>>());
        creases.lines.retain(|[a, b]| a != b);
        creases
    }

    /// Each edge's stations, two by two in order.
    fn neighbours(&mut self) -> Vec<(usize, [Station; 2])> {
        (self.stations)
            .sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.along.total_cmp(&b.1.along)));
        let pairs = self
            .stations
            .windows(2)
            .filter(|pair| pair[0].0 == pair[1].0);
        pairs
            .map(|pair| (pair[0].0, [pair[0].1, pair[1].1]))
            .collect()
    }

    /// Follows a spoke that moves by `velocity` for each unit of inset, away from the edges `own`.
    fn cast(&self, from: Point, velocity: Vec2, own: [usize; 2]) -> Tip {
        let (border, reach) = (self.border, self.width * (1.0 + 1e-6));
        let (mut inset, mut opponent) = (reach, None);
        let area = Rect::from_points(from, from + velocity * reach).inflate(reach, reach);
        self.bvh.search(area, |edge| {
            if own.contains(&edge) {
                return;
            }
            let ((direction, length), start) = (border.edges[edge], border.points[edge]);
            let (offset, mut meet) = (from - start, |at: f64| {
                if (0.0..inset).contains(&at) {
                    (inset, opponent) = (at, Some(edge));
                }
            });
            let closing = 1.0 - direction.cross(velocity);
            let at = direction.cross(offset) / closing;
            if closing > 1e-9
                && (-1e-9..=length + 1e-9).contains(&direction.dot(offset + velocity * at))
            {
                meet(at);
            }
            // The edge's start is as near as the spoke's own edge where |offset + t · velocity| = t.
            if !own.contains(&border.previous[edge]) {
                let (a, b, c) = (
                    velocity.length_squared() - 1.0,
                    offset.dot(velocity),
                    offset.length_squared(),
                );
                if b < 0.0 && b * b >= a * c {
                    meet(c / ((b * b - a * c).sqrt() - b));
                }
            }
        });
        let inset = inset.min(self.width);
        Tip {
            point: from + velocity * inset,
            inset,
            opponent,
        }
    }

    /// Makes a tip a station of its own edges and of its opponent. `None` if it is too near the border.
    fn settle(&mut self, tip: Tip, own: &[usize]) -> Option<Station> {
        if tip.inset < 1.5 * self.grid {
            return None;
        }
        let point = ((tip.point.to_vec2() / self.grid).round() * self.grid).to_point();
        let first = self.border.points.len();
        let number = *self.numbers.entry(bits(point)).or_insert_with(|| {
            self.inner.push((point, tip.inset));
            first + self.inner.len() - 1
        });
        let mut station = None;
        for &edge in tip.opponent.iter().chain(own) {
            let along = self.border.edges[edge]
                .0
                .dot(tip.point - self.border.points[edge]);
            // A spoke that a corner has stopped is on no facet of that corner's edges.
            if own.contains(&edge)
                || (-self.grid..=self.border.edges[edge].1 + self.grid).contains(&along)
            {
                self.stations.push((
                    edge,
                    *station.insert(Station {
                        along,
                        inset: tip.inset,
                        point: number,
                    }),
                ));
            }
        }
        station.or(Some(Station {
            along: 0.0,
            inset: tip.inset,
            point: number,
        }))
    }

    fn add_spokes(&mut self, point: usize) {
        let (border, from) = (self.border, self.border.points[point]);
        let own = [border.previous[point], point];
        let [before, after] = own.map(|edge| border.edges[edge].0.turn_90());
        let mitre = (before + after) / (1.0 + before.dot(after)).max(1e-6);
        let turn = before.cross(after).atan2(before.dot(after));
        if turn > -FAN_STEP || self.has_room(from, mitre, own) {
            let station = self.settle(self.cast(from, mitre, own), &own);
            return self
                .lines
                .extend(station.map(|station| [point, station.point]));
        }
        self.is_fan[point] = true;
        let (steps, mut last) = (count((-turn / FAN_STEP).ceil()), None);
        for step in 0..=steps {
            let tip = self.cast(
                from,
                Vec2::from_angle(before.atan2() + turn * step as f64 / steps as f64),
                own,
            );
            let edges = if step == 0 {
                &own[..1]
            } else if step == steps {
                &own[1..]
            } else {
                &[]
            };
            if let Some(station) = self.settle(tip, edges) {
                self.lines.push([point, station.point]);
                self.lines.extend(
                    last.replace(station.point)
                        .map(|last| [last, station.point]),
                );
            }
        }
    }

    /// Whether the mitre of an inner corner stays clear of every other edge's bevel.
    fn has_room(&self, from: Point, mitre: Vec2, own: [usize; 2]) -> bool {
        let (tip, reach) = (from + mitre * self.width, mitre.length() * self.width);
        let mut is_clear = reach <= MAX_MITRE * self.width;
        if is_clear {
            self.bvh
                .search(Rect::from_points(tip, tip).inflate(reach, reach), |edge| {
                    is_clear &= own.contains(&edge) || distance(self.border, edge, tip).1 >= reach;
                });
        }
        is_clear
    }

    fn probe(&self, edge: usize, along: f64) -> Tip {
        let direction = self.border.edges[edge].0;
        self.cast(
            self.border.points[edge] + direction * along,
            direction.turn_90(),
            [edge; 2],
        )
    }

    /// Adds stations between two, until the crease is within the tolerance of straight.
    fn refine(&mut self, edge: usize, [a, b]: [Station; 2], divisions: u32) {
        let (start, end) = (a.along.max(0.0), b.along.min(self.border.edges[edge].1));
        let is_full = |station: Station| station.inset >= self.width;
        // What reaches into a stretch at full width has spokes of its own, which left a station here.
        if divisions == 0 || end - start < 2.0 * self.tolerance || (is_full(a) && is_full(b)) {
            return;
        }
        let mut along = start.midpoint(end);
        if is_full(a) != is_full(b) {
            // A ridge between two straight edges climbs evenly, to where the front opens out.
            let (low, from, step) = if is_full(a) {
                (b, end, start - end)
            } else {
                (a, start, end - start)
            };
            let step = 0.02 * step;
            let opening = from
                + (self.width - low.inset) * step
                    / (self.probe(edge, from + step).inset - low.inset);
            if (start + self.grid..end - self.grid).contains(&opening) {
                along = opening;
            }
        }
        let mut tip = self.probe(edge, along);
        if (tip.inset - self.width).abs() < 1e-4 * self.width {
            tip.inset = self.width;
        }
        let straight = a.inset + (b.inset - a.inset) * (along - a.along) / (b.along - a.along);
        if (tip.inset - straight).abs() > self.tolerance / 2.0
            && let Some(middle) = self.settle(tip, &[edge])
        {
            self.refine(edge, [a, middle], divisions - 1);
            self.refine(edge, [middle, b], divisions - 1);
        }
    }

    /// The outward normal of the outline for each corner of a triangle of the bevel.
    pub(super) fn normals(&self, corners: [Point; 3]) -> [Vec2; 3] {
        let border = self.border;
        let middle = (corners
            .iter()
            .fold(Vec2::ZERO, |sum, corner| sum + corner.to_vec2())
            / 3.0)
            .to_point();
        let (mut best, reach) = ((f64::MAX, 0, 0.0), MAX_MITRE * self.width + self.grid);
        self.bvh.search(
            Rect::from_points(middle, middle).inflate(reach, reach),
            |edge| {
                let (share, apart) = distance(border, edge, middle);
                // At a mitre two edges are equally near. The facet is that of the one whose line is farther.
                let score = apart - 1e-6 * border.edges[edge].0.cross(middle - border.points[edge]);
                best = if score < best.0 {
                    (score, edge, share)
                } else {
                    best
                };
            },
        );
        let (_, edge, share) = best;
        let corner = [(0.0, edge), (1.0, border.next[edge])]
            .into_iter()
            .find(|end| end.0 == share && self.is_fan[end.1]);
        let [first, last] = border.normals(edge);
        corners.map(|point| match corner.map(|end| border.points[end.1]) {
            Some(hub) => (hub - if point == hub { middle } else { point }).normalize(),
            None => first
                .lerp(last, distance(border, edge, point).0)
                .normalize(),
        })
    }
}

/// Where on an edge a point is nearest, from 0 to 1, and how near.
fn distance(border: &Border, edge: usize, point: Point) -> (f64, f64) {
    let (share, squared) = project(point, border.line(edge));
    (share, squared.sqrt())
}
