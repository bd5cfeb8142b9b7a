//! Tells what about a draw is moving, and what stands still.

use glam::Mat2;

use crate::picture::content::Change;

/// A change that comes later than this many frames after the last is a jump, and starts no motion.
const MAX_GAP: u8 = 32;

/// A motion has ended when no change has come for this many of its gaps, and this many frames.
const REST_GAPS: u8 = 4;
const REST_FRAMES: u8 = 6;

/// Times the changes of one quantity.
#[derive(Clone, Copy, Debug, Default)]
struct Clock {
    /// The frames since it last changed, or since the draw appeared.
    idle: u8,
    /// It is moving until it has been idle for this long.
    wait: u8,
}

impl Clock {
    fn note_change(&mut self) {
        match std::mem::take(&mut self.idle) {
            0 => {}
            gap @ 1..=MAX_GAP => self.wait = (REST_GAPS * gap).clamp(REST_FRAMES, MAX_GAP),
            _ => self.wait = 0,
        }
    }
}

/// What a draw has lately done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    /// Its Jacobian when its size last changed. Comparing with this catches a slow drift too.
    anchor: Option<Mat2>,
    size: Clock,
    width: Clock,
    axes: Clock,
}

impl Motion {
    /// Lets some frames go by.
    pub(crate) fn pass(&mut self, frames: u8) {
        for clock in [&mut self.size, &mut self.width, &mut self.axes] {
            clock.idle = clock.idle.saturating_add(frames);
        }
    }

    pub(crate) fn note(&mut self, change: Change) {
        if change.size {
            self.size.note_change();
        }
        if change.width {
            self.width.note_change();
        }
        if change.axes {
            self.axes.note_change();
        }
    }

    /// Notes the Jacobian of the draw's plane. If any move of the camera would change that, the draw
    /// starts out moving.
    #[inline]
    pub(crate) fn observe(&mut self, to_pixels: Mat2, is_in_perspective: impl FnOnce() -> bool) {
        /// The matrices of a text that only slides differ by this share, through rounding.
        const SAME: f32 = 1e-4;
        let size = (to_pixels.x_axis.abs() + to_pixels.y_axis.abs()).max_element();
        match self.anchor {
            Some(anchor) if anchor.abs_diff_eq(to_pixels, SAME * size) || !size.is_finite() => {
                return;
            }
            Some(_) => self.size.note_change(),
            None if is_in_perspective() => self.size.wait = REST_FRAMES,
            None => {}
        }
        self.anchor = Some(to_pixels);
    }

    /// Brings everything to rest.
    pub(crate) fn stop(&mut self) {
        self.size.wait = 0;
        self.width.wait = 0;
        self.axes.wait = 0;
    }

    pub(crate) fn moving(&self) -> Change {
        let [size, width, axes] =
            [self.size, self.width, self.axes].map(|clock| clock.idle < clock.wait);
        Change { size, width, axes }
    }

    /// The pixels of the screen for each of the plane, when that was last seen.
    pub(crate) fn scale(&self) -> f32 {
        let axes = self.anchor.unwrap_or(Mat2::IDENTITY);
        axes.x_axis.length().max(axes.y_axis.length())
    }
}
