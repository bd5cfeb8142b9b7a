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
use crate::picture::content::Recipe;
use crate::retained::draw::{Plan, Prim};
use crate::retained::records::Records;
use crate::retained::resident::{Resident, Stamp, Viewing, collect_parts, lease_parts};
use crate::{Draw, Palette, Problem, Target, View};

/// One plan for each draw of the last frame, in its order.
#[derive(Default)]
pub(crate) struct Plans {
    list: Vec<Option<Plan>>,
    /// During a frame, the last one's plans that lost their place in the list.
    displaced: Vec<Option<Plan>>,
}

/// What [`Plans::update`] leaves for the GPU to do.
pub(crate) struct Update {
    pub(crate) built: Built,
    pub(crate) tile_jobs: Vec<(TileKey, TileJob)>,
}

impl Plans {
    /// Each draw's plan, if it has one and something of it is in view.
    pub(crate) fn visible(&self) -> impl Iterator<Item = Option<&Plan>> {
        self.list
            .iter()
            .map(|plan| plan.as_ref().filter(|plan| !plan.visible.is_empty()))
    }

    /// Gives each draw a plan, an old one if any matches.
    fn assign(&mut self, draws: &[Draw<'_>], atlas: &mut Atlas) {
        let (mut spare, mut unplanned) = (
            FxHashMap::<usize, SmallVec<[usize; 2]>>::default(),
            Vec::new(),
        );
        self.list
            .resize_with(self.list.len().max(draws.len()), || None);
        for (number, slot) in self.list.iter_mut().enumerate() {
            if let Some(plan) = slot.take_if(|plan| {
                !draws
                    .get(number)
                    .is_some_and(|draw| plan.recipe.matches(draw))
            }) {
                spare
                    .entry(plan.recipe.identity())
                    .or_default()
                    .push(self.displaced.len());
                self.displaced.push(Some(plan));
            }
            unplanned.extend((slot.is_none() && number < draws.len()).then_some(number));
        }
        self.list.truncate(draws.len());

        let (mut keys, mut placements, mut recipes) = (Vec::new(), Vec::new(), Vec::new());
        for number in unplanned {
            /// Bounds the search when one text is drawn many times with changing effects.
            const TRIES: usize = 8;
            let draw = &draws[number];
            self.list[number] = spare.get_mut(&draw.content.identity()).and_then(|plans| {
                let from_end = plans.iter().rev().take(TRIES).position(|&at| {
                    self.displaced[at]
                        .as_ref()
                        .is_some_and(|plan| plan.recipe.matches(draw))
                })?;
                self.displaced[plans.swap_remove(plans.len() - 1 - from_end)].take()
            });
            if self.list[number].is_none()
                && draw.not_finite().is_none()
                && let Some(recipe) = Recipe::new(draw)
            {
                let before = keys.len();
                recipe.list(|key, placement| {
                    keys.push(key);
                    placements.push(placement);
                });
                recipes.push((number, recipe, keys.len() - before));
            }
        }
        let mut prims = atlas
            .arts(&keys)
            .into_iter()
            .zip(placements)
            .map(|(art, placement)| Prim { art, placement });
        for (number, recipe, count) in recipes {
            self.list[number] = Some(Plan::new(recipe, prims.by_ref().take(count)));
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
        for (number, (draw, plan)) in draws.iter().zip(&mut self.list).enumerate() {
            let fault = draw.not_finite();
            if let Some(what) = fault {
                problems.add(&Problem::NotFinite(what));
            }
            let Some(plan) = plan else { continue };
            plan.matrix = view.clip_matrix(draw);
            let clips = clips(draw, view, || plan.recipe.em_px());
            let is_shown = fault.is_none() && draw.opacity > 0.0 && plan.matrix.is_finite();
            let on_screen = Bounds::sized(view.size)
                .intersect(clips.screen.map_or(Bounds::EVERYWHERE, Bounds::rounded_out));
            plan.cull(
                view,
                if is_shown { on_screen } else { Bounds::EMPTY },
                clips.plane.unwrap_or(Bounds::EVERYWHERE),
                records,
                &mut spare,
            );
            problems.add_all(&plan.problems);
            if plan.visible.is_empty() {
                continue;
            }

            let projection = Projection {
                matrix: plan.matrix,
                size: view.size,
                grid: plan.grid.as_deref(),
                margin_px: plan.margin_px,
            };
            let to_pixels = projection
                .jacobian(plan.bounds.center())
                .filter(|_| projection.unevenness(plan.bounds) < EVEN);
            let palette = draw.effects().palette.filter(|_| plan.has_layers);
            let viewing = Viewing {
                projection,
                to_pixels,
                mode: draw.mode,
                glyph_count: plan.prims.len(),
                reach_factor,
                palette: palette.map_or(0, Palette::fingerprint),
                color: draw.color,
            };
            let color = if plan.has_layers {
                u32::from_le_bytes(draw.color.to_array().map(byte))
            } else {
                0
            };
            let stamp = to_pixels.map(|to_pixels| Stamp {
                to_pixels,
                colors: viewing.palette ^ u64::from(color),
            });
            let is_unchanged = stamp.is_some() && stamp == plan.stamp;
            plan.stamp = stamp;
            for &(group_number, _) in &plan.visible {
                let group = &mut plan.groups[group_number as usize];
                if group.resident.is_some() && is_unchanged {
                    continue;
                }
                group.resident = group
                    .resident
                    .take()
                    .or_else(|| Resident::new(group.prims.len(), records));
                let Some(resident) = &mut group.resident else {
                    problems.add(&Problem::Capacity("glyphs"));
                    continue;
                };
                let is_due = resident.choose(
                    &plan.prims[group.prims.clone()],
                    &viewing,
                    atlas,
                    &mut wanted,
                    |prim, spec, atlas, wanted| {
                        let Body::Layers(layers) = &prim.art.body else {
                            return;
                        };
                        tile_jobs
                            .entry((prim.art.key.clone(), spec))
                            .or_insert_with(|| TileJob {
                                art: prim.art.clone(),
                                meshes: lease_parts(&layers.parts, 0, atlas, wanted),
                                colors: Colors::new(
                                    &prim.art,
                                    palette,
                                    prim.placement.color.unwrap_or(draw.color),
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
            .for_each(|plan| plan.release(records));

        let built = atlas.build(wanted, problems);
        for (number, group) in due {
            let Some(plan) = &mut self.list[number] else {
                continue;
            };
            let group = &mut plan.groups[group];
            let (Some(resident), prims) = (&mut group.resident, &plan.prims[group.prims.clone()])
            else {
                continue;
            };
            resident.finish(prims, &plan.recipe, plan.grid.as_deref(), &built, records);
            if resident.is_incomplete() {
                prims
                    .iter()
                    .flat_map(|prim| prim.art.failures())
                    .for_each(|problem| plan.problems.add(problem));
                problems.add_all(&plan.problems);
            }
        }
        let mut tile_jobs: Vec<_> = tile_jobs.into_iter().collect();
        for (_, job) in &mut tile_jobs {
            if let Body::Layers(layers) = &job.art.body {
                collect_parts(&mut job.meshes, &layers.parts, 0, &built);
            }
            if let Some(problem) = job.art.failures().next() {
                problems.add(job.art.failure.get_or_init(|| problem.clone()));
            }
        }
        Update { built, tile_jobs }
    }
}
