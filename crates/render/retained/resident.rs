//! The tiles and meshes that a visible group holds, and the instances that draw them.

use std::sync::Arc;

use curvetext_mesh::{MeshInfo, ResidentMesh};
use curvetext_outline::Color;
use glam::{Affine2, Mat2, UVec2, Vec2};
use smallvec::SmallVec;

use crate::Mode;
use crate::atlas::pages::Tile;
use crate::atlas::{Atlas, Built, Wanted};
use crate::encode::batch::ImageRef;
use crate::encode::frame::HEADER_TEXELS;
use crate::gpu::pipelines::Method;
use crate::math::bounds::{Bounds, index};
use crate::math::projection::Projection;
use crate::picture::content::DrawContent;
use crate::picture::{Body, Picture};
use crate::raster::tile::Filter;
use crate::retained::choice::{Representation, Scale, choose};
use crate::retained::draw::PlacedPicture;
use crate::retained::records::{RECORD_TEXELS, Record, Records, pack_pair};
use crate::scene::screen_stroke::PIECE_TEXELS;
use crate::scene::surface::Grid;

/// What the choice between tiles and meshes rests on, for a text without perspective. While it
/// stays the same, so do the choices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    pub(crate) to_pixels: Mat2,
    pub(crate) colors: u64,
}

/// One entry for each of a colour glyph's parts. `None` for a blank or failed one.
pub(crate) type PartMeshes = Vec<Option<Arc<ResidentMesh>>>;

pub(crate) enum Lease {
    Nothing,
    Tile(Arc<Tile>),
    Mesh(Arc<ResidentMesh>),
    ColorGlyph(PartMeshes),
}

pub(crate) struct Slot {
    representation: Representation,
    pub(crate) lease: Lease,
    /// From a pixel's centre to its corner, in ems.
    reach_em: f32,
    /// Whether its record is out of date.
    is_stale: bool,
}

/// Some instances, but for their header and the colour of their stage.
#[derive(Clone, Copy)]
pub(crate) struct Template {
    /// `None` for a colour glyph that is drawn from its layers.
    pub(crate) method: Option<Method>,
    pub(crate) page: ImageRef,
    pub(crate) is_colored: bool,
    /// Which of the group's pictures it starts with.
    pub(crate) slot: u32,
    /// Its triangles, quads or cells.
    pub(crate) range: [u32; 2],
    pub(crate) color: Option<Color>,
    pub(crate) opacity: f32,
}

pub(crate) struct Resident {
    /// The address of the first of its records.
    pub(crate) records: u32,
    pub(crate) slots: Vec<Slot>,
    pub(crate) templates: SmallVec<[Template; 1]>,
}

/// What choosing needs to know of a text.
pub(crate) struct Viewing<'a> {
    pub(crate) projection: Projection<'a>,
    /// The Jacobian, if it is the same everywhere.
    pub(crate) to_pixels: Option<Mat2>,
    pub(crate) mode: Mode,
    pub(crate) glyph_count: usize,
    /// How much farther than its corners a pixel reaches, under MSAA.
    pub(crate) reach_factor: f32,
    /// Stands for the palette, and for the text's colour.
    pub(crate) palette: u64,
    pub(crate) color: Color,
}

/// The longest edge for a mesh on a grid, as in [`MeshKey`](crate::atlas::MeshKey).
fn dice(grid: Option<&Grid>, picture: &Picture, to_plane: &Affine2) -> u32 {
    /// A picture is cut into no more than about this many parts each way.
    const MAX_CUTS: f32 = 128.0;
    let Some(grid) = grid else { return 0 };
    let px_per_em = to_plane
        .matrix2
        .x_axis
        .length()
        .max(to_plane.matrix2.y_axis.length());
    let size = picture.bounds.size().length();
    let edge = (grid.max_edge_px / px_per_em).max(size / MAX_CUTS);
    if edge > 2.0 * size {
        0
    } else {
        edge.log2().floor().exp2().to_bits()
    }
}

/// How many cells a quad needs on a grid, each way.
pub(crate) fn quad_cells(grid: Option<&Grid>, unit_to_plane: &Affine2) -> UVec2 {
    const MAX_CELLS: u32 = 256;
    let Some(grid) = grid else { return UVec2::ONE };
    let across = |axis: Vec2| axis.abs().dot(grid.cells_per_px()).ceil();
    let cells = Vec2::new(
        across(unit_to_plane.matrix2.x_axis),
        across(unit_to_plane.matrix2.y_axis),
    );
    cells.as_uvec2().clamp(UVec2::ONE, UVec2::splat(MAX_CELLS))
}

