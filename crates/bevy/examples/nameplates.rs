//! Nameplates that face the camera, damage numbers that rise and fade, a lit sign and a solid title.

use bevy::color::palettes::css;
use bevy::prelude::*;
use bevy_curvetext::prelude::*;

const PARTY: [(&str, Srgba); 4] = [
    (
        "Aldric <size=70%><color=silver>Lv 12</color></size>",
        css::STEEL_BLUE,
    ),
    (
        "Søren <size=70%><color=silver>Lv 9</color></size>",
        css::SEA_GREEN,
    ),
    (
        "Ярослава <size=70%><color=silver>Lv 14</color></size>",
        css::GOLDENROD,
    ),
    ("<wave><color=tomato>Ogre</color></wave>", css::INDIAN_RED),
];

/// Where on the circle a fighter starts, in radians.
#[derive(Component)]
struct Fighter(f32);

/// A damage number's age, in seconds.
#[derive(Component, Default)]
struct Damage(f32);

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, CurveTextPlugin))
        .add_systems(Startup, (scenery, party))
        .add_systems(Update, (circle, strike, rise))
        .run();
}

fn scenery(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 3.6, 8.5).looking_at(Vec3::Y, Vec3::Y),
    ));
    commands.spawn((
        DirectionalLight {
            illuminance: 4000.0,
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::from_xyz(-3.0, 4.0, 4.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(30.0)))),
        MeshMaterial3d(materials.add(Color::srgb(0.25, 0.3, 0.33))),
    ));
    commands.spawn((
        CurveText3d::new("ARENA"),
        CurveFont {
            weight: Some(800.0),
            ..CurveFont::sized(190.0)
        },
        CurveSolid {
            depth: 40.0,
            bevel: 4.0,
            is_round: true,
        },
        MeshMaterial3d(materials.add(Color::from(css::PERU))),
        Transform::from_xyz(0.0, 2.3, -5.0),
    ));
    commands.spawn((
        CurveText3d::new("Exit"),
        CurveFont::sized(90.0),
        CurveLit,
        Transform::from_xyz(3.8, 0.4, 1.5).with_rotation(Quat::from_rotation_y(-0.5)),
    ));
}

fn party(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let body = meshes.add(Capsule3d::new(0.3, 0.7));
    for (place, (name, color)) in (0_u8..).zip(PARTY) {
        commands.spawn((
            Fighter(f32::from(place) * std::f32::consts::FRAC_PI_2),
            Mesh3d(body.clone()),
            MeshMaterial3d(materials.add(Color::from(color))),
            children![(
                CurveText3d::new(name),
                CurveMarkup::default(),
                CurveFont::sized(26.0),
                CurveOutline {
                    width: 2.0,
                    color: Color::BLACK
                },
                CurveBillboard::Facing,
                Transform::from_xyz(0.0, 0.95, 0.0),
            )],
        ));
    }
}

fn circle(time: Res<Time>, mut fighters: Query<(&Fighter, &mut Transform)>) {
    for (fighter, mut transform) in &mut fighters {
        let (sin, cos) = (fighter.0 + 0.3 * time.elapsed_secs()).sin_cos();
        transform.translation = Vec3::new(2.6 * cos, 0.65, 2.2 * sin);
    }
}

fn strike(
    mut commands: Commands,
    time: Res<Time>,
    fighters: Query<&Transform, With<Fighter>>,
    mut blows: Local<u16>,
) {
    if time.elapsed_secs() < 0.4 * f32::from(*blows) {
        return;
    }
    *blows = blows.wrapping_add(1);
    if let Some(victim) = fighters.iter().cycle().nth(usize::from(*blows % 4)) {
        commands.spawn((
            Damage::default(),
            CurveText3d::new((17 + *blows % 7 * 131).to_string()),
            CurveFont {
                weight: Some(800.0),
                ..CurveFont::sized(40.0)
            },
            CurveGradient(vec![css::YELLOW.into(), css::ORANGE_RED.into()]),
            CurveOutline {
                width: 3.0,
                color: Color::BLACK,
            },
            CurveOpacity(1.0),
            CurveBillboard::Facing,
            Transform::from_translation(victim.translation + 1.3 * Vec3::Y),
        ));
    }
}

/// Moving and fading a text does not lay it out again.
fn rise(
    mut commands: Commands,
    time: Res<Time>,
    mut numbers: Query<(Entity, &mut Damage, &mut Transform, &mut CurveOpacity)>,
) {
    for (entity, mut age, mut transform, mut opacity) in &mut numbers {
        age.0 += time.delta_secs();
        transform.translation.y += 0.7 * time.delta_secs();
        opacity.0 = (2.0 * (1.3 - age.0)).min(1.0);
        if opacity.0 <= 0.0 {
            commands.entity(entity).despawn();
        }
    }
}
