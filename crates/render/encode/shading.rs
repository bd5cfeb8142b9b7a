//! Gives a text in the caller's pass its light or its material.

use glam::{Vec2, Vec3, Vec4};

use super::context::{Context, Skipped};
use super::frame::Frame;
use crate::abi::shading::Shading;
use crate::abi::variant::Features;
use crate::math::bounds::Bounds;
use crate::math::convert::index;
use crate::{Draw, Light, View};

/// What shades a draw's instances.
pub(super) enum Shader {
    None,
    Light,
    /// The material that has this number in the frame.
    Material(u32),
}

impl Frame<'_> {
    /// Writes a draw's light, which its header must follow. `bounds` gives its box on the plane. What
    /// goes through a layer is shaded as it joins the picture.
    #[inline]
    pub(super) fn shading(
        &mut self,
        draw: &Draw<'_>,
        view: &View,
        bounds: impl FnOnce() -> Bounds,
    ) -> Result<Shader, Skipped> {
        let effects = draw.effects();
        if (effects.light.is_none() && effects.material.is_none()) || !self.target.has_color {
            return Ok(Shader::None);
        }
        let light = effects.light.copied().unwrap_or(Light::new(Vec3::Z));
        let (to_light, bounds) = (light.to_light.normalize_or_zero(), bounds());
        let shading = Shading {
            to_world: view.world_matrix(draw),
            to_box: [bounds.min, bounds.size().max(Vec2::splat(1e-6)).recip()],
            eye: view.eye(self.target.depth.is_some_and(|depth| depth.is_reversed)),
            to_light: to_light.extend(light.highlight.max(0.0)),
            light: Vec4::from(light.color.to_linear()).with_w(light.shininess.max(1.0)),
            ambient: light.ambient.to_linear().into(),
        };
        self.push(shading.texels())?;
        let Some(material) = effects.material else {
            return Ok(Shader::Light);
        };
        let (number, _) = self.borrowed.materials.insert_full(material.clone());
        Ok(Shader::Material(index(number)))
    }
}

impl Context<'_> {
    pub(super) fn shaded(mut self, shader: Shader) -> Self {
        self.features
            .set(Features::SHADED, !matches!(shader, Shader::None));
        if let Shader::Material(number) = shader {
            self.material = Some(number);
        }
        self
    }
}
