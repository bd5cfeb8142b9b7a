//! What an instance needs of the shaders, and what a pipeline is built for.

bitflags::bitflags! {
    /// The parts of the shaders that an instance uses. With none, it is a wholly covered quad in
    /// one colour.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Features: u32 {
        /// A quad that shows a tile, by one tap unless a feature below says otherwise.
        const TILE = 1 << 0;
        /// The tile serves a range of sizes, and takes four taps.
        const SCALABLE = 1 << 1;
        /// The tile takes as many taps as the pixel's footprint needs.
        const OBLIQUE = 1 << 2;
        /// The tile holds distances, and not coverage.
        const DISTANCE = 1 << 3;
        /// The tile holds colours, and not coverage.
        const COLOR_TILE = 1 << 4;
        /// Triangles of a mesh, each with the four segments nearest to it.
        const LANES = 1 << 5;
        /// Triangles of a mesh, which load the segments near them from a list.
        const CROWDED = 1 << 6;
        /// The mesh has quartics or quintics.
        const POLYNOMIAL = 1 << 7;
        /// A quad that visits all of a mesh's segments.
        const SEGMENTS = 1 << 8;
        /// The pieces of a screen stroke.
        const STROKE = 1 << 9;
        /// Pixels are clipped, faded towards the horizon, or culled by their facing.
        const CLIPPED = 1 << 10;
        /// The text plane is bent over a grid.
        const CURVED = 1 << 11;
        /// The colour comes from a gradient.
        const GRADIENT = 1 << 12;
        /// The colour comes from the caller's texture.
        const TEXTURE = 1 << 13;
        /// A quad that shows a layer that holds a text.
        const TEXT_LAYER = 1 << 14;
        /// The colour comes from a layer that holds a colour glyph, or the mask of a moving path.
        const GLYPH_LAYER = 1 << 15;
        /// That layer is first combined with a backdrop, which is bound as the text layer.
        const COMPOSITE = 1 << 16;
        /// Triangles of a mesh, each with the joints at its corners.
        const JOINTS = 1 << 17;
        /// The mesh has curves other than lines and quadratics.
        const CUBIC = 1 << 18;
        /// Triangles that count in the stencil buffer, and have no colour.
        const FAN = 1 << 19;
        /// Triangles that add colour where the stencil count is not zero.
        const COVER_NON_ZERO = 1 << 20;
        /// Triangles that add colour where the stencil count is odd.
        const COVER_ODD = 1 << 21;
        /// Triangles of an extruded glyph.
        const SOLID = 1 << 22;

        /// The target blends in linear light.
        const LINEAR_TARGET = 1 << 24;
        /// Coverage is weighed to look as it would if it were blended in sRGB.
        const PERCEPTUAL = 1 << 25;
        /// The target has several samples for each pixel.
        const MULTISAMPLED = 1 << 26;
        /// The pipeline writes only the depth of the solid parts.
        const DEPTH_ONLY = 1 << 27;
        /// The rasteriser may snap vertices to under eight bits of a pixel, which must be undone.
        const COARSE_GRID = 1 << 28;
        /// Colours are written without their alpha multiplied in, for [`Blend::Saturate`] and for
        /// alpha to coverage.
        const STRAIGHT_ALPHA = 1 << 29;
        /// A material colours the pixels. It is in a variant for all its instances or for none.
        const SHADED = 1 << 30;
        /// The target has only depth, as a shadow map does.
        const NO_COLOR = 1 << 31;
    }
}

impl Features {
    /// Those of the stencil method. Each has a stencil state of its own.
    pub(crate) const STENCIL: Self = Self::FAN.union(Self::COVER_NON_ZERO).union(Self::COVER_ODD);

    /// Those that have entry points of their own, and share a pipeline with nothing else.
    pub(crate) const APART: Self = Self::STENCIL.union(Self::SOLID);

    /// The ways to draw the triangles of a mesh.
    pub(crate) const MESH: Self = Self::JOINTS.union(Self::LANES).union(Self::CROWDED);

    /// Those that every merged variant may have.
    const BASE: Self = Self::TILE.union(Self::SCALABLE).union(Self::TEXT_LAYER);

    /// Those that belong to a whole pipeline, and are not stored in an instance.
    pub(crate) const SETTINGS: Self = Self::from_bits_truncate(u32::MAX << 24);

    /// These features, with all that come in a group with any of them.
    pub(crate) fn rounded_up(self) -> Self {
        let mut all = self | Self::BASE;
        for group in &GROUPS {
            if group.features.intersects(self) {
                all |= group.features;
            }
        }
        all
    }

    /// Whether such an instance counts triangles, and not quads.
    pub(crate) fn has_triangles(self) -> bool {
        self.intersects(Self::MESH | Self::APART)
    }
}

