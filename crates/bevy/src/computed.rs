//! What the plugin has worked out of each text.

use std::sync::Arc;

use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use curvetext::{GlyphBlock, GlyphStyle, Layout, Surface, Typewriter};

use crate::convert;
use crate::dependencies::Dependencies;
use crate::look::CurveSurface;

/// One of several things that an entity draws, such as a line of a log or a field's caret.
#[derive(Clone)]
#[cfg_attr(
    not(feature = "ui"),
    expect(dead_code, reason = "only nodes have pieces")
)]
pub(crate) struct Piece {
    pub(crate) block: GlyphBlock,
    pub(crate) offset: Vec2,
    pub(crate) opacity: f32,
}

/// A text as it was laid out. It changes only when the text is laid out again, or turns its page.
#[derive(Component, Default, Reflect)]
#[reflect(Component, Default)]
pub struct ComputedCurveText {
    /// The page that is shown. `None` until its fonts have first loaded, and after an error.
    #[reflect(ignore)]
    pub(crate) layout: Option<Layout>,
    /// A dialogue may have many. Any other text is one.
    #[reflect(ignore)]
    pub(crate) pages: Vec<Layout>,
    /// These count up when it gets new pages, and when it gets a new string.
    pub(crate) layout_version: u32,
    pub(crate) string_version: u32,
    /// Without its tags.
    pub(crate) string: String,
    /// What it draws besides its layout.
    #[reflect(ignore)]
    pub(crate) pieces: Vec<Piece>,
    /// How many of the layout's pixels make one of the entity's own units.
    pub(crate) pixels_per_unit: f32,
    #[reflect(ignore)]
    pub(crate) dependencies: Dependencies,
    /// This frame's animation.
    #[reflect(ignore)]
    pub(crate) styles: Option<Arc<[GlyphStyle]>>,
    /// Kept from frame to frame, since a new surface would be sampled anew.
    #[reflect(ignore)]
    pub(crate) surface: Option<(CurveSurface, Surface)>,
    pub(crate) is_animated: bool,
    #[reflect(ignore)]
    pub(crate) typewriter: Option<Typewriter>,
}

impl ComputedCurveText {
    /// The text's box in its own pixels, with y down. `None` until its fonts have loaded.
    pub fn bounds(&self) -> Option<Rect> {
        Some(convert::rect(self.layout.as_ref()?.bounds()))
    }

    /// How many lines it has.
    pub fn line_count(&self) -> usize {
        self.layout
            .as_ref()
            .map_or(0, |layout| layout.lines().len())
    }

    /// The [`CurveReveal`](crate::CurveReveal) at which all of it shows. A ligature counts as one.
    pub fn character_count(&self) -> usize {
        self.layout
            .as_ref()
            .map_or(0, |layout| Typewriter::new(layout).cluster_count())
    }

    /// The id of the link at a point in the text's own pixels.
    pub fn link_at(&self, point: Vec2) -> Option<&str> {
        self.layout
            .as_ref()?
            .link_at((f64::from(point.x), f64::from(point.y)).into())
    }

    /// Whether the glyph nearest to a point has been revealed.
    #[cfg(feature = "picking")]
    pub(crate) fn is_revealed_at(&self, point: Vec2) -> bool {
        let (Some(layout), Some(styles)) = (&self.layout, &self.styles) else {
            return true;
        };
        let distance = |glyph: &curvetext::Glyph| {
            point.distance(Vec2::new(
                glyph.x + glyph.advance / 2.0,
                glyph.y - glyph.advance / 2.0,
            ))
        };
        let nearest = layout
            .block()
            .glyphs()
            .zip(styles.iter())
            .min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        nearest.is_none_or(|(_, style)| style.opacity > 0.0)
    }

    /// `is_new` says that the string has been set, even if to the same words.
    pub(crate) fn set_string(&mut self, string: &str, is_new: bool) {
        if is_new || self.string != string {
            string.clone_into(&mut self.string);
            self.string_version = self.string_version.wrapping_add(1);
        }
    }

    pub(crate) fn set_pages(&mut self, pages: Vec<Layout>) {
        (self.pages, self.layout_version) = (pages, self.layout_version.wrapping_add(1));
        self.show_page(0);
    }

    pub(crate) fn show_page(&mut self, number: usize) {
        self.layout = self.pages.get(number).cloned();
        self.typewriter = None;
        self.styles = None;
        self.is_animated = self
            .layout
            .iter()
            .flat_map(|layout| layout.block().runs())
            .any(|run| !run.animations.is_empty());
    }

    /// From the text's pixels to the world.
    pub(crate) fn to_world(&self, transform: &GlobalTransform) -> Mat4 {
        transform.to_matrix() * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0) / self.pixels_per_unit)
    }
}

/// Lets go of the layout when a text's component is removed and its entity stays.
pub(crate) fn forget(mut world: DeferredWorld<'_>, context: HookContext) {
    if let Some(mut computed) = world.get_mut::<ComputedCurveText>(context.entity) {
        computed.set_pages(Vec::new());
        computed.pieces.clear();
    }
}
