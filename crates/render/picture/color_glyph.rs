//! A colour glyph's paints, reduced to fills, masks and composites.

use curvetext_mesh::curves::FillRule;
use curvetext_mesh::{MeshError, resolve_overlaps, resolve_path, traps};
use curvetext_outline::{Color, ColorPaint, CompositeMode, Font, GlyphId, PaletteColor};
use kurbo::{Affine, BezPath, Rect, Shape as _};
use rustc_hash::FxHashMap;

use super::{ColorGlyph, Node, Placed};
use crate::math::bounds::Bounds;
use crate::picture::{Body, Picture, PictureKey, Source};
use crate::scene::shape::Figure;
use crate::{Palette, Problem};

/// The most images that one glyph may be composed from: one for a mask, two for a composite.
pub const MAX_COLOR_SURFACES: usize = 128;

/// The most segments in all layers of one colour glyph, counting each use.
pub const MAX_COLOR_SEGMENTS: usize = 200_000;

/// The colours of one colour glyph.
pub(crate) struct Colors {
    palette: Vec<Color>,
    foreground: Color,
}

impl Colors {
    pub(crate) fn new(picture: &Picture, palette: Option<&Palette>, foreground: Color) -> Self {
        let colors = picture
            .key
            .glyph()
            .map(|(font, _)| palette.unwrap_or(&Palette::default()).colors(&font));
        Self {
            palette: colors.unwrap_or_default(),
            foreground: foreground.with_alpha(1.0),
        }
    }

    /// An entry that the palette lacks takes its fallback, or else the text's colour.
    pub(crate) fn get(&self, color: PaletteColor) -> Color {
        color.resolve(&self.palette, self.foreground)
    }
}

struct Builder<'a> {
    font: &'a Font,
    glyph: GlyphId,
    result: ColorGlyph,
    known: FxHashMap<Source, usize>,
    /// The paths of the paint, by their addresses.
    figures: FxHashMap<*const BezPath, Figure>,
    surfaces: usize,
    segments: usize,
}

impl ColorGlyph {
    pub(crate) fn new(font: &Font, glyph: GlyphId) -> Result<Self, Problem> {
        let paint = font
            .color_paint(glyph)?
            .unwrap_or(ColorPaint::Layers(Vec::new()));
        let result = Self {
            nodes: Vec::new(),
            parts: Vec::new(),
            bounds: Bounds::EMPTY,
            uses_foreground: false,
        };
        let mut builder = Builder {
            font,
            glyph,
            result,
            known: FxHashMap::default(),
            figures: FxHashMap::default(),
            surfaces: 0,
            segments: 0,
        };
        let bounds = builder.bounds(&paint)?;
        if !bounds.is_empty() && bounds.size().max_element() >= Bounds::EVERYWHERE.max.x {
            return Err(builder.refuse("its paint has no bounds".to_owned()));
        }
        let mut nodes = Vec::new();
        builder.add(&paint, bounds, &mut nodes)?;
        let nodes = builder.with_traps(nodes);
        Ok(Self {
            nodes,
            bounds,
            ..builder.result
        })
    }

    fn path(&self, placed: Placed) -> BezPath {
        match &self.parts[placed.part].body {
            Body::Path(path) => placed.transform * path,
            _ => BezPath::new(),
        }
    }

    fn is_rect(&self, placed: Placed) -> bool {
        matches!(self.parts[placed.part].key.source, Source::Rect(_))
    }

    /// One outline around everything that the glyph may ink.
    pub(crate) fn silhouette(&self) -> Result<BezPath, MeshError> {
        let (mut path, mut pending) = (BezPath::new(), vec![&self.nodes]);
        while let Some(nodes) = pending.pop() {
            for node in nodes {
                match node {
                    // A clip box only trims what it holds.
                    Node::Mask(placed, inner) if self.is_rect(*placed) => pending.push(inner),
                    // Resolving makes all outlines wind one way, so that none cancels another.
                    Node::Fill(placed, _) | Node::Mask(placed, _) => {
                        path.extend(resolve_overlaps(&self.path(*placed))?)
                    }
                    Node::Composite(mode, [source, backdrop], _) => match mode {
                        CompositeMode::Clear => {}
                        CompositeMode::Source
                        | CompositeMode::SourceOut
                        | CompositeMode::DestinationIn
                        | CompositeMode::DestinationAtop => pending.push(source),
                        // A backdrop that covers the whole box only fades the source.
                        CompositeMode::SourceIn if matches!(&backdrop[..], [Node::Fill(placed, _)] if self.is_rect(*placed)) => {
                            pending.push(source)
                        }
                        CompositeMode::Destination
                        | CompositeMode::DestinationOut
                        | CompositeMode::SourceIn
                        | CompositeMode::SourceAtop => pending.push(backdrop),
                        _ => pending.extend([source, backdrop]),
                    },
                }
            }
        }
        Ok(path)
    }
}

