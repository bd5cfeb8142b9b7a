//! A retained draw while it is being encoded, and its layers.

use curvetext_mesh::Texel;
use wgpu::TextureFormat;

use super::context::{Brush, Clips, Coloring, Context, Skipped};
use super::frame::Frame;
use super::layer::LayerSource;
use super::plan::Plan;
use crate::Draw;
use crate::math::bounds::Bounds;
use crate::picture::placement::Stage;
use crate::retained::draw::RetainedDraw;
use crate::retained::resident::Resident;

/// Groups in view, with their pixels.
pub(super) type Visible = [(u32, Bounds)];

pub(super) struct Text<'a> {
    pub(super) draw: &'a Draw<'a>,
    pub(super) retained: &'a RetainedDraw,
    pub(super) plan: Plan<'a>,
    /// The fill's paint, and the brush that uses it.
    pub(super) paint: Vec<Texel>,
    pub(super) brush: Brush,
    /// Whether ink was culled to the clips, and so may reach past a layer.
    pub(super) is_cut: bool,
}

impl Text<'_> {
    pub(super) fn stage_of(&self, group: &(u32, Bounds)) -> Stage {
        self.retained.groups[group.0 as usize].stage
    }

    pub(super) fn resident(&self, group: &(u32, Bounds)) -> Option<&Resident> {
        self.retained.groups[group.0 as usize].resident.as_ref()
    }

    /// Has `draw` fill a layer of `format` around some groups, and adds that to the picture in `ink`.
    pub(super) fn in_layer(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        format: TextureFormat,
        ink: Coloring,
        draw: impl FnOnce(&mut Frame<'_>, &Context<'_>),
    ) -> Result<(), Skipped> {
        let (mut on_screen, mut on_plane) = (Bounds::EMPTY, Bounds::EMPTY);
        for &(group, pixels) in visible {
            on_screen = on_screen.union(pixels);
            on_plane = on_plane.union(self.retained.groups[group as usize].bounds);
        }
        let layer = frame.open_layer(&context.dest, on_screen, format, self.is_cut)?;
        let clips = Clips::facing(context.facing);
        let inner = frame.header(context.plane, layer, &clips, &self.paint)?;
        draw(frame, &inner);
        if let Some(grid) = self.retained.pixel_grid {
            // Hinting moves ink by up to a pixel.
            on_plane = on_plane.inflate(grid.scale.min_element().recip());
        }
        let quad = context.plane.projection.with_margin(on_plane).unit_map();
        frame.composite(context, quad, LayerSource::Text(&layer), ink)
    }
}
