#![doc = include_str!("../README.md")]

mod bitmap;
mod block;
mod cff;
mod charmap;
mod color;
mod colr;
mod container;
mod details;
mod error;
mod font;
mod gvar;
pub mod limits;
mod outline;
mod paint;
mod pen;
mod reader;
mod truetype;
mod variation;

pub use bitmap::Bitmap;
pub use block::{Glyph, GlyphBlock, GlyphRun, Rule};
pub use color::Color;
pub use details::Metrics;
pub use error::{FontError, GlyphError};
pub use font::{Font, GlyphId};
pub use kurbo;
pub use outline::{Component, Contour, Outline, OutlinePoint, PointKind};
pub use paint::{ColorPaint, CompositeMode, Extend, GlyphFormat, GradientShape, PaletteColor};
pub use variation::{Axis, NamedInstance};
