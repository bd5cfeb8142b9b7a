//! What a renderer keeps of each draw from one frame to the next.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::Mat4;
use smallvec::SmallVec;

use crate::error::Problems;
use crate::math::bounds::{Bounds, index};
use crate::math::projection::Projection;
use crate::picture::Picture;
use crate::picture::content::{DrawContent, Placement, Stage};
use crate::raster::tile::BLUR_REACH;
use crate::retained::records::Records;
use crate::retained::resident::{Resident, Stamp};
use crate::scene::surface::Grid;
use crate::{Problem, View};

/// Glyphs are culled, and given records, this many at a time.
const GROUP_PICTURES: usize = 16;

/// A long text is culled first by this many groups at a time.
const SECTION_GROUPS: usize = 32;

/// A picture in its place: a glyph, a rule or a layer of a shape, or its outline or shadow.
pub(crate) struct PlacedPicture {
    pub(crate) picture: Arc<Picture>,
    pub(crate) placement: Placement,
}

impl PlacedPicture {
    pub(crate) fn bounds_em(&self) -> Bounds {
        self.picture
            .bounds
            .inflate(BLUR_REACH * self.placement.blur_em)
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds_em().transformed(&self.placement.to_plane)
    }
}

/// Neighbours of one stage.
pub(crate) struct Group {
    pub(crate) pictures: Range<usize>,
    pub(crate) stage: Stage,
    pub(crate) bounds: Bounds,
    /// What it holds of the atlas, while it is in view.
    pub(crate) resident: Option<Resident>,
}

/// Thousands of labels are visited in every frame, so a short text's plan is all in one place.
pub(crate) struct RetainedDraw {
    pub(crate) content: DrawContent,
    pub(crate) pictures: Vec<PlacedPicture>,
    pub(crate) groups: SmallVec<[Group; 1]>,
    /// Empty for a short text.
    sections: Vec<Bounds>,
    pub(crate) bounds: Bounds,
    pub(crate) grid: Option<Box<Grid>>,
    pub(crate) margin_px: f32,
    pub(crate) problems: Problems,
    pub(crate) has_own_colors: bool,
    pub(crate) has_translucent_fills: bool,
    pub(crate) has_color_glyphs: bool,
    overlaps: [OnceLock<bool>; 5],
    /// What this frame's choices of tiles and meshes rest on.
    pub(crate) stamp: Option<Stamp>,
    /// From the plane to clip space, in this frame.
    pub(crate) matrix: Mat4,
    /// The groups in view in this frame, in order, with their pixels.
    pub(crate) visible: SmallVec<[(u32, Bounds); 1]>,
}

impl RetainedDraw {
    pub(crate) fn new(
        content: DrawContent,
        all: impl ExactSizeIterator<Item = PlacedPicture>,
    ) -> Self {
        let (mut pictures, mut groups) =
            (Vec::with_capacity(all.len()), SmallVec::<[Group; 1]>::new());
        let (mut problems, mut margin_px) = (Problems::default(), 0.0_f32);
        let (mut has_own_colors, mut has_translucent_fills, mut has_color_glyphs) =
            (false, false, false);
        for placed in all {
            let Placement {
                stage,
                to_plane,
                color,
                opacity,
                ..
            } = placed.placement;
            if let Some(problem) = placed.picture.failure.get() {
                problems.add(problem);
                continue;
            }
            if !to_plane.is_finite()
                || !color.is_none_or(|color| color.to_array().iter().all(|c| c.is_finite()))
            {
                problems.add(&Problem::NotFinite("position, size or colour of a glyph"));
                continue;
            }
            if stage != Stage::Fill && placed.picture.screen_stroke().is_some() {
                continue;
            }
            let bounds = placed.bounds();
            if placed.picture.bounds.is_empty() || bounds.is_empty() {
                continue;
            }
            margin_px = margin_px.max(
                placed
                    .picture
                    .screen_stroke()
                    .map_or(0.0, |line| line.max_width_px / 2.0),
            );
            if stage == Stage::Fill {
                has_own_colors |= color.is_some();
                has_translucent_fills |= opacity < 1.0 || color.is_some_and(|color| color.a < 1.0);
                has_color_glyphs |=
                    matches!(placed.picture.body, crate::picture::Body::ColorGlyph(_));
            }
            // A group ends with its line, so that its box stays small.
            let is_near =
                |group: &Group| bounds.max.x + bounds.size().max_element() >= group.bounds.min.x;
            match groups.last_mut().filter(|group| {
                group.stage == stage && group.pictures.len() < GROUP_PICTURES && is_near(group)
            }) {
                Some(group) => {
                    (group.pictures.end, group.bounds) =
                        (pictures.len() + 1, group.bounds.union(bounds))
                }
                None => groups.push(Group {
                    pictures: pictures.len()..pictures.len() + 1,
                    stage,
                    bounds,
                    resident: None,
                }),
            }
            pictures.push(placed);
        }
        let around = |groups: &[Group]| {
            groups
                .iter()
                .fold(Bounds::EMPTY, |all, group| all.union(group.bounds))
        };
        let bounds = around(&groups);
        let grid = content
            .surface()
            .filter(|_| !groups.is_empty())
            .map(|surface| Grid::new(surface, bounds));
        if let Some(None) = grid {
            problems.add(&Problem::NotFinite("surface"));
            groups.clear();
        }
        Self {
            sections: if groups.len() > SECTION_GROUPS {
                groups.chunks(SECTION_GROUPS).map(around).collect()
            } else {
                Vec::new()
            },
            content,
            pictures,
            groups,
            bounds,
            grid: grid.flatten().map(Box::new),
            margin_px,
            problems,
            has_own_colors,
            has_translucent_fills,
            has_color_glyphs,
            overlaps: Default::default(),
            stamp: None,
            matrix: Mat4::IDENTITY,
            visible: SmallVec::new(),
        }
    }

