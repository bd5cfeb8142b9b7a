//! A block's contents, for caches that must not keep its fonts alive.

use std::sync::{Arc, Weak};

use kurbo::Rect;

use super::{Contents, GlyphBlock, Rule};
use crate::font::weak::WeakFont;
use crate::{Animation, Color, Glyph, GlyphRun, InlineIcon, Orientation, RunShadow};

/// A [`GlyphRun`] that only names its font.
#[derive(Clone, Debug)]
struct WeakRun {
    font: WeakFont,
    size_px: f32,
    glyphs: Vec<Glyph>,
    color: Option<Color>,
    embolden_em: f32,
    slant: f32,
    orientation: Orientation,
    outline: Option<(f32, Color)>,
    shadow: Option<RunShadow>,
    icon: Option<InlineIcon>,
    animations: Vec<Animation>,
    opacity: f32,
    is_joined: bool,
}

impl WeakRun {
    fn new(run: GlyphRun) -> Self {
        Self {
            font: run.font.downgrade(),
            size_px: run.size_px,
            glyphs: run.glyphs,
            color: run.color,
            embolden_em: run.embolden_em,
            slant: run.slant,
            orientation: run.orientation,
            outline: run.outline,
            shadow: run.shadow,
            icon: run.icon,
            animations: run.animations,
            opacity: run.opacity,
            is_joined: run.is_joined,
        }
    }

    fn upgrade(self) -> Option<GlyphRun> {
        Some(GlyphRun {
            font: self.font.upgrade()?,
            size_px: self.size_px,
            glyphs: self.glyphs,
            color: self.color,
            embolden_em: self.embolden_em,
            slant: self.slant,
            orientation: self.orientation,
            outline: self.outline,
            shadow: self.shadow,
            icon: self.icon,
            animations: self.animations,
            opacity: self.opacity,
            is_joined: self.is_joined,
        })
    }
}

/// Gives a block back for as long as its fonts are alive, even if all its clones have been dropped.
#[doc(hidden)]
#[derive(Debug)]
pub struct WeakBlock {
    shared: Weak<Contents>,
    runs: Vec<WeakRun>,
    rules: Vec<Rule>,
    bounds: Rect,
    has_clusters: bool,
}

impl GlyphBlock {
    #[doc(hidden)]
    pub fn downgrade(&self) -> WeakBlock {
        WeakBlock {
            shared: Arc::downgrade(&self.0),
            runs: self.runs().iter().cloned().map(WeakRun::new).collect(),
            rules: self.rules().to_vec(),
            bounds: self.bounds(),
            has_clusters: self.has_clusters(),
        }
    }
}

impl WeakBlock {
    /// A clone of the block if any is alive, and otherwise a copy, which later calls share.
    pub fn upgrade(&mut self) -> Option<GlyphBlock> {
        if let Some(shared) = self.shared.upgrade() {
            return Some(GlyphBlock(shared));
        }
        let runs = self.runs.iter().cloned().map(WeakRun::upgrade);
        let contents = Arc::new(Contents {
            runs: runs.collect::<Option<_>>()?,
            rules: self.rules.clone(),
            bounds: self.bounds,
            has_clusters: self.has_clusters,
        });
        self.shared = Arc::downgrade(&contents);
        Some(GlyphBlock(contents))
    }
}
