//! Turns a picture into a file.

use std::path::Path;

use anyhow::{Result, bail};
use curvetext::Offscreen;

use super::picture::{Encoded, Picture};

/// Makes a PNG or an SVG, by the name's extension. Only a PNG needs a device.
pub async fn encode(
    picture: &Picture,
    name: &Path,
    scale_factor: f32,
    device: impl FnOnce() -> Result<Offscreen>,
) -> Result<Encoded> {
    match name
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase()
        .to_str()
    {
        Some("svg") => super::svg::write(picture),
        Some("png") => picture.to_png(scale_factor, device()?).await,
        _ if name.as_os_str().is_empty() => {
            bail!("the export needs a name that ends in .png or .svg")
        }
        _ => bail!("{}: the name must end in .png or .svg", name.display()),
    }
}
