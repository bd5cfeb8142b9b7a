//! Letter spacing, trimmed punctuation and justification, as CSS Text has them.

use super::compose::Composer;
use super::tabs::Tab;
use crate::convert::narrow;
use crate::fonts::selector::Selector;
use crate::shaped::unit::{Flags, Kind, Unit};

/// Whether room may be put beside a unit.
pub(super) fn is_spaced(unit: &Unit) -> bool {
    !matches!(
        unit.kind,
        Kind::Invisible | Kind::SoftHyphen | Kind::LineEnd
    )
}

/// Whether two wide punctuation marks have half an em of blank to spare between them.
fn is_trimmed(a: &Unit, b: &Unit) -> bool {
    let blanks = Flags::BLANK_BEFORE | Flags::BLANK_AFTER;
    let (a, b) = (a.flags & blanks, b.flags & blanks);
    (b == Flags::BLANK_BEFORE && !a.is_empty()) || (a == Flags::BLANK_AFTER && !b.is_empty())
}

/// The room between two neighbours, to which each gives half of its letter spacing.
pub(super) fn gap_px(a: &Unit, b: &Unit, selector: &Selector<'_>) -> f32 {
    let is_joined = a.has(Flags::CURSIVE) && b.has(Flags::CURSIVE);
    if is_joined || a.kind == Kind::Tab || b.kind == Kind::Tab {
        return 0.0;
    }
    let own = |unit: &Unit| selector.style(unit.style).letter_spacing_px;
    let trimmed_px = if is_trimmed(a, b) {
        a.advance_px.min(b.advance_px) / 2.0
    } else {
        0.0
    };
    own(a).midpoint(own(b)) - trimmed_px
}

/// Visits each place of a line where room may be added, with the units on its left and right. The
/// ends of the line and the inside of a ligature are no such places. `add` returns the room.
fn widen(units: &mut [Unit], mut add: impl FnMut(&Unit, &Unit) -> f32) {
    let mut left: Option<usize> = None;
    for right in 0..units.len() {
        if !is_spaced(&units[right]) || units[right].has(Flags::HANGS) {
            continue;
        }
        if let Some(left) = left.filter(|_| !units[right - 1].shares_glyphs(&units[right])) {
            units[right - 1].extra_px += add(&units[left], &units[right]);
        }
        left = Some(right);
    }
}

/// The width of a line.
#[derive(Clone, Copy, Default)]
pub(super) struct Widths {
    /// Without the blanks that hang.
    pub(super) seen_px: f64,
    pub(super) whole_px: f64,
}

impl Composer<'_> {
    /// Spaces a line's units, which run from left to right.
    pub(super) fn measure(&self, units: &mut [Unit], is_rtl: bool) -> Widths {
        for unit in units.iter_mut() {
            unit.extra_px = 0.0;
        }
        if self.selector.has_gaps {
            widen(units, |left, right| gap_px(left, right, &self.selector));
        }
        if is_rtl {
            units.reverse();
        }
        // A tab may go back, so the line may reach farther than it ends.
        let (mut seen_px, mut x, mut reach) = (0.0, 0.0, f64::MIN);
        for at in 0..units.len() {
            if units[at].kind == Kind::Tab {
                let tab = Tab {
                    unit: &units[at],
                    x,
                    following: units[at + 1..].iter(),
                };
                let width_px = self.ruler.width_px(tab, &self.shaped, &self.selector);
                // Its glyph is a space. Stops are found from the rounded widths, so none drifts.
                units[at].extra_px = narrow(width_px - f64::from(units[at].advance_px));
                reach = reach.max(seen_px);
            }
            x += units[at].width_px();
            if !units[at].has(Flags::HANGS) {
                seen_px = x;
            }
        }
        if is_rtl {
            units.reverse();
        }
        Widths {
            seen_px: seen_px.max(reach),
            whole_px: x.max(reach),
        }
    }
}

/// Shares `room_px` among a line's spaces, and the gaps between characters of scripts that have no
/// spaces. Returns whether there were any.
pub(crate) fn justify(units: &mut [Unit], is_rtl: bool, room_px: f64) -> bool {
    // What comes before a tab keeps its place, so that the tab stops still line up.
    let is_tab = |unit: &Unit| unit.kind == Kind::Tab && !unit.has(Flags::HANGS);
    let free = if is_rtl {
        units.split_mut(is_tab).next()
    } else {
        units.rsplit_mut(is_tab).next()
    };
    let free = free.unwrap_or_default();
    let stretches = |left: &Unit, right: &Unit| {
        let is_space = |unit: &Unit| matches!(unit.kind, Kind::Space | Kind::NoBreakSpace);
        is_space(left)
            || (!is_space(right) && (left.has(Flags::STRETCHES) || right.has(Flags::STRETCHES)))
    };
    let mut count = 0_u32;
    widen(free, |left, right| {
        count += u32::from(stretches(left, right));
        0.0
    });
    let each = narrow(room_px / f64::from(count.max(1)));
    widen(
        free,
        |left, right| if stretches(left, right) { each } else { 0.0 },
    );
    count > 0
}
