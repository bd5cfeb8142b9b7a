//! The images of `CBDT` and `sbix` glyphs.

use std::io::Cursor;

use kurbo::Rect;
use png::{ColorType, Transformations};

use crate::error::Fault;
use crate::limits::MAX_BITMAP_SIDE;

/// A glyph's image as the font stores it.
pub(crate) struct Image<'a> {
    pub(crate) data: &'a [u8],
    /// The tag of its format, as `sbix` has them.
    pub(crate) format: [u8; 4],
    /// Whether it is shown with its left and right exchanged.
    pub(crate) is_mirrored: bool,
    /// Its bottom left corner, in its own pixels with y up.
    pub(crate) corner: [f64; 2],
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

/// An image's width, height and pixels.
type Decoded = (u32, u32, Vec<[u8; 4]>);

pub(crate) fn decode(image: &Image<'_>) -> Result<Bitmap, Fault> {
    if image.pixels_per_em == 0 {
        return Err(Fault::damaged("its strike has no size"));
    }
    let (width, height, mut pixels) = match &image.format {
        b"png " => decode_png(image.data)?,
        b"jpg " => decode_jpeg(image.data)?,
        other => {
            let name = other.escape_ascii();
            return Err(Fault::damaged(format!(
                "its image is '{name}', and not PNG or JPEG"
            )));
        }
    };
    if image.is_mirrored {
        pixels
            .chunks_mut(width.max(1) as usize)
            .for_each(<[_]>::reverse);
    }
    let [x, y] = image.corner;
    let bounds = Rect::from_origin_size((x, y), (f64::from(width), f64::from(height)));
    Ok(Bitmap {
        width,
        height,
        pixels,
        bounds_em: bounds.scale_from_origin(f64::from(image.pixels_per_em).recip()),
    })
}

fn undecodable(error: impl std::fmt::Display) -> Fault {
    Fault::damaged(format!("its image cannot be decoded: {error}"))
}

fn check_side(side: usize) -> Result<(), Fault> {
    Fault::check(side, MAX_BITMAP_SIDE, "pixels along a side of its image")
}

fn decode_png(data: &[u8]) -> Result<Decoded, Fault> {
    let mut decoder = png::Decoder::new(Cursor::new(data));
    decoder.set_transformations(Transformations::normalize_to_color8() | Transformations::ALPHA);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(undecodable)?.size();
    check_side(width.max(height) as usize)?;
    let mut reader = decoder.read_info().map_err(undecodable)?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut bytes).map_err(undecodable)?;
    let bytes = &bytes[..frame.buffer_size()];
    let pixels = match frame.color_type {
        ColorType::Rgba => bytes.as_chunks().0.to_vec(),
        _ => (bytes.as_chunks().0.iter())
            .map(|&[grey, alpha]| [grey, grey, grey, alpha])
            .collect(),
    };
    Ok((frame.width, frame.height, pixels))
}

#[cfg(feature = "jpeg")]
fn decode_jpeg(data: &[u8]) -> Result<Decoded, Fault> {
    let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(data));
    decoder.decode_headers().map_err(undecodable)?;
    let info = decoder
        .info()
        .ok_or_else(|| undecodable("it has no size"))?;
    check_side(info.width.max(info.height).into())?;
    let bytes = decoder.decode().map_err(undecodable)?;
    let count = usize::from(info.width) * usize::from(info.height);
    let pixels = match bytes.len().checked_div(count) {
        Some(1) => bytes.iter().map(|&grey| [grey, grey, grey, 255]).collect(),
        Some(3) => bytes
            .as_chunks()
            .0
            .iter()
            .map(|&[r, g, b]| [r, g, b, 255])
            .collect(),
        _ => return Err(undecodable("it is neither grey nor RGB")),
    };
    Ok((info.width.into(), info.height.into(), pixels))
}

#[cfg(not(feature = "jpeg"))]
fn decode_jpeg(_: &[u8]) -> Result<Decoded, Fault> {
    Err(undecodable("it is a JPEG, which needs the feature `jpeg`"))
}
