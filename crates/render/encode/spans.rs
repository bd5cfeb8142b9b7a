//! Turns the spans of one stage of a text into instances.

use curvetext_outline::Color;
use glam::Vec4;

use super::color_glyph::Painter;
use super::context::{Coloring, Context, Skipped};
use super::frame::Frame;
use super::text::{Text, Visible};
use crate::Paint;
use crate::abi::record::RECORD_TEXELS;
use crate::abi::variant::{Blend, Features};
use crate::atlas::lease::Lease;
use crate::gpu::layers::{clamping_format, layer_format};
use crate::math::bounds::Bounds;
use crate::picture::color_glyph::Colors;
use crate::picture::placement::{PlacedPicture, Stage};
use crate::retained::span::{Mapping, PaintSpace, Span};

/// Which spans are drawn, by their own colours.
#[derive(Clone, Copy)]
pub(super) enum Pick<'a> {
    All,
    /// Those that have none.
    Shared,
    /// Those that have one, but not one of these.
    OwnExcept(&'a [Color]),
    /// Those that have this one. They are drawn opaque.
    Solid(Color),
}

/// How the spans of one stage are drawn.
#[derive(Clone, Copy)]
pub(super) struct Look<'a> {
    /// For those that have no colour of their own.
    pub(super) color: Color,
    pub(super) opacity: f32,
    pub(super) blend: Blend,
    pub(super) pick: Pick<'a>,
    /// Whether only their coverage counts, and not their colours.
    pub(super) is_eraser: bool,
}

/// Which spans are drawn, by whether their pictures abut others.
#[derive(Clone, Copy, PartialEq)]
enum Among {
    All,
    Abutting,
    Apart,
}

impl Among {
    fn includes(self, span: &Span) -> bool {
        self == Self::All || span.abuts == (self == Self::Abutting)
    }
}

impl Look<'_> {
    pub(super) fn over(color: Color, opacity: f32) -> Self {
        Self {
            color,
            opacity,
            blend: Blend::Over,
            pick: Pick::All,
            is_eraser: false,
        }
    }

    pub(super) fn blended(self, blend: Blend) -> Self {
        Self {
            blend,
            is_eraser: self.is_eraser || blend == Blend::Erase,
            ..self
        }
    }

    /// `None` for a span that is not picked.
    #[inline]
    fn color_of(&self, span: &Span) -> Option<Color> {
        match (self.pick, span.color) {
            (Pick::All, own) | (Pick::Shared, own @ None) => Some(own.unwrap_or(self.color)),
            (Pick::OwnExcept(others), Some(own)) if !others.contains(&own) => Some(own),
            (Pick::Solid(color), Some(own)) if own == color => Some(own.with_alpha(1.0)),
            _ => None,
        }
    }
}

impl Text<'_> {
    pub(super) fn spans_of(&self, group: &(u32, Bounds)) -> &[Span] {
        self.resident(group).map_or(&[], |resident| &resident.spans)
    }

    /// Adds some groups of one stage. Pictures that abut are added up in a layer, and so leave no seam.
    #[inline]
    pub(super) fn groups(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        look: &Look<'_>,
    ) {
        let is_joined = self.retained.has_abutting && self.join(frame, context, visible, look);
        let among = if is_joined { Among::Apart } else { Among::All };
        self.spans(frame, context, visible, look, among);
    }

    /// Adds the pictures that abut. Returns `false` if there are none, or if their layer, whose colours
    /// stop at white, could dim them.
    fn join(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        look: &Look<'_>,
    ) -> bool {
        let colors = |group: &(u32, Bounds)| {
            let abutting = self.spans_of(group).iter().filter(|span| span.abuts);
            abutting.filter_map(|span| look.color_of(span))
        };
        let is_bright = |color: Color| {
            color.r.max(color.g).max(color.b) > 1.0
                || self.draw.effects().paint.is_some_and(Paint::may_pass_white)
        };
        let format = clamping_format(context.dest.format);
        let has_any = |group: &_| colors(group).next().is_some();
        let joined: Vec<_> = visible.iter().copied().filter(has_any).collect();
        let is_dimmed = layer_format(context.dest.format) != format
            && visible.iter().flat_map(colors).any(is_bright);
        if joined.is_empty() || is_dimmed {
            return false;
        }
        let mut adding = look.blended(Blend::Saturate);
        adding.opacity = 1.0;
        let ink = Coloring::plain(Vec4::splat(look.opacity), look.blend);
        let outcome = self.in_layer(frame, context, &joined, format, ink, |frame, inner| {
            self.spans(frame, inner, &joined, &adding, Among::Abutting)
        });
        frame.report(outcome);
        true
    }

    /// Adds the instances of some groups.
    #[inline]
    fn spans(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        visible: &Visible,
        look: &Look<'_>,
        among: Among,
    ) {
        let mut last_color = Vec4::NAN;
        for &(group, bounds) in visible {
            let group = &self.retained.groups[group as usize];
            let Some(resident) = &group.resident else {
                continue;
            };
            for span in resident.spans.iter().filter(|span| among.includes(span)) {
                let Some(own) = look.color_of(span) else {
                    continue;
                };
                let mut ink = Coloring::plain(Vec4::ONE, look.blend);
                if !look.is_eraser {
                    ink.color =
                        frame.premultiplied(own, &context.dest) * (look.opacity * span.opacity);
                }
                if ink.color.w <= 0.0 {
                    continue;
                }
                if ink.color != std::mem::replace(&mut last_color, ink.color) {
                    frame.barrier(&context.dest);
                }
                if !span.features.is_empty() && !span.is_icon {
                    let has_own_color =
                        span.color.is_some() || span.features.contains(Features::COLOR_TILE);
                    if group.stage == Stage::Fill && !has_own_color && !look.is_eraser {
                        ink.brush = self.brush;
                    }
                    let record = resident.records + span.slot * RECORD_TEXELS;
                    frame.put(context, span.features, span.range, &ink, record, bounds);
                    continue;
                }
                let placed = &self.retained.pictures[group.pictures.start + span.slot as usize];
                let (picture, to_plane) = (&placed.picture, placed.placement.to_plane);
                let outcome = match &resident.slots[span.slot as usize].lease {
                    Some(Lease::Parts(meshes)) => {
                        let colors = Colors::new(picture, self.draw.effects().palette, own);
                        Painter::new(picture, meshes, &colors, to_plane)
                            .and_then(|painter| painter.paint(frame, context, ink))
                    }
                    Some(lease) if !look.is_eraser => self
                        .icon(frame, context, placed, lease, &mut ink)
                        .map(|record| {
                            frame.barrier(&context.dest);
                            frame.put(context, span.features, span.range, &ink, record, bounds);
                            frame.barrier(&context.dest);
                        }),
                    _ => Ok(()),
                };
                frame.report(outcome);
            }
        }
    }

    /// Sets `ink` to an icon's paint, and returns a record for this frame that points to it.
    fn icon(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        placed: &PlacedPicture,
        lease: &Lease,
        ink: &mut Coloring,
    ) -> Result<u32, Skipped> {
        let icon = self.draw.effects().icons.zip(placed.placement.icon);
        let paint = icon.and_then(|(icons, number)| icons.paint_of(number as usize));
        let paint = paint.ok_or(Skipped::Unseen)?;
        let mapping = Mapping {
            grid: self.retained.grid.as_deref(),
            paint: PaintSpace::Glyph,
        };
        let mut record = mapping.record(placed, lease).ok_or(Skipped::Unseen)?;
        record.brush = frame.push(&paint.texels())? - context.header;
        ink.brush = frame.paint_brush(paint)?;
        frame.record(&record)
    }
}
