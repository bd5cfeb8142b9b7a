//! What renderers share: pictures, meshes, tiles and pipelines.
//!
//! In: the pictures that a frame shows, and the representation that each needs. Out: leases on those,
//! built if they were missing. It may use `math`, `abi`, `scene`, `picture`, `raster` and `gpu`.

pub(crate) mod build;
pub(crate) mod lease;
pub(crate) mod options;
pub(crate) mod pages;
pub(crate) mod pictures;
pub(crate) mod work;

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use curvetext_mesh::{CacheStats, MeshAtlas};
use kurbo::Rect;
use lease::Representation;
use lru::LruCache;
use options::{AtlasOptions, Budget};
use pages::TilePages;
use pictures::PictureCache;
use work::Allowance;

use crate::gpu::compiler::Compiler;
use crate::gpu::device::Gpu;
use crate::gpu::errors::{at_once, catch, check_format, device_failed};
use crate::gpu::grid::SubpixelGrid;
use crate::gpu::pipeline_set::PipelineSet;
use crate::gpu::pipelines::Pipelines;
use crate::gpu::recorder::Recorder;
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::picture::content::DrawContent;
use crate::picture::placement::BLUR_REACH;
use crate::picture::{MeshSpec, PictureKey};
use crate::{Draw, Material, MaterialError, PrepareError, Problem, Target};

/// How many failed builds are remembered.
const MAX_FAILURES: NonZeroUsize = NonZeroUsize::new(4096).unwrap();

/// What an [`Atlas`] holds, and what has happened to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AtlasStats {
    /// The outlines that meshes and tiles are made from.
    pub outlines: CacheStats,
    /// The meshes.
    pub meshes: CacheStats,
    /// The tiles.
    pub tiles: CacheStats,
    /// The size of the textures that hold the tiles.
    pub tile_texture_bytes: usize,
}

type MeshKey = (PictureKey, MeshSpec);

/// Caches the meshes and tiles of glyphs on one device, for any number of
/// [`Renderer`](crate::Renderer)s. The least recently used go first, and never what a frame shows.
///
/// ```
/// use curvetext::{Atlas, GlyphId, PrepareError, Target, default_font, wgpu};
///
/// fn load(device: &wgpu::Device, queue: &wgpu::Queue, target: Target) -> Result<Atlas, PrepareError> {
///     let mut atlas = Atlas::new(device, queue);
///     atlas.build_pipelines(target)?;
///     atlas.preload(&default_font(), (0..96).map(GlyphId))?;
///     Ok(atlas)
/// }
/// ```
pub struct Atlas {
    /// Changes when leases on its tiles stop being good, and differs from that of every other atlas.
    pub(crate) id: u64,
    pub(crate) gpu: Gpu,
    /// Why the device could not make the objects that every frame needs.
    pub(crate) fault: Option<String>,
    pub(crate) pipelines: Pipelines,
    pub(crate) pictures: PictureCache,
    meshes: MeshAtlas<MeshKey>,
    pub(crate) mesh_table: Table,
    pub(crate) tiles: TilePages,
    /// Why a mesh or a tile could not be built. That spares a new attempt in every frame.
    failures: LruCache<(PictureKey, Representation), Problem>,
}

fn new_id() -> u64 {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    NEXT_ID.fetch_add(1, Ordering::Relaxed)
}

