//! What makes a text be laid out again, and what does not.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_curvetext::prelude::*;

use crate::stage::{RED, Stage, errors_with};

#[derive(Resource, Default)]
struct Layouts(usize);

fn wait_for_layout(stage: &mut Stage, text: Entity) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while stage.computed(text).bounds().is_none() {
        assert!(Instant::now() < deadline, "the font never loaded");
        stage.run(1);
    }
}

#[test]
fn only_a_changed_text_is_laid_out_and_a_despawned_one_is_gone() {
    let mut stage = Stage::new();
    let count = |changed: Query<(), Changed<ComputedCurveText>>, mut layouts: ResMut<Layouts>| {
        layouts.0 += changed.count()
    };
    stage
        .app
        .init_resource::<Layouts>()
        .add_systems(Last, count);
    stage.camera_2d();
    let (text, node) = (
        stage.spawn(CurveText2d::new("one")),
        stage.spawn(CurveTextNode::new("two")),
    );
    stage.spawn(CurveText2d::new(""));
    stage.look();
    let layouts =
        |stage: &mut Stage| std::mem::take(&mut stage.app.world_mut().resource_mut::<Layouts>().0);
    assert!(layouts(&mut stage) >= 3);
    stage.insert(
        text,
        (
            Transform::from_xyz(9.0, 9.0, 0.0),
            TextColor(RED),
            CurveOpacity(0.9),
            CurveReveal(2.5),
        ),
    );
    stage.insert(
        node,
        (
            Node {
                left: px(30.4),
                ..default()
            },
            TextColor(RED),
            CurveOpacity(0.9),
        ),
    );
    assert_eq!(stage.look().count(|color| color[1] > 0), 0);
    assert_eq!(layouts(&mut stage), 0);
    stage.insert(text, CurveText2d::new("three"));
    stage.look();
    assert_eq!(layouts(&mut stage), 1);
    stage.app.world_mut().despawn(text);
    stage
        .app
        .world_mut()
        .entity_mut(node)
        .remove::<CurveTextNode>();
    assert!(stage.look().ink().is_empty() && stage.stats().glyphs() == 0);
    assert!(stage.computed(node).bounds().is_none());
}

#[test]
fn a_text_waits_for_its_font_and_follows_a_reload() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let later = stage
        .app
        .world()
        .resource::<Assets<Font>>()
        .reserve_handle();
    let text = stage.spawn((
        CurveText2d::new("Wait"),
        CurveFont::new(later.clone(), 60.0),
    ));
    assert!(stage.look().ink().is_empty());
    let mut widths = Vec::new();
    for bytes in [
        &include_bytes!("../../../../fonts/Inter.ttf")[..],
        include_bytes!("../../../../fonts/EBGaramond.otf"),
    ] {
        stage
            .app
            .world_mut()
            .resource_mut::<Assets<Font>>()
            .insert(&later, Font::from_bytes(bytes.to_vec()))
            .unwrap();
        widths.push(stage.look().ink().width());
    }
    assert!(widths[0] > widths[1] + 3 && widths[1] > 80, "{widths:?}");

    let loaded = stage
        .app
        .world()
        .resource::<AssetServer>()
        .load("Inter.ttf");
    stage.insert(text, CurveFont::new(loaded, 60.0));
    stage.run(1);
    wait_for_layout(&mut stage, text);
    assert_eq!(stage.look().ink().width(), widths[0]);
}

#[test]
fn a_bad_font_logs_one_error_and_the_bundled_font_stands_in() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let bad: Handle<Font> = stage
        .app
        .world()
        .resource::<AssetServer>()
        .load("README.md");
    let texts = ["a", "b"]
        .map(|string| stage.spawn((CurveText2d::new(string), CurveFont::new(bad.clone(), 60.0))));
    wait_for_layout(&mut stage, texts[0]);
    stage.insert(texts[1], CurveText2d::new("c"));
    assert!(!stage.look().ink().is_empty());
    assert_eq!(errors_with("README.md").len(), 1);
}

#[test]
fn components_are_reflected() {
    let stage = Stage::new();
    let registry = stage.app.world().resource::<AppTypeRegistry>().read();
    for name in [
        "CurveText3d",
        "CurveText2d",
        "CurveTextNode",
        "CurveFont",
        "CurveOutline",
        "CurveSolid",
    ] {
        assert!(
            registry
                .get_with_short_type_path(name)
                .is_some_and(|entry| entry.data::<ReflectComponent>().is_some()),
            "{name}"
        );
    }
}
