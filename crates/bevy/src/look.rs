//! The components that change how a text looks and not its layout. Lengths are in the text's pixels.

use bevy::prelude::*;

/// An outline around the fill.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveOutline {
    /// How far it reaches.
    pub width: f32,
    /// Its colour.
    pub color: Color,
}

/// A drop shadow in the text's own plane.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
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
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveGlow {
    /// How far it reaches.
    pub radius: f32,
    /// Its colour.
    pub color: Color,
}

/// Fills the text with evenly spaced colours, from the top of its box to the bottom.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveGradient(pub Vec<Color>);

/// Fades the text as a whole, from 1 down to 0.
#[derive(Component, Clone, Copy, Debug, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveOpacity(pub f32);

/// Shows only this many clusters, as a typewriter does. A fraction fades the next one in. A ligature is
/// one cluster; a `CurveDialogue` counts its letters.
#[derive(Component, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveReveal(pub f32);

/// Turns a text to each camera that sees it. Its own `Transform` still scales it, and rolls it about z.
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
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CurveSurface {
    /// Around an upright cylinder of this radius, whose axis goes through the transform.
    Cylinder(f32),
    /// Over a sphere of this radius, whose centre is at the transform.
    Sphere(f32),
}

/// Which time a text's animations and its dialogue follow.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CurveClock {
    /// The game's, which stops while it is paused.
    #[default]
    Virtual,
    /// The wall clock's, as for a pause menu.
    Real,
}

/// How a `CurveText3d` meets the scene's depth.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CurveDepth {
    /// What is in front hides it.
    #[default]
    Tested,
    /// It also writes depth, which depth of field and order-independent transparency read.
    Written,
    /// It is drawn over everything, and takes no fog.
    Over,
    /// Where it is hidden, it shows through with this opacity.
    Dimmed(f32),
}

/// Counts a `CurveText3d` as this many units nearer to each camera than it is. It looks the same.
#[derive(Component, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveDepthBias(pub f32);

/// Makes a text in the world a label of constant size, which fades out where it would overlap one
/// of a higher priority.
#[derive(Component, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(CurveBillboard::ConstantSize)]
pub struct CurveLabel(pub i32);

/// Colours a text by a WGSL asset, in place of any light and fog. It follows the asset's reloads.
///
/// The shader defines `fn material(text: TextFragment) -> vec4f`, as for `curvetext::Atlas::material`,
/// and can read `parameters`, which is an `array<vec4f, 4>`.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CurveMaterial {
    /// A `.wgsl` file.
    pub shader: Handle<Shader>,
    /// They may change in every frame.
    pub parameters: [Vec4; 4],
}

impl CurveMaterial {
    /// A material whose parameters are 0.
    pub fn new(shader: Handle<Shader>) -> Self {
        Self {
            shader,
            parameters: default(),
        }
    }
}

/// Makes a `CurveText3d` take Bevy's lights, their shadows and the camera's environment map on
/// whichever side is seen, and cast shadows unless it has `NotShadowCaster`. It needs the feature `pbr`.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveLit;

impl Default for CurveOutline {
    fn default() -> Self {
        Self {
            width: 2.0,
            color: Color::BLACK,
        }
    }
}

impl Default for CurveShadow {
    fn default() -> Self {
        Self {
            offset: Vec2::splat(2.0),
            blur: 0.0,
            color: Color::BLACK,
        }
    }
}

impl Default for CurveGlow {
    fn default() -> Self {
        Self {
            radius: 8.0,
            color: Color::WHITE,
        }
    }
}

impl Default for CurveOpacity {
    fn default() -> Self {
        Self(1.0)
    }
}

impl Default for CurveSurface {
    fn default() -> Self {
        Self::Cylinder(100.0)
    }
}