/// Merged variants take features in groups, so that a changing scene needs only a few pipelines.
struct Group {
    features: Features,
    /// About how many instructions they add to a pipeline's two shaders, on an AMD GPU.
    length: u32,
}

const fn group(features: Features, length: u32) -> Group {
    Group { features, length }
}

const GROUPS: [Group; 12] = [
    group(Features::OBLIQUE, 50),
    group(Features::DISTANCE.union(Features::COLOR_TILE), 100),
    group(Features::MESH.union(Features::CUBIC), 830),
    group(Features::POLYNOMIAL, 80),
    group(Features::SEGMENTS, 410),
    group(Features::STROKE, 290),
    group(Features::CLIPPED, 120),
    group(Features::CURVED, 390),
    group(Features::GRADIENT.union(Features::TEXTURE), 380),
    group(Features::GLYPH_LAYER, 100),
    group(Features::COMPOSITE, 430),
    group(Features::SHADED, 250),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    #[default]
    Over,
    /// Removes what is beneath.
    Erase,
    /// Fills what was erased.
    Add,
    /// Fills what is still clear, so that coverage adds up. It needs a format that clamps.
    Saturate,
    /// Keeps the stronger of the two, so that pictures of one colour overlap without darkening.
    Max,
}

/// The instances that one pipeline can draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    /// The features that they may have.
    pub(crate) may: Features,
    /// The features that they all have.
    pub(crate) always: Features,
    pub(crate) blend: Blend,
}

impl Variant {
    /// The variant for just these features, which is the quickest to draw them.
    pub(crate) fn exactly(features: Features, blend: Blend) -> Self {
        Self {
            may: features,
            always: features,
            blend,
        }
    }

    /// A variant that can draw the instances of both, if there is one.
    pub(crate) fn merged(self, other: Self) -> Option<Self> {
        if self == other {
            return Some(self);
        }
        let used = self.may | other.may;
        let may = used.rounded_up();
        let [shaded, also] = [self, other].map(|each| each.always & Features::SHADED);
        (self.blend == other.blend && shaded == also && !used.intersects(Features::APART))
            .then_some(Self {
                may,
                always: shaded,
                blend: self.blend,
            })
    }

    /// About how many instructions its two shaders have, as in [`Group`].
    pub(crate) fn length(self) -> u32 {
        const PLAIN: u32 = 560;
        const BASE: u32 = 750;
        let groups = GROUPS
            .iter()
            .filter(|group| group.features.intersects(self.may));
        let own: u32 = groups.map(|group| group.length).sum();
        own + if self.may == self.always { PLAIN } else { BASE }
    }

    /// Whether it is short enough to build in the middle of a game, just to save draw calls.
    pub(crate) fn is_small(self) -> bool {
        /// A third of the length of a variant with every feature, which Windows' older compiler
        /// takes several seconds over.
        const SMALL: u32 = 1_700;
        self.length() <= SMALL
    }

    /// Whether it can draw all that `other` can.
    pub(crate) fn covers(self, other: Self) -> bool {
        self.blend == other.blend
            && self.may.contains(other.may)
            && other.always.contains(self.always)
    }

    /// Whether it draws only quads, whose vertices are indexed.
    pub(crate) fn is_indexed(self) -> bool {
        self.always.contains(Features::STROKE)
            || !(self.may.has_triangles() || self.may.contains(Features::STROKE))
    }

    /// The names of its vertex and fragment shaders.
    pub(crate) fn entry_points(self, settings: Features) -> [&'static str; 2] {
        /// What the shortest shaders can do. They neither pad their quads nor undo snapping.
        const FLAT: Features = Features::TILE
            .union(Features::SCALABLE)
            .union(Features::DISTANCE)
            .union(Features::COLOR_TILE);
        let always = |features| self.always.intersects(features);
        if always(Features::FAN) {
            ["fan_vertex", "fan_fragment"]
        } else if always(Features::STENCIL) {
            ["fan_vertex", "cover_fragment"]
        } else if always(Features::SOLID) {
            ["solid_vertex", "solid_fragment"]
        } else if always(Features::JOINTS) {
            ["joint_vertex", "joint_fragment"]
        } else if always(Features::LANES) {
            ["lanes_vertex", "lanes_fragment"]
        } else if always(Features::CROWDED) {
            ["crowded_vertex", "crowded_fragment"]
        } else if always(Features::STROKE) {
            ["stroke_vertex", "stroke_fragment"]
        } else if !self.is_indexed() {
            ["mixed_vertex", "mixed_fragment"]
        } else if always(Features::TILE)
            && FLAT.contains(self.may)
            && !settings.intersects(Features::MULTISAMPLED | Features::COARSE_GRID)
        {
            ["flat_vertex", "flat_fragment"]
        } else {
            ["quad_vertex", "quad_fragment"]
        }
    }
}
