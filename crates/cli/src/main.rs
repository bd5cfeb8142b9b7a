//! The `curvetext` command.

mod bake;
mod camera;
mod check;
mod diff;
mod encoding;
mod escapes;
mod extrude;
mod fonts;
mod glyph_file;
mod inspect;
mod layout;
mod markup;
mod output;
mod render;
mod selftest;
mod shape;
mod strings;
mod text;
mod values;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

/// Draws text with Loop–Blinn meshes on the GPU, and checks and inspects fonts.
#[derive(Parser)]
#[command(name = "curvetext", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  curvetext render \"Hello\" -o hello.png
  curvetext render --font Inter.ttf --variations wght=700 --tilt 55 \"Hello\" -o tilted.png
  curvetext layout --width 300 --text-file story.txt
  curvetext extrude \"Hello\" --size 100 --depth 20 --bevel 2 -o hello.glb
  curvetext inspect Inter.ttf
  curvetext diff old/Inter.ttf new/Inter.ttf
  curvetext check fonts/*.ttf
  curvetext bake Inter.ttf --chars 0123456789 -o digits.meshes
  curvetext selftest";

#[derive(Subcommand)]
enum Command {
    /// Draw text to a PNG
    Render(Box<render::Args>),
    /// Print positioned glyphs as JSON
    Layout(Box<layout::Args>),
    /// Write solid text to a glTF, STL or OBJ file
    Extrude(Box<extrude::Args>),
    /// Mesh every glyph of some fonts, and hold each mesh against its outline
    Check(check::Args),
    /// Look into a font in a window, or print or draw what is in it
    Inspect(inspect::Args),
    /// List what has changed between two fonts
    Diff(diff::Args),
    /// Store glyphs' meshes in a file, to load with no meshing
    Bake(bake::Args),
    /// Draw test scenes on this machine's GPU, and hold them against exact pictures
    Selftest(selftest::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  curvetext completions bash > ~/.local/share/bash-completion/completions/curvetext"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    const USAGE: u8 = 2;
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(error)
            if !error.use_stderr()
                || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => {
            // clap's message goes on with the usage, which `--help` gives better.
            let message = error.to_string();
            let cause = message
                .split("\n\n")
                .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
            let cause = cause
                .flat_map(str::split_whitespace)
                .collect::<Vec<_>>()
                .join(" ");
            output::say(&format!(
                "{} (see --help)",
                cause.trim_start_matches("error: ")
            ));
            return ExitCode::from(USAGE);
        }
    };
    let outcome = match command {
        Command::Render(args) => render::run(&args),
        Command::Layout(args) => layout::run(&args),
        Command::Extrude(args) => extrude::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        // As with `diff`, 1 means a difference, so an error has the status of wrong usage.
        Command::Diff(args) => {
            return match diff::run(&args) {
                Ok(is_same) => ExitCode::from(u8::from(!is_same)),
                Err(error) => {
                    output::say(&format!("{error:#}"));
                    ExitCode::from(USAGE)
                }
            };
        }
        Command::Bake(args) => bake::run(&args),
        Command::Selftest(args) => selftest::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "curvetext", &mut script);
            output::print(&script)
        }
    };
    outcome.map_or_else(
        |error| {
            output::say(&format!("{error:#}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
