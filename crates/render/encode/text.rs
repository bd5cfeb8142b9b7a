//! Turns a retained draw into instances, with layers where its parts must blend as one.

use curvetext_mesh::Texel;
use glam::Vec4;

use super::context::{Clips, Context, Dest, Ink, Plane};
use super::frame::Frame;
use super::layer::LayerSource;
use super::plan::{Plan, Way, Whole};
use super::shading::Shaded;
use super::spans::{Look, Pick};
use crate::abi::variant::Blend;
use crate::math::bounds::Bounds;
use crate::picture::placement::Stage;
use crate::retained::draw::RetainedDraw;
use crate::{Draw, View};

/// Groups in view, with their pixels.
pub(super) type Visible = [(u32, Bounds)];

pub(super) struct Text<'a> {
    pub(super) draw: &'a Draw<'a>,
    pub(super) retained: &'a RetainedDraw,
    plan: Plan<'a>,
    /// The texels of the fill's paint, and the ink that uses them.
    pub(super) paint: (Vec<Texel>, Ink),
    /// Whether ink was culled to the clips, and so may reach past a layer.
    is_cut: bool,
}

/// Adds a text or a shape to the caller's pass.
#[inline]
pub(crate) fn emit(
    frame: &mut Frame<'_>,
    draw: &Draw<'_>,
    retained: &RetainedDraw,
    view: &View,
    dest: Dest,
) -> Option<()> {
    let clips = Clips::of(draw, view, || retained.content.em_px());
    let mut plane = Plane {
        projection: retained.projection(view),
        grid_address: 0,
    };
    // A solid fill needs its own depth, and so never goes through a layer.
    let stage_of = |group: &(u32, Bounds)| retained.groups[group.0 as usize].stage;
    let is_flat = |group: &_| retained.depth_px == 0.0 || stage_of(group) != Stage::Fill;
    let (flat, solid) = retained
        .visible
        .split_at(retained.visible.partition_point(is_flat));
    let mut text = Text {
        draw,
        retained,
        plan: Plan::new(draw, retained, flat.iter().map(stage_of)),
        paint: Default::default(),
        is_cut: clips.screen.or(clips.plane).is_some(),
    };
    if let Some(paint) = draw.effects().paint {
        text.paint = (paint.texels(), frame.paint_ink(paint)?);
    }
    if let Some(grid) = &retained.grid {
        let nodes: Vec<Texel> = grid
            .nodes
            .iter()
            .map(|node| bytemuck::cast(node.extend(1.0)))
            .collect();
        plane.grid_address = frame.push(&nodes)?;
    }
    for resident in retained
        .visible
        .iter()
        .flat_map(|group| &retained.groups[group.0 as usize].resident)
    {
        frame.stats.tile_glyphs += usize::from(resident.tile_count);
        frame.stats.mesh_glyphs += usize::from(resident.mesh_count);
    }
    // A curved text can pass in front of itself, and a layer can hold only one side of it. So the
    // side that faces away is drawn first, and then the other.
    let sides: &[f32] = if retained.grid.is_some() && clips.facing == 0.0 {
        &[-1.0, 1.0]
    } else {
        &[clips.facing]
    };
    let header = |frame: &mut Frame<'_>, facing| {
        let shaded = Shaded {
            draw,
            view,
            bounds: || retained.spanned_box(),
        };
        frame.shaded_header(
            shaded,
            (plane, dest),
            &Clips { facing, ..clips },
            &text.paint.0,
        )
    };
    for &facing in sides {
        let context = header(frame, facing)?;
        text.whole(frame, &context, flat);
    }
    if !solid.is_empty() {
        let look = Look::over(text.plan.color(Stage::Fill), text.plan.opacity);
        let context = header(frame, clips.facing)?;
        text.groups(frame, &context, solid, &look);
    }
    Some(())
}

