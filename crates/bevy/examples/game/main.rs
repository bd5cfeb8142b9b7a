//! A small game in which Bevy draws no text: a menu, a name to type, nameplates, a dialogue and a chat,
//! in English, Arabic and Japanese. Click the dialogue to go on, and use Tab to reach its links.

mod words;

use bevy::input_focus::AutoFocus;
use bevy::input_focus::tab_navigation::{TabGroup, TabNavigationPlugin};
use bevy::prelude::*;
use bevy_curvetext::prelude::*;
use words::{Message, Words};

const PANEL: Color = Color::srgba(0.04, 0.05, 0.1, 0.9);
const SLOT: Color = Color::srgb(0.14, 0.16, 0.26);

#[derive(Component)]
struct Menu;

fn main() {
    let assets = AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts").into(),
        ..default()
    };
    App::new()
        .add_plugins((
            DefaultPlugins.set(assets),
            TabNavigationPlugin,
            CurveTextPlugin,
        ))
        .insert_resource(Words::new(0))
        .add_systems(Startup, (choose_fonts, build_forge, open_menu))
        .add_systems(Update, words::translate)
        .run();
}

fn choose_fonts(mut settings: ResMut<CurveTextSettings>, server: Res<AssetServer>) {
    settings.fallbacks = [
        "NotoSansArabic.ttf",
        "NotoSansCJK.otf",
        "NotoColorEmoji.ttf",
    ]
    .map(|name| server.load(name))
    .into();
    settings.set_style("gold", |style| style.color(curvetext::Color::hex(0xffd34d)));
}

fn build_forge(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let fog = DistanceFog {
        color: Color::srgb(0.17, 0.17, 0.18),
        falloff: FogFalloff::Linear {
            start: 6.0,
            end: 16.0,
        },
        ..default()
    };
    commands.spawn((
        Camera3d::default(),
        fog,
        Transform::from_xyz(0.0, 2.4, 6.5).looking_at(Vec3::Y * 0.6, Vec3::Y),
    ));
    let sun = DirectionalLight {
        illuminance: 3_000.0,
        shadow_maps_enabled: true,
        ..default()
    };
    commands.spawn((
        sun,
        Transform::from_xyz(-3.0, 3.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let mut thing = |mesh: Mesh, color: Color, place: Vec3| {
        (
            Mesh3d(meshes.add(mesh)),
            MeshMaterial3d(materials.add(color)),
            Transform::from_translation(place),
        )
    };
    commands.spawn(thing(
        Cuboid::new(40.0, 0.1, 40.0).into(),
        Color::srgb(0.3, 0.27, 0.24),
        Vec3::ZERO,
    ));
    commands.spawn(thing(
        Cuboid::new(0.4, 3.4, 0.4).into(),
        Color::srgb(0.4, 0.3, 0.2),
        Vec3::new(1.9, 1.7, 1.0),
    ));
    for (name, place, color, priority) in [
        ("smith", Vec3::new(-0.8, 0.9, 1.0), 0.8, 2),
        ("guard", Vec3::new(2.7, 0.9, -1.0), 0.3, 1),
    ] {
        let plate = (
            CurveText3d::default(),
            Message(name),
            CurveFont::sized(22.0),
            CurveOutline::default(),
            CurveLabel(priority),
            CurveDepth::Dimmed(0.35),
        );
        commands.spawn((
            thing(
                Capsule3d::new(0.35, 1.0).into(),
                Color::srgb(color, 0.4, 0.4),
                place,
            ),
            children![(plate, Transform::from_xyz(0.0, 1.1, 0.0))],
        ));
    }
    commands.spawn((
        CurveText3d::default(),
        Message("title"),
        CurveFont::sized(90.0),
        CurveLit,
        Transform::from_xyz(0.0, 2.5, -2.0),
    ));
}

fn slot() -> impl Bundle {
    (
        Node {
            padding: UiRect::all(px(10)),
            border_radius: BorderRadius::all(px(6)),
            ..default()
        },
        BackgroundColor(SLOT),
    )
}

fn panel(node: Node) -> impl Bundle {
    let node = Node {
        position_type: PositionType::Absolute,
        flex_direction: FlexDirection::Column,
        row_gap: px(10),
        padding: UiRect::all(px(16)),
        ..node
    };
    (node, BackgroundColor(PANEL), TabGroup::default())
}

fn open_menu(mut commands: Commands) {
    let menu = commands
        .spawn((
            Menu,
            panel(Node {
                left: percent(35),
                right: percent(35),
                top: percent(45),
                ..default()
            }),
        ))
        .id();
    commands
        .spawn((
            CurveTextField::default().max_length(20),
            Message("name-hint"),
            slot(),
            AutoFocus,
            ChildOf(menu),
        ))
        .observe(|_: On<FieldSubmit>, mut commands: Commands| commands.run_system_cached(start));
    commands
        .spawn((
            CurveTextNode::default(),
            Message("start"),
            slot(),
            ChildOf(menu),
        ))
        .observe(|_: On<PointerClick>, mut commands: Commands| commands.run_system_cached(start));
    commands
        .spawn((
            CurveTextNode::default(),
            Message("language"),
            slot(),
            ChildOf(menu),
        ))
        .observe(|_: On<PointerClick>, mut words: ResMut<Words>| {
            *words = Words::new(words.language + 1)
        });
}

fn start(mut commands: Commands, menu: Single<Entity, With<Menu>>, field: Single<&CurveTextField>) {
    commands.entity(*menu).despawn();
    let name = if field.text.trim().is_empty() {
        "Wren".to_owned()
    } else {
        field.text.clone()
    };

    let speech = (
        CurveTextNode::default(),
        Message("greeting"),
        CurveFont::sized(24.0),
        CurveLayout {
            max_lines: Some(3),
            ..default()
        },
        CurveMarkup {
            values: vec![("name".into(), name.clone())],
        },
        CurveDialogue::default(),
    );
    commands
        .spawn((
            panel(Node {
                left: percent(36),
                right: px(20),
                bottom: px(20),
                ..default()
            }),
            children![speech],
        ))
        .observe(|_: On<PointerPress>, mut dialogue: Single<&mut CurveDialogue>| dialogue.advance())
        .observe(
            |click: On<LinkClick>, mut message: Single<&mut Message, With<CurveDialogue>>| {
                message.0 = if click.link == "buy" { "buy" } else { "leave" };
            },
        )
        .observe(
            |event: On<DialogueEvent>, words: Res<Words>, mut log: Single<&mut CurveLog>| {
                log.push(words.get(&event.name))
            },
        );

    let log = (
        CurveLog::default(),
        CurveFont::sized(16.0),
        Node {
            height: px(130),
            ..default()
        },
    );
    let line = (
        CurveTextField::default().max_length(200),
        Message("chat-hint"),
        CurveFont::sized(16.0),
        slot(),
    );
    commands
        .spawn((
            panel(Node {
                left: px(20),
                width: percent(32),
                bottom: px(20),
                ..default()
            }),
            children![log, line],
        ))
        .observe(
            move |event: On<FieldSubmit>,
                  mut log: Single<&mut CurveLog>,
                  mut field: Single<&mut CurveTextField>| {
                log.push_markup(
                    "<style=gold>{name}</style> {words}",
                    &[("name", &name), ("words", &event.text)],
                );
                field.text.clear();
            },
        );
}
