//! What a glyph or a shape is made of, in ems with y up.
//!
//! A *picture* is an outline, a colour glyph, a bitmap or a screen stroke, apart from any size, place
//! or colour. In: a draw. Out: the pictures that it shows and where each is on its plane. It may use
//! `math`, `abi` and `scene`.

pub(crate) mod color_glyph;
pub(crate) mod content;
pub(crate) mod placement;
pub(crate) mod seams;
mod text;

use curvetext_mesh::{
    Bevel, Dilation, Extrusion, Fringe, Mesh, MeshError, MeshOptions, PackedMesh, Solid,
};
use curvetext_outline::{Font, GlyphFormat, GlyphId, WeakFont};
use kurbo::{Affine, BezPath, Join, Rect, Shape as _};
use smallvec::SmallVec;

use crate::Problem;
use crate::math::bounds::Bounds;
use crate::scene::screen_stroke::ScreenStroke;
use crate::scene::shape::{Figure, Geometry, WeakFigure};
use color_glyph::ColorGlyph;
use seams::Sides;

/// What a picture is read from. It keeps no font or figure alive: a draw does that, while it needs it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// A glyph, in colour if it has any.
    Glyph(WeakFont, GlyphId),
    /// A glyph's outline, whatever else it has.
    Outline(WeakFont, GlyphId),
    /// Everything that a glyph covers, as one colour.
    Silhouette(WeakFont, GlyphId),
    /// A rectangle from the origin, as the bits of its width and height.
    Rect([u32; 2]),
    Figure(WeakFigure),
}

/// Names a [`Picture`]. Lengths are the bits of an `f32` in ems.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PictureKey {
    pub(crate) source: Source,
    pub(crate) slant: u32,
    pub(crate) embolden: u32,
}

impl PictureKey {
    pub(crate) fn plain(source: Source) -> Self {
        Self {
            source,
            slant: 0,
            embolden: 0,
        }
    }

    pub(crate) fn glyph(&self) -> Option<(Font, GlyphId)> {
        match &self.source {
            Source::Glyph(font, glyph)
            | Source::Outline(font, glyph)
            | Source::Silhouette(font, glyph) => Some((font.upgrade()?, *glyph)),
            Source::Rect(_) | Source::Figure(_) => None,
        }
    }

    pub(crate) fn glyph_id(&self) -> Option<GlyphId> {
        match self.source {
            Source::Glyph(_, glyph) | Source::Outline(_, glyph) | Source::Silhouette(_, glyph) => {
                Some(glyph)
            }
            Source::Rect(_) | Source::Figure(_) => None,
        }
    }

    fn figure(&self) -> Option<Figure> {
        match &self.source {
            Source::Figure(figure) => figure.upgrade(),
            _ => None,
        }
    }

    pub(crate) fn problem(&self, cause: MeshError) -> Problem {
        Problem::Outline {
            glyph: self.glyph_id(),
            cause,
        }
    }

    fn skew(&self) -> Affine {
        Affine::skew(f32::from_bits(self.slant).into(), 0.0)
    }

    /// Imitated bold, with the slant that follows it.
    fn bold(&self) -> Option<Dilation> {
        let distance_em = f32::from_bits(self.embolden);
        (distance_em > 0.0)
            .then(|| Dilation::new(distance_em.into(), Join::Miter).then(self.skew()))
    }
}

/// How far an outline or a shadow reaches beyond its picture's ink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Growth {
    /// The bits of the distance in ems.
    distance: u32,
    /// An index into `JOINS`, since kurbo's `Join` cannot be hashed.
    join: u8,
}

const JOINS: [Join; 3] = [Join::Round, Join::Miter, Join::Bevel];

impl Growth {
    pub(crate) const NONE: Self = Self {
        distance: 0,
        join: 0,
    };

