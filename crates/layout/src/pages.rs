//! Cuts a text's lines into pages.

use crate::lines::compose::Composer;
use crate::placement::Stack;
use crate::{Layout, Tag};

/// Lays out a shaped text in as many of its boxes as it needs.
pub(crate) fn paginate(mut composer: Composer<'_>) -> Vec<Layout> {
    let text = composer.text;
    // Sums of heights differ by rounding.
    let height = text.flow_size_px()[1].unwrap_or(f64::INFINITY) * (1.0 + 1e-5);
    let (mut stacks, mut stack) = (Vec::new(), Stack::new(1.0));
    composer.each_line(1.0, None, |composer| {
        let bottom =
            stack.height + composer.gap_above_px() + composer.extents_px().iter().sum::<f64>();
        let is_full = stack.lines.last().is_some_and(|last| {
            bottom > height
                || text.max_lines == Some(stack.lines.len())
                || text.string[last.range.clone()].ends_with('\u{C}')
        });
        if is_full {
            // The nothing after a last line end is not worth a page.
            if composer.line.range.is_empty() {
                return;
            }
            stacks.push(std::mem::replace(&mut stack, Stack::new(1.0)));
        }
        stack.add(composer);
    });
    stacks.push(stack);

    let mut by_start: Vec<&Tag> = text.tags.iter().collect();
    by_start.sort_by_key(|tag| tag.range.start);
    let (mut waiting, mut open) = (by_start.into_iter().peekable(), Vec::<Tag>::new());
    let count = stacks.len();
    let finish = |(number, stack): (usize, Stack)| {
        let end = stack.lines.last().map_or(0, |last| last.range.end);
        while let Some(tag) = waiting.next_if(|tag| tag.range.start < end || number + 1 == count) {
            open.push(tag.clone());
        }
        let page = stack.finish(text, open.clone());
        open.retain(|tag| tag.range.end > end);
        page
    };
    stacks.into_iter().enumerate().map(finish).collect()
}
