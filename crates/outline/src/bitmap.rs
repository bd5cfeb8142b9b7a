//! The images of `CBDT` and `sbix` glyphs.

use kurbo::Rect;
use png::{ColorType, Transformations};

use crate::error::Fault;
use crate::limits::MAX_BITMAP_SIDE;

/// A glyph's image as the font stores it.
pub(crate) struct Image<'a> {
    pub(crate) png: &'a [u8],
    /// Its bottom left corner, in its own pixels with y up.
    pub(crate) corner: [i16; 2],
    pub(crate) pixels_per_em: u16,
}

/// A colour glyph's image.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bitmap {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// sRGB with straight alpha, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
    /// Where it lies, in ems with y up.
    pub bounds_em: Rect,
}

pub(crate) fn decode(image: &Image<'_>) -> Result<Bitmap, Fault> {
    let damaged =
        |error: png::DecodingError| Fault::damaged(format!("its image cannot be decoded: {error}"));
    let mut decoder = png::Decoder::new(std::io::Cursor::new(image.png));
    decoder.set_transformations(Transformations::normalize_to_color8() | Transformations::ALPHA);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    Fault::check(
        width.max(height) as usize,
        MAX_BITMAP_SIDE,
        "pixels along a side of its image",
    )?;
    if image.pixels_per_em == 0 {
        return Err(Fault::damaged("its strike has no size"));
    }
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut bytes).map_err(damaged)?;
    let bytes = &bytes[..frame.buffer_size()];
    let pixels = match frame.color_type {
        ColorType::Rgba => bytes.as_chunks().0.to_vec(),
        _ => bytes
            .as_chunks()
            .0
            .iter()
            .map(|&[grey, alpha]| [grey, grey, grey, alpha])
            .collect(),
    };
    let (corner, size) = (
        image.corner.map(f64::from),
        (f64::from(frame.width), f64::from(frame.height)),
    );
    let bounds = Rect::from_origin_size((corner[0], corner[1]), size);
    let bounds_em = bounds.scale_from_origin(f64::from(image.pixels_per_em).recip());
    Ok(Bitmap {
        width: frame.width,
        height: frame.height,
        pixels,
        bounds_em,
    })
}
