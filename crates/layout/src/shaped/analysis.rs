//! Cuts a paragraph into units, and finds each one's script, direction, face and breaks.

use std::ops::Range;

use curvetext_outline::Font;
use fontique::Script;
use icu_properties::props::{GeneralCategory, Script as IcuScript, VerticalOrientation};
use icu_properties::{CodePointMapData, PropertyNamesShort};
use parley_engine::{
    Analysis, AnalysisDataSources, AnalysisOptions, Analyzer, BaseDirection, CharInfo,
    InlineObject, LineBreakConfig,
};

use super::unit::{Flags, Kind, Unit, wide};
use super::{Shaped, ends_line, ends_paragraph};
use crate::convert::index;
use crate::fonts::face::FaceInfo;
use crate::fonts::selector::{DECIDING_CHARACTERS, Selector};
use crate::{Direction, LineBreak, Text, WordBreak};

/// The dictionaries that find words take quadratic time in a run of letters. So a longer run than
/// this is divided by a word joiner, which is used only for the analysis.
const LONGEST_WORD: usize = 2048;

#[derive(Default)]
pub(crate) struct Analyst {
    analyzer: Analyzer,
    analysis: Analysis,
    string: String,
    /// The analysis and the bidi level of each character of the paragraph.
    infos: Vec<(CharInfo, u8)>,
}

impl Analyst {
    /// Appends the units of a paragraph, with no glyphs yet.
    pub(super) fn add_units(
        &mut self,
        shaped: &mut Shaped,
        characters: Range<usize>,
        (text, direction): (&Text, Direction),
        selector: &mut Selector<'_>,
    ) {
        let last = shaped.characters[characters.clone()].last();
        let has_end = last.is_some_and(|last| ends_paragraph(last.value));
        let body = characters.start..characters.end - usize::from(has_end);
        self.infos.clear();
        let is_rtl = match direction {
            _ if !body.is_empty() => {
                self.analyse(shaped, body.clone(), (text, direction), selector)
            }
            // As in CSS, an empty line has the direction of the one before it.
            Direction::Auto => {
                (shaped.units.last()).is_some_and(|unit| unit.has(Flags::RTL_PARAGRAPH))
            }
            _ => direction == Direction::RightToLeft,
        };
        let blank = |start: usize, count: usize| {
            let style = shaped.characters[start].style;
            Unit {
                characters: index(start)..index(start + count),
                glyphs: 0..0,
                advance_px: 0.0,
                extra_px: 0.0,
                face: 0,
                script: Script::UNKNOWN,
                style,
                flags: if is_rtl {
                    Flags::RTL_PARAGRAPH
                } else {
                    Flags::empty()
                },
                kind: Kind::LineEnd,
                level: is_rtl.into(),
            }
        };

        // Spaces, digits and signs go with the script before them, or else with the first.
        let first_script = self.infos.iter().find_map(|info| own_script(info.0));
        let mut script = Scripted::new(first_script.unwrap_or(IcuScript::Latin));
        let (mut start, mut cluster) = (body.start, Vec::new());
        for infos in self.infos.chunk_by(|_, next| !next.0.is_grapheme_start()) {
            let (mut unit, (info, level)) = (blank(start, infos.len()), infos[0]);
            start += infos.len();
            let own = infos.iter().find_map(|info| own_script(info.0));
            if let Some(own) = own.filter(|&own| own != script.property) {
                script = Scripted::new(own);
            }
            let values = shaped.characters[wide(&unit.characters)].iter();
            cluster.clear();
            cluster.extend(values.take(DECIDING_CHARACTERS).map(|each| each.value));
            (unit.kind, unit.level, unit.script) = (kind_of(&cluster, info), level, script.tag);
            unit.flags
                .set(Flags::MAY_WRAP, info.is_soft_wrap_opportunity());
            unit.flags.set(Flags::WORD_START, info.is_word_boundary());
            if !cluster[0].is_ascii() {
                unit.flags |= script.flags_of(cluster[0], own.is_some());
            }
            if unit.kind == Kind::Tab {
                cluster[0] = ' ';
            }
            let first_face = selector.first_face(unit.style);
            let chosen =
                (unit.has_glyphs()).then(|| selector.select(unit.style, &cluster, unit.script));
            unit.face = chosen.flatten().unwrap_or_else(|| {
                // A blank that no font has does not interrupt the run that it is in.
                let before = shaped.units.last().filter(|before| {
                    unit.is_blank()
                        && before.has_glyphs()
                        && selector.first_face(before.style) == first_face
                });
                before.map_or(first_face, |before| before.face)
            });
            let wraps = |unit: &Unit| selector.style(unit.style).wraps;
            let follows_nowrap = |before: &Unit| before.kind != Kind::LineEnd && !wraps(before);
            unit.flags.set(
                Flags::GLUED,
                !wraps(&unit) && shaped.units.last().is_some_and(follows_nowrap),
            );
            if text.writing_mode.is_vertical()
                && is_upright(cluster[0], &selector.face(unit.face).font)
            {
                unit.flags |= Flags::UPRIGHT;
                // A column of upright characters always reads downwards.
                unit.level = unit.level.next_multiple_of(2);
            }
            shaped.units.push(unit);
        }
        if has_end {
            let mut unit = blank(body.end, 1);
            unit.face = selector.first_face(unit.style);
            shaped.units.push(unit);
        }
    }

