//! Turns a retained draw into instances, with layers where its parts must blend as one.

use curvetext_mesh::Texel;
use curvetext_outline::Color;
use glam::Vec4;

use super::context::{Clips, Context, Dest, Ink, Plane};
use super::frame::Frame;
use super::layer::LayerSource;
use super::shading::Shaded;
use super::spans::{Look, Pick};
use crate::abi::variant::Blend;
use crate::math::bounds::Bounds;
use crate::picture::placement::Stage;
use crate::retained::draw::RetainedDraw;
use crate::{Draw, Paint, Shadow, View};

/// Groups in view, with their pixels.
pub(super) type Visible = [(u32, Bounds)];

pub(super) struct Text<'a> {
    pub(super) draw: &'a Draw<'a>,
    pub(super) retained: &'a RetainedDraw,
    fill: Color,
    outline: Color,
    opacity: f32,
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
    // A solid fill needs its own depth, and so never goes through a layer.
    let is_flat = |group: &(u32, Bounds)| text.stage_of(group) != Stage::Fill;
    let (flat, solid) = match retained.depth_px > 0.0 {
        true => retained
            .visible
            .split_at(retained.visible.partition_point(is_flat)),
        false => (&retained.visible[..], &[][..]),
    };
    for &facing in sides {
        let context = header(frame, facing)?;
        text.whole(frame, &context, flat);
    }
    if !solid.is_empty() {
        let look = Look {
            color: text.fill,
            opacity: text.opacity,
            blend: Blend::Over,
            pick: Pick::All,
        };
        let context = header(frame, clips.facing)?;
        text.groups(frame, &context, solid, &look);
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
            && self.retained.content.own_effects == [false; 2]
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
        (effects.outline.is_some_and(|outline| outline.0 > 0.0)
            || self.retained.content.own_effects[0])
            && (self.fill.a < 1.0
                || self.retained.has_translucent_fills
                || effects.paint.is_some_and(Paint::is_translucent))
    }

    #[inline]
    fn whole(&self, frame: &mut Frame<'_>, context: &Context<'_>, mut visible: &Visible) {
        let opacity = self.opacity;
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
            let mut look = Look {
                color,
                opacity,
                blend: Blend::Over,
                pick: Pick::All,
            };
            let [has_outlines, has_shadows] = self.retained.content.own_effects;
            if (stage == Stage::Outline && has_outlines) || (stage == Stage::Shadow && has_shadows)
            {
                self.own_effects(frame, context, groups, &look);
                look.pick = Pick::Shared;
            }
            if is_hollow && stage == Stage::Fill {
                self.groups(
                    frame,
                    context,
                    groups,
                    &Look {
                        opacity: 1.0,
                        blend: Blend::Erase,
                        ..look
                    },
                );
                look.blend = Blend::Add;
            }
            let is_faded = self.is_faded(stage);
            let is_translucent = color.a > 0.0 && (color.a < 1.0 || is_faded);
            if !(is_translucent && !blend_singly && self.retained.overlaps(stage)) {
                self.groups(frame, context, groups, &look);
            } else if is_hollow
                && is_faded
                && matches!(look.pick, Pick::All)
                && self.stage_of(&visible[0]) == stage
            {
                // The hollow text's own layer is still clear, and will serve.
                look.blend = Blend::Max;
                self.groups(frame, context, groups, &look);
            } else {
                self.as_one(frame, context, groups, &look);
            }
        }
    }

    /// Whether the outlines or shadows of a stage may fade glyph by glyph.
    fn is_faded(&self, stage: Stage) -> bool {
        stage != Stage::Fill && self.retained.has_translucent_fills
    }

    /// Draws some groups opaque in a layer, and adds that with the alpha of their colour.
    fn as_one(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        groups: &Visible,
        look: &Look<'_>,
    ) {
        let solid = Look {
            color: look.color.with_alpha(1.0),
            opacity: 1.0,
            blend: if self.is_faded(self.stage_of(&groups[0])) {
                Blend::Max
            } else {
                Blend::Over
            },
            pick: look.pick,
        };
        let joining = (
            look.color.a * look.opacity,
            look.blend,
            context.dest.layer_format(),
        );
        self.in_layer(frame, context, groups, joining, |frame, inner| {
            self.groups(frame, inner, groups, &solid)
        });
    }

    /// Adds the outlines or shadows that runs have of their own. Each translucent colour gets a layer.
    fn own_effects(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        groups: &Visible,
        look: &Look<'_>,
    ) {
        /// Further translucent colours are blended glyph by glyph.
        const MAX_LAYERS: usize = 16;
        let mut translucent = Vec::new();
        for color in groups
            .iter()
            .flat_map(|group| self.spans_of(group))
            .filter_map(|span| span.color)
        {
            if color.a > 0.0
                && (color.a < 1.0 || self.is_faded(self.stage_of(&groups[0])))
                && translucent.len() < MAX_LAYERS
                && !translucent.contains(&color)
            {
                translucent.push(color);
                self.as_one(
                    frame,
                    context,
                    groups,
                    &Look {
                        color,
                        pick: Pick::Solid(color),
                        ..*look
                    },
                );
            }
        }
        self.groups(
            frame,
            context,
            groups,
            &Look {
                pick: Pick::OwnExcept(&translucent),
                ..*look
            },
        );
    }
}
