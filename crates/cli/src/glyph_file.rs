//! The JSON of positioned glyphs, which `layout` writes and `render --glyphs` reads.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use curvetext::{
    Color, Font, Glyph, GlyphBlock, GlyphId, GlyphRun, InlineIcon, Layouter, Orientation, RunShadow,
};
use serde::{Deserialize, Serialize};

use crate::encoding;
use crate::fonts::FontArgs;

/// The entry of the naming table that tells a family's faces apart.
const FULL_NAME: u16 = 4;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct GlyphFile {
    #[serde(default)]
    fonts: Vec<FontEntry>,
    #[serde(default)]
    runs: Vec<RunEntry>,
    glyphs: Vec<GlyphEntry>,
}

#[derive(Serialize, Deserialize)]
struct FontEntry {
    family: String,
    face: u32,
    name: Option<String>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct RunEntry {
    size: f32,
    #[serde(default)]
    embolden: f32,
    #[serde(default)]
    slant: f32,
    #[serde(default)]
    variations: BTreeMap<String, f32>,
    /// Whether its glyphs lie on their sides in a column.
    #[serde(default)]
    sideways: bool,
    /// Red, green, blue and alpha, from 0 to 1.
    color: Option<[f32; 4]>,
    /// A width and a colour.
    outline: Option<(f32, [f32; 4])>,
    /// x, y and the blur, and a colour.
    shadow: Option<([f32; 3], [f32; 4])>,
    icon: Option<(String, f32)>,
}

#[derive(Serialize, Deserialize)]
struct GlyphEntry {
    id: u32,
    x: f32,
    y: f32,
    #[serde(default)]
    advance: f32,
    #[serde(default)]
    cluster: usize,
    /// An index into `fonts`. The chosen font is 0.
    #[serde(default)]
    font: usize,
    /// An index into `runs`.
    run: Option<usize>,
}

/// The index of an item in a list, to which it is added if it is new.
fn place<T>(list: &mut Vec<T>, item: T, is_same: impl Fn(&T, &T) -> bool) -> usize {
    /// Markup can give every letter a run of its own, and a repeat does no harm.
    const SEARCHED: usize = 1_000;
    list.iter()
        .take(SEARCHED)
        .position(|known| is_same(known, &item))
        .unwrap_or_else(|| {
            list.push(item);
            list.len() - 1
        })
}

impl GlyphFile {
    /// `chosen` becomes font 0, whether the block uses it or not.
    pub(crate) fn new(block: &GlyphBlock, chosen: &Font) -> Self {
        let (mut file, mut fonts) = (Self::default(), vec![chosen.clone()]);
        file.glyphs.reserve_exact(block.glyphs().count());
        for run in block.runs() {
            let font = place(&mut fonts, run.font.clone(), Font::same_face);
            let entry = RunEntry {
                size: run.size_px,
                embolden: run.embolden_em,
                slant: run.slant,
                sideways: run.orientation == Orientation::Sideways,
                color: run.color.map(Color::to_array),
                outline: run.outline.map(|(width, color)| (width, color.to_array())),
                shadow: run
                    .shadow
                    .map(|own| ([own.x, own.y, own.blur_px], own.color.to_array())),
                icon: run
                    .icon
                    .as_ref()
                    .map(|icon| (icon.name.clone(), icon.aspect)),
                variations: run
                    .font
                    .axes()
                    .into_iter()
                    .map(|axis| (axis.tag, axis.value))
                    .collect(),
            };
            let number = place(&mut file.runs, entry, RunEntry::eq);
            file.glyphs
                .extend(run.glyphs.iter().map(|glyph| GlyphEntry {
                    id: glyph.id.0,
                    x: glyph.x,
                    y: glyph.y,
                    advance: glyph.advance,
                    cluster: glyph.cluster,
                    font,
                    run: Some(number),
                }));
        }
        file.fonts.extend(fonts.iter().map(|font| FontEntry {
            family: font.family_name(),
            face: font.face_index(),
            name: font.name(FULL_NAME),
        }));
        file
    }

