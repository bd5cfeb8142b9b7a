//! Finding a glyph, and everything that is known of it.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use curvetext::kurbo::{BezPath, Shape};
use curvetext::{Font, GlyphFormat, GlyphId};
use curvetext_mesh::{CurveClass, Mesh, Texel, TriangleKind};
use curvetext_outline::{Outline, PointKind};
use serde::Serialize;

use super::color_layers::{ColorLayer, color_layers};
use crate::messages::{code, printable};

/// The name and characters of every glyph of a face.
pub struct Catalogue {
    pub names: Vec<String>,
    pub characters: Vec<Vec<char>>,
}

/// The character that a query stands for, if it is one or a code such as `U+0041`.
pub fn character_of(query: &str) -> Option<char> {
    match query.strip_prefix("U+").or(query.strip_prefix("u+")) {
        Some(code) => char::from_u32(u32::from_str_radix(code, 16).ok()?),
        None => query.parse().ok(),
    }
}

/// Whether a character is a radical, a compatibility form or private, and so not the usual code of a
/// glyph that it shares.
fn is_unusual(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2E80}'..='\u{2FDF}' | '\u{3190}'..='\u{319F}' | '\u{31C0}'..='\u{31EF}' | '\u{E000}'..='\u{FAFF}' | '\u{2F800}'..='\u{2FA1F}')
}

impl Catalogue {
    pub fn new(font: &Font) -> Self {
        let mut characters = vec![Vec::new(); font.glyph_count() as usize];
        for (character, glyph) in font.characters() {
            characters[glyph.0 as usize].push(character);
        }
        for codes in &mut characters {
            codes.sort_by_key(|&character| is_unusual(character));
        }
        Self {
            names: font.glyph_names(),
            characters,
        }
    }

    /// A glyph's name, or else its character, or else its id.
    pub fn label(&self, glyph: GlyphId) -> String {
        let at = glyph.0 as usize;
        let name = self.names.get(at).filter(|name| !name.is_empty());
        let character = || Some(self.characters.get(at)?.first()?.to_string());
        (name.cloned().or_else(character)).unwrap_or_else(|| format!("#{glyph}"))
    }

    pub fn labels(&self, glyphs: impl Iterator<Item = GlyphId>) -> String {
        let labels: Vec<_> = glyphs.map(|glyph| self.label(glyph)).collect();
        if labels.is_empty() {
            "nothing".to_owned()
        } else {
            labels.join(" ")
        }
    }

    /// The one glyph that an id, a character, a code or a name means.
    pub fn find(&self, font: &Font, query: &str) -> Result<GlyphId> {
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

pub struct GlyphDetails {
    pub font: Font,
    pub id: GlyphId,
    pub name: String,
    pub characters: Vec<char>,
    pub outline: Outline,
    pub path_em: BezPath,
    pub mesh: Mesh,
    pub color_layers: Vec<ColorLayer>,
}

pub fn point_kind_name(kind: PointKind) -> &'static str {
    match kind {
        PointKind::OffCurve => "off",
        PointKind::Implied => "implied",
        _ => "on",
    }
}

pub fn triangle_kind_name(kind: TriangleKind) -> &'static str {
    match kind {
        TriangleKind::Inside => "inside",
        TriangleKind::Convex => "convex",
        TriangleKind::Concave => "concave",
        _ => "outside",
    }
}

pub fn class_name(class: CurveClass) -> &'static str {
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
pub struct GlyphReport {
    id: u32,
    name: String,
    characters: Vec<String>,
    format: &'static str,
    pub points: BTreeMap<&'static str, usize>,
    pub metrics: GlyphMetrics,
    pub mesh: MeshReport,
    components: Vec<u32>,
    layers: Vec<LayerReport>,
    contours: Vec<Vec<PointReport>>,
}

#[derive(Serialize)]
pub struct GlyphMetrics {
    pub advance: f32,
    units_per_em: u16,
    /// Left, bottom, right and top. `None` for a blank outline.
    bounds: Option<[f64; 4]>,
}

#[derive(Serialize)]
pub struct MeshReport {
    pub route: String,
    pub triangles: usize,
    vertices: usize,
    pub bytes: usize,
    kinds: BTreeMap<&'static str, usize>,
    segments: BTreeMap<&'static str, usize>,
    split_hulls: usize,
}

#[derive(Serialize)]
struct LayerReport {
    /// `None` for a path of an `SVG ` glyph.
    glyph: Option<u32>,
    fill: &'static str,
    /// `None` for a colour that is not the palette's.
    entries: Vec<Option<u16>>,
}

#[derive(Serialize)]
struct PointReport {
    x: f64,
    y: f64,
    kind: &'static str,
}

impl GlyphDetails {
    pub fn new(font: &Font, id: GlyphId, catalogue: &Catalogue) -> Result<Self> {
        // An `SVG ` glyph that cannot be drawn still has its outline to show.
        if font.glyph_format(id) != GlyphFormat::Svg {
            curvetext::validate_glyph(font, id)?;
        }
        let (outline, layers) = (font.outline(id)?, color_layers(font, id)?);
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

    /// Its name, id and codes.
    pub fn title(&self) -> String {
        /// A font of placeholders gives one glyph thousands.
        const MAX_CODES: usize = 8;
        let mut codes: Vec<_> = self
            .characters
            .iter()
            .take(MAX_CODES)
            .map(|&character| code(character))
            .collect();
        if self.characters.len() > MAX_CODES {
            codes.push(format!("and {} more", self.characters.len() - MAX_CODES));
        }
        format!(
            "{}  #{}  {}",
            printable(&self.name),
            self.id,
            codes.join(" ")
        )
        .trim()
        .to_owned()
    }

    pub fn report(&self) -> GlyphReport {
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
                .map(|&character| code(character))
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
                    glyph: layer.glyph().map(|glyph| glyph.0),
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
