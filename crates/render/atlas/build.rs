//! Leases tiles and meshes, and builds those that are missing.

use std::sync::Arc;

use curvetext_mesh::abi::ALIGNMENT_TEXELS;
use curvetext_mesh::{BakeError, BakedMeshes, PackedMesh, ResidentMesh, Texel};
use curvetext_outline::{Color, Font, GlyphFormat, GlyphId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lease::{Lease, Representation};
use super::pages::Tile;
use super::work::{Allowance, map_all};
use super::{Atlas, MeshKey};
use crate::error::Problems;
use crate::gpu::errors::{catch, device_failed};
use crate::gpu::recorder::Recorder;
use crate::picture::color_glyph::Colors;
use crate::picture::{Body, MeshSpec, Picture, PictureKey, Source};
use crate::raster::spec::{Filter, TileImage, TileSpec};
use crate::raster::tile;
use crate::{PrepareError, Problem};

/// How badly a frame lacks something. The most urgent is the least.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Urgency {
    pub(crate) has_stand_in: bool,
    /// Whether it is an outline or a shadow, and not a fill.
    pub(crate) is_effect: bool,
}

/// One representation to build.
pub(crate) struct Job {
    picture: Arc<Picture>,
    representation: Representation,
    /// The meshes that a colour glyph's parts already have.
    parts: Vec<Option<Arc<ResidentMesh>>>,
    /// For a colour glyph's tile.
    colors: Option<Colors>,
    urgency: Urgency,
}

/// What a frame needs and the atlas lacks, each once.
pub(crate) type Wanted = IndexMap<(PictureKey, Representation), Job, FxBuildHasher>;

/// A colour glyph's tile that has its place and is still clear.
pub(crate) struct BlankTile {
    pub(crate) picture: Arc<Picture>,
    pub(crate) tile: Arc<Tile>,
    pub(crate) parts: Arc<[Arc<ResidentMesh>]>,
    pub(crate) colors: Colors,
}

/// What came of building.
#[derive(Default)]
pub(crate) struct Built {
    pub(crate) blank_tiles: Vec<BlankTile>,
    pub(crate) tile_bytes: usize,
    /// How many jobs were put off.
    pub(crate) pending: usize,
}

/// The work of one job, before it is in the atlas.
struct Product {
    /// The picture's own mesh, or those that its parts lacked.
    meshes: Vec<PackedMesh>,
    image: Option<TileImage>,
}

/// The texels that a mesh takes. With every length a multiple of the alignment, so is every address.
fn padded_length(mesh: &PackedMesh) -> usize {
    mesh.texels
        .len()
        .max(1)
        .next_multiple_of(ALIGNMENT_TEXELS as usize)
}

impl Job {
    fn run(&self) -> Result<Product, Problem> {
        let picture = &*self.picture;
        let pack = |picture: &Picture, spec| {
            let packed = picture.pack(spec);
            packed.map_err(|cause| picture.key.problem(cause))
        };
        let mut meshes = Vec::new();
        for (part, held) in picture.parts().iter().zip(&self.parts) {
            if held.is_none() {
                meshes.push(pack(part, self.representation.for_parts())?);
            }
        }
        let mut image = None;
        match self.representation {
            Representation::Tile(spec) => image = Some(tile::render(picture, spec)?),
            Representation::Mesh(_) if matches!(picture.body, Body::ColorGlyph(_)) => {}
            Representation::Mesh(spec) => meshes.push(pack(picture, spec)?),
        }
        Ok(Product { meshes, image })
    }
}

impl Atlas {
    /// Reads and meshes glyphs ahead of time, as on a loading screen. They stay for as long as the
    /// budget allows. Tiles depend on the size: to make those too, prepare a text at that size.
    ///
    /// # Errors
    /// The error lists the glyphs that could not be read or meshed. The rest are loaded.
    pub fn preload(
        &mut self,
        font: &Font,
        glyphs: impl IntoIterator<Item = GlyphId>,
    ) -> Result<(), PrepareError> {
        let key = |glyph| PictureKey::plain(Source::Glyph(font.downgrade(), glyph));
        let keys: Vec<_> = glyphs.into_iter().map(key).collect();
        let (mut wanted, mut problems) = (Wanted::default(), Problems::default());
        let mesh = Representation::Mesh(MeshSpec::default());
        let unlimited = Allowance::default();
        let (pictures, mut leases) = (self.pictures.get(&keys, &unlimited), Vec::new());
        for picture in pictures.iter().flatten() {
            if matches!(picture.body, Body::Path(_) | Body::ColorGlyph(_))
                && !picture.bounds.is_empty()
            {
                let colors = || Colors::new(picture, None, Color::BLACK);
                match self.lease(picture, mesh) {
                    Some(lease) => leases.push(lease),
                    None => self.want(picture, mesh, Urgency::default(), colors, &mut wanted),
                }
            }
        }
        let (device, backend) = (self.gpu.device.clone(), self.gpu.backend);
        let build = || self.build(wanted, &unlimited, &mut Recorder(None));
        if let (_, Err(cause)) = catch(&device, backend, build) {
            problems.add(&device_failed(cause));
        }
        for picture in pictures.iter().flatten() {
            for problem in picture.failure.iter().chain(self.failure(picture, mesh)) {
                problems.add(problem);
            }
        }
        problems.into_result()
    }

