//! A texture array that can grow and shrink. Each of its slices is a *page* of tiles.

use glam::{UVec2, UVec3};
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::device::{Gpu, corner, extent, texel_bytes, texture};
use super::recorder::Recorder;

pub(crate) struct PageArray {
    pub(crate) format: TextureFormat,
    texture: Option<(wgpu::Texture, TextureView)>,
}

impl PageArray {
    pub(crate) fn new(format: TextureFormat) -> Self {
        Self {
            format,
            texture: None,
        }
    }

    /// The side of a page, and how many there is room for.
    pub(crate) fn shape(&self) -> (u32, u32) {
        self.texture.as_ref().map_or((0, 0), |(texture, _)| {
            (texture.width(), texture.depth_or_array_layers())
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        let (side, slices) = self.shape();
        (side as usize).pow(2) * slices as usize * texel_bytes(self.format)
    }

    /// Makes room for `count` pages of a side, and keeps the texels of the first `kept`.
    ///
    /// Passes that were recorded with the old texture still find their tiles in it.
    pub(crate) fn resize(
        &mut self,
        gpu: &Gpu,
        recorder: &mut Recorder<'_>,
        side: u32,
        count: u32,
        kept: u32,
    ) {
        // On OpenGL, wgpu takes one slice for a plain texture, and square ones in sixes for cubes.
        let is_misread =
            gpu.backend == wgpu::Backend::Gl && (count == 1 || count.is_multiple_of(6));
        let slices = count + u32::from(is_misread);
        if count == 0 {
            self.texture = None;
        }
        if count == 0 || self.shape() == (side, slices) {
            return;
        }
        let usage = TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_DST
            | TextureUsages::COPY_SRC
            | TextureUsages::RENDER_ATTACHMENT;
        let new = texture(
            &gpu.device,
            "curvetext tiles",
            UVec3::new(side, side, slices),
            self.format,
            usage,
        );
        if let Some((old, _)) = self.texture.as_ref().filter(|_| kept > 0) {
            let size = extent(UVec2::splat(side.min(old.width())).extend(1));
            recorder.record(gpu, |encoder| {
                for page in (0..kept).map(|page| UVec3::Z * page) {
                    encoder.copy_texture_to_texture(corner(old, page), corner(&new, page), size);
                }
            });
        }
        let view = new.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        });
        self.texture = Some((new, view));
    }

    pub(crate) fn texture(&self) -> Option<&wgpu::Texture> {
        self.texture.as_ref().map(|(texture, _)| texture)
    }

    /// All pages, to read from.
    pub(crate) fn view(&self) -> Option<TextureView> {
        self.texture.as_ref().map(|(_, view)| view.clone())
    }

    /// A copy of one page.
    pub(crate) fn copy(&self, gpu: &Gpu, page: u32) -> Option<wgpu::Texture> {
        let (pages, _) = self.texture.as_ref()?;
        let size = UVec3::new(pages.width(), pages.height(), 1);
        let usage =
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
        let copy = texture(&gpu.device, "curvetext tile page", size, self.format, usage);
        Recorder(None).record(gpu, |encoder| {
            let from = corner(pages, UVec3::Z * page);
            encoder.copy_texture_to_texture(from, copy.as_image_copy(), extent(size));
        });
        Some(copy)
    }

    /// One page, to draw in.
    pub(crate) fn attachment(&self, page: u32) -> Option<TextureView> {
        Some(
            self.texture
                .as_ref()?
                .0
                .create_view(&wgpu::TextureViewDescriptor {
                    dimension: Some(wgpu::TextureViewDimension::D2),
                    base_array_layer: page,
                    array_layer_count: Some(1),
                    ..Default::default()
                }),
        )
    }
}
