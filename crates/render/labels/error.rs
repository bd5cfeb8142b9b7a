//! What can be wrong with a label.

use super::label::LabelId;
use crate::LayoutError;
use crate::limits::MAX_TEXT_BYTES;

/// Why a label, or a change to one, was refused. The rest of the set is as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LabelError {
    /// A number is NaN or infinite.
    #[error("the {0} is not finite")]
    NotFinite(&'static str),
    /// The handle's label has been removed, or is in another set.
    #[error("the label has been removed, or is in another set")]
    Removed,
    /// The string is over [`MAX_TEXT_BYTES`].
    #[error("the label's string is over the limit of {MAX_TEXT_BYTES} bytes")]
    TooLong,
    /// A label that is in view cannot be laid out.
    #[error("a label is left out: {1}")]
    Layout(LabelId, LayoutError),
}
