//! Turns usvg's tree of paths and groups into paints.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};
use usvg::tiny_skia_path::{self, PathSegment};
use usvg::{BlendMode, Node};

use super::colors::StandIns;
use crate::error::Fault;
use crate::limits::{MAX_PAINT_DEPTH, MAX_PAINTS, MAX_SVG_SEGMENTS};
use crate::{Color, ColorPaint, CompositeMode, Extend, GradientShape, PaletteColor};

pub(super) struct Converter<'a> {
    colors: &'a mut StandIns,
    paints: usize,
    segments: usize,
    /// The groups that are open, and the blends so far, each of which nests what lies under it.
    depth: usize,
}

impl<'a> Converter<'a> {
    pub(super) fn new(colors: &'a mut StandIns) -> Self {
        Self {
            colors,
            paints: 0,
            segments: 0,
            depth: 0,
        }
    }

    pub(super) fn glyph(
        mut self,
        tree: &usvg::Tree,
        units_per_em: u16,
    ) -> Result<ColorPaint, Fault> {
        let em = f64::from(units_per_em).recip();
        self.alone(tree.root(), Affine::scale_non_uniform(em, -em))
    }

    /// A group's children, apart from anything under them.
    fn alone(&mut self, group: &usvg::Group, to_em: Affine) -> Result<ColorPaint, Fault> {
        let mut layers = Vec::new();
        self.children(group, to_em, &mut layers)?;
        Ok(stacked(layers))
    }

    fn children(
        &mut self,
        group: &usvg::Group,
        to_em: Affine,
        layers: &mut Vec<ColorPaint>,
    ) -> Result<(), Fault> {
        self.deepen()?;
        for child in group.children() {
            match child {
                Node::Group(group) => {
                    self.group(group, to_em * affine(group.transform()), layers)?
                }
                Node::Path(path) if path.is_visible() => self.path(path, to_em, layers)?,
                // OpenType asks that text is ignored, and images were refused before.
                _ => {}
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn deepen(&mut self) -> Result<(), Fault> {
        self.depth += 1;
        Fault::check(self.depth, MAX_PAINT_DEPTH, "levels of nested paints")
    }

    fn count(&mut self, paints: usize) -> Result<(), Fault> {
        self.paints += paints;
        Fault::check(self.paints, MAX_PAINTS, "paints")
    }

    fn group(
        &mut self,
        group: &usvg::Group,
        to_em: Affine,
        layers: &mut Vec<ColorPaint>,
    ) -> Result<(), Fault> {
        self.count(1)?;
        if !group.filters().is_empty() {
            return Err(Fault::Unsupported("an SVG filter"));
        }
        if !group.should_isolate() {
            return self.children(group, to_em, layers);
        }
        let mut paint = self.alone(group, to_em)?;
        if let Some(clip) = group.clip_path() {
            paint = self.clipped(paint, clip, to_em)?;
        }
        if let Some(mask) = group.mask() {
            paint = self.masked(paint, mask, to_em)?;
        }
        let opacity = group.opacity().get();
        if opacity < 1.0 && !fade(&mut paint, opacity) {
            paint = inside(paint, ColorPaint::Solid(fixed(Color::BLACK, opacity)));
        }
        if let Some(mode) = blend(group.blend_mode()) {
            self.deepen()?;
            let backdrop = stacked(std::mem::take(layers));
            paint = ColorPaint::Composite(mode, Box::new([paint, backdrop]));
        }
        layers.push(paint);
        Ok(())
    }

    fn clipped(
        &mut self,
        mut paint: ColorPaint,
        clip: &usvg::ClipPath,
        to_em: Affine,
    ) -> Result<ColorPaint, Fault> {
        self.deepen()?;
        if let Some(outer) = clip.clip_path() {
            paint = self.clipped(paint, outer, to_em)?;
        }
        // usvg gives the paths of a clip an opaque fill with the clip's rule.
        let region = self.alone(clip.root(), to_em * affine(clip.transform()))?;
        self.depth -= 1;
        Ok(match region {
            ColorPaint::Path {
                path,
                is_even_odd,
                paint: fill,
            } if matches!(*fill, ColorPaint::Solid(_)) => ColorPaint::Path {
                path,
                is_even_odd,
                paint: Box::new(paint),
            },
            union => inside(paint, union),
        })
    }

    fn masked(
        &mut self,
        mut paint: ColorPaint,
        mask: &usvg::Mask,
        to_em: Affine,
    ) -> Result<ColorPaint, Fault> {
        self.deepen()?;
        if let Some(outer) = mask.mask() {
            paint = self.masked(paint, outer, to_em)?;
        }
        let content = self.alone(mask.root(), to_em)?;
        self.depth -= 1;
        // Where a mask is white, its luminance is its alpha.
        if mask.kind() == usvg::MaskType::Luminance && !is_white(&content) {
            return Err(Fault::Unsupported("a luminance mask that is not white"));
        }
        let rect = mask.rect();
        let [x0, y0, x1, y1] =
            [rect.left(), rect.top(), rect.right(), rect.bottom()].map(f64::from);
        let content = ColorPaint::ClipBox(Rect::new(x0, y0, x1, y1), to_em, Box::new(content));
        Ok(inside(paint, content))
    }

    fn path(
        &mut self,
        path: &usvg::Path,
        to_em: Affine,
        layers: &mut Vec<ColorPaint>,
    ) -> Result<(), Fault> {
        let first = layers.len();
        if let Some(fill) = path.fill() {
            let paint = self.paint(fill.paint(), fill.opacity().get(), to_em)?;
            let is_even_odd = fill.rule() == usvg::FillRule::EvenOdd;
            layers.push(self.filled(path.data(), is_even_odd, paint, to_em)?);
        }
        if let Some(stroke) = path.stroke()
            && let Some(outline) = stroked(path.data(), stroke, to_em)
        {
            let paint = self.paint(stroke.paint(), stroke.opacity().get(), to_em)?;
            layers.push(self.filled(&outline, false, paint, to_em)?);
        }
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            layers[first..].reverse();
        }
        Ok(())
    }

    fn filled(
        &mut self,
        path: &tiny_skia_path::Path,
        is_even_odd: bool,
        paint: ColorPaint,
        to_em: Affine,
    ) -> Result<ColorPaint, Fault> {
        self.count(2)?;
        self.segments += path.len();
        Fault::check(self.segments, MAX_SVG_SEGMENTS, "segments")?;
        let at = |p: tiny_skia_path::Point| to_em * point(p.x, p.y);
        let mut closed = BezPath::new();
        let close = |path: &mut BezPath| {
            if !matches!(path.elements().last(), None | Some(PathEl::ClosePath)) {
                path.close_path();
            }
        };
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(p) => {
                    close(&mut closed);
                    closed.move_to(at(p));
                }
                PathSegment::LineTo(p) => closed.line_to(at(p)),
                PathSegment::QuadTo(a, p) => closed.quad_to(at(a), at(p)),
                PathSegment::CubicTo(a, b, p) => closed.curve_to(at(a), at(b), at(p)),
                PathSegment::Close => close(&mut closed),
            }
        }
        close(&mut closed);
        Ok(ColorPaint::Path {
            path: closed,
            is_even_odd,
            paint: Box::new(paint),
        })
    }

