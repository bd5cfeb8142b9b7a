//! The settings of an atlas.

use crate::gpu::grid::SubpixelGrid;

/// How much an [`Atlas`](crate::Atlas) may keep of what is not in use.
///
/// What the renderers' current frames show is always kept, even beyond a budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budget {
    /// For meshes, on the GPU. Outlines get as much again in main memory. The default is 16 MiB.
    pub mesh_bytes: usize,
    /// For the textures that hold the tiles. They come in pages of 1 MiB, or 4 MiB for colour, and
    /// may take a quarter more when both kinds are in use. The default is 48 MiB.
    pub tile_bytes: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(16 << 20, 48 << 20)
    }
}

impl Budget {
    /// A budget for meshes and one for tiles.
    pub const fn new(mesh_bytes: usize, tile_bytes: usize) -> Self {
        Self {
            mesh_bytes,
            tile_bytes,
        }
    }
}

/// Settings for [`Atlas::with_options`](crate::Atlas::with_options).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct AtlasOptions {
    pub(super) budget: Budget,
    pub(super) grid: Option<SubpixelGrid>,
    pub(super) pipeline_cache: Option<wgpu::PipelineCache>,
}

impl AtlasOptions {
    /// Sets how much the atlas may keep.
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// States the device's grid. Without this the atlas measures it, unless the adapter is known,
    /// and in a browser takes it to be coarse.
    pub fn grid(self, grid: SubpixelGrid) -> Self {
        Self {
            grid: Some(grid),
            ..self
        }
    }

    /// Builds every pipeline through a cache, which the program can store between runs.
    pub fn pipeline_cache(self, cache: &wgpu::PipelineCache) -> Self {
        Self {
            pipeline_cache: Some(cache.clone()),
            ..self
        }
    }
}
