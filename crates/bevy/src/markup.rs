//! Reads a text's tags, with the game's icons, fonts and styles.

use bevy::prelude::*;
use curvetext::{Markup, Style};

use crate::fonts::FontLibrary;
use crate::layouter::excerpt;

/// The markup for texts that start in a style. A named font that is still loading has no faces yet.
pub(crate) fn rules(style: &Style, library: &mut FontLibrary<'_>) -> Markup {
    let mut rules = Markup::new(style).icons(
        library
            .fonts
            .aspects
            .iter()
            .map(|(name, aspect)| (name.as_str(), *aspect)),
    );
    for (name, handles) in library.settings.named_fonts.clone() {
        for font in library
            .open(handles.iter().map(Handle::id))
            .unwrap_or(vec![style.first_font().clone()])
        {
            rules = rules.font(&name, &font);
        }
    }
    for (name, change) in &library.settings.styles {
        let change = change.0.clone();
        rules = rules.style(name, move |style| change(style));
    }
    rules
}

/// A bad tag is logged, and shown as text. `None` for a string that is over a limit.
pub(crate) fn read(
    rules: &Markup,
    template: &str,
    values: &[(String, String)],
    entity: Entity,
) -> Option<curvetext::Text> {
    let values: Vec<_> = values
        .iter()
        .map(|(name, value)| (name.as_str(), value.as_str()))
        .collect();
    let text = rules.format(template, &values).or_else(|error| {
        error!(
            "the markup of {entity} cannot be read near \"{}\": {error}",
            excerpt(template, error.position)
        );
        rules.clone().lenient(true).format(template, &values)
    });
    text.ok()
}

/// Whether a string may name an icon, a font or a style that has changed.
pub(crate) fn is_outdated(string: &str, library: &FontLibrary<'_>) -> bool {
    let names = |word: &str| string.to_lowercase().contains(word);
    // A value may fill in an icon's name.
    library
        .fonts
        .changed_icons
        .iter()
        .any(|name| names("<icon") && (names(name) || names("={")))
        || (library.fonts.have_names_changed && (names("<font") || names("<style")))
}
