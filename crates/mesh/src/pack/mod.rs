//! A mesh as the renderer's shaders read it.
//!
//! | Part | Texels each | Contents |
//! |---|---|---|
//! | header | 2 | the offset at which the segments end and the points start; the box of the ink |
//! | segment | 2 | both ends; the guide's coefficients and its slack, negated if more follows, with the form in its lowest two bits |
//! | … cubic (form 0) or conic (1) | 2 more | the x and then the y gradients of k, l, m and w |
//! | … quartic or quintic (2) | 6 more | the 21 coefficients of its implicit form |
//! | group, before its first segment | 2 | the ends of its chord; the centre and radius of its circle, and its length in texels |
//! | point | ½ | x and y |
//! | … in a mesh with joints | 1 | x, y and the joint's u |
//! | … … if it has a cell anywhere | 2 more | the gradients of u and v, for each side |
//! | list | ¼ for a name | all the segments near a triangle that can be crowded, with its own curve first |
//! | list entry, from the last to the first | ½ | the words at which such a list starts and ends |
//! | triangle | 1 | three corners of 18 bits, four segments of 17 bits, and its kind |
//! | … in a mesh with joints | 1 | a word for each corner; its own curve and its kind |
//!
//! Offsets count texels from the header. A segment is named by half its offset, and 0 names none.

mod cells;
mod groups;
pub(crate) mod info;
mod joints;

use cells::Divider;
use info::MeshInfo;
use joints::Joint;

use crate::abi::{
    ALIGNMENT_TEXELS, CORNER_HIGH_BITS, FORM_CONIC, FORM_CUBIC, FORM_MASK, FORM_POLYNOMIAL,
    JOINT_FLAGS_SHIFT, KIND_HULL, KIND_INSIDE, KIND_SHIFT, MESH_HEADER_TEXELS, NAME_BITS,
};
use crate::geometry::{index, narrow};
use crate::mesh::LANES;
use crate::{CurveClass, Mesh, Segment, Triangle, TriangleKind};

/// Sixteen bytes: one texel of the texture that holds the meshes.
pub type Texel = [u32; 4];

const HEADER_TEXELS: usize = MESH_HEADER_TEXELS as usize;

/// A mesh ready for upload. The layout of its texels is private to curvetext's shaders.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PackedMesh {
    /// The data.
    pub texels: Vec<Texel>,
    /// How to draw it.
    pub info: MeshInfo,
}

fn floats(values: [f64; 4]) -> Texel {
    bytemuck::cast(values.map(narrow))
}

fn push_words(texels: &mut Vec<Texel>, words: &[u32]) {
    texels.extend(
        words
            .chunks(4)
            .map(|chunk| std::array::from_fn(|i| chunk.get(i).copied().unwrap_or(0))),
    );
}

impl Segment {
    /// Its form and the texels of its implicit form, unless the shader derives that from the guide.
    fn implicit_texels(&self) -> Option<(u32, Vec<Texel>)> {
        let implicit = &self.implicit;
        if matches!(implicit.class, CurveClass::Line | CurveClass::Quadratic)
            || !narrow(self.slack()).is_normal()
        {
            return None;
        }
        if implicit.polynomial.is_empty() {
            let texels = vec![
                floats(implicit.gradients.map(|g| g.x)),
                floats(implicit.gradients.map(|g| g.y)),
            ];
            let form = if implicit.class == CurveClass::Conic {
                FORM_CONIC
            } else {
                FORM_CUBIC
            };
            return Some((form, texels));
        }
        let mut texels = Vec::new();
        push_words(
            &mut texels,
            &implicit
                .polynomial
                .iter()
                .map(|&c| narrow(c).to_bits())
                .collect::<Vec<_>>(),
        );
        Some((FORM_POLYNOMIAL, texels))
    }
}

/// A triangle, and how it is drawn while it is not crowded.
struct Entry<'a> {
    triangle: &'a Triangle,
    /// A bit for each corner that has a cell.
    cells: u32,
    /// It is crowded when a pixel reaches farther than this.
    limit_em: f32,
}

