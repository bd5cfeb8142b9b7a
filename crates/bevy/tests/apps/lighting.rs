//! Lit text, its shadows, and solid text.

use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy_curvetext::prelude::*;

use crate::stage::{Stage, assert_color, stem};

fn matt(stage: &mut Stage) -> MeshMaterial3d<StandardMaterial> {
    MeshMaterial3d(stage.add(StandardMaterial {
        perceptual_roughness: 1.0,
        reflectance: 0.0,
        ..default()
    }))
}

fn toward_the_middle(x: f32, z: f32) -> Transform {
    Transform::from_xyz(x, 0.0, z).looking_at(Vec3::ZERO, Vec3::Y)
}

#[test]
fn lit_text_is_as_bright_as_a_matt_mesh_under_each_kind_of_light() {
    let mut stage = Stage::new();
    stage.camera_3d();
    let text = stage.spawn((CurveText3d::new("I"), stem(), CurveLit));
    let (mesh, material) = (
        Mesh3d(stage.add(Rectangle::new(2.0, 2.0))),
        matt(&mut stage),
    );
    stage.spawn((mesh, material, Transform::from_xyz(0.0, 0.0, -0.01)));
    let (color, mut seen) = (Color::srgb(1.0, 0.7, 0.4), Vec::new());
    for kind in 0..4 {
        let light = stage.spawn(toward_the_middle(1.0, 3.0));
        match kind {
            0 => stage.insert(
                light,
                DirectionalLight {
                    color,
                    illuminance: 1500.0,
                    ..default()
                },
            ),
            1 => stage.insert(
                light,
                PointLight {
                    color,
                    intensity: 100_000.0,
                    ..default()
                },
            ),
            2 => stage.insert(
                light,
                SpotLight {
                    color,
                    intensity: 200_000.0,
                    ..default()
                },
            ),
            _ => {}
        }
        stage.insert(text, Visibility::Hidden);
        let of_mesh = stage.look().middle();
        stage.insert(text, Visibility::Visible);
        seen.push(stage.look().middle());
        assert_color(seen[kind], of_mesh, 3);
        assert_eq!(stage.stats().glyphs(), 1);
        stage.app.world_mut().despawn(light);
    }
    assert!(
        seen[..3]
            .iter()
            .all(|lit| lit[0] > seen[3][0] + 40 && lit[0] > lit[2] + 20),
        "{seen:?}"
    );
}

#[test]
fn lit_text_casts_a_shadow_from_each_kind_of_light() {
    let mut stage = Stage::new();
    stage.camera_3d();
    let text = stage.spawn((
        CurveText3d::new("I"),
        stem(),
        CurveLit,
        Transform::from_xyz(0.6, 0.0, 0.6),
    ));
    let (mesh, material) = (
        Mesh3d(stage.add(Rectangle::new(4.0, 4.0))),
        matt(&mut stage),
    );
    stage.spawn((mesh, material));
    for kind in 0..3 {
        let light = stage.spawn(toward_the_middle(3.0, 3.0));
        match kind {
            0 => stage.insert(
                light,
                DirectionalLight {
                    shadow_maps_enabled: true,
                    illuminance: 3000.0,
                    ..default()
                },
            ),
            1 => stage.insert(
                light,
                PointLight {
                    shadow_maps_enabled: true,
                    ..default()
                },
            ),
            _ => stage.insert(
                light,
                SpotLight {
                    shadow_maps_enabled: true,
                    ..default()
                },
            ),
        }
        let picture = stage.look();
        assert!(
            picture.middle()[0] + 60 < picture.at(50, 100)[0],
            "light {kind}: {:?}",
            picture.middle()
        );
        stage.insert(text, NotShadowCaster);
        assert!(
            stage.look().middle()[0] >= picture.at(50, 100)[0] - 5,
            "light {kind}"
        );
        stage
            .app
            .world_mut()
            .entity_mut(text)
            .remove::<NotShadowCaster>();
        stage.app.world_mut().despawn(light);
    }
}

#[test]
fn solid_text_is_a_mesh_where_the_flat_text_was() {
    let mut stage = Stage::new();
    stage.camera_3d();
    let text = stage.spawn((CurveText3d::new("Lo"), CurveFont::sized(120.0)));
    let flat = stage.look();
    let material = MeshMaterial3d::<StandardMaterial>(stage.add(StandardMaterial {
        unlit: true,
        ..default()
    }));
    stage.insert(
        text,
        (
            CurveSolid {
                depth: 30.0,
                bevel: 2.0,
                is_round: true,
            },
            material,
        ),
    );
    let solid = stage.look();
    let is_ink = |color: [u8; 3]| color[0] > 188;
    let unlike = flat
        .0
        .pixels
        .iter()
        .zip(&solid.0.pixels)
        .filter(|(a, b)| a[0].abs_diff(b[0]) > 160);
    assert!(unlike.count() < 20 && solid.count(is_ink) > 2000 && stage.stats().glyphs() == 0);
    stage.insert(
        text,
        Transform::from_rotation(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2)),
    );
    assert!(stage.look().ink().width().abs_diff(30) <= 1);
    let meshes = |stage: &Stage| stage.app.world().resource::<Assets<Mesh>>().len();
    let before = meshes(&stage);
    stage.app.world_mut().despawn(text);
    stage.run(3);
    assert_eq!(meshes(&stage), before - 1);
}
