//! What the caller describes: draws, their effects, the view and the target.
//!
//! In: the caller's values. Out: the same, checked, with each draw's matrix to clip space. It may
//! use `math` and `abi`.

pub(crate) mod animation;
pub(crate) mod draw;
pub(crate) mod effects;
pub(crate) mod glyph_style;
pub(crate) mod icons;
pub(crate) mod material;
pub(crate) mod paint;
pub(crate) mod screen_stroke;
pub(crate) mod shape;
pub(crate) mod surface;
pub(crate) mod target;
pub(crate) mod typewriter;
pub(crate) mod view;
