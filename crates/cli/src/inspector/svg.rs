//! Writes a picture as SVG. All text becomes paths, so that it needs no font.

use std::fmt::Write;

use anyhow::Result;
use base64::Engine;
use curvetext::glam::{DVec3, Mat4, Vec4Swizzles};
use curvetext::kurbo::{Affine, BezPath, PathEl, Point};
use curvetext::{Color, Font, GlyphId};

use super::color_layers::color_layers;
use super::picture::{Encoded, Item, Picture};

/// A colour as `#rrggbbaa`.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
pub(crate) fn hex(color: Color) -> String {
    format!(
        "#{:08x}",
        u32::from_be_bytes(
            color
                .to_array()
                .map(|channel| (channel * 255.0).round() as u8)
        )
    )
}

/// An attribute for a colour and one for its opacity, since not all viewers read both as one.
fn paint(attribute: &str, color: Color) -> String {
    format!(
        r#"{attribute}="{}" {attribute}-opacity="{:.3}""#,
        &hex(color)[..7],
        color.a
    )
}

/// Text from a font, as character data.
fn escape(text: &str) -> String {
    let text = crate::messages::printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Path data for a path under a matrix. Perspective bends curves, so there they become lines.
fn data(path: &BezPath, matrix: Mat4) -> String {
    const TOLERANCE: f64 = 0.02;
    let mut elements = path.elements().to_vec();
    if matrix.x_axis.w != 0.0 || matrix.y_axis.w != 0.0 {
        elements.clear();
        curvetext::kurbo::flatten(path, TOLERANCE, |element| elements.push(element));
    }
    let at = |point: Point| {
        let seen = matrix.as_dmat4() * DVec3::new(point.x, point.y, 0.0).extend(1.0);
        let [x, y] = (seen.xy() / seen.w.max(1e-3)).to_array();
        format!("{x:.3},{y:.3}")
    };
    let command = |element: PathEl| match element {
        PathEl::MoveTo(p) => format!("M{}", at(p)),
        PathEl::LineTo(p) => format!("L{}", at(p)),
        PathEl::QuadTo(a, p) => format!("Q{} {}", at(a), at(p)),
        PathEl::CurveTo(a, b, p) => format!("C{} {} {}", at(a), at(b), at(p)),
        PathEl::ClosePath => "Z".to_owned(),
    };
    elements.into_iter().map(command).collect()
}

/// A glyph's outlines in ems with their colours. A gradient becomes its middle stop.
fn glyph_paths(
    font: &Font,
    glyph: GlyphId,
    ink: Color,
    palette_index: usize,
) -> Result<Vec<(BezPath, Color)>> {
    let layers = color_layers(font, glyph)?;
    if layers.is_empty() {
        return Ok(vec![(font.outline(glyph)?.to_path_em(), ink)]);
    }
    let palette = font
        .palette(palette_index)
        .or_else(|| font.palette(0))
        .unwrap_or_default();
    let filled = layers
        .iter()
        .filter_map(|layer| Some((layer, layer.colors.get(layer.colors.len() / 2)?)));
    filled
        .map(|(layer, color)| Ok((layer.path_em(font)?, color.resolve(&palette, ink))))
        .collect()
}

fn write_glyph(
    svg: &mut String,
    (font, glyph): (&Font, GlyphId),
    to_plane: Affine,
    matrix: Mat4,
    ink: Color,
    palette_index: usize,
) -> Result<()> {
    if let Some(bitmap) = font.bitmap(glyph, u16::MAX)? {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, bitmap.width, bitmap.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder
            .write_header()?
            .write_image_data(bitmap.pixels.as_flattened())?;
        let [x, y, w] = [matrix.x_axis, matrix.y_axis, matrix.w_axis]
            .map(|column| (column / matrix.w_axis.w).as_dvec4());
        let bounds = bitmap.bounds_em;
        let unit_to_em = Affine::new([
            bounds.width(),
            0.0,
            0.0,
            -bounds.height(),
            bounds.x0,
            bounds.y1,
        ]);
        let [a, b, c, d, e, f] =
            (Affine::new([x.x, x.y, y.x, y.y, w.x, w.y]) * to_plane * unit_to_em).as_coeffs();
        let encoded = base64::engine::general_purpose::STANDARD.encode(bytes);
        writeln!(
            svg,
            r#"<image width="1" height="1" preserveAspectRatio="none" transform="matrix({a} {b} {c} {d} {e} {f})" href="data:image/png;base64,{encoded}"/>"#
        )?;
        return Ok(());
    }
    for (path, color) in glyph_paths(font, glyph, ink, palette_index)?
        .iter()
        .filter(|entry| !entry.0.is_empty())
    {
        writeln!(
            svg,
            r#"<path {} d="{}"/>"#,
            paint("fill", *color),
            data(&(to_plane * path), matrix)
        )?;
    }
    Ok(())
}

pub(crate) fn write(picture: &Picture) -> Result<Encoded> {
    let mut warnings = Vec::new();
    let ([width, height], mut svg) = (picture.size.to_array(), String::new());
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round">"#
    )?;
    writeln!(
        svg,
        r#"<title>{}</title><rect width="{width}" height="{height}" {}/>"#,
        escape(&picture.title),
        paint("fill", picture.paper)
    )?;
    for (item, matrix) in &picture.items {
        match item {
            Item::Glyphs(block, ink) => {
                for (run, glyph) in block
                    .runs()
                    .iter()
                    .flat_map(|run| run.glyphs.iter().map(move |glyph| (run, glyph)))
                {
                    let to_plane = Affine::new(
                        [
                            run.size_px,
                            0.0,
                            run.size_px * run.slant,
                            -run.size_px,
                            glyph.x,
                            glyph.y,
                        ]
                        .map(f64::from),
                    );
                    if let Err(error) = write_glyph(
                        &mut svg,
                        (&run.font, glyph.id),
                        to_plane,
                        *matrix,
                        run.color.unwrap_or(*ink),
                        picture.palette_index,
                    ) {
                        warnings.push(format!("{error}; it is left out"));
                    }
                }
            }
            Item::Artwork(artwork) => {
                for mark in artwork.marks.iter().filter(|mark| !mark.path.is_empty()) {
                    let style = match mark.widths.first() {
                        Some(width) => format!(
                            r#"fill="none" stroke-width="{width}" {}"#,
                            paint("stroke", mark.color)
                        ),
                        None => paint("fill", mark.color),
                    };
                    writeln!(svg, r#"<path {style} d="{}"/>"#, data(&mark.path, *matrix))?;
                }
            }
        }
    }
    let bytes = (svg + "</svg>\n").into_bytes();
    Ok(Encoded { bytes, warnings })
}
