//! Turns a planned text into instances, with layers where its parts must blend as one.

use curvetext_mesh::Texel;
use curvetext_outline::Color;
use glam::Vec4;

use crate::abi::brush;
use crate::encode::batch::ImageRef;
use crate::encode::color_glyph::{Colors, paint_glyph};
use crate::encode::frame::{Clips, Context, Dest, Frame, Space};
use crate::gpu::pipelines::{Blend, Brush};
use crate::math::bounds::{Bounds, index};
use crate::picture::content::Stage;
use crate::retained::draw::RetainedDraw;
use crate::retained::records::RECORD_TEXELS;
use crate::retained::resident::Lease;
use crate::scene::paint::PaintKind;
use crate::{Draw, View};

/// Groups in view, with their pixels.
type Visible = [(u32, Bounds)];

/// The clips that a draw asks for. `em_px` gives the size of its largest em.
#[inline]
pub(crate) fn clips(draw: &Draw<'_>, view: &View, em_px: impl FnOnce() -> f32) -> Clips {
    let Some(effects) = &draw.effects else {
        return Clips::default();
    };
    let finite = |rect: kurbo::Rect| Bounds::from(rect).intersect(Bounds::EVERYWHERE);
    Clips {
        screen: effects
            .screen_clip
            .map(|rect| finite(rect.scale_from_origin(view.scale_factor.into()))),
        plane: effects.plane_clip.map(finite),
        fade: effects
            .horizon_fade_px
            .filter(|&px| px > 0.0)
            .map(|px| em_px() / px),
        facing: if effects.culls_back { 1.0 } else { 0.0 },
    }
}

struct Text<'a> {
    draw: &'a Draw<'a>,
    retained: &'a RetainedDraw,
    paint: Vec<Texel>,
    brush: (Brush, ImageRef),
    /// Whether ink was culled to the clips, and so may reach past a layer.
    is_cut: bool,
}

/// Adds a text to the caller's pass.
#[inline]
pub(crate) fn emit(
    frame: &mut Frame<'_>,
    draw: &Draw<'_>,
    retained: &RetainedDraw,
    view: &View,
    dest: Dest,
) -> Option<()> {
    let clips = clips(draw, view, || retained.content.em_px());
    let mut space = Space {
        projection: retained.projection(view),
        grid_address: 0,
    };
    let mut text = Text {
        draw,
        retained,
        paint: Vec::new(),
        brush: (Brush::Solid, ImageRef::None),
        is_cut: clips.screen.or(clips.plane).is_some(),
    };
    if let Some(paint) = draw.effects().paint {
        text.paint = brush::paint(paint);
        text.brush = match &paint.kind {
            PaintKind::Gradient(..) => (Brush::Gradient, ImageRef::None),
            PaintKind::Texture(image) => {
                let known = frame.caller_images.iter().position(|known| known == image);
                frame
                    .caller_images
                    .extend(known.is_none().then(|| image.clone()));
                (
                    Brush::Texture,
                    ImageRef::Caller(index(known.unwrap_or(frame.caller_images.len() - 1))),
                )
            }
        };
    }
    if let Some(grid) = &retained.grid {
        let nodes: Vec<Texel> = grid
            .nodes
            .iter()
            .map(|node| bytemuck::cast(node.extend(1.0)))
            .collect();
        space.grid_address = frame.push(&nodes)?;
    }
    // A curved text can pass in front of itself, and a layer holds just one sheet of it.
    let sheets: &[f32] = if retained.grid.is_some() && clips.facing == 0.0 {
        &[-1.0, 1.0]
    } else {
        &[clips.facing]
    };
    for &facing in sheets {
        let context = frame.header(space, dest, &Clips { facing, ..clips }, &text.paint)?;
        text.whole(frame, &context);
    }
    Some(())
}

