//! The polygon around a body, with the normals of the curves that it stands for.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;
use kurbo::{BezPath, Line, ParamCurve, ParamCurveArea, PathSeg, Point, Rect, Vec2};
use rustc_hash::FxHashMap;

use crate::MeshError;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Convex, contours, count, cross_properly, narrow, steps};
use crate::paths::dilation::directions;
use crate::tolerance::{MAX_CROSSINGS, MAX_FLATTENED_EDGES, MAX_SEGMENT_PAIRS};

/// Two curves that meet at a smaller angle than this make no corner. Rounding to font units bends a
/// smooth join by a few degrees.
const SMOOTH_COSINE: f64 = 0.99;

/// No facet turns by more than about this many radians from the last.
const MAX_TURN: f64 = 0.45;

type Ring = Vec<IntPoint<i32>>;

/// Loops of edges with the ink on their left, which do not touch. Edge `i` starts at point `i`.
pub(super) struct Border {
    pub(super) points: Vec<Point>,
    pub(super) next: Vec<usize>,
    pub(super) previous: Vec<usize>,
    /// Each edge's unit direction, and its length.
    pub(super) edges: Vec<(Vec2, f64)>,
    /// The outward normal at each point that is no corner.
    pub(super) smooth: Vec<Option<Vec2>>,
}

impl Border {
    pub(super) fn new(paths: &[&BezPath], tolerance: f64, grid: f64) -> Result<Self, MeshError> {
        let mut flattener = Flattener {
            tolerance,
            grid,
            tangents: FxHashMap::default(),
            count: 0,
        };
        let mut rings = Vec::new();
        // Each path is filled by itself first, since two may wind opposite ways.
        for path in paths {
            let own: Vec<_> = contours(path)
                .iter()
                .map(|contour| flattener.ring(contour))
                .collect::<Result<_, _>>()?;
            rings.extend(region(&own)?);
        }
        if paths.len() > 1 {
            rings = region(&rings)?;
        }
        let corners = rings.concat();
        let points = corners
            .iter()
            .map(|at| Point::new(f64::from(at.x) * grid, f64::from(at.y) * grid));
        let mut border = Self {
            points: points.collect(),
            next: Vec::with_capacity(corners.len()),
            previous: vec![0; corners.len()],
            edges: Vec::new(),
            smooth: Vec::new(),
        };
        for ring in &rings {
            let first = border.next.len();
            border
                .next
                .extend((1..=ring.len()).map(|step| first + step % ring.len()));
        }
        border.link();
        border.part_contacts(&corners, grid);
        border.smooth = (corners.iter().enumerate())
            .map(|(at, corner)| {
                let (before, after) = (border.edges[border.previous[at]].0, border.edges[at].0);
                let given = flattener.tangents.get(&(corner.x, corner.y)).copied();
                let tangent = given.map(|tangent| tangent * tangent.dot(after).signum());
                // Another contour may have made a corner at what was a smooth point.
                let fits = |tangent: &Vec2| tangent.dot(before).min(tangent.dot(after)) > 0.8;
                let straight = (before.dot(after) > 1.0 - 1e-6).then_some(after);
                Some(-tangent.filter(fits).or(straight)?.turn_90())
            })
            .collect();
        Ok(border)
    }

    fn link(&mut self) {
        self.edges.clear();
        for (at, &next) in self.next.iter().enumerate() {
            self.previous[next] = at;
            let along = self.points[next] - self.points[at];
            self.edges.push((along / along.length(), along.length()));
        }
    }

    /// Where loops meet at a point, four walls would share one edge. So each wedge of ink there gets a
    /// point of its own, a little way into it.
    fn part_contacts(&mut self, corners: &[IntPoint<i32>], grid: f64) {
        let mut order: Vec<_> = (0..corners.len()).collect();
        order.sort_unstable_by_key(|&at| (corners[at].x, corners[at].y));
        let mut moves = Vec::new();
        for shared in order
            .chunk_by(|&a, &b| corners[a] == corners[b])
            .filter(|shared| shared.len() > 1)
        {
            for &leaving in shared {
                let out = self.edges[leaving].0;
                let angle = |&arriving: &usize| {
                    let back = -self.edges[arriving].0;
                    out.cross(back)
                        .atan2(out.dot(back))
                        .rem_euclid(std::f64::consts::TAU)
                };
                let arrivals = shared.iter().map(|&at| self.previous[at]);
                let Some(arriving) = arrivals.min_by(|a, b| angle(a).total_cmp(&angle(b))) else {
                    continue;
                };
                moves.push((
                    arriving,
                    leaving,
                    Vec2::from_angle(out.atan2() + angle(&arriving) / 2.0),
                ));
            }
        }
        for &(arriving, leaving, inward) in &moves {
            self.next[arriving] = leaving;
            let moved = self.points[leaving] + inward * grid / 4.0;
            self.points[leaving] = Point::new(narrow(moved.x).into(), narrow(moved.y).into());
        }
        if !moves.is_empty() {
            self.link();
        }
    }

