//! Vector art that is drawn like a glyph.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use curvetext_mesh::{Mesh, MeshError};
use curvetext_outline::Color;
use glam::Affine2;
use kurbo::{BezPath, Rect};

/// An outline that belongs to no font, in ems with y up. It is equal only to its clones.
#[derive(Clone, Debug)]
pub(crate) struct Figure(Arc<BezPath>);

impl Figure {
    pub(crate) fn from_em(path: BezPath) -> Self {
        Self(Arc::new(path))
    }

    pub(crate) fn path(&self) -> &BezPath {
        &self.0
    }

    pub(crate) fn mesh(&self) -> Result<Mesh, MeshError> {
        Mesh::new(&self.0)
    }
}

impl PartialEq for Figure {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Figure {}

impl Hash for Figure {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ShapeLayer {
    pub(crate) figure: Figure,
    pub(crate) to_plane: Affine2,
    pub(crate) color: Option<Color>,
}

/// Vector art.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(crate) layers: Arc<Vec<ShapeLayer>>,
    bounds: Rect,
}

impl Shape {
    /// The box around the ink.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }
}
