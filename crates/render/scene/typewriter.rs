//! Reveals a text as it would be read.

#[cfg(feature = "compact-layout")]
use curvetext_layout::TypewriterClock;
use curvetext_outline::GlyphBlock;

use super::glyph_style::Cluster;
use crate::GlyphStyle;

/// Reveals a text cluster by cluster, in reading order, so that Arabic comes in from the right and a
/// letter never shows without its marks. Make one for each layout.
#[derive(Clone, Debug)]
pub struct Typewriter {
    /// For each glyph, how many clusters are read before its own.
    ranks: Vec<usize>,
    /// For each glyph, the byte of the string that it stands for.
    #[cfg(feature = "compact-layout")]
    bytes: Vec<usize>,
    count: usize,
}

impl Typewriter {
    /// Finds the reading order of a text.
    pub fn new(text: &impl AsRef<GlyphBlock>) -> Self {
        let block = text.as_ref();
        let (glyphs, mut clusters): (Vec<_>, _) = (block.glyphs().collect(), Cluster::all(block));
        clusters.sort_by_key(|cluster| glyphs[cluster.base].cluster);
        let has_advances = clusters.iter().any(|cluster| cluster.advance != 0.0);
        let (mut ranks, mut count) = (vec![0; glyphs.len()], 0_usize);
        for cluster in clusters {
            // What takes no room, such as a direction mark, takes no time either.
            count += usize::from(cluster.advance != 0.0 || !has_advances);
            ranks[cluster.glyphs].fill(count.saturating_sub(1));
        }
        Self {
            ranks,
            #[cfg(feature = "compact-layout")]
            bytes: glyphs.iter().map(|glyph| glyph.cluster).collect(),
            count,
        }
    }

    /// How many clusters there are to reveal.
    pub fn cluster_count(&self) -> usize {
        self.count
    }

    /// Hides all but the first `shown` clusters, in styles for
    /// [`Draw::glyph_styles`](crate::Draw::glyph_styles). A fraction fades the next one in. `styles`
    /// may be empty, or hold an animation's.
    pub fn reveal(&self, shown: f32, mut styles: Vec<GlyphStyle>) -> Vec<GlyphStyle> {
        if shown < self.count as f32 {
            styles.resize(self.ranks.len(), GlyphStyle::default());
            for (style, &rank) in styles.iter_mut().zip(&self.ranks) {
                style.opacity *= (shown - rank as f32).clamp(0.0, 1.0);
            }
        }
        styles
    }

    /// As [`reveal`](Self::reveal), as far as a clock of the same layout has come. A ligature comes
    /// in with its first letter.
    #[cfg(feature = "compact-layout")]
    pub fn reveal_by(
        &self,
        clock: &TypewriterClock,
        mut styles: Vec<GlyphStyle>,
    ) -> Vec<GlyphStyle> {
        if !clock.is_finished() {
            styles.resize(self.bytes.len(), GlyphStyle::default());
            for (style, &byte) in styles.iter_mut().zip(&self.bytes) {
                style.opacity *= clock.opacity_at(byte);
            }
        }
        styles
    }
}
