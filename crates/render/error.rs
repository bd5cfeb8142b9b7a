//! What can keep part of a frame from being drawn.

use curvetext_mesh::MeshError;
use curvetext_outline::{GlyphError, GlyphId};

/// One thing that was left out of a frame.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// A glyph could not be read.
    #[error(transparent)]
    Glyph(#[from] GlyphError),
    /// An outline is beyond the mesher's limits.
    #[error("{}: {cause}", .glyph.map_or("a shape".to_owned(), |glyph| format!("glyph {glyph}")))]
    #[non_exhaustive]
    Outline {
        /// The glyph, or `None` for a shape.
        glyph: Option<GlyphId>,
        /// Which limit.
        cause: MeshError,
    },
    /// A colour glyph's paints are valid one by one, but cannot be drawn together.
    #[error("glyph {glyph} cannot be drawn: {cause}")]
    #[non_exhaustive]
    ColorGlyph {
        /// The glyph.
        glyph: GlyphId,
        /// Why not.
        cause: String,
    },
    /// An `SVG ` glyph cannot be drawn, for the reason inside. Its plain outline stands in.
    #[error("{0}, so its outline stands in")]
    OutlineOnly(Box<Problem>),
    /// A draw or the view has a number that is NaN or infinite.
    #[error("the {0} is not finite")]
    NotFinite(&'static str),
    /// A moving path was given a setting that needs a [`Shape`](crate::Shape), and is drawn without.
    #[error("a moving path cannot have {0}; make it a Shape")]
    Unsupported(&'static str),
    /// A text has an icon that its draw's [`Icons`](crate::Icons) lack. Its place is left empty.
    #[error("there is no icon named '{0}'; give it to the draw with `Draw::icons`")]
    UnknownIcon(String),
    /// A bitmap glyph, or a stroke whose width is in pixels of the screen, cannot be extruded.
    #[error("{} has no outline to extrude", .glyph.map_or("a screen stroke".to_owned(), |glyph| format!("glyph {glyph} is a bitmap, and")))]
    #[non_exhaustive]
    NoOutline {
        /// The glyph, or `None` for a stroke.
        glyph: Option<GlyphId>,
    },
    /// An extruded draw lacks something that it needs, and is left out.
    #[error("solid text needs {0}")]
    SolidNeeds(&'static str),
    /// What is visible in this one frame needs more memory than the device allows.
    #[error("the frame needs more {0} than the device can hold")]
    #[non_exhaustive]
    Capacity(&'static str),
    /// The texture of a [`Paint`](crate::Paint) cannot be used. What it would fill is left out.
    #[error("a paint's texture cannot be used: {0}")]
    Texture(String),
    /// The device is lost, is out of memory, or cannot draw in the target. The message says which.
    #[error("{0}")]
    Device(String),
}

/// What [`Renderer::prepare`](crate::Renderer::prepare) had to leave out. Everything else is ready,
/// so a game can log this and draw as usual.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", .problems.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "))]
#[non_exhaustive]
pub struct PrepareError {
    /// Each problem, once.
    pub problems: Vec<Problem>,
}

impl From<Problem> for PrepareError {
    fn from(problem: Problem) -> Self {
        Self {
            problems: vec![problem],
        }
    }
}

/// Collects problems without repeats.
#[derive(Debug, Default)]
pub(crate) struct Problems(Vec<Problem>);

impl Problems {
    pub(crate) fn add(&mut self, problem: &Problem) {
        /// A wrecked font must not make a frame's time quadratic.
        const MAX_PROBLEMS: usize = 1_000;
        if self.0.len() < MAX_PROBLEMS && !self.0.contains(problem) {
            self.0.push(problem.clone());
        }
    }

    pub(crate) fn remove(&mut self, problems: &[Problem]) {
        self.0.retain(|problem| !problems.contains(problem));
    }

    #[inline]
    pub(crate) fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|problem| self.add(problem));
    }

    pub(crate) fn into_result(self) -> Result<(), PrepareError> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(PrepareError { problems: self.0 })
        }
    }
}
