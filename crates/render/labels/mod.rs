//! A large set of labels, of which only those in view cost anything, and which can keep apart.
//!
//! ```
//! use curvetext::glam::DVec3;
//! use curvetext::labels::{Declutter, Label, LabelCamera, LabelSet, LabelStyle};
//! use curvetext::{Layouter, Style, View, default_font};
//!
//! let style = LabelStyle::new(&Style::new(&default_font(), 16.0));
//! let mut labels = LabelSet::new();
//! labels.keep_apart(Some(Declutter::default()));
//! let city = labels.insert(Label::new("Paris", DVec3::new(200.0, 100.0, 0.0), &style).priority(9))?;
//! labels.insert(Label::new("Ivry", DVec3::new(205.0, 104.0, 0.0), &style))?;
//!
//! // In each frame. Then give `labels.draws()` to a renderer, with the same view.
//! let view = View::new(640, 360);
//! labels.update(&mut Layouter::new(), &LabelCamera::new(&view), 1.0 / 60.0)?;
//! assert!(labels.shown().map(|shown| shown.id).eq([city]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod camera;
mod declutter;
mod error;
mod index;
mod label;
mod pieces;
mod set;
mod sighting;
mod style;

pub use camera::LabelCamera;
pub use declutter::Declutter;
pub use error::LabelError;
pub use label::{Label, LabelId, LabelText};
pub use set::{LabelSet, ShownLabel};
pub use style::LabelStyle;
