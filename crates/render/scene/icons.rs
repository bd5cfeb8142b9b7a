//! The pictures that a text can show among its letters.

use std::sync::Arc;

use crate::math::convert::narrow;
use crate::{Paint, Shape};

#[derive(Clone, Debug)]
pub(crate) enum Icon {
    Shape(Shape),
    /// A rectangle that a paint fills, with its width over its height.
    Painted(Paint, f32),
}

/// Named icons, for [`Draw::icons`](crate::Draw::icons). Letter case does not matter in a name.
///
/// Cloning is cheap. The renderer recognises a set and its clones, so keep it from frame to frame.
#[derive(Clone, Debug, Default)]
pub struct Icons(Arc<Vec<(String, Icon)>>);

impl Icons {
    /// A set with no icons.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, name: &str, icon: Icon) -> Self {
        let (name, icons) = (name.to_lowercase(), Arc::make_mut(&mut self.0));
        match icons.binary_search_by(|known| known.0.cmp(&name)) {
            Ok(at) => icons[at].1 = icon,
            Err(at) => icons.insert(at, (name, icon)),
        }
        self
    }

    /// Adds a shape, which is scaled to fit. It takes the text's outline and shadow, and its layers
    /// that have no colour take the text's.
    #[must_use]
    pub fn shape(self, name: &str, shape: &Shape) -> Self {
        self.with(name, Icon::Shape(shape.clone()))
    }

    /// Adds a texture, as [`Paint::texture`] reads it. It takes no outline or shadow.
    #[must_use]
    pub fn texture(self, name: &str, view: &wgpu::TextureView) -> Self {
        let aspect = view.texture().width() as f32 / view.texture().height() as f32;
        self.paint(name, Paint::texture(view), aspect)
    }

    /// Adds a rectangle that any paint fills, such as a premultiplied texture. `aspect` is its width
    /// over its height.
    #[must_use]
    pub fn paint(self, name: &str, paint: Paint, aspect: f32) -> Self {
        self.with(name, Icon::Painted(paint, aspect))
    }

    /// Each icon's name, and its width over its height. Markup needs these to leave room for them.
    pub fn aspects(&self) -> impl Iterator<Item = (&str, f32)> {
        self.0.iter().map(|(name, icon)| {
            let aspect = match icon {
                Icon::Shape(shape) => narrow(shape.bounds().width() / shape.bounds().height()),
                Icon::Painted(_, aspect) => *aspect,
            };
            (name.as_str(), if aspect.is_finite() { aspect } else { 1.0 })
        })
    }

    /// An icon and its number.
    pub(crate) fn find(&self, name: &str) -> Option<(usize, &Icon)> {
        let at = self
            .0
            .binary_search_by(|known| known.0.as_str().cmp(name))
            .ok()?;
        Some((at, &self.0[at].1))
    }

    pub(crate) fn paint_of(&self, number: usize) -> Option<&Paint> {
        match &self.0.get(number)?.1 {
            Icon::Painted(paint, _) => Some(paint),
            Icon::Shape(_) => None,
        }
    }

    /// A number that it shares with its clones.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}
