//! Vector art that is drawn like a glyph.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

use curvetext_mesh::curves::{FillRule, Path};
use curvetext_mesh::tolerance::{MAX_COORDINATE, OFFSET_EM};
use curvetext_mesh::{Mesh, MeshError, MeshOptions, Segment, resolve_path, stroke};
use curvetext_outline::Color;
use glam::Affine2;
use kurbo::{Affine, BezPath, Rect, Shape as _, Stroke};

use crate::math::convert::affine;
use crate::scene::screen_stroke::ScreenStroke;

#[derive(Debug)]
pub(crate) enum Geometry {
    Fill(Path, FillRule),
    /// An outline whose non-zero region is the ink.
    Outline(BezPath),
    ScreenStroke(ScreenStroke),
}

/// A picture that belongs to no font, in ems with y up.
#[derive(Clone, Debug)]
pub(crate) struct Figure(pub(crate) Arc<Geometry>);

/// Names a figure, for caches that must not keep it alive. It is equal only to others of that figure.
#[derive(Clone, Debug)]
pub(crate) struct WeakFigure(Weak<Geometry>);

impl Figure {
    pub(crate) fn from_em(path: BezPath) -> Self {
        Self(Arc::new(Geometry::Outline(path)))
    }

    pub(crate) fn downgrade(&self) -> WeakFigure {
        WeakFigure(Arc::downgrade(&self.0))
    }

    /// An outline whose non-zero region is the ink, closely enough for tiles and effects.
    pub(crate) fn outline(&self) -> Result<BezPath, MeshError> {
        match &*self.0 {
            Geometry::Fill(path, FillRule::NonZero) => Ok(path.to_bez_path(OFFSET_EM)),
            Geometry::Fill(path, rule) => resolve_path(path, *rule),
            Geometry::Outline(path) => Ok(path.clone()),
            Geometry::ScreenStroke(_) => Ok(BezPath::new()),
        }
    }

    pub(crate) fn mesh(&self, options: MeshOptions) -> Result<Mesh, MeshError> {
        match &*self.0 {
            Geometry::Fill(path, rule) => Mesh::from_path(path, options.fill_rule(*rule)),
            Geometry::Outline(path) => Mesh::with_options(path, options),
            Geometry::ScreenStroke(_) => Ok(Mesh::default()),
        }
    }
}

impl WeakFigure {
    pub(crate) fn upgrade(&self) -> Option<Figure> {
        self.0.upgrade().map(Figure)
    }
}

impl PartialEq for WeakFigure {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl Eq for WeakFigure {}

impl Hash for WeakFigure {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ptr().hash(state);
    }
}

#[derive(Clone, Debug)]
enum Marking {
    Fill(FillRule),
    Stroke(Stroke),
    ScreenStroke(Vec<f32>),
}

/// One colour of a [`Shape`]: a path on the text plane, filled or stroked.
#[derive(Clone, Debug)]
pub struct ShapeLayer {
    path: Path,
    ink: Marking,
    color: Option<Color>,
}

impl ShapeLayer {
    /// Fills a path. Open subpaths are closed with a line.
    pub fn fill(path: impl Into<Path>, rule: FillRule) -> Self {
        Self {
            path: path.into(),
            ink: Marking::Fill(rule),
            color: None,
        }
    }

    /// Strokes a path, with a width, joins, caps and dashes that are on the plane and scale with it.
    pub fn stroke(path: impl Into<Path>, style: &Stroke) -> Self {
        Self {
            path: path.into(),
            ink: Marking::Stroke(style.clone()),
            color: None,
        }
    }

    /// Strokes a path with a width in physical pixels, at any distance and angle, and with round
    /// joins and caps. Several widths are spread evenly along the path's length. Such a layer has no
    /// outline or shadow.
    pub fn screen_stroke(path: impl Into<Path>, widths_px: &[f32]) -> Self {
        Self {
            path: path.into(),
            ink: Marking::ScreenStroke(widths_px.to_vec()),
            color: None,
        }
    }

    /// Gives the layer a colour of its own, in place of the draw's colour or paint.
    #[must_use]
    pub fn color(self, color: Color) -> Self {
        Self {
            color: Some(color),
            ..self
        }
    }

