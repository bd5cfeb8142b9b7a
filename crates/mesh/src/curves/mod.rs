//! Curves beyond those of fonts: conics, rational and higher-degree Béziers, and their implicit
//! forms.

pub(crate) mod bernstein;
mod bezier;
mod ellipse;
mod implicit;
pub(crate) mod path;
mod svg;

pub use bezier::Bezier;
pub use ellipse::{Conic, Ellipse};
pub use implicit::ImplicitCurve;
pub use path::{FillRule, Path};

/// Why a curve or path could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// There are no control points.
    #[error("a curve needs at least one control point")]
    NoPoints,
    /// A coordinate is NaN or infinite.
    #[error("control point {0} is not finite")]
    NotFinite(usize),
    /// A weight is zero, negative or not finite, so that the curve could pass through infinity.
    #[error("the weight of control point {0} is not a finite number above 0")]
    BadWeight(usize),
    /// SVG path data is malformed.
    #[error("the path data is malformed at character {position}: {cause}")]
    #[non_exhaustive]
    Svg {
        /// Where, counting characters from 1.
        position: usize,
        /// What is wrong there.
        cause: &'static str,
    },
}
