//! What an editor shows, which differs from its text under a mask and while an input method composes.

use std::ops::Range;

use super::buffer::Selection;
use super::graphemes;
use super::options::EditorOptions;
use super::pieces::Pieces;
use crate::{Caret, Layout, LayoutError, Layouter};

/// What an input method has not committed yet.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Composition {
    /// The bytes of the text that it is shown in place of.
    replaces: Range<usize>,
    string: String,
    /// The bytes of the string that its cursor covers.
    cursor: Range<usize>,
}

impl Composition {
    /// `None` for an empty string.
    pub(super) fn new(
        replaces: Range<usize>,
        string: &str,
        cursor: Option<Range<usize>>,
        max_bytes: usize,
    ) -> Option<Self> {
        let string = &string[..string.floor_char_boundary(max_bytes)];
        let Range { start, end } = cursor.unwrap_or(string.len()..string.len());
        (!string.is_empty()).then(|| Self {
            replaces,
            string: string.to_owned(),
            cursor: string.floor_char_boundary(start)..string.floor_char_boundary(end),
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Shown {
    pub(super) layout: Layout,
    pub(super) pieces: Pieces,
    /// Under a mask: the length of its character, and the boundaries of the clusters that it hides.
    masked: Option<(usize, Vec<usize>)>,
}

impl Shown {
    /// `before` are the pieces that were last shown with the same options.
    pub(super) fn new(
        before: &Pieces,
        layouter: &mut Layouter,
        options: &EditorOptions,
        string: &str,
        composition: Option<&Composition>,
    ) -> Result<Self, LayoutError> {
        let (mut string, mut composed) = (string.to_owned(), 0..0);
        if let Some(Composition {
            replaces,
            string: own,
            ..
        }) = composition
        {
            string.replace_range(replaces.clone(), own);
            composed = replaces.start..replaces.start + own.len();
        }
        let masked = options.mask.map(|mask| {
            let boundaries: Vec<_> = graphemes::boundaries(&string).collect();
            (string, composed) = (mask.to_string().repeat(boundaries.len() - 1), 0..0);
            (mask.len_utf8(), boundaries)
        });
        let pieces = before.changed_to(string, composed, layouter, options)?;
        Ok(Self {
            layout: pieces.layout(options),
            pieces,
            masked,
        })
    }

    /// The selection in the layout's own bytes.
    pub(super) fn selection(
        &self,
        mut selection: Selection,
        composition: Option<&Composition>,
    ) -> Selection {
        if let Some(Composition {
            replaces, cursor, ..
        }) = composition
        {
            (selection.anchor, selection.caret) = (
                replaces.start + cursor.start,
                Caret::new(replaces.start + cursor.end),
            );
            selection.caret.is_trailing = true;
        }
        if let Some((length, boundaries)) = &self.masked {
            for index in [&mut selection.anchor, &mut selection.caret.index] {
                *index = length * boundaries.partition_point(|&at| at < *index);
            }
        }
        selection
    }

    /// A caret of the layout, in the text's bytes. Nothing may be being composed.
    pub(super) fn to_text(&self, mut caret: Caret) -> Caret {
        if let Some((length, boundaries)) = &self.masked {
            caret.index = boundaries[(caret.index / length).min(boundaries.len() - 1)];
        }
        caret
    }
}
