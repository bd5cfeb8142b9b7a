//! Builds a text from the tokens of some markup.

use super::error::{MarkupCause, MarkupError};
use super::opening::{Opening, canonical};
use super::scan::{self, Syntax, Token};
use super::stack::{Duty, Open, Stack};
use super::state::{Effect, State};
use super::writer::Writer;
use super::{Dialect, MAX_TAG_BYTES, Markup, dialect};
use crate::{MAX_STYLES, MAX_TEXT_BYTES, Tag, Text};

/// A reading is this much of its base's size.
const RUBY_SCALE: f32 = 0.5;

/// How much white space after a tag only sets out the markup, and is no text.
#[derive(Clone, Copy)]
enum Skip {
    Nothing,
    OneLineEnd,
    All,
}

struct Parser<'a> {
    markup: &'a Markup,
    /// `None` if the source is no template.
    values: Option<&'a [(&'a str, &'a str)]>,
    stack: Stack<'a>,
    writer: Writer,
    /// Where the last `<nobr>` ended, and its serial.
    last_nobr: Option<(usize, u8)>,
    skip: Skip,
}

pub(super) fn parse(
    markup: &Markup,
    source: &str,
    values: Option<&[(&str, &str)]>,
) -> Result<Text, MarkupError> {
    MarkupCause::check(source.len(), MAX_TEXT_BYTES, "bytes")
        .map_err(|cause| cause.at(source, 0))?;
    let mut parser = Parser {
        markup,
        values,
        stack: Stack::new(markup),
        writer: Writer::new(&markup.base),
        last_nobr: None,
        skip: Skip::Nothing,
    };
    let mut at = 0;
    while at < source.len() {
        let step = scan::next(&source[at..], parser.syntax())
            .and_then(|(token, length)| parser.take(token).map(|()| length));
        let length = match step {
            Ok(length) => length,
            // The first character is shown, and the rest of the tag is then read as plain text.
            Err(_) if markup.is_lenient => {
                parser.writer.push(&source[at..=at]);
                1
            }
            Err(cause) => return Err(cause.at(source, at)),
        };
        MarkupCause::check(parser.writer.len(), MAX_TEXT_BYTES, "bytes")
            .and(MarkupCause::check(
                parser.writer.text.styles.len(),
                MAX_STYLES,
                "styles",
            ))
            .map_err(|cause| cause.at(source, at))?;
        let rest = &source[at + length..];
        let rest = match std::mem::replace(&mut parser.skip, Skip::Nothing) {
            Skip::Nothing => rest,
            Skip::OneLineEnd => rest
                .strip_prefix("\r\n")
                .or(rest.strip_prefix('\n'))
                .unwrap_or(rest),
            Skip::All => rest.trim_ascii_start(),
        };
        at = source.len() - rest.len();
    }
    parser.flush();
    while let Some(open) = parser.stack.open.pop() {
        parser.finish(open);
    }
    Ok(parser.writer.text)
}

impl<'a> Parser<'a> {
    fn syntax(&self) -> Syntax {
        let is_noparse =
            |open: &Open| open.tag.name == "noparse" && !self.markup.is_callers("noparse");
        let has_tags = !self.stack.open.last().is_some_and(is_noparse);
        Syntax {
            has_tags,
            has_entities: has_tags && self.markup.dialect == Dialect::Curvetext,
            has_placeholders: self.values.is_some(),
        }
    }

    /// Gives the characters since the last tag their state. Returns the text's length.
    fn flush(&mut self) -> usize {
        self.writer
            .flush(self.stack.state(), !self.stack.open.is_empty());
        self.writer.len()
    }

