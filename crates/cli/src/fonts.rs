//! The flags that choose a font.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use curvetext::{Font, Layouter};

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

/// The font in a file, or else the faces of an installed family, the regular one first.
pub(crate) fn open(name: &Path) -> Result<Vec<Font>> {
    let is_font_file = ["ttf", "otf", "ttc", "otc", "woff", "woff2"]
        .contains(&crate::output::extension(name).as_str());
    if name.exists() || is_font_file || name.components().count() > 1 {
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
    /// Pixels per em
    #[arg(
        long,
        value_name = "PX",
        default_value_t = 64.0,
        allow_negative_numbers = true
    )]
    size: f32,
    /// Use only the given fonts, and draw a box for characters that they lack
    #[arg(long)]
    pub(crate) no_fallback: bool,
}

impl FontArgs {
    /// The chosen font, and then its fallbacks.
    pub(crate) fn fonts(&self) -> Result<Vec<Font>> {
        let mut fonts = self
            .font
            .iter()
            .map(|name| open(name))
            .collect::<Result<Vec<_>>>()?
            .concat();
        if fonts.is_empty() || !self.no_fallback {
            fonts.push(curvetext::default_font());
        }
        let name = self
            .font
            .first()
            .map_or(Path::new("the bundled font"), PathBuf::as_path);
        fonts[0] = self.face.apply(fonts[0].clone(), name)?;
        Ok(fonts)
    }

    pub(crate) fn size(&self) -> Result<f32> {
        let most = curvetext::limits::MAX_LENGTH_PX;
        if !(self.size > 0.0 && self.size <= most) {
            bail!(
                "--size: {} is not a finite number above 0 and up to {most}",
                self.size
            );
        }
        Ok(self.size)
    }
}
