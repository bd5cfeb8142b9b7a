//! How text takes light: from the built-in material, or from the caller's own.

use std::sync::Arc;

use curvetext_outline::Color;
use glam::{Vec3, Vec4};

/// A directional light with ambient light, for [`Draw::lit`](crate::Draw::lit).
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Light {
    pub(crate) to_light: Vec3,
    pub(crate) color: Color,
    pub(crate) ambient: Color,
    pub(crate) highlight: f32,
    pub(crate) shininess: f32,
}

impl Light {
    /// A light that lies far off in the direction `to_light`. Text that faces it has its own colour,
    /// and text that faces away a fifth of that light. There is no highlight.
    pub const fn new(to_light: Vec3) -> Self {
        Self {
            to_light,
            color: Color::hex(0xe7e7e7),
            ambient: Color::hex(0x7c7c7c),
            highlight: 0.0,
            shininess: 32.0,
        }
    }

    /// Sets the light's colour. Its alpha is ignored.
    pub const fn color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// Sets the light that comes from all around. Its alpha is ignored.
    pub const fn ambient(self, ambient: Color) -> Self {
        Self { ambient, ..self }
    }

    /// Adds a highlight that reflects this share of the light. A `shininess` of 8 is matt, and one
    /// of 200 polished.
    pub const fn highlight(self, strength: f32, shininess: f32) -> Self {
        Self {
            highlight: strength,
            shininess,
            ..self
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        let colors = Vec4::from(self.color.to_array()) + Vec4::from(self.ambient.to_array());
        (colors + self.to_light.extend(self.highlight + self.shininess)).is_finite()
    }
}

/// A WGSL function that colours text, with its bind group. [`Atlas::material`](crate::Atlas::material)
/// makes one. Clones share its pipelines, which go when the last clone does.
#[derive(Clone, Debug)]
pub struct Material {
    /// Tells its shader from all others that are alive.
    pub(crate) identity: Arc<()>,
    pub(crate) module: wgpu::ShaderModule,
    pub(crate) layout: wgpu::PipelineLayout,
    pub(crate) bind_group: Option<wgpu::BindGroup>,
}

impl Material {
    /// The same function with another bind group of the same layout. It builds no pipeline.
    #[must_use]
    pub fn with_bind_group(&self, bind_group: &wgpu::BindGroup) -> Self {
        Self {
            bind_group: Some(bind_group.clone()),
            ..self.clone()
        }
    }
}

impl PartialEq for Material {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.identity, &other.identity) && self.bind_group == other.bind_group
    }
}

impl Eq for Material {}

impl std::hash::Hash for Material {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.identity), &self.bind_group).hash(state);
    }
}

/// Why a material's WGSL cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", .line.map_or(String::new(), |line| format!("line {line}: ")))]
#[non_exhaustive]
pub struct MaterialError {
    /// The line of the caller's WGSL, counted from 1, if the fault is in one place.
    pub line: Option<u32>,
    /// The compiler's words.
    pub message: String,
}
