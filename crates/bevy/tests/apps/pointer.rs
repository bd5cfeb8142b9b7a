//! Pointer events on texts and their links.

use bevy::asset::uuid::Uuid;
use bevy::picking::pointer::{Location, PointerAction, PointerId, PointerInput};
use bevy::prelude::*;
use bevy_curvetext::prelude::*;

use crate::headless;
use crate::stage::Stage;

const POINTER: PointerId = PointerId::Custom(Uuid::from_u128(1));
const MARKUP: &str = "No <link=go><color=red>Yes</color></link>";

#[derive(Resource, Default)]
struct Heard(Vec<String>);

/// Clicks a point, and returns the events that followed.
fn click(stage: &mut Stage, position: Vec2) -> Vec<String> {
    let location = Location {
        target: headless::target(&stage.image).normalize(None).unwrap(),
        position,
    };
    let button = PointerButton::Primary;
    for action in [
        PointerAction::Move { delta: Vec2::ONE },
        PointerAction::Press(button),
        PointerAction::Release(button),
    ] {
        stage
            .app
            .world_mut()
            .write_message(PointerInput::new(POINTER, location.clone(), action));
        stage.run(3);
    }
    let mut heard = std::mem::take(&mut stage.app.world_mut().resource_mut::<Heard>().0);
    heard.sort();
    heard
}

#[test]
fn the_pointer_finds_a_text_and_its_link_in_3d_2d_and_the_ui() {
    for kind in 0..3 {
        let mut stage = Stage::new();
        stage.app.init_resource::<Heard>();
        stage.spawn(POINTER);
        // Bevy casts no rays without a primary window, even into an image. This one never opens.
        stage.spawn((Window::default(), bevy::window::PrimaryWindow));
        let text = stage.spawn((CurveMarkup::default(), CurveFont::sized(40.0)));
        let turned = Transform::from_rotation(Quat::from_euler(EulerRot::XYZ, 0.0, 0.5, 0.4));
        match kind {
            0 => stage.insert(text, (CurveText3d::new(MARKUP), turned)),
            1 => stage.insert(
                text,
                (
                    CurveText2d::new(MARKUP),
                    Transform::from_xyz(10.0, -40.0, 0.0),
                ),
            ),
            _ => stage.insert(
                text,
                (
                    CurveTextNode::new(MARKUP),
                    Node {
                        left: px(20),
                        padding: UiRect::all(px(15)),
                        align_self: AlignSelf::Center,
                        ..default()
                    },
                ),
            ),
        }
        _ = if kind == 0 {
            stage.camera_3d()
        } else {
            stage.camera_2d()
        };
        (stage.app.world_mut().entity_mut(text))
            .observe(|_: On<PointerClick>, mut heard: ResMut<Heard>| heard.0.push("click".into()))
            .observe(|event: On<LinkClick>, mut heard: ResMut<Heard>| {
                heard.0.push(format!("click {}", event.link))
            })
            .observe(|event: On<LinkOver>, mut heard: ResMut<Heard>| {
                heard.0.push(format!("over {}", event.link))
            })
            .observe(|event: On<LinkOut>, mut heard: ResMut<Heard>| {
                heard.0.push(format!("out {}", event.link))
            });
        let picture = stage.look();
        let [plain, link] = [[255; 3], [255, 0, 0]]
            .map(|wanted| picture.extent(|color| color == wanted).as_rect().center());
        assert_eq!(
            click(&mut stage, link),
            ["click", "click go", "over go"],
            "{kind}"
        );
        assert_eq!(click(&mut stage, plain), ["click", "out go"], "{kind}");
        assert!(click(&mut stage, Vec2::splat(3.0)).is_empty(), "{kind}");
        for (shown, opacity) in [(0.0, 1.0), (9.0, 0.0)] {
            stage.insert(text, (CurveReveal(shown), CurveOpacity(opacity)));
            stage.run(2);
            assert!(
                !click(&mut stage, link)
                    .iter()
                    .any(|event| event.ends_with("go")),
                "{kind}"
            );
        }
    }
}
