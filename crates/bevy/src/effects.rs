//! Gathers a text's effects, and gives them to its draw.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy::text::{FontHinting, FontSmoothing};
use curvetext::{Billboard, Draw, Hinting, Paint, Shadow, Surface, glam};

use crate::convert;
use crate::look::{
    CurveBillboard, CurveGlow, CurveGradient, CurveOutline, CurveShadow, CurveSurface,
};

/// The effects of one text.
#[derive(QueryData)]
pub(crate) struct Effects {
    outline: Option<&'static CurveOutline>,
    shadow: Option<&'static CurveShadow>,
    glow: Option<&'static CurveGlow>,
    gradient: Option<&'static CurveGradient>,
    pub(crate) billboard: Option<&'static CurveBillboard>,
    pub(crate) surface: Option<&'static CurveSurface>,
    transform: Option<&'static Transform>,
    font: Option<&'static TextFont>,
    hinting: Option<&'static FontHinting>,
}

/// The same, as curvetext takes them.
#[derive(Clone, Default)]
pub(crate) struct Appearance {
    outline: Option<CurveOutline>,
    pub(crate) shadow: Option<CurveShadow>,
    glow: Option<CurveGlow>,
    paint: Option<Paint>,
    pub(crate) billboard: Option<CurveBillboard>,
    in_plane: glam::Affine2,
    surface: Option<Surface>,
    snaps: bool,
    is_hinted: bool,
}

impl From<CurveBillboard> for Billboard {
    fn from(billboard: CurveBillboard) -> Self {
        match billboard {
            CurveBillboard::Facing => Self::Facing,
            CurveBillboard::Upright => Self::Axis(glam::Vec3::Y),
            CurveBillboard::ConstantSize => Self::ConstantSize,
        }
    }
}

impl From<CurveSurface> for Surface {
    fn from(surface: CurveSurface) -> Self {
        match surface {
            CurveSurface::Cylinder(radius) => Self::cylinder(radius),
            CurveSurface::Sphere(radius) => Self::sphere(radius),
        }
    }
}

impl EffectsItem<'_, '_> {
    /// How far the effects reach beyond the ink.
    pub(crate) fn reach(&self) -> f32 {
        let shadow = self
            .shadow
            .map_or(0.0, |shadow| shadow.offset.length() + 1.5 * shadow.blur);
        let glow = self.glow.map_or(0.0, |glow| 1.5 * glow.radius);
        self.outline.map_or(0.0, |outline| outline.width.max(0.0)) + shadow.max(glow).max(0.0)
    }

    /// What a billboard keeps of its own transform.
    pub(crate) fn in_plane(&self) -> glam::Affine2 {
        let (Some(billboard), Some(transform)) = (self.billboard, self.transform) else {
            return glam::Affine2::IDENTITY;
        };
        let scale = if *billboard == CurveBillboard::ConstantSize {
            transform.scale.truncate()
        } else {
            Vec2::ONE
        };
        let (_, _, roll) = transform.rotation.to_euler(EulerRot::YXZ);
        glam::Affine2::from_scale_angle_translation(
            scale.to_array().into(),
            -roll,
            glam::Vec2::ZERO,
        )
    }

    /// `None` for a plain text.
    pub(crate) fn look(&self, surface: Option<Surface>) -> Option<Box<Appearance>> {
        let paint =
            self.gradient
                .filter(|gradient| !gradient.0.is_empty())
                .map(|CurveGradient(colors)| {
                    let step = 1.0 / (colors.len().max(2) - 1) as f32;
                    let stops = colors
                        .iter()
                        .enumerate()
                        .map(|(at, &color)| (at as f32 * step, convert::color(color)));
                    Paint::linear(glam::Vec2::ZERO, glam::Vec2::Y, stops)
                });
        let snaps = self
            .font
            .is_some_and(|font| font.font_smoothing == FontSmoothing::None);
        let is_hinted = !snaps && self.hinting == Some(&FontHinting::Enabled);
        let is_plain = self.reach() == 0.0
            && !snaps
            && !is_hinted
            && self.shadow.is_none()
            && self.billboard.is_none()
            && paint.is_none()
            && surface.is_none();
        let (outline, shadow, glow) = (
            self.outline.copied(),
            self.shadow.copied(),
            self.glow.copied(),
        );
        (!is_plain).then(|| {
            Box::new(Appearance {
                outline,
                shadow,
                glow,
                paint,
                billboard: self.billboard.copied(),
                in_plane: self.in_plane(),
                surface,
                snaps,
                is_hinted,
            })
        })
    }
}

impl Appearance {
    pub(crate) fn apply<'a>(&'a self, mut draw: Draw<'a>) -> Draw<'a> {
        if let Some(outline) = self.outline {
            draw = draw.outline(outline.width, convert::color(outline.color));
        }
        if let Some(CurveShadow {
            offset,
            blur,
            color,
        }) = self.shadow
        {
            draw = draw.shadow(Shadow::new(offset.x, offset.y, convert::color(color)).blur(blur));
        }
        if let Some(glow) = self.glow {
            draw = draw.glow(glow.radius, convert::color(glow.color));
        }
        if let Some(billboard) = self.billboard {
            draw = draw.billboard(billboard.into()).in_plane(self.in_plane);
        }
        if let Some(paint) = &self.paint {
            draw = draw.paint(paint);
        }
        if let Some(surface) = &self.surface {
            draw = draw.surface(surface);
        }
        if self.is_hinted {
            draw = draw.hinting(Hinting::Light);
        }
        draw.snap(self.snaps)
    }
}
