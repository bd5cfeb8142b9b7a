//! `curvetext render`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use curvetext::glam::Vec2;
use curvetext::kurbo::{Join, Rect};
use curvetext::{
    Animations, Color, Draw, GlyphBlock, Hinting, Mode, Offscreen, Paint, Palette, Problem, Shadow,
    View,
};
use curvetext_inspector::messages::with_consequence;

use crate::camera::CameraArgs;
use crate::fonts::FontArgs;
use crate::glyph_file::GlyphFile;
use crate::output;
use crate::shape::ShapeArgs;
use crate::text::TextArgs;
use crate::values::{self, Gradient, PaletteChoice};

const EXAMPLES: &str = "Examples:
  curvetext render \"Hello\" -o hello.png
  curvetext render --text-file story.txt --width 600 --align justify --tilt 50 -o crawl.png
  curvetext render \"GAME OVER\" --gradient gold,red --outline 4:black --shadow 4,6,10 -o title.png
  curvetext render --path \"M0,100 A80,50 0 1 1 200,100\" --stroke 12 --cap round -o arc.png";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ModeArg {
    /// Meshes for large glyphs, and cached tiles for small ones
    Auto,
    /// Every glyph from its mesh
    Mesh,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum HintingArg {
    None,
    Light,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum JoinArg {
    Round,
    #[value(alias = "mitre")]
    Miter,
    Bevel,
}

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("input").required(true), after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The PNG to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    text: TextArgs,
    /// Draw the glyphs of a JSON file such as `layout` prints, in place of a text
    #[arg(long, value_name = "FILE", group = "input")]
    glyphs: Option<PathBuf>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    font: FontArgs,
    #[command(flatten)]
    camera: CameraArgs,
    /// How glyphs are drawn
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    mode: ModeArg,
    /// Put baselines and glyph origins on whole pixels, where the text is upright
    #[arg(long)]
    snap: bool,
    /// Fit small glyphs to the rows of pixels, where the text is upright
    #[arg(long, value_enum, ignore_case = true, default_value = "none")]
    hinting: HintingArg,
    /// The moment at which animated markup, such as <wave>, is drawn
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::length)]
    time: f32,
    #[command(flatten)]
    look: LookArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Look")]
struct LookArgs {
    /// The fill, as a CSS colour
    #[arg(long, visible_alias = "colour", default_value = "black", value_parser = values::color)]
    color: Color,
    /// The background, as a CSS colour such as transparent
    #[arg(long, value_name = "COLOR", default_value = "white", value_parser = values::color)]
    background: Color,
    /// Fill with evenly spaced colours, top to bottom or at a CSS angle, as in 90:gold,red
    #[arg(long, value_name = "[DEGREES:|radial:]COLOR,COLOR...", value_parser = values::gradient, allow_hyphen_values = true)]
    gradient: Option<Gradient>,
    /// An outline this many pixels outside the fill, as in 8:black
    #[arg(long, value_name = "WIDTH:COLOR", value_parser = values::width_and_color, allow_hyphen_values = true)]
    outline: Option<(f32, Option<Color>)>,
    /// The corners of an outline or stroke
    #[arg(long, value_enum, ignore_case = true, default_value = "round")]
    join: JoinArg,
    /// A drop shadow, as in 4,4,8:black
    #[arg(long, value_name = "X,Y[,BLUR][:COLOR]", value_parser = values::shadow, allow_hyphen_values = true)]
    shadow: Option<Shadow>,
    /// A soft halo, as in 12:cyan
    #[arg(long, value_name = "RADIUS:COLOR", value_parser = values::width_and_color, allow_hyphen_values = true)]
    glow: Option<(f32, Option<Color>)>,
    /// Fade everything as a whole, from 0 to 1
    #[arg(long, default_value_t = 1.0, value_parser = values::share, allow_negative_numbers = true)]
    opacity: f32,
    /// A colour font's palette, with any entries replaced, as in 1 or 0:3=red
    #[arg(long, value_name = "INDEX[:ENTRY=COLOR...]", value_parser = values::palette)]
    palette: Option<PaletteChoice>,
}

impl LookArgs {
    fn join(&self) -> Join {
        match self.join {
            JoinArg::Round => Join::Round,
            JoinArg::Miter => Join::Miter,
            JoinArg::Bevel => Join::Bevel,
        }
    }

    fn apply<'a>(
        &self,
        mut draw: Draw<'a>,
        paint: Option<&'a Paint>,
        palette: Option<&'a Palette>,
    ) -> Draw<'a> {
        draw = draw.color(self.color).opacity(self.opacity);
        if let Some((width, color)) = self.outline {
            draw = draw
                .outline(width, color.unwrap_or(Color::BLACK))
                .outline_join(self.join());
        }
        if let Some((radius, color)) = self.glow {
            draw = draw.glow(radius, color.unwrap_or(self.color));
        }
        draw = self.shadow.into_iter().fold(draw, Draw::shadow);
        draw = paint.into_iter().fold(draw, Draw::paint);
        palette.into_iter().fold(draw, Draw::palette)
    }
}

fn paint(gradient: &Gradient) -> Paint {
    let last = (gradient.colors.len() - 1) as f32;
    let stops = gradient
        .colors
        .iter()
        .enumerate()
        .map(|(i, &color)| (i as f32 / last, color));
    let Some(degrees) = gradient.degrees else {
        return Paint::radial(Vec2::splat(0.5), std::f32::consts::FRAC_1_SQRT_2, stops);
    };
    // As in CSS, the ends are where the box's corners are.
    let direction = -Vec2::from_angle(degrees.to_radians()).perp();
    let half = direction * direction.abs().element_sum() / 2.0;
    Paint::linear(0.5 - half, 0.5 + half, stops)
}

