//! The device, and the objects that all pipelines share.

use glam::{UVec2, UVec3};
use wgpu::{
    BindingResource, BindingType, ShaderStages, TextureFormat, TextureSampleType, TextureUsages,
    TextureView, TextureViewDimension,
};

use super::errors::{catch, check_paint};
use super::submission::Watcher;
use crate::Problem;
use crate::abi::instance::QUADS_PER_INSTANCE;

pub(crate) struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) watcher: Watcher,
    /// Those of the tables, the pages and the images.
    pub(super) group_layouts: [wgpu::BindGroupLayout; 3],
    sampler: wgpu::Sampler,
    pub(crate) quad_indices: wgpu::Buffer,
    /// These two are bound where there is nothing to read.
    no_image: TextureView,
    no_pages: TextureView,
    pub(crate) max_side: u32,
    pub(crate) backend: wgpu::Backend,
}

pub(crate) fn extent(size: UVec3) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width: size.x,
        height: size.y,
        depth_or_array_layers: size.z,
    }
}

/// A 2D texture, or with a `size.z` above 1 an array of them.
pub(crate) fn texture(
    device: &wgpu::Device,
    label: &str,
    size: UVec3,
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: extent(size),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        #[cfg(wgpu31)]
        texture_binding_view_dimension: None,
    })
}

pub(crate) fn buffer(
    device: &wgpu::Device,
    label: &str,
    size: usize,
    usage: wgpu::BufferUsages,
) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: size as u64,
        usage,
        mapped_at_creation: false,
    })
}

/// The place in a texture where a copy starts.
pub(crate) fn corner(
    texture: &wgpu::Texture,
    UVec3 { x, y, z }: UVec3,
) -> wgpu::TexelCopyTextureInfo<'_> {
    wgpu::TexelCopyTextureInfo {
        origin: wgpu::Origin3d { x, y, z },
        ..texture.as_image_copy()
    }
}

pub(crate) fn texel_bytes(format: TextureFormat) -> usize {
    format.block_copy_size(None).unwrap_or(0) as usize
}

/// A pass with one colour attachment, and perhaps a stencil buffer that starts clear.
pub(crate) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
    stencil: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations {
        load,
        store: wgpu::StoreOp::Store,
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("curvetext"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops,
        })],
        depth_stencil_attachment: stencil.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: None,
            stencil_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(0),
                store: wgpu::StoreOp::Discard,
            }),
        }),
        ..Default::default()
    })
}

fn group_layouts(device: &wgpu::Device) -> [wgpu::BindGroupLayout; 3] {
    let texture_of = |sample_type, view_dimension| BindingType::Texture {
        sample_type,
        view_dimension,
        multisampled: false,
    };
    let float = TextureSampleType::Float { filterable: true };
    let table = (
        texture_of(TextureSampleType::Uint, TextureViewDimension::D2),
        ShaderStages::VERTEX_FRAGMENT,
    );
    let sampler = (
        BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ShaderStages::FRAGMENT,
    );
    let pages = (
        texture_of(float, TextureViewDimension::D2Array),
        ShaderStages::VERTEX_FRAGMENT,
    );
    let image = (
        texture_of(float, TextureViewDimension::D2),
        ShaderStages::FRAGMENT,
    );
    let groups: [(_, &[_]); 3] = [
        ("curvetext tables", &[table, table, table, sampler]),
        ("curvetext pages", &[pages; 2]),
        ("curvetext images", &[image; 3]),
    ];
    groups.map(|(label, types)| {
        let entry = |(binding, &(ty, visibility))| wgpu::BindGroupLayoutEntry {
            binding,
            visibility,
            ty,
            count: None,
        };
        let entries: Vec<_> = (0..).zip(types).map(entry).collect();
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some(label),
            entries: &entries,
        })
    })
}

impl Gpu {
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("curvetext bilinear"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        let indices: Vec<u32> = (0..QUADS_PER_INSTANCE)
            .flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner))
            .collect();
        let quad_indices = buffer(
            device,
            "curvetext quad indices",
            size_of_val(&indices[..]),
            wgpu::BufferUsages::INDEX | wgpu::BufferUsages::COPY_DST,
        );
        queue.write_buffer(&quad_indices, 0, bytemuck::cast_slice(&indices));
        let [no_image, no_pages] = [1, 2].map(|slices| {
            texture(
                device,
                "curvetext blank",
                UVec3::new(1, 1, slices),
                TextureFormat::Rgba8Unorm,
                TextureUsages::TEXTURE_BINDING,
            )
            .create_view(&Default::default())
        });
        Self {
            device: device.clone(),
            queue: queue.clone(),
            watcher: Watcher::new(device),
            group_layouts: group_layouts(device),
            sampler,
            quad_indices,
            no_image,
            no_pages,
            backend: device.adapter_info().backend,
            max_side: device.limits().max_texture_dimension_2d,
        }
    }

    fn bind(&self, group: usize, resources: &[BindingResource<'_>]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry {
                binding,
                resource: resource.clone(),
            })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("curvetext"),
            layout: &self.group_layouts[group],
            entries: &entries,
        })
    }

    /// Binds the mesh, record and frame tables.
    pub(crate) fn bind_tables(&self, views: &[TextureView; 3]) -> wgpu::BindGroup {
        let [meshes, records, frame] = views.each_ref().map(BindingResource::TextureView);
        self.bind(
            0,
            &[
                meshes,
                records,
                frame,
                BindingResource::Sampler(&self.sampler),
            ],
        )
    }

    /// Binds the pages of coverage tiles and those of colour tiles.
    pub(crate) fn bind_pages(&self, views: &[Option<TextureView>; 2]) -> wgpu::BindGroup {
        self.bind(
            1,
            &views
                .each_ref()
                .map(|view| BindingResource::TextureView(view.as_ref().unwrap_or(&self.no_pages))),
        )
    }

    /// Binds a texture of text layers, one of glyph layers, and one of the caller's.
    pub(crate) fn bind_images(&self, views: &[Option<TextureView>; 3]) -> wgpu::BindGroup {
        self.bind(
            2,
            &views
                .each_ref()
                .map(|view| BindingResource::TextureView(view.as_ref().unwrap_or(&self.no_image))),
        )
    }

    /// Binds a texture of the caller's alone, which shows whether it can be bound.
    pub(crate) fn bind_paint(&self, view: &TextureView) -> Result<wgpu::BindGroup, Problem> {
        check_paint(&self.device, view.texture()).map_err(Problem::Texture)?;
        let views = [None, None, Some(view.clone())];
        let (group, outcome) = catch(&self.device, self.backend, || self.bind_images(&views));
        outcome.map(|()| group).map_err(Problem::Texture)
    }

    /// Uploads tightly packed rows.
    pub(crate) fn write(&self, texture: &wgpu::Texture, origin: UVec3, size: UVec2, bytes: &[u8]) {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: texture
                .format()
                .block_copy_size(None)
                .map(|texel| texel * size.x),
            rows_per_image: None,
        };
        self.queue.write_texture(
            corner(texture, origin),
            bytes,
            layout,
            extent(size.extend(1)),
        );
    }
}