    pub(crate) fn new(distance_em: f32, join: Join) -> Self {
        let join = (0..)
            .zip(JOINS)
            .find(|known| known.1 == join)
            .map_or(0, |known| known.0);
        if distance_em > 0.0 {
            Self {
                distance: distance_em.to_bits(),
                join,
            }
        } else {
            Self::NONE
        }
    }

    pub(crate) fn distance_em(self) -> f32 {
        f32::from_bits(self.distance)
    }

    pub(crate) fn join(self) -> Join {
        JOINS[usize::from(self.join)]
    }

    /// The farthest that any ink can move, which for a mitre is its limit.
    pub(crate) fn reach_em(self) -> f32 {
        self.distance_em() * if self.join() == Join::Miter { 4.0 } else { 1.0 }
    }
}

/// Which of a picture's meshes is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct MeshSpec {
    pub(crate) growth: Growth,
    /// The bits of the longest edge in ems if the mesh is diced, or else 0.
    pub(crate) dice: u32,
    pub(crate) fringe: Fringe,
    pub(crate) solid: Option<SolidSpec>,
}

/// An extrusion in ems, as bits that can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SolidSpec {
    /// The depth, the bevel's width, and the tolerance or 0.
    lengths: [u32; 3],
    bevel: Bevel,
    has_flat_back: bool,
}

impl SolidSpec {
    /// `extrusion` is in pixels, of which an em has `em_px`.
    pub(crate) fn new(extrusion: &Extrusion, em_px: f32) -> Self {
        let lengths = [
            extrusion.depth,
            extrusion.bevel_width,
            extrusion.tolerance.unwrap_or(0.0),
        ];
        Self {
            lengths: lengths.map(|px| (px / em_px).to_bits()),
            bevel: extrusion.bevel,
            has_flat_back: extrusion.has_flat_back,
        }
    }

    fn extrusion(self) -> Extrusion {
        let [depth, width, tolerance] = self.lengths.map(f32::from_bits);
        let extrusion = Extrusion::new(depth)
            .bevel(width, self.bevel)
            .flat_back(self.has_flat_back);
        if tolerance > 0.0 {
            extrusion.tolerance(tolerance)
        } else {
            extrusion
        }
    }
}

pub(crate) enum Body {
    /// An outline. If the picture is imitated bold, that and its slant are still to be applied.
    Path(BezPath),
    ColorGlyph(ColorGlyph),
    /// A stroke whose width is in pixels.
    ScreenStroke,
    Bitmap,
    /// A bitmap's alpha alone.
    Mask,
}

pub(crate) struct Picture {
    pub(crate) key: PictureKey,
    pub(crate) body: Body,
    /// The figure that its key names, if that is one.
    figure: Option<Figure>,
    /// Empty for a blank.
    pub(crate) bounds: Bounds,
    /// Those of its sides that can meet a neighbour.
    pub(crate) sides: Option<Box<Sides>>,
    /// Why it could not be read, or not in colour. Remembering that spares a new attempt in every frame.
    pub(crate) failure: Option<Problem>,
}

impl Picture {
    pub(crate) fn load(key: PictureKey) -> Self {
        let (read, failure) = match Self::read(&key) {
            Ok(read) => (Some(read), None),
            Err(problem) => match Self::in_place_of_svg(&key) {
                Some(outline) => (Some(outline), Some(Problem::OutlineOnly(Box::new(problem)))),
                None => (None, Some(problem)),
            },
        };
        let sides = (read.as_ref()).and_then(|(body, bounds)| Self::sides(&key, body, *bounds));
        let (body, bounds) = read.unwrap_or((Body::Path(BezPath::new()), Bounds::EMPTY));
        Self {
            figure: key.figure(),
            key,
            body,
            bounds,
            sides,
            failure,
        }
    }

    /// A picture with no ink, in place of one that has not been read.
    pub(crate) fn blank(key: PictureKey) -> Self {
        Self {
            key,
            body: Body::Path(BezPath::new()),
            figure: None,
            bounds: Bounds::EMPTY,
            sides: None,
            failure: None,
        }
    }

