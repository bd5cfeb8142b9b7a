#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod abi;
mod atlas;
mod bake;
mod cache;
pub mod curves;
mod error;
mod geometry;
mod mesh;
mod pack;
mod paths;
mod region;
mod segment;
mod solid;
pub mod tolerance;
mod triangulate;

pub use atlas::{MeshAtlas, ResidentMesh};
pub use bake::{BakeError, BakedMeshes};
pub use cache::{CacheStats, LeaseCache};
pub use error::MeshError;
pub use kurbo;
pub use mesh::options::{Fringe, MeshOptions};
pub use mesh::verify::MeshFault;
pub use mesh::{Mesh, Route, Segment, Triangle, TriangleKind};
pub use pack::info::MeshInfo;
#[doc(hidden)]
pub use pack::info::Method;
pub use pack::{PackedMesh, Texel};
pub use paths::dilation::Dilation;
pub use paths::fan::{Fan, FanTriangle};
pub use paths::offset::{dilate, stroke};
pub use paths::raster::Rasterizer;
pub use paths::seams::traps;
pub use region::{resolve_overlaps, resolve_path};
pub use segment::implicit::CurveClass;
pub use solid::options::{Bevel, Extrusion};
pub use solid::{MAX_SOLID_TRIANGLES, Solid, SolidPart};