/// How to draw a mesh whose pixels reach `reach_em`: each method, with its triangles or cells.
pub(crate) fn mesh_parts(
    info: &MeshInfo,
    reach_em: f32,
    cells: UVec2,
) -> impl Iterator<Item = (Method, [u32; 2])> {
    let crowded = info.crowded_count(reach_em);
    let parts = if reach_em > info.reach_em {
        [
            (
                Method::Segments,
                [
                    0,
                    if info.triangle_count == 0 {
                        0
                    } else {
                        cells.element_product()
                    },
                ],
            ),
            (Method::Mesh, [0, 0]),
        ]
    } else {
        [
            (
                if info.has_polynomials {
                    Method::PolynomialMesh
                } else {
                    Method::CrowdedMesh
                },
                [0, crowded],
            ),
            (Method::Mesh, [crowded, info.triangle_count]),
        ]
    };
    parts.into_iter().filter(|(_, [first, end])| first < end)
}

/// Leases the meshes of a colour glyph's parts, or notes that they are wanted.
pub(crate) fn lease_parts(
    parts: &[Arc<Picture>],
    dice: u32,
    atlas: &mut Atlas,
    wanted: &mut Wanted,
) -> PartMeshes {
    parts
        .iter()
        .map(|part| atlas.mesh(part, dice, wanted))
        .collect()
}

/// Fills in the meshes that were wanted.
pub(crate) fn collect_parts(
    meshes: &mut PartMeshes,
    parts: &[Arc<Picture>],
    dice: u32,
    built: &Built,
) {
    for (mesh, part) in meshes
        .iter_mut()
        .zip(parts)
        .filter(|(mesh, _)| mesh.is_none())
    {
        *mesh = built.meshes.get(&(part.key.clone(), dice)).cloned();
    }
}

impl Resident {
    pub(crate) fn new(count: usize, records: &mut Records) -> Option<Self> {
        let slot = |_| Slot {
            representation: Representation::Nothing,
            lease: Lease::Nothing,
            reach_em: 0.0,
            is_stale: false,
        };
        Some(Self {
            records: records.allocate(index(count))?,
            slots: (0..count).map(slot).collect(),
            templates: SmallVec::new(),
        })
    }

    pub(crate) fn release(self, records: &mut Records) {
        records.free(self.records);
    }

    /// Chooses for each picture, and leases what the atlas has. `on_new_color_tile` hears of each
    /// colour glyph whose tile must be painted. Returns whether [`finish`](Self::finish) is due.
    pub(crate) fn choose(
        &mut self,
        pictures: &[PlacedPicture],
        viewing: &Viewing<'_>,
        atlas: &mut Atlas,
        wanted: &mut Wanted,
        mut on_new_color_tile: impl FnMut(
            &PlacedPicture,
            crate::raster::tile::TileSpec,
            &mut Atlas,
            &mut Wanted,
        ),
    ) -> bool {
        let mut is_due = false;
        let mut last: Option<(Mat2, Option<Scale>)> = None;
        for (slot, placed) in self.slots.iter_mut().zip(pictures) {
            let to_plane = &placed.placement.to_plane;
            let scale = match (viewing.to_pixels, last) {
                (Some(_), Some((matrix, scale))) if matrix == to_plane.matrix2 => scale,
                (Some(to_pixels), _) => {
                    last.insert((
                        to_plane.matrix2,
                        Scale::uniform(to_pixels * to_plane.matrix2, true),
                    ))
                    .1
                }
                (None, _) => Scale::over(placed.bounds_em(), to_plane, &viewing.projection),
            };
            let colors = match &placed.picture.body {
                Body::ColorGlyph(layers) if layers.uses_foreground => {
                    let color = placed
                        .placement
                        .color
                        .unwrap_or(viewing.color)
                        .with_alpha(1.0);
                    viewing.palette
                        ^ u64::from(u32::from_le_bytes(
                            color.to_array().map(crate::math::bounds::byte),
                        ))
                }
                _ => viewing.palette,
            };
            let representation = scale.map_or(Representation::Nothing, |scale| {
                choose(placed, &scale, viewing, colors)
            });
            if representation == Representation::Meshes {
                slot.reach_em = scale.map_or(0.0, |scale| scale.reach_em() * viewing.reach_factor);
                is_due = true;
            }
            if representation == slot.representation {
                continue;
            }
            let dice = dice(viewing.projection.grid, &placed.picture, to_plane);
            slot.lease = match (representation, &placed.picture.body) {
                (Representation::Nothing, _) => Lease::Nothing,
                (Representation::Meshes, Body::ColorGlyph(layers)) => {
                    Lease::ColorGlyph(lease_parts(&layers.parts, dice, atlas, wanted))
                }
                (Representation::Meshes, _) => atlas
                    .mesh(&placed.picture, dice, wanted)
                    .map_or(Lease::Nothing, Lease::Mesh),
                (Representation::Tile(spec, _), body) => {
                    let tile = atlas.tile(&placed.picture, spec, wanted);
                    if tile.is_none() && matches!(body, Body::ColorGlyph(_)) {
                        on_new_color_tile(placed, spec, atlas, wanted);
                    }
                    tile.map_or(Lease::Nothing, Lease::Tile)
                }
            };
            (slot.representation, slot.is_stale, is_due) = (representation, true, true);
        }
        is_due
    }

