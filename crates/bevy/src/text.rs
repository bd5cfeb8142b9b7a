//! The components that decide a text's layout.

use std::any::TypeId;
use std::collections::BTreeMap;

use bevy::asset::HandleTemplate;
use bevy::camera::visibility::{VisibilityClass, add_visibility_class};
use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::template::{FromTemplate, Template, TemplateContext};
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;

use crate::computed::{ComputedCurveText, forget};

/// Also takes the text out of its class, or a new one on the entity would be seen twice.
fn leave_class<C: Component>(mut world: DeferredWorld<'_>, context: HookContext) {
    if let Some(mut classes) = world.get_mut::<VisibilityClass>(context.entity) {
        classes.retain(|class| *class != TypeId::of::<C>());
    }
    forget(world, context);
}

/// How many pixels of a [`CurveText3d`] make one unit of the world.
pub const PIXELS_PER_UNIT: f32 = 100.0;

/// Text for a `Camera3d`. It is centred on its transform and faces +z, with [`PIXELS_PER_UNIT`] pixels
/// to a unit. Bevy's `TextColor` colours it.
#[derive(Component, Clone, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(
    CurveFont,
    CurveLayout,
    TextColor,
    ComputedCurveText,
    Transform,
    Visibility,
    VisibilityClass
)]
#[component(on_add = add_visibility_class::<Self>, on_remove = leave_class::<Self>)]
pub struct CurveText3d(pub String);

impl CurveText3d {
    /// A text with this string.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

/// Text for a `Camera2d`. It is centred on its transform, with one pixel to a unit. Bevy's `TextColor`
/// colours it.
#[derive(Component, Clone, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(
    CurveFont,
    CurveLayout,
    TextColor,
    ComputedCurveText,
    Transform,
    Visibility,
    VisibilityClass
)]
#[component(on_add = add_visibility_class::<Self>, on_remove = leave_class::<Self>)]
pub struct CurveText2d(pub String);

impl CurveText2d {
    /// A text with this string.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

/// A text's font and size. A text stays as it was until all of its fonts have loaded or failed.
/// While this is at its default, a `TextFont` on the entity counts in its place.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveFont {
    /// The default is that of `CurveTextSettings`, or else the bundled Noto Sans, which also stands in for a font that cannot be read.
    pub font: Handle<Font>,
    /// Its other faces, such as a real bold, and fonts for the characters that it lacks. After these come the system's fonts.
    pub fallbacks: Vec<Handle<Font>>,
    /// The em, in pixels. The default is 32.
    pub size: f32,
    /// As in CSS, where 700 is bold. `None` leaves the font as it is.
    pub weight: Option<f32>,
    /// Whether it slants.
    pub italic: bool,
    /// As a multiple of the size. `None` is the font's own.
    pub line_height: Option<f32>,
    /// Added between letters, in pixels.
    pub letter_spacing: f32,
}

impl Default for CurveFont {
    fn default() -> Self {
        Self::sized(32.0)
    }
}

impl CurveFont {
    /// The bundled font at a size in pixels.
    pub fn sized(size: f32) -> Self {
        Self::new(Handle::default(), size)
    }

    /// A font at a size in pixels.
    pub fn new(font: Handle<Font>, size: f32) -> Self {
        Self {
            font,
            fallbacks: Vec::new(),
            size,
            weight: None,
            italic: false,
            line_height: None,
            letter_spacing: 0.0,
        }
    }
}

/// A [`CurveFont`] in a `bsn!` scene, where a font may be given by its path.
#[non_exhaustive]
#[expect(missing_docs, reason = "they are the font's fields")]
pub struct CurveFontTemplate {
    pub font: HandleTemplate<Font>,
    pub fallbacks: Vec<HandleTemplate<Font>>,
    pub size: f32,
    pub weight: Option<f32>,
    pub italic: bool,
    pub line_height: Option<f32>,
    pub letter_spacing: f32,
}

impl Default for CurveFontTemplate {
    fn default() -> Self {
        let CurveFont {
            size,
            weight,
            italic,
            line_height,
            letter_spacing,
            ..
        } = CurveFont::default();
        Self {
            font: default(),
            fallbacks: Vec::new(),
            size,
            weight,
            italic,
            line_height,
            letter_spacing,
        }
    }
}

