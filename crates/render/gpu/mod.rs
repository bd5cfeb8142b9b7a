//! Device objects: textures, bindings and pipelines.
//!
//! In: texels and sizes. Out: wgpu's objects. It knows nothing of glyphs, and may use `math`, `abi`
//! and the `Target` and `Material` of `scene`.

pub(crate) mod device;
pub(crate) mod errors;
pub(crate) mod layers;
pub(crate) mod materials;
pub(crate) mod page_array;
pub(crate) mod pipelines;
pub(crate) mod recorder;
pub(crate) mod table;