    /// The outline of an `SVG ` glyph, which fonts provide for programs that cannot draw it.
    fn in_place_of_svg(key: &PictureKey) -> Option<(Body, Bounds)> {
        let is_svg =
            |(font, glyph): &(Font, GlyphId)| font.glyph_format(*glyph) == GlyphFormat::Svg;
        let (font, glyph) = key.glyph().filter(is_svg)?;
        Self::read(&PictureKey::plain(Source::Outline(font.downgrade(), glyph))).ok()
    }

    fn sides(key: &PictureKey, body: &Body, bounds: Bounds) -> Option<Box<Sides>> {
        let Body::Path(path) = body else { return None };
        if key.bold().is_some() || matches!(key.source, Source::Figure(_) | Source::Outline(..)) {
            return None;
        }
        let advance_em = key
            .glyph()
            .map(|(font, glyph)| move || font.advance_em(glyph).unwrap_or(0.0));
        Sides::of(path, bounds, advance_em)
    }

    fn read(key: &PictureKey) -> Result<(Body, Bounds), Problem> {
        let mut path = match &key.source {
            Source::Rect(size) => {
                let [width, height] = size.map(|bits| f64::from(f32::from_bits(bits)));
                Rect::new(0.0, 0.0, width, height).to_path(0.0)
            }
            Source::Figure(figure) => match figure.upgrade() {
                Some(figure) => match &*figure.0 {
                    Geometry::ScreenStroke(line) => return Ok((Body::ScreenStroke, line.bounds)),
                    _ => figure.outline().map_err(|cause| key.problem(cause))?,
                },
                None => BezPath::new(),
            },
            Source::Outline(font, glyph)
            | Source::Glyph(font, glyph)
            | Source::Silhouette(font, glyph) => {
                let Some(font) = &font.upgrade() else {
                    return Ok((Body::Path(BezPath::new()), Bounds::EMPTY));
                };
                let in_color = matches!(key.source, Source::Glyph(..));
                let may_have_color =
                    !matches!(key.source, Source::Outline(..)) && font.is_color_glyph(*glyph);
                match may_have_color.then(|| font.glyph_format(*glyph)) {
                    Some(GlyphFormat::Layers | GlyphFormat::Svg) => {
                        let colored = ColorGlyph::new(font, *glyph)?;
                        if in_color {
                            let bounds = colored.bounds;
                            return Ok((Body::ColorGlyph(colored), bounds));
                        }
                        colored.silhouette().map_err(|cause| key.problem(cause))?
                    }
                    Some(GlyphFormat::Bitmap) => {
                        let bounds = font
                            .bitmap(*glyph, u16::MAX)?
                            .map_or(Bounds::EMPTY, |image| image.bounds_em.into());
                        return Ok((if in_color { Body::Bitmap } else { Body::Mask }, bounds));
                    }
                    _ => font.outline(*glyph)?.to_path_em(),
                }
            }
        };
        let bold = key.bold();
        if bold.is_none() && key.slant != 0 {
            path.apply_affine(key.skew());
        }
        if !(path.is_finite() && f32::from_bits(key.embolden).is_finite() && key.skew().is_finite())
        {
            return Err(key.problem(MeshError::NotFinite));
        }
        let bounds = match bold {
            _ if path.is_empty() => Bounds::EMPTY,
            Some(bold) => Dilation::bounds(&[bold], &path).into(),
            None => path.bounding_box().into(),
        };
        Ok((Body::Path(path), bounds))
    }

    /// Its path, hinted for a size, if it is a glyph's outline.
    pub(crate) fn hinted_path(&self, size_px: f32) -> Option<BezPath> {
        let (font, glyph) = self.key.glyph()?;
        let is_outline = !font.is_color_glyph(glyph);
        let path = font
            .hinted_path_em(glyph, size_px)
            .ok()
            .filter(|path| is_outline && !path.is_empty())?;
        Some(if self.key.bold().is_none() {
            self.key.skew() * path
        } else {
            path
        })
    }