    /// Adds meshes that were baked from `font`, with no meshing. They stay for as long as the budget
    /// allows; one that was evicted is built again from the font. They serve glyphs from 72 pixels per
    /// em up.
    ///
    /// # Errors
    /// The meshes came from another file, face or position.
    pub fn load_baked(&mut self, font: &Font, baked: &BakedMeshes) -> Result<(), BakeError> {
        let meshes = baked.meshes_for(font)?.iter();
        for (glyph, mesh) in meshes.filter(|(_, mesh)| !mesh.triangles().is_empty()) {
            let is_layer =
                font.has_color_glyphs() && font.glyph_format(*glyph) == GlyphFormat::Outline;
            let sources = [
                Some(Source::Glyph(font.downgrade(), *glyph)),
                is_layer.then(|| Source::Outline(font.downgrade(), *glyph)),
            ];
            let packed = mesh.pack();
            let bytes = padded_length(&packed) * size_of::<Texel>();
            for source in sources.into_iter().flatten() {
                self.meshes.make_room(bytes);
                let key = (PictureKey::plain(source), MeshSpec::default());
                // A mesh for which there is no room is built from the font when it is needed.
                let _ = self.insert_mesh(key, packed.clone());
            }
        }
        Ok(())
    }

    fn lease_parts(
        &mut self,
        picture: &Picture,
        representation: Representation,
    ) -> Vec<Option<Arc<ResidentMesh>>> {
        let spec = representation.for_parts();
        let lease = |part: &Picture| self.meshes.get(&(part.key.clone(), spec));
        picture.parts().iter().map(lease).collect()
    }

    /// Leases a representation, if the atlas has it.
    pub(crate) fn lease(
        &mut self,
        picture: &Picture,
        representation: Representation,
    ) -> Option<Lease> {
        match representation {
            Representation::Tile(spec) => self.tiles.get(&picture.key, spec).map(Lease::Tile),
            Representation::Mesh(_) if matches!(picture.body, Body::ColorGlyph(_)) => {
                let parts = self.lease_parts(picture, representation);
                Some(Lease::Parts(parts.into_iter().collect::<Option<_>>()?))
            }
            Representation::Mesh(spec) => {
                Some(Lease::Mesh(self.meshes.get(&(picture.key.clone(), spec))?))
            }
        }
    }

