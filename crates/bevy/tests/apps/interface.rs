//! Fields, dialogue, logs, and what a screen reader and a gamepad get of them.

use std::time::Duration;

use accesskit::Role;
use bevy::a11y::AccessibilityNode;
use bevy::input::ButtonState;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input_focus::{FocusCause, InputFocus};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy::window::PrimaryWindow;
use bevy_curvetext::prelude::*;

use crate::stage::Stage;

#[derive(Resource, Default)]
struct Heard(Vec<String>);

fn start() -> Stage {
    let mut stage = Stage::new();
    stage.camera_2d();
    stage
        .app
        .init_resource::<Heard>()
        .add_observer(|event: On<FieldChange>, mut heard: ResMut<Heard>| {
            heard.0.push(event.text.clone())
        })
        .add_observer(|event: On<FieldSubmit>, mut heard: ResMut<Heard>| {
            heard.0.push(format!("submit {}", event.text))
        })
        .add_observer(|event: On<DialogueEvent>, mut heard: ResMut<Heard>| {
            heard.0.push(event.name.clone())
        })
        .add_observer(|_: On<DialogueEnd>, mut heard: ResMut<Heard>| heard.0.push("end".into()))
        .add_observer(|event: On<LinkClick>, mut heard: ResMut<Heard>| {
            heard
                .0
                .extend((event.entity == event.original_event_target()).then(|| event.link.clone()))
        });
    stage
}

fn heard(stage: &mut Stage) -> Vec<String> {
    stage.run(2);
    std::mem::take(&mut stage.app.world_mut().resource_mut::<Heard>().0)
}

fn focus(stage: &mut Stage, entity: Entity) {
    stage
        .app
        .world_mut()
        .resource_mut::<InputFocus>()
        .set(entity, FocusCause::Navigated);
    stage.run(2);
}

/// Presses some keys in order, and lets them go in the same frame.
fn press(stage: &mut Stage, keys: &[(KeyCode, Key)]) {
    for state in [ButtonState::Pressed, ButtonState::Released] {
        for (key_code, key) in keys.iter().cloned() {
            let text = if let Key::Character(text) = &key {
                Some(text.clone())
            } else {
                None
            };
            let input = KeyboardInput {
                key_code,
                logical_key: key,
                state,
                text,
                repeat: false,
                window: Entity::PLACEHOLDER,
            };
            stage.app.world_mut().write_message(input);
        }
    }
    stage.run(1);
}

fn letter(text: &str) -> (KeyCode, Key) {
    (KeyCode::KeyQ, Key::Character(text.into()))
}

fn command(stage: &mut Stage, text: &str) {
    let held = if cfg!(target_vendor = "apple") {
        (KeyCode::SuperLeft, Key::Super)
    } else {
        (KeyCode::ControlLeft, Key::Control)
    };
    press(stage, &[held, letter(text)]);
}

fn described(stage: &mut Stage, entity: Entity) -> (Role, String) {
    let node = stage.get::<AccessibilityNode>(entity);
    (
        node.role(),
        format!(
            "{}|{}",
            node.label().unwrap_or(""),
            node.value().unwrap_or("")
        ),
    )
}

#[test]
fn a_field_takes_keys_the_clipboard_and_an_input_method() {
    let mut stage = start();
    let window = stage.spawn((Window::default(), PrimaryWindow));
    let field = stage.spawn((
        CurveTextField::new("Name").max_length(5),
        Node {
            left: px(20),
            top: px(30),
            width: px(150),
            align_self: AlignSelf::Start,
            ..default()
        },
    ));
    let faint = stage.look();
    assert!(faint.count(|color| color[0] > 60) > 50 && faint.count(|color| color[0] > 220) == 0);
    press(&mut stage, &[letter("x")]);
    focus(&mut stage, field);
    press(&mut stage, &[letter("a"), letter("b")]);
    for shortcut in ["a", "x", "v", "v", "v", "z"] {
        command(&mut stage, shortcut);
    }
    assert_eq!(heard(&mut stage), ["ab", "", "ab", "abab", "ababa", "abab"]);

    stage.app.world_mut().write_message(Ime::Preedit {
        window,
        value: "e".into(),
        cursor: None,
    });
    assert!(heard(&mut stage).is_empty());
    let (ink, own) = (stage.look().ink(), stage.get::<Window>(window).clone());
    assert!(
        own.ime_enabled && own.ime_position.distance(Vec2::new(ink.max.x as f32, 57.0)) < 4.0,
        "{} {ink:?}",
        own.ime_position
    );
    stage.app.world_mut().write_message(Ime::Commit {
        window,
        value: "é".into(),
    });
    stage.run(1);
    press(&mut stage, &[(KeyCode::Enter, Key::Enter)]);
    assert_eq!(heard(&mut stage), ["ababé", "submit ababé"]);
    assert_eq!(
        described(&mut stage, field),
        (Role::TextInput, "Name|ababé".into())
    );

    stage.get::<CurveTextField>(field).mask = Some('*');
    stage.run(2);
    assert_eq!(
        described(&mut stage, field),
        (Role::PasswordInput, "Name|*****".into())
    );
    assert!(!stage.get::<Window>(window).ime_enabled);
    stage.insert(field, CurveTextField::default().lines(3));
    press(
        &mut stage,
        &[letter("a"), (KeyCode::Enter, Key::Enter), letter("b")],
    );
    assert_eq!(heard(&mut stage), ["a\nb"]);
    assert!(stage.look().ink().height() > 35);
}

