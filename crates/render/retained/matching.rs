//! Pairs each of a frame's draws with what was retained of it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::draw::RetainedDraw;
use crate::Draw;
use crate::atlas::pictures::PictureCache;
use crate::atlas::work::Allowance;
use crate::picture::Picture;
use crate::picture::content::DrawContent;
use crate::picture::placement::PlacedPicture;

/// The retained draws, in the order of the last frame.
#[derive(Default)]
pub(crate) struct DrawList {
    /// `None` for a moving path, a draw with a number that is not finite, and one that waits.
    pub(crate) entries: Vec<Option<RetainedDraw>>,
    /// Those that no draw of this frame has claimed. They still hold their leases.
    pub(crate) displaced: Vec<Option<RetainedDraw>>,
    /// The pictures of draws that wait for others to be read, which must not be evicted meanwhile.
    waiting: Vec<Arc<Picture>>,
    /// How many pictures those draws lack.
    pub(crate) unread: usize,
}

impl DrawList {
    /// Gives each draw an entry. One that shows the same pictures as an old entry keeps that, and
    /// the entry takes on its style.
    pub(crate) fn assign(
        &mut self,
        draws: &[Draw<'_>],
        pictures: &mut PictureCache,
        allowance: &Allowance,
    ) {
        /// Bounds the search when one text is drawn many times with different effects.
        const TRIES: usize = 8;
        let (mut spare, mut unsettled) = (
            FxHashMap::<usize, SmallVec<[usize; 2]>>::default(),
            Vec::new(),
        );
        self.entries
            .resize_with(self.entries.len().max(draws.len()), || None);
        for (number, entry) in self.entries.iter_mut().enumerate() {
            let draw = draws.get(number);
            if let Some(old) =
                entry.take_if(|old| !draw.is_some_and(|draw| old.content.has_pictures_of(draw)))
            {
                spare
                    .entry(old.content.identity())
                    .or_default()
                    .push(self.displaced.len());
                self.displaced.push(Some(old));
            }
            if draw.is_some_and(|draw| {
                !entry
                    .as_ref()
                    .is_some_and(|old| old.content.has_style_of(draw))
            }) {
                unsettled.push(number);
            }
        }
        self.entries.truncate(draws.len());

        let (mut keys, mut placements, mut contents) = (Vec::new(), Vec::new(), Vec::new());
        for number in unsettled
            .into_iter()
            .filter(|&number| draws[number].not_finite().is_none())
        {
            let (draw, entry) = (&draws[number], &mut self.entries[number]);
            if entry.is_none()
                && let Some(candidates) = spare.get_mut(&draw.content.identity())
            {
                let is_match = |at: usize, is_exact: bool| {
                    self.displaced[candidates[at]].as_ref().is_some_and(|old| {
                        old.content.has_pictures_of(draw)
                            && (!is_exact || old.content.has_style_of(draw))
                    })
                };
                let find = |is_exact| {
                    (0..candidates.len())
                        .rev()
                        .take(TRIES)
                        .find(|&at| is_match(at, is_exact))
                };
                let found = find(true).or_else(|| find(false));
                *entry = found.and_then(|at| self.displaced[candidates.swap_remove(at)].take());
            }
            match entry {
                Some(old) if old.content.has_style_of(draw) => {}
                Some(old) => old.restyle(draw),
                None => contents.extend(DrawContent::new(draw).map(|content| {
                    let first = keys.len();
                    content.list(|subject, placement| {
                        keys.push(subject.key(&placement));
                        placements.push(placement);
                    });
                    (number, content, first..keys.len())
                })),
            }
        }
        let mut found = pictures.get(&keys, allowance);
        self.waiting.clear();
        self.unread = 0;
        for (number, content, range) in contents {
            let unread = found[range.clone()]
                .iter()
                .filter(|picture| picture.is_none())
                .count();
            let pictures = found[range.clone()].iter_mut().filter_map(Option::take);
            self.unread += unread;
            if unread > 0 {
                self.waiting.extend(pictures);
                continue;
            }
            let placed = pictures
                .zip(&placements[range.clone()])
                .map(|(picture, &placement)| PlacedPicture { picture, placement });
            self.entries[number] = Some(RetainedDraw::new(content, placed, range.len()));
        }
    }
}
