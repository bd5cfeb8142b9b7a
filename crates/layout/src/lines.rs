//! The lines of a shaped text, and whether they fit.

use parley::BreakReason;

use crate::Text;

/// A shaped text. Each run's brush is the index of its style.
pub(crate) type Shaped = parley::Layout<usize>;

pub(crate) type ShapedLine<'a> = parley::Line<'a, usize>;

/// Every line that takes room. There is at least one.
pub(crate) fn lines<'a>(shaped: &'a Shaped, text: &Text) -> Vec<ShapedLine<'a>> {
    let mut lines: Vec<_> = shaped.lines().collect();
    // The shaper opens a line after a last cluster that overflows. Only a line end does so
    // here, and only within the line limit, since an ellipsis would stand for nothing.
    if let [.., before, last] = &lines[..]
        && last.text_range().is_empty()
        && (before.break_reason() != BreakReason::Explicit
            || text.max_lines.is_some_and(|most| lines.len() > most))
    {
        lines.pop();
    }
    lines
}

#[expect(
    clippy::cast_possible_truncation,
    reason = "only the sum needs more than f32"
)]
pub(crate) fn height(lines: &[ShapedLine<'_>]) -> f32 {
    let each = lines.iter().map(|line| line.metrics().line_height);
    each.map(f64::from).sum::<f64>() as f32
}

/// Whether the text needs no ellipsis: it is within its line limit, and its last line within its
/// width. A cut would not mend an earlier line that is too wide.
pub(crate) fn end_fits(lines: &[ShapedLine<'_>], text: &Text) -> bool {
    text.max_lines.is_none_or(|most| lines.len() <= most)
        && lines.last().is_none_or(|last| is_within_width(last, text))
}

/// Whether the text is within its line limit, its width and its height.
pub(crate) fn all_fit(lines: &[ShapedLine<'_>], text: &Text) -> bool {
    end_fits(lines, text)
        && lines.iter().all(|line| is_within_width(line, text))
        && text.height_px.is_none_or(|most| height(lines) <= most)
}

fn is_within_width(line: &ShapedLine<'_>, text: &Text) -> bool {
    /// Sums of advances differ by rounding.
    const SLACK: f32 = 1.0 + 1e-5;
    let metrics = line.metrics();
    text.width_px
        .is_none_or(|width| metrics.advance - metrics.hanging_advance <= width * SLACK)
}
