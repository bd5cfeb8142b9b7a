//! Notices when a text must be laid out again.

use bevy::prelude::*;

/// What a text's last layout was made from, besides its components' values.
#[derive(Default)]
pub(crate) struct Dependencies {
    /// A bit for each optional component that it had, so that a removal is noticed.
    pub(crate) present: u32,
    pub(crate) spans: Vec<(Entity, u32)>,
    pub(crate) fonts: Vec<AssetId<Font>>,
    /// Whether a size is in rems or in shares of the viewport.
    pub(crate) is_relative: bool,
}

/// Whether one of some optional components has changed, and a bit for each that is there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch {
    pub(crate) has_changed: bool,
    pub(crate) present: u32,
}

impl Watch {
    pub(crate) fn and<C>(self, component: &Option<Ref<'_, C>>) -> Self {
        Self {
            has_changed: self.has_changed || component.as_ref().is_some_and(Ref::is_changed),
            present: self.present << 1 | u32::from(component.is_some()),
        }
    }
}
