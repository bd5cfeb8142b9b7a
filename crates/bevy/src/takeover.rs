//! Draws Bevy's own `Text` and `Text2d`, from the glyphs that Bevy has laid out.
//!
//! Bevy still measures and wraps them, so their boxes stay where they were. Its glyphs are then taken
//! out of `TextLayoutInfo`, which leaves it only the backgrounds and the rules to draw.

use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::world::DeferredWorld;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::text::{ComputedTextBlock, TextLayoutInfo};
use curvetext::{Glyph, GlyphBlock, GlyphId, GlyphRun, kurbo};
use parley::PositionedLayoutItem;

use crate::convert;
use crate::styling::{axes_of, moved};

/// Has curvetext draw this entity's `Text` or `Text2d`. The effects, such as `CurveOutline`, then work on it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(Adopted)]
#[component(on_add = lay_out_again, on_remove = lay_out_again)]
pub struct DrawWithCurves;

/// Has curvetext draw every `Text` and `Text2d`. Add it after `CurveTextPlugin`.
#[derive(Clone, Debug, Default)]
pub struct CurveTextTakeoverPlugin;

impl Plugin for CurveTextTakeoverPlugin {
    fn build(&self, app: &mut App) {
        app.register_required_components::<Text2d, DrawWithCurves>();
        #[cfg(feature = "ui")]
        app.register_required_components::<Text, DrawWithCurves>();
    }
}

/// A text's glyphs, in logical pixels from its top left. Those of its first section have no colour of
/// their own.
#[derive(Component, Default)]
pub(crate) struct Adopted(pub(crate) Option<GlyphBlock>);

fn lay_out_again(mut world: DeferredWorld<'_>, context: HookContext) {
    if let Some(mut font) = world.get_mut::<TextFont>(context.entity) {
        font.set_changed();
    }
}

/// The faces that some text still uses, by Bevy's id for their bytes and their index.
type Faces = HashMap<(u64, u32), curvetext_outline::WeakFont>;

fn open(faces: &mut Faces, data: &parley::FontData) -> Option<curvetext::Font> {
    let key = (data.data.id(), data.index);
    if let Some(font) = faces.get(&key).and_then(|font| font.upgrade()) {
        return Some(font);
    }
    let font =
        curvetext::Font::from_bytes(data.data.clone()).and_then(|font| font.with_face(data.index));
    let font = font
        .inspect_err(|error| {
            bevy::log::error_once!(
                "a font of Bevy's cannot be read, so Bevy draws its text: {error}"
            )
        })
        .ok()?;
    faces.retain(|_, font| font.upgrade().is_some());
    faces.insert(key, font.downgrade());
    Some(font)
}

fn glyphs_of(
    block: &ComputedTextBlock,
    sections: &Query<(Ref<TextColor>, &TextFont)>,
    faces: &mut Faces,
) -> Option<GlyphBlock> {
    let (layout, mut runs) = (block.buffer(), Vec::new());
    let scale = layout.scale().recip();
    for item in layout.lines().flat_map(|line| line.items()) {
        let PositionedLayoutItem::GlyphRun(glyphs) = item else {
            continue;
        };
        let (run, number) = (glyphs.run(), glyphs.style().brush.section_index as usize);
        let section = block
            .entities()
            .get(number)
            .and_then(|section| sections.get(section.entity).ok());
        let mut axes: Vec<_> = run
            .synthesis()
            .variation_settings()
            .iter()
            .map(|(tag, value)| (tag.to_string(), *value))
            .collect();
        axes.extend(section.iter().flat_map(|(_, font)| axes_of(font)));
        let place =
            |glyph: parley::Glyph| Glyph::new(GlyphId(glyph.id), glyph.x * scale, glyph.y * scale);
        let mut own = GlyphRun::new(
            moved(open(faces, run.font())?, &axes),
            run.font_size() * scale,
            glyphs.positioned_glyphs().map(place).collect(),
        );
        own.color = section
            .filter(|_| number > 0)
            .map(|(color, _)| convert::color(color.0));
        runs.push(own);
    }
    let size = [layout.full_width(), layout.height()].map(|side| f64::from(side * scale));
    Some(GlyphBlock::new(
        runs,
        Vec::new(),
        kurbo::Rect::new(0.0, 0.0, size[0], size[1]),
    ))
}

#[cfg(feature = "ui")]
type IsStatic = Without<bevy::text::EditableText>;
#[cfg(not(feature = "ui"))]
type IsStatic = ();

pub(crate) fn adopt(
    mut texts: Query<
        (&ComputedTextBlock, &mut TextLayoutInfo, &mut Adopted),
        (With<DrawWithCurves>, IsStatic),
    >,
    sections: Query<(Ref<TextColor>, &TextFont)>,
    mut faces: Local<Faces>,
) {
    for (block, mut info, mut adopted) in &mut texts {
        let is_recolored = |span: &bevy::text::TextEntity| {
            sections
                .get(span.entity)
                .is_ok_and(|(color, _)| color.is_changed())
        };
        if info.is_changed() || block.entities().iter().skip(1).any(is_recolored) {
            adopted.0 = glyphs_of(block, &sections, &mut faces);
            if adopted.0.is_some() {
                info.bypass_change_detection().glyphs.clear();
            }
        }
    }
}
