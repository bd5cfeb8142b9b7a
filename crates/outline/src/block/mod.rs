//! Positioned glyphs: what layout produces and the renderer draws.
//!
//! Everything here is on the text plane, in pixels, with y down and the origin at the top left of
//! the text's box.

pub(crate) mod weak;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use kurbo::Rect;

use crate::{Color, Glyph, GlyphRun};

/// A filled rectangle that belongs to a text: an underline, strikethrough or highlight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// Where it is.
    pub rect: Rect,
    /// Its own colour. With `None` it takes the colour that the text is drawn in.
    pub color: Option<Color>,
    /// A highlight lies behind the text and takes no outline or shadow.
    pub is_highlight: bool,
    /// The index in its block of the first glyph that it runs along.
    pub first_glyph: usize,
    /// How many glyphs it runs along. It moves and fades with those, and with none it stays as it is.
    pub glyph_count: usize,
    /// Fades it. At 1 it is opaque.
    pub opacity: f32,
}

impl Rule {
    /// An underline or strikethrough.
    pub const fn line(rect: Rect, color: Option<Color>) -> Self {
        Self {
            rect,
            color,
            is_highlight: false,
            first_glyph: 0,
            glyph_count: 0,
            opacity: 1.0,
        }
    }

    /// A background for part of a text.
    pub const fn highlight(rect: Rect, color: Color) -> Self {
        Self {
            rect,
            color: Some(color),
            is_highlight: true,
            first_glyph: 0,
            glyph_count: 0,
            opacity: 1.0,
        }
    }
}

#[derive(Debug)]
struct Contents {
    runs: Vec<GlyphRun>,
    rules: Vec<Rule>,
    bounds: Rect,
    has_clusters: bool,
}

/// A text that is ready to draw. It cannot change, and cloning is cheap.
///
/// A block is equal only to its clones. The renderer recognises it by that identity, so keep a
/// block from frame to frame for as long as its text stays the same.
///
/// ```
/// use curvetext_outline::{Glyph, GlyphBlock, GlyphId, GlyphRun};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// // Your own shaper gives the ids and the origins, in pixels with y down.
/// let glyphs = vec![Glyph::new(GlyphId(36), 0.0, 24.0), Glyph::new(GlyphId(37), 16.0, 24.0)];
/// let block = GlyphBlock::from_runs(vec![GlyphRun::new(font, 24.0, glyphs)]);
/// assert_eq!(block.glyphs().count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GlyphBlock(Arc<Contents>);

impl GlyphBlock {
    /// A block of runs and rules. `bounds` is the text's box, which gradients and textures span;
    /// ink may lie outside it.
    pub fn new(runs: Vec<GlyphRun>, rules: Vec<Rule>, bounds: Rect) -> Self {
        let has_clusters = runs
            .iter()
            .flat_map(|run| &run.glyphs)
            .any(|glyph| glyph.cluster != 0);
        Self(Arc::new(Contents {
            runs,
            rules,
            bounds,
            has_clusters,
        }))
    }

    /// As [`new`](Self::new), for glyphs from a shaper, whose clusters count even if all are 0.
    pub fn shaped(runs: Vec<GlyphRun>, rules: Vec<Rule>, bounds: Rect) -> Self {
        Self(Arc::new(Contents {
            runs,
            rules,
            bounds,
            has_clusters: true,
        }))
    }

    /// Whether its glyphs were given clusters, and not just left in cluster 0.
    pub fn has_clusters(&self) -> bool {
        self.0.has_clusters
    }

    /// A block without rules, whose box holds the em square of each glyph.
    pub fn from_runs(runs: Vec<GlyphRun>) -> Self {
        let squares = runs.iter().flat_map(|run| {
            let size = f64::from(run.size_px);
            run.glyphs.iter().map(move |g| {
                Rect::from_origin_size((f64::from(g.x), f64::from(g.y) - size), (size, size))
            })
        });
        let bounds = squares.reduce(|a, b| a.union(b)).unwrap_or_default();
        Self::new(runs, Vec::new(), bounds)
    }

    /// The runs, in drawing order.
    pub fn runs(&self) -> &[GlyphRun] {
        &self.0.runs
    }

    /// Every glyph, run after run.
    pub fn glyphs(&self) -> impl Iterator<Item = &Glyph> {
        self.runs().iter().flat_map(|run| &run.glyphs)
    }

    /// A number that this block shares with its clones, and with no other block that is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The underlines, strikethroughs and highlights.
    pub fn rules(&self) -> &[Rule] {
        &self.0.rules
    }

    /// The text's box.
    pub fn bounds(&self) -> Rect {
        self.0.bounds
    }
}

impl AsRef<Self> for GlyphBlock {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl PartialEq for GlyphBlock {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for GlyphBlock {}

impl Hash for GlyphBlock {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
