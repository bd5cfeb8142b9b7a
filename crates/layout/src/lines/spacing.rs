//! Letter spacing, tab stops and justification, as CSS Text has them.

use crate::Text;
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

/// The letter spacing between two neighbours, to which each gives half of its own.
pub(super) fn gap_px(a: &Unit, b: &Unit, selector: &Selector<'_>) -> f32 {
    let is_joined = a.has(Flags::CURSIVE) && b.has(Flags::CURSIVE);
    if is_joined || a.kind == Kind::Tab || b.kind == Kind::Tab {
        return 0.0;
    }
    let own = |unit: &Unit| selector.style(unit.style).letter_spacing_px;
    own(a).midpoint(own(b))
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

/// The distance between tab stops.
#[derive(Clone, Copy, Default)]
pub(super) struct TabStops {
    interval_px: f64,
    /// A stop that is nearer than this is passed over.
    least_px: f64,
}

impl TabStops {
    pub(super) fn new(text: &Text, selector: &Selector<'_>) -> Self {
        if !text.string.contains('\t') {
            return Self::default();
        }
        let face = selector.face(selector.first_face(0));
        let advance = |character, usual_em: f32| {
            let own = face.advance_px(character).filter(|&advance| advance > 0.0);
            f64::from(own.unwrap_or(usual_em * face.size_px))
        };
        let space = advance(' ', 0.25) + f64::from(selector.style(0).letter_spacing_px);
        Self {
            interval_px: space * f64::from(text.tab_spaces),
            least_px: advance('0', 0.5) / 2.0,
        }
    }

    /// The width of a tab that starts `x` from the start of its line.
    pub(super) fn width_px(self, x: f64) -> f64 {
        if self.interval_px <= 0.0 {
            return 0.0;
        }
        let nearest = x + self.least_px.min(self.interval_px / 2.0);
        (nearest / self.interval_px).ceil() * self.interval_px - x
    }
}

/// Spaces a line's units, which run from left to right. Returns its width without what hangs, and
/// with it.
pub(super) fn measure(
    units: &mut [Unit],
    is_rtl: bool,
    tabs: TabStops,
    selector: &Selector<'_>,
) -> [f64; 2] {
    units.iter_mut().for_each(|unit| unit.extra_px = 0.0);
    if selector.has_letter_spacing {
        widen(units, |left, right| gap_px(left, right, selector));
    }
    let (mut width, mut x) = (0.0, 0.0);
    let mut advance = |unit: &mut Unit| {
        if unit.kind == Kind::Tab {
            // Its glyph is a space. Stops are found from the rounded widths, so none drifts.
            unit.extra_px = narrow(tabs.width_px(x) - f64::from(unit.advance_px));
        }
        x += unit.width_px();
        if !unit.has(Flags::HANGS) {
            width = x;
        }
    };
    match is_rtl {
        true => units.iter_mut().rev().for_each(&mut advance),
        false => units.iter_mut().for_each(&mut advance),
    }
    [width, x]
}

/// Shares `room_px` among a line's spaces, and the gaps between characters of scripts that have no
/// spaces. Returns whether there were any.
pub(crate) fn justify(units: &mut [Unit], is_rtl: bool, room_px: f64) -> bool {
    // What comes before a tab keeps its place, so that the tab stops still line up.
    let is_tab = |unit: &Unit| unit.kind == Kind::Tab && !unit.has(Flags::HANGS);
    let free = match is_rtl {
        true => units.split_mut(is_tab).next(),
        false => units.rsplit_mut(is_tab).next(),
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
