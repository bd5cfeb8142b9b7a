//! Turns a retained draw into instances, with layers where its parts must blend as one.

use curvetext_mesh::Texel;
use curvetext_outline::Color;
use glam::Vec4;

use super::color_glyph::Painter;
use super::context::{Clips, Context, Dest, Ink, Plane};
use super::frame::Frame;
use super::layer::LayerSource;
use crate::abi::record::RECORD_TEXELS;
use crate::abi::variant::{Blend, Features};
use crate::atlas::build::Lease;
use crate::gpu::layers::clamping_format;
use crate::math::bounds::Bounds;
use crate::picture::color_glyph::Colors;
use crate::picture::content::Stage;
use crate::retained::draw::RetainedDraw;
use crate::retained::span::Span;
use crate::scene::paint::PaintKind;
use crate::{Draw, Paint, Shadow, View};

/// Groups in view, with their pixels.
type Visible = [(u32, Bounds)];

/// How the spans of one stage are drawn.
#[derive(Clone, Copy)]
struct Look {
    /// For those that have no colour of their own.
    color: Color,
    opacity: f32,
    blend: Blend,
    /// Whether only their coverage counts.
    is_eraser: bool,
}

struct Text<'a> {
    draw: &'a Draw<'a>,
    retained: &'a RetainedDraw,
    fill: Color,
    outline: Color,
    opacity: f32,
    /// The texels of the fill's paint, and the ink that uses them.
    paint: (Vec<Texel>, Ink),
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
    let mut text = Text {
        draw,
        retained,
        fill: draw.color,
        outline: draw
            .effects()
            .outline
            .map_or(Color::TRANSPARENT, |outline| outline.1),
        opacity: draw.opacity.min(1.0),
        paint: Default::default(),
        is_cut: clips.screen.or(clips.plane).is_some(),
    };
    text.share_alpha();
    if let Some(paint) = draw.effects().paint {
        let ink = match &paint.kind {
            PaintKind::Gradient(..) => Ink {
                brush: Features::GRADIENT,
                ..Ink::default()
            },
            PaintKind::Texture(view) => Ink {
                brush: Features::TEXTURE,
                images: frame.paint_images(view),
                ..Ink::default()
            },
        };
        text.paint = (paint.texels(), ink);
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
    for &facing in sides {
        let context = frame.header(plane, dest, &Clips { facing, ..clips }, &text.paint.0)?;
        text.whole(frame, &context);
    }
    Some(())
}

