//! A chat or a console, on curvetext's log.

use std::collections::VecDeque;

use bevy::prelude::*;
use curvetext::{LayoutError, Layouter, Log, LogPlace, Markup, Style};

use super::node::{USUAL_SIZE, content_size};
use crate::computed::{ComputedCurveText, Piece, forget};
use crate::dependencies::Dependencies;
use crate::layout::Typesetter;
use crate::layouter::SharedLayouter;
use crate::markup;
use crate::styling::Styling;
use crate::text::CurveFont;

#[derive(Clone)]
struct Entry {
    /// `None` for a plain string.
    values: Option<Vec<(String, String)>>,
    string: String,
}

/// A UI node with many lines, of which only those in view cost anything in a frame. Give its `Node` a
/// height. It follows its newest line until the wheel or [`scroll_by`](Self::scroll_by) takes it back.
#[derive(Component, Clone)]
#[require(Node, CurveFont = CurveFont::sized(USUAL_SIZE), TextColor, ComputedCurveText)]
#[component(on_remove = forget)]
pub struct CurveLog {
    capacity: usize,
    entries: VecDeque<Entry>,
    /// How many of the newest entries `log` does not have yet.
    pending: usize,
    log: Log,
    style: Option<(Style, Markup)>,
    width: f32,
    place: LogPlace,
    scrolled: f32,
}

impl Default for CurveLog {
    fn default() -> Self {
        Self::new(10_000)
    }
}

impl CurveLog {
    /// An empty log, which keeps its last so many lines.
    pub fn new(capacity: usize) -> Self {
        Self {
            capacity,
            entries: VecDeque::new(),
            pending: 0,
            log: Log::new(),
            style: None,
            width: 0.0,
            place: LogPlace::END,
            scrolled: 0.0,
        }
    }

    /// Adds a line of plain text.
    pub fn push(&mut self, string: impl Into<String>) {
        self.add(Entry {
            values: None,
            string: string.into(),
        });
    }

    /// Adds a line of markup. Tags in a value are not read, so it may be a player's own words.
    pub fn push_markup(&mut self, template: impl Into<String>, values: &[(&str, &str)]) {
        let values = values
            .iter()
            .map(|&(name, value)| (name.to_owned(), value.to_owned()))
            .collect();
        self.add(Entry {
            values: Some(values),
            string: template.into(),
        });
    }

    fn add(&mut self, entry: Entry) {
        self.entries.push_back(entry);
        if self.entries.len() > self.capacity {
            self.entries.pop_front();
        }
        self.pending = (self.pending + 1).min(self.entries.len());
    }

    /// How many lines it has.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Scrolls towards the newer lines by some logical pixels, or with a negative number back.
    pub fn scroll_by(&mut self, pixels: f32) {
        self.scrolled += pixels;
    }

    /// Takes in new lines, a new width and scrolling. Returns the last new line, without its tags.
    fn catch_up(
        &mut self,
        entity: Entity,
        size: Vec2,
        layouter: &mut Layouter,
    ) -> Result<Option<String>, LayoutError> {
        let Some((style, rules)) = &self.style else {
            return Ok(None);
        };
        if (self.width - size.x).abs() > 1e-3 {
            self.width = size.x;
            self.log.rewrap(size.x)?;
        }
        let mut newest = None;
        for entry in self
            .entries
            .range(self.entries.len() - std::mem::take(&mut self.pending)..)
        {
            let marked = entry
                .values
                .as_ref()
                .and_then(|values| markup::read(rules, &entry.string, values, entity));
            let text = marked.unwrap_or_else(|| curvetext::Text::new(&entry.string, style));
            newest = Some(text.as_str().to_owned());
            if let Err(error) = self.log.push(layouter, text.width(size.x)) {
                error!("a line of {entity} cannot be laid out: {error}");
            }
        }
        self.log.keep_last(self.capacity);
        if self.scrolled != 0.0 {
            let last_top = self.log.height() - f64::from(size.y);
            let top = self.log.y_of(self.place).min(last_top)
                + f64::from(std::mem::take(&mut self.scrolled));
            self.place = if top < last_top {
                self.log.place_at(top)
            } else {
                LogPlace::END
            };
        }
        Ok(newest)
    }
}

pub(super) fn restyle(
    mut logs: Query<(&mut CurveLog, Styling, &mut ComputedCurveText)>,
    mut typesetter: Typesetter<'_, '_>,
) {
    for (mut log, styling, mut computed) in &mut logs {
        let (watch, known, library) = (
            styling.watch(),
            &mut computed.bypass_change_detection().dependencies,
            &typesetter.library,
        );
        let have_names_changed =
            library.fonts.have_names_changed || !library.fonts.changed_icons.is_empty();
        if !(log.style.is_none()
            || watch.has_changed
            || watch.present != known.present
            || styling.is_outdated(known, library)
            || have_names_changed)
        {
            continue;
        }
        *known = Dependencies {
            present: watch.present,
            ..default()
        };
        let Some(style) = typesetter.stylist(known).own_style(&styling, USUAL_SIZE) else {
            continue;
        };
        let is_restyled = log
            .style
            .as_ref()
            .is_none_or(|(before, _)| *before != style);
        if is_restyled
            || log
                .entries
                .iter()
                .any(|entry| markup::is_outdated(&entry.string, &typesetter.library))
        {
            log.log = Log::new();
            log.place = LogPlace::END;
            log.pending = log.entries.len();
        }
        log.style = Some((
            style.clone(),
            markup::rules(&style, &mut typesetter.library),
        ));
    }
}

pub(super) fn show(
    mut logs: Query<(Entity, &mut CurveLog, &ComputedNode, &mut ComputedCurveText)>,
    layouter: Res<SharedLayouter>,
) {
    for (entity, mut log, node, mut computed) in
        logs.iter_mut().filter(|(_, _, node, _)| !node.is_empty())
    {
        let (log, size, layouter) = (
            log.bypass_change_detection(),
            content_size(node),
            &mut *layouter.lock(),
        );
        let outcome = log.catch_up(entity, size, layouter).and_then(|newest| {
            if let Some(newest) = newest {
                computed.set_string(&newest, true);
            }
            let lines = log.log.visible_at(layouter, log.place, size.y.into())?;
            let piece = |(y, line): (f32, &curvetext::Layout)| Piece {
                block: line.block().clone(),
                offset: Vec2::new(0.0, y),
                opacity: 1.0,
            };
            computed.bypass_change_detection().pieces = lines.map(piece).collect();
            Ok(())
        });
        if let Err(error) = outcome {
            bevy::log::error_once!("{entity} cannot be laid out: {error}");
        }
    }
}

/// How far the wheel has scrolled down and to the right.
#[cfg(feature = "picking")]
pub(super) fn scrolled_px(event: &PointerScroll) -> Vec2 {
    const NOTCH_PX: f32 = 40.0;
    let is_in_notches = event.unit == bevy::input::mouse::MouseScrollUnit::Line;
    -Vec2::new(event.x, event.y) * if is_in_notches { NOTCH_PX } else { 1.0 }
}

#[cfg(feature = "picking")]
pub(super) fn scroll(event: On<PointerScroll>, mut logs: Query<&mut CurveLog>) {
    if let Ok(mut log) = logs.get_mut(event.entity) {
        log.scroll_by(scrolled_px(&event).y);
    }
}