impl Template for CurveFontTemplate {
    type Output = CurveFont;

    fn build_template(&self, context: &mut TemplateContext) -> Result<CurveFont> {
        let Self {
            size,
            weight,
            italic,
            line_height,
            letter_spacing,
            ..
        } = *self;
        let fallbacks = self
            .fallbacks
            .iter()
            .map(|font| font.build_template(context))
            .collect::<Result<_>>()?;
        Ok(CurveFont {
            font: self.font.build_template(context)?,
            fallbacks,
            size,
            weight,
            italic,
            line_height,
            letter_spacing,
        })
    }

    fn clone_template(&self) -> Self {
        Self {
            font: self.font.clone_template(),
            fallbacks: self
                .fallbacks
                .iter()
                .map(Template::clone_template)
                .collect(),
            ..*self
        }
    }
}

// This is how a type with a handle in it opts out of the template that Bevy gives every other.
impl Unpin for CurveFont where for<'a> [()]: bevy::ecs::template::SpecializeFromTemplate {}

impl FromTemplate for CurveFont {
    type Template = CurveFontTemplate;
}

/// A text's own language, direction, font features and axes, and whether it shrinks to fit.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CurveTypography {
    /// A BCP 47 tag, in place of the game's language.
    pub language: Option<String>,
    /// `None` gives each paragraph the direction of its first letter.
    pub is_right_to_left: Option<bool>,
    /// OpenType features, such as `("tnum", 1)`.
    pub features: Vec<(String, u16)>,
    /// Positions on the axes of those of its fonts that have them, such as `("wdth", 80.0)`.
    pub axes: Vec<(String, f32)>,
    /// It shrinks to no less than this share of its size, until it fits its box and its line limit.
    pub least_scale: Option<f32>,
}

impl CurveTypography {
    /// Sets the language.
    #[must_use]
    pub fn language(self, tag: &str) -> Self {
        Self {
            language: Some(tag.to_owned()),
            ..self
        }
    }

    /// Sets the direction.
    #[must_use]
    pub fn right_to_left(self, is_right_to_left: bool) -> Self {
        Self {
            is_right_to_left: Some(is_right_to_left),
            ..self
        }
    }

    /// Sets a feature.
    #[must_use]
    pub fn feature(mut self, tag: &str, value: u16) -> Self {
        self.features.push((tag.to_owned(), value));
        self
    }

    /// Sets an axis.
    #[must_use]
    pub fn axis(mut self, tag: &str, value: f32) -> Self {
        self.axes.push((tag.to_owned(), value));
        self
    }

    /// Makes it shrink to fit.
    #[must_use]
    pub fn shrink_to_fit(self, least_scale: f32) -> Self {
        Self {
            least_scale: Some(least_scale),
            ..self
        }
    }
}

/// How a text's lines are set. Bevy's `TextLayout`, `TextBounds` and `Anchor` count for whatever this
/// leaves at its default.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveLayout {
    /// The default is `Start`, which follows the text's direction.
    pub justify: Justify,
    /// The width to wrap to, in pixels. A UI node wraps to its own box.
    pub width: Option<f32>,
    /// Further lines give way to an ellipsis.
    pub max_lines: Option<usize>,
    /// The point of its box that lies at the transform, as for a sprite: from (-0.5, -0.5) at the
    /// bottom left to (0.5, 0.5). A UI node ignores it.
    pub anchor: Vec2,
}

impl Default for CurveLayout {
    fn default() -> Self {
        Self {
            justify: Justify::Start,
            width: None,
            max_lines: None,
            anchor: Vec2::ZERO,
        }
    }
}

/// Reads the text's string as curvetext's markup, such as `<b>`, `<color=red>`, `<wave>` and
/// `<link=id>`. A bad tag is logged, and shown as text. `{{` and `}}` are braces.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveMarkup {
    /// What each `{name}` stands for. Tags in a value are not read, so it may be a player's own words.
    pub values: Vec<(String, String)>,
}

/// The images that `<icon=name>` shows.
#[derive(Resource, Clone, Debug, Default, Deref, DerefMut, Reflect)]
#[reflect(Resource, Default, Debug, Clone)]
pub struct CurveIcons(pub BTreeMap<String, Handle<Image>>);
