//! The flags that have a text read as markup.

use anyhow::Result;
use curvetext::curves::Path;
use curvetext::{Dialect, Icons, Markup, MarkupCause, Shape, Style, Text};

use crate::fonts::{FontArgs, Fonts};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum DialectArg {
    Curvetext,
    #[value(alias = "tmp")]
    Textmeshpro,
}

#[derive(Debug, clap::Args)]
pub(crate) struct MarkupArgs {
    /// Read tags such as <b>, <color=red> and <size=150%> in the text
    #[arg(long)]
    markup: bool,
    /// Whose meaning the tags have [default: curvetext]
    #[arg(long, value_enum, ignore_case = true, requires = "markup")]
    dialect: Option<DialectArg>,
    /// Accept a tag of your own, which changes no style. Repeat it for more
    #[arg(long, value_name = "NAME", requires = "markup")]
    tag: Vec<String>,
    /// Show a bad tag as text, in place of an error
    #[arg(long, requires = "markup")]
    lenient: bool,
    /// An icon for <icon=NAME>, as SVG path data. Repeat it for more
    #[arg(long, value_name = "NAME=PATH", requires = "markup", value_parser = icon)]
    icon: Vec<(String, Shape)>,
}

fn icon(text: &str) -> Result<(String, Shape), String> {
    let (name, data) = text
        .split_once('=')
        .ok_or("expected NAME=PATH, as in \"up=M0,9 L5,0 L10,9 Z\"")?;
    let path = Path::from_svg(data).map_err(|error| error.to_string())?;
    Ok((
        name.to_owned(),
        Shape::fill(path).map_err(|error| error.to_string())?,
    ))
}

impl MarkupArgs {
    pub(crate) fn icons(&self) -> Icons {
        (self.icon.iter()).fold(Icons::new(), |icons, (name, shape)| {
            icons.shape(name, shape)
        })
    }

    /// The text of a string. `<font=name>` finds one of the given fonts by its family or its file's
    /// name, or else an installed family.
    pub(crate) fn read(
        &self,
        string: String,
        style: &Style,
        args: &FontArgs,
        fonts: &Fonts,
    ) -> Result<Text> {
        /// Each installed family that is named costs another reading of the string.
        const MAX_FAMILIES: usize = 64;
        if !self.markup {
            return Ok(Text::new(string, style));
        }
        let mut markup = Markup::new(style).icons(self.icons().aspects());
        if matches!(self.dialect, Some(DialectArg::Textmeshpro)) {
            markup = markup.dialect(Dialect::TextMeshPro);
        }
        for name in &self.tag {
            markup = markup.tag(name);
        }
        for font in &fonts.given {
            markup = markup.font(&font.family_name(), font);
        }
        for file in args.font.iter().filter(|file| file.is_file()) {
            let name = file.file_stem().unwrap_or_default().to_string_lossy();
            markup = crate::fonts::open(file)?
                .iter()
                .fold(markup, |markup, font| markup.font(&name, font));
        }
        // With other bad tags in the way, only the tags that name fonts are tried.
        let named = string
            .split_inclusive('>')
            .filter_map(|part| part.get(part.rfind('<')?..));
        let mut searches = 0;
        for tag in named.filter(|tag| {
            tag.get(..5)
                .is_some_and(|start| start.eq_ignore_ascii_case("<font"))
        }) {
            if let Err(error) = markup.parse(tag)
                && let MarkupCause::UnknownName {
                    kind: "font", name, ..
                } = error.cause
                && searches < MAX_FAMILIES
            {
                searches += 1;
                let mut faces = if args.no_fallback {
                    Vec::new()
                } else {
                    curvetext::Layouter::new().system_family(&name)
                };
                let bundled = fonts
                    .last_resort
                    .iter()
                    .filter(|font| font.family_name().eq_ignore_ascii_case(&name));
                faces.extend(
                    bundled
                        .filter(|_| faces.is_empty())
                        .cloned()
                        .collect::<Vec<_>>(),
                );
                markup = faces
                    .iter()
                    .fold(markup, |markup, font| markup.font(&name, font));
            }
        }
        Ok(markup.lenient(self.lenient).parse(&string)?)
    }
}
