//! The fonts that are installed.

use curvetext_outline::Font;
use fontique::{
    Collection, CollectionOptions, FallbackKey, FamilyId, FontInfo, GenericFamily, SourceCache,
    SourceId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::coverage::{Presentation, covers};
use super::matching::Attributes;

/// The entries of the naming table that a face is also known by: its family with the width or
/// weight in it, its full name and its PostScript name.
const FACE_NAMES: [u16; 3] = [1, 4, 6];

pub(crate) struct System {
    collection: Collection,
    files: SourceCache,
    /// Each face that has been tried. `None` for one that cannot be opened.
    opened: FxHashMap<(SourceId, u32), Option<Font>>,
    /// Every family, by name, so that a search gives the same answer each time.
    families: Option<Vec<FamilyId>>,
    /// Characters that no family has in a presentation.
    nowhere: FxHashSet<(char, Presentation)>,
}

/// What a fallback font is wanted for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) cluster: &'a [char],
    pub(crate) presentation: Presentation,
    pub(crate) key: FallbackKey,
    pub(crate) attributes: Attributes,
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
            nowhere: FxHashSet::default(),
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

    /// A font for a cluster: one that the system names for its script, or else any that has it.
    pub(crate) fn fallback(&mut self, request: Request<'_>) -> Option<Font> {
        let is_nowhere = |character: &char| {
            [request.presentation, Presentation::Any]
                .iter()
                .any(|&presentation| self.nowhere.contains(&(*character, presentation)))
        };
        if request.cluster.iter().any(is_nowhere) {
            return None;
        }
        let mut usual = Vec::new();
        if request.presentation == Presentation::Emoji {
            usual.extend(self.collection.generic_families(GenericFamily::Emoji));
        }
        usual.extend(self.collection.fallback_families(request.key));
        let all = self
            .families
            .take()
            .unwrap_or_else(|| self.sorted_families());
        let found = (usual.iter().chain(&all)).find_map(|&family| self.face_for(family, request));
        self.families = Some(all);
        if let (None, &[character]) = (&found, request.cluster) {
            self.nowhere.insert((character, request.presentation));
        }
        found
    }

    fn sorted_families(&mut self) -> Vec<FamilyId> {
        let mut names: Vec<_> = self.collection.family_names().map(str::to_owned).collect();
        names.sort_unstable();
        let ids = names.iter().map(|name| self.collection.family_id(name));
        ids.flatten().collect()
    }

    fn face_for(&mut self, family: FamilyId, request: Request<'_>) -> Option<Font> {
        let family = self.collection.family(family)?;
        let (width, style, weight) = request.attributes.to_fontique();
        // A bold or italic face often has fewer characters than the regular one.
        let faces = [
            family.match_font(width, style, weight, true),
            family.default_font(),
        ];
        faces.into_iter().flatten().find_map(|info| {
            let font = self.open(info)?;
            (covers(font, request.cluster) && request.presentation.suits(font))
                .then(|| font.clone())
        })
    }

    /// The faces of a family, the regular one first. A name such as "DejaVu Sans Condensed" gives
    /// those faces of its family that go by it.
    pub(crate) fn family(&mut self, name: &str) -> Vec<Font> {
        let generic = GenericFamily::parse(name)
            .and_then(|generic| self.collection.generic_families(generic).next());
        let listed = self.collection.family_id(name);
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
