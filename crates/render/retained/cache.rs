//! Brings a renderer's retained draws up to date with a frame. This is the one place that decides
//! when something is built, kept and dropped.

use super::choice::Criteria;
use super::draw::RetainedDraw;
use super::matching::{DrawList, Reader};
use super::records::Records;
use super::resident::{Leasing, Resident};
use super::slide::Slide;
use super::viewing::{Pose, Setting, Stamp, Viewing, colors_hash};
use crate::atlas::build::Built;
use crate::atlas::lease::Lease;
use crate::atlas::work::Allowance;
use crate::error::Problems;
use crate::gpu::recorder::Recorder;
use crate::math::bounds::Bounds;
use crate::picture::content::Change;
use crate::raster::spec::Fit;
use crate::{Atlas, Draw, Problem};

/// Draws that have come to rest get their exact tiles about this many in a frame. They look nearly
/// the same without, and a camera that stops must not cause a hitch.
const REFINEMENTS: usize = 128;

/// One retained draw for each draw of the last frame, and their records.
pub(crate) struct DrawCache {
    pub(crate) list: DrawList,
    pub(crate) records: Records,
    /// Whether the last frame's draws, given again, would be drawn in the same way.
    pub(crate) is_final: bool,
}

impl DrawCache {
    pub(crate) fn new(record_capacity: u32) -> Self {
        Self {
            list: DrawList::default(),
            records: Records::new(record_capacity),
            is_final: false,
        }
    }

    /// All that the last frame shows.
    pub(crate) fn leases(&self) -> impl Iterator<Item = &Lease> {
        let entries = self.list.entries.iter().flatten();
        entries.flat_map(RetainedDraw::leases).map(|each| each.1)
    }

