//! What a renderer keeps of each draw from one frame to the next.

use std::ops::Range;
use std::sync::OnceLock;

use curvetext_outline::{Color, GlyphBlock, Orientation};
use glam::{Mat2, Mat4, Vec2, Vec4};
use smallvec::SmallVec;

use super::motion::Motion;
use super::records::Records;
use super::resident::{Leasing, Resident};
use super::snapping::{PixelGrid, upright_scale};
use super::span::{Mapping, PaintSpace};
use crate::atlas::lease::Lease;
use crate::error::Problems;
use crate::math::bounds::Bounds;
use crate::math::convert::index;
use crate::math::grid::Grid;
use crate::math::projection::Projection;
use crate::picture::Body;
use crate::picture::content::DrawContent;
use crate::picture::placement::{PlacedPicture, Stage};
use crate::picture::seams::mark_abutting;
use crate::raster::spec::Fit;
use crate::{Draw, GlyphStyle, Hinting, Problem, View};

/// Glyphs are culled, and given records, this many at a time.
const GROUP_PICTURES: usize = 16;

/// A long text is culled first by this many groups at a time.
const SECTION_GROUPS: usize = 32;

/// Neighbouring pictures of one stage, which are culled together.
pub(crate) struct Group {
    pub(crate) pictures: Range<usize>,
    pub(crate) stage: Stage,
    pub(crate) bounds: Bounds,
    /// What it holds of the atlas, while it is in view.
    pub(crate) resident: Option<Resident>,
}

/// A draw's pictures, in groups. Thousands of labels are visited in every frame, so all that a
/// frame needs of a short text is inline.
pub(crate) struct RetainedDraw {
    pub(crate) content: DrawContent,
    /// Those that have ink.
    pub(crate) pictures: Vec<PlacedPicture>,
    /// The places in the content's list of those that have none, in order.
    skipped: SmallVec<[u32; 4]>,
    pub(crate) groups: SmallVec<[Group; 1]>,
    /// The box around each section of groups. It is empty for a short text.
    sections: Vec<Bounds>,
    pub(crate) bounds: Bounds,
    pub(crate) grid: Option<Box<Grid>>,
    /// Half the width of the widest screen stroke.
    pub(crate) margin_px: f32,
    /// How far its deepest solid stands out of the plane.
    pub(crate) depth_px: f32,
    pub(crate) problems: Problems,
    pub(crate) fill_count: usize,
    fill_bounds: Bounds,
    pub(crate) has_own_colors: bool,
    pub(crate) has_translucent_fills: bool,
    pub(crate) has_color_glyphs: bool,
    /// Whether any pictures touch along a straight side.
    pub(crate) has_abutting: bool,
    /// For each stage, whether its pictures overlap.
    overlaps: [OnceLock<bool>; 5],
    pub(crate) motion: Motion,
    /// While its axes move, its glyphs are taken from the nearest of this many steps.
    pub(crate) axis_steps: Option<u8>,
    /// How many of its pictures a limit has kept from being read.
    pub(crate) unread: usize,
    /// The device's pixels, while it is snapped to them.
    pub(crate) pixel_grid: Option<PixelGrid>,
    /// From the plane to clip space, in this frame.
    pub(crate) matrix: Mat4,
    /// The Jacobian at its middle, unless that is behind the eye.
    pub(crate) to_pixels: Option<Mat2>,
    /// The groups in view in this frame, in order, with their pixels.
    pub(crate) visible: SmallVec<[(u32, Bounds); 1]>,
}

impl Group {
    fn release(&mut self, records: &mut Records) {
        if let Some(resident) = self.resident.take() {
            records.free(resident.records);
        }
    }
}

fn around(groups: &[Group]) -> Bounds {
    let boxes = groups.iter().map(|group| group.bounds);
    boxes.fold(Bounds::EMPTY, Bounds::union)
}

