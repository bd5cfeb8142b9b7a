//! One text or shape in a frame: what, where and how.

use curvetext_mesh::Extrusion;
use curvetext_mesh::curves::{FillRule, Path};
use curvetext_outline::{Color, GlyphBlock};
use glam::{Affine2, Mat4, Vec3};
use kurbo::{Join, Rect};

use crate::{
    Billboard, GlyphStyle, Hinting, Icons, Light, Material, Mode, Paint, Palette, Shadow, Shape,
    Surface,
};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Content<'a> {
    Text(&'a GlyphBlock),
    Shape(&'a Shape),
    Moving(&'a Path, FillRule),
}

/// The settings that most draws leave alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effects<'a> {
    pub(crate) outline: Option<(f32, Color)>,
    pub(crate) join: Join,
    pub(crate) shadow: Option<Shadow>,
    pub(crate) glow: Option<Shadow>,
    pub(crate) paint: Option<&'a Paint>,
    pub(crate) screen_clip: Option<Rect>,
    pub(crate) plane_clip: Option<Rect>,
    pub(crate) billboard: Option<Billboard>,
    pub(crate) in_plane: Option<Affine2>,
    pub(crate) culls_back: bool,
    pub(crate) horizon_fade_px: Option<f32>,
    pub(crate) surface: Option<&'a Surface>,
    pub(crate) glyph_styles: &'a [GlyphStyle],
    pub(crate) palette: Option<&'a Palette>,
    pub(crate) icons: Option<&'a Icons>,
    pub(crate) snaps: bool,
    pub(crate) hinting: Hinting,
    pub(crate) light: Option<&'a Light>,
    pub(crate) material: Option<&'a Material>,
    pub(crate) extrusion: Option<Extrusion>,
}

const NO_EFFECTS: Effects<'static> = Effects {
    outline: None,
    join: Join::Round,
    shadow: None,
    glow: None,
    paint: None,
    screen_clip: None,
    plane_clip: None,
    billboard: None,
    in_plane: None,
    culls_back: false,
    horizon_fade_px: None,
    surface: None,
    glyph_styles: &[],
    palette: None,
    icons: None,
    snaps: false,
    hinting: Hinting::None,
    light: None,
    material: None,
    extrusion: None,
};

/// A text or shape to draw in this frame, with its place and its look.
///
/// Make these anew each frame; they only borrow. Lengths are pixels of the text plane, where y
/// points down, unless they say otherwise.
///
/// ```
/// use curvetext::{Color, Draw, GlyphBlock};
///
/// fn score(text: &GlyphBlock) -> Draw<'_> {
///     Draw::text(text).at(24.0, 16.0).color(Color::WHITE).outline(2.0, Color::BLACK)
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Draw<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) matrix: Mat4,
    pub(crate) color: Color,
    pub(crate) opacity: f32,
    pub(crate) mode: Mode,
    pub(crate) effects: Option<Box<Effects<'a>>>,
}

impl<'a> Draw<'a> {
    /// A layout or a [`GlyphBlock`], in black, at the origin.
    pub fn text(text: &'a impl AsRef<GlyphBlock>) -> Self {
        Self::new(Content::Text(text.as_ref()))
    }

    /// A shape, at the origin. Layers with no colour of their own are black.
    pub fn shape(shape: &'a Shape) -> Self {
        Self::new(Content::Shape(shape))
    }

    /// A path that changes every frame, in black. It is drawn by the stencil method, with no mesh
    /// and nothing kept, and takes no outline, shadow, glow, paint or surface.
    pub fn moving(path: &'a Path, rule: FillRule) -> Self {
        Self::new(Content::Moving(path, rule))
    }

    fn new(content: Content<'a>) -> Self {
        Self {
            content,
            matrix: Mat4::IDENTITY,
            color: Color::BLACK,
            opacity: 1.0,
            mode: Mode::Auto,
            effects: None,
        }
    }

