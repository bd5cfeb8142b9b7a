//! What each key does in a text field.

use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;
use curvetext::{Edit, Motion};

pub(super) enum Action<'a> {
    Edit(Edit<'a>),
    Copy,
    Cut,
    Paste,
    Submit,
}

const MODIFIERS: [KeyCode; 8] = [
    KeyCode::ShiftLeft,
    KeyCode::ShiftRight,
    KeyCode::ControlLeft,
    KeyCode::ControlRight,
    KeyCode::AltLeft,
    KeyCode::AltRight,
    KeyCode::SuperLeft,
    KeyCode::SuperRight,
];

/// The modifiers that are down. They are followed key by key, since one may go down and up within a frame.
#[derive(Default)]
pub(super) struct Held([bool; 8]);

impl Held {
    pub(super) fn follow(&mut self, input: &KeyboardInput) {
        if let Some(at) = MODIFIERS.iter().position(|&key| key == input.key_code) {
            self.0[at] = input.state.is_pressed();
        }
    }

    /// A window that loses the focus hears of no release.
    pub(super) fn catch_up(&mut self, keys: &ButtonInput<KeyCode>) {
        self.0 = MODIFIERS.map(|key| keys.pressed(key));
    }

    pub(super) fn action<'a>(
        &self,
        input: &'a KeyboardInput,
        is_multiline: bool,
    ) -> Option<Action<'a>> {
        let [shift, control, alt, logo] = [0, 2, 4, 6].map(|at| self.0[at] || self.0[at + 1]);
        // Windows reports AltGr as Ctrl with Alt, and that types.
        let (command, by_word) = if cfg!(target_vendor = "apple") {
            (logo, alt)
        } else {
            (control && !alt, control)
        };
        let pick = |word: Motion, plain: Motion| if by_word { word } else { plain };
        let go = |motion| {
            Some(Action::Edit(if shift {
                Edit::Extend(motion)
            } else {
                Edit::Move(motion)
            }))
        };
        match &input.logical_key {
            _ if !input.state.is_pressed() => None,
            Key::ArrowLeft => go(pick(Motion::WordLeft, Motion::Left)),
            Key::ArrowRight => go(pick(Motion::WordRight, Motion::Right)),
            Key::ArrowUp => go(Motion::Up),
            Key::ArrowDown => go(Motion::Down),
            Key::Home => go(if command {
                Motion::TextStart
            } else {
                Motion::LineStart
            }),
            Key::End => go(if command {
                Motion::TextEnd
            } else {
                Motion::LineEnd
            }),
            Key::Backspace => Some(Action::Edit(Edit::Delete(pick(
                Motion::PreviousWord,
                Motion::Previous,
            )))),
            Key::Delete => Some(Action::Edit(Edit::Delete(pick(
                Motion::NextWord,
                Motion::Next,
            )))),
            Key::Enter if is_multiline && !command => Some(Action::Edit(Edit::Insert("\n"))),
            Key::Enter => Some(Action::Submit),
            // These belong to the game's navigation.
            Key::Tab | Key::Escape => None,
            Key::Character(letter) if command => {
                // On a layout with no Latin letters, a shortcut goes by the key's place.
                let place = format!("{:?}", input.key_code);
                let letter = if letter.is_ascii() {
                    letter.as_str()
                } else {
                    place.trim_start_matches("Key")
                };
                match letter.to_lowercase().as_str() {
                    "a" => Some(Action::Edit(Edit::Select(0..usize::MAX))),
                    "c" => Some(Action::Copy),
                    "x" => Some(Action::Cut),
                    "v" => Some(Action::Paste),
                    "z" if !shift => Some(Action::Edit(Edit::Undo)),
                    "z" | "y" => Some(Action::Edit(Edit::Redo)),
                    _ => None,
                }
            }
            _ => input
                .text
                .as_deref()
                .filter(|text| !text.is_empty())
                .map(|text| Action::Edit(Edit::Insert(text))),
        }
    }
}
