//! Moves and reveals glyphs.

use std::sync::Arc;

use bevy::prelude::*;
use curvetext::{Animations, Typewriter};

use crate::computed::ComputedCurveText;
use crate::dialogue::CurveDialogue;
use crate::look::{CurveClock, CurveReveal, CurveSurface};

pub(crate) fn animate(
    time: Res<Time>,
    real_time: Res<Time<Real>>,
    mut texts: Query<(
        &mut ComputedCurveText,
        Option<&CurveReveal>,
        Option<&CurveDialogue>,
        Option<&CurveClock>,
        Option<&CurveSurface>,
    )>,
) {
    let animations = Animations::new();
    for (mut computed, reveal, dialogue, clock, bend) in &mut texts {
        let ComputedCurveText {
            layout: Some(layout),
            styles,
            is_animated,
            typewriter,
            surface,
            ..
        } = computed.bypass_change_detection()
        else {
            continue;
        };
        if surface.as_ref().map(|kept| &kept.0) != bend {
            *surface = bend.map(|&bend| (bend, bend.into()));
        }
        let mut own = Vec::new();
        if *is_animated {
            let seconds = if clock == Some(&CurveClock::Real) {
                real_time.elapsed_secs_wrapped()
            } else {
                time.elapsed_secs_wrapped()
            };
            own = animations.styles(layout, seconds);
        }
        if let Some(shown) = reveal {
            own = typewriter
                .get_or_insert_with(|| Typewriter::new(layout))
                .reveal(shown.0, own);
        }
        if let Some(dialogue) = dialogue {
            own = typewriter
                .get_or_insert_with(|| Typewriter::new(layout))
                .reveal_by(&dialogue.clock, own);
        }
        *styles = (!own.is_empty()).then(|| Arc::from(own));
    }
}
