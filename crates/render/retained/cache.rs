//! Brings a renderer's retained draws up to date with a frame.

use glam::{Mat2, Mat4};

use super::choice::Criteria;
use super::draw::{RetainedDraw, Stamp};
use super::matching::DrawList;
use super::motion::Pace;
use super::records::Records;
use super::resident::{Leasing, Resident, Viewing};
use crate::atlas::build::{Built, Lease, Wanted};
use crate::atlas::work::Allowance;
use crate::error::Problems;
use crate::gpu::recorder::Recorder;
use crate::math::bounds::Bounds;
use crate::math::projection::Projection;
use crate::raster::spec::Fit;
use crate::{Atlas, Draw, Hinting, Palette, PrepareOptions, Problem, Target, View};

/// Draws that have come to rest get their exact tiles about this many in a frame. They look nearly
/// the same without, and a camera that stops must not cause a hitch.
const SETTLING_BUILDS: usize = 128;

/// One retained draw for each draw of the last frame, and their records.
pub(crate) struct DrawCache {
    pub(crate) list: DrawList,
    pub(crate) records: Records,
}

/// The state of one update.
struct Update<'a> {
    view: &'a View,
    /// How much farther than its corners a pixel reaches.
    reach_factor: f32,
    is_still: bool,
    leasing: Leasing<'a>,
    records: &'a mut Records,
    problems: &'a mut Problems,
    /// The draws and groups whose spans must be listed again.
    due: Vec<(usize, usize)>,
    settling_builds: usize,
}

impl DrawCache {
    pub(crate) fn new(record_capacity: u32) -> Self {
        Self {
            list: DrawList::default(),
            records: Records::new(record_capacity),
        }
    }

    /// All that the last frame shows.
    pub(crate) fn leases(&self) -> impl Iterator<Item = &Lease> {
        let groups = self
            .list
            .entries
            .iter()
            .flatten()
            .flat_map(|retained| &retained.groups);
        groups
            .flat_map(|group| &group.resident)
            .flat_map(|resident| &resident.slots)
            .flat_map(|slot| &slot.lease)
    }

