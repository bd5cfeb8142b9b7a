//! The demo page: a text that a visitor can type, restyle and turn in 3D.
//!
//! `scene` is what the page shows, and builds anywhere, so that the browser's pictures can be held
//! against native ones. `browser` puts it on a canvas. The page itself is in `page/`.

#[cfg(target_family = "wasm")]
mod browser;
mod camera;
mod scene;
mod triangles;

#[cfg(target_family = "wasm")]
pub use browser::{Demo, has_web_gpu};
pub use scene::{Result, Scene};
