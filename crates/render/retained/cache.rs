//! Brings a renderer's plans up to date with a frame's draws.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::atlas::pages::TileKey;
use crate::atlas::{Atlas, Built, Wanted};
use crate::encode::color_glyph::{Colors, TileJob};
use crate::encode::text::clips;
use crate::error::Problems;
use crate::math::bounds::{Bounds, byte};
use crate::math::projection::Projection;
use crate::picture::Body;
use crate::picture::content::DrawContent;
use crate::retained::draw::{PlacedPicture, RetainedDraw};
use crate::retained::records::Records;
use crate::retained::resident::{Resident, Stamp, Viewing, collect_parts, lease_parts};
use crate::{Draw, Palette, Problem, Target, View};

/// One plan for each draw of the last frame, in its order.
#[derive(Default)]
pub(crate) struct DrawCache {
    list: Vec<Option<RetainedDraw>>,
    /// During a frame, the last one's plans that lost their place in the list.
    displaced: Vec<Option<RetainedDraw>>,
}

/// What [`Plans::update`] leaves for the GPU to do.
pub(crate) struct Update {
    pub(crate) built: Built,
    pub(crate) tile_jobs: Vec<(TileKey, TileJob)>,
}

impl DrawCache {
    /// Each draw's plan, if it has one and something of it is in view.
    pub(crate) fn visible(&self) -> impl Iterator<Item = Option<&RetainedDraw>> {
        self.list.iter().map(|retained| {
            retained
                .as_ref()
                .filter(|retained| !retained.visible.is_empty())
        })
    }

