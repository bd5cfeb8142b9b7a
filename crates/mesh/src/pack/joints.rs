//! Describes the border around each of a mesh's points by two parabolas.
//!
//! A *joint* is a point where two segments meet, and its *sides* are those segments as they leave it.
//! Each side has the coordinates of Loop and Blinn, with (0, 0) at the joint: it is where u² = v.
//! The shader keeps u between 0 and 1, so a side runs straight on at both ends, and parts the plane
//! in two. The ink around a joint is then the intersection of two such halves, or their union.

use kurbo::{Point, Vec2};
use rustc_hash::FxHashMap;

use crate::abi::{
    JOINT_FIRST_IS_CONVEX, JOINT_IS_REFLEX, JOINT_SECOND_IS_CONVEX, JOINT_TAKES_TURNS,
};
use crate::geometry::{bits, narrow};
use crate::tolerance::{MAX_SIDE_BEND, SMOOTH_SINE};
use crate::{CurveClass, Mesh, Segment};

#[derive(Clone, Copy)]
pub(super) struct Side {
    /// The gradients of u and v.
    pub(super) u: Vec2,
    pub(super) v: Vec2,
    /// Whether the ink is where u² < v.
    is_convex: bool,
    /// The way from the joint to its hull's apex, and to its far end.
    arms: [Vec2; 2],
    /// The largest pixel for which it is accurate, as the distance from its centre to its corner.
    reach_em: f64,
}

/// What a pixel near one point needs to know. At a hull's apex, both sides are that hull's curve.
#[derive(Clone, Copy)]
pub(super) struct Joint {
    pub(super) sides: [Side; 2],
    /// The u of both sides at the point.
    pub(super) u: f64,
    pub(super) flags: u32,
    /// The segments that it stands for.
    pub(super) segments: [u32; 2],
    pub(super) reach_em: f32,
}

impl Joint {
    pub(super) fn is_apex(&self) -> bool {
        self.segments[0] == self.segments[1]
    }
}

impl Side {
    /// `inward` is square to it, and points to the ink.
    fn line(end: Vec2, inward: Vec2) -> Self {
        Self {
            u: Vec2::ZERO,
            v: inward / inward.hypot2(),
            is_convex: true,
            arms: [end; 2],
            reach_em: f64::INFINITY,
        }
    }

    /// The quadratic with these control points, which are measured from the joint.
    fn parabola([apex, end]: [Vec2; 2], is_convex: bool) -> Option<Self> {
        // The paper's coordinates are (1/2, 0) at the apex, and (1, 1) at the end.
        let area = apex.cross(end);
        let v = apex.turn_90() / area;
        let u = v - 0.5 * end.turn_90() / area;
        // The shader's distance, f / |∇f|, is right only as far as f is linear across the curve. That
        // is not far for a flat curve with one long leg and one short one.
        let across = u.cross(end).powi(2) / end.hypot2();
        let slope = v.hypot2().min((2.0 * u - v).hypot2()).sqrt();
        (narrow(v.hypot2()).is_normal() && narrow(u.hypot2()).is_normal()).then_some(Self {
            u,
            v,
            is_convex,
            arms: [apex, end],
            reach_em: MAX_SIDE_BEND * slope / across,
        })
    }

    /// Whether all of another side's hull is on the left of this one's tangent, or on its right.
    fn has_on_hand(&self, other: &Self, hand: f64) -> bool {
        let tangent = self.arms[0];
        other.arms.iter().all(|&arm| {
            let cross = hand * tangent.cross(arm);
            cross >= 0.0
                || cross * cross <= SMOOTH_SINE * SMOOTH_SINE * tangent.hypot2() * arm.hypot2()
        })
    }

    /// Whether its u is negative along all of another side, and positive where that runs on.
    fn is_apart_from(&self, other: &Self) -> bool {
        other.arms.iter().all(|&arm| self.u.dot(arm) < 0.0) && self.arms[0].dot(other.arms[0]) < 0.0
    }
}

/// The sides of a line or a quadratic at its start and at its end, and the one that serves its apex.
/// `corner` is the third corner of its hull.
fn sides_of(segment: &Segment, corner: Option<Point>, reach_em: f64) -> [Option<Side>; 3] {
    let [start, end] = segment.chord;
    let chord = end - start;
    if segment.class() == CurveClass::Line {
        return [
            Some(Side::line(chord, chord.turn_90())),
            Some(Side::line(-chord, chord.turn_90())),
            None,
        ];
    }
    let Some(corner) = corner else {
        return [None; 3];
    };
    let apex = segment.apex();
    // The corner of a grown hull is as far from the curve as any post, and needs no joint.
    let is_grown = corner.distance_squared(apex) > reach_em * reach_em;
    let is_convex = chord.cross(apex - start) < 0.0;
    let whole = Side::parabola([apex - start, chord], is_convex);
    [
        whole,
        Side::parabola([apex - end, -chord], is_convex),
        whole.filter(|_| !is_grown),
    ]
}

