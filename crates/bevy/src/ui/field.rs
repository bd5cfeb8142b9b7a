//! A text field, on curvetext's editor.

use bevy::clipboard::{Clipboard, ClipboardRead};
use bevy::ecs::system::SystemParam;
use bevy::input::keyboard::KeyboardInput;
use bevy::input_focus::InputFocus;
use bevy::input_focus::tab_navigation::TabIndex;
use bevy::prelude::*;
use bevy::ui::{ContentSize, FixedMeasure, NodeMeasure, UiGlobalTransform};
use bevy::window::PrimaryWindow;
use curvetext::{Edit, Editor, EditorOptions, GlyphBlock, Layouter};

use super::keys::{Action, Held};
use super::node::{USUAL_SIZE, content_size};
use crate::computed::{ComputedCurveText, Piece, forget};
use crate::convert;
use crate::dependencies::Dependencies;
use crate::layout::{Typesetter, align};
use crate::layouter::SharedLayouter;
use crate::styling::Styling;
use crate::text::{CurveFont, CurveLayout};

/// A UI node that the player types in while it has Bevy's `InputFocus`. A click gives it that, and so does
/// Tab within a `TabGroup`. `CurveFont` and `TextColor` style it.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(Node, CurveFont = CurveFont::sized(USUAL_SIZE), CurveLayout, TextColor, ComputedCurveText, TabIndex, FieldState)]
#[component(on_remove = forget)]
#[non_exhaustive]
pub struct CurveTextField {
    /// What has been typed. Setting it replaces that, and forgets what could be undone.
    pub text: String,
    /// What shows, faintly, while it is empty. It is also the field's accessible name, if it has no other.
    pub placeholder: String,
    /// How many lines high it is. With more than one, Enter starts a line and Ctrl+Enter submits.
    pub lines: u16,
    /// It shows in place of each character, as for a password.
    pub mask: Option<char>,
    /// The most characters that it takes.
    pub max_length: Option<usize>,
    /// The colour behind selected text.
    pub selection_color: Color,
}

impl Default for CurveTextField {
    fn default() -> Self {
        Self::new("")
    }
}

impl CurveTextField {
    /// An empty field of one line.
    pub fn new(placeholder: impl Into<String>) -> Self {
        let selection_color = Color::srgba(0.2, 0.45, 0.9, 0.6);
        Self {
            text: String::new(),
            placeholder: placeholder.into(),
            lines: 1,
            mask: None,
            max_length: None,
            selection_color,
        }
    }

    /// Sets how many lines high it is.
    #[must_use]
    pub fn lines(self, lines: u16) -> Self {
        Self { lines, ..self }
    }

    /// Hides what is typed.
    #[must_use]
    pub fn mask(self, mask: char) -> Self {
        Self {
            mask: Some(mask),
            ..self
        }
    }

    /// Limits its length.
    #[must_use]
    pub fn max_length(self, characters: usize) -> Self {
        Self {
            max_length: Some(characters),
            ..self
        }
    }
}

/// The player has changed a field's text. It bubbles up from the field.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct FieldChange {
    /// The field.
    pub entity: Entity,
    /// Its text.
    pub text: String,
}

/// The player has pressed Enter in a field. It bubbles up from the field.
#[derive(EntityEvent, Clone, Debug, PartialEq, Reflect)]
#[entity_event(propagate, auto_propagate)]
#[non_exhaustive]
pub struct FieldSubmit {
    /// The field.
    pub entity: Entity,
    /// Its text.
    pub text: String,
}

#[derive(Component, Default)]
pub(super) struct FieldState {
    /// The options without their box. `None` while a font is loading.
    options: Option<EditorOptions>,
    /// The editor, and the options that it has.
    editor: Option<(Editor, EditorOptions)>,
    placeholder: Option<GlyphBlock>,
    scale_factor: f32,
    /// What the pointer has done since the last frame.
    pointer_edits: Vec<Edit<'static>>,
    #[cfg(feature = "picking")]
    pressed_at: Vec2,
    paste: Option<ClipboardRead>,
    /// The caret blinks from the last edit on.
    idle_seconds: f32,
}

