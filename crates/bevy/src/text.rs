//! The components that decide a text's layout.

use std::collections::BTreeMap;

use bevy::camera::visibility::{VisibilityClass, add_visibility_class};
use bevy::prelude::*;

use crate::computed::{ComputedCurveText, forget};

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
#[component(on_add = add_visibility_class::<Self>, on_remove = forget)]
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
#[component(on_add = add_visibility_class::<Self>, on_remove = forget)]
pub struct CurveText2d(pub String);

impl CurveText2d {
    /// A text with this string.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

/// A text's font and size. The text waits until all of its fonts have loaded or failed.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveFont {
    /// The default is the bundled Noto Sans, which also stands in for a font that cannot be read.
    pub font: Handle<Font>,
    /// For the characters that it lacks. After these come the system's fonts.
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

/// How a text's lines are set.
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
/// `<link=id>`. A mistake is logged, and the string is then shown as it is.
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
