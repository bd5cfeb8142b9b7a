//! The tags that are open, which may be closed in any order.

use std::collections::BTreeMap;

use super::error::MarkupCause;
use super::opening::Opening;
use super::state::State;
use super::{MAX_MARKUP_DEPTH, Markup};

/// What is left to do when a tag is closed.
#[derive(Clone, Copy)]
pub(super) enum Duty {
    Nothing,
    /// Sets a reading over the text from this byte on.
    Ruby(usize),
    /// Ends the text's tag of this index.
    Tag(usize),
    List,
    Item,
}

pub(super) struct Open {
    pub(super) tag: Opening,
    /// The state within it.
    pub(super) state: State,
    pub(super) duty: Duty,
}

pub(super) struct Stack<'a> {
    markup: &'a Markup,
    base: State,
    pub(super) open: Vec<Open>,
    /// By name, the tags that later ones override and that there was no room for. So a gradient of
    /// colours that are never closed can be of any length.
    buried: BTreeMap<String, Vec<Opening>>,
}

impl<'a> Stack<'a> {
    pub(super) fn new(markup: &'a Markup) -> Self {
        Self {
            markup,
            base: State::new(&markup.base),
            open: Vec::new(),
            buried: BTreeMap::new(),
        }
    }

    pub(super) fn state(&self) -> &State {
        self.open.last().map_or(&self.base, |open| &open.state)
    }

    /// The index of the innermost open tag of a name.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.open.iter().rposition(|open| open.tag.name == name)
    }

    /// Makes sure that there is room for one more tag.
    pub(super) fn make_room(&mut self, name: &str) -> Result<(), MarkupCause> {
        if self.open.len() == MAX_MARKUP_DEPTH {
            let is_overridden = |&at: &usize| {
                let own = self.open[at].tag.name.as_str();
                self.markup.overrides(own) && (own == name || self.find(own) != Some(at))
            };
            if let Some(at) = (0..self.open.len()).find(is_overridden) {
                let tag = self.open.remove(at).tag;
                self.buried.entry(tag.name.clone()).or_default().push(tag);
            }
        }
        MarkupCause::check(
            self.open.len() + 1,
            MAX_MARKUP_DEPTH,
            "levels of nested tags",
        )
    }

    /// Closes one tag. Those within it stay open, and are applied anew to what is around it.
    pub(super) fn remove(&mut self, at: usize) -> Open {
        let removed = self.open.remove(at);
        let mut first_changed = at;
        if self.find(&removed.tag.name).is_none()
            && let Some(tag) = self.buried.get_mut(&removed.tag.name).and_then(Vec::pop)
        {
            self.open.insert(
                0,
                Open {
                    tag,
                    state: self.base.clone(),
                    duty: Duty::Nothing,
                },
            );
            first_changed = 0;
        }
        for at in first_changed..self.open.len() {
            let around = at
                .checked_sub(1)
                .map_or(&self.base, |outer| &self.open[outer].state);
            let mut state = around.clone();
            // A relative size may now be past its limit. Such a tag does nothing from here on.
            if self.markup.apply(&self.open[at].tag, &mut state).is_err() {
                state = around.clone();
            }
            self.open[at].state = state;
        }
        removed
    }

    pub(super) fn forget_buried(&mut self, name: &str) {
        self.buried.remove(name);
    }
}
