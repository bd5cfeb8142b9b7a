//! The events of links.

use bevy::prelude::*;

/// A pointer has clicked a `<link=id>`, or a key or a button has chosen it. It bubbles up from the text's entity.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct LinkClick {
    /// The text.
    pub entity: Entity,
    /// The link's id.
    pub link: String,
    /// The button.
    pub button: PointerButton,
}

/// A pointer has come over a link.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct LinkOver {
    /// The text.
    pub entity: Entity,
    /// The link's id.
    pub link: String,
}

/// A pointer has left a link.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct LinkOut {
    /// The text.
    pub entity: Entity,
    /// The link's id.
    pub link: String,
}