impl Mesh {
    /// The joint at each point, and the triangles with the most crowded first. Only lines and
    /// quadratics make joints, so a mesh with any other curve has none.
    fn entries(&self) -> (Vec<Option<Joint>>, Vec<Entry<'_>>) {
        let is_simple =
            |segment: &Segment| matches!(segment.class(), CurveClass::Line | CurveClass::Quadratic);
        if !self.segments.iter().all(is_simple) {
            let entry = |triangle| Entry {
                triangle,
                cells: 0,
                limit_em: triangle.crowded_em,
            };
            return (Vec::new(), self.triangles.iter().map(entry).collect());
        }
        let hulls = joints::hull_corners(self);
        let joints = joints::joints(self, &hulls);
        let (divider, reach_em) = (Divider::new(self, &joints, &hulls), narrow(self.reach_em));
        let entry = |triangle| {
            let cells = divider.divide(triangle);
            let limit_em = if cells.reach_em < reach_em {
                cells.reach_em
            } else {
                f32::INFINITY
            };
            Entry {
                triangle,
                cells: cells.corners,
                limit_em,
            }
        };
        let mut entries: Vec<_> = self.triangles.iter().map(entry).collect();
        entries.sort_by(|a, b| a.limit_em.total_cmp(&b.limit_em));
        (joints, entries)
    }

    /// Packs the mesh for the GPU.
    pub fn pack(&self) -> PackedMesh {
        let (joints, triangles) = self.entries();
        let crowded = &triangles[..triangles.partition_point(|entry| entry.limit_em.is_finite())];
        let bounds = self.bounds();
        let mut texels = Vec::with_capacity(
            HEADER_TEXELS + 4 * self.segments.len() + 3 * self.points.len() + 2 * triangles.len(),
        );
        texels.extend([[0; 4], floats([bounds.x0, bounds.y0, bounds.x1, bounds.y1])]);
        let names = self.push_segments(&mut texels);
        let points_at = texels.len();
        texels[0][0] = index(points_at);
        let mut corner_words = Vec::new();
        if joints.is_empty() {
            let coordinates = self.points.iter().flat_map(|point| [point.x, point.y]);
            push_words(
                &mut texels,
                &coordinates.map(|x| narrow(x).to_bits()).collect::<Vec<_>>(),
            );
        } else {
            corner_words = self.push_joints(&mut texels, &joints, &triangles);
        }
        self.push_lists(&mut texels, crowded, &names);
        texels.extend(triangles.iter().map(|entry| {
            let near = self.neighbours_of(entry.triangle);
            let name = |lane: usize| near.get(lane).map_or(0, |&segment| names[segment as usize]);
            if joints.is_empty() {
                entry.with_lanes(std::array::from_fn(name))
            } else {
                entry.with_joints(&corner_words, name(0))
            }
        }));
        let info = MeshInfo {
            bounds,
            triangle_count: index(triangles.len()),
            reach_em: narrow(self.reach_em),
            route: self.route,
            has_polynomials: self
                .segments
                .iter()
                .any(|segment| !segment.implicit.polynomial.is_empty()),
            limits_em: crowded.iter().map(|entry| entry.limit_em).collect(),
            triangles_at: index(texels.len() - triangles.len()),
            has_joints: !joints.is_empty(),
        };
        PackedMesh { texels, info }
    }

    /// Returns the name of each segment.
    fn push_segments(&self, texels: &mut Vec<Texel>) -> Vec<u32> {
        let mut names = Vec::with_capacity(self.segments.len());
        // Groups take up the names that segments leave.
        let own_names = |segment: &Segment| {
            if segment.implicit.polynomial.is_empty() {
                2
            } else {
                4
            }
        };
        let taken: usize = self.segments.iter().map(own_names).sum();
        let spare = ((1_usize << NAME_BITS) - HEADER_TEXELS).saturating_sub(taken);
        let mut groups = groups::groups(&self.segments, spare).into_iter().peekable();
        // Where each group that has begun is, and the segment that it ends before.
        let mut open = Vec::new();
        for (number, segment) in self.segments.iter().enumerate() {
            while let Some(group) = groups.next_if(|group| group.segments.start == number) {
                let ([a, b], centre) = (group.chord, group.circle.center);
                open.push((texels.len(), group.segments.end));
                texels.extend([
                    floats([a.x, a.y, b.x, b.y]),
                    floats([centre.x, centre.y, group.circle.radius, 0.0]),
                ]);
            }
            names.push(index(texels.len() / 2));
            let ([a, b], [c0, c1, c2]) = (segment.chord, segment.guide.coefficients);
            texels.extend([
                floats([a.x, a.y, b.x, b.y]),
                floats([c0, c1, c2, segment.slack()]),
            ]);
            if let Some((form, more)) = segment.implicit_texels() {
                let last = texels.len() - 1;
                texels[last][3] = narrow(-segment.slack()).to_bits() & !FORM_MASK | form;
                texels.extend(more);
            } else if segment.implicit.class != CurveClass::Quadratic {
                let last = texels.len() - 1;
                texels[last][3] = 0;
            }
            while let Some((at, _)) = open.pop_if(|group| group.1 == number + 1) {
                texels[at + 1][3] = ((texels.len() - at) as f32).to_bits();
            }
        }
        names
    }