    /// Culls every draw, and makes sure that the atlas and the records hold all that is in view.
    pub(crate) fn update(
        &mut self,
        draws: &[Draw<'_>],
        view: &View,
        (target, options): (Target, &PrepareOptions),
        atlas: &mut Atlas,
        recorder: &mut Recorder<'_>,
        problems: &mut Problems,
    ) -> Built {
        /// Under MSAA, a triangle shades pixels whose centres are up to half a pixel outside it.
        const MULTISAMPLED_REACH: f32 = 1.7;
        let allowance = Allowance::new(options);
        self.records.begin_frame();
        self.list.assign(draws, &mut atlas.pictures, &allowance);
        let mut update = Update {
            view,
            reach_factor: if target.sample_count > 1 {
                MULTISAMPLED_REACH
            } else {
                1.0
            },
            is_still: options.is_still,
            leasing: Leasing {
                atlas,
                wanted: Wanted::default(),
                may_wait: allowance.is_limited(),
            },
            records: &mut self.records,
            problems,
            due: Vec::new(),
            settling_builds: 0,
        };
        let mut spare = Vec::new();
        for (number, (draw, retained)) in draws.iter().zip(&mut self.list.entries).enumerate() {
            let fault = draw
                .not_finite()
                .map(Problem::NotFinite)
                .or_else(|| solid_fault(draw, view, &target));
            if let Some(problem) = &fault {
                update.problems.add(problem);
            }
            let Some(retained) = retained else { continue };
            let last_matrix = std::mem::replace(&mut retained.matrix, view.clip_matrix(draw));
            let effects = draw.effects();
            if effects.snaps || effects.hinting != Hinting::None || retained.pixel_grid.is_some() {
                retained.snap(draw, view, options.is_still);
            }
            let [screen_clip, plane_clip] = view.clips(draw);
            let mut on_screen = Bounds::sized(view.size)
                .intersect(screen_clip.map_or(Bounds::EVERYWHERE, Bounds::rounded_out));
            if !(fault.is_none() && draw.opacity > 0.0 && retained.matrix.is_finite()) {
                on_screen = Bounds::EMPTY;
            }
            retained.cull(
                view,
                on_screen,
                plane_clip.unwrap_or(Bounds::EVERYWHERE),
                update.records,
                &mut spare,
            );
            update.problems.add_all(&retained.problems);
            if !retained.visible.is_empty() {
                update.choose(number, draw, retained, &last_matrix);
            }
        }
        let Update {
            leasing: Leasing { wanted, .. },
            due,
            ..
        } = update;
        // Only now may the last frame's leases go: this frame has renewed those it shares.
        self.list
            .displaced
            .drain(..)
            .flatten()
            .for_each(|retained| retained.release(&mut self.records));

        let built = atlas.build(wanted, &allowance, recorder);
        for (number, group) in due {
            if let Some(retained) = &mut self.list.entries[number] {
                retained.finish(group, &built, &mut self.records, problems);
            }
        }
        built
    }
}

/// Why a draw that is extruded cannot be drawn, if it cannot.
#[inline]
fn solid_fault(draw: &Draw<'_>, view: &View, target: &Target) -> Option<Problem> {
    if let Err(cause) = draw.effects.as_ref()?.extrusion?.check() {
        return Some(Problem::Outline { glyph: None, cause });
    }
    let has_depth = target.writes_depth() && target.depth.is_some_and(|depth| depth.tests);
    let lacking = (!has_depth).then_some("a target whose depth is tested and written");
    lacking
        .or(view.lacks_for_solid(draw))
        .map(Problem::SolidNeeds)
}

impl Update<'_> {
    /// Chooses and leases for the groups in view of one draw, unless their choices still hold.
    #[inline]
    fn choose(
        &mut self,
        number: usize,
        draw: &Draw<'_>,
        retained: &mut RetainedDraw,
        last_matrix: &Mat4,
    ) {
        /// A text whose scale varies by less than this has no perspective.
        const EVEN: f32 = 1e-4;
        let projection = Projection {
            matrix: retained.matrix,
            size: self.view.size,
            grid: retained.grid.as_deref(),
            margin_px: retained.margin_px,
            depth_px: retained.depth_px,
        };
        let jacobian = projection.jacobian(retained.bounds.center());
        let uniform = jacobian.filter(|_| projection.unevenness(retained.bounds) < EVEN);
        // Where the middle is behind the eye, the place of the plane's origin shows any motion.
        let to_pixels =
            jacobian.unwrap_or(Mat2::from_cols_array(&retained.matrix.w_axis.to_array()));
        let pace = retained
            .motion
            .advance(to_pixels, || self.view.foreshortens(draw));
        let palette = draw.effects().palette.filter(|_| retained.has_color_glyphs);
        let viewing = Viewing {
            projection,
            uniform,
            // A snapped text has asked for exact tiles, and gets them from its first frame.
            pace: if self.is_still || (pace == Pace::New && retained.pixel_grid.is_some()) {
                Pace::Still
            } else {
                pace
            },
            criteria: Criteria {
                mode: draw.mode,
                glyph_count: retained.fill_count,
                reach_factor: self.reach_factor,
                fit: retained.pixel_grid.map_or(Fit::None, |grid| grid.fit),
            },
            palette,
            palette_hash: palette.map_or(0, Palette::fingerprint),
            color: draw.color,
            extrusion: draw.effects().extrusion.as_ref(),
        };
        let colors = if retained.has_color_glyphs {
            viewing.colors_hash(draw.color)
        } else {
            0
        };
        let stamp = Some(Stamp {
            to_pixels,
            colors,
            mode: draw.mode,
        });
        let is_unchanged = std::mem::replace(&mut retained.stamp, stamp) == stamp
            && (uniform.is_some() || *last_matrix == retained.matrix);
        let may_settle = self.is_still || self.settling_builds < SETTLING_BUILDS;
        for &(group_number, _) in &retained.visible {
            let group = &mut retained.groups[group_number as usize];
            let mut is_settling = false;
            if let Some(resident) = group
                .resident
                .as_ref()
                .filter(|resident| is_unchanged && !resident.is_incomplete)
            {
                is_settling = !resident.is_exact && viewing.pace == Pace::Still && may_settle;
                if !is_settling {
                    self.due.extend(
                        resident
                            .is_recolored
                            .then_some((number, group_number as usize)),
                    );
                    continue;
                }
            }
            if group.resident.is_none() {
                group.resident = Resident::new(group.pictures.len(), self.records);
            }
            let Some(resident) = &mut group.resident else {
                self.problems.add(&Problem::Capacity("glyphs"));
                continue;
            };
            let before = self.leasing.wanted.len();
            if resident.choose(
                &retained.pictures[group.pictures.clone()],
                &viewing,
                &mut self.leasing,
            ) {
                self.due.push((number, group_number as usize));
            }
            self.settling_builds += usize::from(is_settling) * (self.leasing.wanted.len() - before);
        }
    }
}
