//! Sharp, fast text in any 3D perspective, for wgpu.
//!
//! Large glyphs are triangle meshes whose curves are evaluated per pixel, by the method of Charles
//! Loop and Jim Blinn (2005). Small ones come from cached tiles. The application owns the device
//! and the pass.
//!
//! ```
//! # #[cfg(feature = "layout")] {
//! use curvetext::{Color, Draw, Layouter, Offscreen, Style, Text, View, default_font};
//!
//! let layout = Layouter::new().layout(&Text::new("Hello", &Style::new(&default_font(), 64.0)))?;
//! let draw = Draw::text(&layout).at(16.0, 4.0).color(Color::hex(0x1a4fd0));
//! let image = Offscreen::new()?.render(&View::new(200, 96), Color::WHITE, [draw])?;
//! assert!(image.pixels.contains(&[0x1a, 0x4f, 0xd0, 0xff]));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! In a game, make one [`Atlas`] and a [`Renderer`] for each pass. In each frame, give
//! [`Renderer::prepare`] a list of [`Draw`]s, and call [`Renderer::draw`] inside the pass.
//!
//! # Features
//! - `layout` (default): shapes and wraps strings. Without it, draw your own [`GlyphBlock`]s.
//! - `compact-layout`: the same, for a small download. It lacks the 4 MB of dictionaries that find
//!   words in Thai, Lao, Khmer, Burmese, Chinese and Japanese, so the first four do not wrap at words.
//! - `markup` (default): styles text by tags in its string.
//! - `parallel` (default): builds missing meshes and tiles on all cores, where there are threads.
//! - `jpeg` (default): draws `sbix` glyphs that are stored as JPEG.
//! - `hyphenation`: hyphenates words by their language.
//! - `svg`: draws the colour glyphs of the `SVG ` table.
//! - `webgl`: lets wgpu fall back to WebGL 2 in a browser.

mod abi;
mod atlas;
mod encode;
mod error;
mod extrude;
mod gpu;
#[cfg(feature = "compact-layout")]
pub mod labels;
mod math;
mod offscreen;
mod options;
mod picture;
mod raster;
mod renderer;
mod retained;
mod scene;
mod stats;

pub use atlas::options::{AtlasOptions, Budget};
pub use atlas::{Atlas, AtlasStats};
#[cfg(feature = "compact-layout")]
pub use curvetext_layout::{
    Align, Anchor, Caret, Direction, Edit, Editor, EditorOptions, Layout, LayoutError, Layouter,
    Line, LineBreak, ListMarker, Log, LogPlace, Motion, OverflowWrap, Pace, Paragraph, Style,
    TabAlign, Tag, Text, TypewriterClock, VerticalAlign, WordBreak, WritingMode,
};
#[cfg(feature = "markup")]
pub use curvetext_layout::{Dialect, Markup, MarkupCause, MarkupError};
pub use curvetext_mesh::{
    BakeError, BakedMeshes, Bevel, CacheStats, CurveClass, Extrusion, Mesh, MeshError, MeshFault,
    MeshInfo, PackedMesh, Route, Segment, Solid, SolidPart, Triangle, TriangleKind, curves,
};
pub use curvetext_outline::{
    Animation, Axis, Bitmap, Color, ColorPaint, Component, CompositeMode, Contour, Extend, Font,
    FontError, Glyph, GlyphBlock, GlyphError, GlyphFormat, GlyphId, GlyphRun, GradientShape,
    InlineIcon, Metrics, NamedInstance, Orientation, Outline, OutlinePoint, PaletteColor,
    PointKind, Rule, RunShadow,
};
pub use error::{PrepareError, Problem};
pub use extrude::{Extruded, extrude};
pub use glam;
pub use gpu::grid::SubpixelGrid;
pub use gpu::pipeline_set::PipelineSet;
pub use gpu::pipelines::Pipelines;
pub use kurbo;
pub use offscreen::Offscreen;
pub use offscreen::error::OffscreenError;
pub use offscreen::image::Image;
pub use options::PrepareOptions;
pub use picture::read::validate_glyph;
pub use renderer::Renderer;
pub use scene::animation::{AnimatedCluster, Animations};
pub use scene::draw::Draw;
pub use scene::effects::{Billboard, Hinting, Mode, Palette, Shadow};
pub use scene::glyph_style::GlyphStyle;
pub use scene::icons::Icons;
pub use scene::material::{Light, Material, MaterialError};
pub use scene::paint::Paint;
pub use scene::shape::{Shape, ShapeLayer};
pub use scene::surface::Surface;
pub use scene::target::{Depth, EdgeWeight, Target};
pub use scene::typewriter::Typewriter;
pub use scene::view::{View, text_to_world};
pub use stats::FrameStats;
pub use wgpu;

/// Bounds on what a font, a text or a frame may ask for. Each is far above what real use needs.
pub mod limits {
    #[cfg(feature = "compact-layout")]
    pub use curvetext_layout::{
        MAX_EDITOR_BYTES, MAX_LENGTH_PX, MAX_STYLES, MAX_TAB_STOPS, MAX_TEXT_BYTES,
    };
    #[cfg(feature = "markup")]
    pub use curvetext_layout::{MAX_MARKUP_DEPTH, MAX_MARKUP_PX, MAX_TAG_BYTES};
    pub use curvetext_mesh::MAX_SOLID_TRIANGLES;
    pub use curvetext_mesh::tolerance::{
        MAX_COORDINATE, MAX_CROSSINGS, MAX_FLATTENED_EDGES, MAX_MESH_POINTS, MAX_MESH_SEGMENTS,
        MAX_SEGMENT_PAIRS,
    };
    pub use curvetext_outline::limits::*;

    pub use crate::gpu::layers::MAX_LAYER_BYTES;
    pub use crate::offscreen::MAX_IMAGE_SIDE;
    pub use crate::picture::color_glyph::{MAX_COLOR_SEGMENTS, MAX_COLOR_SURFACES};
}

/// The bundled font: Noto Sans for Latin, Greek and Cyrillic, under the SIL Open Font License.
///
/// It adds about 110 KB to a program that calls this.
#[expect(
    clippy::missing_panics_doc,
    reason = "the bundled font is sound, and a test reads it"
)]
pub fn default_font() -> Font {
    static FONT: std::sync::OnceLock<Font> = std::sync::OnceLock::new();
    let bytes = include_bytes!("../../fonts/NotoSans.ttf");
    FONT.get_or_init(|| Font::from_bytes(bytes).expect("the bundled font is valid"))
        .clone()
}

/// Compiles the snippets in the docs.
#[cfg(all(doctest, feature = "layout", feature = "markup"))]
#[doc = include_str!("../../docs/guide.md")]
#[doc = include_str!("../../docs/markup.md")]
#[doc = include_str!("../../docs/lighting.md")]
#[doc = include_str!("../../docs/curves.md")]
#[doc = include_str!("../../docs/baking.md")]
#[doc = include_str!("../../README.md")]
struct Snippets;