    fn value(&self, name: &str) -> Result<&'a str, MarkupCause> {
        let found = self
            .values
            .unwrap_or_default()
            .iter()
            .find(|value| value.0 == name);
        found
            .map(|value| value.1)
            .ok_or_else(|| MarkupCause::UnknownName {
                kind: "value",
                name: name.to_owned(),
            })
    }

    /// Fills the placeholders in a tag's value. The tag has been read by now, so nothing can end it.
    fn fill(&self, value: &mut String) -> Result<(), MarkupCause> {
        let template = std::mem::take(value);
        let mut rest = template.as_str();
        while !rest.is_empty() {
            let (token, length) = scan::plain_or_placeholder(rest, self.values.is_some());
            match token {
                Token::Placeholder(name) => value.push_str(self.value(name)?),
                Token::Plain(string) => value.push_str(&string),
                Token::Open(_) | Token::Close(_) => {}
            }
            MarkupCause::check(value.len(), MAX_TAG_BYTES, "bytes in a tag")?;
            rest = &rest[length..];
        }
        Ok(())
    }

    /// A token that fails changes nothing.
    fn take(&mut self, token: Token<'_>) -> Result<(), MarkupCause> {
        match token {
            Token::Plain(string) => self.writer.push(&string),
            Token::Placeholder(name) => self.writer.push_isolated(self.value(name)?),
            Token::Open(inner) => {
                let mut tag = self.markup.read(inner);
                self.fill(&mut tag.value)?;
                for (_, value) in &mut tag.attributes {
                    self.fill(value)?;
                }
                self.open(tag)?;
            }
            Token::Close(name) => self.close(canonical(name))?,
        }
        Ok(())
    }

    fn open(&mut self, mut tag: Opening) -> Result<(), MarkupCause> {
        if let Some((_, serial)) = self.last_nobr.filter(|&(end, _)| end == self.writer.len()) {
            tag.serial = serial ^ 1;
        }
        let mut state = self.stack.state().clone();
        let effect = self.markup.apply(&tag, &mut state)?;
        if matches!(effect, Effect::Ruby) {
            let others = self
                .stack
                .open
                .iter()
                .filter(|open| matches!(open.duty, Duty::Ruby(_)));
            MarkupCause::check(others.count() + 1, 1, "level of ruby")?;
        }
        if let (Effect::Item, Some(item)) = (&effect, self.open_item()) {
            // As in HTML, an item ends the one before it.
            self.close_at(item);
            return self.open(tag);
        }
        if !effect.stands_alone() {
            self.stack.make_room(&tag.name)?;
        }
        if let Some(duty) = self.begin(effect, &tag, &state) {
            self.stack.open.push(Open { tag, state, duty });
        }
        Ok(())
    }

    /// Does what a tag does where it stands. Returns what is left for its closing tag, if it has one.
    fn begin(&mut self, effect: Effect, tag: &Opening, state: &State) -> Option<Duty> {
        if let Effect::Character(character) = effect
            && state.style == self.stack.state().style
        {
            self.writer.push(character.encode_utf8(&mut [0; 4]));
            return None;
        }
        self.flush();
        self.writer.owes_break |= matches!(effect, Effect::List(_) | Effect::Item);
        if !matches!(effect, Effect::Mark(_)) {
            self.writer.pay_break();
        }
        let at = self.writer.len();
        let tags = &mut self.writer.text.tags;
        match effect {
            Effect::Nothing => Some(Duty::Nothing),
            Effect::Ruby => Some(Duty::Ruby(at)),
            Effect::Tag => {
                tags.push(Tag {
                    name: tag.name.clone(),
                    value: tag.value.clone(),
                    range: at..at,
                });
                Some(Duty::Tag(tags.len() - 1))
            }
            Effect::Mark(value) => {
                tags.push(Tag {
                    name: tag.name.clone(),
                    value,
                    range: at..at,
                });
                None
            }
            Effect::List(number) => {
                (self.writer.number, self.skip) = (Some(number), Skip::All);
                Some(Duty::List)
            }
            Effect::Item => {
                (self.writer.is_item_begun, self.skip) = (false, Skip::All);
                Some(Duty::Item)
            }
            Effect::Indent(to) => {
                self.writer.indent(to, self.stack.state());
                Some(Duty::Nothing)
            }
            Effect::Character(character) => {
                self.writer.push(character.encode_utf8(&mut [0; 4]));
                self.writer.flush(state, true);
                None
            }
        }
    }

    /// The index of the innermost list's open item.
    fn open_item(&self) -> Option<usize> {
        let innermost = self
            .stack
            .open
            .iter()
            .rposition(|open| matches!(open.duty, Duty::List | Duty::Item));
        innermost.filter(|&at| matches!(self.stack.open[at].duty, Duty::Item))
    }

    fn close(&mut self, name: String) -> Result<(), MarkupCause> {
        let is_textmeshpro = self.markup.dialect == Dialect::TextMeshPro;
        if let Some(at) = self.stack.find(&name) {
            if matches!(self.stack.open[at].duty, Duty::List)
                && let Some(item) = self.open_item().filter(|&item| item > at)
            {
                self.close_at(item);
            }
            self.close_at(at);
        } else if !is_textmeshpro {
            return Err(MarkupCause::Unbalanced {
                tag: name,
                open: None,
            });
        } else {
            // TextMeshPro passes over a closing tag that it knows.
            let tag = Opening {
                name: name.clone(),
                ..Opening::default()
            };
            match self.markup.apply(&tag, &mut self.stack.state().clone()) {
                Ok(_) | Err(MarkupCause::BadValue { .. }) => {}
                Err(cause) => return Err(cause),
            }
        }
        if is_textmeshpro {
            for reset in dialect::reset_by(&name) {
                self.stack.forget_buried(reset);
                while let Some(at) = self.stack.find(reset) {
                    self.close_at(at);
                }
            }
        }
        Ok(())
    }

    fn close_at(&mut self, at: usize) {
        self.flush();
        let open = self.stack.remove(at);
        self.finish(open);
    }

    fn finish(&mut self, Open { tag, state, duty }: Open) {
        let (end, writer) = (self.writer.len(), &mut self.writer);
        if tag.name == "nobr" {
            self.last_nobr = Some((end, tag.serial));
        }
        match duty {
            Duty::Ruby(start) if start < end => {
                let size_px = RUBY_SCALE * state.style.size_px;
                let mut style = state.style.size(size_px).raise(0.0).letter_spacing(0.0);
                style.pitch_px = None;
                writer.text.add_ruby(start..end, &tag.value, &style);
            }
            Duty::Tag(index) => writer.text.tags[index].range.end = end,
            Duty::Item => (writer.owes_break, self.skip) = (true, Skip::All),
            Duty::List => {
                writer.owes_break = true;
                writer.is_item_begun = true;
                writer.number = None;
                self.skip = if self.stack.state().paragraph.list.is_some() {
                    Skip::All
                } else {
                    Skip::OneLineEnd
                };
            }
            Duty::Nothing | Duty::Ruby(_) => {}
        }
    }
}

impl Markup {
    /// Reads a string. A tag that is never closed lasts to its end.
    ///
    /// # Errors
    /// A tag or a value is bad, and the markup is not lenient. The error has its line and column.
    pub fn parse(&self, source: &str) -> Result<Text, MarkupError> {
        parse(self, source, None)
    }

    /// Reads a template, and puts a value in place of each `{name}`, in its text and in its tags'
    /// values. `{{` and `}}` are braces.
    ///
    /// A value is never read as markup, and its direction does not leak into the text around it. So
    /// this is the way to show what a player has typed.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), or a placeholder has no value.
    pub fn format(&self, template: &str, values: &[(&str, &str)]) -> Result<Text, MarkupError> {
        parse(self, template, Some(values))
    }
}
