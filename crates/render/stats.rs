//! Counts of one frame's work.

/// The work of a renderer's last frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Draw calls, with those of offscreen passes.
    pub draw_calls: usize,
    /// Passes that `prepare` recorded, for colour glyphs and for texts that blend as a whole.
    /// A frame in which nothing has changed keeps the last one's layers, and has none.
    pub offscreen_passes: usize,
    /// Triangles of meshes.
    pub triangles: usize,
    /// Quads: mostly one for each glyph that is drawn from a tile.
    pub quads: usize,
    /// Bytes that were sent to the GPU.
    pub uploaded_bytes: usize,
    /// Tiles that were built.
    pub built_tiles: usize,
    /// Meshes that were built.
    pub built_meshes: usize,
    /// Pipelines that the frame had to wait for. [`Pipelines::build`](crate::Pipelines::build) makes
    /// them ahead of time.
    pub built_pipelines: usize,
    /// Tiles, meshes and outlines that a limit in the [`PrepareOptions`](crate::PrepareOptions) put
    /// off. Nothing is missing from the frame when this is 0.
    pub pending_builds: usize,
    /// Whether the same draws, prepared again, would look the same. That is not so while anything is
    /// put off, or while text that has moved waits for its sharpest form. A program that draws only
    /// on input should go on drawing until this is `true`.
    pub is_final: bool,
    /// Glyphs that were drawn from tiles. An outline or a shadow counts as a glyph of its own.
    pub tile_glyphs: usize,
    /// Glyphs that were drawn from meshes, counted in the same way.
    pub mesh_glyphs: usize,
}
