//! The timing of a line of dialogue.

use crate::cells::{Beat, Kind};
use crate::convert::narrow;
use crate::error::within;
use crate::shaped::spans::flatten;
use crate::{Layout, LayoutError, Tag};

/// The longest pause, in seconds.
pub(crate) const MAX_PAUSE: f32 = 3600.0;

/// The least and the most that a tag can multiply the pace by.
pub(crate) const SPEEDS: [f32; 2] = [0.001, 1e6];

/// How fast a [`TypewriterClock`] goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    per_second: f32,
    punctuation_seconds: f32,
}

impl Pace {
    /// So many grapheme clusters in a second, whatever ligatures the font makes of them.
    pub fn new(per_second: f32) -> Self {
        Self {
            per_second,
            punctuation_seconds: 0.0,
        }
    }

    /// Pauses after each comma, full stop and their like in any script, but not at the text's end.
    #[must_use]
    pub fn punctuation(self, seconds: f32) -> Self {
        Self {
            punctuation_seconds: seconds,
            ..self
        }
    }
}

/// When a cluster fades in, in seconds.
#[derive(Clone, Debug)]
struct Stroke {
    byte: usize,
    start: f64,
    end: f64,
}

/// Says how much of a layout has been typed, and raises its events on the way. It needs no GPU. The
/// renderer's `Typewriter::reveal_by` turns it into glyph styles.
///
/// It obeys the [`Tag`]s `pause`, `speed` and `event`.
///
/// ```
/// use curvetext_layout::{Layouter, Pace, Style, Text, TypewriterClock};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let text = Text::new("Knock knock", &Style::new(&font, 20.0))
///     .tag(5..5, "pause", "1")
///     .tag(11..11, "event", "door");
/// let mut clock = TypewriterClock::new(&Layouter::new().layout(&text)?, &Pace::new(10.0))?;
/// assert!(clock.advance(1.0).is_empty());
/// assert_eq!([clock.opacity_at(4), clock.opacity_at(6)], [1.0, 0.0]);
/// assert_eq!(clock.skip()[0].value, "door");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct TypewriterClock {
    /// In the order of the string.
    strokes: Vec<Stroke>,
    events: Vec<Tag>,
    /// When each event is due.
    event_times: Vec<f64>,
    /// How many events have been raised.
    raised: usize,
    now: f64,
    duration: f64,
}

fn number_of(tag: &Tag, what: &'static str, [min, max]: [f32; 2]) -> Result<f64, LayoutError> {
    let number = tag.value.trim().parse().unwrap_or(f32::NAN);
    within(what, number, min, max)?;
    Ok(number.into())
}

impl TypewriterClock {
    /// A clock at the start of a layout or a page.
    ///
    /// # Errors
    /// A pace, a pause or a speed is no number in its range.
    pub fn new(layout: &Layout, pace: &Pace) -> Result<Self, LayoutError> {
        within("pace", pace.per_second, 0.001, 1e9)?;
        within("pause", pace.punctuation_seconds, 0.0, MAX_PAUSE)?;
        let first_byte = layout.lines()[0].range.start;
        let (mut speeds, mut cues) = (Vec::new(), Vec::new());
        for tag in layout.tags() {
            match tag.name.as_str() {
                "speed" => speeds.push((tag.range.clone(), number_of(tag, "speed", SPEEDS)?)),
                "pause" | "event" if tag.range.start >= first_byte => cues.push(tag),
                _ => {}
            }
        }
        cues.sort_by_key(|tag| tag.range.start);
        let mut cues = cues.into_iter().peekable();
        let mut stretches = flatten(&speeds).into_iter().peekable();

        let (mut clock, cells) = (Self::default(), &layout.details.cells);
        let mut is_after_stop = false;
        for cell in cells
            .in_order(&cells.rows)
            .filter(|cell| cell.kind != Kind::End)
        {
            let byte = cell.range().start;
            while let Some(cue) = cues.next_if(|cue| cue.range.start <= byte) {
                clock.add_cue(cue)?;
            }
            while stretches.next_if(|stretch| stretch.end <= byte).is_some() {}
            let speed = stretches
                .peek()
                .and_then(|stretch| stretch.top)
                .map_or(1.0, |top| speeds[top].1);
            // A row of marks such as `?!"` makes one pause, before the next word.
            if is_after_stop && cell.beat == Beat::Plain && cell.kind != Kind::Space {
                clock.duration += f64::from(pace.punctuation_seconds) / speed;
                is_after_stop = false;
            }
            is_after_stop |= cell.beat == Beat::Stop;
            let start = clock.duration;
            clock.duration += 1.0 / (f64::from(pace.per_second) * speed);
            clock.strokes.push(Stroke {
                byte,
                start,
                end: clock.duration,
            });
        }
        cues.try_for_each(|cue| clock.add_cue(cue))?;
        Ok(clock)
    }

    fn add_cue(&mut self, cue: &Tag) -> Result<(), LayoutError> {
        if cue.name == "pause" {
            self.duration += number_of(cue, "pause", [0.0, MAX_PAUSE])?;
        } else {
            self.events.push(cue.clone());
            self.event_times.push(self.duration);
        }
        Ok(())
    }

    /// Lets time pass. Returns the `event` tags that it has reached, in order. Each comes once.
    pub fn advance(&mut self, seconds: f32) -> &[Tag] {
        // A time that is negative or no number counts as none.
        self.now = (self.now + f64::from(seconds.max(0.0))).min(self.duration);
        let due = self.event_times.partition_point(|&time| time <= self.now);
        &self.events[std::mem::replace(&mut self.raised, due)..due]
    }

    /// Goes to the end. Returns all the events that have not been raised yet.
    pub fn skip(&mut self) -> &[Tag] {
        self.advance(f32::INFINITY)
    }

    /// Whether all is shown, and every event has been raised.
    pub fn is_finished(&self) -> bool {
        self.now >= self.duration && self.raised == self.events.len()
    }

    /// How many seconds it takes from start to end.
    pub fn duration(&self) -> f32 {
        narrow(self.duration)
    }

    /// How much of the cluster that holds a byte is shown: 0 before its turn, and 1 after it.
    pub fn opacity_at(&self, byte: usize) -> f32 {
        let count = self.strokes.partition_point(|stroke| stroke.byte <= byte);
        match self.strokes.get(count.saturating_sub(1)) {
            Some(stroke) if self.now <= stroke.start && self.now < self.duration => 0.0,
            Some(stroke) if self.now < stroke.end => {
                narrow((self.now - stroke.start) / (stroke.end - stroke.start))
            }
            _ => 1.0,
        }
    }
}
