//! Cuts a paragraph into units, and finds each one's script, direction, face and breaks.

use std::ops::Range;

use curvetext_outline::Font;
use fontique::Script;
use icu_properties::props::{Script as IcuScript, VerticalOrientation};
use icu_properties::{CodePointMapData, PropertyNamesShort};

use super::boundaries::{Boundaries, Boundary, Rules};
use super::levels;
use super::unit::{Character, Flags, Kind, OBJECT, Unit, ends_line, ends_paragraph};
use crate::convert::index;
use crate::fonts::coverage::is_ignorable;
use crate::fonts::face::FaceInfo;
use crate::fonts::selector::{DECIDING_CHARACTERS, FaceId, Selector};
use crate::{Direction, Text};

/// One paragraph of a text.
pub(super) struct Source<'a> {
    pub(super) text: &'a Text,
    /// The characters of the whole text, and which of them are the paragraph's.
    pub(super) characters: &'a [Character],
    pub(super) range: Range<usize>,
    /// The text's inline boxes, in order.
    pub(super) boxes: &'a [BoxPlace],
    pub(super) direction: Direction,
}

/// Where an inline box stands.
#[derive(Clone, Copy)]
pub(super) struct BoxPlace {
    /// The index of its character.
    pub(super) character: u32,
    /// Its number in the text.
    pub(super) number: usize,
}

impl Source<'_> {
    fn is_box(&self, at: usize) -> bool {
        self.characters[at].value == OBJECT
            && (self
                .boxes
                .binary_search_by_key(&index(at), |each| each.character))
            .is_ok()
    }
}

/// Keeps only buffers, which hold one paragraph.
#[derive(Default)]
pub(crate) struct Analyst {
    string: String,
    values: Vec<char>,
    boundaries: Boundaries,
    levels: Vec<u8>,
}

impl Analyst {
    /// Appends the units of a paragraph, with no glyphs yet.
    pub(super) fn add_units(
        &mut self,
        units: &mut Vec<Unit>,
        source: &Source<'_>,
        selector: &mut Selector<'_>,
    ) {
        let Range { start: first, end } = source.range;
        let has_end = first < end && ends_paragraph(source.characters[end - 1].value);
        let body = first..end - usize::from(has_end);
        self.analyse(source, body.clone(), selector);
        let is_rtl = match source.direction {
            // As in CSS, an empty line has the direction of the one before it.
            Direction::Auto if body.is_empty() => units
                .last()
                .is_some_and(|unit| unit.has(Flags::RTL_PARAGRAPH)),
            direction => levels::find(&self.string, direction, &mut self.levels),
        };
        let blank = |start: usize, count: usize| Unit {
            characters: index(start)..index(start + count),
            glyphs: 0..0,
            advance_px: 0.0,
            extra_px: 0.0,
            face: 0,
            script: Script::UNKNOWN,
            style: source.characters[start].style,
            flags: if is_rtl {
                Flags::RTL_PARAGRAPH
            } else {
                Flags::empty()
            },
            kind: Kind::LineEnd,
            level: is_rtl.into(),
        };

        // Spaces, digits and signs go with the script before them, or else with the first.
        let mut script = Scripted::new(own_script(&self.values).unwrap_or(IcuScript::Latin));
        let mut at = 0;
        for boundaries in self
            .boundaries
            .all
            .chunk_by(|_, next| !next.contains(Boundary::CLUSTER))
        {
            let (mut unit, boundary) = (blank(first + at, boundaries.len()), boundaries[0]);
            let cluster = &self.values[at..at + boundaries.len().min(DECIDING_CHARACTERS)];
            let own = own_script(cluster);
            if let Some(own) = own.filter(|&own| own != script.property) {
                script = Scripted::new(own);
            }
            unit.script = script.tag;
            unit.kind = if source.is_box(first + at) {
                Kind::Box
            } else {
                kind_of(cluster)
            };
            unit.level = self.levels.get(at).copied().unwrap_or(0);
            unit.flags
                .set(Flags::MAY_WRAP, boundary.contains(Boundary::LINE));
            unit.flags
                .set(Flags::WORD_START, boundary.contains(Boundary::WORD));
            if boundary.contains(Boundary::IN_SYLLABLE)
                || is_kept_with(&unit, units.last(), selector)
            {
                unit.flags |= Flags::GLUED;
            }
            if !cluster[0].is_ascii() {
                unit.flags |= script.flags_of(cluster[0], own.is_some());
            }
            unit.face = face_of(&unit, cluster, units.last(), selector);
            if source.text.writing_mode.is_vertical()
                && is_upright(cluster[0], &selector.face(unit.face).font)
            {
                unit.flags |= Flags::UPRIGHT;
                // A column of upright characters always reads downwards.
                unit.level = unit.level.next_multiple_of(2);
            }
            units.push(unit);
            at += boundaries.len();
        }
        if has_end {
            let mut unit = blank(body.end, 1);
            unit.face = selector.first_face(unit.style);
            units.push(unit);
        }
    }