pub(super) fn restyle(
    mut fields: Query<(
        Ref<CurveTextField>,
        Styling,
        Ref<CurveLayout>,
        &ComputedUiRenderTargetInfo,
        &mut ComputedCurveText,
        &mut FieldState,
        &mut ContentSize,
    )>,
    mut typesetter: Typesetter<'_, '_>,
) {
    /// How wide a field is that is given no width.
    const USUAL_EMS: f32 = 12.0;
    for (field, styling, layout, target, mut computed, mut state, mut size) in &mut fields {
        let (watch, known) = (
            styling.watch(),
            &mut computed.bypass_change_detection().dependencies,
        );
        let is_restyled = watch.has_changed
            || watch.present != known.present
            || styling.is_outdated(known, &typesetter.library);
        if !(is_restyled
            || field.is_changed()
            || layout.is_changed()
            || state.scale_factor != target.scale_factor())
        {
            continue;
        }
        (*known, state.scale_factor) = (
            Dependencies {
                present: watch.present,
                ..default()
            },
            target.scale_factor(),
        );
        let Some(style) = typesetter.stylist(known).own_style(&styling, USUAL_SIZE) else {
            continue;
        };
        let mut options = EditorOptions::new(&style)
            .multiline(field.lines > 1)
            .align(align(layout.justify))
            .direction(styling.direction());
        if let Some(mask) = field.mask {
            options = options.mask(mask);
        }
        if let Some(length) = field.max_length {
            options = options.max_length(length);
        }
        let lay_out = |string: &str| {
            typesetter
                .layouter
                .pages(&curvetext::Text::new(string, &style), false)
                .pop()
        };
        let line_height = lay_out("").map_or(0.0, |line| convert::rect(line.bounds()).height());
        let own = Vec2::new(
            USUAL_EMS * style.size_px(),
            line_height * f32::from(field.lines.max(1)),
        );
        size.set(NodeMeasure::Fixed(FixedMeasure {
            size: (own * state.scale_factor).ceil(),
        }));
        (state.options, state.placeholder) = (
            Some(options),
            lay_out(&field.placeholder).map(|layout| layout.block().clone()),
        );
    }
}

#[derive(SystemParam)]
pub(super) struct Input<'w, 's> {
    focus: Res<'w, InputFocus>,
    keys: MessageReader<'w, 's, KeyboardInput>,
    compositions: MessageReader<'w, 's, Ime>,
    pressed: Res<'w, ButtonInput<KeyCode>>,
    held: Local<'s, Held>,
    clipboard: Option<ResMut<'w, Clipboard>>,
}

/// Makes a field's editor, or gives it new options. `None` while it has none, and after an error.
fn editor_for<'a>(
    editor: &'a mut Option<(Editor, EditorOptions)>,
    options: EditorOptions,
    layouter: &mut Layouter,
) -> Option<&'a mut Editor> {
    let outcome = match editor {
        Some((_, known)) if *known == options => Ok(()),
        Some((editor, known)) => editor
            .set_options(layouter, options.clone())
            .map(|()| *known = options),
        None => Editor::new(layouter, options.clone()).map(|new| *editor = Some((new, options))),
    };
    outcome
        .inspect_err(|error| bevy::log::error_once!("a text field cannot be laid out: {error}"))
        .ok()?;
    editor.as_mut().map(|(editor, _)| editor)
}

pub(super) fn edit(
    mut commands: Commands,
    mut fields: Query<(
        Entity,
        &mut CurveTextField,
        &mut FieldState,
        &mut ComputedCurveText,
        &ComputedNode,
        &TextColor,
    )>,
    mut input: Input<'_, '_>,
    layouter: Res<SharedLayouter>,
    time: Res<Time<Real>>,
) {
    let is_multiline = input
        .focus
        .get()
        .and_then(|entity| fields.get(entity).ok())
        .is_some_and(|field| field.1.lines > 1);
    let mut actions = Vec::new();
    for key in input.keys.read() {
        input.held.follow(key);
        actions.extend(input.held.action(key, is_multiline));
    }
    input.held.catch_up(&input.pressed);
    actions.extend(input.compositions.read().filter_map(|event| match event {
        Ime::Preedit { value, cursor, .. } => Some(Action::Edit(Edit::Compose(
            value,
            cursor.map(|(start, end)| start..end),
        ))),
        Ime::Commit { value, .. } => Some(Action::Edit(Edit::Insert(value))),
        Ime::Disabled { .. } => Some(Action::Edit(Edit::Compose("", None))),
        Ime::Enabled { .. } => None,
    }));

    for (entity, mut field, mut state, mut computed, node, color) in &mut fields {
        let (state, size, layouter) = (&mut *state, content_size(node), &mut *layouter.lock());
        let options = state
            .options
            .clone()
            .map(|options| options.width(size.x).height(size.y));
        let Some(editor) =
            options.and_then(|options| editor_for(&mut state.editor, options, layouter))
        else {
            continue;
        };
        let mut apply = |editor: &mut Editor, edit| {
            editor
                .apply(layouter, edit)
                .inspect_err(|error| error!("{entity} cannot be edited: {error}"))
                == Ok(true)
        };
        let typed = field.text.clone();
        if editor.text() != typed {
            apply(editor, Edit::Reset(&typed));
        }
        let has_focus = input.focus.get() == Some(entity);
        let own_actions = if has_focus {
            std::mem::take(&mut actions)
        } else {
            vec![Action::Edit(Edit::Compose("", None))]
        };
        let is_idle = !has_focus || (own_actions.is_empty() && state.pointer_edits.is_empty());
        state.idle_seconds = if is_idle {
            state.idle_seconds + time.delta_secs()
        } else {
            0.0
        };
        let (mut has_changed, mut submitted) = (false, None);
        for action in state
            .pointer_edits
            .drain(..)
            .map(Action::Edit)
            .chain(own_actions)
        {
            match action {
                // A field that was scrolled while it had no focus stays so.
                Action::Edit(Edit::Compose("", _))
                    if editor.layout().block().rules().is_empty() => {}
                Action::Edit(edit) => has_changed |= apply(editor, edit),
                Action::Submit => submitted = Some(editor.text().to_owned()),
                Action::Paste => {
                    state.paste = input
                        .clipboard
                        .as_mut()
                        .map(|clipboard| clipboard.fetch_text())
                }
                Action::Copy | Action::Cut => {
                    let copied = editor
                        .selected_text()
                        .zip(input.clipboard.as_mut())
                        .map(|(text, clipboard)| clipboard.set_text(text));
                    if matches!((action, copied), (Action::Cut, Some(Ok(())))) {
                        has_changed |= apply(editor, Edit::Insert(""));
                    }
                }
            }
        }
        // A browser hands over the clipboard some frames later.
        let pasted = state.paste.as_mut().and_then(ClipboardRead::poll_result);
        if let Some(pasted) = &pasted {
            state.paste = None;
            has_changed |= pasted
                .as_ref()
                .is_ok_and(|text| !text.is_empty() && apply(editor, Edit::Insert(text)));
        }
        if field.text != editor.text() {
            field.text = editor.text().to_owned();
        }
        if has_changed {
            commands.trigger(FieldChange {
                entity,
                text: field.text.clone(),
            });
        }
        if let Some(text) = submitted {
            commands.trigger(FieldSubmit { entity, text });
        }

        let offset = -convert::vector(editor.scroll());
        let piece = |block: GlyphBlock| Piece {
            block,
            offset,
            opacity: 1.0,
        };
        let pieces = &mut computed.bypass_change_detection().pieces;
        pieces.clear();
        if has_focus {
            let caret = (state.idle_seconds.fract() < 0.5).then(|| convert::color(color.0));
            pieces.push(piece(
                editor.marks(convert::color(field.selection_color), caret),
            ));
        }
        pieces.push(match &state.placeholder {
            Some(block) if editor.layout().block().glyphs().next().is_none() => {
                // It stands at the same side as the caret.
                let caret_x = convert::rect(editor.caret_rect()).center().x;
                let x =
                    (size.x - convert::rect(block.bounds()).width()) * caret_x / size.x.max(1.0);
                Piece {
                    block: block.clone(),
                    offset: Vec2::new(x, 0.0),
                    opacity: 0.45,
                }
            }
            _ => piece(editor.layout().block().clone()),
        });
    }
}

