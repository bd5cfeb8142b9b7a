//! Device objects: textures, bindings and pipelines.
//!
//! In: texels and sizes. Out: wgpu's objects. It knows nothing of glyphs, and may use `math`, `abi`
//! and the `Target` and `Material` of `scene`.

pub(crate) mod bind_groups;
pub(crate) mod compiler;
pub(crate) mod device;
pub(crate) mod errors;
pub(crate) mod grid;
pub(crate) mod layers;
mod materials;
pub(crate) mod page_array;
pub(crate) mod pipeline_set;
pub(crate) mod pipelines;
pub(crate) mod readback;
pub(crate) mod recorder;
pub(crate) mod staging;
pub(crate) mod submission;
pub(crate) mod table;
