//! `curvetext selftest`: holds this machine's pictures against exact ones.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use curvetext::{OffscreenError, wgpu};
use curvetext_inspector::messages::counted;
use curvetext_selftest::Report;

use crate::output;

#[derive(clap::Args)]
#[command(after_help = "WGPU_BACKEND and WGPU_ADAPTER_NAME choose among several adapters.")]
pub(crate) struct Args {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Where to save each scene that fails, beside what was expected
    #[arg(
        short,
        long,
        value_name = "DIRECTORY",
        default_value = "curvetext-selftest"
    )]
    output: PathBuf,
    /// Save the scenes that pass too
    #[arg(long)]
    save_all: bool,
}

async fn adapter() -> Result<wgpu::Adapter> {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let instance = wgpu::Instance::new(descriptor);
    if let Ok(name) = std::env::var("WGPU_ADAPTER_NAME") {
        let is_named = |adapter: &wgpu::Adapter| {
            adapter
                .get_info()
                .name
                .to_lowercase()
                .contains(&name.to_lowercase())
        };
        let adapters = instance.enumerate_adapters(wgpu::Backends::all()).await;
        return adapters
            .into_iter()
            .find(is_named)
            .with_context(|| format!("no graphics adapter has '{name}' in its name"));
    }
    let options = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::from_env()
            .unwrap_or(wgpu::PowerPreference::HighPerformance),
        ..Default::default()
    };
    Ok(instance
        .request_adapter(&options)
        .await
        .map_err(|_| OffscreenError::NoAdapter)?)
}

fn save_pictures(report: &Report, args: &Args) -> Result<()> {
    for scene in report
        .scenes
        .iter()
        .filter(|scene| args.save_all || !scene.passed)
    {
        std::fs::create_dir_all(&args.output).with_context(|| args.output.display().to_string())?;
        let mut bytes = Vec::new();
        scene.comparison.write_png(&mut bytes)?;
        output::write_file(
            &args
                .output
                .join(format!("{}.png", scene.name.replace(' ', "-"))),
            &bytes,
        )?;
    }
    Ok(())
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let adapter = pollster::block_on(adapter())?;
    let report = pollster::block_on(curvetext_selftest::run(&adapter))?;
    if args.json {
        output::print_json(&report)?;
    } else {
        output::print(format!("{report}\n").as_bytes())?;
    }
    save_pictures(&report, args)?;
    if !report.passed {
        let count = report.scenes.iter().filter(|scene| !scene.passed).count();
        bail!(
            "{} failed; {} has each as it was drawn, to the left of what was expected",
            counted(count, "scene"),
            args.output.display()
        );
    }
    Ok(())
}
