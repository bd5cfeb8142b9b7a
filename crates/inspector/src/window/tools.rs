//! What every view may use.

use std::rc::Rc;

use curvetext::Layouter;

use super::canvas::Canvas;
use super::host::Host;
use crate::pictures::picture::Theme;

pub(super) struct Tools {
    pub(super) host: Rc<dyn Host>,
    pub(super) canvas: Canvas,
    pub(super) layouter: Layouter,
    pub(super) theme: Theme,
}
