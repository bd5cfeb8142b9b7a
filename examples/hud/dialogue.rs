//! A speech in pages, each of which is typed out and then stays for a while.

use curvetext::{
    Animations, GlyphStyle, Layout, Layouter, Pace, Text, Typewriter, TypewriterClock,
};

use crate::common::Result;

/// How long a page stays once it is whole, in seconds.
const READING_SECONDS: f32 = 3.0;

pub(crate) struct Dialogue {
    pages: Vec<Layout>,
    number: usize,
    typewriter: Typewriter,
    clock: TypewriterClock,
    /// How long the page has been open.
    age: f32,
    last_seconds: f32,
}

fn clock_for(page: &Layout) -> Result<TypewriterClock> {
    Ok(TypewriterClock::new(
        page,
        &Pace::new(45.0).punctuation(0.15),
    )?)
}

impl Dialogue {
    pub(crate) fn new(text: &Text, layouter: &mut Layouter) -> Result<Self> {
        let pages = layouter.pages(text)?;
        Ok(Self {
            typewriter: Typewriter::new(&pages[0]),
            clock: clock_for(&pages[0])?,
            pages,
            number: 0,
            age: 0.0,
            last_seconds: 0.0,
        })
    }

    pub(crate) fn page(&self) -> &Layout {
        &self.pages[self.number]
    }

    /// Types on. A click shows all of the page, or else turns it. Returns the events that came up.
    pub(crate) fn update(&mut self, seconds: f32, is_clicked: bool) -> Result<Vec<String>> {
        let elapsed = seconds - std::mem::replace(&mut self.last_seconds, seconds);
        self.age += elapsed;
        if self.clock.is_finished()
            && (is_clicked || self.age > self.clock.duration() + READING_SECONDS)
        {
            self.number = (self.number + 1) % self.pages.len();
            (self.typewriter, self.clock, self.age) =
                (Typewriter::new(self.page()), clock_for(self.page())?, 0.0);
            return Ok(Vec::new());
        }
        let events = if is_clicked {
            self.clock.skip()
        } else {
            self.clock.advance(elapsed)
        };
        Ok(events.iter().map(|event| event.value.clone()).collect())
    }

    pub(crate) fn styles(&self, animations: &Animations, seconds: f32) -> Vec<GlyphStyle> {
        self.typewriter
            .reveal_by(&self.clock, animations.styles(self.page(), seconds))
    }
}
