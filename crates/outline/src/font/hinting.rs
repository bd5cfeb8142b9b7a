//! Light hinting, which fits a glyph's stems and heights to rows of pixels.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use kurbo::BezPath;
use skrifa::MetadataProvider;
use skrifa::instance::{NormalizedCoord, Size};
use skrifa::outline::{
    DrawSettings, Engine, GlyphStyles, HintingInstance, HintingOptions, OutlineGlyphCollection,
    OutlineGlyphFormat, SmoothMode, Target,
};

use crate::parse::gsub_work;
use crate::parse::pen::Pen;
use crate::parse::reader::guarded;
use crate::{Font, GlyphError, GlyphId, Outline};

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
    fn get(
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

impl Font {
    /// A glyph's outline in ems, with y up, fitted to whole rows of pixels at `size_px` pixels per em.
    /// Nothing moves sideways. A glyph that cannot be hinted comes back as it is.
    pub fn hinted_path_em(&self, glyph: GlyphId, size_px: f32) -> Result<BezPath, GlyphError> {
        // Reading it plainly first holds the glyph to the limits on work.
        let plain = self.outline(glyph)?;
        let hint = || {
            let outlines = self.reader().tables.outline_glyphs();
            let gsub = self.reader().tables.table_data(skrifa::Tag::new(b"GSUB"));
            let hinter = self.0.face.hinters.get(
                &outlines,
                gsub.map_or(&[], |table| table.as_bytes()),
                Size::new(size_px),
                self.coords(),
            )?;
            let mut pen = Pen::default();
            outlines
                .get(glyph.0.into())?
                .draw(DrawSettings::hinted(&hinter, false), &mut pen)
                .ok()?;
            let in_pixels = Outline {
                contours: pen.finish().ok()?,
                components: Vec::new(),
                units_per_em: 1,
            };
            Some(kurbo::Affine::scale(f64::from(size_px).recip()) * in_pixels.to_path_em())
        };
        let reader = self.reader();
        let may_hint = (1.0..=1000.0).contains(&size_px)
            && reader.strikes.is_none()
            && reader.assembler().is_none();
        let hinted = may_hint.then(|| guarded(hint)).flatten().flatten();
        Ok(hinted
            .filter(BezPath::is_finite)
            .unwrap_or_else(|| plain.to_path_em()))
    }
}