    /// Reads a file's glyphs. A size or an axis position that the flags give wins over the file's.
    pub(crate) fn read(path: &Path, args: &FontArgs) -> Result<GlyphBlock> {
        const MAX_BYTES: usize = 256 << 20;
        let (given, size_px) = (args.fonts()?.all(), args.size()?);
        let json = encoding::read(path, None, MAX_BYTES)?;
        let parse = || {
            let file: Self = serde_json::from_str(&json)?;
            let (mut fonts, mut runs) = (BTreeMap::from([(0, given[0].clone())]), Vec::new());
            for glyphs in file
                .glyphs
                .chunk_by(|a, b| (a.font, a.run) == (b.font, b.run))
            {
                let number = glyphs[0].font;
                let font = match fonts.get(&number) {
                    Some(font) => font.clone(),
                    None => file.find_font(number, &given, args)?,
                };
                fonts.insert(number, font.clone());
                runs.push(file.run(glyphs, GlyphRun::new(font, size_px, Vec::new()), args)?);
            }
            anyhow::Ok(GlyphBlock::from_runs(runs))
        };
        parse().with_context(|| encoding::name_of(path))
    }

    /// A font other than the chosen one: among those given, or else those installed.
    fn find_font(&self, number: usize, given: &[Font], args: &FontArgs) -> Result<Font> {
        let Some(entry) = self.fonts.get(number) else {
            let font = given.get(number).filter(|_| self.fonts.is_empty());
            return font
                .cloned()
                .with_context(|| format!("there is no font {number}"));
        };
        let is_it = |font: &Font| {
            (font.family_name(), font.face_index()) == (entry.family.clone(), entry.face)
                && (entry.name.is_none() || font.name(FULL_NAME) == entry.name)
        };
        let installed = || {
            if args.no_fallback {
                None
            } else {
                Layouter::new()
                    .system_family(&entry.family)
                    .into_iter()
                    .find(is_it)
            }
        };
        let name = entry.name.as_ref().unwrap_or(&entry.family);
        let mut others = given[1..].iter().chain(&given[..1]).cloned();
        (others.find(is_it).or_else(installed))
            .with_context(|| format!("font {number} is {name}; give its file with --font"))
    }

    /// Fills a run with glyphs that share a font and an entry of `runs`.
    fn run(&self, glyphs: &[GlyphEntry], mut run: GlyphRun, args: &FontArgs) -> Result<GlyphRun> {
        if let Some(number) = glyphs[0].run {
            let entry = self
                .runs
                .get(number)
                .with_context(|| format!("there is no run {number}"))?;
            if !(entry.size > 0.0 && entry.size <= curvetext::limits::MAX_LENGTH_PX) {
                bail!("the size of run {number} is {}", entry.size);
            }
            (run.embolden_em, run.slant) = (entry.embolden, entry.slant);
            let color = |[r, g, b, a]: [f32; 4]| Color::new(r, g, b, a);
            run.color = entry.color.map(color);
            run.outline = entry.outline.map(|(width, own)| (width, color(own)));
            run.shadow = entry
                .shadow
                .map(|([x, y, blur], own)| RunShadow::new(x, y, blur, color(own)));
            run.icon = entry
                .icon
                .as_ref()
                .map(|(name, aspect)| InlineIcon::new(name, *aspect));
            run.orientation = if entry.sideways {
                Orientation::Sideways
            } else {
                Orientation::Horizontal
            };
            run.size_px = if args.has_size() {
                run.size_px
            } else {
                entry.size
            };
            if glyphs[0].font != 0 || !args.has_position() {
                let settings = entry.variations.iter().map(|(tag, &value)| (tag, value));
                run.font = run.font.with_variations(settings).with_context(|| {
                    format!("run {number} is of another font; give that with --font")
                })?;
            }
        }
        run.font = run.font.with_strike(run.size_px).unwrap_or(run.font);
        for glyph in glyphs {
            let count = run.font.glyph_count();
            if glyph.id >= count {
                bail!(
                    "glyph {} does not exist: the font has {count} glyphs",
                    glyph.id
                );
            }
            if !(glyph.x + glyph.y).is_finite() {
                bail!("the position of glyph {} is not finite", glyph.id);
            }
            run.glyphs
                .push(Glyph::new(GlyphId(glyph.id), glyph.x, glyph.y));
        }
        Ok(run)
    }
}
