//! Tells a draw that is changing from one that stands still.

use glam::Mat2;

use crate::picture::content::Change;

/// A draw has come to rest once it has not changed for this many frames.
const REST_FRAMES: u8 = 6;

/// How a draw's tiles should be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It has only just appeared, in a place where text usually stands still.
    New,
    /// It needs tiles that will serve the next frames too.
    Moving(Change),
    /// It deserves tiles that are made for just this size and width.
    Still,
}

/// What a draw has lately done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    /// Its Jacobian when its size last changed. Comparing with this catches a slow drift too.
    anchor: Option<Mat2>,
    /// The frames that are left until it is no longer new, and until its size and its widths rest.
    new_frames: u8,
    size_frames: u8,
    width_frames: u8,
}

impl Motion {
    /// Notes a change of style.
    pub(crate) fn restyle(&mut self, change: Change) {
        if change.size {
            self.size_frames = REST_FRAMES + 1;
        }
        if change.width {
            self.width_frames = REST_FRAMES + 1;
        }
    }

    fn is_anchored_at(&self, to_pixels: Mat2) -> bool {
        /// The matrices of a text that only slides differ by this share, through rounding.
        const SAME: f32 = 1e-4;
        self.anchor.is_some_and(|anchor| {
            let size = (anchor.x_axis.abs() + anchor.y_axis.abs()).max_element();
            anchor == to_pixels || anchor.abs_diff_eq(to_pixels, SAME * size)
        })
    }

    /// Whether [`advance`](Self::advance) would find that its size is changing.
    pub(crate) fn is_resizing(mut self, to_pixels: Mat2, is_in_perspective: bool) -> bool {
        matches!(
            self.advance(to_pixels, || is_in_perspective),
            Pace::Moving(Change { size: true, .. })
        )
    }

    /// Notes a frame in which the draw's plane has the Jacobian `to_pixels`. `is_in_perspective`
    /// says whether any move of the camera would change that.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        to_pixels: Mat2,
        is_in_perspective: impl FnOnce() -> bool,
    ) -> Pace {
        for frames in [
            &mut self.new_frames,
            &mut self.size_frames,
            &mut self.width_frames,
        ] {
            *frames = frames.saturating_sub(1);
        }
        if !self.is_anchored_at(to_pixels) {
            if self.anchor.is_some() || is_in_perspective() {
                self.size_frames = REST_FRAMES;
            } else {
                self.new_frames = REST_FRAMES;
            }
            self.anchor = Some(to_pixels);
        }
        match (self.size_frames > 0, self.width_frames > 0) {
            (false, false) if self.new_frames > 0 => Pace::New,
            (false, false) => Pace::Still,
            (size, width) => Pace::Moving(Change { size, width }),
        }
    }
}
