//! What tags may name, and the limits on them.

use std::collections::BTreeMap;
use std::sync::Arc;

use curvetext_outline::Font;

use crate::Style;

/// How deeply tags may nest.
pub const MAX_MARKUP_DEPTH: usize = 64;

/// The longest tag, in bytes.
pub const MAX_TAG_BYTES: usize = 1_024;

/// The largest size, outline, shadow or offset that a tag may ask for, in pixels. A size may also be
/// as large as that of the markup's own style.
pub const MAX_MARKUP_PX: f32 = 4_096.0;

pub(super) type Restyle = Arc<dyn Fn(Style) -> Style + Send + Sync>;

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
    pub(super) base: Style,
    pub(super) fonts: BTreeMap<String, Vec<Font>>,
    pub(super) styles: BTreeMap<String, Restyle>,
    /// Each icon's width over its height.
    pub(super) icons: BTreeMap<String, f32>,
    pub(super) animations: Vec<String>,
    /// The names of the caller's own tags.
    pub(super) tags: Vec<String>,
    pub(super) dialect: Dialect,
    pub(super) allowed: Option<Vec<String>>,
    pub(super) is_lenient: bool,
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

/// Whose meaning tags have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// This library's own.
    #[default]
    Curvetext,
    /// That of Unity's TextMeshPro. A tag of its that cannot be drawn is a bad tag.
    TextMeshPro,
}