    /// Gives each draw a plan, an old one if any matches.
    fn assign(&mut self, draws: &[Draw<'_>], atlas: &mut Atlas) {
        let (mut spare, mut unmatched) = (
            FxHashMap::<usize, SmallVec<[usize; 2]>>::default(),
            Vec::new(),
        );
        self.list
            .resize_with(self.list.len().max(draws.len()), || None);
        for (number, slot) in self.list.iter_mut().enumerate() {
            if let Some(retained) = slot.take_if(|retained| {
                !draws
                    .get(number)
                    .is_some_and(|draw| retained.content.matches(draw))
            }) {
                spare
                    .entry(retained.content.identity())
                    .or_default()
                    .push(self.displaced.len());
                self.displaced.push(Some(retained));
            }
            unmatched.extend((slot.is_none() && number < draws.len()).then_some(number));
        }
        self.list.truncate(draws.len());

        let (mut keys, mut placements, mut contents) = (Vec::new(), Vec::new(), Vec::new());
        for number in unmatched {
            /// Bounds the search when one text is drawn many times with changing effects.
            const TRIES: usize = 8;
            let draw = &draws[number];
            self.list[number] = spare.get_mut(&draw.content.identity()).and_then(|cache| {
                let from_end = cache.iter().rev().take(TRIES).position(|&at| {
                    self.displaced[at]
                        .as_ref()
                        .is_some_and(|retained| retained.content.matches(draw))
                })?;
                self.displaced[cache.swap_remove(cache.len() - 1 - from_end)].take()
            });
            if self.list[number].is_none()
                && draw.not_finite().is_none()
                && let Some(content) = DrawContent::new(draw)
            {
                let before = keys.len();
                content.list(|key, placement| {
                    keys.push(key);
                    placements.push(placement);
                });
                contents.push((number, content, keys.len() - before));
            }
        }
        let mut pictures = atlas
            .pictures(&keys)
            .into_iter()
            .zip(placements)
            .map(|(picture, placement)| PlacedPicture { picture, placement });
        for (number, content, count) in contents {
            self.list[number] = Some(RetainedDraw::new(content, pictures.by_ref().take(count)));
        }
    }

    /// Culls every draw, and makes sure that the atlas and the records hold all that is in view.
    pub(crate) fn update(
        &mut self,
        draws: &[Draw<'_>],
        view: &View,
        target: Target,
        atlas: &mut Atlas,
        records: &mut Records,
        problems: &mut Problems,
    ) -> Update {
        /// A text whose scale varies by less than this has no perspective.
        const EVEN: f32 = 1e-4;
        /// Under MSAA, a triangle shades pixels whose centres are up to half a pixel outside it.
        const MULTISAMPLED_REACH: f32 = 1.7;

        let reach_factor = if target.sample_count > 1 {
            MULTISAMPLED_REACH
        } else {
            1.0
        };
        self.assign(draws, atlas);
        let (mut wanted, mut due, mut spare) = (Wanted::default(), Vec::new(), Vec::new());
        let mut tile_jobs = FxHashMap::default();
        for (number, (draw, retained)) in draws.iter().zip(&mut self.list).enumerate() {
            let fault = draw.not_finite();
            if let Some(what) = fault {
                problems.add(&Problem::NotFinite(what));
            }
            let Some(retained) = retained else { continue };
            retained.matrix = view.clip_matrix(draw);
            let clips = clips(draw, view, || retained.content.em_px());
            let is_shown = fault.is_none() && draw.opacity > 0.0 && retained.matrix.is_finite();
            let on_screen = Bounds::sized(view.size)
                .intersect(clips.screen.map_or(Bounds::EVERYWHERE, Bounds::rounded_out));
            retained.cull(
                view,
                if is_shown { on_screen } else { Bounds::EMPTY },
                clips.plane.unwrap_or(Bounds::EVERYWHERE),
                records,
                &mut spare,
            );
            problems.add_all(&retained.problems);
            if retained.visible.is_empty() {
                continue;
            }

            let projection = Projection {
                matrix: retained.matrix,
                size: view.size,
                grid: retained.grid.as_deref(),
                margin_px: retained.margin_px,
            };
            let to_pixels = projection
                .jacobian(retained.bounds.center())
                .filter(|_| projection.unevenness(retained.bounds) < EVEN);
            let palette = draw.effects().palette.filter(|_| retained.has_color_glyphs);
            let viewing = Viewing {
                projection,
                to_pixels,
                mode: draw.mode,
                glyph_count: retained.pictures.len(),
                reach_factor,
                palette: palette.map_or(0, Palette::fingerprint),
                color: draw.color,
            };
            let color = if retained.has_color_glyphs {
                u32::from_le_bytes(draw.color.to_array().map(byte))
            } else {
                0
            };
            let stamp = to_pixels.map(|to_pixels| Stamp {
                to_pixels,
                colors: viewing.palette ^ u64::from(color),
            });
            let is_unchanged = stamp.is_some() && stamp == retained.stamp;
            retained.stamp = stamp;
            for &(group_number, _) in &retained.visible {
                let group = &mut retained.groups[group_number as usize];
                if group.resident.is_some() && is_unchanged {
                    continue;
                }
                group.resident = group
                    .resident
                    .take()
                    .or_else(|| Resident::new(group.pictures.len(), records));
                let Some(resident) = &mut group.resident else {
                    problems.add(&Problem::Capacity("glyphs"));
                    continue;
                };
                let is_due = resident.choose(
                    &retained.pictures[group.pictures.clone()],
                    &viewing,
                    atlas,
                    &mut wanted,
                    |placed, spec, atlas, wanted| {
                        let Body::ColorGlyph(layers) = &placed.picture.body else {
                            return;
                        };
                        tile_jobs
                            .entry((placed.picture.key.clone(), spec))
                            .or_insert_with(|| TileJob {
                                picture: placed.picture.clone(),
                                meshes: lease_parts(&layers.parts, 0, atlas, wanted),
                                colors: Colors::new(
                                    &placed.picture,
                                    palette,
                                    placed.placement.color.unwrap_or(draw.color),
                                ),
                            });
                    },
                );
                due.extend(is_due.then_some((number, group_number as usize)));
            }
        }
        // Only now may the last frame's leases go: this frame has renewed those it shares.
        self.displaced
            .drain(..)
            .flatten()
            .for_each(|retained| retained.release(records));

        let built = atlas.build(wanted, problems);
        for (number, group) in due {
            let Some(retained) = &mut self.list[number] else {
                continue;
            };
            let group = &mut retained.groups[group];
            let (Some(resident), pictures) = (
                &mut group.resident,
                &retained.pictures[group.pictures.clone()],
            ) else {
                continue;
            };
            resident.finish(
                pictures,
                &retained.content,
                retained.grid.as_deref(),
                &built,
                records,
            );
            if resident.is_incomplete() {
                pictures
                    .iter()
                    .flat_map(|placed| placed.picture.failures())
                    .for_each(|problem| retained.problems.add(problem));
                problems.add_all(&retained.problems);
            }
        }
        let mut tile_jobs: Vec<_> = tile_jobs.into_iter().collect();
        for (_, job) in &mut tile_jobs {
            if let Body::ColorGlyph(layers) = &job.picture.body {
                collect_parts(&mut job.meshes, &layers.parts, 0, &built);
            }
            if let Some(problem) = job.picture.failures().next() {
                problems.add(job.picture.failure.get_or_init(|| problem.clone()));
            }
        }
        Update { built, tile_jobs }
    }
}
