//! The attachments of the pass that text is drawn in.

use wgpu::TextureFormat;

/// How the partly covered pixels at an edge are weighed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeWeight {
    /// Alpha is the share of the pixel that is covered. Use this on a transparent background, and
    /// where text must be physically right. On a target that blends in linear light (an sRGB or
    /// floating-point format), small light text looks bolder than dark text.
    #[default]
    Coverage,
    /// Light text on dark and dark text on light look equally heavy on every target. Use this on
    /// an opaque background. It changes nothing on a target that blends sRGB-encoded values.
    Perceptual,
}

/// How text uses a depth attachment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Depth {
    pub(crate) format: TextureFormat,
    pub(crate) is_reversed: bool,
    pub(crate) tests: bool,
    pub(crate) writes: bool,
    /// In steps of 1/16 pixel.
    pub(crate) bias: u16,
}

impl Depth {
    /// Nearer things, which have less depth, hide text. Text writes no depth.
    pub const fn new(format: TextureFormat) -> Self {
        Self {
            format,
            is_reversed: false,
            tests: true,
            writes: false,
            bias: 4,
        }
    }

    /// With `true`, nearer things have more depth.
    #[must_use]
    pub const fn reversed(self, is_reversed: bool) -> Self {
        Self {
            is_reversed,
            ..self
        }
    }

    /// With `false`, nothing hides text: for a HUD in a pass that has a depth attachment.
    #[must_use]
    pub const fn test(self, tests: bool) -> Self {
        Self { tests, ..self }
    }

    /// With `true`, pixels that are at least half opaque hide what is behind them, other text
    /// included. It draws the text twice.
    #[must_use]
    pub const fn write(self, writes: bool) -> Self {
        Self { writes, ..self }
    }

    /// Brings text forward by about this many pixels' worth of its slope, so that it does not
    /// flicker on a wall in the same plane. It then also shows through that much of whatever stands
    /// on it. The default is a quarter.
    #[must_use]
    pub const fn bias(self, bias: u8) -> Self {
        self.fine_bias(16 * bias as u16)
    }

    /// As [`bias`](Self::bias), in sixteenths of a pixel.
    #[must_use]
    pub const fn fine_bias(self, sixteenths: u16) -> Self {
        Self {
            bias: sixteenths,
            ..self
        }
    }
}

/// The attachments of the pass that a [`Renderer`](crate::Renderer) draws in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub(crate) format: TextureFormat,
    pub(crate) sample_count: u32,
    pub(crate) depth: Option<Depth>,
    pub(crate) edge_weight: EdgeWeight,
}

impl Target {
    /// One colour attachment, with one sample and no depth. It receives premultiplied alpha.
    pub const fn new(format: TextureFormat) -> Self {
        Self {
            format,
            sample_count: 1,
            depth: None,
            edge_weight: EdgeWeight::Coverage,
        }
    }

    /// Sets the attachments' sample count. Text is as smooth with one sample as with more.
    #[must_use]
    pub const fn sample_count(self, sample_count: u32) -> Self {
        Self {
            sample_count,
            ..self
        }
    }

    /// Adds a depth attachment.
    #[must_use]
    pub const fn depth(self, depth: Depth) -> Self {
        Self {
            depth: Some(depth),
            ..self
        }
    }

    /// Sets how edges are weighed.
    #[must_use]
    pub const fn edge_weight(self, edge_weight: EdgeWeight) -> Self {
        Self {
            edge_weight,
            ..self
        }
    }
}