    fn paint(
        &mut self,
        paint: &usvg::Paint,
        opacity: f32,
        to_em: Affine,
    ) -> Result<ColorPaint, Fault> {
        let (shape, base): (_, &usvg::BaseGradient) = match paint {
            usvg::Paint::Color(color) => {
                return Ok(ColorPaint::Solid(self.colors.read(*color, opacity)));
            }
            usvg::Paint::LinearGradient(line) => {
                let (from, to) = (point(line.x1(), line.y1()), point(line.x2(), line.y2()));
                (GradientShape::Linear(from, to), line)
            }
            usvg::Paint::RadialGradient(cone) => {
                let focus = (point(cone.fx(), cone.fy()), cone.fr().get().into());
                let rim = (point(cone.cx(), cone.cy()), cone.r().get().into());
                (GradientShape::Radial(focus, rim), cone)
            }
            usvg::Paint::Pattern(_) => return Err(Fault::Unsupported("an SVG pattern")),
        };
        if base.color_interpolation() == usvg::ColorInterpolation::LinearRGB {
            return Err(Fault::Unsupported("a gradient in linear RGB"));
        }
        let read = |stop: &usvg::Stop| {
            let alpha = opacity * stop.opacity().get();
            (stop.offset().get(), self.colors.read(stop.color(), alpha))
        };
        let stops = as_in_colr(&base.stops().iter().map(read).collect::<Vec<_>>());
        self.count(stops.len())?;
        Ok(ColorPaint::Gradient {
            shape,
            stops,
            extend: match base.spread_method() {
                usvg::SpreadMethod::Pad => Extend::Pad,
                usvg::SpreadMethod::Reflect => Extend::Reflect,
                usvg::SpreadMethod::Repeat => Extend::Repeat,
            },
            transform: to_em * affine(base.transform()),
        })
    }
}

