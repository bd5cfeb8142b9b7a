//! Catches the errors that wgpu would otherwise hand to the application, which by default panics.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use wgpu::ErrorFilter;

use crate::Problem;

/// Catches the errors of this thread's calls to a device, from its making until it ends.
pub(crate) struct ErrorScope(Vec<wgpu::ErrorScopeGuard>);

/// The errors of a scope that has ended. Only a browser takes time to tell them.
pub(crate) struct Verdict(Vec<Pin<Box<dyn ErrorFuture>>>);

trait ErrorFuture: Future<Output = Option<wgpu::Error>> {}

impl<F: Future<Output = Option<wgpu::Error>>> ErrorFuture for F {}

impl ErrorScope {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        Self(
            [
                ErrorFilter::Validation,
                ErrorFilter::Internal,
                ErrorFilter::OutOfMemory,
            ]
            .map(|filter| device.push_error_scope(filter))
            .into(),
        )
    }

    /// Only the innermost scope may end, so they go in reverse. That also puts a lack of memory
    /// before the errors that follow from it.
    pub(crate) fn end(mut self) -> Verdict {
        Verdict(
            self.0
                .drain(..)
                .rev()
                .map(|guard| Box::pin(guard.pop()) as Pin<Box<dyn ErrorFuture>>)
                .collect(),
        )
    }
}

impl Drop for ErrorScope {
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

/// An error's message on one line.
fn describe(error: &wgpu::Error) -> String {
    error
        .to_string()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

impl Verdict {
    /// The first error.
    pub(crate) async fn wait(self) -> Result<(), String> {
        for future in self.0 {
            future.await.map_or(Ok(()), |error| Err(describe(&error)))?;
        }
        Ok(())
    }

    /// The first error, where that is known at once.
    pub(crate) fn now(self) -> Result<(), String> {
        at_once(self.wait()).unwrap_or(Ok(()))
    }
}

/// A future's output, if it needs no waiting.
pub(crate) fn at_once<T>(future: impl Future<Output = T>) -> Option<T> {
    match std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}

/// Runs some calls to a device, and returns their first error too. Under WebGPU errors come later
/// and never panic, so there they are left to the browser's console and the application.
pub(crate) fn catch<T>(
    device: &wgpu::Device,
    backend: wgpu::Backend,
    calls: impl FnOnce() -> T,
) -> (T, Result<(), String>) {
    let scope = (backend != wgpu::Backend::BrowserWebGpu).then(|| ErrorScope::new(device));
    let output = calls();
    (output, scope.map_or(Ok(()), |scope| scope.end().now()))
}

/// How the message starts where the fault is not the caller's.
pub(crate) const DEVICE_FAILED: &str = "the graphics device failed: ";

pub(crate) fn device_failed(cause: String) -> Problem {
    Problem::Device(format!("{DEVICE_FAILED}{cause}"))
}

/// Why text cannot be drawn in a colour attachment of some format, if that is known beforehand.
pub(crate) fn check_format(
    device: &wgpu::Device,
    format: wgpu::TextureFormat,
) -> Result<(), Problem> {
    let features = device.features();
    let allowed = format.guaranteed_format_features(features);
    let is_usable = allowed
        .allowed_usages
        .contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
        && allowed
            .flags
            .contains(wgpu::TextureFormatFeatureFlags::BLENDABLE);
    if is_usable || features.contains(wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES) {
        return Ok(());
    }
    let remedy = match format {
        wgpu::TextureFormat::R32Float
        | wgpu::TextureFormat::Rg32Float
        | wgpu::TextureFormat::Rgba32Float => " without the device feature FLOAT32_BLENDABLE",
        wgpu::TextureFormat::Rg11b10Ufloat => {
            " without the device feature RG11B10UFLOAT_RENDERABLE"
        }
        _ => "",
    };
    Err(Problem::Device(format!(
        "a target of the format {format:?} cannot be blended into{remedy}"
    )))
}

/// Why a texture cannot be a paint, if that is known beforehand. A browser would tell only later.
pub(crate) fn check_paint(device: &wgpu::Device, texture: &wgpu::Texture) -> Result<(), String> {
    let (format, features) = (texture.format(), device.features());
    let is_filterable = format.sample_type(None, Some(features))
        == Some(wgpu::TextureSampleType::Float { filterable: true });
    // Only the view says which plane of a video frame is meant, and only the adapter what more it can do.
    let may_be = format.is_multi_planar_format()
        || features.contains(wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES);
    if !is_filterable && !may_be {
        Err(format!("its format, {format:?}, cannot be filtered"))
    } else if !texture
        .usage()
        .contains(wgpu::TextureUsages::TEXTURE_BINDING)
    {
        Err("it lacks the usage TEXTURE_BINDING".to_owned())
    } else if texture.sample_count() > 1 {
        Err("it is multisampled".to_owned())
    } else {
        Ok(())
    }
}