    /// Culls every draw, and makes sure that the atlas and the records hold all that is in view.
    pub(crate) fn update(
        &mut self,
        draws: &[Draw<'_>],
        setting: Setting<'_>,
        atlas: &mut Atlas,
        recorder: &mut Recorder<'_>,
        problems: &mut Problems,
    ) -> Built {
        let (view, is_still) = (setting.view, setting.options.is_still);
        let allowance = Allowance::new(setting.options);
        self.records.begin_frame();
        let mut reader = Reader {
            budget: atlas.budget(),
            pictures: &mut atlas.pictures,
            allowance: &allowance,
            setting,
        };
        let shown = self.list.assign(draws, &mut reader);
        let mut leasing = Leasing {
            atlas,
            wanted: Default::default(),
            shown,
            unfilled: Default::default(),
        };
        let (mut due, mut at_rest, mut refinements, mut unread) = (Vec::new(), Vec::new(), 0, 0);
        self.is_final = true;
        let entries = self.list.entries.iter_mut().zip(&self.list.slides);
        for (number, (draw, (retained, slide))) in draws.iter().zip(entries).enumerate() {
            if slide.is_some() {
                continue;
            }
            problems.draw = Some(number);
            let fault = fault(draw, setting).inspect(|problem| problems.add(problem));
            let Some(retained) = retained else { continue };
            retained.follow(draw, view, is_still);
            let [screen_clip, plane_clip] = view.clips(draw);
            let mut on_screen = Bounds::EMPTY;
            if fault.is_none() && draw.opacity > 0.0 && retained.matrix.is_finite() {
                let clip = screen_clip.map_or(Bounds::EVERYWHERE, Bounds::rounded_out);
                on_screen = Bounds::sized(view.size).intersect(clip);
            }
            let on_plane = plane_clip.unwrap_or(Bounds::EVERYWHERE);
            retained.cull(view, on_screen, on_plane, &mut self.records);
            problems.add_all(&retained.problems);
            unread += retained.unread;
            if retained.visible.is_empty() {
                continue;
            }
            let stamp = stamp(draw, retained, setting);
            if stamp.moving == Change::NONE {
                at_rest.push(number);
            } else {
                self.is_final = false;
            }
            let mut projection = retained.flat_projection(view);
            projection.grid = retained.grid.as_deref();
            let viewing = Viewing {
                draw,
                projection,
                stamp,
            };
            for &(group_number, _) in &retained.visible {
                let group = &mut retained.groups[group_number as usize];
                if group.resident.is_none() {
                    group.resident = Resident::new(group.pictures.len(), &mut self.records);
                }
                let Some(resident) = &mut group.resident else {
                    problems.add(&Problem::Capacity("glyphs"));
                    continue;
                };
                if resident.stamp == Some(stamp) {
                    continue;
                }
                // If only its motion has ended, what it has will serve a little longer.
                let may_wait = !is_still && resident.stamp.is_some_and(|old| old.sees_as(&stamp));
                if may_wait && refinements >= REFINEMENTS {
                    self.is_final = false;
                    continue;
                }
                let before = leasing.wanted.len();
                let pictures = &retained.pictures[group.pictures.clone()];
                if resident.choose(pictures, &viewing, &mut leasing) {
                    due.push((number, group_number as usize));
                }
                if may_wait {
                    refinements += leasing.wanted.len() - before;
                }
            }
        }
        // Only now may the last frame's leases go: this frame has renewed those it shares.
        leasing.shown = None;
        for retained in self.list.displaced.iter_mut().flatten() {
            retained.release(&mut self.records);
        }
        self.list.displaced.clear();
        let wanted = std::mem::take(&mut leasing.wanted);
        let mut built = leasing.atlas.build(wanted, &allowance, recorder);
        built.pending += unread;
        self.is_final &= built.pending == 0;
        // A draw's fills are its last groups.
        for (number, group) in due.into_iter().rev() {
            problems.draw = Some(number);
            if let Some(retained) = &mut self.list.entries[number] {
                retained.finish(group, &mut leasing, &mut self.records, problems);
            }
        }
        for number in at_rest {
            let slide = |retained| Slide::new(&draws[number], retained, setting);
            self.list.slides[number] = self.list.entries[number].as_ref().and_then(slide);
        }
        built
    }
}

/// Why a draw cannot be drawn at all, if it cannot.
#[inline]
fn fault(draw: &Draw<'_>, Setting { view, target, .. }: Setting<'_>) -> Option<Problem> {
    if let Some(setting) = draw.not_finite() {
        return Some(Problem::NotFinite(setting));
    }
    if let Err(cause) = draw.effects.as_ref()?.extrusion?.check() {
        return Some(Problem::Extrusion(cause));
    }
    if !(target.writes_depth() && target.depth.is_some_and(|depth| depth.tests)) {
        let needed = "a target whose depth is tested and written";
        return Some(Problem::SolidNeeds(needed));
    }
    view.lacks_for_solid(draw).map(Problem::SolidNeeds)
}

#[inline]
fn stamp(draw: &Draw<'_>, retained: &RetainedDraw, setting: Setting<'_>) -> Stamp {
    /// A text whose scale varies by less than this has no perspective.
    const EVEN: f32 = 1e-4;
    /// Under MSAA, a triangle shades pixels whose centres are up to half a pixel outside it.
    const MSAA_REACH: f32 = 1.7;
    let projection = retained.projection(setting.view);
    let is_even = projection.unevenness(retained.bounds) < EVEN;
    let pose = match retained.to_pixels {
        Some(to_pixels) if is_even => Pose::Even(to_pixels),
        _ => Pose::Uneven(retained.matrix),
    };
    let is_multisampled = setting.target.sample_count > 1;
    let criteria = Criteria {
        mode: draw.mode,
        glyph_count: retained.fill_count,
        max_tile_px: setting.options.max_tile_px,
        reach_factor: if is_multisampled { MSAA_REACH } else { 1.0 },
        fit: retained.pixel_grid.map_or(Fit::None, |grid| grid.fit),
    };
    let colors = || colors_hash(draw, Some(draw.color));
    Stamp {
        pose,
        criteria,
        colors: retained.has_color_glyphs.then(colors),
        moving: retained.motion.moving(),
    }
}