impl RetainedDraw {
    /// `all` is the content's list.
    pub(crate) fn new(
        content: DrawContent,
        all: impl ExactSizeIterator<Item = PlacedPicture>,
    ) -> Self {
        let mut new = Self {
            content,
            pictures: Vec::with_capacity(all.len()),
            skipped: SmallVec::new(),
            groups: SmallVec::new(),
            sections: Vec::new(),
            bounds: Bounds::EMPTY,
            grid: None,
            margin_px: 0.0,
            depth_px: 0.0,
            problems: Problems::default(),
            fill_count: 0,
            fill_bounds: Bounds::EMPTY,
            has_own_colors: false,
            has_translucent_fills: false,
            has_color_glyphs: false,
            has_abutting: false,
            overlaps: Default::default(),
            axis_steps: None,
            unread: 0,
            to_pixels: None,
            motion: Motion::default(),
            pixel_grid: None,
            matrix: Mat4::IDENTITY,
            visible: SmallVec::new(),
        };
        if let Some(name) = new.content.unknown_icon() {
            new.problems.add(&Problem::UnknownIcon(name.to_owned()));
        }
        let mut group_left = f32::INFINITY;
        for (number, placed) in (0..).zip(all) {
            let (picture, stage) = (&*placed.picture, placed.placement.stage);
            if let Some(problem) = &picture.failure {
                new.problems.add(problem);
            }
            if picture.bounds.is_empty()
                || stage != Stage::Fill && picture.screen_stroke().is_some()
            {
                new.skipped.push(number);
                continue;
            }
            if let Some(line) = picture.screen_stroke() {
                new.margin_px = new.margin_px.max(line.max_width_px / 2.0);
            }
            new.fill_count += usize::from(stage == Stage::Fill);
            new.has_color_glyphs |= matches!(picture.body, Body::ColorGlyph(_));
            // A group ends with its line, so that its box stays small.
            let bounds = picture.bounds.transformed(&placed.placement.to_plane);
            let is_new_line = bounds.max.x + bounds.size().max_element() < group_left;
            let end = new.pictures.len() + 1;
            if let Some(group) = new.groups.last_mut()
                && group.stage == stage
                && group.pictures.len() < GROUP_PICTURES
                && !is_new_line
            {
                group.pictures.end = end;
                group_left = group_left.min(bounds.min.x);
            } else {
                new.groups.push(Group {
                    pictures: end - 1..end,
                    stage,
                    bounds,
                    resident: None,
                });
                group_left = bounds.min.x;
            }
            new.pictures.push(placed);
        }
        new.measure(true);
        new
    }

    /// Whether it needs other pictures than it has.
    pub(crate) fn is_outdated(&self) -> bool {
        self.unread > 0 || (self.axis_steps.is_some() && !self.motion.moving().axes)
    }

    /// Each picture in view, with what it is drawn from.
    pub(crate) fn leases(&self) -> impl Iterator<Item = (&PlacedPicture, &Lease)> {
        self.groups.iter().flat_map(|group| {
            let slots = group.resident.iter().flat_map(|resident| &resident.slots);
            let pairs = self.pictures[group.pictures.clone()].iter().zip(slots);
            pairs.filter_map(|(placed, slot)| Some((placed, slot.lease.as_ref()?)))
        })
    }

    /// Takes on the style of a draw that has the same pictures. They keep their groups and leases.
    pub(crate) fn restyle(&mut self, draw: &Draw<'_>) {
        if self.content.recolor(draw) {
            return self.recolor(draw.effects().glyph_styles);
        }
        let has_new_surface = self.content.surface() != draw.effects().surface;
        self.motion.note(self.content.restyle(draw));
        self.place(has_new_surface);
    }

    /// Takes on a draw's place in this frame. `is_still` says that it counts as standing still.
    #[inline]
    pub(crate) fn follow(&mut self, draw: &Draw<'_>, view: &View, is_still: bool) {
        self.matrix = view.clip_matrix(draw);
        self.to_pixels = self.projection(view).jacobian(self.bounds.center());
        // Where the middle is behind the eye, the place of the plane's origin shows any motion.
        let origin = Mat2::from_cols_array(&self.matrix.w_axis.to_array());
        let seen = self.to_pixels.unwrap_or(origin);
        self.motion.observe(seen, || view.foreshortens(draw));
        if is_still {
            self.motion.stop();
        }
        let effects = draw.effects();
        if effects.snaps || effects.hinting != Hinting::None || self.pixel_grid.is_some() {
            self.snap(draw, view);
        }
    }