    /// Takes up what was built, writes the records that changed, and lists the instances.
    pub(crate) fn finish(
        &mut self,
        pictures: &[PlacedPicture],
        content: &DrawContent,
        grid: Option<&Grid>,
        built: &Built,
        records: &mut Records,
    ) {
        self.templates.clear();
        for ((number, slot), placed) in (0..).zip(&mut self.slots).zip(pictures) {
            let to_plane = placed.placement.to_plane;
            let is_stale = std::mem::take(&mut slot.is_stale);
            if is_stale {
                slot.collect(placed, dice(grid, &placed.picture, &to_plane), built);
            }
            let template = |method, range| Template {
                method,
                page: ImageRef::None,
                is_colored: placed.picture.is_colored(),
                slot: number,
                range,
                color: placed.placement.color,
                opacity: placed.placement.opacity,
            };
            let (local_to_em, source, cells) = match (&slot.lease, slot.representation) {
                (Lease::Tile(tile), Representation::Tile(spec, is_flat)) => {
                    let local_to_em = tile.span.unit_map();
                    let cells = quad_cells(grid, &(to_plane * local_to_em));
                    let method = Some(if is_flat {
                        Method::FlatTile
                    } else {
                        Method::Tile
                    });
                    let is_colored = matches!(spec.filter, Filter::Color(_));
                    let new = Template {
                        page: ImageRef::Tiles(tile.page),
                        is_colored,
                        ..template(method, [0, cells.element_product()])
                    };
                    match self
                        .templates
                        .last_mut()
                        .filter(|last| grid.is_none() && last.can_take(&new))
                    {
                        Some(last) => last.range[1] += 1,
                        None => self.templates.push(new),
                    }
                    (
                        local_to_em,
                        [tile.origin, tile.origin + tile.size - 1].map(pack_pair),
                        cells,
                    )
                }
                (Lease::Mesh(pieces), _) if placed.picture.screen_stroke().is_some() => {
                    let cells = UVec2::splat(
                        quad_cells(grid, &(to_plane * placed.picture.bounds.unit_map()))
                            .max_element(),
                    );
                    let quads = (pieces.texels.end - pieces.texels.start) / PIECE_TEXELS * cells.x;
                    self.templates
                        .push(template(Some(Method::Stroke), [0, quads]));
                    (Affine2::IDENTITY, [pieces.texels.start, 0], cells)
                }
                (Lease::Mesh(mesh), _) => {
                    let cells = quad_cells(grid, &(to_plane * placed.picture.bounds.unit_map()));
                    let parts = mesh_parts(&mesh.info, slot.reach_em, cells);
                    self.templates
                        .extend(parts.map(|(method, range)| template(Some(method), range)));
                    (Affine2::IDENTITY, [mesh.texels.start, 0], cells)
                }
                (Lease::ColorGlyph(_), _) => {
                    self.templates.push(template(None, [0, 0]));
                    continue;
                }
                _ => continue,
            };
            if is_stale {
                let Bounds { min, max } = placed.picture.bounds;
                let em_to_brush = match content.paint_per_glyph() {
                    None => Affine2::IDENTITY,
                    Some(false) => content.paint_box().unit_map().inverse() * to_plane,
                    Some(true) => Bounds {
                        min: min.with_y(max.y),
                        max: max.with_y(min.y),
                    }
                    .unit_map()
                    .inverse(),
                };
                let (to_plane, to_brush) = (to_plane * local_to_em, em_to_brush * local_to_em);
                let record = Record {
                    to_plane,
                    source,
                    to_brush,
                    brush: HEADER_TEXELS,
                    cells,
                };
                records.write(self.records + number * RECORD_TEXELS, &record);
            }
        }
    }

    /// Whether a picture lacks what it needs, because that could not be built.
    pub(crate) fn is_incomplete(&self) -> bool {
        self.slots.iter().any(|slot| match &slot.lease {
            Lease::Nothing => slot.representation != Representation::Nothing,
            Lease::ColorGlyph(meshes) => meshes.iter().any(Option::is_none),
            _ => false,
        })
    }
}

impl Slot {
    fn collect(&mut self, placed: &PlacedPicture, dice: u32, built: &Built) {
        let key = || placed.picture.key.clone();
        match (&mut self.lease, self.representation, &placed.picture.body) {
            (Lease::ColorGlyph(meshes), _, Body::ColorGlyph(layers)) => {
                collect_parts(meshes, &layers.parts, dice, built)
            }
            (Lease::Nothing, Representation::Meshes, _) => {
                self.lease = built
                    .meshes
                    .get(&(key(), dice))
                    .cloned()
                    .map_or(Lease::Nothing, Lease::Mesh)
            }
            (Lease::Nothing, Representation::Tile(spec, _), _) => {
                self.lease = built
                    .tiles
                    .get(&(key(), spec))
                    .cloned()
                    .map_or(Lease::Nothing, Lease::Tile)
            }
            _ => {}
        }
    }
}

impl Template {
    /// Whether the quad of `next` can follow this template's.
    fn can_take(&self, next: &Self) -> bool {
        (self.method, self.page, self.color, self.opacity)
            == (next.method, next.page, next.color, next.opacity)
            && self.slot + self.range[1] == next.slot
    }
}
