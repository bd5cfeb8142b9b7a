//! What all of a game's texts share.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;
use curvetext::Style;

#[derive(Clone)]
pub(crate) struct Restyle(pub(crate) Arc<dyn Fn(Style) -> Style + Send + Sync>);

impl PartialEq for Restyle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The game's fonts, named styles and language. A change lays out again the texts that depend on it.
#[derive(Resource, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct CurveTextSettings {
    /// The font of each text that names none.
    pub font: Handle<Font>,
    /// They come after each text's own.
    pub fallbacks: Vec<Handle<Font>>,
    /// A BCP 47 tag. It chooses among a font's forms, and among the system's fonts.
    pub language: Option<String>,
    /// The faces that `<font=name>` stands for.
    pub named_fonts: BTreeMap<String, Vec<Handle<Font>>>,
    pub(crate) styles: BTreeMap<String, Restyle>,
}

impl CurveTextSettings {
    /// Defines `<style=name>`, as a change to the style around it.
    pub fn set_style(
        &mut self,
        name: &str,
        change: impl Fn(Style) -> Style + Send + Sync + 'static,
    ) {
        self.styles
            .insert(name.to_owned(), Restyle(Arc::new(change)));
    }
}
