//! Finding a glyph, and everything that is known of it.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use curvetext::kurbo::{Affine, BezPath, Shape};
use curvetext::{Font, GlyphFormat, GlyphId};
use curvetext_mesh::{CurveClass, Mesh, Texel, TriangleKind};
use curvetext_outline::{ColorPaint, Outline, PaletteColor, PointKind};
use serde::Serialize;

/// The name and characters of every glyph of a face.
pub(crate) struct Catalogue {
    pub(crate) names: Vec<String>,
    pub(crate) characters: Vec<Vec<char>>,
}

/// The character that a query stands for, if it is one or a code such as `U+0041`.
pub(crate) fn character_of(query: &str) -> Option<char> {
    match query.strip_prefix("U+").or(query.strip_prefix("u+")) {
        Some(code) => char::from_u32(u32::from_str_radix(code, 16).ok()?),
        None => query.parse().ok(),
    }
}

impl Catalogue {
    pub(crate) fn new(font: &Font) -> Self {
        let mut characters = vec![Vec::new(); font.glyph_count() as usize];
        font.characters()
            .into_iter()
            .for_each(|(character, glyph)| characters[glyph.0 as usize].push(character));
        Self {
            names: font.glyph_names(),
            characters,
        }
    }

    /// The one glyph that an id, a character, a code or a name means.
    pub(crate) fn find(&self, font: &Font, query: &str) -> Result<GlyphId> {
        if !query.is_empty() && query.bytes().all(|byte| byte.is_ascii_digit()) {
            let id = query.parse().ok().filter(|&id| id < font.glyph_count());
            return id.map(GlyphId).with_context(|| {
                format!(
                    "there is no glyph {query}; the font has {} glyphs, from 0",
                    font.glyph_count()
                )
            });
        }
        let named = || {
            (0..)
                .zip(&self.names)
                .find(|(_, name)| !name.is_empty() && *name == query)
                .map(|found| GlyphId(found.0))
        };
        match (
            character_of(query)
                .and_then(|character| font.glyph_for(character))
                .or_else(named),
            character_of(query),
        ) {
            (Some(glyph), _) => Ok(glyph),
            (None, Some(character)) => bail!(
                "the font has no glyph for U+{:04X} '{character}'",
                u32::from(character)
            ),
            (None, None) => bail!("the font has no glyph named '{query}'"),
        }
    }
}

/// One outline of a colour glyph, with what fills it.
pub(crate) struct ColorLayer {
    pub(crate) glyph: GlyphId,
    pub(crate) transform: Affine,
    /// "solid", "gradient" or "other layers".
    pub(crate) fill: &'static str,
    pub(crate) colors: Vec<PaletteColor>,
}

/// A colour glyph's outlines, from the bottom up.
pub(crate) fn color_layers(paint: &ColorPaint, layers: &mut Vec<ColorLayer>) {
    match paint {
        ColorPaint::Layers(paints) => paints.iter().for_each(|paint| color_layers(paint, layers)),
        ColorPaint::ClipBox(_, _, inner) => color_layers(inner, layers),
        ColorPaint::Composite(_, pair) => pair
            .iter()
            .rev()
            .for_each(|paint| color_layers(paint, layers)),
        ColorPaint::Glyph(glyph, transform, inner) => {
            let (fill, colors) = match &**inner {
                ColorPaint::Solid(color) => ("solid", vec![*color]),
                ColorPaint::Gradient { stops, .. } => {
                    ("gradient", stops.iter().map(|stop| stop.1).collect())
                }
                _ => ("other layers", Vec::new()),
            };
            layers.push(ColorLayer {
                glyph: *glyph,
                transform: *transform,
                fill,
                colors,
            });
            color_layers(inner, layers);
        }
        _ => {}
    }
}

pub(crate) struct GlyphDetails {
    pub(crate) font: Font,
    pub(crate) id: GlyphId,
    pub(crate) name: String,
    pub(crate) characters: Vec<char>,
    pub(crate) outline: Outline,
    pub(crate) path_em: BezPath,
    pub(crate) mesh: Mesh,
    pub(crate) color_layers: Vec<ColorLayer>,
}

pub(crate) fn point_kind_name(kind: PointKind) -> &'static str {
    match kind {
        PointKind::OffCurve => "off",
        PointKind::Implied => "implied",
        _ => "on",
    }
}

pub(crate) fn triangle_kind_name(kind: TriangleKind) -> &'static str {
    match kind {
        TriangleKind::Inside => "inside",
        TriangleKind::Convex => "convex",
        TriangleKind::Concave => "concave",
        _ => "outside",
    }
}

pub(crate) fn class_name(class: CurveClass) -> &'static str {
    match class {
        CurveClass::Line => "line",
        CurveClass::Quadratic => "quadratic",
        CurveClass::Serpentine => "serpentine",
        CurveClass::Loop => "loop",
        CurveClass::Cusp => "cusp",
        CurveClass::CuspAtInfinity => "cusp at infinity",
        _ => "other",
    }
}

/// How many times each name occurs, with `always` there even if they do not.
fn tally(
    always: &[&'static str],
    names: impl Iterator<Item = &'static str>,
) -> BTreeMap<&'static str, usize> {
    let mut counts: BTreeMap<_, _> = always.iter().map(|&name| (name, 0)).collect();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}

