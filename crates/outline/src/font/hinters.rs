//! Keeps what hinting has worked out about a face, for the last few sizes.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use skrifa::instance::{NormalizedCoord, Size};
use skrifa::outline::{
    Engine, GlyphStyles, HintingInstance, HintingOptions, OutlineGlyphCollection,
    OutlineGlyphFormat, SmoothMode, Target,
};

use crate::parse::gsub_work;

/// What hinting has worked out about a face.
#[derive(Default)]
pub(super) struct Hinters {
    /// The script that each glyph belongs to, whose letters give the heights to fit.
    /// `None` if the font is too tangled for that to be found.
    styles: OnceLock<Option<GlyphStyles>>,
    /// The last few sizes and positions, the newest last.
    recent: Mutex<Vec<Arc<HintingInstance>>>,
}

impl Hinters {
    pub(super) fn get(
        &self,
        outlines: &OutlineGlyphCollection<'_>,
        gsub: &[u8],
        size: Size,
        coords: &[NormalizedCoord],
    ) -> Option<Arc<HintingInstance>> {
        const CAPACITY: usize = 16;
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent
            .iter()
            .find(|known| known.size() == size && known.location().coords() == coords)
        {
            return Some(known.clone());
        }
        // As in FreeType's light mode, CFF's own hints serve. TrueType's move points sideways too, so
        // the outlines are fitted automatically.
        let engine = match outlines.format()? {
            OutlineGlyphFormat::Glyf => {
                let styles = self.styles.get_or_init(|| {
                    gsub_work::is_bounded(gsub).then(|| GlyphStyles::new(outlines))
                });
                Engine::Auto(Some(styles.clone()?))
            }
            OutlineGlyphFormat::Cff | OutlineGlyphFormat::Cff2 => Engine::Interpreter,
            _ => return None,
        };
        let target = Target::Smooth {
            mode: SmoothMode::Light,
            symmetric_rendering: true,
            preserve_linear_metrics: true,
        };
        let new = Arc::new(
            HintingInstance::new(outlines, size, coords, HintingOptions { engine, target }).ok()?,
        );
        if recent.len() == CAPACITY {
            recent.remove(0);
        }
        recent.push(new.clone());
        Some(new)
    }
}