    /// Fills the buffers, but for the levels.
    fn analyse(&mut self, source: &Source<'_>, body: Range<usize>, selector: &Selector<'_>) {
        self.values.clear();
        self.values.extend(
            source.characters[body.clone()]
                .iter()
                .map(|each| each.value),
        );
        self.string.clear();
        self.string.extend(&self.values);
        let first_face = selector.first_face(source.characters[body.start].style);
        let language = selector.computed(first_face).language;
        let rules = Rules {
            word_break: source.text.word_break,
            line_break: source.text.line_break,
            is_chinese_or_japanese: language
                .is_some_and(|tag| matches!(tag.language(), "ja" | "zh")),
        };
        self.boundaries.find(&self.string, &self.values, rules);
        // An inline box is a cluster of its own, whatever marks stand beside it.
        let later = source
            .boxes
            .partition_point(|each| (each.character as usize) < body.start);
        let places = source.boxes[later..]
            .iter()
            .map(|each| each.character as usize - body.start);
        for at in places.take_while(|&at| at < body.len()) {
            for boundary in self.boundaries.all[at..].iter_mut().take(2) {
                *boundary |= Boundary::CLUSTER;
            }
        }
    }
}

/// Whether a unit and the one before it lie in one stretch that does not wrap.
fn is_kept_with(unit: &Unit, before: Option<&Unit>, selector: &Selector<'_>) -> bool {
    let stretch = |unit: &Unit| selector.style(unit.style).unbroken;
    stretch(unit).is_some()
        && before
            .is_some_and(|before| before.kind != Kind::LineEnd && stretch(before) == stretch(unit))
}

fn face_of(
    unit: &Unit,
    cluster: &[char],
    before: Option<&Unit>,
    selector: &mut Selector<'_>,
) -> FaceId {
    let shown = if unit.kind == Kind::Tab {
        &[' ']
    } else {
        cluster
    };
    if unit.has_glyphs()
        && let Some(face) = selector.select(unit.style, shown, unit.script)
    {
        return face;
    }
    // A blank that no font has does not interrupt the run that it is in.
    let first_face = selector.first_face(unit.style);
    match before {
        Some(before)
            if unit.is_blank()
                && before.has_glyphs()
                && selector.first_face(before.style) == first_face =>
        {
            before.face
        }
        _ => first_face,
    }
}

/// Whether a character stands upright in a column, or lies on its side (UAX #50). Brackets and dashes
/// are turned by the font if it can, and by layout if not.
fn is_upright(character: char, font: &Font) -> bool {
    match CodePointMapData::<VerticalOrientation>::new().get(character) {
        VerticalOrientation::Rotated => false,
        VerticalOrientation::TransformedRotated => FaceInfo::of(font).has_vertical_forms,
        _ => true,
    }
}

/// The script of the first character that has one of its own.
fn own_script(characters: &[char]) -> Option<IcuScript> {
    const SHARED: [IcuScript; 3] = [IcuScript::Common, IcuScript::Inherited, IcuScript::Unknown];
    characters.iter().find_map(|&character| {
        if character.is_ascii() {
            return character.is_ascii_alphabetic().then_some(IcuScript::Latin);
        }
        let script = CodePointMapData::<IcuScript>::new().get(character);
        (!SHARED.contains(&script)).then_some(script)
    })
}

fn kind_of(cluster: &[char]) -> Kind {
    match *cluster {
        ['!'..='~', ..] => Kind::Visible,
        [' '] => Kind::Space,
        ['\t'] => Kind::Tab,
        ['\u{AD}'] => Kind::SoftHyphen,
        ['\u{A0}' | '\u{2007}' | '\u{202F}'] => Kind::NoBreakSpace,
        [only] if ends_line(only) => Kind::LineEnd,
        [only] if only.is_whitespace() => Kind::Space,
        // The Hangul fillers are ignorable letters, which fonts give a width.
        [only] if is_ignorable(only) && !only.is_alphabetic() => Kind::Invisible,
        _ => Kind::Visible,
    }
}

/// A script, as Unicode's property and as the tag that fonts know it by.
struct Scripted {
    property: IcuScript,
    tag: Script,
}

impl Scripted {
    fn new(property: IcuScript) -> Self {
        let name = PropertyNamesShort::new().get(property);
        let tag = name.and_then(|name| Script::parse(name).ok());
        Self {
            property,
            tag: tag.unwrap_or(Script::UNKNOWN),
        }
    }

    /// How a character among this script's is spaced. `is_own` says that it is not shared with others.
    fn flags_of(&self, character: char, is_own: bool) -> Flags {
        const TATWEEL: char = '\u{640}';
        const UNSPACED: [IcuScript; 9] = [
            IcuScript::Han,
            IcuScript::Hiragana,
            IcuScript::Katakana,
            IcuScript::Bopomofo,
            IcuScript::Yi,
            IcuScript::Thai,
            IcuScript::Lao,
            IcuScript::Khmer,
            IcuScript::Myanmar,
        ];
        let is_wide_sign = matches!(character, '\u{3000}'..='\u{30FF}' | '\u{FF01}'..='\u{FF60}');
        if (is_own && self.tag.is_cursive() && character.is_alphabetic()) || character == TATWEEL {
            Flags::CURSIVE
        } else if (is_own && UNSPACED.contains(&self.property)) || is_wide_sign {
            Flags::STRETCHES
        } else {
            Flags::empty()
        }
    }
}