#[test]
fn labels_buttons_and_links_are_named_and_links_are_reached_without_a_pointer() {
    let mut stage = start();
    let string = "<b>Go</b> <link=north>up north</link> or <link=south>south</link>";
    let text = stage.spawn((CurveTextNode::new(string), CurveMarkup::default(), Label));
    let button = stage.spawn((
        Node::default(),
        AccessibilityNode(accesskit::Node::new(Role::Button)),
    ));
    stage.insert(text, ChildOf(button));
    let plain = stage.look().count(|color| color[0] > 20);
    assert_eq!(
        described(&mut stage, text),
        (Role::Label, "|Go up north or south".into())
    );
    assert_eq!(
        described(&mut stage, button),
        (Role::Button, "Go up north or south|".into())
    );
    let links = stage.app.world().get::<Children>(text).unwrap().to_vec();
    assert_eq!(
        described(&mut stage, links[0]),
        (Role::Link, "up north|".into())
    );

    focus(&mut stage, text);
    assert!(
        stage.look().count(|color| color[0] > 20) > plain + 500,
        "the focus shows"
    );
    press(&mut stage, &[(KeyCode::Enter, Key::Enter)]);
    stage.run(1);
    let pad = stage.spawn(Gamepad::default());
    for button in [GamepadButton::DPadRight, GamepadButton::South] {
        stage.get::<Gamepad>(pad).digital_mut().press(button);
        stage.app.world_mut().run_schedule(PostUpdate);
        stage.get::<Gamepad>(pad).digital_mut().reset_all();
    }
    assert_eq!(heard(&mut stage), ["north", "south"]);
}

#[test]
fn a_dialogue_types_pauses_turns_its_pages_and_loses_no_event() {
    let mut stage = start();
    stage
        .app
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(
            100,
        )));
    stage
        .app
        .world_mut()
        .resource_mut::<Time<Virtual>>()
        .pause();
    let string = "II<event=a><pause=60>II<event=b><page>I<event=c>";
    let text = stage.spawn((
        CurveTextNode::new(string),
        CurveMarkup::default(),
        CurveDialogue::new(curvetext::Pace::new(10.0)),
    ));
    assert!(stage.look().ink().is_empty());
    stage.insert(text, CurveClock::Real);
    let half = stage.look().ink().width();
    assert_eq!(heard(&mut stage), ["a"]);
    stage.get::<CurveDialogue>(text).advance();
    assert!(stage.look().ink().width() > 2 * half && half > 0);
    stage.insert(
        text,
        Node {
            width: px(90),
            ..default()
        },
    );
    assert_eq!(heard(&mut stage), ["b"]);
    for _ in 0..3 {
        stage.get::<CurveDialogue>(text).advance();
    }
    assert_eq!(heard(&mut stage), ["c", "end"]);
    assert_eq!(
        (
            stage.get::<CurveDialogue>(text).page(),
            stage.look().ink().width() < half
        ),
        (1, true)
    );
}

#[test]
fn a_long_log_draws_only_its_window_and_keeps_the_readers_place() {
    let mut stage = start();
    let mut log = CurveLog::default();
    for number in 0..10_000 {
        log.push_markup(
            if number == 9_990 {
                "<color=red>{n}"
            } else {
                "{n}"
            },
            &[("n", &(number % 50).to_string())],
        );
    }
    let log = stage.spawn((
        log,
        Node {
            top: px(40),
            width: px(100),
            height: px(100),
            ..default()
        },
    ));
    let is_red = |[r, g, _]: [u8; 3]| r > 200 && g < 60;
    let picture = stage.look();
    assert!(
        picture.ink().min.y >= 40
            && picture.ink().max.y <= 140
            && stage.stats().glyphs() <= 10
            && picture.count(is_red) == 0
    );
    stage.get::<CurveLog>(log).scroll_by(-190.0);
    let red = stage.look().extent(is_red);
    stage.get::<CurveLog>(log).push("<b>new");
    stage.get::<Node>(log).width = px(60);
    assert!(!red.is_empty() && stage.look().extent(is_red) == red);
    assert_eq!(described(&mut stage, log), (Role::Log, "|<b>new".into()));
}
