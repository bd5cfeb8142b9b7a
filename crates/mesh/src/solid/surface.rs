//! The triangles of a solid, and the parts that they belong to.

/// The faces of a solid that can be told apart, such as to give them different materials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SolidPart {
    /// The flat face that looks along +z.
    Front,
    /// The flat face that looks along -z.
    Back,
    /// The walls.
    Side,
    /// What joins the walls to the front and to the back.
    Bevel,
}

impl SolidPart {
    /// Every part, in the order of a solid's indices.
    pub const ALL: [Self; 4] = [Self::Front, Self::Back, Self::Side, Self::Bevel];
}

/// An indexed triangle mesh that encloses a volume. Its y points up, and its front looks along +z.
/// It lies between z = 0 and its depth, and reaches both wherever a stroke is wider than two bevels.
///
/// Triangles run counter-clockwise when seen from outside. Vertices are repeated where normals or
/// parts change; taken by position, every edge has exactly two faces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// Each vertex's place.
    pub positions: Vec<[f32; 3]>,
    /// Each vertex's unit normal, which is smooth along curves and sharp at corners.
    pub normals: Vec<[f32; 3]>,
    /// On the front, back and bevel, these run from (0, 0) at the top left of the outlines' box to
    /// (1, 1). On the sides, u runs along each contour in heights of that box, and v from front to back.
    pub uvs: Vec<[f32; 2]>,
    /// Three for each triangle, part after part.
    pub indices: Vec<u32>,
    pub(super) ends: [usize; 4],
}
