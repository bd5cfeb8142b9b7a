//! Turns a picture and its lease into a record, and into the spans that draw it.

use curvetext_mesh::{MeshInfo, Method};
use curvetext_outline::Color;
use glam::{Affine2, UVec2};
use smallvec::SmallVec;

use crate::abi::header::HEADER_TEXELS;
use crate::abi::record::{Record, mesh_source, tile_source};
use crate::abi::variant::Features;
use crate::atlas::lease::Lease;
use crate::math::bounds::Bounds;
use crate::math::grid::{Grid, quad_cells};
use crate::picture::placement::PlacedPicture;

/// Quads or triangles that are drawn alike: instances, but for their header and their stage's colour.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// Empty for a colour glyph that is drawn from its parts.
    pub(crate) features: Features,
    /// Which of the group's pictures it starts with.
    pub(crate) slot: u32,
    /// Its triangles, quads or cells.
    pub(crate) range: [u32; 2],
    pub(crate) color: Option<Color>,
    pub(crate) opacity: f32,
    pub(crate) abuts: bool,
    /// Whether it is an icon that has a paint of its own.
    pub(crate) is_icon: bool,
}

impl Span {
    /// Whether the quad of `next` can follow this span's.
    fn can_take(&self, next: &Self) -> bool {
        (self.features, self.color, self.opacity) == (next.features, next.color, next.opacity)
            && self.abuts == next.abuts
            && self.slot + self.range[1] == next.slot
    }
}

/// How to draw a mesh whose pixels reach `reach_em`: features, each with its triangles or cells.
pub(crate) fn mesh_spans(
    info: &MeshInfo,
    reach_em: f32,
    cells: UVec2,
) -> impl Iterator<Item = (Features, [u32; 2])> {
    let methods = info.methods(reach_em);
    let mut crowded = Features::CROWDED;
    crowded.set(Features::CUBIC, methods[0].0 == Method::Lanes);
    crowded.set(Features::POLYNOMIAL, info.has_polynomials);
    let mut spans = methods.map(|(method, triangles)| {
        let features = match method {
            Method::Joints => Features::JOINTS,
            Method::Lanes => Features::LANES | Features::CUBIC,
            Method::Lists => crowded,
        };
        (features, [triangles.start, triangles.end])
    });
    if reach_em > info.reach_em && info.triangle_count > 0 {
        spans = Default::default();
        spans[0] = (Features::SEGMENTS, [0, cells.element_product()]);
    }
    spans.into_iter().filter(|(_, [first, end])| first < end)
}

/// What a paint's coordinates span.
#[derive(Clone, Copy)]
pub(crate) enum PaintSpace {
    None,
    /// The whole text. The map leads from the plane to the paint.
    Text(Affine2),
    /// The ink of each glyph.
    Glyph,
}

/// What all pictures of a draw share in getting from their ems to the surface and the paint.
pub(crate) struct Mapping<'a> {
    pub(crate) grid: Option<&'a Grid>,
    pub(crate) paint: PaintSpace,
}

impl Mapping<'_> {
    /// How many cells a picture's quad is cut into, each way.
    #[inline]
    fn cells(&self, placed: &PlacedPicture, lease: &Lease) -> UVec2 {
        if self.grid.is_none() {
            return UVec2::ONE;
        }
        let bounds = match lease {
            Lease::Tile(tile) => tile.span,
            _ => placed.bounds_em(),
        };
        let cells = quad_cells(self.grid, &(placed.placement.to_plane * bounds.unit_map()));
        // The pieces of a stroke run in any direction.
        if placed.picture.screen_stroke().is_some() {
            UVec2::splat(cells.max_element())
        } else {
            cells
        }
    }

    /// Adds the spans of a group's picture number `slot`.
    #[inline]
    pub(crate) fn add_spans(
        &self,
        spans: &mut SmallVec<[Span; 1]>,
        slot: u32,
        placed: &PlacedPicture,
        lease: &Lease,
        is_oblique: bool,
        reach_em: f32,
    ) {
        let span = |(features, range)| Span {
            features,
            slot,
            range,
            color: placed.placement.color,
            opacity: placed.placement.opacity,
            abuts: placed.placement.abuts,
            is_icon: placed.placement.icon.is_some(),
        };
        let cells = self.cells(placed, lease);
        match lease {
            Lease::Tile(tile) => {
                let new = span((tile.spec.features(is_oblique), [0, cells.element_product()]));
                match spans.last_mut() {
                    Some(last) if self.grid.is_none() && last.can_take(&new) => last.range[1] += 1,
                    _ => spans.push(new),
                }
            }
            Lease::Mesh(pieces) if placed.picture.screen_stroke().is_some() => {
                let count = pieces.info.triangle_count;
                spans.push(span((Features::STROKE, [0, count * cells.x])));
            }
            Lease::Mesh(solid) if placed.placement.solid_em_px > 0.0 => {
                spans.push(span((Features::SOLID, [0, solid.info.triangle_count])));
            }
            Lease::Mesh(mesh) => spans.extend(mesh_spans(&mesh.info, reach_em, cells).map(span)),
            Lease::Parts(_) => spans.push(span((Features::empty(), [0, 0]))),
        }
    }

    /// `None` for a colour glyph that is drawn from its parts, whose records last one frame.
    #[inline]
    pub(crate) fn record(&self, placed: &PlacedPicture, lease: &Lease) -> Option<Record> {
        let (local_to_em, source) = match lease {
            Lease::Tile(tile) => {
                let level = tile.spec.level(placed.placement.growth.distance_em());
                let source = tile_source(tile.page, tile.origin, tile.size, level);
                (tile.span.unit_map(), source)
            }
            Lease::Mesh(mesh) => (Affine2::IDENTITY, mesh_source(mesh)),
            Lease::Parts(_) => return None,
        };
        let to_plane = placed.placement.to_plane * local_to_em;
        let to_brush = match self.paint {
            PaintSpace::None => Affine2::IDENTITY,
            PaintSpace::Text(to_paint) => to_paint * to_plane,
            PaintSpace::Glyph => {
                // The paint's y points down, and that of ems up.
                let Bounds { min, max } = placed.picture.bounds;
                let (min, max) = (min.with_y(max.y), max.with_y(min.y));
                Bounds { min, max }.unit_map().inverse() * local_to_em
            }
        };
        Some(Record {
            to_plane,
            source,
            to_brush,
            brush: HEADER_TEXELS,
            cells: self.cells(placed, lease),
        })
    }
}
