//! Lists the pictures that a draw is made of, from the bottom up.

use std::sync::Arc;

use curvetext_mesh::Extrusion;
use curvetext_outline::{GlyphBlock, GlyphRun};
use glam::Vec2;
use kurbo::Join;

use super::placement::{Listed, Placement, Stage, Subject};
use super::text::StyledBlock;
use super::{Growth, PictureKey};
use crate::math::bounds::Bounds;
use crate::scene::draw::{Content, Effects};
use crate::{Draw, GlyphStyle, Icons, Shadow, Shape, Surface};

#[derive(Clone, Debug)]
enum Owned {
    Text(GlyphBlock),
    Shape(Shape),
}

/// Everything about a draw that decides which pictures it has, and where on its plane.
#[derive(Debug)]
pub(crate) struct DrawContent {
    content: Owned,
    /// Whether any run has an outline of its own.
    pub(crate) has_own_outlines: bool,
    pub(crate) has_own_shadows: bool,
    /// `None` for a draw with no effects.
    extras: Option<Box<Extras>>,
}

#[derive(Debug)]
struct Extras {
    form: Form,
    surface: Option<Surface>,
    glyph_styles: Vec<GlyphStyle>,
    icons: Option<Icons>,
}

/// Those of a draw's effects that shape or place its pictures, and are plain values.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Form {
    /// The outline's width.
    outline: Option<f32>,
    shadow: Option<Cast>,
    glow: Option<Cast>,
    paint_per_glyph: Option<bool>,
    /// That of the runs' own outlines too.
    join: Join,
    extrusion: Option<Extrusion>,
}

/// A shadow, a glow or an outline, but for its colour.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Cast {
    offset: Vec2,
    blur_px: f32,
    spread_px: f32,
    is_hidden: bool,
}

impl From<Shadow> for Cast {
    fn from(shadow: Shadow) -> Self {
        Self {
            offset: shadow.offset,
            blur_px: shadow.blur_px,
            spread_px: shadow.spread_px,
            is_hidden: shadow.color.a <= 0.0,
        }
    }
}

const NO_EXTRAS: &Extras = &Extras {
    form: Form {
        outline: None,
        shadow: None,
        glow: None,
        paint_per_glyph: None,
        join: Join::Round,
        extrusion: None,
    },
    surface: None,
    glyph_styles: Vec::new(),
    icons: None,
};

/// What is changing about a draw or a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Change {
    /// Its size or its angle on screen.
    pub(crate) size: bool,
    /// The width of its outline, or the spread or blur of its shadow.
    pub(crate) width: bool,
    /// Its place on the axes of a variable font.
    pub(crate) axes: bool,
}

impl Change {
    pub(crate) const NONE: Self = Self {
        size: false,
        width: false,
        axes: false,
    };
}

impl Form {
    #[inline]
    fn of(effects: &Effects<'_>) -> Self {
        Self {
            outline: effects.outline.map(|outline| outline.0.max(0.0)),
            shadow: effects.shadow.map(Cast::from),
            glow: effects.glow.map(Cast::from),
            paint_per_glyph: effects.paint.map(|paint| paint.per_glyph),
            join: effects.join,
            extrusion: effects.extrusion,
        }
    }

