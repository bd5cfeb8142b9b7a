//! Colours as the GPU blends them.

use curvetext_outline::Color;
use glam::Vec4;
use wgpu::TextureFormat;

/// A colour with premultiplied alpha, in linear light or sRGB-encoded.
pub(crate) fn premultiplied(color: Color, is_linear: bool) -> Vec4 {
    let channels = Vec4::from(if is_linear {
        color.to_linear()
    } else {
        color.to_array()
    });
    channels.with_w(1.0) * color.a.clamp(0.0, 1.0)
}

/// Whether a texture of this format is sRGB-encoded, and is decoded as it is read.
pub(crate) fn is_srgb(format: TextureFormat) -> bool {
    format.remove_srgb_suffix() != format
}

/// Whether shaders see linear light in a texture of this format, and not sRGB-encoded values.
pub(crate) fn is_linear(format: TextureFormat) -> bool {
    use TextureFormat::{
        Bc6hRgbFloat, Bc6hRgbUfloat, Rg11b10Ufloat, Rgb9e5Ufloat, Rgba16Float, Rgba32Float,
    };
    is_srgb(format)
        || matches!(
            format,
            Rgba16Float | Rgba32Float | Rg11b10Ufloat | Rgb9e5Ufloat | Bc6hRgbFloat | Bc6hRgbUfloat
        )
}
