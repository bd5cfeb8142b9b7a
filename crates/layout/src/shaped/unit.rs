//! The pieces that a shaped text is made of.

use std::ops::Range;

use fontique::Script;

use crate::fonts::selector::FaceId;
use crate::text::StyleId;

/// The character that holds an inline box's place.
pub(super) const OBJECT: char = '\u{FFFC}';

/// Whether a character ends a paragraph, after which the direction is found anew (UAX #9, P1).
pub(crate) fn ends_paragraph(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2029}')
}

/// Whether a character ends a line (UAX #14, LB4 and LB5).
pub(super) fn ends_line(character: char) -> bool {
    ends_paragraph(character) || matches!(character, '\u{B}' | '\u{C}' | '\u{2028}')
}

#[derive(Clone, Copy)]
pub(crate) struct Character {
    pub(crate) value: char,
    /// Its byte offset in the caller's string.
    pub(crate) origin: u32,
    pub(crate) style: StyleId,
}

/// A glyph. Its lengths are in pixels of the flow frame, where x runs along the line and y down.
#[derive(Clone, Copy)]
pub(crate) struct ShapedGlyph {
    pub(crate) id: u32,
    pub(crate) advance: f32,
    pub(crate) offset: [f32; 2],
    /// That of its own character, so that a mark can have another colour than its letter.
    pub(crate) style: StyleId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Visible,
    /// A space that may hang past the end of a line.
    Space,
    /// A space that holds its neighbours together.
    NoBreakSpace,
    Tab,
    /// A character that only shapes, orders or breaks others.
    Invisible,
    SoftHyphen,
    Box,
    LineEnd,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Flags: u32 {
        /// A line may wrap before it.
        const MAY_WRAP = 1;
        const WORD_START = 1 << 1;
        /// Its paragraph runs from right to left.
        const RTL_PARAGRAPH = 1 << 2;
        /// A letter of a script whose letters join.
        const CURSIVE = 1 << 3;
        /// Justification may add room beside it, as in scripts that have no spaces.
        const STRETCHES = 1 << 4;
        /// It shares the glyphs of the unit before it, in a ligature.
        const IN_LIGATURE = 1 << 5;
        /// The glyphs on either side would change if the text were cut before it.
        const UNSAFE_TO_BREAK = 1 << 6;
        /// It is shaped apart from the unit before it.
        const STARTS_RUN = 1 << 7;
        /// A soft hyphen that is shown.
        const HYPHEN = 1 << 8;
        /// It is no part of the caller's string.
        const EXTRA = 1 << 9;
        /// It lies past the end of its line, and takes no part in fitting or alignment.
        const HANGS = 1 << 10;
        /// It stands upright in a column, and is shaped from top to bottom.
        const UPRIGHT = 1 << 11;
        /// A reading is set over it.
        const RUBY_BASE = 1 << 12;
        /// No line ends before it, not even to split a long word.
        const GLUED = 1 << 13;
        /// A line may end before it with a hyphen.
        const HYPHENATES = 1 << 14;
        /// It is a wide punctuation mark with room before its ink. One in the middle has both flags.
        const BLANK_BEFORE = 1 << 15;
        const BLANK_AFTER = 1 << 16;
        /// It is the first of a paragraph.
        const STARTS_PARAGRAPH = 1 << 17;
    }
}

/// A grapheme cluster: the least that is broken, spaced or selected. CSS calls it a typographic
/// character unit.
#[derive(Clone)]
pub(crate) struct Unit {
    pub(crate) characters: Range<u32>,
    /// From left to right. The first unit of a ligature holds all its glyphs.
    pub(crate) glyphs: Range<u32>,
    /// The units of a ligature share its advance equally.
    pub(crate) advance_px: f32,
    /// What its line adds on its right: letter spacing, justification, or the way to a tab stop.
    pub(crate) extra_px: f32,
    pub(crate) face: FaceId,
    pub(crate) script: Script,
    pub(crate) style: StyleId,
    pub(crate) flags: Flags,
    pub(crate) kind: Kind,
    /// Its bidi embedding level, which is odd from right to left.
    pub(crate) level: u8,
}

impl Unit {
    pub(crate) fn has(&self, flag: Flags) -> bool {
        self.flags.intersects(flag)
    }

    pub(crate) fn is_rtl(&self) -> bool {
        self.level % 2 == 1
    }

    pub(crate) fn width_px(&self) -> f64 {
        f64::from(self.advance_px) + f64::from(self.extra_px)
    }

    /// Makes its advance wider, by room on each side of its glyphs.
    pub(super) fn pad(&mut self, left_px: f32, right_px: f32, glyphs: &mut [ShapedGlyph]) {
        self.advance_px += left_px + right_px;
        let glyphs = &mut glyphs[wide(&self.glyphs)];
        glyphs
            .iter_mut()
            .for_each(|glyph| glyph.offset[0] += left_px);
        if let Some(last) = glyphs.last_mut() {
            last.advance += left_px + right_px;
        }
    }

    /// Whether it leaves no ink, and so may hang.
    pub(crate) fn is_blank(&self) -> bool {
        !matches!(self.kind, Kind::Visible | Kind::NoBreakSpace | Kind::Box)
    }

    pub(crate) fn has_glyphs(&self) -> bool {
        !matches!(self.kind, Kind::Box | Kind::LineEnd)
    }

    /// Whether it and the next unit go to the shaper together.
    pub(crate) fn shapes_with(&self, next: &Self) -> bool {
        let key = |unit: &Self| {
            let is_tab = unit.kind == Kind::Tab;
            (
                unit.face,
                unit.level,
                unit.script,
                unit.has_glyphs(),
                is_tab,
                unit.has(Flags::UPRIGHT),
            )
        };
        key(self) == key(next) && !next.has(Flags::STARTS_RUN)
    }

    /// Whether it and the unit on its right are parts of one ligature.
    pub(crate) fn shares_glyphs(&self, right: &Self) -> bool {
        (right.has(Flags::IN_LIGATURE) && !right.is_rtl())
            || (self.has(Flags::IN_LIGATURE) && self.is_rtl())
    }
}

/// A range of indices, for slicing.
pub(crate) fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