    /// Snaps its matrix and its pictures to the device's pixels, if the draw asks for that and is
    /// upright and of a steady size.
    fn snap(&mut self, draw: &Draw<'_>, view: &View) {
        let (effects, is_hinted) = (draw.effects(), draw.effects().hinting == Hinting::Light);
        let may_snap = (effects.snaps || is_hinted) && !self.motion.moving().size;
        let scale = upright_scale(&self.projection(view)).filter(|_| may_snap);
        // In a column, hinting fits the glyphs that lie on their sides along x.
        let runs = self.content.block().map_or(&[][..], GlyphBlock::runs);
        let first = runs.first();
        let is_vertical = first.is_some_and(|run| run.orientation != Orientation::Horizontal);
        let grid = scale.map(|scale| PixelGrid {
            scale,
            snaps_x: effects.snaps || is_vertical,
            fit: if is_hinted { Fit::Hinted } else { Fit::Aligned },
        });
        if let Some(grid) = grid {
            grid.snap_origin(&mut self.matrix, view.size);
        }
        if std::mem::replace(&mut self.pixel_grid, grid) != grid {
            self.place(false);
        }
    }

    /// Places its pictures anew.
    fn place(&mut self, has_new_surface: bool) {
        let mut pictures = self.pictures.iter_mut();
        let (mut skipped, mut number) = (&self.skipped[..], 0);
        self.content.list(|subject, mut placement| {
            if let Some(grid) = self.pixel_grid {
                grid.snap(subject, &mut placement);
            }
            if let Some(rest) = skipped.strip_prefix(&[number]) {
                skipped = rest;
            } else if let Some(placed) = pictures.next() {
                placed.placement = placement;
            }
            number += 1;
        });
        self.invalidate();
        self.measure(has_new_surface);
    }

    /// Takes on new colours and opacities. No box changes.
    fn recolor(&mut self, styles: &[GlyphStyle]) {
        self.has_translucent_fills = false;
        let placements = self.pictures.iter_mut().map(|placed| &mut placed.placement);
        for placement in placements.filter(|placement| placement.opacity > 0.0) {
            let style = placement.style.map(|number| &styles[number as usize]);
            placement.opacity =
                placement.unstyled_opacity * style.map_or(1.0, |style| style.opacity.min(1.0));
            if placement.stage == Stage::Fill {
                if !placement.keeps_color {
                    placement.color = style.and_then(|style| style.color).or(placement.color);
                }
                self.has_translucent_fills |= placement.is_translucent();
            }
        }
        // A colour glyph's tile may show the text's colour.
        if self.has_color_glyphs {
            return self.invalidate();
        }
        for group in &mut self.groups {
            if let Some(resident) = &mut group.resident {
                resident.recolor(&self.pictures[group.pictures.clone()]);
            }
        }
    }

    fn invalidate(&mut self) {
        for resident in self.groups.iter_mut().flat_map(|group| &mut group.resident) {
            resident.stamp = None;
        }
    }

    /// Works out all that follows from the placements.
    fn measure(&mut self, has_new_surface: bool) {
        const NOT_FINITE: [Problem; 2] = [
            Problem::NotFinite("position, size or colour of a glyph"),
            Problem::NotFinite("surface"),
        ];
        self.problems.remove(&NOT_FINITE);
        (self.has_own_colors, self.has_translucent_fills) = (false, false);
        (self.overlaps, self.fill_bounds) = (Default::default(), Bounds::EMPTY);
        for group in &mut self.groups {
            group.bounds = Bounds::EMPTY;
            for placed in &mut self.pictures[group.pictures.clone()] {
                let placement = &mut placed.placement;
                let color = placement.color.map_or([0.0; 4], Color::to_array);
                if !(placement.to_plane.is_finite() && Vec4::from(color).is_finite()) {
                    self.problems.add(&NOT_FINITE[0]);
                    placement.opacity = 0.0;
                }
                if group.stage == Stage::Fill && placement.opacity > 0.0 {
                    self.has_own_colors |= placement.color.is_some();
                    self.has_translucent_fills |= placement.is_translucent();
                }
                group.bounds = group.bounds.union(placed.bounds());
            }
            if group.stage == Stage::Fill {
                self.fill_bounds = self.fill_bounds.union(group.bounds);
            }
        }
        match self.content.extrusion() {
            Some(extrusion) => {
                let placements = self.pictures.iter().map(|placed| &placed.placement);
                let solids = placements.filter(|each| each.solid_em_px > 0.0);
                let scales = solids.map(|each| {
                    each.to_plane.matrix2.determinant().abs().sqrt() / each.solid_em_px
                });
                self.depth_px = extrusion.depth * scales.fold(0.0, f32::max);
            }
            None => self.has_abutting = mark_abutting(&mut self.pictures),
        }
        self.bounds = around(&self.groups);
        let is_fitted = |grid: &Grid| grid.bounds == self.bounds;
        if has_new_surface || !self.grid.as_deref().is_some_and(is_fitted) {
            let surface = self.content.surface().filter(|_| !self.bounds.is_empty());
            self.grid = surface.and_then(|surface| surface.grid(self.bounds).map(Box::new));
            if surface.is_some() && self.grid.is_none() {
                self.problems.add(&NOT_FINITE[1]);
                for group in &mut self.groups {
                    group.bounds = Bounds::EMPTY;
                }
            }
        }
        if self.groups.len() > SECTION_GROUPS {
            self.sections = self.groups.chunks(SECTION_GROUPS).map(around).collect();
        }
    }