/// Lengths are in font units, with y up.
#[derive(Serialize)]
pub(crate) struct GlyphReport {
    id: u32,
    name: String,
    characters: Vec<String>,
    format: &'static str,
    pub(crate) points: BTreeMap<&'static str, usize>,
    pub(crate) metrics: GlyphMetrics,
    pub(crate) mesh: MeshReport,
    components: Vec<u32>,
    layers: Vec<LayerReport>,
    contours: Vec<Vec<PointReport>>,
}

#[derive(Serialize)]
pub(crate) struct GlyphMetrics {
    pub(crate) advance: f32,
    units_per_em: u16,
    /// Left, bottom, right and top. `None` for a blank outline.
    bounds: Option<[f64; 4]>,
}

#[derive(Serialize)]
pub(crate) struct MeshReport {
    pub(crate) route: String,
    pub(crate) triangles: usize,
    vertices: usize,
    pub(crate) bytes: usize,
    kinds: BTreeMap<&'static str, usize>,
    segments: BTreeMap<&'static str, usize>,
    split_hulls: usize,
}

#[derive(Serialize)]
struct LayerReport {
    glyph: u32,
    fill: &'static str,
    /// `None` for the text's own colour.
    entries: Vec<Option<u16>>,
}

#[derive(Serialize)]
struct PointReport {
    x: f64,
    y: f64,
    kind: &'static str,
}

impl GlyphDetails {
    pub(crate) fn new(font: &Font, id: GlyphId, catalogue: &Catalogue) -> Result<Self> {
        curvetext::validate_glyph(font, id)?;
        let (outline, mut layers) = (font.outline(id)?, Vec::new());
        font.color_paint(id)?
            .iter()
            .for_each(|paint| color_layers(paint, &mut layers));
        let path_em = outline.to_path_em();
        Ok(Self {
            font: font.clone(),
            id,
            name: catalogue.names[id.0 as usize].clone(),
            characters: catalogue.characters[id.0 as usize].clone(),
            mesh: Mesh::new(&path_em).with_context(|| format!("glyph {id}"))?,
            outline,
            path_em,
            color_layers: layers,
        })
    }

    /// Its name, id and first code.
    pub(crate) fn title(&self) -> String {
        let code = self
            .characters
            .first()
            .map(|&character| format!("  U+{:04X}", u32::from(character)));
        format!(
            "{}  #{}{}",
            crate::output::printable(&self.name),
            self.id,
            code.unwrap_or_default()
        )
        .trim_start()
        .to_owned()
    }

    pub(crate) fn report(&self) -> GlyphReport {
        let (contours, mesh, units) = (
            self.outline.contours(),
            &self.mesh,
            self.font.units_per_em(),
        );
        let rounded = |em: f64| (em * f64::from(units) * 1e4).round() / 1e4;
        let bounds = self.path_em.bounding_box();
        let point = |point: &curvetext_outline::OutlinePoint| PointReport {
            x: point.position.x,
            y: point.position.y,
            kind: point_kind_name(point.kind),
        };
        GlyphReport {
            id: self.id.0,
            name: self.name.clone(),
            characters: self
                .characters
                .iter()
                .map(|&character| format!("U+{:04X}", u32::from(character)))
                .collect(),
            format: match self.font.glyph_format(self.id) {
                GlyphFormat::Layers => "layers",
                GlyphFormat::Bitmap => "bitmap",
                GlyphFormat::Svg => "svg",
                _ => "outline",
            },
            points: [PointKind::OnCurve, PointKind::OffCurve, PointKind::Implied]
                .into_iter()
                .map(|kind| (point_kind_name(kind), self.outline.point_count(kind)))
                .collect(),
            metrics: GlyphMetrics {
                advance: (self.font.advance_em(self.id).unwrap_or(0.0) * f32::from(units) * 100.0)
                    .round()
                    / 100.0,
                units_per_em: units,
                bounds: (!self.path_em.is_empty())
                    .then(|| [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(rounded)),
            },
            mesh: MeshReport {
                route: format!("{:?}", mesh.route()).to_lowercase(),
                triangles: mesh.triangles().len(),
                vertices: mesh.points().len(),
                bytes: if mesh.triangles().is_empty() {
                    0
                } else {
                    mesh.pack().texels.len() * size_of::<Texel>()
                },
                kinds: tally(
                    &["inside", "outside", "convex", "concave"],
                    mesh.triangles()
                        .iter()
                        .map(|triangle| triangle_kind_name(triangle.kind)),
                ),
                segments: tally(
                    &[],
                    mesh.segments()
                        .iter()
                        .map(|segment| class_name(segment.class())),
                ),
                split_hulls: mesh
                    .segments()
                    .iter()
                    .filter(|segment| segment.was_split())
                    .count(),
            },
            components: self
                .outline
                .components()
                .iter()
                .map(|component| component.glyph.0)
                .collect(),
            layers: (self.color_layers.iter())
                .map(|layer| LayerReport {
                    glyph: layer.glyph.0,
                    fill: layer.fill,
                    entries: layer.colors.iter().map(|color| color.entry).collect(),
                })
                .collect(),
            contours: contours
                .iter()
                .map(|contour| contour.points().iter().map(point).collect())
                .collect(),
        }
    }
}
