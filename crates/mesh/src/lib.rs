//! Turns outlines into the triangle meshes of Charles Loop and Jim Blinn, "Resolution Independent
//! Curve Rendering using Programmable Graphics Hardware" (2005), and caches them.
//!
//! ```
//! use curvetext_mesh::Mesh;
//! use curvetext_mesh::kurbo::{BezPath, Point};
//!
//! // Two squares that overlap in a quarter of each.
//! let path = BezPath::from_svg("M0,0 h.4 v.4 h-.4 Z M.2,.2 h.4 v.4 h-.4 Z")?;
//! let mesh = Mesh::new(&path)?;
//! assert!((mesh.inked_area() - 0.28).abs() < 1e-6);
//! assert!(mesh.contains(Point::new(0.3, 0.3)));
//! mesh.verify(&path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atlas;
mod bake;
mod build;
mod bvh;
mod cache;
mod curve;
pub mod curves;
mod dice;
mod error;
mod fan;
mod fringe;
mod geometry;
mod guide;
mod hulls;
mod implicit;
mod mesh;
mod offset;
mod options;
mod pack;
mod piece;
mod polygon;
mod raster;
mod resolve;
mod seams;
pub mod tolerance;
mod triangulation;
mod verify;
mod winding;

pub use atlas::{MeshAtlas, ResidentMesh};
pub use bake::{BakeError, BakedMeshes};
pub use build::{resolve_overlaps, resolve_path};
pub use cache::{CacheStats, LeaseCache};
pub use error::MeshError;
pub use fan::{Fan, FanTriangle};
pub use implicit::CurveClass;
pub use kurbo;
pub use mesh::{Mesh, Route, Segment, Triangle, TriangleKind};
pub use offset::{dilate, stroke};
pub use options::{Fringe, MeshOptions};
pub use pack::{MeshInfo, PackedMesh, Texel};
pub use raster::Rasterizer;
pub use seams::traps;
pub use verify::MeshFault;
