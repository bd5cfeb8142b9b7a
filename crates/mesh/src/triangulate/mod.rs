//! Builds a mesh by constrained Delaunay triangulation.
//!
//! In: a path and its options. Out: a `Mesh`, with a fringe around its ink and the segments near
//! each triangle. It may use `geometry`, `curves`, `segment`, `region` and `mesh`.

mod border;
mod build;
mod cdt;
mod cuts;
mod fence;
mod fringe;
mod hull;
mod neighbours;
