//! The flags that place the text plane in the picture.

use anyhow::{Result, bail};
use curvetext::glam::{DMat3, DMat4, DVec2, DVec4, Mat4};
use curvetext::kurbo::Rect;
use curvetext::limits::MAX_IMAGE_SIDE;

use crate::values;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Picture")]
pub(crate) struct CameraArgs {
    /// The picture's size, with the text's origin at its top left [default: fit the text]
    #[arg(long, value_name = "WxH", value_parser = values::canvas)]
    canvas: Option<[u64; 2]>,
    /// Lean the text back, in perspective
    #[arg(
        long,
        value_name = "DEGREES",
        default_value_t = 0.0,
        value_parser = values::degrees,
        allow_hyphen_values = true
    )]
    tilt: f64,
    /// Turn the text clockwise in its plane
    #[arg(
        long,
        value_name = "DEGREES",
        default_value_t = 0.0,
        value_parser = values::degrees,
        allow_hyphen_values = true
    )]
    rotate: f64,
    /// A homography from the text plane to the picture, row by row. (x, y) goes to
    /// ((ax+by+c)/w, (dx+ey+f)/w), where w = gx+hy+i must be positive to be seen
    #[arg(long, value_name = "a,b,c,d,e,f,g,h,i", value_parser = values::matrix, allow_hyphen_values = true)]
    matrix: Option<[f64; 9]>,
}

impl CameraArgs {
    /// Fails for a flag that is out of range.
    pub(crate) fn check(&self) -> Result<()> {
        for (flag, numbers) in [
            ("--tilt", &[self.tilt][..]),
            ("--rotate", &[self.rotate]),
            ("--matrix", &self.matrix.unwrap_or_default()),
        ] {
            if let Some(bad) = numbers.iter().find(|number| !number.is_finite()) {
                bail!("{flag}: {bad} is not a finite number");
            }
        }
        match self.canvas {
            Some([width, height])
                if width.min(height) == 0 || width.max(height) > MAX_IMAGE_SIDE.into() =>
            {
                bail!(
                    "--canvas: {width}x{height} is outside the limit of 1 to {MAX_IMAGE_SIDE} pixels a side"
                )
            }
            _ => Ok(()),
        }
    }

    /// The picture's size and the text's matrix, for a text that spans `bounds` of its plane. A
    /// fitted picture has `margin_px` around it.
    pub(crate) fn frame(&self, bounds: Rect, margin_px: f64) -> Result<([u32; 2], Mat4)> {
        /// The eye is this many diagonals of the text away.
        const DISTANCE: f64 = 1.2;
        let centre = DVec2::new(bounds.center().x, bounds.center().y);
        let mut homography = DMat3::IDENTITY;
        if self.tilt != 0.0 || self.rotate != 0.0 {
            let (sin, cos) = self.tilt.to_radians().sin_cos();
            let distance = DISTANCE * bounds.size().to_vec2().length().max(1.0);
            let lean =
                DMat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, cos, -sin / distance, 0.0, 0.0, 1.0]);
            // Turning about the text's middle would leave a given canvas, so it goes to the canvas's.
            let middle = self
                .canvas
                .filter(|_| self.matrix.is_none())
                .map_or(centre, |size| size.map(|side| side as f64 / 2.0).into());
            homography = DMat3::from_translation(middle)
                * lean
                * DMat3::from_angle(self.rotate.to_radians())
                * DMat3::from_translation(-centre);
        }
        if let Some(rows) = self.matrix {
            // A homography means the same at any scale, and this one suits f32.
            let largest = rows
                .iter()
                .fold(f64::MIN_POSITIVE, |most, entry| entry.abs().max(most));
            let w_size = rows[6..]
                .iter()
                .fold(largest * 1e-12, |most, entry| entry.abs().max(most));
            homography =
                DMat3::from_cols_array(&rows.map(|entry| entry / w_size.log2().round().exp2()))
                    .transpose()
                    * homography;
        }
        let size = match self.canvas {
            Some(size) => size.map(|side| side as f64).into(),
            None => {
                let corners = [
                    (bounds.x0, bounds.y0),
                    (bounds.x1, bounds.y0),
                    (bounds.x0, bounds.y1),
                    (bounds.x1, bounds.y1),
                ];
                let corners = corners.map(|corner| homography * DVec2::from(corner).extend(1.0));
                if corners.iter().any(|corner| corner.z <= 0.0) {
                    bail!(
                        "--matrix: it takes the text behind the eye, so no picture fits it; give --canvas"
                    );
                }
                let points = corners.map(|corner| corner.truncate() / corner.z);
                let min =
                    (points.into_iter().fold(DVec2::INFINITY, DVec2::min) - margin_px).floor();
                let max =
                    (points.into_iter().fold(DVec2::NEG_INFINITY, DVec2::max) + margin_px).ceil();
                homography = DMat3::from_translation(-min) * homography;
                let size = (max - min).max(DVec2::ONE);
                if !size.is_finite() || size.max_element() > MAX_IMAGE_SIDE.into() {
                    bail!(
                        "the text needs a {}x{} picture, over the limit of {MAX_IMAGE_SIDE} pixels a side; lower --size, or give --width or --canvas",
                        size.x,
                        size.y
                    );
                }
                size
            }
        };
        let [x, y, w] = [homography.x_axis, homography.y_axis, homography.z_axis]
            .map(|c| DVec4::new(c.x, c.y, 0.0, c.z));
        Ok((
            size.as_uvec2().to_array(),
            DMat4::from_cols(x, y, DVec4::Z, w).as_mat4(),
        ))
    }
}