    /// The widths of the outline, and the blurs and spreads of the shadow and the glow.
    fn widths(&self) -> impl PartialEq + use<> {
        let softness = |cast: Cast| (cast.blur_px, cast.spread_px);
        (
            self.outline,
            self.shadow.map(softness),
            self.glow.map(softness),
        )
    }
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
        let runs = if let Content::Text(block) = draw.content {
            block.runs()
        } else {
            &[]
        };
        Some(Self {
            has_own_outlines: runs.iter().any(|run| run.outline.is_some()),
            has_own_shadows: runs.iter().any(|run| run.shadow.is_some()),
            content: match draw.content {
                Content::Text(block) => Owned::Text(block.clone()),
                Content::Shape(shape) => Owned::Shape(shape.clone()),
                Content::Moving(..) => return None,
            },
            extras: draw.effects.as_deref().map(|effects| {
                Box::new(Extras {
                    form: Form::of(effects),
                    surface: effects.surface.cloned(),
                    glyph_styles: effects.glyph_styles.to_vec(),
                    icons: effects.icons.cloned(),
                })
            }),
        })
    }

    /// The first icon that the text names and the draw lacks.
    pub(crate) fn unknown_icon(&self) -> Option<&str> {
        let names = self
            .block()?
            .runs()
            .iter()
            .filter_map(|run| Some(run.icon.as_ref()?.name.as_str()));
        let icons = self.extras().icons.as_ref();
        names
            .into_iter()
            .find(|name| icons.and_then(|icons| icons.find(name)).is_none())
    }

    pub(crate) fn block(&self) -> Option<&GlyphBlock> {
        match &self.content {
            Owned::Text(block) => Some(block),
            Owned::Shape(_) => None,
        }
    }

    fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(NO_EXTRAS)
    }

    /// Whether there is a paint, and whether it spans each glyph.
    pub(crate) fn paint_per_glyph(&self) -> Option<bool> {
        self.extras().form.paint_per_glyph
    }

    pub(crate) fn extrusion(&self) -> Option<&Extrusion> {
        self.extras().form.extrusion.as_ref()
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

    /// Whether a draw has the same list of pictures, though it may place or grow them otherwise.
    #[inline]
    pub(crate) fn has_pictures_of(&self, draw: &Draw<'_>) -> bool {
        let (ours, theirs) = (self.extras(), draw.effects());
        self.identity() == draw.content.identity()
            && (self.extras.is_none() && draw.effects.is_none()
                || ours.form.outline.is_some() == theirs.outline.is_some()
                    && ours.form.extrusion.is_some() == theirs.extrusion.is_some()
                    && ours.icons.as_ref().map(Icons::identity) == theirs.icons.map(Icons::identity)
                    // Glyph styles cut each rule into pieces.
                    && (ours.glyph_styles.is_empty() == theirs.glyph_styles.is_empty()
                        || self.block().is_none_or(|block| block.rules().is_empty()))
                    && ours.form.shadow.is_some() == theirs.shadow.is_some()
                    && ours.form.glow.is_some() == theirs.glow.is_some())
    }

    /// Whether a draw with the same pictures also places and colours them in the same way.
    #[inline]
    pub(crate) fn has_style_of(&self, draw: &Draw<'_>) -> bool {
        self.extras.is_none() && draw.effects.is_none()
            || self.extras().glyph_styles == draw.effects().glyph_styles
                && self.has_effects_of(draw)
    }

    #[inline]
    fn has_effects_of(&self, draw: &Draw<'_>) -> bool {
        let (ours, theirs) = (self.extras(), draw.effects());
        ours.form == Form::of(theirs) && ours.surface.as_ref() == theirs.surface
    }

    /// Takes on the glyph styles of a draw, if all that they change is the colours and opacities of
    /// glyphs that stay visible. Returns whether they do.
    pub(crate) fn recolor(&mut self, draw: &Draw<'_>) -> bool {
        let pose = |style: &GlyphStyle| {
            (
                style.offset,
                style.rotation,
                style.scale,
                style.opacity > 0.0,
                style.color.is_some(),
            )
        };
        let (ours, theirs) = (&self.extras().glyph_styles, draw.effects().glyph_styles);
        let is_alike = ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(a, b)| pose(a) == pose(b))
            && self.has_effects_of(draw);
        if let Some(extras) = self.extras.as_deref_mut().filter(|_| is_alike) {
            extras.glyph_styles.copy_from_slice(theirs);
        }
        is_alike
    }

    /// Takes on the style of a draw with the same pictures, and says how that changes them.
    pub(crate) fn restyle(&mut self, draw: &Draw<'_>) -> Change {
        let Some(extras) = self
            .extras
            .as_deref_mut()
            .filter(|_| draw.effects.is_some())
        else {
            self.extras = Self::new(draw).and_then(|new| new.extras);
            return Change {
                size: true,
                ..Change::NONE
            };
        };
        let theirs = draw.effects();
        let shape = |style: &GlyphStyle| (style.scale, style.rotation);
        let size = extras.surface.as_ref() != theirs.surface
            || extras
                .glyph_styles
                .iter()
                .zip(theirs.glyph_styles)
                .any(|(a, b)| shape(a) != shape(b));
        let widths = extras.form.widths();
        extras.form = Form::of(theirs);
        extras.surface = theirs.surface.cloned();
        theirs.glyph_styles.clone_into(&mut extras.glyph_styles);
        Change {
            size,
            width: extras.form.widths() != widths,
            axes: false,
        }
    }

    /// How it differs from a text whose place it takes. `None` if the two are too unlike for that to
    /// be a motion.
    pub(crate) fn change_from(&self, old: &Self) -> Option<Change> {
        /// An animation changes a size by less than this factor from one frame to the next.
        const MAX_GROWTH: f32 = 1.25;
        let (runs, old_runs) = (self.block()?.runs(), old.block()?.runs());
        let (size, old_size) = (self.em_px(), old.em_px());
        let effects = |extras: &Extras| {
            (
                extras.form.outline.is_some_and(|width| width > 0.0),
                extras.form.shadow.is_some(),
                extras.form.glow.is_some(),
            )
        };
        if size.max(old_size) > MAX_GROWTH * size.min(old_size)
            || effects(self.extras()) != effects(old.extras())
        {
            return None;
        }
        let has_moved = |(new, old): (&GlyphRun, &GlyphRun)| {
            new.font != old.font && new.font.same_face(&old.font)
        };
        Some(Change {
            size: size != old_size,
            width: self.extras().form.widths() != old.extras().form.widths(),
            axes: runs.iter().zip(old_runs).any(has_moved),
        })
    }

    /// As [`list`](Self::list), with each picture's key. With `axis_steps`, each glyph is taken from
    /// the nearest of that many steps on its font's axes.
    pub(crate) fn list_keys(
        &self,
        axis_steps: Option<u8>,
        mut add: impl FnMut(PictureKey, Placement),
    ) {
        let mut last: Option<(&GlyphRun, GlyphRun)> = None;
        self.list(|subject, placement| {
            let (Subject::Glyph(run, glyph), Some(steps)) = (subject, axis_steps) else {
                return add(subject.key(&placement), placement);
            };
            last.take_if(|last| !std::ptr::eq(last.0, run));
            let (_, stepped) = last.get_or_insert_with(|| {
                let mut stepped = GlyphRun::new(run.font.on_steps(steps), run.size_px, Vec::new());
                (stepped.slant, stepped.embolden_em) = (run.slant, run.embolden_em);
                (run, stepped)
            });
            add(Subject::Glyph(stepped, glyph).key(&placement), placement);
        });
    }

    /// The box of the text or shape.
    pub(crate) fn bounds(&self) -> Bounds {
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
            self.bounds().size().max_element().max(1.0)
        }
    }

    /// Gives `add` every picture, in drawing order. Hidden ones are listed too, so that a change of
    /// style never changes the list's length.
    pub(crate) fn list<'a>(&'a self, mut add: impl FnMut(Subject<'a>, Placement)) {
        let extras = self.extras();
        let (has_outlines, has_shadows) = (self.has_own_outlines, self.has_own_shadows);
        let styled = |block| {
            StyledBlock::new(
                block,
                &extras.glyph_styles,
                extras.icons.as_ref(),
                has_outlines || has_shadows,
            )
        };
        let text = self.block().map(styled);
        let text = text.as_ref();
        self.each(text, Stage::Highlight, |listed| {
            add(listed.subject, listed.placement)
        });
        for (stage, is_used) in [
            (Stage::Shadow, extras.form.shadow.is_some() || has_shadows),
            (Stage::Glow, extras.form.glow.is_some()),
            (
                Stage::Outline,
                extras.form.outline.is_some() || has_outlines,
            ),
        ] {
            if is_used {
                self.each(text, stage, |listed| {
                    if let Some(placement) = self.effect(&listed) {
                        add(listed.subject, placement);
                    }
                });
            }
        }
        let mut layer = 0_u8;
        self.each(text, Stage::Fill, |mut listed| {
            /// Each layer of a shape is this much deeper than the last, so that their fronts do not fight.
            const LAYER_STEP: f32 = 0.004;
            if extras.form.extrusion.is_some() {
                listed.placement.solid_em_px = listed.em_px / (1.0 + LAYER_STEP * f32::from(layer));
                layer = if matches!(listed.subject, Subject::Figure(_)) {
                    layer.saturating_add(1).min(64)
                } else {
                    0
                };
            }
            add(listed.subject, listed.placement)
        });
    }

    /// Places a picture's shadow, glow or outline, if it has one. A run's own wins over the draw's.
    fn effect(&self, listed: &Listed<'_>) -> Option<Placement> {
        let (extras, mut placement) = (self.extras(), listed.placement);
        let (own_outline, own_shadow) = listed
            .run
            .map_or((None, None), |run| (run.outline, run.shadow));
        let outline_px = own_outline
            .map(|own| own.0.max(0.0))
            .or(extras.form.outline);
        let (effect, color) = match (placement.stage, own_shadow) {
            (Stage::Shadow, Some(own)) => (
                Cast {
                    offset: Vec2::new(own.x, own.y),
                    blur_px: own.blur_px,
                    ..Cast::default()
                },
                Some(own.color),
            ),
            (Stage::Shadow, None) => (extras.form.shadow?, None),
            (Stage::Glow, _) => (extras.form.glow?, None),
            // An outline is placed as a hard shadow with no offset would be.
            _ => {
                let is_hidden = outline_px? <= 0.0;
                (
                    Cast {
                        is_hidden,
                        ..Cast::default()
                    },
                    own_outline.map(|own| own.1),
                )
            }
        };
        placement.to_plane.translation += effect.offset;
        placement.color = color;
        if effect.is_hidden {
            placement = placement.faded(0.0);
        }
        let growth_px = outline_px.unwrap_or(0.0) + effect.spread_px.max(0.0);
        placement.growth = Growth::new(growth_px / listed.em_px, extras.form.join);
        placement.blur_em = 0.5 * effect.blur_px.max(0.0) / listed.em_px;
        Some(placement)
    }

    /// Visits the highlights for that stage, and for any other the fills.
    fn each<'a>(
        &'a self,
        text: Option<&StyledBlock<'a>>,
        stage: Stage,
        mut visit: impl FnMut(Listed<'a>),
    ) {
        let highlights = stage == Stage::Highlight;
        match (&self.content, text) {
            (Owned::Text(block), Some(text)) => {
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
                    text.rule(rule, stage, em_px, &mut visit);
                }
                if !highlights {
                    text.glyphs(stage, &mut visit);
                }
            }
            (Owned::Shape(shape), _) if !highlights => {
                for part in shape.layers.iter() {
                    visit(Listed {
                        subject: Subject::Figure(&part.figure),
                        placement: Placement::new(stage, part.to_plane, part.color),
                        em_px: part.to_plane.matrix2.x_axis.length(),
                        run: None,
                    });
                }
            }
            _ => {}
        }
    }
}
