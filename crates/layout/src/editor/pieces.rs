//! Lays out an editor's text one paragraph at a time, and keeps those that have not changed.

use std::ops::Range;
use std::sync::Arc;

use super::options::EditorOptions;
use crate::placement::Stack;
use crate::{Layout, LayoutError, Layouter, Text};

/// All that a piece's lines depend on, besides the editor's options.
#[derive(PartialEq)]
struct Source<'a> {
    string: &'a str,
    /// The bytes that an input method is composing.
    underlined: Range<usize>,
    is_last: bool,
}

/// A text and its lines, in pieces. A piece is a paragraph and the empty ones after it, which take
/// its direction.
#[derive(Clone, Default)]
pub(super) struct Pieces {
    string: String,
    underlined: Range<usize>,
    stacks: Vec<Arc<Stack>>,
}

impl std::fmt::Debug for Pieces {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pieces")
            .field("count", &self.stacks.len())
            .finish_non_exhaustive()
    }
}

fn sources<'a>(string: &'a str, underlined: &Range<usize>) -> Vec<Source<'a>> {
    let starts_piece = |&at: &usize| !matches!(string.as_bytes().get(at), None | Some(b'\n'));
    let ends = string
        .match_indices('\n')
        .map(|(at, _)| at + 1)
        .filter(starts_piece);
    let mut start = 0;
    let source = |end: usize| {
        let start = std::mem::replace(&mut start, end);
        let [from, to] = [underlined.start, underlined.end].map(|at| at.clamp(start, end) - start);
        Source {
            string: &string[start..end],
            underlined: if from < to { from..to } else { 0..0 },
            is_last: end == string.len(),
        }
    };
    ends.chain([string.len()]).map(source).collect()
}

fn text_of(string: &str, options: &EditorOptions) -> Text {
    let mut text = Text::new(string, &options.style)
        .wrap(options.is_multiline)
        .align(options.align)
        .direction(options.direction);
    text.width_px = options.width_px;
    text
}

fn stack_of(
    source: &Source<'_>,
    layouter: &mut Layouter,
    options: &EditorOptions,
) -> Result<Stack, LayoutError> {
    let mut text = text_of(source.string, options);
    if !source.underlined.is_empty() {
        text.add_span(
            source.underlined.clone(),
            &options.style.clone().underline(true),
        );
    }
    layouter.compose(&text, |mut composer| {
        let mut stack = Stack::new(1.0);
        composer.each_line(1.0, None, |composer| {
            // The line after a piece's last line end is the first of the next piece.
            if source.is_last || !composer.line.range.is_empty() {
                stack.add(composer);
            }
        });
        stack
    })
}

impl Pieces {
    /// The pieces of another string, which share what they can with these.
    pub(super) fn changed_to(
        &self,
        string: String,
        underlined: Range<usize>,
        layouter: &mut Layouter,
        options: &EditorOptions,
    ) -> Result<Self, LayoutError> {
        let mut old = sources(&self.string, &self.underlined);
        old.truncate(self.stacks.len());
        let new = sources(&string, &underlined);
        let head = old
            .iter()
            .zip(&new)
            .take_while(|(old, new)| old == new)
            .count();
        let tail = old[head..]
            .iter()
            .rev()
            .zip(new[head..].iter().rev())
            .take_while(|(old, new)| old == new)
            .count();
        let mut stacks = self.stacks[..head].to_vec();
        for source in &new[head..new.len() - tail] {
            stacks.push(Arc::new(stack_of(source, layouter, options)?));
        }
        stacks.extend_from_slice(&self.stacks[old.len() - tail..]);
        Ok(Self {
            string,
            underlined,
            stacks,
        })
    }

    pub(super) fn layout(&self, options: &EditorOptions) -> Layout {
        let mut whole = Stack::new(1.0);
        whole.reserve(
            self.stacks
                .iter()
                .map(|stack| stack.cluster_count())
                .sum::<usize>()
                + 1,
        );
        for stack in &self.stacks {
            whole.append(stack);
        }
        whole.finish(&text_of("", options), Vec::new())
    }
}
