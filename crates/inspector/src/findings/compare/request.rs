//! What is to be compared.

use std::rc::Rc;

use curvetext::{Font, GlyphId};

use super::pairing::{Pairing, Side};
use crate::messages::{printable, spelt};
use crate::strings::Strings;

/// What to compare.
pub struct Request {
    pub old: Font,
    pub new: Font,
    pub strings: Vec<Rc<Strings>>,
    /// The width that the strings wrap to.
    pub width_em: f32,
}

/// The width that strings wrap to if none is given.
pub const USUAL_WIDTH_EM: f32 = 20.0;

/// Two fonts, and which of their glyphs belong together.
pub(super) struct Fonts {
    pub(super) old: Side,
    pub(super) new: Side,
    pub(super) pairing: Pairing,
}

impl Fonts {
    pub(super) fn label(&self, old: GlyphId) -> String {
        let catalogue = &self.old.catalogue;
        catalogue.characters[old.0 as usize].first().map_or_else(
            || printable(&catalogue.label(old)),
            |&character| spelt(character),
        )
    }
}