fn new_joint(sides: [Side; 2], segments: [u32; 2], mut flags: u32) -> Joint {
    for (side, flag) in sides
        .iter()
        .zip([JOINT_FIRST_IS_CONVEX, JOINT_SECOND_IS_CONVEX])
    {
        // A union is worked out as the intersection of the other two halves.
        if side.is_convex != (flags & JOINT_IS_REFLEX != 0) {
            flags |= flag;
        }
    }
    Joint {
        sides,
        u: 0.0,
        flags,
        segments,
        reach_em: narrow(sides[0].reach_em.min(sides[1].reach_em)),
    }
}

/// `None` if the ink between two sides is no simple combination of their halves.
fn join(before: Side, after: Side, segments: [u32; 2]) -> Option<Joint> {
    // The ink is on the left of the side that leaves, and on the right of the one that arrives.
    let turns = |hand: f64| after.has_on_hand(&before, hand) && before.has_on_hand(&after, -hand);
    let (sides, flags) = if turns(1.0) {
        ([before, after], 0)
    } else if turns(-1.0) {
        ([before, after], JOINT_IS_REFLEX)
    } else if before.is_apart_from(&after) {
        ([before, after], JOINT_TAKES_TURNS)
    } else if after.is_apart_from(&before) {
        ([after, before], JOINT_TAKES_TURNS)
    } else {
        return None;
    };
    Some(new_joint(sides, segments, flags))
}

fn apex_joint(side: Side, segment: u32) -> Joint {
    /// An apex's triangles may pass the curve's ends on the outside, so u must not stop there.
    const STRETCH: f64 = 32.0;
    let side = Side {
        u: side.u / STRETCH,
        v: side.v / (STRETCH * STRETCH),
        ..side
    };
    Joint {
        u: 0.5 / STRETCH,
        ..new_joint([side; 2], [segment; 2], 0)
    }
}

/// Where the segments end among a mesh's points, and where their hulls have their apexes.
pub(super) fn hull_corners(mesh: &Mesh) -> Vec<[Option<u32>; 3]> {
    let numbers: FxHashMap<_, _> = mesh
        .points
        .iter()
        .map(|&point| bits(point))
        .zip(0..)
        .collect();
    let ends = |segment: &Segment| {
        let [start, end] = segment.chord.map(|end| numbers.get(&bits(end)).copied());
        [start, end, None]
    };
    let mut corners: Vec<_> = mesh.segments.iter().map(ends).collect();
    let mut is_seen = vec![false; corners.len()];
    for triangle in mesh
        .triangles
        .iter()
        .filter(|triangle| mesh.curve_of(triangle).is_some())
    {
        let segment = mesh.neighbours_of(triangle)[0] as usize;
        let [start, end, apex] = &mut corners[segment];
        // A hull that has been diced has no apex to go by.
        let is_first = !std::mem::replace(&mut is_seen[segment], true);
        *apex = triangle
            .corners
            .into_iter()
            .find(|&corner| is_first && Some(corner) != *start && Some(corner) != *end);
    }
    corners
}

/// The joint at each of a mesh's points, if it has one.
pub(super) fn joints(mesh: &Mesh, hulls: &[[Option<u32>; 3]]) -> Vec<Option<Joint>> {
    let (mut joints, mut degrees) = (
        vec![None; mesh.points.len()],
        vec![0_u32; mesh.points.len()],
    );
    let mut arriving = vec![None; mesh.points.len()];
    let mut leaving = Vec::with_capacity(hulls.len());
    for ((number, segment), &[start, end, apex]) in (0..).zip(&mesh.segments).zip(hulls) {
        let [first, last, whole] = sides_of(
            segment,
            apex.map(|apex| mesh.points[apex as usize]),
            mesh.reach_em,
        );
        for corner in [start, end, apex].into_iter().flatten() {
            degrees[corner as usize] += 1;
        }
        if let (Some(start), Some(side)) = (start, first) {
            leaving.push((start as usize, side, number));
        }
        if let (Some(end), Some(side)) = (end, last) {
            arriving[end as usize] = Some((side, number));
        }
        if let (Some(apex), Some(side)) = (apex, whole) {
            joints[apex as usize] = Some(apex_joint(side, number));
        }
    }
    for (point, after, next) in leaving {
        joints[point] =
            arriving[point].and_then(|(before, last)| join(before, after, [last, next]));
    }
    // Where contours touch, more segments meet than a joint can hold.
    for (joint, degree) in joints.iter_mut().zip(degrees) {
        joint.take_if(|joint| degree != if joint.is_apex() { 1 } else { 2 });
    }
    joints
}
