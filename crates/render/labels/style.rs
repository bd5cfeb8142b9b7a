//! What many labels share.

use std::sync::Arc;

use curvetext_outline::{Glyph, GlyphBlock, GlyphId, GlyphRun, InlineIcon};
use glam::Vec2;

use crate::math::bounds::Bounds;
use crate::{Anchor, Color, Draw, Icons, Shadow, Style};

#[derive(Clone, Copy, Debug)]
pub(super) struct Plate {
    pub(super) color: Color,
    pub(super) padding_px: f32,
    pub(super) radius_px: f32,
}

/// An icon at a label's position.
#[derive(Clone, Debug)]
pub(super) struct Marker {
    pub(super) block: GlyphBlock,
    pub(super) icons: Icons,
    /// Around the position.
    pub(super) bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) text: Style,
    pub(super) color: Color,
    outline: Option<(f32, Color)>,
    shadow: Option<Shadow>,
    glow: Option<(f32, Color)>,
    icons: Option<Icons>,
    pub(super) plate: Option<Plate>,
    pub(super) marker: Option<Marker>,
    pub(super) other_anchors: Vec<Anchor>,
    pub(super) gap_px: f32,
    pub(super) units_per_px: Option<f32>,
}

impl Settings {
    /// How far a label's box reaches past that of its text.
    #[inline]
    pub(super) fn border_px(&self) -> f32 {
        let outline_px = self.outline.map_or(0.0, |outline| outline.0);
        outline_px.max(self.plate.map_or(0.0, |plate| plate.padding_px))
    }

    /// How far shadows and tall letters may reach past a label's box.
    #[inline]
    pub(super) fn spill_px(&self) -> f32 {
        let reach = |shadow: Shadow| {
            shadow.offset.abs().max_element() + shadow.spread_px + 2.0 * shadow.blur_px
        };
        let glow_px = self.glow.map_or(0.0, |glow| 2.0 * glow.0);
        self.shadow.map_or(0.0, reach).max(glow_px) + self.text.size_px() / 2.0
    }

    pub(super) fn is_finite(&self) -> bool {
        let plate = self
            .plate
            .map_or(0.0, |plate| plate.padding_px + plate.radius_px);
        let marker = self
            .marker
            .as_ref()
            .map_or(0.0, |marker| marker.bounds.size().element_sum());
        let anchors: f32 = self
            .other_anchors
            .iter()
            .map(|anchor| anchor.x + anchor.y)
            .sum();
        (plate
            + marker
            + anchors
            + self.gap_px
            + self.units_per_px.unwrap_or(0.0)
            + self.border_px()
            + self.spill_px())
        .is_finite()
    }

    /// Gives the draw of a label's text its effects.
    #[inline]
    pub(super) fn dress<'a>(&'a self, mut draw: Draw<'a>) -> Draw<'a> {
        if let Some((width_px, color)) = self.outline {
            draw = draw.outline(width_px, color);
        }
        if let Some(shadow) = self.shadow {
            draw = draw.shadow(shadow);
        }
        if let Some((radius_px, color)) = self.glow {
            draw = draw.glow(radius_px, color);
        }
        if let Some(icons) = &self.icons {
            draw = draw.icons(icons);
        }
        draw
    }
}

/// The look of a kind of label. Make one for each kind: its labels share its memory.
///
/// Lengths are the pixels of the label's text, which are logical pixels unless it has a
/// [`world_size`](Self::world_size).
#[derive(Clone, Debug)]
#[must_use]
pub struct LabelStyle(pub(super) Arc<Settings>);

impl LabelStyle {
    /// Black labels of a constant size on screen. `text` is the style of plain strings.
    pub fn new(text: &Style) -> Self {
        Self(Arc::new(Settings {
            text: text.clone(),
            color: Color::BLACK,
            outline: None,
            shadow: None,
            glow: None,
            icons: None,
            plate: None,
            marker: None,
            other_anchors: Vec::new(),
            gap_px: 0.0,
            units_per_px: None,
        }))
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// As [`Draw::color`].
    pub fn color(self, color: Color) -> Self {
        self.with(|settings| settings.color = color)
    }

    /// As [`Draw::outline`].
    pub fn outline(self, width_px: f32, color: Color) -> Self {
        self.with(|settings| settings.outline = Some((width_px, color)))
    }

    /// As [`Draw::shadow`].
    pub fn shadow(self, shadow: Shadow) -> Self {
        self.with(|settings| settings.shadow = Some(shadow))
    }

    /// As [`Draw::glow`].
    pub fn glow(self, radius_px: f32, color: Color) -> Self {
        self.with(|settings| settings.glow = Some((radius_px, color)))
    }

    /// As [`Draw::icons`], for those inside a rich text.
    pub fn icons(self, icons: &Icons) -> Self {
        self.with(|settings| settings.icons = Some(icons.clone()))
    }

    /// Puts a rectangle behind the text, with padding around that and corners of a radius.
    pub fn plate(self, color: Color, padding_px: f32, radius_px: f32) -> Self {
        self.with(|settings| {
            settings.plate = Some(Plate {
                color,
                padding_px,
                radius_px,
            })
        })
    }

    /// Centres the named icon on each label's position. An anchor and a [`gap`](Self::gap) put the
    /// text beside it.
    pub fn icon(self, icons: &Icons, name: &str, height_px: f32) -> Self {
        let name = name.to_lowercase();
        let aspect = icons
            .aspects()
            .find(|known| known.0 == name)
            .map_or(1.0, |known| known.1);
        let icon = InlineIcon::new(&name, aspect);
        let half = Vec2::new(aspect, 1.0) * height_px / 2.0;
        let baseline = half.y + Bounds::from(icon.bounds_em()).min.y * height_px;
        // An icon's run has a font, which is never read.
        let mut run = GlyphRun::new(
            self.0.text.first_font().clone(),
            height_px,
            vec![Glyph::new(GlyphId(0), -half.x, baseline)],
        );
        run.icon = Some(icon);
        let marker = Marker {
            block: GlyphBlock::from_runs(vec![run]),
            icons: icons.clone(),
            bounds: Bounds {
                min: -half,
                max: half,
            },
        };
        self.with(|settings| settings.marker = Some(marker))
    }

    /// Moves the text this far from its position, away from the side or corner of its anchor.
    pub fn gap(self, gap_px: f32) -> Self {
        self.with(|settings| settings.gap_px = gap_px)
    }

    /// Sets the anchors that a label tries, in order, when there is no room at its own.
    pub fn other_anchors(self, anchors: impl IntoIterator<Item = Anchor>) -> Self {
        self.with(|settings| settings.other_anchors = anchors.into_iter().collect())
    }

    /// Gives labels a size in the world, so that they shrink with distance. They still face the camera.
    pub fn world_size(self, units_per_px: f32) -> Self {
        self.with(|settings| settings.units_per_px = Some(units_per_px))
    }
}
