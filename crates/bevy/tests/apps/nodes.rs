//! Text in Bevy's UI.

use bevy::camera::{ImageRenderTarget, RenderTarget};
use bevy::prelude::*;
use bevy_curvetext::prelude::*;

use crate::stage::{BLUE, RED, Stage};

fn placed(left: f32, top: f32, width: f32, height: f32) -> Node {
    Node {
        position_type: PositionType::Absolute,
        left: px(left),
        top: px(top),
        width: px(width),
        height: px(height),
        ..default()
    }
}

#[test]
fn a_node_is_clipped_by_its_parent_and_stacked_under_a_later_one() {
    let mut stage = Stage::new();
    stage.camera_2d();
    let text = (
        CurveTextNode::new("W".repeat(400)),
        CurveFont {
            line_height: Some(0.6),
            ..CurveFont::sized(20.0)
        },
        TextColor(RED),
    );
    stage.spawn((
        Node {
            overflow: Overflow::clip(),
            ..placed(40.0, 50.0, 100.0, 60.0)
        },
        BackgroundColor(BLUE),
        children![(text, placed(-30.0, -30.0, 200.0, 200.0))],
    ));
    stage.spawn((
        placed(40.0, 50.0, 30.0, 60.0),
        BackgroundColor(BLUE),
        GlobalZIndex(1),
    ));
    assert_eq!(
        stage.look().extent(|color| color[0] > 20),
        URect::new(70, 50, 140, 110)
    );
}

#[test]
fn a_node_is_measured_and_wrapped_at_the_scale_factor() {
    for scale_factor in [1.0, 2.0] {
        let mut stage = Stage::new();
        let camera = stage.camera_2d();
        stage.insert(
            camera,
            RenderTarget::Image(ImageRenderTarget {
                handle: stage.image.clone(),
                scale_factor,
            }),
        );
        let text = stage.spawn((
            CurveTextNode::new("Hill Hill Hill"),
            CurveFont {
                line_height: Some(1.0),
                ..CurveFont::sized(20.0)
            },
        ));
        let panel = Node {
            max_width: px(60),
            padding: UiRect::all(px(5)),
            align_self: AlignSelf::Start,
            ..default()
        };
        let panel = stage.spawn((panel, BackgroundColor(BLUE)));
        stage.insert(text, ChildOf(panel));
        let picture = stage.look();
        let (panel, ink) = (
            picture.extent(|color| color[2] > 128).as_rect(),
            picture.extent(|color| color[0] > 128).as_rect(),
        );
        assert_eq!(
            (stage.computed(text).line_count(), panel.height()),
            (3, 70.0 * scale_factor)
        );
        // Two lines, and the height of an `l`.
        assert!((ink.height() / scale_factor - 55.2).abs() < 1.5, "{ink:?}");
        assert_eq!(panel.inflate(-5.0 * scale_factor).intersect(ink), ink);
    }
}

#[test]
fn a_node_shows_over_a_3d_scene_with_hdr() {
    let mut stage = Stage::new();
    let camera = stage.camera_3d();
    stage.insert(camera, (IsDefaultUiCamera, bevy::camera::Hdr));
    stage.spawn((CurveText3d::new("I"), crate::stage::stem(), TextColor(BLUE)));
    stage.spawn((
        CurveTextNode::new("I"),
        CurveFont::sized(150.0),
        TextColor(RED),
        Node {
            left: px(75),
            ..default()
        },
    ));
    let picture = stage.look();
    assert_eq!(
        [picture.middle(), picture.at(115, 100)],
        [[255, 0, 0], [0, 0, 255]]
    );
}