    /// Leases whatever the atlas has that looks most like a representation that it lacks.
    pub(crate) fn lease_nearest(
        &mut self,
        picture: &Picture,
        representation: Representation,
    ) -> Option<Lease> {
        let wanted = match representation {
            Representation::Tile(spec) => spec,
            Representation::Mesh(MeshSpec { solid: Some(_), .. }) => return None,
            // The finest tile is the most like a mesh.
            Representation::Mesh(spec) => {
                TileSpec::new(glam::Vec2::splat(1e4), Filter::Area, spec.growth)
            }
        };
        let ranked = self.tiles.specs(&picture.key).iter().filter_map(|spec| {
            let mut wanted = wanted;
            // A tile in any colours is more like a colour glyph's meshes than nothing is.
            if spec.is_color() && matches!(representation, Representation::Mesh(_)) {
                wanted.filter = spec.filter;
            }
            Some((spec.mismatch(wanted)?, *spec))
        });
        if let Some((_, spec)) = ranked.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return self.lease(picture, Representation::Tile(spec));
        }
        let (Filter::Pixel | Filter::Scalable | Filter::Area) = wanted.filter else {
            return None;
        };
        let spec = MeshSpec {
            growth: wanted.growth,
            ..MeshSpec::default()
        };
        self.lease(picture, Representation::Mesh(spec))
    }

    /// Why a representation could not be built, if that has been tried.
    pub(crate) fn failure(
        &mut self,
        picture: &Picture,
        representation: Representation,
    ) -> Option<&Problem> {
        self.failures.get(&(picture.key.clone(), representation))
    }

    /// Notes that a representation is wanted. `colors` is asked only for a colour glyph's tile.
    pub(crate) fn want(
        &mut self,
        picture: &Arc<Picture>,
        representation: Representation,
        urgency: Urgency,
        colors: impl FnOnce() -> Colors,
        wanted: &mut Wanted,
    ) {
        let key = (picture.key.clone(), representation);
        let is_painted = matches!(picture.body, Body::ColorGlyph(_))
            && matches!(representation, Representation::Tile(_));
        let job = wanted.entry(key).or_insert_with(|| Job {
            parts: self.lease_parts(picture, representation),
            picture: picture.clone(),
            representation,
            colors: is_painted.then(colors),
            urgency,
        });
        job.urgency = job.urgency.min(urgency);
    }

    fn insert_mesh(
        &mut self,
        key: MeshKey,
        mut mesh: PackedMesh,
    ) -> Result<Arc<ResidentMesh>, Problem> {
        mesh.texels.resize(padded_length(&mesh), [0; 4]);
        let resident = self.meshes.insert(key, &mesh);
        let resident = resident.ok_or(Problem::Capacity("meshes"))?;
        self.mesh_table.write(resident.texels.start, &mesh.texels);
        Ok(resident)
    }

    /// Builds what is wanted, the most urgent first and as far as `allowance` goes. Lease
    /// it before the next call, which may evict it.
    pub(crate) fn build(
        &mut self,
        wanted: Wanted,
        allowance: &Allowance,
        recorder: &mut Recorder<'_>,
    ) -> Built {
        let mut jobs: Vec<Job> = wanted.into_values().collect();
        // Only a lack of room is worth another try.
        jobs.retain(|job| {
            let failure = self.failure(&job.picture, job.representation);
            matches!(failure, None | Some(Problem::Capacity(_)))
        });
        jobs.sort_by_key(|job| job.urgency);
        let portions = allowance.builds(&jobs);
        let products: Vec<_> = portions.flat_map(|some| map_all(some, Job::run)).collect();
        let mut built = Built {
            pending: jobs.len() - products.len(),
            ..Built::default()
        };

        let (mut mesh_texels, mut tile_bytes) = (0, 0);
        for Product { meshes, image } in products.iter().flatten() {
            mesh_texels += meshes.iter().map(padded_length).sum::<usize>();
            tile_bytes += image.as_ref().map_or(0, |image| image.bytes.len());
        }
        self.meshes.make_room(mesh_texels * size_of::<Texel>());
        self.tiles.make_room(tile_bytes);
        // Each lease keeps its work from being evicted for the rest.
        let mut stored = Vec::with_capacity(products.len());
        for (job, product) in jobs.iter_mut().zip(products) {
            let outcome = product.and_then(|mut product| {
                let lease = self.store(job, &mut product, &mut built.blank_tiles)?;
                Ok((lease, product.image))
            });
            match outcome {
                Ok(lease) => stored.push(lease),
                Err(problem) => {
                    let key = (job.picture.key.clone(), job.representation);
                    self.failures.put(key, problem);
                }
            }
        }
        self.tiles.fit_textures(&self.gpu, recorder);
        let uploads = stored.iter().filter_map(|each| match each {
            (Lease::Tile(tile), Some(image)) => Some((&**tile, &image.bytes[..])),
            _ => None,
        });
        built.tile_bytes = self.tiles.upload(&self.gpu, recorder, uploads.collect());
        self.pictures.make_room(0);
        built
    }

    /// Finds a job's work its place in the atlas.
    fn store(
        &mut self,
        job: &mut Job,
        product: &mut Product,
        blank_tiles: &mut Vec<BlankTile>,
    ) -> Result<Lease, Problem> {
        let (picture, mut meshes) = (&job.picture, product.meshes.drain(..));
        for (part, held) in picture.parts().iter().zip(&mut job.parts) {
            if held.is_none()
                && let Some(mesh) = meshes.next()
            {
                let key = (part.key.clone(), job.representation.for_parts());
                *held = Some(self.insert_mesh(key, mesh)?);
            }
        }
        let parts = || job.parts.iter().flatten().cloned().collect();
        match (job.representation, &product.image, meshes.next()) {
            (Representation::Tile(spec), Some(image), _) => {
                let tile = self.tiles.insert(&picture.key, spec, image);
                let tile = tile.ok_or(Problem::Capacity("tiles"))?;
                blank_tiles.extend(job.colors.take().map(|colors| BlankTile {
                    picture: picture.clone(),
                    tile: tile.clone(),
                    parts: parts(),
                    colors,
                }));
                Ok(Lease::Tile(tile))
            }
            (Representation::Mesh(spec), _, Some(mesh)) => self
                .insert_mesh((picture.key.clone(), spec), mesh)
                .map(Lease::Mesh),
            _ => Ok(Lease::Parts(parts())),
        }
    }
}
