//! Moves and recolours the parts of a text that are marked for it, as time goes by.

use std::collections::BTreeMap;
use std::f32::consts::TAU;
use std::sync::Arc;

use curvetext_outline::{Color, GlyphBlock, Orientation};
use glam::Vec2;

use super::glyph_style::Cluster;
use crate::GlyphStyle;
use crate::math::convert::index;

/// What an animation is told about the cluster that it styles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnimatedCluster {
    /// The time that the caller gave.
    pub seconds: f32,
    /// The cluster's place in its text, from the left or top of the first line.
    pub number: u32,
    /// The `number` of the first cluster of its word if their letters are joined, as in Arabic and
    /// Devanagari, and otherwise its own. Move clusters by this one, and no join comes apart.
    pub piece: u32,
    /// Its pixels per em.
    pub size_px: f32,
    /// The tag's value, where 1 is usual.
    pub strength: f32,
    /// The unit vector that points to the over side of its line: up, or in a column right.
    pub over: Vec2,
}

type Step = Arc<dyn Fn(AnimatedCluster, GlyphStyle) -> GlyphStyle + Send + Sync>;

/// The animations that a text's spans can name: `wave`, `shake`, `pulse`, `rainbow` and a game's own.
///
/// They make styles for [`Draw::glyph_styles`](crate::Draw::glyph_styles), and so need no new layout.
/// The four that are built in never change a glyph's size, and so need no new tiles either.
#[derive(Clone)]
pub struct Animations(BTreeMap<String, Step>);

impl Default for Animations {
    fn default() -> Self {
        Self::new()
    }
}

impl Animations {
    /// Those that are built in.
    pub fn new() -> Self {
        Self(BTreeMap::new())
            .with("wave", wave)
            .with("shake", shake)
            .with("pulse", pulse)
            .with("rainbow", rainbow)
    }

    /// Adds or replaces an animation. It gets the style that the tags around its own have made.
    #[must_use]
    pub fn with(
        mut self,
        name: &str,
        step: impl Fn(AnimatedCluster, GlyphStyle) -> GlyphStyle + Send + Sync + 'static,
    ) -> Self {
        self.0.insert(name.to_lowercase(), Arc::new(step));
        self
    }

    /// The styles of a text's glyphs at a time. There are none if nothing in it is marked. A mark that
    /// names no animation of this set does nothing.
    pub fn styles(&self, text: &impl AsRef<GlyphBlock>, seconds: f32) -> Vec<GlyphStyle> {
        let block = text.as_ref();
        if block.runs().iter().all(|run| run.animations.is_empty()) {
            return Vec::new();
        }
        let glyphs: Vec<_> = block.glyphs().collect();
        let (mut styles, mut word_start) = (Vec::new(), None);
        for (number, cluster) in Cluster::all(block).into_iter().enumerate() {
            let run = &block.runs()[cluster.run];
            let is_space = || run.font.glyph_for(' ') == Some(glyphs[cluster.base].id);
            // A word ends at a space, and where the next cluster starts a new line.
            let is_new_line = word_start
                .is_some_and(|(_, start): (usize, f32)| cluster.start < start - run.size_px);
            if !run.is_joined || is_new_line || is_space() {
                word_start = None;
            }
            let piece = word_start.map_or(number, |(first, _)| first);
            if run.is_joined && !is_space() {
                word_start = Some((piece, cluster.start));
            }
            let over = if run.orientation == Orientation::Horizontal {
                Vec2::NEG_Y
            } else {
                Vec2::X
            };
            let mut style = GlyphStyle::default();
            for mark in &run.animations {
                let at = AnimatedCluster {
                    seconds,
                    number: index(number),
                    piece: index(piece),
                    size_px: run.size_px,
                    strength: mark.strength,
                    over,
                };
                if let Some(step) = self.0.get(&mark.name) {
                    style = step(at, style);
                }
            }
            styles.resize(cluster.glyphs.end, style);
        }
        styles
    }
}

impl std::fmt::Debug for Animations {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}

fn wave(at: AnimatedCluster, mut style: GlyphStyle) -> GlyphStyle {
    const HEIGHT_EM: f32 = 0.15;
    const CLUSTERS_PER_WAVE: u32 = 10;
    let phase =
        at.seconds.fract() - (at.piece % CLUSTERS_PER_WAVE) as f32 / CLUSTERS_PER_WAVE as f32;
    style.offset += at.over * HEIGHT_EM * at.size_px * at.strength * (TAU * phase).sin();
    style
}

fn shake(at: AnimatedCluster, mut style: GlyphStyle) -> GlyphStyle {
    const REACH_EM: f32 = 0.06;
    const JOLTS_PER_SECOND: f32 = 20.0;
    // Two rounds of multiplying and folding make each cluster and jolt look unrelated to the next.
    let mix = |bits: u32| (bits ^ bits >> 16).wrapping_mul(0x45D_9F3B);
    let bits = mix(mix(
        mix((at.seconds * JOLTS_PER_SECOND).floor().to_bits()) ^ at.piece
    ));
    let jolt = Vec2::new((bits >> 24) as f32, (bits >> 16 & 0xFF) as f32) / 127.5 - 1.0;
    style.offset += jolt * REACH_EM * at.size_px * at.strength;
    style
}

/// Fades and comes back once a second. It never quite goes, which would have its glyphs placed anew.
fn pulse(at: AnimatedCluster, style: GlyphStyle) -> GlyphStyle {
    const DEPTH: f32 = 0.6;
    let dip = 0.5 - 0.5 * (TAU * at.seconds.fract()).cos();
    style.opacity(style.opacity * (1.0 - (DEPTH * at.strength).clamp(0.0, 0.99) * dip))
}

fn rainbow(at: AnimatedCluster, style: GlyphStyle) -> GlyphStyle {
    const SATURATION: f32 = 0.75;
    const CLUSTERS_PER_TURN: u32 = 12;
    let hue = (at.number % CLUSTERS_PER_TURN) as f32 / CLUSTERS_PER_TURN as f32
        - (0.5 * at.seconds).fract();
    let saturation = (SATURATION * at.strength).clamp(0.0, 1.0);
    // A channel is full within a sixth of a turn of its own hue, and least beyond a third.
    let [red, green, blue] = [0.0, 1.0, 2.0].map(|third: f32| {
        let away = 0.5 - ((hue - third / 3.0).rem_euclid(1.0) - 0.5).abs();
        1.0 - saturation * (6.0 * away - 1.0).clamp(0.0, 1.0)
    });
    style.color(Color::new(red, green, blue, 1.0))
}