    pub(crate) fn projection(&self, view: &View) -> Projection<'_> {
        Projection {
            matrix: self.matrix,
            size: view.size,
            grid: self.grid.as_deref(),
            margin_px: self.margin_px,
        }
    }

    /// Finds the groups that show in `on_screen` and `on_plane`, and lets go of the others.
    /// `spare` is any list, for its memory.
    #[inline]
    pub(crate) fn cull(
        &mut self,
        view: &View,
        on_screen: Bounds,
        on_plane: Bounds,
        records: &mut Records,
        spare: &mut Vec<(u32, Bounds)>,
    ) {
        let projection = self.projection(view);
        let seen = |bounds: Bounds| projection.screen_bounds(bounds.intersect(on_plane), on_screen);
        spare.clear();
        for (section, groups) in self.groups.chunks(SECTION_GROUPS).enumerate() {
            if self
                .sections
                .get(section)
                .is_none_or(|&bounds| seen(bounds).is_some())
            {
                let numbered = (index(section * SECTION_GROUPS)..).zip(groups);
                spare.extend(
                    numbered.filter_map(|(number, group)| Some((number, seen(group.bounds)?))),
                );
            }
        }
        let mut now = spare.iter().map(|group| group.0).peekable();
        for &(before, _) in &self.visible {
            while now.next_if(|&number| number < before).is_some() {}
            if now.peek() != Some(&before)
                && let Some(resident) = self.groups[before as usize].resident.take()
            {
                resident.release(records);
            }
        }
        self.visible.clear();
        self.visible.extend_from_slice(spare);
    }

    pub(crate) fn release(mut self, records: &mut Records) {
        for &(group, _) in &self.visible {
            if let Some(resident) = self.groups[group as usize].resident.take() {
                resident.release(records);
            }
        }
    }

    /// Whether the pictures of a stage may overlap, and so show through one another if translucent.
    pub(crate) fn overlaps(&self, stage: Stage) -> bool {
        /// Beyond this many comparisons, it is quicker to assume so.
        const MAX_PAIRS: usize = 20_000;
        self.margin_px > 0.0
            || *self.overlaps[stage as usize].get_or_init(|| {
                let mut boxes: Vec<_> = self
                    .pictures
                    .iter()
                    .filter(|placed| placed.placement.stage == stage)
                    .map(PlacedPicture::bounds)
                    .collect();
                boxes.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
                let pairs = boxes.iter().enumerate().flat_map(|(i, a)| {
                    boxes[i + 1..]
                        .iter()
                        .take_while(|b| b.min.x < a.max.x)
                        .map(|b| !a.intersect(*b).is_empty())
                });
                pairs
                    .enumerate()
                    .any(|(count, overlaps)| overlaps || count > MAX_PAIRS)
            })
    }
}
