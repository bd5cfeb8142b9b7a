//! Gives texts, fields and logs their names, roles and values in the accessibility tree.

use accesskit::{Live, Role};
use bevy::a11y::AccessibilityNode;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::field::CurveTextField;
use super::log::CurveLog;
use super::node::CurveTextNode;
use crate::computed::ComputedCurveText;

#[derive(SystemParam)]
pub(super) struct Tree<'w, 's> {
    commands: Commands<'w, 's>,
    nodes: Query<'w, 's, (&'static mut AccessibilityNode, Has<AccessibleLabel>)>,
}

impl Tree<'_, '_> {
    /// Changes an entity's node. One that has none gets one with a role.
    fn change(
        &mut self,
        entity: Entity,
        role: Role,
        change: impl FnOnce(&mut accesskit::Node, bool),
    ) {
        if let Ok((mut node, has_own_label)) = self.nodes.get_mut(entity) {
            change(&mut node, has_own_label);
        } else {
            let mut node = accesskit::Node::new(role);
            change(&mut node, false);
            // Bevy gives a node its bounds when its box changes.
            self.commands
                .entity(entity)
                .try_insert(AccessibilityNode(node))
                .entry::<ComputedNode>()
                .and_modify(|mut node| node.set_changed());
        }
    }
}

/// Without the marks that keep a value's direction to itself, and the stand-ins for icons.
pub(super) fn spoken(string: &str) -> String {
    string.replace(['\u{2068}', '\u{2069}', '\u{FFFC}'], "")
}

pub(super) fn describe_texts(
    texts: Query<
        (
            Entity,
            &ComputedCurveText,
            Has<CurveTextNode>,
            Option<&ChildOf>,
        ),
        (
            Changed<ComputedCurveText>,
            Without<CurveLog>,
            Without<CurveTextField>,
        ),
    >,
    mut tree: Tree<'_, '_>,
) {
    for (entity, computed, is_node, parent) in &texts {
        // A text in the world is described only if the game has given it a node.
        let Some(layout) = computed
            .layout
            .as_ref()
            .filter(|_| is_node || tree.nodes.contains(entity))
        else {
            continue;
        };
        let lines = layout.lines();
        let page = computed
            .string
            .get(lines[0].range.start..lines[lines.len() - 1].range.end);
        let words = spoken(
            page.filter(|_| !layout.is_truncated())
                .unwrap_or(&computed.string),
        );
        tree.change(entity, Role::Label, |node, has_own_label| {
            if node.role() == Role::Label {
                node.set_value(words.as_str());
            } else if !has_own_label {
                node.set_label(words.as_str());
            }
        });
        // A button is named by the text in it.
        if let Some(Ok((mut node, false))) =
            parent.map(|parent| tree.nodes.get_mut(parent.parent()))
            && matches!(
                node.role(),
                Role::Button | Role::CheckBox | Role::RadioButton | Role::MenuItem
            )
        {
            node.set_label(words);
        }
    }
}

pub(super) fn describe_fields(
    fields: Query<(Entity, &CurveTextField), Changed<CurveTextField>>,
    mut tree: Tree<'_, '_>,
) {
    for (entity, field) in &fields {
        tree.change(entity, Role::TextInput, |node, has_own_label| {
            node.set_role(match field.mask {
                Some(_) => Role::PasswordInput,
                None if field.lines > 1 => Role::MultilineTextInput,
                None => Role::TextInput,
            });
            node.set_value(field.mask.map_or(field.text.clone(), |mask| {
                field.text.chars().map(|_| mask).collect()
            }));
            node.set_placeholder(field.placeholder.as_str());
            if !has_own_label {
                node.set_label(field.placeholder.as_str());
            }
        });
    }
}

/// A log's value is its newest line, which a screen reader speaks when it comes.
pub(super) fn describe_logs(
    logs: Query<(Entity, &ComputedCurveText), (With<CurveLog>, Changed<ComputedCurveText>)>,
    mut tree: Tree<'_, '_>,
) {
    for (entity, computed) in &logs {
        tree.change(entity, Role::Log, |node, _| {
            node.set_live(Live::Polite);
            node.set_value(spoken(&computed.string));
        });
    }
}
