//! Lists what a draw is made of, from the bottom up.

use std::sync::Arc;

use curvetext_mesh::Fringe;
use curvetext_outline::{Color, GlyphBlock};
use glam::{Affine2, Mat2, Vec2};
use kurbo::Join;

use crate::math::bounds::Bounds;
use crate::picture::{PictureKey, Source};
use crate::scene::draw::{Content, Effects};
use crate::{Draw, GlyphStyle, Mode, Shadow, Shape, Surface};

/// The strata of a text. All of one is drawn before any of the next, so that an outline never
/// covers a neighbour's fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Highlight,
    Shadow,
    Glow,
    Outline,
    Fill,
}

/// How one picture is placed and coloured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) stage: Stage,
    /// From ems with y up.
    pub(crate) to_plane: Affine2,
    /// `None` for the colour of its stage.
    pub(crate) color: Option<Color>,
    pub(crate) opacity: f32,
    /// The standard deviation of its blur.
    pub(crate) blur_em: f32,
}

#[derive(Clone, Debug)]
enum Owned {
    Text(GlyphBlock),
    Shape(Shape),
}

/// Everything about a draw that decides which pictures it has, and where on its plane.
#[derive(Debug)]
pub(crate) struct DrawContent {
    content: Owned,
    mode: Mode,
    /// `None` for a draw with no effects.
    extras: Option<Box<Extras>>,
}

#[derive(Debug)]
struct Extras {
    outline: Option<(f32, Join)>,
    /// Without their colours.
    shadows: [Option<Shadow>; 2],
    paint_per_glyph: Option<bool>,
    surface: Option<Surface>,
    glyph_styles: Vec<GlyphStyle>,
}

static NO_EXTRAS: Extras = Extras {
    outline: None,
    shadows: [None; 2],
    paint_per_glyph: None,
    surface: None,
    glyph_styles: Vec::new(),
};

fn outline_of(effects: &Effects<'_>) -> Option<(f32, Join)> {
    effects
        .outline
        .filter(|outline| outline.0 > 0.0)
        .map(|outline| (outline.0, effects.join))
}

fn shadows_of(effects: &Effects<'_>) -> [Option<Shadow>; 2] {
    [effects.shadow, effects.glow].map(|shadow| {
        shadow.map(|shadow| Shadow {
            color: Color::BLACK,
            ..shadow
        })
    })
}

impl Content<'_> {
    /// Tells this text or shape from all others that are alive.
    pub(crate) fn identity(self) -> usize {
        match self {
            Self::Text(block) => block.identity(),
            Self::Shape(shape) => Arc::as_ptr(&shape.layers).addr(),
            Self::Moving(..) => 0,
        }
    }
}

impl DrawContent {
    /// `None` for a moving path, of which nothing is kept.
    pub(crate) fn new(draw: &Draw<'_>) -> Option<Self> {
        Some(Self {
            content: match draw.content {
                Content::Text(block) => Owned::Text(block.clone()),
                Content::Shape(shape) => Owned::Shape(shape.clone()),
                Content::Moving(..) => return None,
            },
            mode: draw.mode,
            extras: draw.effects.as_deref().map(|effects| {
                Box::new(Extras {
                    outline: outline_of(effects),
                    shadows: shadows_of(effects),
                    paint_per_glyph: effects.paint.map(|paint| paint.per_glyph),
                    surface: effects.surface.cloned(),
                    glyph_styles: effects.glyph_styles.to_vec(),
                })
            }),
        })
    }

    fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(&NO_EXTRAS)
    }

    /// Whether there is a paint, and whether it spans each glyph.
    pub(crate) fn paint_per_glyph(&self) -> Option<bool> {
        self.extras().paint_per_glyph
    }

    pub(crate) fn surface(&self) -> Option<&Surface> {
        self.extras().surface.as_ref()
    }

    pub(crate) fn identity(&self) -> usize {
        match &self.content {
            Owned::Text(block) => Content::Text(block).identity(),
            Owned::Shape(shape) => Content::Shape(shape).identity(),
        }
    }

    #[inline]
    pub(crate) fn matches(&self, draw: &Draw<'_>) -> bool {
        let effects = draw.effects();
        self.identity() == draw.content.identity()
            && self.mode == draw.mode
            && (self.extras.is_none() && draw.effects.is_none()
                || self.extras().outline == outline_of(effects)
                    && self.extras().shadows == shadows_of(effects)
                    && self.paint_per_glyph() == effects.paint.map(|paint| paint.per_glyph)
                    && self.surface() == effects.surface
                    && self.extras().glyph_styles == effects.glyph_styles)
    }

    /// The box that a paint spans.
    pub(crate) fn paint_box(&self) -> Bounds {
        match &self.content {
            Owned::Text(block) => block.bounds().into(),
            Owned::Shape(shape) => shape.bounds().into(),
        }
    }

    /// The size of the largest em, in pixels.
    pub(crate) fn em_px(&self) -> f32 {
        let largest = match &self.content {
            Owned::Text(block) => block
                .runs()
                .iter()
                .map(|run| run.size_px.abs())
                .fold(0.0, f32::max),
            Owned::Shape(_) => 0.0,
        };
        if largest > 0.0 {
            largest
        } else {
            self.paint_box().size().max_element().max(1.0)
        }
    }

    /// Gives `add` every picture, in drawing order.
    pub(crate) fn list(&self, mut add: impl FnMut(PictureKey, Placement)) {
        let fringe = if self.mode == Mode::Mesh {
            Fringe::Wide
        } else {
            Fringe::Narrow
        };
        let mut add = |key, placement| add(PictureKey { fringe, ..key }, placement);
        self.each(true, |key, placement, _| add(key, placement));
        let (outline_px, join) = self.extras().outline.unwrap_or((0.0, Join::Round));
        for (stage, shadow) in [Stage::Shadow, Stage::Glow]
            .into_iter()
            .zip(self.extras().shadows)
        {
            let Some(shadow) = shadow else { continue };
            self.each(false, |key, fill, em_px| {
                let to_plane = Affine2::from_translation(shadow.offset) * fill.to_plane;
                let blur_em = 0.5 * shadow.blur_px.max(0.0) / em_px;
                let key = key.grown((outline_px + shadow.spread_px.max(0.0)) / em_px, join);
                add(
                    key,
                    Placement {
                        stage,
                        to_plane,
                        color: None,
                        blur_em,
                        ..fill
                    },
                );
            });
        }
        if self.extras().outline.is_some() {
            self.each(false, |key, fill, em_px| {
                add(
                    key.grown(outline_px / em_px, join),
                    Placement {
                        stage: Stage::Outline,
                        color: None,
                        ..fill
                    },
                );
            });
        }
        self.each(false, |key, placement, _| add(key, placement));
    }

    /// Visits the highlights, or else the fills, each with its pixels per em.
    fn each(&self, highlights: bool, mut visit: impl FnMut(PictureKey, Placement, f32)) {
        let stage = if highlights {
            Stage::Highlight
        } else {
            Stage::Fill
        };
        let place = |to_plane, color| Placement {
            stage,
            to_plane,
            color,
            opacity: 1.0,
            blur_em: 0.0,
        };
        let upright = |em_px: f32, origin| {
            Affine2::from_mat2_translation(Mat2::from_diagonal(Vec2::new(em_px, -em_px)), origin)
        };
        let block = match &self.content {
            Owned::Text(block) => block,
            Owned::Shape(shape) => {
                for layer in shape.layers.iter().filter(|_| !highlights) {
                    let key = PictureKey::plain(Source::Figure(layer.figure.clone()));
                    visit(
                        key,
                        place(layer.to_plane, layer.color),
                        layer.to_plane.matrix2.x_axis.length(),
                    );
                }
                return;
            }
        };
        let em_px = if block.rules().is_empty() {
            0.0
        } else {
            self.em_px()
        };
        for rule in block
            .rules()
            .iter()
            .filter(|rule| rule.is_highlight == highlights)
        {
            let bounds = Bounds::from(rule.rect.abs());
            let key = PictureKey::plain(Source::Rect(
                (bounds.size() / em_px).to_array().map(f32::to_bits),
            ));
            visit(
                key,
                place(
                    upright(em_px, Vec2::new(bounds.min.x, bounds.max.y)),
                    rule.color,
                ),
                em_px,
            );
        }
        let mut styles = self.extras().glyph_styles.iter();
        for run in block.runs().iter().filter(|_| !highlights) {
            for glyph in &run.glyphs {
                let mut placement =
                    place(upright(run.size_px, Vec2::new(glyph.x, glyph.y)), run.color);
                if let Some(style) = styles.next() {
                    let pivot = Vec2::new(glyph.x + glyph.advance / 2.0, glyph.y);
                    let turn = Affine2::from_scale_angle_translation(
                        Vec2::splat(style.scale),
                        style.rotation,
                        pivot + style.offset,
                    );
                    placement.to_plane =
                        turn * Affine2::from_translation(-pivot) * placement.to_plane;
                    (placement.color, placement.opacity) =
                        (style.color.or(run.color), style.opacity.min(1.0));
                }
                let source = Source::Glyph(run.font.clone(), glyph.id);
                let key = PictureKey {
                    slant: run.slant.to_bits(),
                    embolden: run.embolden_em.to_bits(),
                    ..PictureKey::plain(source)
                };
                if placement.opacity > 0.0 && run.size_px != 0.0 {
                    visit(key, placement, run.size_px.abs());
                }
            }
        }
    }
}