    /// What is still to be done to its path, for it to be drawn with `growth`.
    pub(crate) fn dilations(&self, growth: Growth) -> SmallVec<[Dilation; 2]> {
        let grown = (growth != Growth::NONE)
            .then(|| Dilation::new(growth.distance_em().into(), growth.join()));
        self.key.bold().into_iter().chain(grown).collect()
    }

    /// Its path with any imitated bold. It is empty for a picture that has none.
    pub(crate) fn outline(&self) -> Result<BezPath, MeshError> {
        match (&self.body, self.key.bold()) {
            (Body::Path(path), Some(bold)) => Dilation::outline(&[bold], path),
            (Body::Path(path), None) => Ok(path.clone()),
            _ => Ok(BezPath::new()),
        }
    }

    /// The box around its ink after `growth`.
    pub(crate) fn grown_bounds(&self, growth: Growth) -> Bounds {
        match &self.body {
            Body::Path(path) if growth.join() == Join::Miter && !self.bounds.is_empty() => {
                Dilation::bounds(&self.dilations(growth), path).into()
            }
            _ => self.bounds.inflate(growth.distance_em()),
        }
    }

    /// The outlines of a colour glyph. Any other picture has none.
    pub(crate) fn parts(&self) -> &[Self] {
        match &self.body {
            Body::ColorGlyph(glyph) => &glyph.parts,
            _ => &[],
        }
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        /// A figure's own curves take about this many times the memory of their outline.
        const FIGURE_FACTOR: usize = 3;
        let own = match &self.body {
            Body::Path(path) if self.figure.is_some() => {
                FIGURE_FACTOR * size_of_val(path.elements())
            }
            Body::Path(path) => size_of_val(path.elements()),
            Body::ColorGlyph(colored) => colored.parts.iter().map(Self::bytes).sum(),
            Body::ScreenStroke => self.screen_stroke().map_or(0, ScreenStroke::bytes),
            Body::Bitmap | Body::Mask => 0,
        };
        size_of::<Self>() + own
    }

    pub(crate) fn screen_stroke(&self) -> Option<&ScreenStroke> {
        match &*self.figure.as_ref()?.0 {
            Geometry::ScreenStroke(line) => Some(line),
            _ => None,
        }
    }

    /// Builds one of its meshes. For a screen stroke, that is the list of its pieces.
    pub(crate) fn pack(&self, spec: MeshSpec) -> Result<PackedMesh, MeshError> {
        if let Some(line) = self.screen_stroke() {
            return Ok(line.pack());
        }
        if let Some(solid) = spec.solid {
            return Ok(Solid::new([self.outline()?], &solid.extrusion())?.pack());
        }
        let options = MeshOptions::default().fringe(spec.fringe);
        let steps = self.dilations(spec.growth);
        let mut mesh = match (&self.figure, &self.body) {
            (Some(figure), _) if steps.is_empty() => figure.mesh(options)?,
            (_, Body::Path(path)) if steps.is_empty() => Mesh::with_options(path, options)?,
            (_, Body::Path(path)) => {
                Mesh::with_options(&Dilation::outline(&steps, path)?, options)?
            }
            _ => Mesh::default(),
        };
        if spec.dice != 0 {
            mesh = mesh.diced(f32::from_bits(spec.dice).into())?;
        }
        Ok(mesh.pack())
    }
}

/// Reads all that is needed to draw a glyph, with no GPU: its outline, its colour layers and their
/// outlines, or its image.
pub fn validate_glyph(font: &Font, glyph: GlyphId) -> Result<(), Problem> {
    Picture::read(&PictureKey::plain(Source::Glyph(font.downgrade(), glyph))).map(drop)
}
