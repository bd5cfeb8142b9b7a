//! One thing that is wrong with a glyph, and how much it matters.

use curvetext::kurbo::Point;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Damaged,
    Twist,
    Direction,
    SelfCrossing,
    Clipped,
    Kink,
    AlmostLevel,
    EmptyContour,
    DuplicatePoint,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Damaged => "damaged",
            Self::Twist => "twists",
            Self::Direction => "wrong way",
            Self::SelfCrossing => "crosses itself",
            Self::Clipped => "clipped",
            Self::Kink => "kink",
            Self::AlmostLevel => "almost level",
            Self::EmptyContour => "empty",
            Self::DuplicatePoint => "double point",
        }
    }
}

/// How likely a player is to see a fault, the likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// It shows at any size.
    High,
    /// It shows in large text, or in some programs.
    Medium,
    /// It changes no pixel here, but may trouble other tools.
    Low,
}

/// A fault in an outline. Its place is in font units, with y up.
pub struct Flaw {
    pub kind: Kind,
    pub severity: Severity,
    pub place: Point,
    pub message: String,
}

impl Flaw {
    pub(super) fn new(
        kind: Kind,
        severity: Severity,
        place: Point,
        message: impl Into<String>,
    ) -> Self {
        Self {
            kind,
            severity,
            place,
            message: message.into(),
        }
    }
}
