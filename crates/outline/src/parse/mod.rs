//! Reads a font's tables.

pub(crate) mod cff;
pub(crate) mod charmap;
pub(crate) mod colr;
pub(crate) mod container;
pub(crate) mod gvar;
pub(crate) mod pen;
pub(crate) mod reader;
pub(crate) mod truetype;
