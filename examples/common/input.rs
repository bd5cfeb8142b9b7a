//! Gathers the window's events into what the user did in one frame.

use std::time::{Duration, Instant};

use curvetext::glam::{DVec2, Vec2};
use winit::event::{Ime, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, ModifiersState, NamedKey};

/// A key with the modifiers that were held, or a step of an input method.
#[derive(PartialEq)]
pub(crate) enum Typed {
    Key(Key, ModifiersState),
    Ime(Ime),
}

/// What the user did since the last frame. Positions are logical pixels.
#[derive(Default)]
pub(crate) struct Input {
    pub(crate) pointer: Vec2,
    pub(crate) drag: Vec2,
    pub(crate) is_pressed: bool,
    /// If the button went down, which time in a row that was.
    pub(crate) clicks: u8,
    /// In notches of a wheel.
    pub(crate) scroll: f32,
    pub(crate) typed: Vec<Typed>,
    pub(crate) modifiers: ModifiersState,
    /// When and where the button last went down, and which time in a row.
    last_press: Option<(Instant, Vec2, u8)>,
}

impl Input {
    pub(crate) fn has_key(&self, key: NamedKey) -> bool {
        (self.typed.iter()).any(|typed| matches!(typed, Typed::Key(own, _) if *own == key))
    }

    pub(super) fn end_frame(&mut self) {
        (self.drag, self.clicks, self.scroll, self.typed) = Default::default();
    }

    pub(super) fn take(&mut self, event: WindowEvent, scale_factor: f64) {
        match event {
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                self.typed
                    .push(Typed::Key(event.logical_key, self.modifiers));
            }
            WindowEvent::Ime(step) => self.typed.push(Typed::Ime(step)),
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::CursorMoved { position, .. } => {
                let pointer = (DVec2::new(position.x, position.y) / scale_factor).as_vec2();
                self.drag += (pointer - self.pointer) * f32::from(self.is_pressed);
                self.pointer = pointer;
            }
            WindowEvent::MouseInput {
                state,
                button: MouseButton::Left,
                ..
            } => {
                self.is_pressed = state.is_pressed();
                if self.is_pressed {
                    self.count_press();
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                self.scroll += match delta {
                    MouseScrollDelta::LineDelta(_, notches) => notches,
                    MouseScrollDelta::PixelDelta(by) => by.cast::<f32>().y / 40.0,
                }
            }
            _ => {}
        }
    }

    fn count_press(&mut self) {
        const DOUBLE_CLICK: Duration = Duration::from_millis(400);
        let recent = (self.last_press).filter(|(time, place, _)| {
            time.elapsed() < DOUBLE_CLICK && place.distance(self.pointer) < 4.0
        });
        self.clicks = recent.map_or(1, |press| press.2.saturating_add(1));
        self.last_press = Some((Instant::now(), self.pointer, self.clicks));
    }
}
