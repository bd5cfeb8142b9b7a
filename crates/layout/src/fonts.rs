//! Lends the caller's fonts to the shaper, and finds the system's.

use std::sync::Arc;

use curvetext_outline::Font;
use fontique::{Blob, Collection, CollectionOptions, FontInfoOverride, GenericFamily, SourceCache};
use parley::{FontContext, FontData};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::repack::{NO_CHARACTERS, NO_NAMES, repack};

struct FontBytes(Font);

impl AsRef<[u8]> for FontBytes {
    fn as_ref(&self) -> &[u8] {
        self.0.data()
    }
}

pub(crate) struct Fonts {
    pub(crate) context: FontContext,
    /// Each of the caller's faces is a family of its own, named by its place here.
    lent: Vec<Font>,
    /// The face behind each blob and index. `None` for a system font that cannot be opened.
    faces: FxHashMap<(u64, u32), Option<Font>>,
    has_system: bool,
    /// System families that have characters which the usual fallbacks lack.
    pub(crate) last_resorts: Vec<String>,
    /// Characters that all system families have been searched for.
    searched: FxHashSet<char>,
}

impl Fonts {
    pub(crate) fn new() -> Self {
        let collection = Collection::new(CollectionOptions {
            shared: false,
            system_fonts: false,
        });
        Self {
            context: FontContext {
                collection,
                source_cache: SourceCache::default(),
            },
            lent: Vec::new(),
            faces: FxHashMap::default(),
            has_system: false,
            last_resorts: Vec::new(),
            searched: FxHashSet::default(),
        }
    }

    /// Lets go of all fonts once there are many, so that reloading files cannot use up memory.
    pub(crate) fn trim(&mut self) {
        const MAX_LENT: usize = 128;
        if self.lent.len() > MAX_LENT {
            *self = Self::new();
        }
    }

    /// The family name under which the shaper knows a face.
    pub(crate) fn lend(&mut self, font: &Font) -> String {
        let known = self.lent.iter().position(|lent| lent.same_face(font));
        let name = format!("curvetext face {}", known.unwrap_or(self.lent.len()));
        if known.is_none() {
            let rename = FontInfoOverride {
                family_name: Some(&name),
                ..FontInfoOverride::default()
            };
            let as_it_is =
                (font.face_count() == 1).then(|| Blob::new(Arc::new(FontBytes(font.clone()))));
            let copies = [&[NO_NAMES][..], &[NO_NAMES, NO_CHARACTERS]]
                .into_iter()
                .filter_map(|stand_ins| Some(Blob::new(Arc::new(repack(font, stand_ins)?))));
            let collection = &mut self.context.collection;
            let taken = as_it_is.into_iter().chain(copies).find(|blob| {
                !collection
                    .register_fonts(blob.clone(), Some(rename))
                    .is_empty()
            });
            self.faces
                .extend(taken.map(|blob| ((blob.id(), 0), Some(font.clone()))));
            self.lent.push(font.clone());
        }
        name
    }

    /// The face that the shaper used, at any position.
    pub(crate) fn face(&mut self, data: &FontData) -> Option<Font> {
        let open = || {
            Font::from_bytes(data.data.clone())
                .and_then(|font| font.with_face(data.index))
                .ok()
        };
        self.faces
            .entry((data.data.id(), data.index))
            .or_insert_with(open)
            .clone()
    }

    /// Makes the system's fonts available. Returns whether they were not before.
    pub(crate) fn load_system(&mut self) -> bool {
        let is_new = !std::mem::replace(&mut self.has_system, true);
        if is_new {
            self.context.collection.load_system_fonts();
        }
        is_new
    }

    /// Searches every system family for characters that nothing had. Returns whether it found any.
    pub(crate) fn search_system(&mut self, characters: &[char]) -> bool {
        let mut wanted: Vec<_> = characters
            .iter()
            .copied()
            .filter(|&c| self.searched.insert(c))
            .collect();
        let before = self.last_resorts.len();
        if wanted.is_empty() {
            return false;
        }
        for name in self.system_families() {
            let Some(info) = self.context.collection.family_by_name(&name) else {
                continue;
            };
            let Some((font, blob)) = info
                .default_font()
                .and_then(|font| Some((font, font.load(None)?)))
            else {
                continue;
            };
            let Some(charmap) = font.charmap_index().charmap(blob.as_ref()) else {
                continue;
            };
            let count = wanted.len();
            wanted.retain(|&character| charmap.map(character).unwrap_or(0) == 0);
            if wanted.len() < count {
                self.last_resorts.push(name);
            }
            if wanted.is_empty() {
                break;
            }
        }
        self.last_resorts.len() > before
    }

    pub(crate) fn system_families(&mut self) -> Vec<String> {
        self.load_system();
        let names = self
            .context
            .collection
            .family_names()
            .filter(|name| !name.starts_with("curvetext face "));
        let mut names: Vec<_> = names.map(str::to_owned).collect();
        names.sort();
        names
    }

    /// The faces of an installed family, the regular one first.
    pub(crate) fn system_family(&mut self, name: &str) -> Vec<Font> {
        self.load_system();
        let collection = &mut self.context.collection;
        let generic = GenericFamily::parse(name)
            .and_then(|generic| collection.generic_families(generic).next());
        let Some(family) = collection
            .family_id(name)
            .or(generic)
            .and_then(|id| collection.family(id))
        else {
            return Vec::new();
        };
        let mut infos: Vec<_> = family.fonts().iter().collect();
        if !infos.is_empty() {
            infos[..=family.default_font_index()].rotate_right(1);
        }
        let open = |info: &fontique::FontInfo| {
            let blob = info.load(Some(&mut self.context.source_cache))?;
            self.face(&FontData::new(blob, info.index()))
        };
        infos.into_iter().filter_map(open).collect()
    }
}
