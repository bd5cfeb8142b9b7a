//! Why there is no image, and the blocking calls that a browser cannot make.

/// Why there is no image.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OffscreenError {
    /// wgpu found neither a GPU nor a software driver.
    #[error(
        "no graphics adapter was found: install your GPU's Vulkan, Metal, DirectX 12 or OpenGL driver, or a \
         software one (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1)"
    )]
    NoAdapter,
    /// The device could not be opened, or failed.
    #[error("the graphics device failed: {0}")]
    Device(String),
    /// A call that waits was made in a browser, where nothing may.
    #[error("a browser cannot wait here: call `{0}` and await it")]
    #[non_exhaustive]
    CannotBlock(&'static str),
    /// The image has no pixels, or too many.
    #[error("the picture is {width}x{height}, but each side must be from 1 to {limit} pixels")]
    #[non_exhaustive]
    Size {
        /// The width asked for.
        width: u32,
        /// The height asked for.
        height: u32,
        /// The longest side that is allowed.
        limit: u32,
    },
}

/// Waits for the future of the async function `name`, or in a browser fails with that name.
pub(super) fn block_on<T>(
    name: &'static str,
    future: impl Future<Output = Result<T, OffscreenError>>,
) -> Result<T, OffscreenError> {
    if cfg!(target_family = "wasm") {
        return Err(OffscreenError::CannotBlock(name));
    }
    pollster::block_on(future)
}