impl Builder<'_> {
    fn refuse(&self, cause: String) -> Problem {
        Problem::ColorGlyph {
            glyph: self.glyph,
            cause,
        }
    }

    fn place(&mut self, source: Source, transform: Affine) -> Result<Placed, Problem> {
        let parts = &mut self.result.parts;
        let part = *self.known.entry(source).or_insert_with_key(|source| {
            let picture = Picture::load(PictureKey::plain(source.clone()));
            self.segments += if let Body::Path(path) = &picture.body {
                path.elements().len()
            } else {
                0
            };
            parts.push(picture);
            parts.len() - 1
        });
        if let Some(problem) = self.result.parts[part].failure.as_ref() {
            return Err(self.refuse(format!("a layer is unusable: {problem}")));
        }
        if self.segments > MAX_COLOR_SEGMENTS {
            return Err(self.refuse(format!(
                "it is over the limit of {MAX_COLOR_SEGMENTS} segments"
            )));
        }
        Ok(Placed { part, transform })
    }

    fn place_path(&mut self, path: &BezPath, is_even_odd: bool) -> Result<Placed, Problem> {
        let address = std::ptr::from_ref(path);
        if !self.figures.contains_key(&address) {
            let non_zero = if is_even_odd {
                resolve_path(&path.into(), FillRule::EvenOdd)
                    .map_err(|cause| self.refuse(format!("a layer is unusable: {cause}")))?
            } else {
                path.clone()
            };
            self.figures.insert(address, Figure::from_em(non_zero));
        }
        self.place(
            Source::Figure(self.figures[&address].downgrade()),
            Affine::IDENTITY,
        )
    }

    fn place_rect(&mut self, rect: Rect, transform: Affine) -> Result<Placed, Problem> {
        let unit_to_rect = Affine::new([rect.width(), 0.0, 0.0, rect.height(), rect.x0, rect.y0]);
        self.place(
            Source::Rect([1.0_f32.to_bits(); 2]),
            transform * unit_to_rect,
        )
    }

    /// The box outside which a paint is transparent.
    fn bounds(&mut self, paint: &ColorPaint) -> Result<Bounds, Problem> {
        let bounds = match paint {
            ColorPaint::Layers(paints) => paints.iter().try_fold(Bounds::EMPTY, |all, paint| {
                self.bounds(paint).map(|one| all.union(one))
            })?,
            ColorPaint::Glyph(glyph, transform, inner) => {
                let placed =
                    self.place(Source::Outline(self.font.downgrade(), *glyph), *transform)?;
                let bounds = self.result.parts[placed.part].bounds;
                if bounds.is_empty() {
                    return Ok(Bounds::EMPTY);
                }
                bounds
                    .transformed(&crate::math::convert::affine(*transform))
                    .intersect(self.bounds(inner)?)
            }
            ColorPaint::Path {
                path,
                is_even_odd,
                paint,
                ..
            } => {
                let placed = self.place_path(path, *is_even_odd)?;
                self.result.parts[placed.part]
                    .bounds
                    .intersect(self.bounds(paint)?)
            }
            ColorPaint::ClipBox(rect, transform, inner) => {
                Bounds::from(transform.transform_rect_bbox(*rect)).intersect(self.bounds(inner)?)
            }
            ColorPaint::Composite(mode, pair) => {
                let (source, backdrop) = (self.bounds(&pair[0])?, self.bounds(&pair[1])?);
                match mode {
                    CompositeMode::Clear => Bounds::EMPTY,
                    CompositeMode::Source
                    | CompositeMode::SourceOut
                    | CompositeMode::DestinationAtop => source,
                    CompositeMode::Destination
                    | CompositeMode::DestinationOut
                    | CompositeMode::SourceAtop => backdrop,
                    CompositeMode::SourceIn | CompositeMode::DestinationIn => {
                        source.intersect(backdrop)
                    }
                    _ => source.union(backdrop),
                }
            }
            _ => Bounds::EVERYWHERE,
        };
        Ok(if bounds.is_empty() {
            Bounds::EMPTY
        } else {
            bounds
        })
    }

    fn spend(&mut self, surfaces: usize) -> Result<(), Problem> {
        self.surfaces += surfaces;
        if self.surfaces > MAX_COLOR_SURFACES {
            return Err(self.refuse(format!(
                "it is over the limit of {MAX_COLOR_SURFACES} masks and composites"
            )));
        }
        Ok(())
    }

    /// Appends the nodes of a paint, of which only the part in `visible` matters.
    fn add(
        &mut self,
        paint: &ColorPaint,
        visible: Bounds,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Problem> {
        /// Keeps the smooth edge of an unbounded fill's rectangle away from what shows it.
        const BLEED_EM: f32 = 0.25;
        /// A paint may pass its clip box by this much, which is rounding, and need no mask.
        const OVERHANG_EM: f64 = 1e-4;
        match paint {
            _ if visible.is_empty() => Ok(()),
            ColorPaint::Layers(paints) => paints
                .iter()
                .try_for_each(|paint| self.add(paint, visible, nodes)),
            ColorPaint::Glyph(glyph, transform, inner) => {
                let placed =
                    self.place(Source::Outline(self.font.downgrade(), *glyph), *transform)?;
                self.add_through(placed, inner, visible, nodes)
            }
            ColorPaint::Path {
                path,
                is_even_odd,
                paint,
                ..
            } => {
                let placed = self.place_path(path, *is_even_odd)?;
                self.add_through(placed, paint, visible, nodes)
            }
            ColorPaint::ClipBox(rect, transform, inner) => {
                let (back, roomy) = (transform.inverse(), rect.inflate(OVERHANG_EM, OVERHANG_EM));
                let corners = self
                    .bounds(inner)?
                    .corners()
                    .map(|c| back * kurbo::Point::new(c.x.into(), c.y.into()));
                if corners.iter().all(|&corner| roomy.contains(corner)) {
                    return self.add(inner, visible, nodes);
                }
                let placed = self.place_rect(*rect, *transform)?;
                self.add_through(placed, inner, visible, nodes)
            }
            ColorPaint::Composite(CompositeMode::SourceOver, pair) => pair
                .iter()
                .rev()
                .try_for_each(|paint| self.add(paint, visible, nodes)),
            ColorPaint::Composite(mode, pair) => {
                self.spend(2)?;
                let (visible, mut sides) = (
                    visible.intersect(self.bounds(paint)?),
                    [Vec::new(), Vec::new()],
                );
                pair.iter()
                    .zip(&mut sides)
                    .try_for_each(|(paint, side)| self.add(paint, visible, side))?;
                nodes.extend(
                    (!visible.is_empty()).then_some(Node::Composite(*mode, sides, visible)),
                );
                Ok(())
            }
            _ => {
                let [x0, y0, x1, y1] = visible.inflate(BLEED_EM).to_array().map(f64::from);
                let placed = self.place_rect(Rect::new(x0, y0, x1, y1), Affine::IDENTITY)?;
                self.add_through(placed, paint, visible, nodes)
            }
        }
    }

    fn add_through(
        &mut self,
        placed: Placed,
        paint: &ColorPaint,
        visible: Bounds,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Problem> {
        let picture = &self.result.parts[placed.part];
        let bounds = picture.bounds;
        if bounds.is_empty() || !placed.transform.inverse().is_finite() {
            return Ok(());
        }
        if let Body::Path(path) = &picture.body {
            self.segments += path.elements().len();
        }
        let is_foreground = |color: &PaletteColor| (color.entry, color.fallback) == (None, None);
        self.result.uses_foreground |= match paint {
            ColorPaint::Solid(color) => is_foreground(color),
            ColorPaint::Gradient { stops, .. } => stops.iter().any(|stop| is_foreground(&stop.1)),
            _ => {
                self.spend(1)?;
                let mut inner = Vec::new();
                self.add(
                    paint,
                    visible.intersect(
                        bounds.transformed(&crate::math::convert::affine(placed.transform)),
                    ),
                    &mut inner,
                )?;
                nodes.push(Node::Mask(placed, inner));
                return Ok(());
            }
        };
        nodes.push(Node::Fill(placed, paint.clone()));
        Ok(())
    }

    /// Puts a strip of the lower colour, which printers call a trap, under each place where two
    /// opaque fills meet edge to edge. Without it the background would show through the seam.
    fn with_traps(&mut self, nodes: Vec<Node>) -> Vec<Node> {
        let palette = self.font.palette(0).unwrap_or_default();
        let is_opaque = |color: &PaletteColor| color.resolve(&palette, Color::BLACK).a == 1.0;
        let opaque_path = |node: &Node| match node {
            Node::Fill(placed, ColorPaint::Solid(color)) if is_opaque(color) => {
                self.result.path(*placed)
            }
            Node::Fill(placed, ColorPaint::Gradient { stops, .. })
                if stops.iter().all(|stop| is_opaque(&stop.1)) =>
            {
                self.result.path(*placed)
            }
            _ => BezPath::new(),
        };
        let strips = traps(&nodes.iter().map(opaque_path).collect::<Vec<_>>());
        let mut trapped = Vec::with_capacity(nodes.len());
        for (mut node, strip) in nodes.into_iter().zip(strips) {
            match &mut node {
                Node::Fill(_, paint) if strip.area() != 0.0 => {
                    let figure = Figure::from_em(strip);
                    let placed = self.place(Source::Figure(figure.downgrade()), Affine::IDENTITY);
                    trapped.extend(placed.ok().map(|placed| Node::Fill(placed, paint.clone())));
                }
                Node::Fill(..) => {}
                Node::Mask(_, inner) => *inner = self.with_traps(std::mem::take(inner)),
                Node::Composite(_, sides, _) => sides
                    .iter_mut()
                    .for_each(|side| *side = self.with_traps(std::mem::take(side))),
            }
            trapped.push(node);
        }
        trapped
    }
}
