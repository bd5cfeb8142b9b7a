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
    /// A draw's [`Extrusion`](crate::Extrusion) has a bad setting, and the draw is left out.
    #[error("the extrusion cannot be used: {0}")]
    Extrusion(MeshError),
    /// The frame's layers are over [`MAX_LAYER_BYTES`](crate::limits::MAX_LAYER_BYTES). All that needs
    /// one, such as outlined text that fades, is left out.
    #[error(
        "faded text and large colour glyphs need more than the limit of 1 GiB of layers, and are left out"
    )]
    TooManyLayers,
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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PrepareError {
    /// Each problem, once.
    pub problems: Vec<Problem>,
    /// Which draws have which of them.
    draws: Vec<(usize, Problem)>,
}

impl PrepareError {
    /// The places in the frame's list of the draws that have a problem, in no order. There are none
    /// for one of the view or the device, and only the first thousand of all problems are kept.
    pub fn draws_with(&self, problem: &Problem) -> impl Iterator<Item = usize> {
        let own = self.draws.iter().filter(move |each| each.1 == *problem);
        own.map(|each| each.0)
    }
}

impl std::fmt::Display for PrepareError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let describe = |problem| match self.draws_with(problem).min() {
            Some(draw) => format!("draw {draw}: {problem}"),
            None => problem.to_string(),
        };
        f.write_str(
            &self
                .problems
                .iter()
                .map(describe)
                .collect::<Vec<_>>()
                .join("; "),
        )
    }
}

impl std::error::Error for PrepareError {}

impl From<Problem> for PrepareError {
    fn from(problem: Problem) -> Self {
        Self {
            problems: vec![problem],
            draws: Vec::new(),
        }
    }
}

/// Collects problems without repeats.
#[derive(Debug, Default)]
pub(crate) struct Problems {
    /// Few draws have any, so they take no room until then.
    found: Option<Box<PrepareError>>,
    /// The place of the draw that is being worked on.
    pub(crate) draw: Option<usize>,
}

impl Problems {
    pub(crate) fn add(&mut self, problem: &Problem) {
        /// A wrecked font must not make a frame's time quadratic.
        const MAX_PROBLEMS: usize = 1_000;
        let first = || Box::new(problem.clone().into());
        let PrepareError { problems, draws } = &mut **self.found.get_or_insert_with(first);
        if problems.len() < MAX_PROBLEMS && !problems.contains(problem) {
            problems.push(problem.clone());
        }
        if let Some(draw) = self.draw
            && draws.len() < MAX_PROBLEMS
            && !draws
                .iter()
                .any(|each| each.0 == draw && each.1 == *problem)
        {
            draws.push((draw, problem.clone()));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.found
            .as_ref()
            .is_none_or(|found| found.problems.is_empty())
    }

    pub(crate) fn remove(&mut self, problems: &[Problem]) {
        if let Some(found) = &mut self.found {
            found.problems.retain(|problem| !problems.contains(problem));
        }
    }

    #[inline]
    pub(crate) fn add_all(&mut self, other: &Self) {
        for problem in other.found.iter().flat_map(|found| &found.problems) {
            self.add(problem);
        }
    }

    pub(crate) fn into_result(self) -> Result<(), PrepareError> {
        self.found.map_or(Ok(()), |found| Err(*found))
    }
}