impl Atlas {
    /// An empty atlas with the default budget. The device needs no optional feature, and no limit
    /// above [`wgpu::Limits::downlevel_webgl2_defaults`].
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::with_budget(device, queue, Budget::default())
    }

    /// An empty atlas with a budget.
    pub fn with_budget(device: &wgpu::Device, queue: &wgpu::Queue, budget: Budget) -> Self {
        Self::with_options(device, queue, &AtlasOptions::default().budget(budget))
    }

    /// An empty atlas.
    pub fn with_options(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: &AtlasOptions,
    ) -> Self {
        let budget = options.budget;
        let ((gpu, compiler), made) = catch(device, device.adapter_info().backend, || {
            let gpu = Gpu::new(device, queue);
            let measure = || SubpixelGrid::of(device, queue);
            let grid = options.grid.unwrap_or_else(measure);
            let compiler = Compiler::new(&gpu, grid, options.pipeline_cache.clone());
            (gpu, compiler)
        });
        Self {
            id: new_id(),
            pipelines: Pipelines::new(compiler),
            fault: made.err(),
            pictures: PictureCache::new(budget.mesh_bytes),
            meshes: MeshAtlas::new(budget.mesh_bytes, Table::capacity(&gpu)),
            mesh_table: Table::new("curvetext meshes"),
            tiles: TilePages::new(budget.tile_bytes),
            failures: LruCache::sparse(MAX_FAILURES),
            gpu,
        }
    }

    pub(crate) fn budget(&self) -> Budget {
        let (meshes, tiles) = (self.meshes.stats(), self.tiles.stats());
        Budget::new(meshes.budget_bytes, tiles.budget_bytes)
    }

    /// Builds the pipelines for a target ahead of time, as on a loading screen: those of everything
    /// but light, solids and materials. [`pipelines`](Self::pipelines) can build fewer or more, and
    /// on another thread.
    ///
    /// # Errors
    /// The device cannot draw to such a target, or has failed.
    pub fn build_pipelines(&mut self, target: Target) -> Result<(), PrepareError> {
        let set = PipelineSet::text().paints().color_glyphs();
        self.pipelines.build(target, &set.paths().surfaces())
    }

    /// A handle to this atlas's pipelines, for building them ahead of time.
    pub fn pipelines(&self) -> Pipelines {
        self.pipelines.clone()
    }

    /// The grid that the shaders are built for.
    pub fn grid(&self) -> SubpixelGrid {
        self.pipelines.compiler.grid
    }

    /// Compiles a material for [`Draw::material`]. `wgsl` defines
    /// `fn material(text: TextFragment) -> vec4f`, which returns a colour in linear light and an alpha
    /// that multiplies the text's own. Its bindings are in `@group(3)`, and visible to fragments.
    ///
    /// | Field of `TextFragment` | |
    /// |---|---|
    /// | `position: vec3f` | in the world |
    /// | `normal: vec3f` | of unit length; for flat text, on the side that is seen |
    /// | `to_eye: vec3f` | of unit length |
    /// | `uv: vec2f` | from (0, 0) at the top left of the text's box to (1, 1) |
    /// | `color: vec3f` | the text's own, in linear light |
    /// | `pixel: vec2f` | in the viewport |
    /// | `part: u32` | `PART_FRONT`, or for solid text also `PART_BACK`, `PART_SIDE` or `PART_BEVEL` |
    ///
    /// # Errors
    /// Bad WGSL gives its line. Under WebGPU in a browser, use [`material_async`](Self::material_async).
    pub fn material(
        &self,
        wgsl: &str,
        bindings: Option<(&wgpu::BindGroupLayout, &wgpu::BindGroup)>,
    ) -> Result<Material, MaterialError> {
        at_once(self.material_async(wgsl, bindings)).unwrap_or_else(|| {
            let message = "a browser compiles in the background; use `Atlas::material_async`";
            let (line, message) = (None, message.to_owned());
            Err(MaterialError { line, message })
        })
    }

    /// As [`material`](Self::material), for a browser too.
    ///
    /// # Errors
    /// Bad WGSL gives its line.
    pub async fn material_async(
        &self,
        wgsl: &str,
        bindings: Option<(&wgpu::BindGroupLayout, &wgpu::BindGroup)>,
    ) -> Result<Material, MaterialError> {
        self.pipelines.material(wgsl, bindings).await
    }

    /// Does work on the device for a target, and turns any error of the device into a problem.
    pub(crate) fn with_device<T>(
        &mut self,
        target: Target,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Problem> {
        let (device, backend) = (self.gpu.device.clone(), self.gpu.backend);
        if let Some(cause) = &self.fault {
            return Err(device_failed(cause.clone()));
        }
        check_format(&device, target.format)?;
        let (output, outcome) = catch(&device, backend, || work(self));
        outcome.map(|()| output).map_err(device_failed)
    }

    /// Forgets all tiles if an encoder that held some of their texels was dropped.
    pub(crate) fn forget_lost_tiles(&mut self) {
        if self.tiles.loss.has_happened() {
            self.tiles.clear();
            self.id = new_id();
        }
    }

    /// The box on the text plane around all of a draw's ink, with its outline and shadows. `None`
    /// if it has none, and for a moving path.
    pub fn ink_bounds(&mut self, draw: &Draw<'_>) -> Option<Rect> {
        let (mut keys, mut placements) = (Vec::new(), Vec::new());
        DrawContent::new(draw)?.list_keys(None, |key, placement| {
            if placement.opacity > 0.0 {
                keys.push(key);
                placements.push(placement);
            }
        });
        let pictures = self.pictures.get(&keys, &Allowance::default());
        let placed = pictures.into_iter().flatten().zip(placements);
        let inked = placed.filter(|(picture, _)| !picture.bounds.is_empty());
        let boxes = inked.map(|(picture, placement)| {
            let grown = picture.grown_bounds(placement.growth);
            let blurred = grown.inflate(BLUR_REACH * placement.blur_em);
            blurred.transformed(&placement.to_plane)
        });
        let bounds = boxes.reduce(Bounds::union)?;
        let [x0, y0, x1, y1] = bounds.to_array().map(f64::from);
        Some(Rect::new(x0, y0, x1, y1))
    }

    /// Evicts everything that no renderer's current frame shows.
    pub fn clear_unused(&mut self) {
        self.meshes.make_room(usize::MAX);
        self.tiles.make_room(usize::MAX);
        // An error of the device is reported by the next `prepare`, which meets it too.
        let _ = catch(&self.gpu.device, self.gpu.backend, || {
            self.tiles.fit_textures(&self.gpu, &mut Recorder(None))
        });
        self.pictures.make_room(usize::MAX);
        self.failures.clear();
        self.pipelines.drop_unused();
    }

    /// Copies the pages that hold the tiles, for a debugging view: first those of coverage, in
    /// `R8Unorm`, and then those of colour, in premultiplied `Rgba8Unorm`.
    /// [`Image::from_texture`](crate::Image::from_texture) reads both.
    pub fn copy_tile_pages(&self) -> Vec<wgpu::Texture> {
        self.tiles.copies(&self.gpu)
    }

    /// The counters of each cache.
    pub fn stats(&self) -> AtlasStats {
        AtlasStats {
            outlines: self.pictures.stats(),
            meshes: self.meshes.stats(),
            tiles: self.tiles.stats(),
            tile_texture_bytes: self.tiles.arrays().iter().map(|array| array.bytes()).sum(),
        }
    }
}

impl std::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas")
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