fn palette(choice: &PaletteChoice, block: &GlyphBlock) -> Result<Palette> {
    let fonts = || block.runs().iter().map(|run| &run.font);
    let count = fonts().map(|font| font.palette_count()).max().unwrap_or(0);
    if choice.index >= count.max(1) {
        let known = if count == 0 {
            "no palettes".to_owned()
        } else {
            format!("palettes 0 to {}", count - 1)
        };
        bail!(
            "--palette: there is no palette {}; the font has {known}",
            choice.index
        );
    }
    let entries = fonts()
        .filter_map(|font| font.palette(choice.index))
        .map(|colors| colors.len())
        .max()
        .unwrap_or(0);
    if let Some((entry, _)) = choice
        .entries
        .iter()
        .find(|(entry, _)| usize::from(*entry) >= entries)
    {
        bail!("--palette: there is no entry {entry}; the palette has {entries} entries");
    }
    Ok(choice
        .entries
        .iter()
        .fold(Palette::new(choice.index), |palette, &(entry, color)| {
            palette.entry(entry, color)
        }))
}

/// Whether a file's extension promises something other than a PNG. One that is no format's name, as
/// in `frame.001` or a temporary file's, promises nothing.
fn names_another_format(path: &Path) -> bool {
    const FORMATS: &str = "ai ase avif avifs bmp cur dds dib doc docx emf eps exr gif gz hdr heic heics heif htm \
        html icns ico j2k jfif jp2 jpe jpeg jpf jpg jpx json jxl jxr ktx ktx2 md mkv mov mp4 otf pam pbm pcx \
        pdf pfm pgm pict pnm ppm ps psd qoi ras raw rgb rgba sgi svg svgz tga tif tiff ttf txt wbmp webm webp \
        wmf woff woff2 xbm xcf xpm zip";
    let extension = output::extension(path);
    FORMATS.split_whitespace().any(|format| format == extension)
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.camera.check()?;
    if !(0.0..=1.0).contains(&args.look.opacity) {
        bail!("--opacity: {} is not from 0 to 1", args.look.opacity);
    }
    if names_another_format(&args.output) {
        bail!("{}: render writes only PNG", args.output.display());
    }
    let inputs = args
        .font
        .font
        .iter()
        .chain(&args.text.text_file)
        .chain(&args.glyphs);
    output::check_destination(&args.output, inputs.map(PathBuf::as_path))?;

    let paint = args.look.gradient.as_ref().map(paint);
    if let Some(shape) = args.shape.build(args.look.join())? {
        return draw_to_file(
            args,
            args.look.apply(Draw::shape(&shape), paint.as_ref(), None),
            shape.bounds(),
            shape.bounds().size().max_side() / 32.0,
        );
    }
    let block = match &args.glyphs {
        Some(path) => GlyphFile::read(path, &args.font)?,
        None => args
            .text
            .layout(&args.font, &args.font.fonts()?)?
            .block()
            .clone(),
    };
    let first_run = block.runs().first().filter(|_| args.glyphs.is_some());
    let size = first_run.map_or(args.font.size()?, |run| run.size_px);
    let palette = args
        .look
        .palette
        .as_ref()
        .map(|choice| palette(choice, &block))
        .transpose()?;
    let (icons, styles) = (
        args.text.markup.icons(),
        Animations::new().styles(&block, args.time),
    );
    let hinting = match args.hinting {
        HintingArg::None => Hinting::None,
        HintingArg::Light => Hinting::Light,
    };
    let text = Draw::text(&block)
        .icons(&icons)
        .glyph_styles(&styles)
        .snap(args.snap)
        .hinting(hinting);
    let draw = args.look.apply(text, paint.as_ref(), palette.as_ref());
    draw_to_file(args, draw, block.bounds(), f64::from(size) / 4.0)
}

/// `bounds` is the least that a fitted picture shows, with `margin_px` around it.
fn draw_to_file(args: &Args, draw: Draw<'_>, bounds: Rect, margin_px: f64) -> Result<()> {
    const MAX_MARGIN_PX: f64 = 64.0;
    let margin_px = margin_px.clamp(2.0, MAX_MARGIN_PX);
    // A text that cannot fit is refused before the device is opened.
    args.camera.frame(bounds, margin_px)?;
    let mut offscreen = Offscreen::new()?;
    let inked = offscreen
        .atlas()
        .ink_bounds(&draw)
        .map_or(bounds, |ink| ink.union(bounds));
    let ([width, height], matrix) = args.camera.frame(inked, margin_px)?;
    let mode = match args.mode {
        ModeArg::Auto => Mode::Auto,
        ModeArg::Mesh => Mode::Mesh,
    };
    let image = offscreen.render(
        &View::new(width, height),
        args.look.background,
        [draw.matrix(matrix).mode(mode)],
    )?;
    let font = args
        .font
        .font
        .first()
        .map_or(Path::new("the font"), PathBuf::as_path)
        .display();
    for problem in &image.problems {
        match problem {
            Problem::Glyph(_)
            | Problem::OutlineOnly(_)
            | Problem::ColorGlyph { .. }
            | Problem::Outline { glyph: Some(_), .. } => {
                output::warn(&format!("{font}: {}", with_consequence(problem)));
            }
            _ => bail!("{problem}"),
        }
    }
    let mut png = Vec::new();
    image.write_png(&mut png)?;
    output::write_file(&args.output, &png)
}
