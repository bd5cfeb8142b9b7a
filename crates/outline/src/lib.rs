//! Opens TrueType and OpenType fonts and reads their glyphs as Bézier contours.
//!
//! This is the first stage of curvetext. It also defines the positioned glyphs
//! ([`GlyphBlock`]) that layout produces and the renderer draws.
//!
//! ```
//! use curvetext_outline::Font;
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf");
//! let font = Font::from_file(path)?;
//! let outline = font.outline(font.glyph_for('o').expect("the font covers Latin"))?;
//! assert_eq!(outline.contours().len(), 2);
//! println!("{}", outline.to_path_em().to_svg());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bitmap;
mod block;
mod cff;
mod color;
mod colr;
mod container;
mod details;
mod error;
mod font;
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
