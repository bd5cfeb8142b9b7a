//! Whether a font can draw a grapheme cluster, and in the presentation that it asks for.

use curvetext_outline::Font;
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use icu_properties::CodePointSetData;
use icu_properties::props::{DefaultIgnorableCodePoint, Emoji, EmojiModifier, EmojiPresentation};

use super::face::FaceInfo;

/// Whether a character shapes or orders its neighbours, and needs no glyph of its own.
pub(crate) fn is_ignorable(character: char) -> bool {
    !character.is_ascii()
        && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
}

/// Whether the font has a cluster's characters: as they are, composed or decomposed. The shaper
/// tries all three.
pub(crate) fn covers(font: &Font, cluster: &[char]) -> bool {
    let has = |character| font.glyph_for(character).is_some() || is_ignorable(character);
    let characters = || cluster.iter().copied();
    characters().all(has)
        || (cluster.len() > 1
            && (ComposingNormalizerBorrowed::new_nfc().normalize_iter(characters())).all(has))
        || (DecomposingNormalizerBorrowed::new_nfd().normalize_iter(characters())).all(has)
}

/// Whether a cluster asks for a variant of its first character that the font does not have. The two
/// selectors of emoji are left to [`Presentation`].
pub(crate) fn lacks_variant(font: &Font, cluster: &[char]) -> bool {
    match *cluster {
        [
            base,
            selector @ ('\u{FE00}'..='\u{FE0D}' | '\u{E0100}'..='\u{E01EF}'),
            ..,
        ] => !font.has_variation_sequence(base, selector),
        _ => false,
    }
}

/// The kind of font that a cluster asks for (Unicode Technical Standard 51).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Presentation {
    Any,
    Emoji,
    Text,
    /// A digit or a space, which an emoji font has only to build keycaps from, or a symbol that is
    /// an emoji only on request.
    NotEmoji,
}

impl Presentation {
    pub(crate) fn of(cluster: &[char]) -> Self {
        let is_modifier = |next| CodePointSetData::new::<EmojiModifier>().contains(next);
        match *cluster {
            [_, '\u{FE0E}', ..] => Self::Text,
            [_, '\u{FE0F}' | '\u{20E3}', ..] => Self::Emoji,
            [_, next, ..] if is_modifier(next) => Self::Emoji,
            [first, ..] if first.is_ascii() => Self::NotEmoji,
            [first, ..] if CodePointSetData::new::<EmojiPresentation>().contains(first) => {
                Self::Emoji
            }
            [first, ..] if CodePointSetData::new::<Emoji>().contains(first) => Self::NotEmoji,
            _ => Self::Any,
        }
    }

    /// Whether a font of the wrong kind is of little use for a cluster: its writer has asked for the
    /// other, or the glyph is only a part of a keycap.
    pub(crate) fn is_needed_by(self, cluster: &[char]) -> bool {
        self != Self::Any && (cluster.len() > 1 || cluster[0].is_ascii())
    }

    pub(crate) fn suits(self, font: &Font) -> bool {
        match self {
            Self::Any => true,
            Self::Emoji => FaceInfo::of(font).is_color,
            Self::Text => !FaceInfo::of(font).is_color,
            Self::NotEmoji => !FaceInfo::of(font).is_emoji,
        }
    }
}
