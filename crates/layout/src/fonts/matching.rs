//! Picks the face of each family that is nearest to a weight and slope, by CSS Fonts' rules.

use std::sync::Arc;

use curvetext_outline::Font;
use fontique::{
    Blob, Collection, CollectionOptions, FontInfoOverride, FontStyle, FontWeight, FontWidth,
};
use rustc_hash::FxHashMap;

use super::face::FaceInfo;

/// What a face is matched by. The numbers are the bits of an `f32`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Attributes {
    width: u32,
    weight: u32,
    is_italic: bool,
}

impl Attributes {
    pub(crate) fn new(width: f32, weight: f32, is_italic: bool) -> Self {
        Self {
            width: width.to_bits(),
            weight: weight.to_bits(),
            is_italic,
        }
    }

    /// The nearest to these that a font can get by moving its axes.
    fn reached_by(self, font: &Font) -> Self {
        let info = FaceInfo::of(font);
        let weight = info.axis("wght").map_or(font.weight(), |axis| {
            f32::from_bits(self.weight).max(axis.min).min(axis.max)
        });
        let can_lean = info.axis("ital").or(info.axis("slnt")).is_some();
        let is_italic = font.is_italic() || (self.is_italic && can_lean);
        Self::new(font.width(), weight, is_italic)
    }

    pub(crate) fn to_fontique(self) -> (FontWidth, FontStyle, FontWeight) {
        (
            FontWidth::from_percentage(f32::from_bits(self.width)),
            if self.is_italic {
                FontStyle::Italic
            } else {
                FontStyle::Normal
            },
            FontWeight::new(f32::from_bits(self.weight)),
        )
    }
}

/// Remembers which of a family's attributes won, and holds no font.
#[derive(Default)]
pub(crate) struct Matcher(FxHashMap<(Attributes, Vec<Attributes>), Attributes>);

impl Matcher {
    /// The fonts, family by family, with the best faces of each family at its front.
    pub(crate) fn rank<'a>(&mut self, fonts: &'a [Font], wanted: Attributes) -> Vec<&'a Font> {
        let mut families: Vec<Vec<&Font>> = Vec::new();
        for font in fonts {
            let name = &FaceInfo::of(font).family;
            let is_its = |family: &&mut Vec<&Font>| FaceInfo::of(family[0]).family == *name;
            match families.iter_mut().find(is_its) {
                Some(family) if !name.is_empty() => family.push(font),
                _ => families.push(vec![font]),
            }
        }
        for family in families.iter_mut().filter(|family| family.len() > 1) {
            let best = self.best(wanted, family.iter().map(|font| wanted.reached_by(font)));
            family.sort_by_cached_key(|font| wanted.reached_by(font) != best);
        }
        families.concat()
    }

    fn best(&mut self, wanted: Attributes, faces: impl Iterator<Item = Attributes>) -> Attributes {
        const CAPACITY: usize = 256;
        if self.0.len() >= CAPACITY {
            self.0.clear();
        }
        let entry = self.0.entry((wanted, faces.collect()));
        *entry.or_insert_with_key(|(_, faces)| faces[best_index(wanted, faces).unwrap_or(0)])
    }
}

/// fontique matches only among font files that it holds. Given the real ones, it would keep them
/// alive and take in every face of a collection. So each face is stood in for by this file, which
/// has only an empty `cmap` and an empty `name`.
const STAND_IN: &[u8] = b"\0\x01\0\0\0\x02\0\0\0\0\0\0\
    cmap\0\0\0\0\0\0\0\x2c\0\0\0\x1c\
    name\0\0\0\0\0\0\0\x48\0\0\0\x06\
    \0\0\0\x01\0\x03\0\x0a\0\0\0\x0c\0\x0c\0\0\0\0\0\x10\0\0\0\0\0\0\0\0\
    \0\0\0\0\0\x06";

fn best_index(wanted: Attributes, faces: &[Attributes]) -> Option<usize> {
    const FAMILY: &str = "candidates";
    let mut collection = Collection::new(CollectionOptions {
        shared: false,
        system_fonts: false,
    });
    for face in faces {
        let (width, style, weight) = face.to_fontique();
        let attributes = FontInfoOverride {
            family_name: Some(FAMILY),
            width: Some(width),
            style: Some(style),
            weight: Some(weight),
            axes: None,
        };
        collection.register_fonts(Blob::new(Arc::new(STAND_IN)), Some(attributes));
    }
    let (width, style, weight) = wanted.to_fontique();
    (collection.family_by_name(FAMILY)?).match_index(width, style, weight, true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn width_comes_before_slope_and_slope_before_weight() {
        let faces = [
            Attributes::new(75.0, 300.0, false),
            Attributes::new(100.0, 300.0, true),
            Attributes::new(100.0, 500.0, false),
            Attributes::new(100.0, 700.0, false),
            Attributes::new(100.0, 100.0, false),
        ];
        // A light weight looks down first, a bold one up, and 400 tries 500.
        for (weight, is_italic, best) in [
            (300.0, false, 4),
            (400.0, false, 2),
            (550.0, false, 3),
            (900.0, true, 1),
        ] {
            let wanted = Attributes::new(100.0, weight, is_italic);
            assert_eq!(best_index(wanted, &faces), Some(best), "{weight}");
        }
    }
}
