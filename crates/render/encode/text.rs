//! A retained draw while it is being encoded, and its layers.

use curvetext_mesh::Texel;
use glam::Vec4;

use super::context::{Clips, Coloring, Context, Skipped};
use super::frame::Frame;
use super::layer::LayerSource;
use super::plan::Plan;
use crate::Draw;
use crate::abi::variant::Blend;
use crate::math::bounds::Bounds;
use crate::picture::placement::Stage;
use crate::retained::draw::RetainedDraw;

/// Groups in view, with their pixels.
pub(super) type Visible = [(u32, Bounds)];

/// How a layer holds its colours, and how it joins the picture.
pub(super) struct Joining {
    pub(super) format: wgpu::TextureFormat,
    pub(super) alpha: f32,
    pub(super) blend: Blend,
}

pub(super) struct Text<'a> {
    pub(super) draw: &'a Draw<'a>,
    pub(super) retained: &'a RetainedDraw,
    pub(super) plan: Plan<'a>,
    /// The fill's paint, and the colouring that uses it.
    pub(super) paint: Vec<Texel>,
    pub(super) painted: Coloring,
    /// Whether ink was culled to the clips, and so may reach past a layer.
    pub(super) is_cut: bool,
}

impl Text<'_> {
    pub(super) fn stage_of(&self, group: &(u32, Bounds)) -> Stage {
        self.retained.groups[group.0 as usize].stage
    }

    /// Has `draw` fill a layer around some groups, and adds that to the picture.
    pub(super) fn in_layer(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        joining: Joining,
        draw: impl FnOnce(&mut Frame<'_>, &Context<'_>),
    ) -> Result<(), Skipped> {
        let (mut on_screen, mut on_plane) = (Bounds::EMPTY, Bounds::EMPTY);
        for &(group, pixels) in visible {
            on_screen = on_screen.union(pixels);
            on_plane = on_plane.union(self.retained.groups[group as usize].bounds);
        }
        let layer = frame.open_layer(&context.dest, on_screen, joining.format, self.is_cut)?;
        let inner = frame.header(
            context.plane,
            layer,
            &Clips::facing(context.facing),
            &self.paint,
        )?;
        draw(frame, &inner);
        // Hinting moves ink by up to a pixel.
        let hinted = self
            .retained
            .pixel_grid
            .map_or(0.0, |grid| grid.scale.min_element().recip());
        let on_plane = context
            .plane
            .projection
            .with_margin(on_plane.inflate(hinted));
        frame.composite(
            context,
            on_plane.unit_map(),
            LayerSource::Text(&layer),
            Vec4::splat(joining.alpha),
            joining.blend,
        )
    }
}
