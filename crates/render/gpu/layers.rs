//! Textures for *layers*: images of what must be drawn on its own before it joins the picture.
//!
//! A frame's layers lie side by side, in as few textures as can be. All of them are placed first,
//! and the textures are then made large enough.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::device::{Gpu, texel_bytes, texture};
use crate::math::color::{is_linear, is_srgb};

/// The most that one renderer's layers may take in a frame, in bytes.
pub const MAX_LAYER_BYTES: usize = 1 << 30;

/// A layer of this format holds the coverage of moving paths, and has a stencil buffer.
pub(crate) const MASK_FORMAT: TextureFormat = TextureFormat::R8Unorm;
pub(crate) const STENCIL_FORMAT: TextureFormat = TextureFormat::Stencil8;

/// The format of a layer that blends as a target of `format` does.
pub(crate) fn layer_format(format: TextureFormat) -> TextureFormat {
    match format {
        _ if is_srgb(format) => TextureFormat::Rgba8UnormSrgb,
        _ if is_linear(format) => TextureFormat::Rgba16Float,
        _ => TextureFormat::Rgba8Unorm,
    }
}

/// The same, for a layer whose values must stop at 1.
pub(crate) fn clamping_format(format: TextureFormat) -> TextureFormat {
    if is_linear(format) {
        TextureFormat::Rgba8UnormSrgb
    } else {
        TextureFormat::Rgba8Unorm
    }
}

/// Places boxes in rows of like height.
#[derive(Default)]
struct Shelves {
    /// For each height, where its next box goes.
    open: Vec<(u32, UVec2)>,
    used: UVec2,
}

impl Shelves {
    fn place(&mut self, size: UVec2, max_side: u32) -> Option<UVec2> {
        /// Rows end here, unless one box is wider.
        const WIDTH: u32 = 2048;
        // Heights are rounded up by under a quarter, so that boxes share rows.
        let height = size
            .y
            .next_multiple_of((size.y.next_power_of_two() / 8).max(4))
            .min(max_side);
        let row = self.open.iter().position(|row| row.0 == height);
        let mut corner = row.map_or(UVec2::MAX, |row| self.open[row].1);
        if corner.x.saturating_add(size.x) > WIDTH.max(self.used.x).min(max_side) {
            corner = UVec2::new(0, self.used.y);
        }
        if (corner + size).max_element() > max_side {
            return None;
        }
        self.used = self
            .used
            .max(corner + size.with_y(height))
            .min(UVec2::splat(max_side));
        let next = (height, corner + size.with_y(0));
        match row {
            Some(row) => self.open[row] = next,
            None => self.open.push(next),
        }
        Some(corner)
    }
}

/// The attachments of a pass that draws layers.
pub(crate) struct LayerTarget {
    pub(crate) size: UVec2,
    pub(crate) color: TextureView,
    pub(crate) stencil: Option<TextureView>,
}

struct LayerTexture {
    format: TextureFormat,
    /// How deeply its layers are nested. A pass cannot read its own target, so it holds one level.
    level: u32,
    shelves: Shelves,
    target: Option<LayerTarget>,
    /// For how many frames it has been far larger than needed.
    roomy_frames: u32,
}

#[derive(Default)]
pub(crate) struct LayerTextures {
    textures: Vec<LayerTexture>,
    /// The size of this frame's layers.
    bytes: usize,
}

impl LayerTextures {
    /// Forgets the last frame's layers, and frees textures that have long been too large.
    pub(crate) fn begin_frame(&mut self) {
        const KEEP_FRAMES: u32 = 60;
        /// A texture of up to this many texels is not worth making smaller.
        const SMALL: u32 = 1 << 16;
        self.bytes = 0;
        self.textures.retain_mut(|texture| {
            let used = std::mem::take(&mut texture.shelves.used).element_product();
            let held = texture
                .target
                .as_ref()
                .map_or(0, |target| target.size.element_product());
            let is_roomy = used == 0 || held / 4 > used.max(SMALL);
            texture.shelves.open.clear();
            texture.roomy_frames = if is_roomy {
                texture.roomy_frames + 1
            } else {
                0
            };
            texture.roomy_frames < KEEP_FRAMES
        });
    }

    /// Whether this frame's layers are over their limit. Then none of them is drawn.
    pub(crate) fn is_over_limit(&self) -> bool {
        self.bytes > MAX_LAYER_BYTES
    }

    /// The number of a texture, and a corner in it. `None` if the frame has used up its memory.
    pub(crate) fn place(
        &mut self,
        size: UVec2,
        format: TextureFormat,
        level: u32,
        max_side: u32,
    ) -> Option<(u16, UVec2)> {
        if self.is_over_limit() || size.max_element() > max_side {
            return None;
        }
        self.bytes += size.element_product() as usize * texel_bytes(format);
        let mut suitable = (0..)
            .zip(&mut self.textures)
            .filter(|(_, texture)| (texture.format, texture.level) == (format, level));
        if let Some(found) = suitable
            .find_map(|(number, texture)| Some((number, texture.shelves.place(size, max_side)?)))
        {
            return Some(found);
        }
        let (number, mut shelves) = (u16::try_from(self.textures.len()).ok()?, Shelves::default());
        let corner = shelves.place(size, max_side)?;
        self.textures.push(LayerTexture {
            format,
            level,
            shelves,
            target: None,
            roomy_frames: 0,
        });
        Some((number, corner))
    }

    /// Makes each texture large enough for the layers that were placed in it.
    pub(crate) fn create(&mut self, gpu: &Gpu) {
        if self.is_over_limit() {
            self.textures.clear();
        }
        for entry in &mut self.textures {
            let (used, held) = (
                entry.shelves.used,
                entry
                    .target
                    .as_ref()
                    .map_or(UVec2::ZERO, |target| target.size),
            );
            if used.cmple(held).all() {
                continue;
            }
            // Some room is left, so that layers that grow a little still fit.
            let roomy =
                used.map(|side| side.next_multiple_of((side.next_power_of_two() / 8).max(128)));
            let size = roomy.max(held).min(UVec2::splat(gpu.max_side));
            let view = |format, usage| {
                texture(
                    &gpu.device,
                    "curvetext layers",
                    size.extend(1),
                    format,
                    TextureUsages::RENDER_ATTACHMENT | usage,
                )
                .create_view(&Default::default())
            };
            entry.target = Some(LayerTarget {
                size,
                color: view(entry.format, TextureUsages::TEXTURE_BINDING),
                stencil: (entry.format == MASK_FORMAT)
                    .then(|| view(STENCIL_FORMAT, TextureUsages::empty())),
            });
        }
    }

    pub(crate) fn target(&self, number: u16) -> Option<&LayerTarget> {
        self.textures.get(usize::from(number))?.target.as_ref()
    }
}
