//! Compiles a material. Under WebGPU in a browser, that takes some frames.

use std::sync::{Arc, OnceLock};

use bevy::prelude::*;
use bevy::tasks::AsyncComputeTaskPool;
use bevy::tasks::futures::check_ready;
use curvetext::{Material, wgpu};

use super::painter::Painter;

/// It is filled in at the end: with the material, or with `None` if that has an error.
pub(super) struct Compilation(Arc<OnceLock<Option<Material>>>);

impl Compilation {
    /// An error is logged, with `name` for what has it.
    pub(super) fn start(
        painter: &Painter,
        name: String,
        wgsl: String,
        layout: &wgpu::BindGroupLayout,
        group: &wgpu::BindGroup,
    ) -> Self {
        let (pipelines, layout, group) = (painter.atlas.pipelines(), layout.clone(), group.clone());
        let outcome = Arc::new(OnceLock::new());
        let shared = outcome.clone();
        let mut work = Box::pin(async move {
            let material = pipelines.material(&wgsl, Some((&layout, &group))).await;
            if let Err(error) = &material {
                error!("{name} does not compile: {error}");
            }
            _ = shared.set(material.ok());
        });
        if check_ready(&mut work).is_none() {
            AsyncComputeTaskPool::get().spawn_local(work).detach();
        }
        Self(outcome)
    }

    /// The material, if it has compiled. While it is still compiling, the frame is not final.
    pub(super) fn material(&self, painter: &mut Painter) -> Option<&Material> {
        painter.is_waiting |= self.0.get().is_none();
        self.0.get()?.as_ref()
    }
}
