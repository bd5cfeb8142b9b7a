//! Connects the library's editor to the window's keys, pointer, input method and clipboard.

use curvetext::glam::{DVec2, Vec2};
use curvetext::kurbo::{Point, Rect};
use curvetext::{Color, Draw, Edit, Editor, EditorOptions, GlyphBlock, Layouter, Motion, Style};
use winit::event::Ime;
use winit::keyboard::{Key, ModifiersState, NamedKey};

use crate::common::Result;
use crate::common::input::{Input, Typed};

pub(crate) struct Field {
    editor: Editor,
    frame: Rect,
    /// `None` where the system has no clipboard.
    clipboard: Option<arboard::Clipboard>,
    /// The selection and the caret.
    marks: GlyphBlock,
    is_dragging: bool,
}

impl Field {
    pub(crate) fn new(
        text: &str,
        style: &Style,
        frame: Rect,
        layouter: &mut Layouter,
    ) -> Result<Self> {
        let width = DVec2::splat(frame.width()).as_vec2().x;
        let mut editor = Editor::new(
            layouter,
            EditorOptions::new(style).width(width).max_length(200),
        )?;
        editor.apply(layouter, Edit::Reset(text))?;
        editor.apply(layouter, Edit::Extend(Motion::PreviousWord))?;
        Ok(Self {
            editor,
            frame,
            clipboard: arboard::Clipboard::new().ok(),
            marks: GlyphBlock::from_runs(Vec::new()),
            is_dragging: false,
        })
    }

    /// Takes the input of one frame. `pointer` is on the stage. Returns the lines that were entered.
    pub(crate) fn update(
        &mut self,
        input: &Input,
        pointer: Point,
        shows_caret: bool,
        layouter: &mut Layouter,
    ) -> Result<Vec<String>> {
        let in_field = pointer - self.frame.origin().to_vec2();
        if input.clicks > 0 && self.frame.inflate(8.0, 8.0).contains(pointer) {
            self.is_dragging = true;
            if !input.modifiers.shift_key() {
                self.editor
                    .apply(layouter, Edit::Press(in_field, input.clicks))?;
            }
        }
        if self.is_dragging {
            self.editor.apply(layouter, Edit::Drag(in_field))?;
        }
        self.is_dragging &= input.is_pressed;

        let mut entered = Vec::new();
        for typed in &input.typed {
            let edit = match typed {
                Typed::Ime(Ime::Preedit(text, cursor)) => {
                    Some(Edit::Compose(text, cursor.map(|(start, end)| start..end)))
                }
                Typed::Ime(Ime::Commit(text)) => Some(Edit::Insert(text)),
                Typed::Ime(_) => Some(Edit::Compose("", None)),
                Typed::Key(Key::Named(NamedKey::Enter), _) => {
                    entered.extend(
                        Some(self.editor.text().to_owned()).filter(|line| !line.is_empty()),
                    );
                    Some(Edit::Reset(""))
                }
                Typed::Key(Key::Character(letter), held) if is_command(*held) => {
                    self.command(&letter.to_lowercase(), held.shift_key(), layouter)?;
                    None
                }
                Typed::Key(key, held) => edit_for(key, *held),
            };
            edit.map(|edit| self.editor.apply(layouter, edit))
                .transpose()?;
        }
        self.marks = self
            .editor
            .marks(Color::hex(0x2f62c8), shows_caret.then_some(Color::WHITE));
        Ok(entered)
    }

    fn command(&mut self, letter: &str, has_shift: bool, layouter: &mut Layouter) -> Result {
        let copy = |field: &mut Self| {
            field
                .clipboard
                .as_mut()?
                .set_text(field.editor.selected_text()?)
                .ok()
        };
        let pasted;
        let edit = match letter {
            "a" => Some(Edit::Select(0..usize::MAX)),
            "c" => copy(self).and(None),
            "x" => copy(self).map(|()| Edit::Insert("")),
            "v" => {
                pasted = self
                    .clipboard
                    .as_mut()
                    .and_then(|clipboard| clipboard.get_text().ok());
                pasted.as_deref().map(Edit::Insert)
            }
            "z" if !has_shift => Some(Edit::Undo),
            "z" | "y" => Some(Edit::Redo),
            _ => None,
        };
        edit.map(|edit| self.editor.apply(layouter, edit))
            .transpose()?;
        Ok(())
    }

    /// Where the caret is on the stage.
    pub(crate) fn caret_rect(&self) -> Rect {
        self.editor.caret_rect() + self.frame.origin().to_vec2()
    }

    pub(crate) fn draws(&self) -> [Draw<'_>; 2] {
        let origin = self.frame.origin() - self.editor.scroll();
        let Vec2 { x, y } = DVec2::new(origin.x, origin.y).as_vec2();
        [Draw::text(&self.marks), Draw::text(self.editor.layout())].map(|draw| {
            draw.at(x, y)
                .color(Color::WHITE)
                .clip_screen(self.frame.inflate(2.0, 4.0))
        })
    }
}

/// Control with Alt is how some keyboards type a third character on a key.
fn is_command(held: ModifiersState) -> bool {
    held.super_key() || (held.control_key() && !held.alt_key())
}

fn edit_for(key: &Key, held: ModifiersState) -> Option<Edit<'_>> {
    let by_word = held.control_key() || held.alt_key();
    let step = |letter, word| if by_word { word } else { letter };
    let go = if held.shift_key() {
        Edit::Extend
    } else {
        Edit::Move
    };
    Some(match key {
        Key::Named(NamedKey::ArrowLeft) => go(step(Motion::Left, Motion::WordLeft)),
        Key::Named(NamedKey::ArrowRight) => go(step(Motion::Right, Motion::WordRight)),
        Key::Named(NamedKey::Home) => go(Motion::LineStart),
        Key::Named(NamedKey::End) => go(Motion::LineEnd),
        Key::Named(NamedKey::Backspace) => {
            Edit::Delete(step(Motion::Previous, Motion::PreviousWord))
        }
        Key::Named(NamedKey::Delete) => Edit::Delete(step(Motion::Next, Motion::NextWord)),
        _ => Edit::Insert(
            key.to_text()
                .filter(|text| !text.contains(char::is_control))?,
        ),
    })
}
