//! The library's tests, in one program so that it is linked once.
//!
//! They need a wgpu adapter, and fail without one. `scripts/test` installs a software driver.
#![cfg(feature = "layout")]

mod atlas;
mod axes;
mod baking;
mod bitmaps;
mod carets;
mod color;
mod combinations;
mod crisp;
mod curves;
mod declutter;
mod depth;
mod devices;
mod dialogue;
mod editor;
mod effects;
mod engines;
mod fonts;
mod frames;
mod imports;
mod indents;
mod labels;
mod languages;
mod layout;
mod lighting;
mod markup;
mod meshes;
mod motion;
mod paragraphs;
mod pixels;
mod properties;
mod repeats;
mod seams;
mod shapes;
mod shaping;
mod solids;
mod space;
mod spans;
mod support;
#[cfg(feature = "svg")]
mod svg;
mod tags;
mod transitions;
mod vertical;
