//! The font inspector that the `curvetext` command and its web page share.
//!
//! It is a part of those two, and has no interface for other programs: use the command's JSON.
//!
//! `findings` works out facts about a font, `pictures` draws them, and `window` shows both. None of
//! them reads a file by itself or writes to a terminal, apart from watching a font for changes.

#[doc(hidden)]
pub mod decoding;
#[doc(hidden)]
pub mod findings;
#[doc(hidden)]
pub mod job;
#[doc(hidden)]
pub mod messages;
#[doc(hidden)]
pub mod pictures;
#[doc(hidden)]
pub mod strings;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod window;
