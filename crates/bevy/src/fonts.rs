//! Opens Bevy's font assets, and notices when they, the icons or the settings change.

use bevy::asset::AssetLoadFailedEvent;
use bevy::ecs::system::SystemParam;
use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;

use crate::settings::CurveTextSettings;
use crate::text::CurveIcons;

#[derive(Resource, Default)]
pub(crate) struct Fonts {
    /// `None` for one that cannot be read.
    opened: HashMap<AssetId<Font>, Option<curvetext::Font>>,
    /// Those that have loaded, changed or failed since the last frame.
    changed: HashSet<AssetId<Font>>,
    /// Each icon's width over its height.
    pub(crate) aspects: Vec<(String, f32)>,
    /// In lower case, the names of those that have come, gone or changed shape since the last frame.
    pub(crate) changed_icons: Vec<String>,
    /// As they were in the last frame.
    settings: CurveTextSettings,
    pub(crate) has_language_changed: bool,
    /// Whether the default font or a fallback has.
    pub(crate) have_defaults_changed: bool,
    /// Whether a named font or style has.
    pub(crate) have_names_changed: bool,
}

pub(crate) fn watch(
    mut fonts: ResMut<Fonts>,
    mut events: MessageReader<AssetEvent<Font>>,
    mut failures: MessageReader<AssetLoadFailedEvent<Font>>,
    settings: Res<CurveTextSettings>,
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
    let fonts = &mut *fonts;
    fonts.changed_icons.clear();
    if fonts.aspects != aspects {
        let differing = aspects
            .iter()
            .chain(&fonts.aspects)
            .filter(|icon| !(aspects.contains(icon) && fonts.aspects.contains(icon)));
        fonts
            .changed_icons
            .extend(differing.map(|(name, _)| name.to_lowercase()));
        fonts.aspects = aspects;
    }

    let (before, has_changed) = (&fonts.settings, |font: &Handle<Font>| {
        fonts.changed.contains(&font.id())
    });
    fonts.has_language_changed = before.language != settings.language;
    fonts.have_defaults_changed = (&before.font, &before.fallbacks)
        != (&settings.font, &settings.fallbacks)
        || settings
            .fallbacks
            .iter()
            .chain([&settings.font])
            .any(has_changed);
    fonts.have_names_changed = (&before.named_fonts, &before.styles)
        != (&settings.named_fonts, &settings.styles)
        || settings.named_fonts.values().flatten().any(has_changed);
    if settings.is_changed() {
        fonts.settings = settings.clone();
    }
}

#[derive(SystemParam)]
pub(crate) struct FontLibrary<'w> {
    pub(crate) fonts: ResMut<'w, Fonts>,
    assets: Res<'w, Assets<Font>>,
    server: Res<'w, AssetServer>,
    pub(crate) settings: Res<'w, CurveTextSettings>,
    pub(crate) rem_size: Res<'w, bevy::text::RemSize>,
}

impl FontLibrary<'_> {
    pub(crate) fn has_changed(&self, fonts: &[AssetId<Font>]) -> bool {
        !self.fonts.changed.is_empty() && fonts.iter().any(|id| self.fonts.changed.contains(id))
    }

    /// Those of some fonts that can be read, in order, or `None` while one is loading.
    pub(crate) fn open(
        &mut self,
        ids: impl IntoIterator<Item = AssetId<Font>>,
    ) -> Option<Vec<curvetext::Font>> {
        let mut found = Vec::new();
        for id in ids {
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