    pub(super) fn line(&self, edge: usize) -> Line {
        Line::new(self.points[edge], self.points[self.next[edge]])
    }

    /// The outward normals at the start and the end of an edge.
    pub(super) fn normals(&self, edge: usize) -> [Vec2; 2] {
        [edge, self.next[edge]]
            .map(|point| self.smooth[point].unwrap_or(-self.edges[edge].0.turn_90()))
    }
}

struct Flattener {
    tolerance: f64,
    grid: f64,
    /// The curve's direction at each point that is no corner.
    tangents: FxHashMap<(i32, i32), Vec2>,
    count: usize,
}

impl Flattener {
    #[expect(
        clippy::cast_possible_truncation,
        reason = "the grid is coarse enough for 20 bits"
    )]
    fn push(&mut self, ring: &mut Ring, point: Point, tangent: Option<Vec2>) {
        let corner = IntPoint::new(
            (point.x / self.grid).round() as i32,
            (point.y / self.grid).round() as i32,
        );
        self.tangents
            .extend(tangent.map(|tangent| ((corner.x, corner.y), tangent)));
        ring.push(corner);
    }

    fn ring(&mut self, contour: &[PathSeg]) -> Result<Ring, MeshError> {
        let curves: Vec<_> = contour
            .iter()
            .map(|curve| (curve, directions(curve)))
            .filter(|each| each.1.0.is_finite())
            .collect();
        let (mut ring, mut points) = (Ring::new(), Vec::new());
        for (before, &(curve, (first, last))) in
            curves.last().into_iter().chain(&curves).zip(&curves)
        {
            let is_smooth = before.1.1.dot(first) > SMOOTH_COSINE;
            self.push(
                &mut ring,
                curve.start(),
                is_smooth.then(|| (before.1.1 + first).normalize()),
            );
            if matches!(curve, PathSeg::Line(_)) {
                continue;
            }
            // The shift below is up to a third more than a chord's distance from the curve.
            let parts = steps(curve, 0.75 * self.tolerance)
                .max(count(((first - last).length() / MAX_TURN).ceil()))
                .max(2);
            self.count = self.count.saturating_add(parts);
            MeshError::check(self.count, MAX_FLATTENED_EDGES, "flattened edges")?;
            points.clear();
            points.extend((0..=parts).map(|part| curve.eval(part as f64 / parts as f64)));
            // Chords cut a curve short. Moving their inner ends outwards gives the area back, or a
            // small dot would lose a fiftieth of its volume.
            let chords: f64 = points
                .windows(2)
                .map(|pair| Line::new(pair[0], pair[1]).signed_area())
                .sum();
            let length: f64 = points
                .windows(3)
                .map(|three| three[0].distance(three[2]) / 2.0)
                .sum();
            let shift = ((curve.signed_area() - chords) / length.max(self.grid))
                .clamp(-self.tolerance, self.tolerance);
            for three in points.windows(3) {
                let tangent =
                    Some((three[2] - three[0]).normalize()).filter(|tangent| tangent.is_finite());
                self.push(
                    &mut ring,
                    three[1] - tangent.unwrap_or_default().turn_90() * shift,
                    tangent,
                );
            }
        }
        Ok(ring)
    }
}

/// The border of the non-zero region of some rings.
fn region(rings: &[Ring]) -> Result<Vec<Ring>, MeshError> {
    let edge_count: usize = rings.iter().map(Vec::len).sum();
    if edge_count.pow(2) / 2 > MAX_SEGMENT_PAIRS {
        check_crossings(rings)?;
    }
    let mut overlay = Overlay::new_custom(
        edge_count,
        IntOverlayOptions::keep_all_points(),
        Solver::AUTO,
    );
    for ring in rings {
        overlay.add_path_iter(ring.iter().copied(), ShapeType::Subject);
    }
    Ok(overlay
        .overlay(OverlayRule::Subject, FillRule::NonZero)
        .concat())
}

/// Refuses rings whose region would take quadratic time and memory to find.
fn check_crossings(rings: &[Ring]) -> Result<(), MeshError> {
    let point = |at: &IntPoint<i32>| Point::new(at.x.into(), at.y.into());
    let edges_of = |ring: &Ring| -> Vec<_> {
        (ring.iter().zip(ring.iter().cycle().skip(1)))
            .map(|(a, b)| Line::new(point(a), point(b)))
            .collect()
    };
    let edges: Vec<_> = rings.iter().flat_map(edges_of).collect();
    let bvh = Bvh::new(edges.iter().map(|edge| Rect::from_points(edge.p0, edge.p1)));
    let (mut pairs, mut crossings) = (0, 0);
    for (number, &edge) in edges.iter().enumerate() {
        Convex::edge(edge.p0, edge.p1).search(&bvh, |other| {
            pairs += usize::from(other > number);
            crossings += usize::from(other > number && cross_properly(edge, edges[other]));
        });
        MeshError::check(crossings, MAX_CROSSINGS, "crossings")?;
        MeshError::check(pairs, MAX_SEGMENT_PAIRS, "pairs of nearby segments")?;
    }
    Ok(())
}