/// Turns the input method on while a field has the focus, and has it show its candidates under the caret.
pub(super) fn place_input_method(
    focus: Res<InputFocus>,
    fields: Query<(
        &CurveTextField,
        &FieldState,
        &ComputedNode,
        &UiGlobalTransform,
    )>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
    mut was_ours: Local<bool>,
) {
    // An input method would show a password.
    let field = focus
        .get()
        .and_then(|entity| fields.get(entity).ok())
        .filter(|(field, ..)| field.mask.is_none());
    let caret = field.and_then(|(_, state, node, transform)| {
        let caret = convert::rect(state.editor.as_ref()?.0.caret_rect());
        let in_node = node.content_box().min
            + Vec2::new(caret.min.x, caret.max.y) / node.inverse_scale_factor;
        Some(transform.transform_point2(in_node) / window.scale_factor())
    });
    match caret {
        Some(caret) if !window.ime_enabled || window.ime_position != caret => {
            (window.ime_enabled, window.ime_position) = (true, caret)
        }
        None if *was_ours => window.ime_enabled = false,
        _ => {}
    }
    *was_ours = caret.is_some();
}

#[cfg(feature = "picking")]
pub(super) fn press(
    event: On<PointerPress>,
    mut fields: Query<(&mut FieldState, &ComputedNode)>,
    mut focus: ResMut<InputFocus>,
    keys: Res<ButtonInput<KeyCode>>,
) {
    if let (Ok((mut state, node)), Some(hit), PointerButton::Primary) = (
        fields.get_mut(event.entity),
        event.hit.position,
        event.button,
    ) {
        state.pressed_at =
            (hit.truncate() * node.size - node.content_box().min) * node.inverse_scale_factor;
        let point = convert::point(state.pressed_at);
        let extends = keys.any_pressed([KeyCode::ShiftLeft, KeyCode::ShiftRight]);
        state.pointer_edits.push(if extends {
            Edit::Drag(point)
        } else {
            Edit::Press(point, event.count)
        });
        focus.set(event.entity, bevy::input_focus::FocusCause::Pressed);
    }
}

#[cfg(feature = "picking")]
pub(super) fn drag(
    event: On<PointerDrag>,
    mut fields: Query<&mut FieldState>,
    scale: Res<UiScale>,
) {
    if let (Ok(mut state), PointerButton::Primary) = (fields.get_mut(event.entity), event.button) {
        let point = convert::point(state.pressed_at + event.distance / scale.0);
        state.pointer_edits.push(Edit::Drag(point));
    }
}

#[cfg(feature = "picking")]
pub(super) fn scroll(event: On<PointerScroll>, mut fields: Query<&mut FieldState>) {
    if let Ok(mut state) = fields.get_mut(event.entity) {
        state.pointer_edits.push(Edit::Scroll(
            convert::point(super::log::scrolled_px(&event)).to_vec2(),
        ));
    }
}
