//! Reads glyphs from a font's tables, with a bound on the work for each.
//!
//! In: table bytes and a variation position. Out: an `Outline`, a `ColorPaint` or an encoded image,
//! or else the fault that prevents it. It may use the crate's plain data types, but not `Font`.

pub(crate) mod cff;
pub(crate) mod charmap;
pub(crate) mod colr;
pub(crate) mod container;
pub(crate) mod ebdt;
pub(crate) mod gsub_work;
mod gvar;
pub(crate) mod pen;
pub(crate) mod reader;
mod sbix;
#[cfg(feature = "svg")]
pub(crate) mod svg;
pub(crate) mod truetype;