    /// Fills `infos`, and returns whether the paragraph runs from right to left.
    fn analyse(
        &mut self,
        shaped: &Shaped,
        body: Range<usize>,
        (text, direction): (&Text, Direction),
        selector: &Selector<'_>,
    ) -> bool {
        let later_boxes = (shaped.boxes).partition_point(|each| (each.0 as usize) < body.start);
        let mut boxes = shaped.boxes[later_boxes..].iter().peekable();
        let (mut objects, mut dividers, mut letters) = (Vec::new(), Vec::new(), 0);
        self.string.clear();
        for (number, at) in body.enumerate() {
            let value = shaped.characters[at].value;
            letters = if value.is_ascii() { 0 } else { letters + 1 };
            if letters > 1 {
                let category = |value| CodePointMapData::<GeneralCategory>::new().get(value);
                match category(value) {
                    GeneralCategory::OtherPunctuation | GeneralCategory::SpaceSeparator => {
                        letters = 0
                    }
                    own @ GeneralCategory::OtherLetter
                        if letters > LONGEST_WORD
                            && (category(shaped.characters[at - 1].value) == own
                                || letters > 2 * LONGEST_WORD) =>
                    {
                        dividers.push(number + dividers.len());
                        self.string.push('\u{2060}');
                        letters = 0;
                    }
                    _ => {}
                }
            }
            if boxes.next_if(|each| each.0 as usize == at).is_some() {
                objects.push(InlineObject::new(self.string.len()));
            }
            self.string.push(value);
        }
        let breaking = LineBreakConfig {
            word_break: match text.word_break {
                WordBreak::Normal => parlance::WordBreak::Normal,
                WordBreak::BreakAll => parlance::WordBreak::BreakAll,
                WordBreak::KeepAll => parlance::WordBreak::KeepAll,
            },
            line_break: match text.line_break {
                LineBreak::Strict => parlance::LineBreak::Strict,
                LineBreak::Normal => parlance::LineBreak::Normal,
                LineBreak::Loose => parlance::LineBreak::Loose,
                LineBreak::Anywhere => parlance::LineBreak::Anywhere,
            },
            language: selector.computed(selector.first_face(0)).language,
        };
        let options = AnalysisOptions {
            base_direction: match direction {
                Direction::Auto => BaseDirection::Auto,
                Direction::LeftToRight => BaseDirection::Ltr,
                Direction::RightToLeft => BaseDirection::Rtl,
            },
            line_break: &[(0..self.string.len(), breaking)],
            inline_objects: &objects,
            ..AnalysisOptions::default()
        };
        let sources = AnalysisDataSources::default();
        (self.analyzer).analyze(&self.string, &options, &mut self.analysis, &sources);

        let (levels, base) = (self.analysis.bidi_levels(), self.analysis.paragraph_level());
        let mut dividers = dividers.into_iter().peekable();
        let infos = self.analysis.char_info().iter().enumerate();
        self.infos.extend(
            infos
                .filter(|(at, _)| dividers.next_if_eq(at).is_none())
                .map(|(at, &info)| (info, levels.get(at).unwrap_or(&base).to_u8())),
        );
        base.is_rtl()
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

fn own_script(info: CharInfo) -> Option<IcuScript> {
    const SHARED: [IcuScript; 3] = [IcuScript::Common, IcuScript::Inherited, IcuScript::Unknown];
    (!SHARED.contains(&info.script)).then_some(info.script)
}

fn kind_of(cluster: &[char], info: CharInfo) -> Kind {
    match *cluster {
        ['!'..='~', ..] => Kind::Visible,
        _ if info.is_inline_object() => Kind::Box,
        ['\t'] => Kind::Tab,
        ['\u{AD}'] => Kind::SoftHyphen,
        ['\u{A0}' | '\u{2007}' | '\u{202F}'] => Kind::NoBreakSpace,
        [only] if ends_line(only) => Kind::LineEnd,
        [only] if only.is_whitespace() => Kind::Space,
        // The Hangul fillers are ignorable letters, which fonts give a width.
        [only] if info.is_default_ignorable() && !only.is_alphabetic() => Kind::Invisible,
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
