//! Turns a retained draw into instances, stage by stage, with layers where its parts must blend as one.

use curvetext_mesh::Texel;
use glam::{Vec3, Vec4};

use super::context::{Brush, Clips, Coloring, Context, Dest, Plane, Skipped};
use super::frame::Frame;
use super::plan::{Plan, Way, Whole};
use super::spans::{Look, Pick};
use super::text::{Text, Visible};
use crate::abi::variant::Blend;
use crate::gpu::layers::layer_format;
use crate::math::bounds::Bounds;
use crate::math::projection::Projection;
use crate::picture::placement::Stage;
use crate::retained::draw::RetainedDraw;
use crate::retained::slide::Slide;
use crate::{Draw, View};

/// Adds a text or a shape to the caller's pass.
#[inline]
pub(crate) fn emit(
    frame: &mut Frame<'_>,
    draw: &Draw<'_>,
    retained: &RetainedDraw,
    view: &View,
    dest: Dest,
) -> Result<(), Skipped> {
    let clips = Clips::of(draw, view, || retained.content.em_px());
    let mut plane = Plane::from(retained.projection(view));
    // A solid fill needs its own depth, and so never goes through a layer.
    let stage_of = |group: &(u32, Bounds)| retained.groups[group.0 as usize].stage;
    let is_flat = |group: &_| retained.depth_px == 0.0 || stage_of(group) != Stage::Fill;
    let visible = &retained.visible;
    let (flat, solid) = visible.split_at(visible.partition_point(is_flat));
    let mut text = Text {
        draw,
        retained,
        plan: Plan::new(draw, retained, flat.iter().map(stage_of)),
        paint: Vec::new(),
        brush: Brush::default(),
        is_cut: clips.screen.or(clips.plane).is_some(),
    };
    if let Some(paint) = draw.effects().paint {
        text.paint = paint.texels();
        text.brush = frame.paint_brush(paint)?;
    }
    if let Some(grid) = &retained.grid {
        let texel = |node: &Vec3| bytemuck::cast(node.extend(1.0));
        let nodes: Vec<Texel> = grid.nodes.iter().map(texel).collect();
        plane.grid_address = frame.push(&nodes)?;
    }
    for resident in visible.iter().filter_map(|group| text.resident(group)) {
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
        let shading = frame.shading(draw, view, || retained.spanned_box())?;
        let context = frame.header(plane, dest, &Clips { facing, ..clips }, &text.paint)?;
        Ok::<_, Skipped>(context.shaded(shading))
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
    Ok(())
}

/// Adds the one span of a label that at most slides.
#[inline]
pub(crate) fn emit_slide(
    frame: &mut Frame<'_>,
    draw: &Draw<'_>,
    slide: &Slide,
    view: &View,
    dest: Dest,
) -> Result<(), Skipped> {
    frame.stats.tile_glyphs += usize::from(slide.tile_count);
    frame.stats.mesh_glyphs += usize::from(slide.mesh_count);
    let plane = Plane::from(Projection::new(slide.matrix(), view.size));
    let context = frame.header(plane, dest, &Clips::default(), &[])?;
    let ink = Coloring::plain(frame.premultiplied(draw.color, &dest), Blend::Over);
    frame.barrier(&dest);
    let (features, pixels) = (slide.features, slide.pixels());
    frame.put(&context, features, slide.range, &ink, slide.record, pixels);
    Ok(())
}

impl Text<'_> {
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
            let format = layer_format(context.dest.format);
            let ink = Coloring::plain(Vec4::splat(self.plan.opacity), Blend::Over);
            let outcome = self.in_layer(frame, context, inside, format, ink, |frame, inner| {
                self.stages(frame, inner, inside, 1.0)
            });
            frame.report(outcome);
        }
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
        let color = match look.pick {
            Pick::Solid(own) => own,
            _ => look.color,
        };
        let mut opaque = Look::over(color.with_alpha(1.0), 1.0);
        opaque.pick = look.pick;
        if self.plan.is_faded(self.stage_of(&groups[0])) {
            opaque.blend = Blend::Max;
        }
        let format = layer_format(context.dest.format);
        let ink = Coloring::plain(Vec4::splat(color.a * look.opacity), look.blend);
        let outcome = self.in_layer(frame, context, groups, format, ink, |frame, inner| {
            self.groups(frame, inner, groups, &opaque)
        });
        frame.report(outcome);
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
                self.as_one(frame, context, groups, Look { pick, ..look });
            }
        }
        let pick = Pick::OwnExcept(&layered);
        self.groups(frame, context, groups, &Look { pick, ..look });
    }
}
