//! The sets that the plugin's systems run in.

use bevy::prelude::*;

/// The plugin's systems.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CurveTextSystems {
    /// In `PostUpdate`: reads fonts, lays out the texts that changed, and measures UI nodes. Change
    /// texts before this.
    Layout,
    /// In `PostUpdate`, after Bevy's UI layout: wraps the text of each node to its box.
    WrapNodes,
    /// In `PostUpdate`: gives texts in the world their bounds and their solid meshes.
    Bounds,
    /// In `PostUpdate`: moves and reveals glyphs.
    Animate,
    /// In `PreUpdate`: finds the texts under the pointers.
    Picking,
    /// In the render world's `ExtractSchedule`.
    Extract,
    /// In the render world: adds texts to Bevy's transparent phases.
    Queue,
    /// In the render world: builds and uploads what the sorted texts need.
    Prepare,
}
