//! Opens Bevy's font assets, and notices when they or the icons change.

use bevy::asset::AssetLoadFailedEvent;
use bevy::ecs::system::SystemParam;
use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;

use crate::text::{CurveFont, CurveIcons};

#[derive(Resource, Default)]
pub(crate) struct Fonts {
    /// `None` for one that cannot be read.
    opened: HashMap<AssetId<Font>, Option<curvetext::Font>>,
    /// Those that have loaded, changed or failed since the last frame.
    changed: HashSet<AssetId<Font>>,
    /// Each icon's width over its height.
    pub(crate) aspects: Vec<(String, f32)>,
    pub(crate) have_icons_changed: bool,
}

pub(crate) fn watch(
    mut fonts: ResMut<Fonts>,
    mut events: MessageReader<AssetEvent<Font>>,
    mut failures: MessageReader<AssetLoadFailedEvent<Font>>,
    icons: Res<CurveIcons>,
    images: Res<Assets<Image>>,
) {
    fonts.changed.clear();
    for event in events.read() {
        match *event {
            // A text may have opened it before this message came.
            AssetEvent::Added { id } if fonts.opened.contains_key(&id) => {}
            AssetEvent::Added { id } | AssetEvent::Modified { id } | AssetEvent::Removed { id } => {
                fonts.opened.remove(&id);
                fonts.changed.insert(id);
            }
            _ => {}
        }
    }
    fonts
        .changed
        .extend(failures.read().map(|failure| failure.id));

    let aspect = |image: &Image| image.size_f32().x / image.size_f32().y.max(1.0);
    let aspects: Vec<_> = icons
        .iter()
        .map(|(name, image)| (name.clone(), images.get(image).map_or(1.0, aspect)))
        .collect();
    fonts.have_icons_changed = fonts.aspects != aspects;
    fonts.aspects = aspects;
}

#[derive(SystemParam)]
pub(crate) struct FontLibrary<'w> {
    pub(crate) fonts: ResMut<'w, Fonts>,
    assets: Res<'w, Assets<Font>>,
    server: Res<'w, AssetServer>,
}

fn handles(font: &CurveFont) -> impl Iterator<Item = &Handle<Font>> {
    std::iter::once(&font.font).chain(&font.fallbacks)
}

impl FontLibrary<'_> {
    pub(crate) fn has_changed(&self, font: &CurveFont) -> bool {
        !self.fonts.changed.is_empty()
            && handles(font).any(|handle| self.fonts.changed.contains(&handle.id()))
    }

    /// A text's fonts that can be read, in order, or `None` while one is loading.
    pub(crate) fn open(&mut self, font: &CurveFont) -> Option<Vec<curvetext::Font>> {
        let mut found = Vec::new();
        for id in handles(font).map(Handle::id) {
            match self.assets.get(id) {
                _ if id == AssetId::default() => found.push(curvetext::default_font()),
                Some(asset) => found.extend(
                    self.fonts
                        .opened
                        .entry(id)
                        .or_insert_with(|| read(asset, id, &self.server))
                        .clone(),
                ),
                // The asset server has logged why.
                None if self.server.load_state(id).is_failed() => {}
                None => return None,
            }
        }
        Some(found)
    }
}

fn read(asset: &Font, id: AssetId<Font>, server: &AssetServer) -> Option<curvetext::Font> {
    let name = || {
        server
            .get_path(id)
            .map_or(id.to_string(), |path| path.to_string())
    };
    curvetext::Font::from_bytes(asset.data.clone())
        .inspect_err(|error| error!("the font {} cannot be read: {error}", name()))
        .ok()
}
