//! What layout learns of a face. It is kept inside the `Font`, and so is freed with it.

use std::sync::{Arc, Mutex, PoisonError};

use curvetext_outline::{Axis, Font, Metrics};
use harfrust::{Direction, Feature, Language, Script, ShapePlan};

use crate::convert::narrow;

/// The facts about a face that hold at every axis position.
pub(crate) struct FaceInfo {
    pub(crate) family: String,
    /// The axes, with no meaning in their `value`.
    pub(crate) axes: Vec<Axis>,
    pub(crate) is_color: bool,
    /// Whether it is a colour font that has digits and spaces only for the sake of its emoji.
    pub(crate) is_emoji: bool,
    /// Whether it has other forms of its brackets and dashes for columns.
    pub(crate) has_vertical_forms: bool,
    /// A bit for each ASCII character that it has.
    ascii: u128,
    shaper: Option<harfrust::Font>,
    instances: Recent<Vec<f32>, Instance>,
}

impl FaceInfo {
    pub(crate) fn of(font: &Font) -> &Self {
        font.derived(|bytes| {
            let has = |character| font.glyph_for(character).is_some();
            let is_color = font.has_color_glyphs();
            Self {
                family: font.family_name(),
                axes: font.axes(),
                is_color,
                has_vertical_forms: font.features().iter().any(|tag| tag == "vert"),
                is_emoji: is_color && !has('A') && (has('\u{20E3}') || has('😀')),
                ascii: (0..128).fold(0, |bits, code: u8| {
                    bits | u128::from(has(code.into())) << code
                }),
                shaper: harfrust::Font::new(bytes, font.face_index()),
                instances: Recent::default(),
            }
        })
    }

    pub(crate) fn has_ascii(&self, character: char) -> bool {
        character.is_ascii() && self.ascii >> u32::from(character) & 1 == 1
    }

    pub(crate) fn axis(&self, tag: &str) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.tag == tag)
    }
}

/// A face at one axis position.
pub(crate) struct Instance {
    /// `None` if the shaper cannot read the font.
    pub(crate) shaper: Option<harfrust::Font>,
    pub(crate) metrics: Metrics,
    plans: Recent<(Direction, Script, Option<Language>, Vec<Feature>), ShapePlan>,
}

impl Instance {
    /// `position` is where `font` stands on each of its axes.
    pub(crate) fn of(font: &Font, position: &[f32]) -> Arc<Self> {
        let info = FaceInfo::of(font);
        let make = || {
            let settings = info.axes.iter().zip(position).filter_map(|(axis, &value)| {
                let tag = harfrust::Tag::new_checked(axis.tag.as_bytes()).ok()?;
                Some(harfrust::font::Variation { tag, value })
            });
            let instance = Self {
                shaper: (info.shaper.as_ref())
                    .map(|face| face.instance_builder().variations(settings).build()),
                metrics: font.metrics(),
                plans: Recent::default(),
            };
            (position.to_vec(), instance)
        };
        info.instances.get(|known| known == position, make)
    }

    /// The lookups to apply. Finding them takes longer than shaping a sentence.
    pub(crate) fn plan(
        &self,
        direction: Direction,
        script: Script,
        language: Option<&Language>,
        features: &[Feature],
    ) -> Option<Arc<ShapePlan>> {
        let font = self.shaper.as_ref()?;
        Some(self.plans.get(
            |key| {
                (key.0, key.1, key.2.as_ref(), &key.3[..])
                    == (direction, script, language, features)
            },
            || {
                (
                    (direction, script, language.cloned(), features.to_vec()),
                    ShapePlan::new(font, direction, Some(script), language, features),
                )
            },
        ))
    }
}

/// A few values that threads share, the one used last at the front.
struct Recent<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K, V> Recent<K, V> {
    fn get(&self, is_key: impl Fn(&K) -> bool, make: impl FnOnce() -> (K, V)) -> Arc<V> {
        /// An animated axis makes a new value in every frame.
        const CAPACITY: usize = 32;
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match entries.iter().position(|entry| is_key(&entry.0)) {
            Some(found) => entries[..=found].rotate_right(1),
            None => {
                let (key, value) = make();
                entries.truncate(CAPACITY - 1);
                entries.insert(0, (key, Arc::new(value)));
            }
        }
        entries[0].1.clone()
    }
}

/// A font as one style uses it.
pub(crate) struct Face {
    pub(crate) font: Font,
    pub(crate) instance: Arc<Instance>,
    /// Whether it is a bitmap font, whose advances differ from strike to strike.
    pub(crate) has_strike: bool,
    /// The index of the computed style that it belongs to.
    pub(crate) computed: usize,
    pub(crate) size_px: f32,
    pub(crate) embolden_em: f32,
    pub(crate) slant: f32,
}

impl Face {
    /// How far its line reaches above and below the baseline. `line_height` is in ems, and the room
    /// that it adds to the font's ascent and descent is shared equally between them, as in CSS.
    pub(crate) fn extents_px(&self, line_height: Option<f32>) -> [f64; 2] {
        let metrics = &self.instance.metrics;
        let [ascent, descent] =
            [metrics.ascent_em, metrics.descent_em].map(|em| f64::from(em.abs()));
        let leading = line_height.map_or(f64::from(metrics.line_gap_em.max(0.0)), |height| {
            f64::from(height) - ascent - descent
        });
        let rounded = |em: f64| f64::from(narrow(em * f64::from(self.size_px)));
        let (above, height) = (
            rounded(ascent + leading / 2.0),
            rounded(ascent + descent + leading),
        );
        [above, height - above]
    }

    /// How far its baseline lies under the middle of a column, when it is set on its side.
    pub(crate) fn sideways_drop_px(&self) -> f32 {
        let metrics = &self.instance.metrics;
        (metrics.ascent_em.abs() - metrics.descent_em.abs()) / 2.0 * self.size_px
    }

    /// A character's advance before shaping, if the font has it.
    pub(crate) fn advance_px(&self, character: char) -> Option<f32> {
        Some(self.font.advance_em(self.font.glyph_for(character)?)? * self.size_px)
    }
}
