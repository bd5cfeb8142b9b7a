//! Settings for preparing one frame.

use std::time::Duration;

/// Settings for [`Renderer::prepare_with`](crate::Renderer::prepare_with). With the default, every
/// frame is complete, however long that takes.
///
/// A limit on building spreads a screen of new glyphs over several frames. Until its own tile or
/// mesh is built, a glyph is drawn from the nearest one that the atlas has. Glyphs that have none
/// are built first, and are left out meanwhile. [`FrameStats::pending_builds`](crate::FrameStats)
/// says how much is left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PrepareOptions {
    pub(crate) max_builds: Option<usize>,
    pub(crate) max_build_time: Option<Duration>,
    pub(crate) is_still: bool,
    pub(crate) max_tile_px: Option<u16>,
}

impl PrepareOptions {
    /// Builds at most this many tiles and meshes in the frame. A colour glyph counts as one.
    #[must_use]
    pub const fn max_builds(self, count: usize) -> Self {
        Self {
            max_builds: Some(count),
            ..self
        }
    }

    /// Stops reading and building glyphs once this much time has passed since the call began. A few
    /// are always built, so that the work ends.
    #[must_use]
    pub const fn max_build_time(self, time: Duration) -> Self {
        Self {
            max_build_time: Some(time),
            ..self
        }
    }

    /// Draws glyphs from tiles up to this many pixels per em, and as meshes beyond. A tile is the
    /// quicker to draw, and takes about 6 bytes for each pixel of its em square at each size. Without
    /// this, tiles end at 72, or at 136 in a long upright text. No tile has ink over 240 pixels across.
    #[must_use]
    pub const fn max_tile_size(self, px_per_em: u16) -> Self {
        Self {
            max_tile_px: Some(px_per_em),
            ..self
        }
    }

    /// With `true`, everything is drawn as if it had stood still, whatever earlier frames showed.
    /// That suits a screenshot or a video, but text that changes size then keeps building tiles.
    #[must_use]
    pub const fn still(self, is_still: bool) -> Self {
        Self { is_still, ..self }
    }
}
