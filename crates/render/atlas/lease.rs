//! What a picture is drawn from, and a hold on that.

use std::sync::Arc;

use curvetext_mesh::ResidentMesh;

use super::pages::Tile;
use crate::picture::MeshSpec;
use crate::raster::spec::{Filter, TileSpec};

/// What a picture is drawn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Representation {
    /// The mesh of its outline, or for a colour glyph those of its parts.
    Mesh(MeshSpec),
    Tile(TileSpec),
}

impl Representation {
    /// The meshes of a colour glyph's parts. They are diced along with the glyph, and no more.
    pub(super) fn for_parts(self) -> MeshSpec {
        match self {
            Self::Mesh(spec) => MeshSpec {
                dice: spec.dice,
                ..MeshSpec::default()
            },
            Self::Tile(_) => MeshSpec::default(),
        }
    }

    /// Whether it is a mesh, or a tile that serves only a narrow range of sizes.
    pub(crate) fn is_exact(self) -> bool {
        !matches!(self, Self::Tile(spec) if matches!(spec.filter, Filter::Scalable | Filter::Distance(_)))
    }
}

/// A hold on a representation, which keeps it in the atlas.
#[derive(Clone)]
pub(crate) enum Lease {
    Tile(Arc<Tile>),
    Mesh(Arc<ResidentMesh>),
    Parts(Arc<[Arc<ResidentMesh>]>),
}