impl Text<'_> {
    fn stage_of(&self, group: &(u32, Bounds)) -> Stage {
        self.retained.groups[group.0 as usize].stage
    }

    /// Whether the fill would show the outline beneath it, unless that is cut away.
    fn is_hollow(&self) -> bool {
        let effects = self.draw.effects();
        let is_translucent = |paint: &crate::Paint| match &paint.kind {
            PaintKind::Gradient(_, stops) => stops.iter().any(|stop| stop.1.a < 1.0),
            PaintKind::Texture(_) => true,
        };
        effects.outline.is_some_and(|outline| outline.0 > 0.0)
            && (self.draw.color.a < 1.0
                || self.retained.has_translucent_fills
                || effects.paint.is_some_and(is_translucent))
    }

    #[inline]
    fn whole(&self, frame: &mut Frame<'_>, context: &Context<'_>) {
        let (opacity, mut visible) = (self.draw.opacity.min(1.0), &self.retained.visible[..]);
        let is_hollow = self.is_hollow();
        if is_hollow {
            // The fill must not cut its highlight away too.
            let highlights;
            (highlights, visible) = visible.split_at(
                visible.partition_point(|group| self.stage_of(group) == Stage::Highlight),
            );
            self.stages(frame, context, highlights, opacity, false);
        }
        let has_strata = || {
            visible
                .first()
                .is_some_and(|group| self.stage_of(group) != Stage::Fill)
        };
        if is_hollow || opacity < 1.0 && (has_strata() || self.retained.overlaps(Stage::Fill)) {
            self.in_layer(
                frame,
                context,
                visible,
                (opacity, Blend::Over),
                |frame, inner| self.stages(frame, inner, visible, 1.0, is_hollow),
            );
        } else {
            self.stages(frame, context, visible, opacity, false);
        }
    }

    /// Has `draw` fill a layer around some groups, and adds that with an alpha and a blend.
    fn in_layer(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        (alpha, blend): (f32, Blend),
        draw: impl FnOnce(&mut Frame<'_>, &Context<'_>),
    ) -> Option<()> {
        let (on_screen, on_plane) =
            visible
                .iter()
                .fold((Bounds::EMPTY, Bounds::EMPTY), |all, &(group, pixels)| {
                    (
                        all.0.union(pixels),
                        all.1.union(self.retained.groups[group as usize].bounds),
                    )
                });
        let layer = frame.open_layer(
            &context.dest,
            on_screen,
            context.dest.layer_format(),
            self.is_cut,
        )?;
        let inner = frame.header(
            context.space,
            layer,
            &Clips {
                facing: context.facing,
                ..Clips::default()
            },
            &self.paint,
        )?;
        draw(frame, &inner);
        let on_plane = context.space.projection.with_margin(on_plane);
        frame.composite(
            context,
            on_plane.unit_map(),
            &layer,
            None,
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
        is_hollow: bool,
    ) {
        let effects = self.draw.effects();
        for groups in visible.chunk_by(|a, b| self.stage_of(a) == self.stage_of(b)) {
            let stage = self.stage_of(&groups[0]);
            let of_shadow = |shadow: Option<crate::Shadow>| {
                shadow.map_or((Color::TRANSPARENT, true), |s| (s.color, s.blur_px > 0.0))
            };
            // Soft shadows add up, as their blurs would, and a fill's own colours have own alphas.
            let (color, stays_apart) = match stage {
                Stage::Highlight => (self.draw.color, true),
                Stage::Shadow => of_shadow(effects.shadow),
                Stage::Glow => of_shadow(effects.glow),
                Stage::Outline => (
                    effects
                        .outline
                        .map_or(Color::TRANSPARENT, |outline| outline.1),
                    false,
                ),
                Stage::Fill => (self.draw.color, self.retained.has_own_colors),
            };
            let mut blend = Blend::Over;
            if is_hollow && stage == Stage::Fill {
                self.groups(frame, context, groups, Color::WHITE, 1.0, Blend::Erase);
                blend = Blend::Add;
            }
            if color.a > 0.0 && color.a < 1.0 && !stays_apart && self.retained.overlaps(stage) {
                let solid = |frame: &mut Frame<'_>, inner: &Context<'_>| {
                    self.groups(
                        frame,
                        inner,
                        groups,
                        color.with_alpha(1.0),
                        1.0,
                        Blend::Over,
                    )
                };
                self.in_layer(frame, context, groups, (color.a * opacity, blend), solid);
            } else {
                self.groups(frame, context, groups, color, opacity, blend);
            }
        }
    }

    /// Adds the instances of some groups of one stage.
    #[inline]
    fn groups(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        stage_color: Color,
        opacity: f32,
        blend: Blend,
    ) {
        let mut last_color = Vec4::NAN;
        for &(group, bounds) in visible {
            let group = &self.retained.groups[group as usize];
            let Some(resident) = &group.resident else {
                continue;
            };
            for template in &resident.templates {
                let own = template.color.unwrap_or(stage_color);
                let color = match blend {
                    Blend::Erase => Vec4::ONE,
                    _ => frame.premultiplied(own, &context.dest) * (opacity * template.opacity),
                };
                if color.w <= 0.0 {
                    continue;
                }
                if color != std::mem::replace(&mut last_color, color) {
                    frame.barrier(&context.dest);
                }
                let Some(method) = template.method else {
                    let placed =
                        &self.retained.pictures[group.pictures.start + template.slot as usize];
                    if let Lease::ColorGlyph(meshes) = &resident.slots[template.slot as usize].lease
                    {
                        let colors = Colors::new(&placed.picture, self.draw.effects().palette, own);
                        paint_glyph(
                            frame,
                            context,
                            &placed.picture,
                            placed.placement.to_plane,
                            meshes,
                            &colors,
                            (color.w, blend),
                        );
                    }
                    continue;
                };
                let mut state = context.state(method);
                (state.page, state.variant.is_color_tile, state.variant.blend) =
                    (template.page, template.is_colored, blend);
                if group.stage == Stage::Fill
                    && template.color.is_none()
                    && !template.is_colored
                    && blend != Blend::Erase
                {
                    (state.variant.brush, state.brush_image) = self.brush;
                }
                frame.put(
                    context,
                    state,
                    bounds,
                    resident.records + template.slot * RECORD_TEXELS,
                    template.range,
                    color,
                );
            }
        }
    }
}
