//! The self-test, for the page's script.
#![cfg(target_family = "wasm")]

use curvetext::wgpu;
use curvetext_selftest::Report;
use wasm_bindgen::prelude::*;

/// What came of testing one back end.
#[wasm_bindgen]
pub struct Test(Report);

#[wasm_bindgen]
impl Test {
    /// Tests WebGL 2 on a canvas, or with none WebGPU. Gives nothing if the browser lacks it.
    ///
    /// # Errors
    /// The adapter gives no device.
    pub async fn run(canvas: Option<web_sys::HtmlCanvasElement>) -> Result<Option<Test>, JsError> {
        console_error_panic_hook::set_once();
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backend_options.gl.fence_behavior = wgpu::GlFenceBehavior::AutoFinish;
        descriptor.backends = match canvas {
            Some(_) => wgpu::Backends::GL,
            None if wgpu::util::is_browser_webgpu_supported().await => {
                wgpu::Backends::BROWSER_WEBGPU
            }
            None => return Ok(None),
        };
        let instance = wgpu::Instance::new(descriptor);
        let surface = canvas.and_then(|canvas| {
            instance
                .create_surface(wgpu::SurfaceTarget::Canvas(canvas))
                .ok()
        });
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: surface.as_ref(),
            ..Default::default()
        };
        let Ok(adapter) = instance.request_adapter(&options).await else {
            return Ok(None);
        };
        Ok(Some(Self(curvetext_selftest::run(&adapter).await?)))
    }

    /// The report, as `curvetext selftest --json` prints it.
    ///
    /// # Errors
    /// The report cannot be written.
    pub fn json(&self) -> Result<String, JsError> {
        Ok(serde_json::to_string_pretty(&self.0)?)
    }

    /// The report as a table.
    pub fn table(&self) -> String {
        self.0.to_string()
    }

    /// A PNG of one scene, to the left of what was expected.
    ///
    /// # Errors
    /// The picture cannot be encoded.
    pub fn picture(&self, scene: usize) -> Result<Vec<u8>, JsError> {
        let mut bytes = Vec::new();
        if let Some(scene) = self.0.scenes.get(scene) {
            scene.comparison.write_png(&mut bytes)?;
        }
        Ok(bytes)
    }
}
