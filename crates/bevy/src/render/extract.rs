//! Copies what the render world needs of the visible texts.

use std::any::TypeId;
use std::sync::Arc;

use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::query::QueryData;
use bevy::image::{ImageFilterMode, ImageSampler};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::render_resource::DefaultImageSamplerDescriptor;
use curvetext::{Draw, GlyphBlock, GlyphStyle, Icons};

use crate::computed::ComputedCurveText;
use crate::convert;
use crate::effects::{Appearance, Effects};
use crate::look::{CurveDepth, CurveDepthBias, CurveLit, CurveMaterial, CurveOpacity};
use crate::text::{CurveIcons, CurveText2d, CurveText3d};

#[cfg(not(feature = "pbr"))]
pub(crate) type IsFlat = ();
#[cfg(feature = "pbr")]
pub(crate) type IsFlat = Without<crate::solid::CurveSolid>;

/// What a text does with the depth buffer. Each needs a renderer of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum DepthUse {
    Tests,
    Writes,
    Ignores,
}

impl DepthUse {
    pub(super) const ALL: [Self; 3] = [Self::Tests, Self::Writes, Self::Ignores];
}

/// Where a text's colour comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shading {
    Plain,
    /// Its own, and any fog.
    Fogged,
    Lit,
    /// The material of its entity.
    Custom,
}

#[derive(Clone)]
pub(super) struct ExtractedText {
    pub(super) entity: Entity,
    pub(super) block: GlyphBlock,
    styles: Option<Arc<[GlyphStyle]>>,
    color: curvetext::Color,
    pub(super) opacity: f32,
    pub(super) look: Option<Box<Appearance>>,
    pub(super) shading: Shading,
    pub(super) depth: DepthUse,
    /// It is added to its nearness, when it is sorted.
    pub(super) sort_bias: f32,
    /// From its pixels to the world, or to the viewport's pixels.
    pub(super) matrix: Mat4,
    /// Its place among the UI's nodes.
    pub(super) stack_index: Option<f32>,
    pub(super) clips: Clips,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Clips {
    pub(super) in_viewport: Option<Rect>,
    pub(super) on_plane: Option<Rect>,
}

impl ExtractedText {
    pub(super) fn draw<'a>(&'a self, icons: &'a Icons) -> Draw<'a> {
        let mut draw = Draw::text(&self.block)
            .matrix(convert::matrix(self.matrix))
            .color(self.color)
            .opacity(self.opacity);
        if let Some(look) = &self.look {
            draw = look.apply(draw);
        }
        if let Some(styles) = &self.styles {
            draw = draw.glyph_styles(styles);
        }
        if let Some(rect) = self.clips.in_viewport {
            draw = draw.clip_screen(convert::kurbo_rect(rect));
        }
        if let Some(rect) = self.clips.on_plane {
            draw = draw.clip_plane(convert::kurbo_rect(rect));
        }
        if self.block.runs().iter().any(|run| run.icon.is_some()) {
            draw = draw.icons(icons);
        }
        draw
    }

    /// The corners of its box, in the world.
    #[cfg(feature = "pbr")]
    pub(super) fn corners(&self) -> [Vec3; 4] {
        let Rect { min, max } = convert::rect(self.block.bounds());
        [min, max, min.with_x(max.x), max.with_x(min.x)]
            .map(|corner| self.matrix.transform_point3(corner.extend(0.0)))
    }

    /// Gives it the hard shadow of one of Bevy's components, unless it has one of ours.
    #[cfg(feature = "sprite")]
    pub(super) fn add_shadow(&mut self, offset: Vec2, color: Color) {
        self.look
            .get_or_insert_default()
            .shadow
            .get_or_insert(crate::look::CurveShadow {
                offset,
                blur: 0.0,
                color,
            });
    }
}

#[derive(QueryData)]
pub(super) struct Drawn {
    entity: Entity,
    pub(super) computed: Option<&'static ComputedCurveText>,
    color: &'static TextColor,
    opacity: Option<&'static CurveOpacity>,
    effects: Effects,
    is_lit: Has<CurveLit>,
    has_material: Has<CurveMaterial>,
}

impl DrawnItem<'_, '_> {
    /// Some glyphs, with the entity's look.
    pub(super) fn with_block(&self, block: &GlyphBlock, matrix: Mat4) -> ExtractedText {
        let surface = self.computed.and_then(|computed| computed.surface.as_ref());
        ExtractedText {
            entity: self.entity,
            block: block.clone(),
            styles: None,
            color: convert::color(self.color.0),
            opacity: self.opacity.map_or(1.0, |opacity| opacity.0),
            look: self.effects.look(surface.map(|kept| kept.1.clone())),
            shading: if self.has_material {
                Shading::Custom
            } else {
                Shading::Plain
            },
            depth: DepthUse::Tests,
            sort_bias: 0.0,
            matrix,
            stack_index: None,
            clips: Clips::default(),
        }
    }

