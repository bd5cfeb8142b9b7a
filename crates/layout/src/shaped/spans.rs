//! Finds which style shows on each byte, where spans overlap.

use std::collections::BinaryHeap;

use crate::Text;
use crate::text::StyleId;

/// The end and the style of each stretch of the string, in order, up to the last span's end.
pub(super) fn flatten(text: &Text) -> Vec<(usize, StyleId)> {
    let spans = &text.spans;
    let mut by_start: Vec<_> = (0..spans.len()).collect();
    by_start.sort_by_key(|&span| spans[span].0.start);
    let mut waiting = by_start.into_iter().peekable();
    // The latest span that has begun is on top. One that has ended is dropped when it surfaces.
    let (mut open, mut stretches, mut at) = (BinaryHeap::new(), Vec::new(), 0);
    loop {
        while let Some(span) = waiting.next_if(|&span| spans[span].0.start <= at) {
            open.push(span);
        }
        while open.peek().is_some_and(|&span| spans[span].0.end <= at) {
            open.pop();
        }
        let top = open.peek().map(|&span| &spans[span]);
        let next_start = waiting.peek().map(|&span| spans[span].0.start);
        let Some(end) = top
            .map(|span| span.0.end)
            .into_iter()
            .chain(next_start)
            .min()
        else {
            return stretches;
        };
        stretches.push((end, top.map_or(0, |span| span.1)));
        at = end;
    }
}
