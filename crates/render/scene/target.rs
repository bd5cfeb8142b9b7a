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
    /// Without a colour attachment, `format` serves only for layers.
    pub(crate) has_color: bool,
    alpha_to_coverage: bool,
}

impl Target {
    /// One colour attachment, with one sample and no depth. It receives premultiplied alpha.
    pub const fn new(format: TextureFormat) -> Self {
        Self {
            format,
            sample_count: 1,
            depth: None,
            edge_weight: EdgeWeight::Coverage,
            has_color: true,
            alpha_to_coverage: false,
        }
    }

    /// A depth attachment alone, for a shadow map or a prepass. Pixels that are at least half opaque
    /// write their depth, with no bias. Lights and materials are ignored.
    pub const fn depth_only(depth: Depth) -> Self {
        Self {
            has_color: false,
            ..Self::new(TextureFormat::Rgba8Unorm).depth(depth.write(true).bias(0))
        }
    }

    /// With `true` and several samples, text covers a share of each pixel's samples in place of
    /// blending, and writes its depth to those. Opaque texts then need no sorting, but an edge has only
    /// as many shades as there are samples.
    #[must_use]
    pub const fn alpha_to_coverage(self, alpha_to_coverage: bool) -> Self {
        Self {
            alpha_to_coverage,
            ..self
        }
    }

    /// The target of a pass that draws this one's layers.
    pub(crate) fn for_layers(&self, format: TextureFormat) -> Self {
        Self::new(format).edge_weight(self.edge_weight)
    }

    /// Whether alpha to coverage is asked for, and can be had.
    pub(crate) fn covers_samples(&self) -> bool {
        self.alpha_to_coverage && self.has_color && self.sample_count > 1
    }

    pub(crate) fn writes_depth(&self) -> bool {
        self.depth
            .is_some_and(|depth| depth.writes || !self.has_color || self.covers_samples())
    }

    /// The passes over a text, as whether each writes only depth.
    pub(crate) fn passes(&self) -> impl Iterator<Item = bool> + use<> {
        [
            self.writes_depth().then_some(true),
            self.has_color.then_some(false),
        ]
        .into_iter()
        .flatten()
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
