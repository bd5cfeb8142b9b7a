//! The flags that give a path to draw.

use anyhow::{Context, Result};
use curvetext::curves::{FillRule, Path};
use curvetext::kurbo::{Cap, Join, Stroke};
use curvetext::{Color, Shape, ShapeLayer};

use crate::values;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum RuleArg {
    #[value(alias = "non-zero")]
    Nonzero,
    #[value(alias = "even-odd")]
    Evenodd,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CapArg {
    Butt,
    Round,
    Square,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Path")]
pub(crate) struct ShapeArgs {
    /// Draw SVG path data on the text plane, in place of a text
    #[arg(long, value_name = "DATA", group = "input")]
    path: Option<String>,
    /// Which points the path fills [default: nonzero]
    #[arg(long, value_enum, ignore_case = true, requires = "path")]
    fill_rule: Option<RuleArg>,
    /// Stroke the path this wide, in place of filling it. Give --fill-rule too for both
    #[arg(long, value_name = "WIDTH[:COLOR]", requires = "path", value_parser = values::width_and_color, allow_hyphen_values = true)]
    stroke: Option<(f32, Option<Color>)>,
    /// The ends of a stroke [default: butt]
    #[arg(long, value_enum, ignore_case = true, requires = "stroke")]
    cap: Option<CapArg>,
    /// The lengths of a stroke's dashes and gaps, as in 12,6
    #[arg(long, value_name = "LENGTHS", requires = "stroke", value_delimiter = ',', value_parser = values::length)]
    dash: Vec<f32>,
}

impl ShapeArgs {
    /// `None` if no path was given.
    pub(crate) fn build(&self, join: Join) -> Result<Option<Shape>> {
        let Some(data) = &self.path else {
            return Ok(None);
        };
        let path = Path::from_svg(data).context("--path")?;
        let rule = if matches!(self.fill_rule, Some(RuleArg::Evenodd)) {
            FillRule::EvenOdd
        } else {
            FillRule::NonZero
        };
        let fill = (self.stroke.is_none() || self.fill_rule.is_some())
            .then(|| ShapeLayer::fill(&path, rule));
        let stroke = self.stroke.map(|(width, color)| {
            let cap = match self.cap {
                None | Some(CapArg::Butt) => Cap::Butt,
                Some(CapArg::Round) => Cap::Round,
                Some(CapArg::Square) => Cap::Square,
            };
            let style = Stroke::new(width.into())
                .with_join(join)
                .with_caps(cap)
                .with_dashes(0.0, self.dash.iter().map(|&dash| f64::from(dash)));
            color
                .into_iter()
                .fold(ShapeLayer::stroke(&path, &style), ShapeLayer::color)
        });
        Shape::new(fill.into_iter().chain(stroke))
            .map(Some)
            .context("--path")
    }
}
