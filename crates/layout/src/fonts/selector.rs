//! Finds the first font of a style that has a cluster, and numbers the faces that a text uses.

use curvetext_outline::Font;
use fontique::Script;
use rustc_hash::FxHashMap;

use super::computed::Computed;
use super::coverage::{Presentation, covers, is_ignorable, lacks_variant};
use super::face::{Face, FaceInfo};
use super::matching::Matcher;
use super::ranking::Purpose;
use super::system::{Request, System};
use crate::convert::index;
use crate::style::Shaping;
use crate::text::StyleId;
use crate::{LayoutError, Style, Text};

/// The face for each cluster that has been seen.
type ByCluster = FxHashMap<Box<[char]>, Option<FaceId>>;

/// The index of a face among those of one text.
pub(crate) type FaceId = u32;

/// How many characters of a cluster have a say in its font. No real cluster has more.
pub(crate) const DECIDING_CHARACTERS: usize = 32;

/// What a layouter keeps from one text to the next. It holds none of the caller's fonts.
#[derive(Default)]
pub(crate) struct FontCache {
    pub(crate) uses_system: bool,
    system: Option<System>,
    matcher: Matcher,
}

impl FontCache {
    pub(crate) fn system(&mut self) -> &mut System {
        self.system.get_or_insert_with(System::new)
    }

    /// The font for a whole cluster. The caller's fonts come first, unless the cluster needs a
    /// presentation that only the system has. A font of placeholders comes last.
    fn font_for(
        &mut self,
        computed: &Computed<'_>,
        cluster: &[char],
        script: Script,
    ) -> Option<Font> {
        let given = |presentation: Presentation| {
            let mut fonts = computed
                .fonts
                .iter()
                .filter(|font| presentation.suits(font) && covers(font, cluster));
            let first = fonts.clone().next()?;
            Some(Font::clone(
                fonts
                    .find(|font| !lacks_variant(font, cluster))
                    .unwrap_or(first),
            ))
        };
        let asked = Presentation::of(cluster);
        if let Some(font) = given(asked) {
            return Some(font);
        }
        let other_kind = given(Presentation::Any);
        // The shaper makes any kind of space from the plain one, so that is not worth a search.
        let is_odd_space = cluster[0] != ' ' && cluster[0].is_whitespace();
        if !self.uses_system
            || is_odd_space
            || (other_kind.is_some() && !asked.is_needed_by(cluster))
        {
            return other_kind;
        }
        let mut installed = |presentation| {
            self.system().fallback(Request {
                purpose: Purpose {
                    cluster,
                    script,
                    language: computed.language,
                },
                presentation,
                attributes: computed.attributes(),
            })
        };
        match installed(asked) {
            Some(found) if !found.faults.is_last_resort() => Some(found.font),
            _ => other_kind.or_else(|| Some(installed(Presentation::Any)?.font)),
        }
    }
}

/// The faces of one text.
pub(crate) struct Selector<'a> {
    cache: &'a mut FontCache,
    styles: &'a [Style],
    /// For each style, the index of its computed style, which is also the id of its first face.
    computed_of: Vec<usize>,
    computed: Vec<Computed<'a>>,
    faces: Vec<Face>,
    /// Whether any style adds room between units, or takes some out.
    pub(crate) has_gaps: bool,
    #[cfg(feature = "hyphenation")]
    pub(crate) hyphenates: bool,
    /// The id of each computed style's fallback fonts.
    ids: FxHashMap<(usize, Font), FaceId>,
    /// The face of each cluster so far, by computed style and script.
    chosen: FxHashMap<(usize, Script), ByCluster>,
}

impl<'a> Selector<'a> {
    pub(crate) fn new(text: &'a Text, cache: &'a mut FontCache) -> Result<Self, LayoutError> {
        let (mut computed, mut computed_of, mut faces) = (Vec::new(), Vec::new(), Vec::new());
        #[expect(
            clippy::mutable_key_type,
            reason = "a font's caches play no part in its hash"
        )]
        let mut known = FxHashMap::default();
        for style in &text.styles {
            let number = *known.entry(Shaping(style)).or_insert(computed.len());
            if number == computed.len() {
                let new = Computed::new(style, &mut cache.matcher)?;
                faces.push(new.face(new.fonts[0], number));
                computed.push(new);
            }
            computed_of.push(number);
        }
        Ok(Self {
            cache,
            styles: &text.styles,
            computed_of,
            computed,
            faces,
            has_gaps: (text.styles.iter())
                .any(|style| style.letter_spacing_px != 0.0 || style.trims_punctuation),
            #[cfg(feature = "hyphenation")]
            hyphenates: text.styles.iter().any(|style| style.hyphenates),
            ids: FxHashMap::default(),
            chosen: FxHashMap::default(),
        })
    }

    pub(crate) fn style(&self, style: StyleId) -> &'a Style {
        &self.styles[usize::from(style)]
    }

    pub(crate) fn face(&self, face: FaceId) -> &Face {
        &self.faces[face as usize]
    }

    pub(crate) fn computed(&self, face: FaceId) -> &Computed<'a> {
        &self.computed[self.face(face).computed]
    }

    /// The face that gives a style its line height, its rules and its missing-glyph box.
    pub(crate) fn first_face(&self, style: StyleId) -> FaceId {
        index(self.computed_of[usize::from(style)])
    }

    /// The face for a cluster: one that has all of it, or else its first character.
    #[inline]
    pub(crate) fn select(
        &mut self,
        style: StyleId,
        cluster: &[char],
        script: Script,
    ) -> Option<FaceId> {
        let number = self.computed_of[usize::from(style)];
        let first = FaceInfo::of(self.computed[number].fonts[0]);
        if matches!(*cluster, [only] if first.has_ascii(only) && !first.is_emoji)
            || self.computed[number].style.icon.is_some()
        {
            return Some(index(number));
        }
        if let Some(&known) = self
            .chosen
            .get(&(number, script))
            .and_then(|by| by.get(cluster))
        {
            return known;
        }
        let found = self.search(number, cluster, script);
        let by_cluster = self.chosen.entry((number, script)).or_default();
        by_cluster.insert(cluster.into(), found);
        found
    }

    fn search(&mut self, number: usize, cluster: &[char], script: Script) -> Option<FaceId> {
        // Every font covers what needs no glyph, so such a cluster stays with its neighbours.
        if cluster.iter().copied().all(is_ignorable) {
            return None;
        }
        let computed = &self.computed[number];
        let Some(font) = self.cache.font_for(computed, cluster, script) else {
            return if cluster.len() > 1 {
                self.search(number, &cluster[..1], script)
            } else {
                None
            };
        };
        if font.same_face(computed.fonts[0]) {
            return Some(index(number));
        }
        let add = |(_, font): &(usize, Font)| {
            self.faces.push(computed.face(font, number));
            index(self.faces.len() - 1)
        };
        Some(*self.ids.entry((number, font)).or_insert_with_key(add))
    }
}
