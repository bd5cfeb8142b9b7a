//! Where a line lies in the flow frame.

/// Where a line is, before it is aligned.
#[derive(Clone, Copy)]
pub(crate) struct LineBox {
    pub(crate) top: f64,
    pub(crate) baseline: f64,
    pub(crate) bottom: f64,
    /// The index of its first byte.
    pub(crate) start: usize,
    /// The index after its last byte, which is where an ellipsis stands.
    pub(crate) end: usize,
    /// How far the text is shrunk.
    pub(crate) scale: f64,
}

/// Where one text starts in a longer one.
#[derive(Clone, Copy)]
pub(crate) struct Offset {
    pub(crate) bytes: usize,
    pub(crate) y: f64,
}
