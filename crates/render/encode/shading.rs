//! Gives a text in the caller's pass its light or its material.

use curvetext_mesh::Texel;
use glam::{Vec2, Vec3, Vec4};

use super::context::{Clips, Context, Dest, Plane, Skipped};
use super::frame::Frame;
use crate::abi::shading::Shading;
use crate::abi::variant::Features;
use crate::math::bounds::Bounds;
use crate::{Draw, Light, View};

/// A draw, with what its shading is measured against.
pub(super) struct Shaded<'a, F> {
    pub(super) draw: &'a Draw<'a>,
    pub(super) view: &'a View,
    /// Gives its box on the plane.
    pub(super) bounds: F,
}

impl Frame<'_> {
    /// As [`header`](Self::header), for the caller's pass. What goes through a layer is shaded here,
    /// as it joins the picture.
    #[inline]
    pub(super) fn shaded_header<'p>(
        &mut self,
        Shaded { draw, view, bounds }: Shaded<'_, impl FnOnce() -> Bounds>,
        plane: Plane<'p>,
        dest: Dest,
        clips: &Clips,
        paint: &[Texel],
    ) -> Result<Context<'p>, Skipped> {
        let effects = draw.effects();
        if (effects.light.is_none() && effects.material.is_none()) || !self.target.has_color {
            return self.header(plane, dest, clips, paint);
        }
        let (light, bounds) = (
            effects.light.copied().unwrap_or(Light::new(Vec3::Z)),
            bounds(),
        );
        let shading = Shading {
            to_world: view.world_matrix(draw),
            to_box: [bounds.min, bounds.size().max(Vec2::splat(1e-6)).recip()],
            eye: view.eye(self.target.depth.is_some_and(|depth| depth.is_reversed)),
            to_light: light
                .to_light
                .normalize_or_zero()
                .extend(light.highlight.max(0.0)),
            light: Vec4::from(light.color.to_linear()).with_w(light.shininess.max(1.0)),
            ambient: light.ambient.to_linear().into(),
        };
        self.push(shading.texels())?;
        let mut context = self.header(plane, dest, clips, paint)?;
        context.features |= Features::SHADED;
        context.material = effects
            .material
            .map(|material| self.borrowed.materials.number_of(material));
        Ok(context)
    }
}
