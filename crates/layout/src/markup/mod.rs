//! Turns a string with tags, such as `<b>bold</b>`, into a styled text.
//!
//! In: a string, and the values for its placeholders. Out: a [`Text`]. It may use `style` and `text`.

mod character_tags;
mod dialect;
pub(crate) mod error;
mod opening;
mod paragraph_tags;
mod parser;
mod scan;
mod stack;
mod state;
mod tags;
mod values;
mod writer;

use std::collections::BTreeMap;
use std::sync::Arc;

use curvetext_outline::Font;

use crate::{Style, Text};
pub use dialect::Dialect;
use error::MarkupError;

/// How deeply tags may nest.
pub const MAX_MARKUP_DEPTH: usize = 64;

/// The longest tag, in bytes.
pub const MAX_TAG_BYTES: usize = 1_024;

/// The largest size, outline, shadow or offset that a tag may ask for, in pixels. A size may also be
/// as large as that of the markup's own style.
pub const MAX_MARKUP_PX: f32 = 4_096.0;

type Restyle = Arc<dyn Fn(Style) -> Style + Send + Sync>;

/// Reads strings with tags like TextMeshPro's. It holds the style that they start from, and the
/// fonts, styles, icons and animations that they may name. Letter case never matters in a name.
///
/// ```
/// use curvetext_layout::{Markup, Style};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let markup = Markup::new(&Style::new(&font, 20.0)).style("name", |style| style.weight(700.0));
/// let text = markup.format("<style=name>{player}</style> has <i>left</i>", &[("player", "<3")])?;
/// assert!(text.as_str().contains("<3"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Markup {
    base: Style,
    fonts: BTreeMap<String, Vec<Font>>,
    styles: BTreeMap<String, Restyle>,
    /// Each icon's width over its height.
    icons: BTreeMap<String, f32>,
    animations: Vec<String>,
    /// The names of the caller's own tags.
    tags: Vec<String>,
    dialect: Dialect,
    allowed: Option<Vec<String>>,
    is_lenient: bool,
}

impl Markup {
    /// Markup whose untagged text has `style`.
    pub fn new(style: &Style) -> Self {
        Self {
            base: style.clone(),
            fonts: BTreeMap::new(),
            styles: BTreeMap::new(),
            icons: BTreeMap::new(),
            animations: ["wave", "shake", "pulse", "rainbow"]
                .map(str::to_owned)
                .into(),
            tags: Vec::new(),
            dialect: Dialect::default(),
            allowed: None,
            is_lenient: false,
        }
    }

    /// Names a font for `<font=name>`. Further fonts of the same name are its other faces.
    #[must_use]
    pub fn font(mut self, name: &str, font: &Font) -> Self {
        self.fonts
            .entry(name.to_lowercase())
            .or_default()
            .push(font.clone());
        self
    }

    /// Defines `<style=name>`, as a change to the style around it.
    #[must_use]
    pub fn style(
        mut self,
        name: &str,
        change: impl Fn(Style) -> Style + Send + Sync + 'static,
    ) -> Self {
        self.styles.insert(name.to_lowercase(), Arc::new(change));
        self
    }

    /// Names icons for `<icon=name>`, each with its width over its height.
    #[must_use]
    pub fn icons<'a>(mut self, icons: impl IntoIterator<Item = (&'a str, f32)>) -> Self {
        (self.icons).extend(
            icons
                .into_iter()
                .map(|(name, aspect)| (name.to_lowercase(), aspect)),
        );
        self
    }

    /// Adds a tag that marks its text for an animation of that name, as `<wave>` does.
    #[must_use]
    pub fn animation(mut self, name: &str) -> Self {
        self.animations.push(name.to_lowercase());
        self
    }

    /// Adds a tag of the caller's own, which changes no style. `<name=value>` marks its text, and
    /// `<name=value/>` a place. [`Layout::tags`](crate::Layout::tags) finds them.
    #[must_use]
    pub fn tag(mut self, name: &str) -> Self {
        self.tags.push(name.to_lowercase());
        self
    }

    /// Reads tags as another engine does.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Accepts only these tags, such as `["b", "i"]`. Any other is a bad tag.
    #[must_use]
    pub fn allow_only<'a>(mut self, tags: impl IntoIterator<Item = &'a str>) -> Self {
        self.allowed = Some(tags.into_iter().map(str::to_lowercase).collect());
        self
    }

    /// With `true`, a bad tag is shown as text and is no error.
    #[must_use]
    pub fn lenient(self, is_lenient: bool) -> Self {
        Self { is_lenient, ..self }
    }

    /// Reads a string. A tag that is never closed lasts to its end.
    pub fn parse(&self, source: &str) -> Result<Text, MarkupError> {
        parser::parse(self, source, None)
    }

    /// Reads a template, and puts a value in place of each `{name}`, in its text and in its tags'
    /// values. `{{` and `}}` are braces.
    ///
    /// A value is never read as markup, and its direction does not leak into the text around it. So
    /// this is the way to show what a player has typed.
    pub fn format(&self, template: &str, values: &[(&str, &str)]) -> Result<Text, MarkupError> {
        parser::parse(self, template, Some(values))
    }
}

impl std::fmt::Debug for Markup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Markup")
            .field("base", &self.base)
            .field("allowed", &self.allowed)
            .field("is_lenient", &self.is_lenient)
            .finish_non_exhaustive()
    }
}
