//! Turns a string with tags, such as `<b>bold</b>`, into a styled text.
//!
//! In: a string, and the values for its placeholders. Out: a [`Text`]. It may use `style` and `text`.

mod character_tags;
mod dialect;
pub(crate) mod error;
mod opening;
mod paragraph_tags;
mod parser;
mod scan;
mod settings;
mod stack;
mod state;
mod tags;
mod values;
mod writer;

pub use settings::{Dialect, MAX_MARKUP_DEPTH, MAX_MARKUP_PX, MAX_TAG_BYTES, Markup};
