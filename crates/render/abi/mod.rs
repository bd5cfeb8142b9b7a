//! Every struct, constant and bit that the shaders share.
//!
//! In: plain values. Out: texels and vertices, laid out as `shaders/abi/` reads them. A test holds
//! the two sides against each other. It may use `math`.

/// Joins files of the `shaders` folder.
macro_rules! shaders {
    ($($file:literal),+) => {
        concat!($(include_str!(concat!("../../../shaders/", $file, ".wgsl"))),+)
    };
}

pub(crate) mod brush;
#[cfg(all(test, not(wgpu31)))]
mod compiler_tests;
pub(crate) mod header;
pub(crate) mod instance;
#[cfg(all(test, not(wgpu31)))]
mod portability_tests;
pub(crate) mod record;
pub(crate) mod shading;
pub(crate) mod source;
pub(crate) mod stroke;
#[cfg(all(test, not(wgpu31)))]
mod tests;
pub(crate) mod variant;

/// The texels in a row of a table.
pub(crate) const TABLE_WIDTH: usize = 2048;

/// An address in a table has at most this many bits.
pub(crate) const ADDRESS_BITS: u32 = 27;

/// The side of a page of coverage tiles. Pages of colour tiles start at this side too.
pub(crate) const PAGE_SIDE: u32 = 1024;

/// A scalable tile's taps are at most this many texels from the pixel's centre along each axis.
pub(crate) const SCALABLE_REACH: f32 = 1.4;

/// The most taps that the shader makes along each side of a pixel's footprint.
pub(crate) const MAX_TAPS: f32 = 6.0;

/// The bytes 0 and 255 of a distance tile are this many texels apart.
pub(crate) const DISTANCE_RANGE: f32 = 24.0;

/// The texels of one triangle of a fan.
pub(crate) const FAN_TEXELS: usize = 5;
