//! A label that at most slides over the screen, in a few words. A frame of thousands reads only these.

use glam::{Mat4, Vec2, Vec2Swizzles, Vec4, Vec4Swizzles};

use super::draw::RetainedDraw;
use super::viewing::Setting;
use crate::abi::record::RECORD_TEXELS;
use crate::abi::variant::Features;
use crate::math::bounds::Bounds;
use crate::picture::content::Change;
use crate::picture::placement::Stage;
use crate::{Draw, Mode};

/// All that the choices for an opaque draw with no effects rest on.
#[derive(PartialEq)]
struct Basis {
    identity: usize,
    mode: Mode,
    /// The columns of its matrix for x and y, and the w of its origin.
    axes: [Vec4; 2],
    w: f32,
    view_size: Vec2,
    max_tile_px: Option<u16>,
}

impl Basis {
    /// With the draw's matrix. `None` for a draw that cannot slide.
    #[inline]
    fn of(draw: &Draw<'_>, setting: Setting<'_>) -> Option<(Self, Mat4)> {
        let color = Vec4::from(draw.color.to_array());
        if draw.effects.is_some() || draw.opacity != 1.0 || color.w != 1.0 || !color.is_finite() {
            return None;
        }
        let matrix = setting.view.clip_matrix(draw);
        let basis = Self {
            identity: draw.content.identity(),
            mode: draw.mode,
            axes: [matrix.x_axis, matrix.y_axis],
            w: matrix.w_axis.w,
            view_size: setting.view.size,
            max_tile_px: setting.options.max_tile_px,
        };
        let faces_eye = basis.axes.iter().all(|axis| axis.zw() == Vec2::ZERO);
        let is_in_depth = matrix.is_finite() && (0.0..=basis.w).contains(&matrix.w_axis.z);
        (faces_eye && is_in_depth).then_some((basis, matrix))
    }

    /// The pixels from the view's centre to an origin in clip space, twice over.
    #[inline]
    fn offset_px(&self, origin: Vec4) -> Vec4 {
        origin.xyxy() * self.view_size.xyxy() * Vec4::new(0.5, -0.5, 0.5, -0.5) / self.w
    }
}

/// Stands for a retained draw that is one span in the draw's own colour.
pub(crate) struct Slide {
    basis: Basis,
    /// In clip space.
    origin: Vec4,
    /// The corners of its pixels when that is at the view's centre.
    centred: Vec4,
    /// For how many frames the retained draw has not been looked at.
    pub(super) frames: u8,
    pub(crate) features: Features,
    pub(crate) range: [u32; 2],
    pub(crate) record: u32,
    pub(crate) tile_count: u8,
    pub(crate) mesh_count: u8,
}

impl Slide {
    /// `retained` is at rest, and has been brought up to date with this frame.
    pub(super) fn new(
        draw: &Draw<'_>,
        retained: &RetainedDraw,
        setting: Setting<'_>,
    ) -> Option<Self> {
        let (basis, matrix) = Basis::of(draw, setting)?;
        let [group] = &retained.groups[..] else {
            return None;
        };
        let resident = group.resident.as_ref()?;
        let [span] = resident.spans[..] else {
            return None;
        };
        let has_own_ink = span.color.is_some() || span.opacity != 1.0 || span.is_icon;
        let needs_more =
            span.abuts || retained.has_color_glyphs || retained.content.has_own_outlines;
        let is_waiting = resident.stamp?.moving != Change::NONE || retained.is_outdated();
        let is_plain = group.stage == Stage::Fill && !has_own_ink && !needs_more;
        if !is_plain || is_waiting || !retained.problems.is_empty() {
            return None;
        }
        let projection = retained.projection(setting.view);
        let pixels = projection.screen_bounds(group.bounds, Bounds::EVERYWHERE)?;
        Some(Self {
            centred: Vec4::from(pixels.to_array()) - basis.offset_px(matrix.w_axis),
            basis,
            origin: matrix.w_axis,
            frames: 0,
            features: span.features,
            range: span.range,
            record: resident.records + span.slot * RECORD_TEXELS,
            tile_count: resident.tile_count,
            mesh_count: resident.mesh_count,
        })
    }

    /// Takes on a draw's place. Returns whether that is all that has changed, and it is still in view.
    #[inline]
    pub(super) fn follow(&mut self, draw: &Draw<'_>, setting: Setting<'_>) -> bool {
        self.frames = self.frames.saturating_add(1);
        Basis::of(draw, setting).is_some_and(|(basis, matrix)| {
            self.origin = matrix.w_axis;
            let Bounds { min, max } = self.pixels();
            basis == self.basis && (min.cmplt(basis.view_size) & max.cmpgt(Vec2::ZERO)).all()
        })
    }

    pub(crate) fn matrix(&self) -> Mat4 {
        let [x_axis, y_axis] = self.basis.axes;
        Mat4::from_cols(x_axis, y_axis, Vec4::ZERO, self.origin)
    }

    /// The pixels that it may touch. Some may be outside the view.
    #[inline]
    pub(crate) fn pixels(&self) -> Bounds {
        let corners = self.centred + self.basis.offset_px(self.origin);
        Bounds {
            min: corners.xy(),
            max: corners.zw(),
        }
    }
}