    /// What a paint or a material spans: the text's box, or its ink along an axis where that has no extent.
    pub(crate) fn spanned_box(&self) -> Bounds {
        let (own, ink) = (self.content.bounds(), self.fill_bounds);
        let is_flat = own.min.cmpeq(own.max);
        Bounds {
            min: Vec2::select(is_flat, ink.min, own.min),
            max: Vec2::select(is_flat, ink.max, own.max),
        }
    }

    /// Takes up what was built for one group.
    pub(crate) fn finish(
        &mut self,
        group: usize,
        leasing: &mut Leasing<'_>,
        records: &mut Records,
        problems: &mut Problems,
    ) {
        let paint = match self.content.paint_per_glyph() {
            None => PaintSpace::None,
            Some(true) => PaintSpace::Glyph,
            Some(false) => PaintSpace::Text(self.spanned_box().unit_map().inverse()),
        };
        let (grid, group) = (self.grid.as_deref(), &mut self.groups[group]);
        let pictures = &self.pictures[group.pictures.clone()];
        let mapping = Mapping { grid, paint };
        if let Some(resident) = &mut group.resident {
            resident.finish(pictures, &mapping, leasing, records, problems);
        }
    }

    pub(crate) fn projection(&self, view: &View) -> Projection<'_> {
        Projection {
            grid: self.grid.as_deref(),
            ..self.flat_projection(view)
        }
    }

    /// The same without its surface, which borrows nothing.
    pub(crate) fn flat_projection(&self, view: &View) -> Projection<'static> {
        Projection {
            margin_px: self.margin_px,
            depth_px: self.depth_px,
            ..Projection::new(self.matrix, view.size)
        }
    }

    /// Finds the groups that show in `on_screen` and `on_plane`, and lets go of the others.
    #[inline]
    pub(crate) fn cull(
        &mut self,
        view: &View,
        on_screen: Bounds,
        on_plane: Bounds,
        records: &mut Records,
    ) {
        let projection = self.projection(view);
        let seen = |bounds: Bounds| projection.screen_bounds(bounds.intersect(on_plane), on_screen);
        let mut visible = SmallVec::new();
        for (section, groups) in self.groups.chunks(SECTION_GROUPS).enumerate() {
            let around = self.sections.get(section);
            if around.is_none_or(|&bounds| seen(bounds).is_some()) {
                for (number, group) in (index(section * SECTION_GROUPS)..).zip(groups) {
                    visible.extend(seen(group.bounds).map(|pixels| (number, pixels)));
                }
            }
        }
        for (before, _) in std::mem::replace(&mut self.visible, visible) {
            let now = self.visible.binary_search_by_key(&before, |now| now.0);
            if now.is_err() {
                self.groups[before as usize].release(records);
            }
        }
    }

    pub(crate) fn release(&mut self, records: &mut Records) {
        for &(group, _) in &self.visible {
            self.groups[group as usize].release(records);
        }
    }

    /// Whether the pictures of a stage may overlap, and so show through one another if translucent.
    pub(crate) fn overlaps(&self, stage: Stage) -> bool {
        /// Beyond this many comparisons, it is quicker to assume so.
        const MAX_PAIRS: usize = 20_000;
        let search = || {
            let all = self.pictures.iter();
            let staged = all.filter(|it| it.placement.stage == stage);
            let mut boxes: SmallVec<[_; 16]> = staged.map(PlacedPicture::bounds).collect();
            boxes.retain(|bounds| !bounds.is_empty());
            boxes.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
            let pairs = boxes.iter().enumerate().flat_map(|(i, a)| {
                let later = boxes[i + 1..].iter().take_while(|b| b.min.x < a.max.x);
                later.map(|b| !a.intersect(*b).is_empty())
            });
            let mut counted = pairs.enumerate();
            counted.any(|(count, overlaps)| overlaps || count > MAX_PAIRS)
        };
        self.margin_px > 0.0 || *self.overlaps[stage as usize].get_or_init(search)
    }
}
