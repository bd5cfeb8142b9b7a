//! Finds the first font of a style that has a cluster, and numbers the faces that a text uses.

use curvetext_outline::Font;
use fontique::{FallbackKey, Script};
use rustc_hash::FxHashMap;

use super::computed::Computed;
use super::coverage::{Presentation, covers, is_ignorable};
use super::face::{Face, FaceInfo};
use super::matching::Matcher;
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
}

/// The faces of one text.
pub(crate) struct Selector<'a> {
    cache: &'a mut FontCache,
    styles: &'a [Style],
    /// For each style, the index of its computed style, which is also the id of its first face.
    computed_of: Vec<usize>,
    computed: Vec<Computed<'a>>,
    faces: Vec<Face>,
    pub(crate) has_letter_spacing: bool,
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
            has_letter_spacing: text
                .styles
                .iter()
                .any(|style| style.letter_spacing_px != 0.0),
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
        // The shaper makes any kind of space from the plain one, so that is not worth a search.
        let uses_system =
            self.cache.uses_system && (cluster[0] == ' ' || !cluster[0].is_whitespace());
        let mut find = |cluster: &[char], presentation: Presentation| {
            let serves = |font: &&&Font| presentation.suits(font) && covers(font, cluster);
            let given = computed.fonts.iter().find(serves).map(|&font| font.clone());
            given.or_else(|| {
                let request = Request {
                    cluster,
                    presentation,
                    key: FallbackKey::new(script, computed.language.as_ref()),
                    attributes: computed.attributes(),
                };
                uses_system.then(|| self.cache.system().fallback(request))?
            })
        };
        let asked = Presentation::of(cluster);
        let font = find(cluster, asked)
            .or_else(|| (asked != Presentation::Any).then(|| find(cluster, Presentation::Any))?);
        let Some(font) = font else {
            return (cluster.len() > 1).then(|| self.search(number, &cluster[..1], script))?;
        };
        if font.same_face(computed.fonts[0]) {
            return Some(index(number));
        }
        Some(
            *self
                .ids
                .entry((number, font))
                .or_insert_with_key(|(_, font)| {
                    self.faces.push(computed.face(font, number));
                    index(self.faces.len() - 1)
                }),
        )
    }
}
