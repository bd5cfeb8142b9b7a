//! Cuts faces that touch more segments than a triangle can carry without a list.
//!
//! Two segments meet at each corner on the border, so a face with three such corners touches five
//! or six. After a cut from the middle of an edge, each part has only two.

use super::border::Border;
use super::cdt::{Face, Triangulation};
use crate::geometry::{index, orient, snap};
use crate::mesh::LANES;

/// Cuts the longest free edge of each crowded face, if the parts have room to keep `distance` from
/// the segments that they no longer touch.
pub(super) fn cut_crowded(triangulation: &mut Triangulation, border: &Border, distance: f64) {
    /// A shorter edge, in units of `distance`, has no room for a cut to part anything.
    const MIN_EDGE: f64 = 4.0;
    let at_corners = segments_at_corners(border);
    // A cut halves the neighbouring face too, and adds faces to the list.
    let mut number = 0;
    while let Some(face) = triangulation.faces.get(number) {
        if count_touching(face, &at_corners) > LANES {
            let square = |edge: usize| {
                let point = |corner: usize| triangulation.points[face.corners[corner % 3] as usize];
                point(edge).distance_squared(point(edge + 1))
            };
            let longest = (0..3)
                .filter(|&edge| face.is_free[edge])
                .max_by(|&a, &b| square(a).total_cmp(&square(b)));
            if let Some(edge) = longest.filter(|&edge| square(edge) > (MIN_EDGE * distance).powi(2))
            {
                cut(triangulation, number, edge);
            }
        }
        number += 1;
    }
}

/// Halves an edge of a face, and the two faces beside it. `None` if that would turn one inside out.
fn cut(
    Triangulation { points, faces }: &mut Triangulation,
    number: usize,
    edge: usize,
) -> Option<()> {
    //       c              c
    //      / \            /|\        `near` keeps the part at a, and `far` the part at b.
    //     a───b    →     a─m─b
    //      \ /            \|/
    //       d              d
    let (near, far) = (index(number), faces[number].beyond[edge]?);
    let far_edge = faces[far as usize]
        .beyond
        .iter()
        .position(|&beyond| beyond == Some(near))?;
    let sides = [
        faces[number].turned(edge),
        faces[far as usize].turned(far_edge),
    ];
    let at = |face: &Face, corner: usize| points[face.corners[corner] as usize];
    let middle = snap(at(&sides[0], 0).midpoint(at(&sides[0], 1)));
    if sides.iter().any(|face| {
        orient(at(face, 0), middle, at(face, 2)) <= 0.0
            || orient(middle, at(face, 1), at(face, 2)) <= 0.0
    }) {
        return None;
    }
    let (vertex, old, new) = (
        index(points.len()),
        [near, far],
        [index(faces.len()), index(faces.len() + 1)],
    );
    points.push(middle);
    for (side, face) in sides.into_iter().enumerate() {
        let (mut kept, mut added) = (face, face);
        (
            kept.corners[1],
            kept.beyond[0],
            kept.beyond[1],
            kept.is_free[1],
        ) = (vertex, Some(new[1 - side]), Some(new[side]), true);
        (
            added.corners[0],
            added.beyond[0],
            added.beyond[2],
            added.is_free[2],
        ) = (vertex, Some(old[1 - side]), Some(old[side]), true);
        faces[old[side] as usize] = kept;
        faces.push(added);
    }
    for (side, face) in sides.into_iter().enumerate() {
        let links = face.beyond[1].map_or(&mut [][..], |outer| &mut faces[outer as usize].beyond);
        links
            .iter_mut()
            .filter(|link| **link == Some(old[side]))
            .for_each(|link| *link = Some(new[side]));
    }
    Some(())
}

/// Two of the segments whose hulls meet at each of the border's points. They are the same at an apex.
/// A grown hull is not near its apex.
fn segments_at_corners(border: &Border) -> Vec<Option<[u32; 2]>> {
    let mut segments = vec![None; border.points.len()];
    for (number, hull) in (0..).zip(&border.hulls) {
        let [start, end, apex] = hull.near_corners().map(|corner| corner as usize);
        segments[start].get_or_insert([number; 2])[0] = number;
        segments[end].get_or_insert([number; 2])[1] = number;
        if apex != end {
            segments[apex] = Some([number; 2]);
        }
    }
    segments
}

/// How many segments touch a face's corners, or 0 if that cannot be over four.
fn count_touching(face: &Face, at_corners: &[Option<[u32; 2]>]) -> usize {
    let [Some(a), Some(b), Some(c)] =
        face.corners.map(|corner| *at_corners.get(corner as usize)?)
    else {
        return 0;
    };
    let all = [a[0], a[1], b[0], b[1], c[0], c[1]];
    (0..all.len())
        .filter(|&place| !all[..place].contains(&all[place]))
        .count()
}
