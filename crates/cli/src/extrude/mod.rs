//! `curvetext extrude`.

mod formats;

use std::path::PathBuf;

use anyhow::{Result, bail};
use curvetext::kurbo::Join;
use curvetext::limits::MAX_LENGTH_PX;
use curvetext::{Bevel, Draw, Extruded, Extrusion, Problem};

use crate::fonts::FontArgs;
use crate::shape::ShapeArgs;
use crate::text::TextArgs;
use crate::{output, values};

const EXAMPLES: &str = "Examples:
  curvetext extrude \"Hello\" --size 100 --depth 20 --bevel 2 -o hello.glb
  curvetext extrude --path \"M0,0 H40 V40 H0 Z\" --depth 10 --bevel 4 --bevel-shape round -o tile.stl";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum BevelArg {
    Flat,
    Round,
}

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("input").required(true), after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The .glb, .stl or .obj to write, with one unit for each pixel and y up
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// From the back to the front, in pixels [default: a fifth of --size]
    #[arg(long, value_parser = values::length, allow_negative_numbers = true)]
    depth: Option<f32>,
    /// How far the edges are cut in, up to half the depth
    #[arg(long, value_name = "WIDTH", default_value = "0", value_parser = values::length, allow_negative_numbers = true)]
    bevel: f32,
    /// The bevel's profile
    #[arg(long, value_enum, ignore_case = true, default_value = "flat")]
    bevel_shape: BevelArg,
    /// Bevel only the front, so that the whole back lies at z = 0, as a 3D printer needs
    #[arg(long)]
    flat_back: bool,
    /// How far the facets may lie from the curves, in pixels [default: a glyph's 700th]
    #[arg(long, value_parser = values::length, allow_negative_numbers = true)]
    tolerance: Option<f32>,
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    font: FontArgs,
}

impl Args {
    fn extrusion(&self) -> Result<Extrusion> {
        let depth = self.depth.unwrap_or(self.font.size()? / 5.0);
        for (flag, length) in [("--depth", Some(depth)), ("--tolerance", self.tolerance)] {
            if length.is_some_and(|length| length <= 0.0 || length > MAX_LENGTH_PX) {
                bail!("{flag} must be above 0, and at most {MAX_LENGTH_PX} pixels");
            }
        }
        if self.bevel > depth / 2.0 {
            bail!(
                "--bevel {} is over half of the --depth, which is {depth}",
                self.bevel
            );
        }
        let profile = match self.bevel_shape {
            BevelArg::Flat => Bevel::Flat,
            BevelArg::Round => Bevel::Round,
        };
        let mut extrusion = Extrusion::new(depth)
            .bevel(self.bevel, profile)
            .flat_back(self.flat_back);
        extrusion.tolerance = self.tolerance;
        Ok(extrusion)
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let format = output::extension(&args.output);
    let encode: fn(&Extruded) -> Result<Vec<u8>> = match format.as_str() {
        "glb" => formats::glb,
        "stl" => formats::stl,
        "obj" => formats::obj,
        _ => bail!(
            "{}: the name must end in .glb, .stl or .obj",
            args.output.display()
        ),
    };
    let extrusion = args.extrusion()?;
    let inputs = args.font.font.iter().chain(&args.text.text_file);
    output::check_destination(&args.output, inputs.map(PathBuf::as_path))?;

    let extruded = match args.shape.build(Join::Round)? {
        Some(shape) => curvetext::extrude(&Draw::shape(&shape), &extrusion)?,
        None => {
            let layout = args.text.layout(&args.font, &args.font.fonts()?)?;
            curvetext::extrude(
                &Draw::text(&layout).icons(&args.text.markup.icons()),
                &extrusion,
            )?
        }
    };
    for problem in &extruded.problems {
        if let Problem::UnknownIcon(_) = problem {
            bail!("{problem}");
        }
        output::warn(&curvetext_inspector::messages::with_consequence(problem));
    }
    if extruded.solid.indices.is_empty() {
        bail!("there is no outline to extrude");
    }
    if format != "glb" && !extruded.colors.is_empty() {
        output::warn(&format!(
            "a .{format} file has no colours; a .glb keeps them"
        ));
    }
    output::write_file(&args.output, &encode(&extruded)?)
}
