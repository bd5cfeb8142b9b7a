//! Tab stops. A tab is shaped as a space and an inline box, whose width takes it to the next stop.

use rustc_hash::FxHashMap;

use crate::lines::Shaped;

/// The id of the boxes that widen tabs. The caller's boxes have their own index.
pub(crate) const TAB_BOX: u64 = u64::MAX;

/// For the index of each tab's box in the shaper's string, its place among all boxes.
pub(crate) fn places(shaped: &Shaped) -> FxHashMap<usize, usize> {
    let boxes = shaped.inline_boxes().zip(0..);
    boxes
        .filter(|(inline, _)| inline.id == TAB_BOX)
        .map(|(inline, number)| (inline.index, number))
        .collect()
}

/// Widens every tab to end on a multiple of `stop_px` from the start of its unwrapped line.
pub(crate) fn widen(shaped: &mut Shaped, stop_px: f32) {
    /// A space that ends this share of a stop past one has reached it, but for rounding.
    const SLACK: f32 = 1e-3;
    shaped.break_all_lines(None);
    let (tabs, mut widths) = (places(shaped), Vec::new());
    for line in shaped.lines() {
        let mut clusters: Vec<_> = line
            .runs()
            .flat_map(|run| run.clusters().map(|c| (c.text_range().start, c.advance())))
            .collect();
        clusters.sort_by_key(|cluster| cluster.0);
        let mut x = 0.0;
        for (index, advance) in clusters {
            x += advance;
            if let Some(&number) = tabs.get(&index) {
                let width = ((x / stop_px - SLACK).ceil() * stop_px - x).max(0.0);
                widths.push((number, width));
                x += width;
            }
        }
    }
    for (number, width) in widths {
        shaped.edit_inline_box(number, |inline| inline.width = width);
    }
}