    /// The layer in ems, with its box on the plane. `None` if it has no extent.
    fn place(self) -> Result<Option<(PlacedLayer, Rect)>, MeshError> {
        let width = if let Marking::Stroke(style) = &self.ink {
            style.width
        } else {
            0.0
        };
        let control_box = self.path.control_box();
        let em = (control_box.size().max_side() + width.abs()) / 2.0;
        if !(self.path.is_finite() && width.is_finite()) {
            return Err(MeshError::NotFinite);
        }
        if em + control_box.center().to_vec2().length() >= MAX_COORDINATE {
            return Err(MeshError::TooLarge);
        }
        if !em.is_normal() {
            return Ok(None);
        }
        let to_plane =
            Affine::scale_non_uniform(em, -em).then_translate(control_box.center().to_vec2());
        let path = self.path.transformed(to_plane.inverse());
        let close = path.to_bez_path(OFFSET_EM / 2.0);
        let (bounds, geometry) = match self.ink {
            Marking::Fill(rule) => (close.bounding_box(), Geometry::Fill(path, rule)),
            Marking::Stroke(mut style) => {
                (style.width, style.dash_offset) = (style.width / em, style.dash_offset / em);
                style.dash_pattern.iter_mut().for_each(|dash| *dash /= em);
                let outline = stroke(&close, &style)?;
                (outline.bounding_box(), Geometry::Outline(outline))
            }
            Marking::ScreenStroke(widths_px) => (
                close.bounding_box(),
                Geometry::ScreenStroke(ScreenStroke::new(&close, &widths_px)?),
            ),
        };
        let layer = PlacedLayer {
            figure: Figure(Arc::new(geometry)),
            to_plane: affine(to_plane),
            color: self.color,
        };
        Ok(Some((layer, to_plane.transform_rect_bbox(bounds))))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PlacedLayer {
    pub(crate) figure: Figure,
    pub(crate) to_plane: Affine2,
    pub(crate) color: Option<Color>,
}

/// Vector art of one or more layers. It shares the glyphs' meshes, tiles, paints and effects.
///
/// Cloning is cheap. The renderer recognises a shape and its clones, so keep it from frame to frame.
/// Each layer's *em*, which tolerances are measured in, is half the longer side of its box.
///
/// ```
/// use curvetext::kurbo::{Circle, Shape as _};
/// use curvetext::{Color, Draw, Shape};
///
/// let coin = Shape::fill(Circle::new((0.0, 0.0), 12.0).to_path(0.01))?;
/// let draw = Draw::shape(&coin).at(40.0, 40.0).color(Color::hex(0xffd34d));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shape {
    pub(crate) layers: Arc<Vec<PlacedLayer>>,
    bounds: Rect,
}

impl Shape {
    /// Layers, each over the last.
    ///
    /// # Errors
    /// A number is not finite or is too large, or dashes are negative or too many.
    pub fn new(layers: impl IntoIterator<Item = ShapeLayer>) -> Result<Self, MeshError> {
        let placed: Vec<_> = layers
            .into_iter()
            .map(ShapeLayer::place)
            .collect::<Result<_, _>>()?;
        let (layers, boxes): (Vec<_>, Vec<Rect>) = placed.into_iter().flatten().unzip();
        Ok(Self {
            layers: Arc::new(layers),
            bounds: boxes
                .into_iter()
                .reduce(|a, b| a.union(b))
                .unwrap_or_default(),
        })
    }

    /// One path, filled by the non-zero rule.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn fill(path: impl Into<Path>) -> Result<Self, MeshError> {
        Self::new([ShapeLayer::fill(path, FillRule::NonZero)])
    }

    /// The box around the ink, leaving out the width of screen strokes.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// Whether any filled curve is drawn as cubics, within 2⁻²⁰ em, because its degree is above five
    /// or `f32` cannot hold its implicit form. This meshes the shape to find out.
    ///
    /// # Errors
    /// The shape cannot be meshed.
    pub fn has_reduced_curves(&self) -> Result<bool, MeshError> {
        let is_reduced = |layer: &PlacedLayer| {
            Ok(layer
                .figure
                .mesh(MeshOptions::default())?
                .segments()
                .iter()
                .any(Segment::is_reduced))
        };
        self.layers
            .iter()
            .try_fold(false, |any, layer| Ok(any || is_reduced(layer)?))
    }
}
