//! The string of an editor, its selection, and the changes that can be undone.

use std::collections::VecDeque;
use std::ops::Range;

use crate::Caret;

/// How many steps can be undone.
const MAX_STEPS: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Selection {
    /// The end that stays where it is.
    pub(super) anchor: usize,
    pub(super) caret: Caret,
}

impl Selection {
    pub(super) fn at(caret: Caret) -> Self {
        Self {
            anchor: caret.index,
            caret,
        }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.anchor.min(self.caret.index)..self.anchor.max(self.caret.index)
    }
}

/// A replacement that can be made, and the selection to restore with it.
#[derive(Clone, Debug)]
struct Step {
    range: Range<usize>,
    with: String,
    selection: Selection,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Buffer {
    pub(super) string: String,
    pub(super) selection: Selection,
    undone: Vec<Step>,
    /// The steps that take back what was done, the latest last.
    done: VecDeque<Step>,
    /// Whether the next key may be undone together with the last.
    pub(super) is_typing: bool,
}

impl Buffer {
    /// Makes a step, and returns the one that takes it back.
    fn perform(&mut self, step: Step) -> Step {
        let back = Step {
            range: step.range.start..step.range.start + step.with.len(),
            with: self.string[step.range.clone()].to_owned(),
            selection: std::mem::replace(&mut self.selection, step.selection),
        };
        self.string.replace_range(step.range, &step.with);
        back
    }

    /// Replaces part of the string, and leaves the caret after it. `is_key` says that one key did
    /// it. Such changes are undone together, for as long as `is_typing` holds.
    pub(super) fn replace(&mut self, range: Range<usize>, with: &str, is_key: bool) {
        if range.is_empty() && with.is_empty() {
            return;
        }
        let mut caret = Caret::new(range.start + with.len());
        caret.is_trailing = !with.is_empty();
        let back = self.perform(Step {
            range,
            with: with.to_owned(),
            selection: Selection::at(caret),
        });
        self.undone.clear();
        let continues = std::mem::replace(&mut self.is_typing, is_key) && is_key;
        let is_deletion = |step: &Step| step.range.is_empty();
        match self.done.back_mut().filter(|_| continues) {
            Some(last)
                if back.with.is_empty()
                    && !is_deletion(last)
                    && last.range.end == back.range.start =>
            {
                last.range.end = back.range.end;
            }
            Some(last)
                if is_deletion(last)
                    && is_deletion(&back)
                    && back.range.start + back.with.len() == last.range.start =>
            {
                last.with.insert_str(0, &back.with);
                last.range = back.range;
            }
            Some(last) if is_deletion(last) && last.range == back.range => {
                last.with.push_str(&back.with)
            }
            _ => {
                self.done
                    .drain(..self.done.len().saturating_sub(MAX_STEPS - 1));
                self.done.push_back(back);
            }
        }
    }

    /// Makes what has been done final.
    pub(super) fn forget(&mut self) {
        (self.done, self.undone, self.is_typing) = Default::default();
    }

    pub(super) fn undo(&mut self) {
        if let Some(step) = self.done.pop_back() {
            let back = self.perform(step);
            self.undone.push(back);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(step) = self.undone.pop() {
            let back = self.perform(step);
            self.done.push_back(back);
        }
    }
}