    pub(crate) fn effects(&self) -> &Effects<'a> {
        self.effects.as_deref().unwrap_or(&NO_EFFECTS)
    }

    fn with(mut self, change: impl FnOnce(&mut Effects<'a>)) -> Self {
        change(self.effects.get_or_insert_with(|| Box::new(NO_EFFECTS)));
        self
    }

    /// Sets the matrix to a move by (`x`, `y`).
    pub fn at(self, x: f32, y: f32) -> Self {
        self.matrix(Mat4::from_translation(Vec3::new(x, y, 0.0)))
    }

    /// Sets the matrix from the text plane to the world, or to logical pixels in a
    /// [`View`](crate::View) with no camera. One that flattens the plane to a line draws nothing.
    pub fn matrix(self, matrix: Mat4) -> Self {
        Self { matrix, ..self }
    }

    /// Sets the fill of everything that has no colour of its own. Its alpha also fades colour
    /// glyphs and paints.
    pub fn color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// Fades the text as a whole, so that its outline and shadow do not show through its fill.
    pub fn opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Chooses between meshes and tiles.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Adds an outline this wide outside the fill. With a transparent fill, the text is hollow.
    ///
    /// The width can be animated, which is cheapest with round joins.
    pub fn outline(self, width_px: f32, color: Color) -> Self {
        self.with(|effects| effects.outline = Some((width_px, color)))
    }

    /// Sets the shape of the outline's corners. The default is round.
    pub fn outline_join(self, join: Join) -> Self {
        self.with(|effects| effects.join = join)
    }

    /// Adds a drop shadow of the fill and the outline.
    pub fn shadow(self, shadow: Shadow) -> Self {
        self.with(|effects| effects.shadow = Some(shadow))
    }

    /// Adds a soft halo that reaches about `radius_px` beyond the fill and the outline.
    pub fn glow(self, radius_px: f32, color: Color) -> Self {
        let glow = Shadow::new(0.0, 0.0, color)
            .spread(0.25 * radius_px)
            .blur(0.75 * radius_px);
        self.with(|effects| effects.glow = Some(glow))
    }

    /// Fills with a gradient or texture, in place of the colour.
    pub fn paint(self, paint: &'a Paint) -> Self {
        self.with(|effects| effects.paint = Some(paint))
    }

    /// Shows only what lies in a rectangle of the view, in logical pixels.
    pub fn clip_screen(self, rect: Rect) -> Self {
        self.with(|effects| effects.screen_clip = Some(rect))
    }

    /// Shows only what lies in a rectangle of the text plane.
    pub fn clip_plane(self, rect: Rect) -> Self {
        self.with(|effects| effects.plane_clip = Some(rect))
    }

    /// Turns the text to the view's camera.
    pub fn billboard(self, billboard: Billboard) -> Self {
        self.with(|effects| effects.billboard = Some(billboard))
    }

    /// Transforms the text within its own plane, before its matrix applies. This is how to roll,
    /// scale, mirror or shift a billboard.
    pub fn in_plane(self, transform: Affine2) -> Self {
        self.with(|effects| effects.in_plane = Some(transform))
    }

    /// With `true`, text is not drawn where it is seen from behind, or mirrored.
    pub fn cull_back_faces(self, culls: bool) -> Self {
        self.with(|effects| effects.culls_back = culls)
    }

    /// Fades text out towards the horizon (Loop and Blinn 2005, section 6). It is gone where an em
    /// is squeezed to `em_px` physical pixels, and whole at four times that.
    pub fn horizon_fade(self, em_px: f32) -> Self {
        self.with(|effects| effects.horizon_fade_px = Some(em_px))
    }

    /// Bends the text over a surface.
    pub fn surface(self, surface: &'a Surface) -> Self {
        self.with(|effects| effects.surface = Some(surface))
    }

    /// Changes glyphs one by one, in the order of [`GlyphBlock::glyphs`]. Those past the end of
    /// the slice stay as they are. A cluster, such as a letter with its marks, moves as one piece:
    /// it takes the offset, rotation and scale of its first glyph that has an advance.
    pub fn glyph_styles(self, styles: &'a [GlyphStyle]) -> Self {
        self.with(|effects| effects.glyph_styles = styles)
    }

    /// Chooses the colours of colour glyphs.
    pub fn palette(self, palette: &'a Palette) -> Self {
        self.with(|effects| effects.palette = Some(palette))
    }

    /// Gives the pictures of the icons that the text names.
    pub fn icons(self, icons: &'a Icons) -> Self {
        self.with(|effects| effects.icons = Some(icons))
    }

    /// With `true`, baselines, glyph origins and rules are put on whole device pixels, as a pixel font
    /// needs. That stops while the text is turned or tilted, or changes size.
    pub fn snap(self, snaps: bool) -> Self {
        self.with(|effects| effects.snaps = snaps)
    }

    /// Fits small glyphs to the rows of pixels, and puts their baselines on whole ones. That stops
    /// when snapping would, and does not apply to [`Mode::Mesh`].
    pub fn hinting(self, hinting: Hinting) -> Self {
        self.with(|effects| effects.hinting = hinting)
    }

    /// Lights the text, on whichever side is seen. Its outline and shadow are lit too.
    pub fn lit(self, light: &'a Light) -> Self {
        self.with(|effects| effects.light = Some(light))
    }

    /// Has the caller's own WGSL colour the text, in place of any light.
    pub fn material(self, material: &'a Material) -> Self {
        self.with(|effects| effects.material = Some(material))
    }

    /// Makes the fill solid. It stands out of the plane along +z, where any outline and shadow stay.
    ///
    /// It needs a view with a camera, and a target whose depth is tested and written. Its edges are
    /// smooth only under MSAA. A colour glyph gives its silhouette, and a bitmap glyph stays flat.
    pub fn extrude(self, extrusion: Extrusion) -> Self {
        self.with(|effects| effects.extrusion = Some(extrusion))
    }

    /// The name of a setting that a moving path cannot have.
    pub(crate) fn needs_meshes(&self) -> Option<&'static str> {
        let effects = self.effects.as_deref()?;
        let settings = [
            effects.outline.map(|_| "an outline"),
            effects.shadow.or(effects.glow).map(|_| "a shadow or glow"),
            effects.paint.map(|_| "a paint"),
            effects.surface.map(|_| "a surface"),
            effects.extrusion.map(|_| "depth"),
        ];
        settings.into_iter().flatten().next()
    }

    /// The name of a setting that is NaN or infinite.
    pub(crate) fn not_finite(&self) -> Option<&'static str> {
        let is_color = |color: Color| glam::Vec4::from(color.to_array()).is_finite();
        let first_bad = |checks: &[(bool, &'static str)]| {
            checks.iter().find(|check| !check.0).map(|check| check.1)
        };
        first_bad(&[
            (self.matrix.is_finite(), "matrix"),
            (is_color(self.color), "colour"),
            (self.opacity.is_finite(), "opacity"),
        ])
        .or_else(|| {
            let effects = self.effects.as_deref()?;
            let is_shadow =
                |s: Shadow| is_color(s.color) && (s.offset + s.blur_px + s.spread_px).is_finite();
            let is_style = |style: &GlyphStyle| {
                (style.offset.x + style.offset.y + style.rotation + style.scale + style.opacity)
                    .is_finite()
                    && style.color.is_none_or(is_color)
            };
            first_bad(&[
                (
                    effects
                        .outline
                        .is_none_or(|(width, color)| width.is_finite() && is_color(color)),
                    "outline",
                ),
                (
                    effects.in_plane.is_none_or(|map| map.is_finite()),
                    "transform in the plane",
                ),
                (effects.light.is_none_or(Light::is_finite), "light"),
                (effects.shadow.is_none_or(is_shadow), "shadow"),
                (effects.glow.is_none_or(is_shadow), "glow"),
                (effects.paint.is_none_or(Paint::is_finite), "paint"),
                (
                    ![effects.screen_clip, effects.plane_clip]
                        .iter()
                        .flatten()
                        .any(Rect::is_nan),
                    "clip",
                ),
                (
                    effects.horizon_fade_px.is_none_or(f32::is_finite),
                    "horizon fade",
                ),
                (
                    effects.glyph_styles.iter().all(is_style),
                    "style of a glyph",
                ),
            ])
        })
    }
}
