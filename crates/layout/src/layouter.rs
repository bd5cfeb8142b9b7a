//! The front door of layout.

use curvetext_outline::Font;

use crate::error::validate;
use crate::fonts::selector::{FontCache, Selector};
use crate::lines::compose::Composer;
use crate::pages::paginate;
use crate::placement::place;
use crate::repeats::{Key, Repeats};
use crate::shaped::Tools;
use crate::{Layout, LayoutError, Text};

/// Lays out texts. It keeps its buffers, the list of the system's fonts and 4 MiB of the layouts of
/// short texts, so make one and keep it.
/// It keeps none of the caller's fonts alive.
///
/// ```
/// use curvetext_layout::{Layouter, Style, Text};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let mut layouter = Layouter::without_system_fonts();
/// let layout = layouter.layout(&Text::new("Two lines", &Style::new(&font, 20.0)).width(60.0))?;
/// assert_eq!(layout.lines().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Layouter {
    fonts: FontCache,
    tools: Tools,
    repeats: Repeats,
}

impl Default for Layouter {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Layouter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Layouter")
            .field("system_fallback", &self.fonts.uses_system)
            .finish_non_exhaustive()
    }
}

impl Layouter {
    /// A layouter that turns to the system's fonts for characters that a style's fonts lack. It
    /// does not look at them until then.
    pub fn new() -> Self {
        let mut layouter = Self::without_system_fonts();
        layouter.fonts.uses_system = true;
        layouter
    }

    /// A layouter that uses only the fonts of each style, so that it gives the same result on
    /// every machine.
    pub fn without_system_fonts() -> Self {
        Self {
            fonts: FontCache::default(),
            tools: Tools::default(),
            repeats: Repeats::default(),
        }
    }

    /// The faces of an installed family, the regular one first; none if there is no such family.
    /// Case does not matter, and CSS's generic names such as `monospace` work. A name with a width
    /// or a weight in it, such as "DejaVu Sans Condensed", gives just those faces.
    pub fn system_family(&mut self, name: &str) -> Vec<Font> {
        self.fonts.system().family(name)
    }

    /// Shapes, orders, wraps and aligns a text. It needs no GPU. A short text that has lately been
    /// laid out is not shaped again, and shares its memory with that layout.
    ///
    /// # Errors
    /// The text is over a limit, a number is out of its range, a range splits a character, or a
    /// feature or a language is no tag.
    pub fn layout(&mut self, text: &Text) -> Result<Layout, LayoutError> {
        let key = Key::of(text);
        if let Some(layout) = key.as_ref().and_then(|key| self.repeats.get(key)) {
            return Ok(layout);
        }
        let layout = self.compose(text, place)?;
        if let Some(key) = key {
            self.repeats.insert(key, &layout);
        }
        Ok(layout)
    }

    /// Cuts a text into pages that each fit its box, as a dialogue box needs. A page ends at the text's
    /// [`height`](Text::height), at its [`max_lines`](Text::max_lines) or after a form feed, and has
    /// one line at least. Nothing is shrunk or cut off. Indices count from the start of the whole string.
    ///
    /// # Errors
    /// As for [`layout`](Self::layout).
    pub fn pages(&mut self, text: &Text) -> Result<Vec<Layout>, LayoutError> {
        self.compose(text, paginate)
    }

    /// Shapes a text, and has `work` make its lines.
    pub(crate) fn compose<T>(
        &mut self,
        text: &Text,
        work: impl FnOnce(Composer<'_>) -> T,
    ) -> Result<T, LayoutError> {
        /// The buffers of a longer text than this are not kept.
        const KEPT_BYTES: usize = 1 << 17;
        validate(text)?;
        let selector = Selector::new(text, &mut self.fonts)?;
        let made = work(Composer::new(text, &mut self.tools, selector));
        if text.string.len() > KEPT_BYTES {
            self.tools = Tools::default();
        }
        Ok(made)
    }

    /// Does now what the first character that no font has would otherwise set off: it lists the
    /// system's fonts, and opens each. Call it on a loading screen, or on another thread.
    pub fn preload_system_fonts(&mut self) {
        if self.fonts.uses_system {
            self.fonts.system().open_all();
        }
    }

    /// Shows how a text's characters become its glyphs. The first step has the character map's
    /// glyphs, the last those of [`layout`](Self::layout), and each between is what one lookup or
    /// one stage of the shaper changed. Glyphs are numbered as in the font that has them, so give
    /// the text one font.
    ///
    /// # Errors
    /// As for [`layout`](Self::layout).
    #[cfg(feature = "trace")]
    pub fn trace(&mut self, text: &Text) -> Result<Vec<crate::ShapingStep>, LayoutError> {
        crate::trace::validate(text)?;
        let layout = self.layout(text)?;
        // Lines are shaped again where they break, which would repeat the steps.
        let mut tools = Tools::default();
        tools.shaper.tracer = Some(Default::default());
        let mut selector = Selector::new(text, &mut self.fonts)?;
        crate::shaped::Shaped::new(text, &mut tools, &mut selector);
        let tracer = tools.shaper.tracer.unwrap_or_default();
        Ok(tracer.steps(text, layout.block()))
    }
}
