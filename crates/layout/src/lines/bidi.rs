//! Orders a line's units from left to right (UAX #9, L1 and L2).

use crate::shaped::unit::{Flags, Kind, Unit};

/// Reorders units that are in logical order. `base` is their paragraph's level.
pub(super) fn reorder(units: &mut [Unit], base: u8) {
    if units.iter().all(|unit| unit.level == 0) {
        return;
    }
    // Tabs, and the blanks before a tab or the line's end, go with the paragraph.
    let mut is_trailing = true;
    for unit in units.iter_mut().rev() {
        is_trailing = unit.kind == Kind::Tab || (is_trailing && unit.is_blank());
        if is_trailing && !unit.has(Flags::IN_LIGATURE) {
            unit.level = base;
        }
    }
    let highest = units.iter().map(|unit| unit.level).max().unwrap_or(0);
    for level in (1..=highest).rev() {
        units
            .split_mut(|unit| unit.level < level)
            .for_each(<[_]>::reverse);
    }
}
