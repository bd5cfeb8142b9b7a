//! A dialogue box that types itself out. Click a link to answer.

use bevy::prelude::*;
use bevy_curvetext::prelude::*;

fn speech(answer: &str) -> &'static str {
    match answer {
        "buy" => {
            "A fine choice, <b>{name}</b>! It is <wave><color=gold>hardly cursed at all</color></wave>.\n<link=back><u>Go back</u></link>"
        }
        "leave" => {
            "<shake><color=tomato>Nobody</color></shake> leaves my shop empty-handed.\n<link=back><u>Go back</u></link>"
        }
        _ => {
            "Welcome, <b>{name}</b>. This blade has crossed <i>three kingdoms</i> to find you, and it can be yours for <color=gold>250 coins</color>.\n<link=buy><u>Buy it</u></link>    <link=leave><u>Leave</u></link>"
        }
    }
}

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, CurveTextPlugin))
        .add_systems(Startup, setup)
        .add_systems(Update, type_out)
        .add_observer(answer)
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn((
        CurveText2d::new("The Old Forge"),
        CurveFont::sized(110.0),
        CurveGlow {
            radius: 14.0,
            color: Color::srgb(0.9, 0.4, 0.1),
        },
        Transform::from_xyz(0.0, 130.0, 0.0),
    ));
    commands.spawn((
        Node {
            position_type: PositionType::Absolute,
            left: percent(15),
            right: percent(15),
            bottom: px(40),
            padding: UiRect::all(px(24)),
            border_radius: BorderRadius::all(px(12)),
            ..default()
        },
        BackgroundColor(Color::srgb(0.06, 0.07, 0.12)),
        children![(
            CurveTextNode::new(speech("")),
            CurveFont {
                line_height: Some(1.6),
                ..CurveFont::sized(26.0)
            },
            CurveMarkup {
                values: vec![("name".into(), "traveller".into())]
            },
            CurveReveal(0.0),
        )],
    ));
}

fn type_out(time: Res<Time>, mut shown: Single<&mut CurveReveal>) {
    shown.0 += 40.0 * time.delta_secs();
}

fn answer(click: On<LinkClick>, mut texts: Query<(&mut CurveTextNode, &mut CurveReveal)>) {
    if let Ok((mut text, mut shown)) = texts.get_mut(click.entity) {
        (text.0, shown.0) = (speech(&click.link).to_owned(), 0.0);
    }
}