    /// Returns the word that names each point as a corner.
    fn push_joints(
        &self,
        texels: &mut Vec<Texel>,
        joints: &[Option<Joint>],
        triangles: &[Entry<'_>],
    ) -> Vec<u32> {
        // A triangle with no cell shows its last corner's sides, and blank ones make it paper.
        let mut is_shown = vec![false; joints.len()];
        for entry in triangles {
            let shown = if entry.cells == 0 {
                1 << 2
            } else {
                entry.cells
            };
            for (place, corner) in entry.triangle.corners.into_iter().enumerate() {
                is_shown[corner as usize] |= shown >> place & 1 == 1;
            }
        }
        let has_room = |length: usize| index(length) % ALIGNMENT_TEXELS + 3 <= ALIGNMENT_TEXELS;
        let (long, short): (Vec<_>, Vec<_>) = (0..joints.len()).partition(|&point| is_shown[point]);
        let mut words = vec![0; joints.len()];
        let mut push_point = |texels: &mut Vec<Texel>, number: usize| {
            let (point, (u, flags)) = (
                self.points[number],
                joints[number]
                    .as_ref()
                    .map_or((0.0, 0), |joint| (joint.u, joint.flags)),
            );
            words[number] = index(texels.len()) | flags << JOINT_FLAGS_SHIFT;
            texels.push(floats([point.x, point.y, u, 0.0]));
        };
        // Points with no sides fill the gaps between the others.
        let mut short = short.into_iter();
        for number in long {
            while !has_room(texels.len()) {
                match short.next() {
                    Some(point) => push_point(texels, point),
                    None => texels.push([0; 4]),
                }
            }
            push_point(texels, number);
            let sides = joints[number].as_ref().map(|joint| {
                joint
                    .sides
                    .map(|side| floats([side.u.x, side.u.y, side.v.x, side.v.y]))
            });
            texels.extend(sides.unwrap_or_default());
        }
        short.for_each(|point| push_point(texels, point));
        words
    }

    fn push_lists(&self, texels: &mut Vec<Texel>, triangles: &[Entry<'_>], names: &[u32]) {
        let (first, mut entries, mut lists) = (4 * texels.len(), Vec::new(), Vec::new());
        for entry in triangles {
            entries.push(index(first + lists.len()));
            lists.extend(
                self.neighbours_of(entry.triangle)
                    .iter()
                    .map(|&segment| names[segment as usize]),
            );
            entries.push(index(first + lists.len()));
        }
        push_words(texels, &lists);
        let entries_at = texels.len();
        push_words(texels, &entries);
        texels[entries_at..].reverse();
    }
}

impl Entry<'_> {
    /// The triangle's kind, in its place in the last word.
    fn kind(&self) -> u32 {
        let kind = match self.triangle.kind {
            TriangleKind::Outside => 0,
            TriangleKind::Inside => KIND_INSIDE,
            TriangleKind::Convex | TriangleKind::Concave => KIND_HULL,
        };
        kind << KIND_SHIFT
    }

    /// Each word names a segment in its low bits. Three have the low bits of a corner above that, and
    /// the last has the corners' high bits and the kind.
    fn with_lanes(&self, names: [u32; LANES]) -> Texel {
        let mut words = names;
        words[3] |= self.kind();
        for (place, corner) in (0..).zip(self.triangle.corners) {
            words[place as usize] |= corner << NAME_BITS;
            words[3] |= corner >> (u32::BITS - NAME_BITS) << (NAME_BITS + place * CORNER_HIGH_BITS);
        }
        words
    }

    fn with_joints(&self, corner_words: &[u32], own_name: u32) -> Texel {
        let word = |place: usize| {
            corner_words[self.triangle.corners[place] as usize]
                | self.cells >> place << (u32::BITS - 1)
        };
        [word(0), word(1), word(2), own_name | self.kind()]
    }
}
