//! Copies what the render world needs of the visible texts.

use std::any::TypeId;
use std::sync::Arc;

use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy::render::Extract;
use curvetext::{Draw, GlyphStyle, Icons, Layout};

use crate::computed::ComputedCurveText;
use crate::convert;
use crate::look::{CurveLit, CurveOpacity, Effects, Look};
use crate::text::{CurveIcons, CurveText2d, CurveText3d};

#[cfg(not(feature = "pbr"))]
pub(super) type IsFlat = ();
#[cfg(feature = "pbr")]
pub(super) type IsFlat = Without<crate::solid::CurveSolid>;

pub(super) struct ExtractedText {
    layout: Arc<Layout>,
    styles: Option<Arc<[GlyphStyle]>>,
    color: curvetext::Color,
    opacity: f32,
    has_icons: bool,
    pub(super) look: Option<Box<Look>>,
    pub(super) is_lit: bool,
    /// From its pixels to the world, or to the viewport's pixels.
    pub(super) matrix: Mat4,
    /// Its place among the UI's nodes.
    pub(super) stack_index: Option<f32>,
    /// What it is clipped to: in the viewport, and on its own plane.
    pub(super) clips: [Option<Rect>; 2],
}

impl ExtractedText {
    pub(super) fn draw<'a>(&'a self, icons: &'a Icons) -> Draw<'a> {
        let mut draw = Draw::text(&*self.layout)
            .matrix(convert::matrix(self.matrix))
            .color(self.color)
            .opacity(self.opacity);
        draw = self.look.iter().fold(draw, |draw, look| look.apply(draw));
        draw = self
            .styles
            .as_deref()
            .into_iter()
            .fold(draw, Draw::glyph_styles);
        draw = self.clips[0]
            .map(convert::kurbo_rect)
            .into_iter()
            .fold(draw, Draw::clip_screen);
        draw = self.clips[1]
            .map(convert::kurbo_rect)
            .into_iter()
            .fold(draw, Draw::clip_plane);
        if self.has_icons {
            draw.icons(icons)
        } else {
            draw
        }
    }

    /// The corners of its box, in the world.
    #[cfg(feature = "pbr")]
    pub(super) fn corners(&self) -> [Vec3; 4] {
        let Rect { min, max } = convert::rect(self.layout.bounds());
        [min, max, min.with_x(max.x), max.with_x(min.x)]
            .map(|corner| self.matrix.transform_point3(corner.extend(0.0)))
    }
}

#[derive(QueryData)]
pub(super) struct Drawn {
    pub(super) computed: &'static ComputedCurveText,
    color: &'static TextColor,
    opacity: Option<&'static CurveOpacity>,
    effects: Effects,
    is_lit: Has<CurveLit>,
}

impl DrawnItem<'_, '_> {
    /// `None` for a text with no layout.
    pub(super) fn extract(&self, matrix: Mat4) -> Option<ExtractedText> {
        let layout = self.computed.layout.clone()?;
        Some(ExtractedText {
            has_icons: self.computed.has_markup
                && layout.block().runs().iter().any(|run| run.icon.is_some()),
            layout,
            styles: self.computed.styles.clone(),
            color: convert::color(self.color.0),
            opacity: self.opacity.map_or(1.0, |opacity| opacity.0),
            look: self
                .effects
                .look(self.computed.surface.as_ref().map(|kept| kept.1.clone())),
            is_lit: self.is_lit,
            matrix,
            stack_index: None,
            clips: [None; 2],
        })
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
    pub(super) icons: Vec<(String, AssetId<Image>)>,
}

/// The texts in the world that a camera sees.
pub(crate) fn texts_seen(visible: &VisibleEntities, is_3d: bool) -> &[Entity] {
    visible.get(if is_3d {
        TypeId::of::<CurveText3d>()
    } else {
        TypeId::of::<CurveText2d>()
    })
}

pub(super) fn world(
    mut extracted: ResMut<Extracted>,
    cameras: Extract<Query<(Entity, &Camera, &VisibleEntities, Has<Camera3d>)>>,
    texts: Extract<Query<(Drawn, &GlobalTransform), IsFlat>>,
    icons: Extract<Res<CurveIcons>>,
) {
    if icons.is_changed() {
        extracted.icons = icons
            .iter()
            .map(|(name, image)| (name.clone(), image.id()))
            .collect();
    }
    extracted
        .cameras
        .retain(|&entity, _| cameras.get(entity).is_ok_and(|camera| camera.1.is_active));
    for (entity, camera, visible, is_3d) in cameras.iter().filter(|camera| camera.1.is_active) {
        let own = extracted.cameras.entry(entity).or_default();
        own.scale_factor = camera.target_scaling_factor().unwrap_or(1.0);
        own.texts.clear();
        let seen = texts_seen(visible, is_3d)
            .iter()
            .filter_map(|&entity| texts.get(entity).ok());
        own.texts.extend(
            seen.filter_map(|(text, transform)| text.extract(text.computed.to_world(transform))),
        );
    }
}
