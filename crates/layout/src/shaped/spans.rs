//! Finds which span shows on each byte, where spans overlap.

use std::collections::BinaryHeap;
use std::ops::Range;

/// Some bytes on which the same span shows. It starts where the one before it ends.
pub(crate) struct Stretch {
    pub(crate) end: usize,
    /// The index of the latest span that holds it.
    pub(crate) top: Option<usize>,
}

/// The stretches in order, up to the last span's end.
pub(crate) fn flatten<T>(spans: &[(Range<usize>, T)]) -> Vec<Stretch> {
    let range = |span: usize| &spans[span].0;
    let mut by_start: Vec<_> = (0..spans.len()).collect();
    by_start.sort_by_key(|&span| range(span).start);
    let mut waiting = by_start.into_iter().peekable();
    // The latest span that has begun is on top. One that has ended is dropped when it surfaces.
    let (mut open, mut stretches, mut at) = (BinaryHeap::new(), Vec::new(), 0);
    loop {
        while let Some(span) = waiting.next_if(|&span| range(span).start <= at) {
            open.push(span);
        }
        while open.peek().is_some_and(|&span| range(span).end <= at) {
            open.pop();
        }
        let top = open.peek().copied();
        let ends = [
            top.map(|span| range(span).end),
            waiting.peek().map(|&span| range(span).start),
        ];
        let Some(end) = ends.into_iter().flatten().min() else {
            return stretches;
        };
        stretches.push(Stretch { end, top });
        at = end;
    }
}
