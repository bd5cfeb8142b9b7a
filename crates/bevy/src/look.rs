//! The components that change how a text looks and not its layout. Lengths are in the text's pixels.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use curvetext::{Billboard, Draw, Paint, Shadow, Surface, glam};

use crate::convert;

/// An outline around the fill.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Debug, Clone, PartialEq)]
pub struct CurveOutline {
    /// How far it reaches.
    pub width: f32,
    /// Its colour.
    pub color: Color,
}

/// A drop shadow in the text's own plane.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Debug, Clone, PartialEq)]
pub struct CurveShadow {
    /// To the right and down.
    pub offset: Vec2,
    /// As in CSS. 0 is hard.
    pub blur: f32,
    /// Its colour.
    pub color: Color,
}

/// A soft halo.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Debug, Clone, PartialEq)]
pub struct CurveGlow {
    /// How far it reaches.
    pub radius: f32,
    /// Its colour.
    pub color: Color,
}

/// Fills the text with evenly spaced colours, from the top of its box to the bottom.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Debug, Clone, PartialEq)]
pub struct CurveGradient(pub Vec<Color>);

/// Fades the text as a whole, from 1 down to 0.
#[derive(Component, Clone, Copy, Debug, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Debug, Clone, PartialEq)]
pub struct CurveOpacity(pub f32);

/// Shows only this many characters, as a typewriter does. A fraction fades the next one in.
#[derive(Component, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveReveal(pub f32);

/// Turns a text to each camera that sees it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CurveBillboard {
    /// Wholly.
    #[default]
    Facing,
    /// Only about the world's y axis.
    Upright,
    /// Wholly, and with its pixels the size of the window's logical ones at any distance.
    ConstantSize,
}

/// Bends a text away from its reader. Picking ignores the bend.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CurveSurface {
    /// Around an upright cylinder of this radius, whose axis goes through the transform.
    Cylinder(f32),
    /// Over a sphere of this radius, whose centre is at the transform.
    Sphere(f32),
}

/// Makes a `CurveText3d` take Bevy's ambient, directional, point and spot lights on whichever side is
/// seen, and cast shadows unless it has `NotShadowCaster`. It needs the feature `pbr`.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveLit;

/// The effects of one text.
#[derive(QueryData)]
pub(crate) struct Effects {
    outline: Option<&'static CurveOutline>,
    shadow: Option<&'static CurveShadow>,
    glow: Option<&'static CurveGlow>,
    gradient: Option<&'static CurveGradient>,
    pub(crate) billboard: Option<&'static CurveBillboard>,
    pub(crate) surface: Option<&'static CurveSurface>,
}

/// The same, as curvetext takes them.
pub(crate) struct Look {
    outline: Option<CurveOutline>,
    shadow: Option<CurveShadow>,
    glow: Option<CurveGlow>,
    paint: Option<Paint>,
    pub(crate) billboard: Option<CurveBillboard>,
    surface: Option<Surface>,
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

    /// `None` for a plain text.
    pub(crate) fn look(&self, surface: Option<Surface>) -> Option<Box<Look>> {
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
        let is_plain = self.reach() == 0.0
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
            Box::new(Look {
                outline,
                shadow,
                glow,
                paint,
                billboard: self.billboard.copied(),
                surface,
            })
        })
    }
}

impl Look {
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
        draw = self
            .billboard
            .map(Billboard::from)
            .into_iter()
            .fold(draw, Draw::billboard);
        draw = self.paint.iter().fold(draw, Draw::paint);
        self.surface.iter().fold(draw, Draw::surface)
    }
}
