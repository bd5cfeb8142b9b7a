//! What a glyph or a shape is made of, in ems with y up.
//!
//! A *picture* is an outline, a colour glyph, a bitmap or a screen stroke, apart from any size, place
//! or colour. In: a draw. Out: the pictures that it shows and where each is on its plane. It may use
//! `math`, `abi` and `scene`.

pub(crate) mod color_glyph;
pub(crate) mod content;
mod key;
mod mesh_spec;
pub(crate) mod placement;
pub(crate) mod read;
pub(crate) mod seams;
mod sides;
mod text;

use curvetext_mesh::{Dilation, Mesh, MeshError, MeshOptions, PackedMesh, Solid};
use curvetext_outline::{ColorPaint, CompositeMode};
pub(crate) use key::{PictureKey, Source};
use kurbo::{Affine, BezPath, Join};
pub(crate) use mesh_spec::{Growth, MeshSpec, SolidSpec};
use sides::Sides;
use smallvec::SmallVec;

use crate::Problem;
use crate::math::bounds::Bounds;
use crate::scene::screen_stroke::ScreenStroke;
use crate::scene::shape::{Figure, Geometry};

/// One of [`ColorGlyph::parts`], placed in the glyph.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub(crate) part: usize,
    pub(crate) transform: Affine,
}

pub(crate) enum Node {
    /// An outline in a solid colour or a gradient.
    Fill(Placed, ColorPaint),
    /// Other nodes, seen through an outline.
    Mask(Placed, Vec<Node>),
    /// A source and a backdrop, combined within a box.
    Composite(CompositeMode, [Vec<Node>; 2], Bounds),
}

/// The paints of one glyph, in drawing order.
pub(crate) struct ColorGlyph {
    pub(crate) nodes: Vec<Node>,
    /// The outlines, each once.
    pub(crate) parts: Vec<Picture>,
    pub(crate) bounds: Bounds,
    /// Whether it shows the text's own colour anywhere.
    pub(crate) uses_foreground: bool,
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
