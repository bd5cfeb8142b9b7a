//! A first text, which turns.

use bevy::prelude::*;
use bevy_curvetext::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, CurveTextPlugin))
        .add_systems(Startup, setup)
        .add_systems(Update, turn)
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera3d::default());
    commands.spawn((
        CurveText3d::new("Hello, Bevy"),
        Transform::from_xyz(0.0, 0.0, -2.0),
    ));
}

fn turn(time: Res<Time>, mut text: Single<&mut Transform, With<CurveText3d>>) {
    text.rotation = Quat::from_rotation_y(time.elapsed_secs().sin());
}