impl Text<'_> {
    fn stage_of(&self, group: &(u32, Bounds)) -> Stage {
        self.retained.groups[group.0 as usize].stage
    }

    /// A text whose fill and outline have one alpha looks the same as an opaque one with that
    /// opacity, which takes one layer in place of three.
    #[inline]
    fn share_alpha(&mut self) {
        let alpha = self.fill.a;
        if alpha == self.outline.a
            && alpha > 0.0
            && alpha < 1.0
            && !self.retained.has_own_colors
            && self
                .retained
                .visible
                .first()
                .is_some_and(|group| self.stage_of(group) == Stage::Outline)
        {
            (self.fill.a, self.outline.a, self.opacity) = (1.0, 1.0, self.opacity * alpha);
        }
    }

    /// Whether the fill would show the outline beneath it, unless that is cut away.
    fn is_hollow(&self) -> bool {
        let effects = self.draw.effects();
        effects.outline.is_some_and(|outline| outline.0 > 0.0)
            && (self.fill.a < 1.0
                || self.retained.has_translucent_fills
                || effects.paint.is_some_and(Paint::is_translucent))
    }

    #[inline]
    fn whole(&self, frame: &mut Frame<'_>, context: &Context<'_>) {
        let (opacity, mut visible) = (self.opacity, &self.retained.visible[..]);
        let is_hollow = self.is_hollow();
        if is_hollow {
            // The fill must not cut its highlight away too.
            let highlights;
            (highlights, visible) = visible.split_at(
                visible.partition_point(|group| self.stage_of(group) == Stage::Highlight),
            );
            self.stages(frame, context, highlights, opacity, false);
        }
        let has_several_stages = || {
            visible
                .first()
                .is_some_and(|group| self.stage_of(group) != Stage::Fill)
        };
        if is_hollow
            || opacity < 1.0 && (has_several_stages() || self.retained.overlaps(Stage::Fill))
        {
            self.in_layer(
                frame,
                context,
                visible,
                (opacity, Blend::Over, context.dest.layer_format()),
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
        let on_plane = context.plane.projection.with_margin(on_plane);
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
        is_hollow: bool,
    ) {
        let effects = self.draw.effects();
        let of_shadow = |shadow: Option<Shadow>| {
            shadow.map_or((Color::TRANSPARENT, true), |s| (s.color, s.blur_px > 0.0))
        };
        for groups in visible.chunk_by(|a, b| self.stage_of(a) == self.stage_of(b)) {
            let stage = self.stage_of(&groups[0]);
            // Translucent pictures that overlap need a layer to look like one. Soft shadows do not,
            // since they add up as one blur would; nor do fills with colours of their own.
            let (color, blend_singly) = match stage {
                Stage::Highlight => (self.fill, true),
                Stage::Shadow => of_shadow(effects.shadow),
                Stage::Glow => of_shadow(effects.glow),
                Stage::Outline => (self.outline, false),
                Stage::Fill => (self.fill, self.retained.has_own_colors),
            };
            let mut blend = Blend::Over;
            if is_hollow && stage == Stage::Fill {
                self.groups(frame, context, groups, Color::WHITE, 1.0, Blend::Erase);
                blend = Blend::Add;
            }
            if color.a > 0.0 && color.a < 1.0 && !blend_singly && self.retained.overlaps(stage) {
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
                self.in_layer(
                    frame,
                    context,
                    groups,
                    (color.a * opacity, blend, context.dest.layer_format()),
                    solid,
                );
            } else {
                self.groups(frame, context, groups, color, opacity, blend);
            }
        }
    }

    /// Adds some groups of one stage. Pictures that abut are added up in a layer, and so leave no seam.
    #[inline]
    fn groups(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        color: Color,
        opacity: f32,
        blend: Blend,
    ) {
        let joined = if self.retained.has_abutting {
            self.joined(context, visible, color)
        } else {
            Vec::new()
        };
        if !joined.is_empty() {
            let format = clamping_format(context.dest.format);
            self.in_layer(
                frame,
                context,
                &joined,
                (opacity, blend, format),
                |frame, inner| {
                    let look = Look {
                        color,
                        opacity: 1.0,
                        blend: Blend::Saturate,
                        is_eraser: blend == Blend::Erase,
                    };
                    self.spans(frame, inner, &joined, look, |span| span.abuts);
                },
            );
        }
        let look = Look {
            color,
            opacity,
            blend,
            is_eraser: blend == Blend::Erase,
        };
        self.spans(frame, context, visible, look, |span| {
            !span.abuts || joined.is_empty()
        });
    }

    /// The groups that have pictures which abut. There are none if their layer, whose colours stop at
    /// white, could dim them.
    fn joined(&self, context: &Context<'_>, visible: &Visible, color: Color) -> Vec<(u32, Bounds)> {
        let spans = |group: &(u32, Bounds)| {
            let resident = &self.retained.groups[group.0 as usize].resident;
            resident
                .iter()
                .flat_map(|resident| &resident.spans)
                .filter(|span| span.abuts)
        };
        let is_bright = |span: &Span| {
            let own = span.color.unwrap_or(color);
            own.r.max(own.g).max(own.b) > 1.0
                || self.draw.effects().paint.is_some_and(Paint::may_pass_white)
        };
        let is_unbounded = context.dest.layer_format() != clamping_format(context.dest.format);
        if is_unbounded && visible.iter().flat_map(spans).any(is_bright) {
            return Vec::new();
        }
        visible
            .iter()
            .filter(|group| spans(group).next().is_some())
            .copied()
            .collect()
    }

    /// Adds the instances of those spans of some groups that `is_wanted` picks.
    #[inline]
    fn spans(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        Look {
            color: stage_color,
            opacity,
            blend,
            is_eraser,
        }: Look,
        is_wanted: impl Fn(&Span) -> bool,
    ) {
        let mut last_color = Vec4::NAN;
        for &(group, bounds) in visible {
            let group = &self.retained.groups[group as usize];
            let Some(resident) = &group.resident else {
                continue;
            };
            for span in resident.spans.iter().filter(|span| is_wanted(span)) {
                let own = span.color.unwrap_or(stage_color);
                let color = match is_eraser {
                    true => Vec4::ONE,
                    false => frame.premultiplied(own, &context.dest) * (opacity * span.opacity),
                };
                if color.w <= 0.0 {
                    continue;
                }
                if color != std::mem::replace(&mut last_color, color) {
                    frame.barrier(&context.dest);
                }
                if !span.features.is_empty() {
                    let is_painted = group.stage == Stage::Fill
                        && span.color.is_none()
                        && !span.features.contains(Features::COLOR_TILE)
                        && !is_eraser;
                    let ink = Ink {
                        color,
                        blend,
                        ..if is_painted {
                            self.paint.1
                        } else {
                            Ink::default()
                        }
                    };
                    frame.put(
                        context,
                        (span.features, span.range),
                        &ink,
                        resident.records + span.slot * RECORD_TEXELS,
                        bounds,
                    );
                } else if let Some(Lease::Parts(meshes)) = &resident.slots[span.slot as usize].lease
                {
                    let placed = &self.retained.pictures[group.pictures.start + span.slot as usize];
                    let colors = Colors::new(&placed.picture, self.draw.effects().palette, own);
                    if let Some(painter) =
                        Painter::new(&placed.picture, meshes, &colors, placed.placement.to_plane)
                    {
                        painter.paint(frame, context, color.w, blend);
                    }
                }
            }
        }
    }
}
