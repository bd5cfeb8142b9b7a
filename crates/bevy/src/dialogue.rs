//! A text that types itself out, a page at a time.

use bevy::prelude::*;
use curvetext::{Pace, Tag, TypewriterClock};

use crate::computed::ComputedCurveText;
use crate::look::CurveClock;

/// Types out its entity's text. It starts anew whenever the string is set.
///
/// A page ends at `CurveLayout::max_lines` or at `<page>`. With `CurveMarkup`, `<pause=1>` waits,
/// `<speed=2>` changes the pace, and `<event=name>` triggers a [`DialogueEvent`].
#[derive(Component, Clone, Debug)]
pub struct CurveDialogue {
    pace: Pace,
    pub(crate) clock: TypewriterClock,
    page: usize,
    page_count: usize,
    /// Where the page starts in the string, and how long it has been typed for.
    first_byte: usize,
    seconds: f32,
    /// The text's layout and string that the clock is for.
    versions: Option<[u32; 2]>,
    /// How many times the player has asked to go on since the last frame.
    presses: u32,
}

/// A dialogue has reached an `<event=name>`, by typing or by a skip. It bubbles up from the text.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct DialogueEvent {
    /// The text.
    pub entity: Entity,
    /// The event's name.
    pub name: String,
}

/// The player has gone on from a dialogue's last page. It bubbles up from the text.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct DialogueEnd {
    /// The text.
    pub entity: Entity,
}

impl Default for CurveDialogue {
    fn default() -> Self {
        Self::new(Pace::new(40.0).punctuation(0.15))
    }
}

impl CurveDialogue {
    /// A dialogue at a pace, which counts letters and not ligatures.
    pub fn new(pace: Pace) -> Self {
        Self {
            pace,
            clock: default(),
            page: 0,
            page_count: 0,
            first_byte: 0,
            seconds: 0.0,
            versions: None,
            presses: 0,
        }
    }

    /// What a button should do: shows the rest of the page, or else turns it. No event is lost.
    pub fn advance(&mut self) {
        self.presses += 1;
    }

    /// The page that is shown, from 0.
    pub fn page(&self) -> usize {
        self.page
    }

    /// How many pages there are. It is 0 until the text has been laid out.
    pub fn page_count(&self) -> usize {
        self.page_count
    }

    /// Whether all of the page is shown.
    pub fn is_page_shown(&self) -> bool {
        self.page_count > 0 && self.clock.is_finished()
    }

    fn open_page(&mut self, page: usize, computed: &mut ComputedCurveText) {
        computed.show_page(page);
        self.page = page;
        self.page_count = computed.pages.len();
        self.seconds = 0.0;
        if let Some(layout) = &computed.layout {
            self.first_byte = layout.lines()[0].range.start;
            let clock = TypewriterClock::new(layout, &self.pace);
            self.clock = clock
                .inspect_err(|error| error!("a dialogue is shown at once: {error}"))
                .unwrap_or_default();
        }
    }

    /// Starts on a new string. With the same string in a new box, it goes on from where it was.
    fn follow(&mut self, computed: &mut Mut<'_, ComputedCurveText>) {
        let versions = [computed.layout_version, computed.string_version];
        match self.versions.replace(versions) {
            Some(before) if before == versions => {}
            Some([_, string]) if string == versions[1] && self.page_count > 0 => {
                let (seconds, first_byte) = (self.seconds, self.first_byte);
                let earlier = computed
                    .pages
                    .partition_point(|page| page.lines()[0].range.start <= first_byte);
                self.open_page(earlier.saturating_sub(1), computed);
                // These events have been raised before.
                self.clock.advance(seconds);
                self.seconds = seconds;
            }
            _ => self.open_page(0, computed),
        }
    }
}

pub(crate) fn type_out(
    mut commands: Commands,
    time: Res<Time>,
    real_time: Res<Time<Real>>,
    mut texts: Query<(
        Entity,
        &mut CurveDialogue,
        &mut ComputedCurveText,
        Option<&CurveClock>,
    )>,
) {
    for (entity, mut dialogue, mut computed, clock) in &mut texts {
        dialogue.follow(&mut computed);
        if dialogue.page_count == 0 {
            continue;
        }
        let raise = |commands: &mut Commands, events: &[Tag]| {
            for event in events {
                commands.trigger(DialogueEvent {
                    entity,
                    name: event.value.clone(),
                });
            }
        };
        for _ in 0..std::mem::take(&mut dialogue.presses) {
            if !dialogue.clock.is_finished() {
                raise(&mut commands, dialogue.clock.skip());
                dialogue.seconds = f32::INFINITY;
            } else if dialogue.page + 1 < dialogue.page_count {
                let next = dialogue.page + 1;
                dialogue.open_page(next, &mut computed);
            } else {
                commands.trigger(DialogueEnd { entity });
            }
        }
        if !dialogue.clock.is_finished() {
            let elapsed = if clock == Some(&CurveClock::Real) {
                real_time.delta_secs()
            } else {
                time.delta_secs()
            };
            dialogue.seconds += elapsed;
            raise(&mut commands, dialogue.clock.advance(elapsed));
        }
    }
}