/// The outline of a stroke, with its dashes.
fn stroked(
    path: &tiny_skia_path::Path,
    stroke: &usvg::Stroke,
    to_em: Affine,
) -> Option<tiny_skia_path::Path> {
    /// The outline is good to a quarter of a pixel at this size.
    const EM_PX: f64 = 2_048.0;
    #[expect(clippy::cast_possible_truncation, reason = "it is only a tolerance")]
    let scale = (to_em.determinant().abs().sqrt() * EM_PX) as f32;
    let stroke = stroke.to_tiny_skia();
    match &stroke.dash {
        Some(dash) => path.dash(dash, scale)?.stroke(&stroke, scale),
        None => path.stroke(&stroke, scale),
    }
}

/// Gives SVG's stops the meaning of `COLR`'s. SVG repeats from 0 to 1 wherever the stops are, and
/// mixes colours before it multiplies them by their alphas.
fn as_in_colr(stops: &[(f32, PaletteColor)]) -> Vec<(f32, PaletteColor)> {
    const STEPS: u8 = 8;
    let mut all: Vec<_> = stops
        .first()
        .map(|stop| (0.0, stop.1))
        .into_iter()
        .collect();
    for (index, &(start, from)) in stops.iter().enumerate() {
        all.push((start, from));
        if let Some(&(end, to)) = stops.get(index + 1)
            && let (None, None, Some(a), Some(b)) =
                (from.entry, to.entry, from.fallback, to.fallback)
            && a != b
            && from.alpha != to.alpha
        {
            all.extend((1..STEPS).map(|step| {
                let mix = |a: f32, b: f32| a + (b - a) * f32::from(step) / f32::from(STEPS);
                let color = Color::new(mix(a.r, b.r), mix(a.g, b.g), mix(a.b, b.b), mix(a.a, b.a));
                (mix(start, end), fixed(color, mix(from.alpha, to.alpha)))
            }));
        }
    }
    all.extend(stops.last().map(|stop| (1.0, stop.1)));
    all.dedup();
    all
}

/// Fades a paint that has only one fill, which spares a composite. Returns whether it could.
fn fade(paint: &mut ColorPaint, opacity: f32) -> bool {
    match paint {
        ColorPaint::Solid(color) => color.alpha *= opacity,
        ColorPaint::Gradient { stops, .. } => {
            stops.iter_mut().for_each(|stop| stop.1.alpha *= opacity)
        }
        ColorPaint::Path { paint, .. } => return fade(paint, opacity),
        _ => return false,
    }
    true
}

fn is_white(paint: &ColorPaint) -> bool {
    let white = |color: &PaletteColor| (color.entry, color.fallback) == (None, Some(Color::WHITE));
    match paint {
        ColorPaint::Layers(paints) => paints.iter().all(is_white),
        ColorPaint::Solid(color) => white(color),
        ColorPaint::Gradient { stops, .. } => stops.iter().all(|stop| white(&stop.1)),
        ColorPaint::Path { paint, .. } | ColorPaint::ClipBox(_, _, paint) => is_white(paint),
        ColorPaint::Composite(CompositeMode::SourceIn, pair) => is_white(&pair[0]),
        _ => false,
    }
}

fn stacked(layers: Vec<ColorPaint>) -> ColorPaint {
    <[_; 1]>::try_from(layers).map_or_else(ColorPaint::Layers, |[only]| only)
}

/// A paint, multiplied by the alpha of another.
fn inside(paint: ColorPaint, mask: ColorPaint) -> ColorPaint {
    ColorPaint::Composite(CompositeMode::SourceIn, Box::new([paint, mask]))
}

fn fixed(color: Color, alpha: f32) -> PaletteColor {
    PaletteColor {
        entry: None,
        alpha,
        fallback: Some(color),
    }
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

fn affine(t: usvg::Transform) -> Affine {
    Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from))
}

fn blend(mode: BlendMode) -> Option<CompositeMode> {
    Some(match mode {
        BlendMode::Normal => return None,
        BlendMode::Multiply => CompositeMode::Multiply,
        BlendMode::PlusLighter => CompositeMode::Plus,
        BlendMode::Screen => CompositeMode::Screen,
        BlendMode::Overlay => CompositeMode::Overlay,
        BlendMode::Darken => CompositeMode::Darken,
        BlendMode::Lighten => CompositeMode::Lighten,
        BlendMode::ColorDodge => CompositeMode::ColorDodge,
        BlendMode::ColorBurn => CompositeMode::ColorBurn,
        BlendMode::HardLight => CompositeMode::HardLight,
        BlendMode::SoftLight => CompositeMode::SoftLight,
        BlendMode::Difference => CompositeMode::Difference,
        BlendMode::Exclusion => CompositeMode::Exclusion,
        BlendMode::Hue => CompositeMode::Hue,
        BlendMode::Saturation => CompositeMode::Saturation,
        BlendMode::Color => CompositeMode::Color,
        BlendMode::Luminosity => CompositeMode::Luminosity,
    })
}
