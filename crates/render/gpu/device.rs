//! The device, and the objects that all pipelines share.

use glam::UVec2;
use wgpu::util::DeviceExt;
use wgpu::{BindingType, ShaderStages, TextureFormat, TextureSampleType, TextureUsages};

/// How many quads one instance can draw.
pub(crate) const QUADS_PER_INSTANCE: u32 = 8;

/// How many triangles of a mesh one instance can draw.
pub(crate) const TRIANGLES_PER_INSTANCE: u32 = 16;

/// A texture that can be drawn to and sampled.
pub(crate) struct Image {
    pub(crate) texture: wgpu::Texture,
    pub(crate) view: wgpu::TextureView,
    pub(crate) binding: wgpu::BindGroup,
}

impl Image {
    pub(crate) fn size(&self) -> UVec2 {
        UVec2::new(self.texture.width(), self.texture.height())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.size().element_product() as usize
            * self.texture.format().block_copy_size(None).unwrap_or(0) as usize
    }
}

pub(crate) struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) layout: wgpu::PipelineLayout,
    tables_layout: wgpu::BindGroupLayout,
    image_layout: wgpu::BindGroupLayout,
    sampler: wgpu::Sampler,
    pub(crate) quad_indices: wgpu::Buffer,
    /// Bound where a pipeline reads no image.
    pub(crate) no_image: wgpu::BindGroup,
    pub(crate) max_side: u32,
}

pub(crate) fn texture(
    device: &wgpu::Device,
    label: &str,
    size: UVec2,
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d {
            width: size.x,
            height: size.y,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    })
}

fn bind(
    device: &wgpu::Device,
    label: &str,
    layout: &wgpu::BindGroupLayout,
    resources: &[wgpu::BindingResource<'_>],
) -> wgpu::BindGroup {
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| wgpu::BindGroupEntry {
            binding,
            resource: resource.clone(),
        })
        .collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some(label),
        layout,
        entries: &entries,
    })
}

impl Gpu {
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let texture_of = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let layout_of = |label, types: &[(BindingType, ShaderStages)]| {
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
        };
        let table = (
            texture_of(TextureSampleType::Uint),
            ShaderStages::VERTEX_FRAGMENT,
        );
        let sampler = (
            BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            ShaderStages::FRAGMENT,
        );
        let tables_layout = layout_of("curvetext tables", &[table, table, table, sampler]);
        let image_layout = layout_of(
            "curvetext image",
            &[(
                texture_of(TextureSampleType::Float { filterable: true }),
                ShaderStages::FRAGMENT,
            )],
        );
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("curvetext"),
            bind_group_layouts: &[
                Some(&tables_layout),
                Some(&image_layout),
                Some(&image_layout),
            ],
            immediate_size: 0,
        });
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
        let quad_indices = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("curvetext quad indices"),
            contents: bytemuck::cast_slice(&indices),
            usage: wgpu::BufferUsages::INDEX,
        });
        let blank = texture(
            device,
            "curvetext no image",
            UVec2::ONE,
            TextureFormat::Rgba8Unorm,
            TextureUsages::TEXTURE_BINDING,
        );
        let blank = blank.create_view(&Default::default());
        let no_image = bind(
            device,
            "curvetext no image",
            &image_layout,
            &[wgpu::BindingResource::TextureView(&blank)],
        );
        let max_side = device.limits().max_texture_dimension_2d;
        Self {
            device: device.clone(),
            queue: queue.clone(),
            layout,
            tables_layout,
            image_layout,
            sampler,
            quad_indices,
            no_image,
            max_side,
        }
    }

    pub(crate) fn image(&self, label: &str, size: UVec2, format: TextureFormat) -> Image {
        let usage = TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_DST
            | TextureUsages::RENDER_ATTACHMENT;
        let texture = texture(&self.device, label, size, format, usage);
        let view = texture.create_view(&Default::default());
        Image {
            binding: self.bind_image(&view),
            texture,
            view,
        }
    }

    pub(crate) fn bind_image(&self, view: &wgpu::TextureView) -> wgpu::BindGroup {
        bind(
            &self.device,
            "curvetext image",
            &self.image_layout,
            &[wgpu::BindingResource::TextureView(view)],
        )
    }

    /// Binds the mesh, record and frame tables.
    pub(crate) fn bind_tables(&self, views: &[wgpu::TextureView; 3]) -> wgpu::BindGroup {
        let [meshes, records, frame] = views.each_ref().map(wgpu::BindingResource::TextureView);
        let resources = [
            meshes,
            records,
            frame,
            wgpu::BindingResource::Sampler(&self.sampler),
        ];
        bind(
            &self.device,
            "curvetext tables",
            &self.tables_layout,
            &resources,
        )
    }

    /// Uploads tightly packed rows.
    pub(crate) fn write(&self, texture: &wgpu::Texture, origin: UVec2, size: UVec2, bytes: &[u8]) {
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d {
                    x: origin.x,
                    y: origin.y,
                    z: 0,
                },
                ..texture.as_image_copy()
            },
            bytes,
            wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: texture
                    .format()
                    .block_copy_size(None)
                    .map(|texel| texel * size.x),
                rows_per_image: None,
            },
            wgpu::Extent3d {
                width: size.x,
                height: size.y,
                depth_or_array_layers: 1,
            },
        );
    }
}