    /// Its own layout. `None` if it has none.
    pub(super) fn extract(&self, matrix: Mat4) -> Option<ExtractedText> {
        let computed = self.computed?;
        Some(ExtractedText {
            styles: computed.styles.clone(),
            ..self.with_block(computed.layout.as_ref()?.block(), matrix)
        })
    }

    pub(super) fn in_world(&self, transform: &GlobalTransform) -> Option<ExtractedText> {
        self.extract(self.computed?.to_world(transform))
    }
}

#[derive(Default)]
pub(super) struct CameraTexts {
    pub(super) texts: Vec<ExtractedText>,
    pub(super) scale_factor: f32,
}

/// The texts of each camera, by its entity in the main world.
#[derive(Resource, Default)]
pub(super) struct Extracted {
    pub(super) cameras: EntityHashMap<CameraTexts>,
    pub(super) icons: Vec<ExtractedIcon>,
}

#[derive(Clone, PartialEq)]
pub(super) struct ExtractedIcon {
    pub(super) name: String,
    pub(super) image: AssetId<Image>,
    /// Whether its sampler takes the nearest texel.
    pub(super) is_pixelated: bool,
}

/// The texts in the world that a camera sees.
pub(crate) fn texts_seen(visible: &VisibleEntities, is_3d: bool) -> &[Entity] {
    visible.get(if is_3d {
        TypeId::of::<CurveText3d>()
    } else {
        TypeId::of::<CurveText2d>()
    })
}

/// A matrix that brings a point some way nearer to a camera, and leaves it where it is in the picture.
fn nearer(point: Vec3, by: f32, camera: &Camera, eye: &GlobalTransform) -> Mat4 {
    if camera.clip_from_view().w_axis.w == 1.0 {
        return Mat4::from_translation(eye.back() * by);
    }
    let scale = (1.0 - by / point.distance(eye.translation())).max(0.01);
    Mat4::from_translation(eye.translation())
        * Mat4::from_scale(Vec3::splat(scale))
        * Mat4::from_translation(-eye.translation())
}

pub(super) fn icons(
    mut extracted: ResMut<Extracted>,
    icons: Extract<Res<CurveIcons>>,
    images: Extract<Res<Assets<Image>>>,
    usual: Res<DefaultImageSamplerDescriptor>,
) {
    if !icons.is_changed() && !images.is_changed() {
        return;
    }
    extracted.icons.clear();
    for (name, image) in icons.iter() {
        let is_pixelated = match images.get(image).map(|image| &image.sampler) {
            Some(ImageSampler::Descriptor(own)) => own.mag_filter == ImageFilterMode::Nearest,
            Some(ImageSampler::Default) => usual.mag_filter == ImageFilterMode::Nearest,
            // It is still loading.
            None => false,
        };
        extracted.icons.push(ExtractedIcon {
            name: name.clone(),
            image: image.id(),
            is_pixelated,
        });
    }
}

pub(super) fn world(
    mut extracted: ResMut<Extracted>,
    cameras: Extract<
        Query<(
            Entity,
            &Camera,
            &GlobalTransform,
            &VisibleEntities,
            Has<Camera3d>,
        )>,
    >,
    texts: Extract<
        Query<
            (
                Drawn,
                &GlobalTransform,
                Option<&CurveDepth>,
                Option<&CurveDepthBias>,
            ),
            IsFlat,
        >,
    >,
) {
    /// More than the depth of any scene, and little enough to keep the order of those that have it.
    const OVER_ALL: f32 = 1e5;

    extracted
        .cameras
        .retain(|&entity, _| cameras.get(entity).is_ok_and(|camera| camera.1.is_active));
    for (entity, camera, eye, visible, is_3d) in cameras.iter().filter(|camera| camera.1.is_active)
    {
        let own = extracted.cameras.entry(entity).or_default();
        own.scale_factor = camera.target_scaling_factor().unwrap_or(1.0);
        own.texts.clear();
        for (drawn, transform, depth, bias) in texts_seen(visible, is_3d)
            .iter()
            .filter_map(|&entity| texts.get(entity).ok())
        {
            let Some(mut text) = drawn.in_world(transform) else {
                continue;
            };
            if is_3d {
                if let Some(bias) = bias {
                    text.matrix =
                        nearer(transform.translation(), bias.0, camera, eye) * text.matrix;
                }
                if text.shading == Shading::Plain && drawn.is_lit {
                    text.shading = Shading::Lit;
                } else if text.shading == Shading::Plain && depth != Some(&CurveDepth::Over) {
                    text.shading = Shading::Fogged;
                }
                match depth.copied().unwrap_or_default() {
                    CurveDepth::Tested => {}
                    CurveDepth::Written => text.depth = DepthUse::Writes,
                    CurveDepth::Over => {
                        (text.depth, text.sort_bias) = (DepthUse::Ignores, OVER_ALL)
                    }
                    CurveDepth::Dimmed(opacity) => {
                        own.texts.push(ExtractedText {
                            depth: DepthUse::Ignores,
                            opacity: opacity * text.opacity,
                            ..text.clone()
                        });
                    }
                }
            }
            own.texts.push(text);
        }
    }
}
