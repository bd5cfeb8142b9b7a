//! A picture in memory, and how it is read back from a texture.

use std::io::Write;
use std::path::Path;

use curvetext_outline::Color;
use glam::Vec4;

use super::error::{OffscreenError, block_on};
use crate::Problem;
use crate::gpu::readback::read_rows;
use crate::math::convert::byte;

/// A finished picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// sRGB with straight alpha, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
    /// What had to be left out of it.
    pub problems: Vec<Problem>,
}

impl Image {
    /// Reads back an 8-bit RGBA or BGRA texture that holds premultiplied alpha and allows
    /// `COPY_SRC`, once the queue's work is done: a screenshot. An `R8Unorm` texture gives white,
    /// with its one channel as alpha.
    ///
    /// # Errors
    /// The texture has another format or cannot be copied, the device fails, or this is a browser.
    pub fn from_texture(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        texture: &wgpu::Texture,
    ) -> Result<Self, OffscreenError> {
        block_on(
            "Image::from_texture_async",
            Self::from_texture_async(device, queue, texture),
        )
    }

    /// As [`from_texture`](Self::from_texture), for a browser too. On WebGL 2, the device's instance
    /// must have been made with [`wgpu::GlFenceBehavior::AutoFinish`].
    ///
    /// # Errors
    /// The texture has another format or cannot be copied, or the device fails.
    pub async fn from_texture_async(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        texture: &wgpu::Texture,
    ) -> Result<Self, OffscreenError> {
        use wgpu::TextureFormat::{Bgra8Unorm, R8Unorm, Rgba8Unorm};
        let (width, height, format) = (
            texture.width(),
            texture.height(),
            texture.format().remove_srgb_suffix(),
        );
        if !matches!(format, Rgba8Unorm | Bgra8Unorm | R8Unorm)
            || !texture.usage().contains(wgpu::TextureUsages::COPY_SRC)
        {
            return Err(OffscreenError::Device(
                "only an 8-bit RGBA, BGRA or R texture that allows COPY_SRC can be read".to_owned(),
            ));
        }
        let is_srgb = crate::math::color::is_srgb(texture.format());
        let convert = |&[a, g, c, alpha]: &[u8; 4]| {
            straighten(
                if format == Bgra8Unorm {
                    [c, g, a, alpha]
                } else {
                    [a, g, c, alpha]
                },
                is_srgb,
            )
        };
        let convert_row = |row: &[u8]| match format {
            R8Unorm => row
                .iter()
                .map(|&alpha| [u8::MAX, u8::MAX, u8::MAX, alpha])
                .collect(),
            _ => row.as_chunks().0.iter().map(convert).collect(),
        };
        let pixels = read_rows(device, queue, texture, convert_row)
            .await
            .map_err(OffscreenError::Device)?;
        Ok(Self {
            width,
            height,
            pixels,
            problems: Vec::new(),
        })
    }

    /// Encodes the picture as a PNG.
    ///
    /// # Errors
    /// The writer fails, or the pixels do not match the size.
    pub fn write_png(&self, writer: impl Write) -> std::io::Result<()> {
        let mut encoder = png::Encoder::new(writer, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }

    /// Writes the picture to a PNG file.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save_png(&self, path: impl AsRef<Path>) -> std::io::Result<()> {
        let mut bytes = Vec::new();
        self.write_png(&mut bytes)?;
        std::fs::write(path, bytes)
    }
}

/// Undoes premultiplication, which in an sRGB texture was done in linear light.
fn straighten(pixel: [u8; 4], is_srgb: bool) -> [u8; 4] {
    if matches!(pixel[3], 0 | 255) {
        return pixel;
    }
    let [r, g, b, a] = pixel;
    let color = Color::rgba8(r, g, b, a);
    let straight = Vec4::from(if is_srgb {
        color.to_linear()
    } else {
        color.to_array()
    }) / color.a;
    let encode = |c: f32| {
        if c <= 0.003_130_8 {
            12.92 * c
        } else {
            1.055 * c.powf(1.0 / 2.4) - 0.055
        }
    };
    let [r, g, b, _] = straight
        .to_array()
        .map(|c| byte(if is_srgb { encode(c) } else { c }));
    [r, g, b, a]
}
