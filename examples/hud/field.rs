//! An editable line of text, with a caret and a selection.

use curvetext::glam::Vec2;
use curvetext::kurbo::{Point, Rect};
use curvetext::{Caret, Color, Draw, GlyphBlock, Layout, Layouter, Motion, Rule, Style, Text};
use winit::keyboard::{Key, NamedKey};

use crate::common::{Input, Result};

pub(crate) struct Field {
    text: String,
    style: Style,
    layout: Layout,
    caret: Caret,
    /// The other end of the selection.
    anchor: usize,
    /// The selection and the caret.
    marks: GlyphBlock,
    is_dragging: bool,
}

impl Field {
    pub(crate) fn new(text: &str, style: &Style, layouter: &mut Layouter) -> Result<Self> {
        Ok(Self {
            text: text.to_owned(),
            style: style.clone(),
            layout: layouter.layout(&Text::new(text, style))?,
            caret: Caret::new(text.len()),
            anchor: text.rfind(' ').map_or(0, |space| space + 1),
            marks: GlyphBlock::from_runs(Vec::new()),
            is_dragging: false,
        })
    }

    fn selection(&self) -> std::ops::Range<usize> {
        self.anchor.min(self.caret.index)..self.anchor.max(self.caret.index)
    }

    fn step(&mut self, motion: Motion, extends: bool) {
        self.caret = self.layout.move_caret(self.caret, motion);
        self.anchor = if extends {
            self.anchor
        } else {
            self.caret.index
        };
    }

    fn replace(&mut self, with: &str, layouter: &mut Layouter) -> Result {
        let selection = self.selection();
        self.text.replace_range(selection.clone(), with);
        (self.caret, self.anchor) = (
            Caret::new(selection.start + with.len()),
            selection.start + with.len(),
        );
        self.layout = layouter.layout(&Text::new(&self.text, &self.style))?;
        Ok(())
    }

    /// Where the text starts in a box: scrolled left, if the caret would be out of it.
    fn origin(&self, frame: Rect) -> Vec2 {
        let hidden = (self.layout.caret_rect(self.caret).x0 + 4.0 - frame.width()).max(0.0);
        curvetext::glam::DVec2::new(frame.x0 - hidden, frame.y0).as_vec2()
    }

    /// Takes the keys and the mouse. Returns a line that was entered.
    pub(crate) fn update(
        &mut self,
        input: &Input,
        frame: Rect,
        shows_caret: bool,
        layouter: &mut Layouter,
    ) -> Result<Option<String>> {
        let point = |v: Vec2| Point::new(v.x.into(), v.y.into());
        let starts_drag =
            input.was_clicked && frame.inflate(8.0, 8.0).contains(point(input.pointer));
        self.is_dragging = starts_drag || self.is_dragging && input.is_pressed;
        if self.is_dragging {
            self.caret = self
                .layout
                .hit_test(point(input.pointer - self.origin(frame)));
            self.anchor = if starts_drag && !input.has_shift {
                self.caret.index
            } else {
                self.anchor
            };
        }
        let mut entered = None;
        for key in &input.keys {
            match key {
                Key::Named(NamedKey::ArrowLeft) => self.step(Motion::Left, input.has_shift),
                Key::Named(NamedKey::ArrowRight) => self.step(Motion::Right, input.has_shift),
                Key::Named(NamedKey::Home) => self.step(Motion::LineStart, input.has_shift),
                Key::Named(NamedKey::End) => self.step(Motion::LineEnd, input.has_shift),
                Key::Named(key @ (NamedKey::Backspace | NamedKey::Delete)) => {
                    if self.selection().is_empty() {
                        self.step(
                            if *key == NamedKey::Delete {
                                Motion::Right
                            } else {
                                Motion::Left
                            },
                            true,
                        );
                    }
                    self.replace("", layouter)?;
                }
                Key::Named(NamedKey::Enter) if !self.text.is_empty() => {
                    (entered, self.anchor, self.caret) =
                        (Some(self.text.clone()), 0, Caret::new(self.text.len()));
                    self.replace("", layouter)?;
                }
                _ => key
                    .to_text()
                    .filter(|text| !text.contains(char::is_control))
                    .map_or(Ok(()), |text| self.replace(text, layouter))?,
            }
        }
        let selected = self
            .layout
            .selection_rects(self.selection())
            .into_iter()
            .map(|rect| Rule::highlight(rect, Color::hex(0x2f62c8)));
        let caret = shows_caret
            .then(|| Rule::line(self.layout.caret_rect(self.caret).inflate(0.75, -2.0), None));
        self.marks = GlyphBlock::new(
            Vec::new(),
            selected.chain(caret).collect(),
            self.layout.bounds(),
        );
        Ok(entered)
    }

    pub(crate) fn draws(&self, frame: Rect) -> [Draw<'_>; 2] {
        let origin = self.origin(frame);
        [Draw::text(&self.marks), Draw::text(&self.layout)].map(|draw| {
            draw.at(origin.x, origin.y)
                .color(Color::WHITE)
                .clip_screen(frame.inflate(2.0, 4.0))
        })
    }
}
