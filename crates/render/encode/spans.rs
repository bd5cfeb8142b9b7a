//! Turns the spans of one stage of a text into instances.

use curvetext_outline::Color;
use glam::Vec4;

use super::color_glyph::Painter;
use super::context::{Coloring, Context, Skipped};
use super::frame::Frame;
use super::text::{Joining, Text, Visible};
use crate::Paint;
use crate::abi::record::RECORD_TEXELS;
use crate::abi::variant::{Blend, Features};
use crate::atlas::lease::Lease;
use crate::gpu::layers::clamping_format;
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

/// An icon that has a paint of its own, with what it is drawn from.
struct Icon<'a> {
    placed: &'a PlacedPicture,
    lease: &'a Lease,
    span: &'a Span,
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
        let resident = &self.retained.groups[group.0 as usize].resident;
        resident.as_ref().map_or(&[], |resident| &resident.spans)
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
        let colors = |group| {
            self.spans_of(group)
                .iter()
                .filter(|span| span.abuts)
                .filter_map(|span| look.color_of(span))
        };
        let is_bright = |color: Color| {
            color.r.max(color.g).max(color.b) > 1.0
                || self.draw.effects().paint.is_some_and(Paint::may_pass_white)
        };
        let format = clamping_format(context.dest.format);
        let joined: Vec<_> = visible
            .iter()
            .filter(|group| colors(group).next().is_some())
            .copied()
            .collect();
        if joined.is_empty()
            || (context.dest.layer_format() != format
                && visible.iter().flat_map(colors).any(is_bright))
        {
            return false;
        }
        let mut adding = look.blended(Blend::Saturate);
        adding.opacity = 1.0;
        let joining = Joining {
            format,
            alpha: look.opacity,
            blend: look.blend,
        };
        let outcome = self.in_layer(frame, context, &joined, joining, |frame, inner| {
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
        let is_eraser = look.is_eraser;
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
                let color = if is_eraser {
                    Vec4::ONE
                } else {
                    frame.premultiplied(own, &context.dest) * (look.opacity * span.opacity)
                };
                if color.w <= 0.0 {
                    continue;
                }
                if color != std::mem::replace(&mut last_color, color) {
                    frame.barrier(&context.dest);
                }
                let mut ink = Coloring {
                    color,
                    blend: look.blend,
                    ..Coloring::default()
                };
                if !span.features.is_empty() && !span.is_icon {
                    if group.stage == Stage::Fill
                        && span.color.is_none()
                        && !span.features.contains(Features::COLOR_TILE)
                        && !is_eraser
                    {
                        (ink.brush, ink.images) = (self.painted.brush, self.painted.images);
                    }
                    let record = resident.records + span.slot * RECORD_TEXELS;
                    frame.put(context, span.features, span.range, &ink, record, bounds);
                    continue;
                }
                let placed = &self.retained.pictures[group.pictures.start + span.slot as usize];
                match &resident.slots[span.slot as usize].lease {
                    Some(Lease::Parts(meshes)) => {
                        let colors = Colors::new(&placed.picture, self.draw.effects().palette, own);
                        if let Some(painter) = Painter::new(
                            &placed.picture,
                            meshes,
                            &colors,
                            placed.placement.to_plane,
                        ) {
                            let outcome = painter.paint(frame, context, color.w, look.blend);
                            frame.report(outcome);
                        }
                    }
                    Some(lease) if !is_eraser => {
                        let icon = Icon {
                            placed,
                            lease,
                            span,
                        };
                        let outcome = self.icon(frame, context, &icon, ink, bounds);
                        frame.report(outcome);
                    }
                    _ => {}
                }
            }
        }
    }

    /// Adds an icon's rectangle, with a record for this frame that points to its paint.
    fn icon(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        &Icon {
            placed,
            lease,
            span,
        }: &Icon<'_>,
        ink: Coloring,
        bounds: Bounds,
    ) -> Result<(), Skipped> {
        let icon = self.draw.effects().icons.zip(placed.placement.icon);
        let paint = icon
            .and_then(|(icons, number)| icons.paint_of(number as usize))
            .ok_or(Skipped::Unseen)?;
        let mapping = Mapping {
            grid: self.retained.grid.as_deref(),
            paint: PaintSpace::Glyph,
        };
        let mut record = mapping.record(placed, lease).ok_or(Skipped::Unseen)?;
        record.brush = frame.push(&paint.texels())? - context.header;
        let (record, painted) = (frame.record(&record)?, frame.paint_ink(paint)?);
        frame.barrier(&context.dest);
        frame.put(
            context,
            span.features,
            span.range,
            &Coloring {
                color: ink.color,
                blend: ink.blend,
                ..painted
            },
            record,
            bounds,
        );
        frame.barrier(&context.dest);
        Ok(())
    }
}
