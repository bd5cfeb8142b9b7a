//! Makes each link of a UI text a child entity, which focus and a screen reader can reach.

use accesskit::{Action, Role};
use bevy::a11y::{AccessibilityNode, ActionRequest};
use bevy::ecs::system::SystemParam;
use bevy::input_focus::tab_navigation::TabIndex;
use bevy::input_focus::{FocusCause, InputFocus};
use bevy::prelude::*;
use curvetext::{GlyphBlock, Layout, Rule, kurbo};

use super::access::spoken;
use super::node::CurveTextNode;
use crate::computed::{ComputedCurveText, Piece};
use crate::convert;
use crate::link_events::LinkClick;

/// It is no `Node`, since a node with children would not be measured by its text.
#[derive(Component)]
pub(super) struct Link {
    id: String,
    /// Its box on each of its lines.
    rects: Vec<kurbo::Rect>,
}

fn links_of(layout: &Layout) -> Vec<Link> {
    let mut links = Vec::<Link>::new();
    for (id, rect) in layout.links() {
        match links.last_mut() {
            Some(last) if last.id == id => last.rects.push(rect),
            _ => links.push(Link {
                id: id.to_owned(),
                rects: vec![rect],
            }),
        }
    }
    links
}

fn describe(link: &Link, layout: &Layout, string: &str, node: &ComputedNode) -> AccessibilityNode {
    let index = |x: f64, rect: &kurbo::Rect| layout.hit_test((x, rect.center().y).into()).index;
    let ends = || {
        link.rects
            .iter()
            .flat_map(|rect| [index(rect.x0, rect), index(rect.x1, rect)])
    };
    let words = string.get(ends().min().unwrap_or(0)..ends().max().unwrap_or(0));
    let mut own = accesskit::Node::new(Role::Link);
    own.set_label(spoken(words.unwrap_or(&link.id)));
    own.add_action(Action::Click);
    let whole = convert::rect(
        link.rects
            .iter()
            .fold(link.rects[0], |whole, rect| whole.union(*rect)),
    );
    let [min, max] = [whole.min, whole.max]
        .map(|corner| (node.content_box().min + corner / node.inverse_scale_factor).as_dvec2());
    own.set_bounds(accesskit::Rect::new(min.x, min.y, max.x, max.y));
    AccessibilityNode(own)
}

pub(super) fn spawn(
    mut commands: Commands,
    texts: Query<
        (Entity, &ComputedCurveText, &ComputedNode, Option<&Children>),
        (With<CurveTextNode>, Changed<ComputedCurveText>),
    >,
    links: Query<(), With<Link>>,
) {
    for (entity, computed, node, children) in &texts {
        // The old entities are used again, so that the focus stays where it is.
        let mut old = children
            .into_iter()
            .flatten()
            .copied()
            .filter(|&child| links.contains(child));
        if let Some(layout) = &computed.layout {
            for link in links_of(layout) {
                let own = (describe(&link, layout, &computed.string, node), link);
                match old.next() {
                    Some(child) => _ = commands.entity(child).try_insert(own),
                    None => _ = commands.spawn((own, TabIndex(0), ChildOf(entity))),
                }
            }
        }
        for child in old {
            commands.entity(child).try_despawn();
        }
    }
}

#[derive(SystemParam)]
pub(super) struct Controls<'w, 's> {
    keys: Res<'w, ButtonInput<KeyCode>>,
    gamepads: Query<'w, 's, &'static Gamepad>,
    requests: MessageReader<'w, 's, ActionRequest>,
}

/// Marks the link that has the focus, lets the arrows and the d-pad go to its neighbours, and clicks it.
pub(super) fn follow(
    mut commands: Commands,
    mut focus: ResMut<InputFocus>,
    mut controls: Controls<'_, '_>,
    links: Query<(&Link, &ChildOf)>,
    mut texts: Query<(&mut ComputedCurveText, &TextColor, &Children), With<CurveTextNode>>,
    mut marked: Local<Option<Entity>>,
) {
    let is_pressed = |keys: [KeyCode; 2], buttons: &[GamepadButton]| {
        controls.keys.any_just_pressed(keys)
            || controls
                .gamepads
                .iter()
                .any(|pad| pad.any_just_pressed(buttons.iter().copied()))
    };
    let is_chosen = is_pressed([KeyCode::Enter, KeyCode::Space], &[GamepadButton::South]);
    let step = isize::from(is_pressed(
        [KeyCode::ArrowRight, KeyCode::ArrowDown],
        &[GamepadButton::DPadRight, GamepadButton::DPadDown],
    )) - isize::from(is_pressed(
        [KeyCode::ArrowLeft, KeyCode::ArrowUp],
        &[GamepadButton::DPadLeft, GamepadButton::DPadUp],
    ));
    // A game gives the focus to a text, and that hands it on to its first link.
    let text = focus.get().map(|entity| {
        links
            .get(entity)
            .map_or(entity, |(_, parent)| parent.parent())
    });
    let chosen = focus.get().filter(|_| is_chosen);
    if let Some(Ok((_, _, children))) = text.map(|text| texts.get(text)) {
        let own: Vec<_> = children
            .iter()
            .filter(|&child| links.contains(child))
            .collect();
        let at = own.iter().position(|&link| Some(link) == focus.get());
        let next = own.get(at.map_or(0, |at| at.saturating_add_signed(step)));
        if let Some(&next) = next.filter(|&&next| Some(next) != focus.get()) {
            focus.set(next, FocusCause::Navigated);
        }
    }
    let requested = controls
        .requests
        .read()
        .filter(|request| request.action == Action::Click);
    for entity in requested
        .filter_map(|request| Entity::try_from_bits(request.target_node.0))
        .chain(chosen)
    {
        if let Ok((link, parent)) = links.get(entity)
            && texts.get(parent.parent()).is_ok_and(|(computed, ..)| {
                computed.is_revealed_at(convert::rect(link.rects[0]).center())
            })
        {
            commands.trigger(LinkClick {
                entity: parent.parent(),
                link: link.id.clone(),
                button: PointerButton::Primary,
            });
        }
    }

    if let Some(Ok((mut computed, ..))) = marked.take().map(|text| texts.get_mut(text)) {
        computed.bypass_change_detection().pieces.clear();
    }
    if let Some(Ok((link, parent))) = focus.get().map(|entity| links.get(entity))
        && let Ok((mut computed, color, _)) = texts.get_mut(parent.parent())
        && computed.is_revealed_at(convert::rect(link.rects[0]).center())
    {
        let rules = link
            .rects
            .iter()
            .map(|&rect| Rule::highlight(rect, convert::color(color.0)))
            .collect();
        let block = GlyphBlock::new(Vec::new(), rules, link.rects[0]);
        computed.bypass_change_detection().pieces = vec![Piece {
            block,
            offset: Vec2::ZERO,
            opacity: 0.25,
        }];
        *marked = Some(parent.parent());
    }
}
