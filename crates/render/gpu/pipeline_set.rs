//! What a caller says that it will draw, and the pipelines that this takes.

use wgpu::TextureFormat;

use super::compiler::PipelineKey;
use super::layers::{MASK_FORMAT, clamping_format, layer_format};
use crate::abi::variant::{Blend, Features, Variant};
use crate::{Material, Target};

/// The things that a program will draw, for [`Pipelines::build`](crate::Pipelines::build). The
/// fewer it names, the sooner they are built. Each combines with all the others.
#[derive(Clone, Debug)]
#[must_use]
pub struct PipelineSet {
    features: Features,
    pub(super) materials: Vec<Material>,
}

impl PipelineSet {
    /// Text in plain colours, at any size and from any side, with outlines, shadows, fades and
    /// clips. Filled shapes of lines, quadratics, cubics and conics come with it.
    pub const fn text() -> Self {
        Self {
            features: Features::TILE
                .union(Features::SCALABLE)
                .union(Features::OBLIQUE)
                .union(Features::DISTANCE)
                .union(Features::MESH)
                .union(Features::CUBIC)
                .union(Features::SEGMENTS)
                .union(Features::CLIPPED)
                .union(Features::TEXT_LAYER),
            materials: Vec::new(),
        }
    }

    fn with(mut self, features: Features) -> Self {
        self.features |= features;
        self
    }

    /// Adds gradients, textures and icons.
    pub fn paints(self) -> Self {
        self.with(Features::GRADIENT | Features::TEXTURE)
    }

    /// Adds colour glyphs, such as emoji.
    pub fn color_glyphs(self) -> Self {
        self.with(Features::COLOR_TILE | Features::GLYPH_LAYER | Features::COMPOSITE)
    }

    /// Adds screen strokes, moving paths, and curves of degree four and five.
    pub fn paths(self) -> Self {
        self.with(
            Features::STROKE | Features::POLYNOMIAL | Features::GLYPH_LAYER | Features::STENCIL,
        )
    }

    /// Adds text on a curved [`Surface`](crate::Surface).
    pub fn surfaces(self) -> Self {
        self.with(Features::CURVED)
    }

    /// Adds [`Draw::lit`](crate::Draw::lit).
    pub fn lit(self) -> Self {
        self.with(Features::SHADED)
    }

    /// Adds [`Draw::extrude`](crate::Draw::extrude).
    pub fn solids(self) -> Self {
        self.with(Features::SOLID)
    }

    /// Adds text with this material, or with a clone of it.
    pub fn material(mut self, material: &Material) -> Self {
        self.materials.push(material.clone());
        self
    }

    /// All that an instance may have in the target, or in a layer of text.
    fn in_text(&self) -> Features {
        (self.features - Features::SETTINGS - Features::APART - Features::COMPOSITE).rounded_up()
    }

    /// The variants for the caller's pass. `shaded` is in all of them, or is empty.
    fn in_target(&self, shaded: Features) -> Vec<Variant> {
        let mut variants = common(self.in_text(), shaded);
        variants.extend(general(self.in_text() | shaded, Blend::Over));
        if self.features.contains(Features::SOLID) {
            let always = Features::SOLID | shaded;
            let optional =
                Features::CLIPPED | Features::CURVED | Features::GRADIENT | Features::TEXTURE;
            variants.push(Variant::exactly(always, Blend::Over));
            variants.push(Variant {
                may: always | (self.in_text() & optional),
                always,
                blend: Blend::Over,
            });
        }
        variants
    }

    /// The pipelines of the built-in module.
    pub(crate) fn keys(&self, target: Target) -> Vec<PipelineKey> {
        let mut keys = keys_for(target, &self.in_target(Features::empty()));
        if self.features.contains(Features::SHADED) {
            keys.extend(self.material_keys(target));
        }
        let mut add_layers = |format, variants: &[Variant]| {
            keys.extend(keys_for(target.for_layers(format), variants));
        };
        let (text, format) = (self.in_text(), layer_format(target.format));
        add_layers(
            format,
            &common(Features::TILE | Features::SCALABLE, Features::empty()),
        );
        add_layers(format, &general(text, Blend::Over));
        for blend in [Blend::Erase, Blend::Add, Blend::Max] {
            add_layers(format, &general(text, blend));
        }
        add_layers(
            clamping_format(target.format),
            &general(text, Blend::Saturate)[1..],
        );
        if self.features.contains(Features::COMPOSITE) {
            let own = Features::GRADIENT | Features::GLYPH_LAYER | Features::COMPOSITE;
            let placed = Features::MESH
                | Features::CUBIC
                | Features::SEGMENTS
                | Features::CLIPPED
                | Features::CURVED;
            let parts = (own | (text & placed)).rounded_up();
            add_layers(
                TextureFormat::Rgba8Unorm,
                &common(Features::MESH | Features::CUBIC, Features::empty()),
            );
            add_layers(TextureFormat::Rgba8Unorm, &general(parts, Blend::Over)[1..]);
        }
        for step in self.features & Features::STENCIL {
            let variants = [step, step | Features::CLIPPED];
            add_layers(
                MASK_FORMAT,
                &variants.map(|each| Variant::exactly(each, Blend::Add)),
            );
        }
        keys
    }

    /// The pipelines of a material's module. A material colours only the caller's pass.
    pub(super) fn material_keys(&self, target: Target) -> Vec<PipelineKey> {
        if target.has_color {
            keys_for(target, &self.in_target(Features::SHADED))
        } else {
            Vec::new()
        }
    }
}

/// The quickest variants for what is drawn most, as far as `allowed` goes.
fn common(allowed: Features, shaded: Features) -> Vec<Variant> {
    use Features as F;
    let all = [
        F::TILE,
        F::TILE | F::SCALABLE,
        F::TILE | F::SCALABLE | F::OBLIQUE,
        F::TILE | F::OBLIQUE,
        F::TILE | F::SCALABLE | F::DISTANCE,
        F::TILE | F::COLOR_TILE,
        F::TILE | F::CLIPPED,
        F::JOINTS,
        F::CROWDED,
        F::LANES | F::CUBIC,
        F::CROWDED | F::CUBIC,
        F::TEXT_LAYER,
    ];
    all.into_iter()
        .filter(|&features| allowed.contains(features))
        .map(|features| Variant::exactly(features | shaded, Blend::Over))
        .collect()
}

/// A variant for the usual quads that have some of `features`, and one for all that have.
fn general(features: Features, blend: Blend) -> [Variant; 2] {
    let unusual = Features::MESH
        | Features::CUBIC
        | Features::POLYNOMIAL
        | Features::STROKE
        | Features::SEGMENTS
        | Features::CURVED;
    [features - unusual, features].map(|may| Variant {
        may,
        always: features & Features::SHADED,
        blend,
    })
}

fn keys_for(target: Target, variants: &[Variant]) -> Vec<PipelineKey> {
    let keys = |&variant| {
        target.passes().map(move |is_depth_only| PipelineKey {
            variant,
            target,
            is_depth_only,
        })
    };
    variants.iter().flat_map(keys).collect()
}
