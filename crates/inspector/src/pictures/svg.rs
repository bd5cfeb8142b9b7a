//! Writes a picture as SVG. All text becomes paths, so that it needs no font.

use std::fmt::Write;

use anyhow::Result;
use base64::Engine;
use curvetext::glam::Mat4;
use curvetext::kurbo::Affine;
use curvetext::{Color, Font, GlyphFormat, GlyphId};

use super::picture::{Encoded, Item, Picture};
use super::svg_paint::{Painter, data, paint, transform};

/// Text from a font, as character data.
fn escape(text: &str) -> String {
    let text = crate::messages::printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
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
        let bounds = bitmap.bounds_em;
        let unit_to_em = Affine::new([
            bounds.width(),
            0.0,
            0.0,
            -bounds.height(),
            bounds.x0,
            bounds.y1,
        ]);
        let transform = transform(matrix, to_plane * unit_to_em);
        let encoded = base64::engine::general_purpose::STANDARD.encode(bytes);
        writeln!(
            svg,
            r#"<image width="1" height="1" preserveAspectRatio="none" transform="{transform}" href="data:image/png;base64,{encoded}"/>"#
        )?;
        return Ok(());
    }
    let colors = match font.color_paint(glyph) {
        // The engine draws such a glyph as its outline.
        Err(_) if font.glyph_format(glyph) == GlyphFormat::Svg => None,
        colors => colors?,
    };
    if let Some(colors) = colors {
        let palette = font
            .palette(palette_index)
            .or_else(|| font.palette(0))
            .unwrap_or_default();
        // A glyph that fails halfway must leave no open element.
        let mut painter = Painter {
            svg: String::new(),
            first_id: svg.len(),
            font,
            palette,
            ink,
            to_plane,
            matrix,
        };
        painter.paint(&colors)?;
        *svg += &painter.svg;
    } else {
        let path = font.outline(glyph)?.to_path_em();
        if !path.is_empty() {
            writeln!(
                svg,
                r#"<path {} d="{}"/>"#,
                paint("fill", ink),
                data(&(to_plane * path), matrix)
            )?;
        }
    }
    Ok(())
}

pub(super) fn write(picture: &Picture) -> Result<Encoded> {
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
