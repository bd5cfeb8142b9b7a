//! Pairs each of a frame's draws with what was retained of it.

use std::sync::Arc;

use curvetext_mesh::Texel;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::draw::RetainedDraw;
use super::handover::Shown;
use super::motion::Motion;
use super::slide::Slide;
use super::viewing::Setting;
use crate::atlas::lease::Lease;
use crate::atlas::pictures::PictureCache;
use crate::atlas::work::Allowance;
use crate::picture::Picture;
use crate::picture::content::DrawContent;
use crate::picture::placement::PlacedPicture;
use crate::{Budget, Draw};

/// The retained draws, in the order of the last frame.
#[derive(Default)]
pub(crate) struct DrawList {
    /// `None` for a moving path, and for a draw with a number that is not finite.
    pub(crate) entries: Vec<Option<RetainedDraw>>,
    /// For each entry, what stands for it while its draw at most slides.
    pub(crate) slides: Vec<Option<Slide>>,
    /// Those that no draw of this frame has claimed. They still hold their leases.
    pub(crate) displaced: Vec<Option<RetainedDraw>>,
}

/// Where the pictures of new entries come from.
pub(crate) struct Reader<'a> {
    pub(crate) pictures: &'a mut PictureCache,
    pub(crate) allowance: &'a Allowance,
    pub(crate) budget: Budget,
    pub(crate) setting: Setting<'a>,
}

/// A draw that needs a new entry, and the displaced one whose place it takes.
type Vacancy = (usize, Option<usize>);

