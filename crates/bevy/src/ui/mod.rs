//! Text in Bevy's UI: nodes, fields and logs, and what a screen reader and a gamepad need of them.

mod access;
mod field;
mod keys;
#[cfg(feature = "picking")]
mod links;
mod log;
mod node;

use bevy::a11y::AccessibilitySystems;
use bevy::prelude::*;
use bevy::ui::UiSystems;
pub use field::{CurveTextField, FieldChange, FieldSubmit};
pub use log::CurveLog;
pub use node::CurveTextNode;

use crate::CurveTextSystems;

pub(crate) fn plugin(app: &mut App) {
    let measure = (node::measure, field::restyle, log::restyle)
        .chain()
        .in_set(CurveTextSystems::Layout);
    let wrap = (
        node::wrap,
        field::edit,
        field::place_input_method,
        log::show,
    )
        .chain()
        .in_set(CurveTextSystems::WrapNodes);
    let describe = (
        access::describe_texts,
        access::describe_fields,
        access::describe_logs,
    )
        .chain();
    app.add_systems(
        PostUpdate,
        (
            measure
                .after(crate::fonts::watch)
                .after(UiSystems::Propagate)
                .before(UiSystems::Layout),
            wrap.after(UiSystems::Layout),
            describe
                .after(CurveTextSystems::Animate)
                .after(UiSystems::PostLayout)
                .before(AccessibilitySystems::Update),
        ),
    )
    // An app with no window or no input has none of these.
    .add_message::<bevy::input::keyboard::KeyboardInput>()
    .add_message::<Ime>()
    .add_message::<bevy::a11y::ActionRequest>()
    .init_resource::<ButtonInput<KeyCode>>()
    .init_resource::<bevy::input_focus::InputFocus>();
    #[cfg(feature = "picking")]
    app.add_observer(field::press)
        .add_observer(field::drag)
        .add_observer(field::scroll)
        .add_observer(log::scroll)
        .add_systems(
            PostUpdate,
            (links::spawn, links::follow)
                .chain()
                .after(CurveTextSystems::Animate)
                .before(AccessibilitySystems::Update),
        );
}
