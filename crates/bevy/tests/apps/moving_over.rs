//! Bevy's own texts and components, and the game's settings.

use bevy::prelude::*;
use bevy::sprite::Anchor;
use bevy::text::TextLayoutInfo;
use bevy_curvetext::prelude::*;

use crate::stage::{RED, Stage, errors_with};

fn is_red([r, g, _]: [u8; 3]) -> bool {
    r > 200 && g < 60
}

fn assert_alike(a: URect, b: URect) {
    assert!(
        !a.is_empty()
            && a.min.chebyshev_distance(b.min) <= 1
            && a.max.chebyshev_distance(b.max) <= 1,
        "{a:?} {b:?}"
    );
}

#[test]
fn bevys_texts_are_drawn_where_bevy_drew_them() {
    for is_node in [false, true] {
        let mut stage = Stage::new();
        stage.camera_2d();
        let font = TextFont::from_font_size(40.0);
        let text = stage.spawn((
            font.clone(),
            children![(TextSpan::new("red"), font, TextColor(RED))],
        ));
        if is_node {
            stage.insert(
                text,
                (
                    Text::new("Two words "),
                    Node {
                        left: px(12),
                        padding: UiRect::all(px(9)),
                        width: px(150),
                        ..default()
                    },
                ),
            );
        } else {
            stage.insert(
                text,
                (
                    Text2d::new("Two\n"),
                    Anchor::TOP_LEFT,
                    Transform::from_xyz(-30.0, 50.0, 0.0),
                ),
            );
        }
        let bevys = stage.look();
        stage.insert(text, DrawWithCurves);
        let ours = stage.look();
        assert!(stage.stats().glyphs() >= 6 && stage.get::<TextLayoutInfo>(text).glyphs.is_empty());
        assert_alike(bevys.ink(), ours.ink());
        assert_alike(bevys.extent(is_red), ours.extent(is_red));
        stage
            .app
            .world_mut()
            .entity_mut(text)
            .remove::<DrawWithCurves>();
        assert_eq!(
            (stage.look().ink(), stage.stats().glyphs()),
            (bevys.ink(), 0)
        );
    }
}

#[test]
fn our_texts_honour_spans_fonts_and_anchors() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let span = stage.spawn((
        TextSpan::new("II"),
        TextFont::from_font_size(30.0),
        TextColor(RED),
    ));
    let text = stage.spawn((
        CurveText2d::new("I"),
        TextFont::from_font_size(90.0),
        Anchor::BOTTOM_LEFT,
    ));
    stage.insert(span, ChildOf(text));
    let picture = stage.look();
    let (ink, red) = (picture.ink(), picture.extent(is_red));
    assert!(
        ink.min.x > 100
            && ink.max.y < 100
            && (62..67).contains(&ink.height())
            && (20..24).contains(&red.height()),
        "{ink:?} {red:?}"
    );
    stage.app.world_mut().despawn(span);
    assert_eq!(stage.look().count(is_red), 0);

    // A text that is removed and put back is drawn once.
    stage
        .app
        .world_mut()
        .entity_mut(text)
        .remove::<CurveText2d>();
    stage.insert(text, CurveText2d::new("I"));
    stage.look();
    assert_eq!(stage.stats().glyphs(), 1);
}

#[test]
fn settings_lay_out_only_what_depends_on_them() {
    #[derive(Resource, Default)]
    struct LaidOut(Vec<Entity>);
    let mut stage = Stage::new();
    let note = |changed: Query<Entity, Changed<ComputedCurveText>>, mut all: ResMut<LaidOut>| {
        all.0.extend(&changed)
    };
    stage.app.init_resource::<LaidOut>().add_systems(Last, note);
    stage.camera_2d();
    let settings = |stage: &mut Stage, change: &dyn Fn(&mut CurveTextSettings)| {
        stage.app.world_mut().resource_mut::<LaidOut>().0.clear();
        change(&mut stage.app.world_mut().resource_mut());
        stage.run(2);
        stage.app.world().resource::<LaidOut>().0.clone()
    };
    settings(&mut stage, &|all| {
        all.set_style("npc", |style| style.color(curvetext::Color::hex(0xff0000)))
    });
    let styled = stage.spawn((
        CurveText2d::new("<style=npc>Ann</i> {{x}}"),
        CurveMarkup::default(),
    ));
    stage.spawn((
        CurveText2d::new(""),
        CurveTypography::default().language("tr"),
    ));
    let before = stage.look();
    assert!(before.count(is_red) > 50 && stage.stats().glyphs() == "Ann</i>{x}".len());
    assert!(errors_with(&format!("markup of {styled}"))[0].contains("Ann</i>"));
    assert_eq!(
        settings(&mut stage, &|all| all.language = Some("sr".into())),
        [styled]
    );
    stage
        .app
        .world_mut()
        .resource_mut::<CurveIcons>()
        .insert("unused".into(), default());
    assert_eq!(settings(&mut stage, &|_| {}), []);

    // The old text stays while a new fallback is loading.
    let later = stage
        .app
        .world()
        .resource::<Assets<Font>>()
        .reserve_handle();
    settings(&mut stage, &|all| all.fallbacks.push(later.clone()));
    assert_eq!(stage.look().ink(), before.ink());
}

#[test]
fn a_text_shrinks_to_its_node_and_a_scene_can_describe_it() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let scene = bsn! { CurveTextNode("Much too long for this") CurveFont { size: 60.0 } CurveOutline { width: 1.0 } CurveOpacity };
    let text = stage.app.world_mut().spawn_scene(scene).unwrap().id();
    stage.insert(
        text,
        (
            CurveTypography::default().shrink_to_fit(0.1),
            Node {
                width: px(120),
                height: px(50),
                ..default()
            },
        ),
    );
    let ink = stage.look().ink();
    assert!(
        ink.max.x <= 120 && ink.max.y <= 50 && ink.width() > 80,
        "{ink:?}"
    );
}

#[test]
fn one_plugin_takes_over_every_text() {
    let mut stage = Stage::new();
    CurveTextTakeoverPlugin.build(&mut stage.app);
    stage.camera_2d();
    let texts = [
        stage.spawn(Text::new("one")),
        stage.spawn(Text2d::new("three")),
    ];
    assert!(!stage.look().ink().is_empty());
    assert_eq!(stage.stats().glyphs(), 8);
    for text in texts {
        assert!(stage.get::<TextLayoutInfo>(text).glyphs.is_empty());
    }
}
