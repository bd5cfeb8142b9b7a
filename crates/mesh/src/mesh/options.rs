//! Choices in meshing.

use crate::curves::FillRule;

/// How wide a band around the ink a mesh covers, for the pixels that an edge passes through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fringe {
    /// 1/100 em, which is half a pixel's diagonal at 71 pixels per em. It shades fewer pixels.
    #[default]
    Narrow,
    /// 1/45 em, which serves down to 32 pixels per em.
    Wide,
}

impl Fringe {
    pub(crate) fn reach_em(self) -> f64 {
        match self {
            Self::Narrow => 1.0 / 100.0,
            Self::Wide => 1.0 / 45.0,
        }
    }
}

/// How to mesh an outline. The default is the non-zero rule and a narrow fringe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MeshOptions {
    pub(crate) fill_rule: FillRule,
    pub(crate) fringe: Fringe,
}

impl MeshOptions {
    /// Sets which points are ink.
    #[must_use]
    pub const fn fill_rule(self, fill_rule: FillRule) -> Self {
        Self { fill_rule, ..self }
    }

    /// Sets the fringe.
    #[must_use]
    pub const fn fringe(self, fringe: Fringe) -> Self {
        Self { fringe, ..self }
    }
}
