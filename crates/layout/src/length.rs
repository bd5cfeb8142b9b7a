//! A length along a line, which may depend on the width of the text's box.

use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Px(f32),
    /// A share of the box's width. It is 0 in a box that has no set width.
    #[cfg_attr(
        not(feature = "markup"),
        expect(dead_code, reason = "only tags take percentages")
    )]
    Share(f32),
}

impl Length {
    pub(crate) fn px(self, box_width_px: f64) -> f64 {
        match self {
            Self::Px(px) => px.into(),
            Self::Share(share) if box_width_px.is_finite() => f64::from(share) * box_width_px,
            Self::Share(_) => 0.0,
        }
    }

    /// Its number, in whichever unit.
    pub(crate) fn number(self) -> f32 {
        let (Self::Px(number) | Self::Share(number)) = self;
        number
    }
}

impl Hash for Length {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (matches!(self, Self::Px(_)), self.number().to_bits()).hash(state);
    }
}