impl DrawList {
    /// Gives each draw an entry. Under a limit on building, it returns what the displaced ones showed.
    pub(crate) fn assign(&mut self, draws: &[Draw<'_>], reader: &mut Reader<'_>) -> Option<Shown> {
        let vacancies = self.keep_entries(draws, reader.setting);
        let mut shown = Shown::default();
        if reader.allowance.is_limited() {
            let displaced = self.displaced.iter().flatten();
            shown = Shown::by(displaced.flat_map(RetainedDraw::leases));
        }
        self.fill(&vacancies, draws, reader, &shown);
        reader.allowance.is_limited().then_some(shown)
    }

    /// Lets each draw keep an old entry that shows the same pictures, and gives that its style.
    fn keep_entries(&mut self, draws: &[Draw<'_>], setting: Setting<'_>) -> Vec<Vacancy> {
        /// Bounds the search when one text is drawn many times with different effects.
        const TRIES: usize = 8;
        let mut spare = FxHashMap::<usize, SmallVec<[usize; 2]>>::default();
        let mut unsettled = Vec::new();
        let count = self.entries.len().max(draws.len());
        self.entries.resize_with(count, || None);
        self.slides.resize_with(count, || None);
        for (number, (entry, slide)) in self.entries.iter_mut().zip(&mut self.slides).enumerate() {
            let (draw, mut before) = (draws.get(number), None);
            if let (Some(draw), Some(slide)) = (draw, &mut *slide)
                && slide.follow(draw, setting)
            {
                continue;
            }
            let frames = slide.take().map_or(1, |slide| slide.frames);
            if let Some(old) = entry {
                old.motion.pass(frames);
                if setting.options.is_still {
                    old.motion.stop();
                }
                let same = draw.filter(|draw| old.content.has_pictures_of(draw));
                if same.is_none() {
                    before = Some(self.displaced.len());
                    let identity = old.content.identity();
                    spare.entry(identity).or_default().extend(before);
                    self.displaced.push(entry.take());
                } else if same.is_some_and(|draw| old.content.has_style_of(draw))
                    && !old.is_outdated()
                {
                    continue;
                }
            }
            if draw.is_some_and(|draw| draw.not_finite().is_none()) {
                unsettled.push((number, before));
            }
        }
        self.entries.truncate(draws.len());
        self.slides.truncate(draws.len());

        unsettled.retain_mut(|(number, before)| {
            let (draw, entry) = (&draws[*number], &mut self.entries[*number]);
            if entry.is_none()
                && let Some(places) = spare.get_mut(&draw.content.identity())
            {
                let content = |at: usize| Some(&self.displaced[places[at]].as_ref()?.content);
                let tried = (0..places.len()).rev().take(TRIES);
                let best = tried
                    .filter(|&at| content(at).is_some_and(|old| old.has_pictures_of(draw)))
                    .max_by_key(|&at| content(at).is_some_and(|old| old.has_style_of(draw)));
                *entry = best.and_then(|at| self.displaced[places.swap_remove(at)].take());
            }
            match entry {
                Some(old) if old.is_outdated() => {
                    *before = Some(self.displaced.len());
                    self.displaced.push(entry.take());
                }
                Some(old) if !old.content.has_style_of(draw) => old.restyle(draw),
                _ => {}
            }
            entry.is_none()
        });
        unsettled
    }

    /// Makes the new entries. Each carries on the motion of the one before it, if the two are alike.
    fn fill(
        &mut self,
        vacancies: &[Vacancy],
        draws: &[Draw<'_>],
        reader: &mut Reader<'_>,
        shown: &Shown,
    ) {
        // There is room for a short label in each vacancy.
        let mut keys = Vec::with_capacity(8 * vacancies.len());
        let (mut placements, mut listed) = (Vec::with_capacity(keys.capacity()), Vec::new());
        for &(number, before) in vacancies {
            let Some(content) = DrawContent::new(&draws[number]) else {
                continue;
            };
            let (mut motion, mut steps) = (Motion::default(), None);
            if let Some(old) = before.and_then(|at| self.displaced[at].as_ref())
                && !reader.setting.options.is_still
                && let Some(change) = content.change_from(&old.content)
            {
                motion = old.motion;
                motion.note(change);
                if motion.moving().axes {
                    let new_steps = || axis_steps(old, reader.budget);
                    steps = Some(old.axis_steps.unwrap_or_else(new_steps));
                }
            }
            let first = keys.len();
            content.list_keys(steps, |key, placement| {
                keys.push(key);
                placements.push(placement);
            });
            listed.push((number, content, motion, steps, first..keys.len()));
        }
        let mut found = reader.pictures.get(&keys, reader.allowance);
        for (number, content, motion, steps, range) in listed {
            let unread = range.clone().filter(|&at| found[at].is_none()).count();
            let placed = range.map(|at| {
                let (key, placement) = (&keys[at], placements[at]);
                let handed_on = || Some(shown.like(key, &placement)?.0.clone());
                let blank = || Arc::new(Picture::blank(key.clone()));
                let picture = found[at].take().or_else(handed_on).unwrap_or_else(blank);
                PlacedPicture { picture, placement }
            });
            let new = self.entries[number].insert(RetainedDraw::new(content, placed));
            new.motion = motion;
            new.axis_steps = steps;
            new.unread = unread;
        }
    }
}

/// Into how many steps each side of an axis is cut, for a text whose axes start to move. The steps
/// are too small to see, unless the atlas has no room for so many.
fn axis_steps(text: &RetainedDraw, budget: Budget) -> u8 {
    /// From an axis's default to its end, an edge moves by about a tenth of an em. With a step for
    /// every two pixels of the em, it is never off by much over a tenth of a pixel.
    const PX_PER_STEP: f32 = 2.0;
    const CHOICES: [u8; 9] = [4, 6, 8, 12, 16, 24, 32, 48, 64];
    let (mut mesh_bytes, mut tile_bytes) = (0, 0);
    for (_, lease) in Shown::by(text.leases()).0.values() {
        match lease {
            Lease::Tile(tile) => tile_bytes += tile.size.element_product() as usize,
            Lease::Mesh(mesh) => mesh_bytes += mesh.texels.len() * size_of::<Texel>(),
            Lease::Parts(_) => {}
        }
    }
    // An axis has two sides, and heavy glyphs and the gaps between tiles take a third share.
    let fits = |steps: u8| {
        let copies = 3 * usize::from(steps);
        copies * mesh_bytes <= budget.mesh_bytes && copies * tile_bytes <= budget.tile_bytes
    };
    let needed = text.content.em_px() * text.motion.scale() / PX_PER_STEP;
    let enough = CHOICES.partition_point(|&steps| f32::from(steps) < needed);
    let affordable = CHOICES.partition_point(|&steps| fits(steps));
    CHOICES[enough.min(affordable.saturating_sub(1))]
}
