//! The fonts that are installed.

use std::sync::Arc;

use curvetext_outline::Font;
use fontique::{
    Collection, CollectionOptions, FallbackKey, FamilyId, FontInfo, GenericFamily, Language,
    Script, SourceCache, SourceId,
};
use rustc_hash::FxHashMap;

use super::coverage::{Presentation, covers};
use super::matching::Attributes;
use super::ranking::{Faults, Purpose, Traits};

/// The entries of the naming table that a face is also known by: its family with the width or
/// weight in it, its full name and its PostScript name.
const FACE_NAMES: [u16; 3] = [1, 4, 6];

pub(crate) struct System {
    collection: Collection,
    files: SourceCache,
    /// Each face that has been tried. `None` for one that cannot be opened.
    opened: FxHashMap<(SourceId, u32), Option<Font>>,
    /// Every family, by name, so that a search gives the same answer each time.
    families: Option<Arc<[FamilyId]>>,
    /// What is known of each face that has had a cluster.
    traits: FxHashMap<(SourceId, u32), Traits>,
    /// The answers to the latest requests.
    answers: FxHashMap<Question, Option<Fallback>>,
}

/// What a fallback font is wanted for, and how it should look.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) purpose: Purpose<'a>,
    pub(super) presentation: Presentation,
    pub(super) attributes: Attributes,
}

/// A request that owns its cluster.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    cluster: Box<[char]>,
    script: Script,
    language: Option<Language>,
    presentation: Presentation,
    attributes: Attributes,
}

/// An installed font that has a cluster.
#[derive(Clone)]
pub(super) struct Fallback {
    pub(super) font: Font,
    pub(super) faults: Faults,
}

impl System {
    /// Lists the fonts, which can take a tenth of a second.
    pub(crate) fn new() -> Self {
        Self {
            collection: Collection::new(CollectionOptions {
                shared: false,
                system_fonts: true,
            }),
            files: SourceCache::default(),
            opened: FxHashMap::default(),
            families: None,
            traits: FxHashMap::default(),
            answers: FxHashMap::default(),
        }
    }

    fn open(&mut self, info: &FontInfo) -> Option<&Font> {
        let open = || {
            let font = Font::from_bytes(info.load(Some(&mut self.files))?).ok()?;
            match info.index() {
                0 => Some(font),
                index => font.with_face(index).ok(),
            }
        };
        let entry = self.opened.entry((info.source().id(), info.index()));
        entry.or_insert_with(open).as_ref()
    }

    /// Opens the face of each family that a search looks at first.
    pub(crate) fn open_all(&mut self) {
        for family in self.all_families().iter() {
            if let Some(info) = self
                .collection
                .family(*family)
                .as_ref()
                .and_then(|family| family.default_font())
            {
                self.open(info);
            }
        }
    }

    /// The best font for a cluster. Among equals, those that the system names for its script win.
    pub(super) fn fallback(&mut self, request: Request<'_>) -> Option<Fallback> {
        const MAX_ANSWERS: usize = 16_384;
        let Request {
            purpose,
            presentation,
            attributes,
        } = request;
        let question = Question {
            cluster: purpose.cluster.into(),
            script: purpose.script,
            language: purpose.language,
            presentation,
            attributes,
        };
        if let Some(known) = self.answers.get(&question) {
            return known.clone();
        }
        if self.answers.len() >= MAX_ANSWERS {
            self.answers.clear();
        }
        let found = self.search(request);
        self.answers.insert(question, found.clone());
        found
    }

    fn search(&mut self, request: Request<'_>) -> Option<Fallback> {
        let mut usual = Vec::new();
        if request.presentation == Presentation::Emoji {
            usual.extend(self.collection.generic_families(GenericFamily::Emoji));
        }
        let key = FallbackKey::new(
            request.purpose.asked_script(),
            request.purpose.language.as_ref(),
        );
        usual.extend(self.collection.fallback_families(key));
        let mut best: Option<Fallback> = None;
        for &family in usual.iter().chain(self.all_families().iter()) {
            let Some(found) = self.face_for(family, request) else {
                continue;
            };
            if found.faults == Faults::default() {
                return Some(found);
            }
            if best.as_ref().is_none_or(|best| found.faults < best.faults) {
                best = Some(found);
            }
        }
        best
    }

    fn all_families(&mut self) -> Arc<[FamilyId]> {
        let collection = &mut self.collection;
        let list = || {
            let mut names: Vec<_> = collection.family_names().map(str::to_owned).collect();
            names.sort_unstable();
            names
                .iter()
                .filter_map(|name| collection.family_id(name))
                .collect()
        };
        self.families.get_or_insert_with(list).clone()
    }

    fn face_for(&mut self, family: FamilyId, request: Request<'_>) -> Option<Fallback> {
        let family = self.collection.family(family)?;
        let (width, style, weight) = request.attributes.to_fontique();
        // A bold or italic face often has fewer characters than the regular one. It seldom has more,
        // so it is opened only if that one serves.
        let regular = self.try_face(family.default_font()?, request)?;
        let nearest = family.match_font(width, style, weight, true);
        nearest
            .and_then(|info| self.try_face(info, request))
            .or(Some(regular))
    }

    fn try_face(&mut self, info: &FontInfo, request: Request<'_>) -> Option<Fallback> {
        let font = self.open(info)?;
        if !(covers(font, request.purpose.cluster) && request.presentation.suits(font)) {
            return None;
        }
        let font = font.clone();
        let entry = self.traits.entry((info.source().id(), info.index()));
        let traits = *entry.or_insert_with(|| Traits::of(&font));
        let faults = Faults::of(&font, traits, request.purpose);
        Some(Fallback { font, faults })
    }

    /// The faces of a family, the regular one first. A name such as "DejaVu Sans Condensed" gives
    /// those faces of its family that go by it.
    pub(crate) fn family(&mut self, name: &str) -> Vec<Font> {
        let generic = GenericFamily::parse(name)
            .and_then(|generic| self.collection.generic_families(generic).next());
        // Android lists a family that has a generic name and no fonts.
        let listed = (self.collection.family_by_name(name))
            .filter(|family| !family.fonts().is_empty())
            .map(|family| family.id());
        let mut shorter = name.rmatch_indices([' ', '-']).map(|(at, _)| &name[..at]);
        let Some(family) = (listed.or(generic))
            .or_else(|| shorter.find_map(|name| self.collection.family_id(name)))
            .and_then(|id| self.collection.family(id))
        else {
            return Vec::new();
        };
        let mut infos: Vec<_> = family.fonts().iter().collect();
        infos.sort_by_key(|info| {
            let (width, weight) = (info.width().percentage(), info.weight().value());
            let distances = [width - 100.0, weight - 400.0].map(|by| by.abs().to_bits());
            (
                distances[0],
                info.style() != Default::default(),
                distances[1],
            )
        });
        let open = |info: &FontInfo| self.open(info).cloned();
        let faces: Vec<_> = infos.into_iter().filter_map(open).collect();
        let is_named = |other: String| other.eq_ignore_ascii_case(name);
        if generic.is_some() || faces.iter().any(|face| is_named(face.family_name())) {
            return faces;
        }
        let goes_by = |face: &&Font| {
            FACE_NAMES
                .iter()
                .filter_map(|&id| face.name(id))
                .any(is_named)
        };
        let named: Vec<_> = faces.iter().filter(goes_by).cloned().collect();
        // A family is also listed under its names in other languages.
        if named.is_empty() && listed.is_some() {
            faces
        } else {
            named
        }
    }
}
