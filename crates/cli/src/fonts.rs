//! The flags that choose a font.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use curvetext::{Font, Layouter, Style};

use crate::values::{self, Variations};

/// Which face of a font, and where on its axes.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct FaceArgs {
    /// The face of a collection, from 0
    #[arg(long, value_name = "N")]
    pub(crate) face: Option<u32>,
    /// A named instance of a variable font, as in "Semi Bold"
    #[arg(long, value_name = "NAME")]
    pub(crate) instance: Option<String>,
    /// Axis values, as in wght=700,wdth=80 or "'wght' 700"
    #[arg(long, value_name = "LIST", value_parser = values::variations)]
    pub(crate) variations: Option<Variations>,
}

impl FaceArgs {
    /// Opens a file or family at this face, or with no name the bundled font.
    pub(crate) fn open(&self, name: Option<&Path>) -> Result<Font> {
        match name {
            Some(name) => self.apply(open(name)?.remove(0), name),
            None => self.apply(curvetext::default_font(), Path::new("the bundled font")),
        }
    }

    /// Picks the face and the position. `name` is what to call the font in a message.
    pub(crate) fn apply(&self, mut font: Font, name: &Path) -> Result<Font> {
        let context = |flag: &str| format!("{}: {flag}", name.display());
        if let Some(face) = self.face {
            font = font.with_face(face).with_context(|| context("--face"))?;
        }
        if let Some(instance) = &self.instance {
            font = font
                .with_instance(instance)
                .with_context(|| context("--instance"))?;
        }
        let settings = self
            .variations
            .iter()
            .flat_map(|list| &list.0)
            .map(|(tag, value)| (tag, *value));
        for axis in font.axes() {
            for (tag, value) in settings
                .clone()
                .filter(|(tag, value)| **tag == axis.tag && value.is_finite())
            {
                let held = value.max(axis.min).min(axis.max);
                if held != value {
                    crate::output::warn(&format!(
                        "{}: {tag} goes from {} to {}, so {held} stands for {value}",
                        context("--variations"),
                        axis.min,
                        axis.max
                    ));
                }
            }
        }
        font.with_variations(settings)
            .with_context(|| context("--variations"))
    }
}

pub(crate) fn is_named_as_font(name: &Path) -> bool {
    ["ttf", "otf", "ttc", "otc", "otb", "woff", "woff2"]
        .contains(&crate::output::extension(name).as_str())
}

/// The font in a file, or else the faces of an installed family, the regular one first.
pub(crate) fn open(name: &Path) -> Result<Vec<Font>> {
    if name.exists() || is_named_as_font(name) || name.components().count() > 1 {
        return Ok(vec![
            Font::from_file(name).with_context(|| name.display().to_string())?,
        ]);
    }
    let faces = Layouter::new().system_family(&name.to_string_lossy());
    if faces.is_empty() {
        bail!(
            "{}: there is no such file, and no installed font family of that name",
            name.display()
        );
    }
    Ok(faces)
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Font")]
pub(crate) struct FontArgs {
    /// A font file or an installed family. Repeat it to add fallbacks [default: bundled Noto Sans]
    #[arg(long, value_name = "FILE|FAMILY")]
    pub(crate) font: Vec<PathBuf>,
    #[command(flatten)]
    face: FaceArgs,
    /// Pixels per em, or a length such as 18pt [default: 64]
    #[arg(long, value_name = "PX", value_parser = values::pixels, allow_hyphen_values = true)]
    size: Option<f32>,
    /// Use only the given fonts, and draw a box for characters that they lack
    #[arg(long)]
    pub(crate) no_fallback: bool,
}

/// The fonts that the flags name.
pub(crate) struct Fonts {
    /// The chosen font, and then its fallbacks.
    pub(crate) given: Vec<Font>,
    /// The bundled font, for characters that all those lack.
    pub(crate) last_resort: Option<Font>,
}

impl Fonts {
    pub(crate) fn all(self) -> Vec<Font> {
        self.given.into_iter().chain(self.last_resort).collect()
    }

    pub(crate) fn style(&self, size_px: f32) -> Style {
        let first = Style::new(&self.given[0], size_px);
        let style = self.given[1..].iter().fold(first, Style::fallback);
        self.last_resort.iter().fold(style, Style::last_resort)
    }
}

impl FontArgs {
    pub(crate) fn fonts(&self) -> Result<Fonts> {
        let opened = self.font.iter().map(|name| open(name));
        let mut given = opened.collect::<Result<Vec<_>>>()?.concat();
        let last_resort = (!given.is_empty() && !self.no_fallback).then(curvetext::default_font);
        if given.is_empty() {
            given.push(curvetext::default_font());
        }
        let name = self
            .font
            .first()
            .map_or(Path::new("the bundled font"), PathBuf::as_path);
        given[0] = self.face.apply(given[0].clone(), name)?;
        Ok(Fonts { given, last_resort })
    }

    pub(crate) fn has_size(&self) -> bool {
        self.size.is_some()
    }

    /// Whether the flags move the chosen font's axes.
    pub(crate) fn has_position(&self) -> bool {
        self.face.instance.is_some() || self.face.variations.is_some()
    }

    pub(crate) fn size(&self) -> Result<f32> {
        let (size, most) = (self.size.unwrap_or(64.0), curvetext::limits::MAX_LENGTH_PX);
        if !(size > 0.0 && size <= most) {
            bail!("--size: {size} is not a finite number above 0 and up to {most}");
        }
        Ok(size)
    }
}
