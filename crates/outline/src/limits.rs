//! Bounds on what a font may ask for. Each is far above what real fonts need.

/// The largest font that a WOFF or WOFF2 file may unpack to, in bytes.
pub const MAX_DECOMPRESSED_BYTES: usize = 128 << 20;

/// The most segments (CFF) or stored points (TrueType) in one glyph, with its components.
pub const MAX_SEGMENTS: usize = 32_768;

/// How deeply composite glyphs may nest.
pub const MAX_COMPOSITE_DEPTH: usize = 16;

/// The most components in one glyph, counting nested ones each time they are used.
pub const MAX_COMPONENTS: usize = 4_096;

/// The most charstring bytes that one CFF glyph may run, counting a subroutine at each call.
pub const MAX_CHARSTRING_BYTES: usize = 1 << 20;

/// How deeply the paints of a colour glyph may nest.
pub const MAX_PAINT_DEPTH: usize = 64;

/// The most paints and colour stops in one colour glyph, counting shared ones at each use.
pub const MAX_PAINTS: usize = 20_000;

/// The longest side of a glyph's image, in pixels.
pub const MAX_BITMAP_SIDE: usize = 2_048;

/// The largest document of the `SVG ` table, in bytes, once it is unpacked.
pub const MAX_SVG_DOCUMENT_BYTES: usize = 32 << 20;

/// The most bytes of SVG in one glyph, counting what it refers to at each use.
pub const MAX_SVG_GLYPH_BYTES: usize = 2 << 20;

/// The most segments in all fills, strokes and clips of one `SVG ` glyph.
pub const MAX_SVG_SEGMENTS: usize = 100_000;