impl Text<'_> {
    fn stage_of(&self, group: &(u32, Bounds)) -> Stage {
        self.retained.groups[group.0 as usize].stage
    }

    #[inline]
    fn whole(&self, frame: &mut Frame<'_>, context: &Context<'_>, visible: &Visible) {
        let outside = match self.plan.whole {
            Whole::Direct => visible.len(),
            Whole::Layered => 0,
            Whole::Hollow => {
                visible.partition_point(|group| self.stage_of(group) == Stage::Highlight)
            }
        };
        let (outside, inside) = visible.split_at(outside);
        self.stages(frame, context, outside, self.plan.opacity);
        if !inside.is_empty() {
            let joining = (self.plan.opacity, Blend::Over, context.dest.layer_format());
            self.in_layer(frame, context, inside, joining, |frame, inner| {
                self.stages(frame, inner, inside, 1.0)
            });
        }
    }

    /// Has `draw` fill a layer around some groups, and adds that with an alpha and a blend.
    pub(super) fn in_layer(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        (alpha, blend, format): (f32, Blend, wgpu::TextureFormat),
        draw: impl FnOnce(&mut Frame<'_>, &Context<'_>),
    ) -> Option<()> {
        let (mut on_screen, mut on_plane) = (Bounds::EMPTY, Bounds::EMPTY);
        for &(group, pixels) in visible {
            on_screen = on_screen.union(pixels);
            on_plane = on_plane.union(self.retained.groups[group as usize].bounds);
        }
        let layer = frame.open_layer(&context.dest, on_screen, format, self.is_cut)?;
        let inner = frame.header(
            context.plane,
            layer,
            &Clips::facing(context.facing),
            &self.paint.0,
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
            Vec4::splat(alpha),
            blend,
        )
    }

    #[inline]
    fn stages(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        opacity: f32,
    ) {
        for groups in visible.chunk_by(|a, b| self.stage_of(a) == self.stage_of(b)) {
            let stage = self.stage_of(&groups[0]);
            let mut look = Look::over(self.plan.color(stage), opacity);
            if self.plan.has_own_effects(stage) {
                self.own_effects(frame, context, groups, look);
                look.pick = Pick::Shared;
            }
            if self.plan.whole == Whole::Hollow && stage == Stage::Fill {
                self.groups(frame, context, groups, &look.blended(Blend::Erase));
                look.blend = Blend::Add;
            }
            match self.plan.way(stage) {
                Way::Direct => self.groups(frame, context, groups, &look),
                Way::Strongest => self.groups(frame, context, groups, &look.blended(Blend::Max)),
                Way::AsOne => self.as_one(frame, context, groups, look),
            }
        }
    }

    /// Draws some groups opaque in a layer, and adds that with the alpha of their colour.
    fn as_one(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        groups: &Visible,
        look: Look<'_>,
    ) {
        let mut opaque = Look::over(look.color.with_alpha(1.0), 1.0);
        opaque.pick = look.pick;
        if self.plan.is_faded(self.stage_of(&groups[0])) {
            opaque.blend = Blend::Max;
        }
        let alpha = look.color.a * look.opacity;
        let joining = (alpha, look.blend, context.dest.layer_format());
        self.in_layer(frame, context, groups, joining, |frame, inner| {
            self.groups(frame, inner, groups, &opaque)
        });
    }

    /// Adds the outlines or shadows that runs have of their own. Each translucent colour gets a layer.
    fn own_effects(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        groups: &Visible,
        look: Look<'_>,
    ) {
        /// Further translucent colours are blended glyph by glyph.
        const MAX_LAYERS: usize = 16;
        let is_faded = self.plan.is_faded(self.stage_of(&groups[0]));
        let spans = groups.iter().flat_map(|group| self.spans_of(group));
        let mut layered = Vec::new();
        for color in spans.filter_map(|span| span.color) {
            let is_translucent = color.a > 0.0 && (color.a < 1.0 || is_faded);
            if is_translucent && layered.len() < MAX_LAYERS && !layered.contains(&color) {
                layered.push(color);
                let pick = Pick::Solid(color);
                self.as_one(
                    frame,
                    context,
                    groups,
                    Look {
                        color,
                        pick,
                        ..look
                    },
                );
            }
        }
        let pick = Pick::OwnExcept(&layered);
        self.groups(frame, context, groups, &Look { pick, ..look });
    }
}
