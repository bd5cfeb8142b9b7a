#![doc = include_str!("../README.md")]

mod animation;
mod bounds;
mod computed;
mod convert;
mod dependencies;
mod dialogue;
mod effects;
mod fonts;
mod layout;
mod layouter;
#[cfg(feature = "picking")]
mod link_events;
mod look;
mod markup;
#[cfg(feature = "picking")]
mod picking;
mod render;
mod settings;
#[cfg(feature = "pbr")]
mod solid;
mod styling;
mod systems;
#[cfg(feature = "sprite")]
mod takeover;
mod text;
#[cfg(feature = "ui")]
mod ui;

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::prelude::*;
pub use computed::ComputedCurveText;
pub use dialogue::{CurveDialogue, DialogueEnd, DialogueEvent};
#[cfg(feature = "picking")]
pub use link_events::{LinkClick, LinkOut, LinkOver};
pub use look::{
    CurveBillboard, CurveClock, CurveDepth, CurveDepthBias, CurveGlow, CurveGradient, CurveLabel,
    CurveLit, CurveMaterial, CurveOpacity, CurveOutline, CurveReveal, CurveShadow, CurveSurface,
};
pub use render::CurveTextStats;
pub use settings::CurveTextSettings;
#[cfg(feature = "pbr")]
pub use solid::CurveSolid;
pub use systems::CurveTextSystems;
#[cfg(feature = "sprite")]
pub use takeover::{CurveTextTakeoverPlugin, DrawWithCurves};
pub use text::{
    CurveFont, CurveFontTemplate, CurveIcons, CurveLayout, CurveMarkup, CurveText2d, CurveText3d,
    CurveTypography, PIXELS_PER_UNIT,
};
#[cfg(feature = "ui")]
pub use ui::{CurveLog, CurveTextField, CurveTextNode, FieldChange, FieldSubmit};

/// Everything, for `use bevy_curvetext::prelude::*`.
pub mod prelude {
    pub use crate::*;
}

/// Lays out and draws curve texts. Add it after `DefaultPlugins`.
#[derive(Clone, Debug, Default)]
pub struct CurveTextPlugin;

impl Plugin for CurveTextPlugin {
    fn build(&self, app: &mut App) {
        use CurveTextSystems::{Animate, Bounds, Layout, WrapNodes};
        app.init_resource::<fonts::Fonts>()
            .init_resource::<layouter::SharedLayouter>()
            .init_resource::<CurveTextSettings>()
            .init_resource::<bevy::text::RemSize>()
            .init_resource::<CurveIcons>()
            .configure_sets(PostUpdate, (Layout, WrapNodes, Animate).chain())
            .configure_sets(
                PostUpdate,
                Bounds
                    .after(Layout)
                    .before(VisibilitySystems::CalculateBounds)
                    .before(AssetEventSystems),
            )
            .add_systems(
                PostUpdate,
                (
                    (
                        fonts::watch,
                        layout::in_world::<CurveText3d>,
                        layout::in_world::<CurveText2d>,
                    )
                        .chain()
                        .in_set(Layout),
                    bounds::update.in_set(Bounds),
                    (dialogue::type_out, animation::animate)
                        .chain()
                        .in_set(Animate),
                ),
            )
            .add_plugins(render::plugin);
        #[cfg(feature = "pbr")]
        app.add_plugins(solid::plugin);
        #[cfg(feature = "picking")]
        app.add_plugins(picking::plugin);
        // Bevy has laid out all of its own texts by then.
        #[cfg(feature = "sprite")]
        app.add_systems(Last, takeover::adopt);
        #[cfg(feature = "ui")]
        app.add_plugins(ui::plugin);
    }
}
