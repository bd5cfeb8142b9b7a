#![doc = include_str!("../README.md")]

mod bitmap;
mod block;
mod color;
mod error;
mod font;
mod glyph_id;
pub mod limits;
mod outline;
mod paint;
mod parse;
mod run;

pub use bitmap::Bitmap;
#[doc(hidden)]
pub use block::weak::WeakBlock;
pub use block::{GlyphBlock, Rule};
pub use color::Color;
pub use error::{FontError, GlyphError};
pub use font::Font;
pub use font::details::Metrics;
pub use font::variation::{Axis, NamedInstance};
#[doc(hidden)]
pub use font::weak::WeakFont;
pub use glyph_id::GlyphId;
pub use kurbo;
pub use outline::{Component, Contour, Outline, OutlinePoint, PointKind};
pub use paint::{ColorPaint, CompositeMode, Extend, GlyphFormat, GradientShape, PaletteColor};
pub use run::{Animation, Glyph, GlyphRun, InlineIcon, Orientation, RunShadow};
