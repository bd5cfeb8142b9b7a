//! A mesh as the renderer's shaders read it.
//!
//! | Part | Texels each | Contents |
//! |---|---|---|
//! | header | 2 | offsets of the segments, points, lists and triangles; the box of the ink |
//! | segment | 2 | both ends; the guide's coefficients and its slack, negated if more follows, with the form in its lowest two bits |
//! | … cubic (form 0) or conic (1) | 2 more | the x and then the y gradients of k, l, m and w |
//! | … quartic or quintic (2) | 6 more | the 21 coefficients of its implicit form |
//! | group, before its first segment | 2 | the ends of its chord; the centre and radius of its circle, and its length in texels |
//! | point | ½ | x and y |
//! | list entry | ¼ | for each crowded triangle: its list's offset, and its length from bit 22 |
//! | list | 1 for 4 | the segments after a triangle's first four |
//! | triangle | 1 | three corners of 18 bits, four segments of 17 bits, and two flags |
//!
//! Offsets count texels from the header. A segment is named by half its offset, and 0 names none.

mod groups;

use kurbo::Rect;

use crate::abi::{
    CORNER_HIGH_BITS, FORM_CONIC, FORM_CUBIC, FORM_MASK, FORM_POLYNOMIAL, KIND_HULL, KIND_INSIDE,
    KIND_SHIFT, LIST_LENGTH_SHIFT, NAME_BITS,
};
use crate::geometry::{index, narrow};
use crate::mesh::LANES;
use crate::{CurveClass, Mesh, Route, Segment, TriangleKind};

/// Sixteen bytes: one texel of the texture that holds the meshes.
pub type Texel = [u32; 4];

const HEADER_TEXELS: usize = 2;

/// What a renderer needs to know of a packed mesh to draw it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshInfo {
    /// The box around the ink, in ems with y up.
    pub bounds: Rect,
    /// How many triangles there are.
    pub triangle_count: u32,
    /// The triangles are exact while a pixel's corners are within this of its centre, in ems.
    pub reach_em: f32,
    /// How the mesh came about.
    pub route: Route,
    /// Whether it has quartics or quintics. Their hulls always count as crowded.
    pub has_polynomials: bool,
    crowded_em: Vec<f32>,
}

impl MeshInfo {
    /// How many triangles, from the first, have over four segments within `distance_em`.
    pub fn crowded_count(&self, distance_em: f32) -> u32 {
        index(
            self.crowded_em
                .partition_point(|&crowded| crowded < distance_em),
        )
    }
}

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

impl Mesh {
    /// Packs the mesh for the GPU.
    pub fn pack(&self) -> PackedMesh {
        let bounds = self.bounds();
        let mut texels = Vec::with_capacity(
            HEADER_TEXELS + 4 * self.segments.len() + self.points.len() + self.triangles.len(),
        );
        texels.extend([[0; 4], floats([bounds.x0, bounds.y0, bounds.x1, bounds.y1])]);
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
        let points_at = texels.len();
        let coordinates: Vec<_> = self
            .points
            .iter()
            .flat_map(|p| [p.x, p.y])
            .map(|x| narrow(x).to_bits())
            .collect();
        push_words(&mut texels, &coordinates);

        let lists_at = texels.len();
        let crowded =
            &self.triangles[..self.triangles.partition_point(|t| t.crowded_em.is_finite())];
        texels.resize(lists_at + crowded.len().div_ceil(4), [0; 4]);
        for (i, triangle) in crowded.iter().enumerate() {
            let list: Vec<_> = self
                .neighbours_of(triangle)
                .iter()
                .skip(LANES)
                .map(|&s| names[s as usize])
                .collect();
            texels[lists_at + i / 4][i % 4] =
                index(texels.len()) | index(list.len().div_ceil(4)) << LIST_LENGTH_SHIFT;
            push_words(&mut texels, &list);
        }

        texels[0] = [HEADER_TEXELS, points_at, lists_at, texels.len()].map(index);
        for triangle in &self.triangles {
            let near = self.neighbours_of(triangle);
            let name = |lane: usize| near.get(lane).map_or(0, |&segment| names[segment as usize]);
            let [a, b, c] = triangle.corners;
            let kind = match triangle.kind {
                TriangleKind::Outside => 0,
                TriangleKind::Inside => KIND_INSIDE,
                TriangleKind::Convex | TriangleKind::Concave => KIND_HULL,
            };
            // Each word names a segment in its low bits. Three have the low bits of a corner above
            // that, and the last has the corners' high bits and the kind.
            let top = |corner: u32, place: u32| {
                corner >> (u32::BITS - NAME_BITS) << (place * CORNER_HIGH_BITS)
            };
            let rest = top(a, 0) | top(b, 1) | top(c, 2) | kind << (KIND_SHIFT - NAME_BITS);
            let high = [a, b, c, rest];
            texels.push(std::array::from_fn(|lane| {
                name(lane) | high[lane] << NAME_BITS
            }));
        }
        let info = MeshInfo {
            bounds,
            triangle_count: index(self.triangles.len()),
            reach_em: narrow(self.reach_em),
            route: self.route,
            has_polynomials: self
                .segments
                .iter()
                .any(|segment| !segment.implicit.polynomial.is_empty()),
            crowded_em: crowded.iter().map(|triangle| triangle.crowded_em).collect(),
        };
        PackedMesh { texels, info }
    }
}
