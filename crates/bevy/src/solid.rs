//! Solid text, as an ordinary mesh.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use curvetext::{Bevel, Draw, Extrusion};

use crate::computed::ComputedCurveText;
use crate::dialogue::CurveDialogue;
use crate::look::{
    CurveBillboard, CurveGlow, CurveGradient, CurveMaterial, CurveOpacity, CurveOutline,
    CurveReveal, CurveShadow, CurveSurface,
};
use crate::{CurveTextSystems, convert};

/// Turns a `CurveText3d` into a `Mesh3d`, in place of flat text. Give it a `MeshMaterial3d` too. Its
/// back lies at the transform, and lengths are in the text's pixels. The text's colours become the
/// mesh's vertex colours.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
pub struct CurveSolid {
    /// From the back to the front.
    pub depth: f32,
    /// How far the edges are cut in, up to half the depth.
    pub bevel: f32,
    /// Whether the bevel is a quarter circle, and not flat.
    pub is_round: bool,
}

impl Default for CurveSolid {
    fn default() -> Self {
        Self {
            depth: 8.0,
            bevel: 0.0,
            is_round: false,
        }
    }
}

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        update
            .in_set(CurveTextSystems::Bounds)
            .before(crate::bounds::update),
    );
}

fn mesh(computed: &ComputedCurveText, settings: &CurveSolid, color: Color) -> Option<Mesh> {
    // A solid may grow from nothing.
    if settings.depth == 0.0 {
        return None;
    }
    let extrusion = Extrusion::new(settings.depth).bevel(
        settings.bevel,
        if settings.is_round {
            Bevel::Round
        } else {
            Bevel::Flat
        },
    );
    let extruded = curvetext::extrude(&Draw::text(computed.layout.as_ref()?), &extrusion);
    let extruded = extruded
        .inspect_err(|error| error!("a text cannot be made solid: {error}"))
        .ok()?;
    for problem in &extruded.problems {
        warn!("{problem}; it is left out");
    }
    let solid = Some(extruded.solid).filter(|solid| !solid.indices.is_empty())?;
    let positions: Vec<_> = solid
        .positions
        .iter()
        .map(|&point| Vec3::from(point) / computed.pixels_per_unit)
        .collect();
    let own = |vertex: usize| {
        extruded
            .colors
            .get(vertex)
            .copied()
            .flatten()
            .unwrap_or(convert::color(color))
            .to_linear()
    };
    let has_colors = color != Color::WHITE || !extruded.colors.is_empty();
    let colors = has_colors.then(|| (0..positions.len()).map(own).collect::<Vec<_>>());
    let mut mesh = Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
    .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, solid.normals)
    .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, solid.uvs);
    if let Some(colors) = colors {
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, colors);
    }
    Some(mesh.with_inserted_indices(Indices::U32(solid.indices)))
}

type HasFlatEffect = Or<(
    With<CurveBillboard>,
    With<CurveReveal>,
    With<CurveDialogue>,
    With<CurveOpacity>,
    With<CurveOutline>,
    With<CurveShadow>,
    With<CurveGlow>,
    With<CurveGradient>,
    With<CurveSurface>,
    With<CurveMaterial>,
)>;

fn update(
    mut commands: Commands,
    texts: Query<
        (Entity, &ComputedCurveText, &CurveSolid, &TextColor),
        Or<(
            Changed<ComputedCurveText>,
            Changed<CurveSolid>,
            Changed<TextColor>,
        )>,
    >,
    idle: Query<Entity, (With<CurveSolid>, HasFlatEffect)>,
    mut removed: RemovedComponents<CurveSolid>,
    mut meshes: ResMut<Assets<Mesh>>,
) {
    if let Some(entity) = idle.iter().next() {
        bevy::log::warn_once!(
            "{entity} is a CurveSolid, on which billboards, reveals, fades, surfaces, materials and effects do nothing"
        );
    }
    for entity in removed.read() {
        if let Ok(mut entity) = commands.get_entity(entity) {
            entity.try_remove::<Mesh3d>();
        }
    }
    for (entity, computed, settings, color) in &texts {
        match mesh(computed, settings, color.0) {
            Some(mesh) => commands.entity(entity).try_insert(Mesh3d(meshes.add(mesh))),
            None => commands.entity(entity).try_remove::<Mesh3d>(),
        };
    }
}
