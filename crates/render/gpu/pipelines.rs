//! Keeps the pipelines, and builds each when it is first needed or ahead of time.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use rustc_hash::FxHashMap;

use super::compiler::{Compiler, PipelineKey};
use super::errors::check_format;
use super::materials::compile;
use super::pipeline_set::PipelineSet;
use crate::abi::variant::Variant;
use crate::{Material, MaterialError, PrepareError, Problem, Target};

#[derive(Clone)]
pub(crate) struct Pipeline {
    pub(crate) pipeline: wgpu::RenderPipeline,
    /// What it was built for, which may be more general than what was asked for.
    pub(crate) variant: Variant,
}

/// The pipelines of one shader module.
#[derive(Default)]
struct Shelf {
    /// A failure is kept too, so that no frame pays for it again.
    built: FxHashMap<PipelineKey, Result<Pipeline, Problem>>,
    /// Those that were built ahead, the simplest first. They stand in for all that they cover.
    ahead: Vec<PipelineKey>,
}

impl Shelf {
    fn find(&self, key: PipelineKey) -> Option<Result<Pipeline, Problem>> {
        let stand_in = || {
            self.built
                .get(self.ahead.iter().find(|ahead| ahead.covers(key))?)
        };
        self.built.get(&key).or_else(stand_in).cloned()
    }
}

#[derive(Default)]
struct Shelves {
    built_in: Shelf,
    materials: Vec<(Weak<()>, Shelf)>,
}

impl Shelves {
    fn of(&mut self, material: Option<&Material>) -> &mut Shelf {
        let Some(material) = material else {
            return &mut self.built_in;
        };
        let identity = Arc::downgrade(&material.identity);
        let known = (self.materials.iter()).position(|each| each.0.ptr_eq(&identity));
        let number = known.unwrap_or_else(|| {
            self.drop_unused();
            self.materials.push((identity, Shelf::default()));
            self.materials.len() - 1
        });
        &mut self.materials[number].1
    }

    fn drop_unused(&mut self) {
        self.materials.retain(|each| each.0.strong_count() > 0);
    }
}

/// The pipelines of an [`Atlas`](crate::Atlas). Clones share them, so another thread can build what
/// a game will need while its frames go on.
///
/// ```no_run
/// # use curvetext::{Atlas, PipelineSet, Target};
/// # fn load(atlas: &Atlas, target: Target) {
/// let pipelines = atlas.pipelines();
/// let building = std::thread::spawn(move || pipelines.build(target, &PipelineSet::text().lit()));
/// # }
/// ```
#[derive(Clone)]
pub struct Pipelines {
    pub(crate) compiler: Compiler,
    shelves: Arc<Mutex<Shelves>>,
}

impl Pipelines {
    pub(crate) fn new(compiler: Compiler) -> Self {
        Self {
            compiler,
            shelves: Arc::default(),
        }
    }

    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As [`Atlas::material_async`](crate::Atlas::material_async), for a task that cannot borrow the atlas.
    ///
    /// # Errors
    /// Bad WGSL gives its line.
    pub async fn material(
        &self,
        wgsl: &str,
        bindings: Option<(&wgpu::BindGroupLayout, &wgpu::BindGroup)>,
    ) -> Result<Material, MaterialError> {
        compile(&self.compiler, wgsl, bindings).await
    }

    /// Builds pipelines that can draw all of `set` in `target`. No renderer for that target builds
    /// any for those things afterwards: a rare mix of them is drawn by a general pipeline, which is
    /// slower than one of its own would be.
    ///
    /// # Errors
    /// The device cannot draw in the target, or has failed.
    pub fn build(&self, target: Target, set: &PipelineSet) -> Result<(), PrepareError> {
        check_format(&self.compiler.device, target.format)?;
        for key in set.keys(target) {
            self.build_ahead(key, None)?;
        }
        for material in &set.materials {
            for key in set.material_keys(target) {
                self.build_ahead(key, Some(material))?;
            }
        }
        Ok(())
    }

    fn build_ahead(&self, key: PipelineKey, material: Option<&Material>) -> Result<(), Problem> {
        let known = self.shelves().of(material).built.get(&key).cloned();
        known.unwrap_or_else(|| self.compile(key, material))?;
        let mut shelves = self.shelves();
        let ahead = &mut shelves.of(material).ahead;
        if !ahead.contains(&key) {
            ahead.push(key);
            ahead.sort_by_key(|key| key.variant.length());
        }
        Ok(())
    }

    /// The lock is not held meanwhile, so that a frame never waits for another thread's compiler.
    fn compile(&self, key: PipelineKey, material: Option<&Material>) -> Result<Pipeline, Problem> {
        let outcome = self.compiler.build(key, material).map(|pipeline| Pipeline {
            pipeline,
            variant: key.variant,
        });
        (self.shelves().of(material).built).insert(key, outcome.clone());
        outcome
    }

    /// The pipeline for a key. One that has to be built is counted in `build_count`.
    pub(crate) fn get(
        &self,
        key: PipelineKey,
        material: Option<&Material>,
        build_count: &mut usize,
    ) -> Result<Pipeline, Problem> {
        let found = self.shelves().of(material).find(key);
        found.unwrap_or_else(|| {
            *build_count += 1;
            self.compile(key, material)
        })
    }

    /// The general variants that were built ahead for a target, with no material of the caller's.
    pub(crate) fn general(&self, target: Target) -> Vec<Variant> {
        let shelves = self.shelves();
        let keys = shelves.built_in.ahead.iter();
        keys.filter(|key| key.target == target && key.variant.may != key.variant.always)
            .map(|key| key.variant)
            .collect()
    }

    /// Drops the pipelines of materials that are gone.
    pub(crate) fn drop_unused(&self) {
        self.shelves().drop_unused();
    }
}

impl std::fmt::Debug for Pipelines {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pipelines").finish_non_exhaustive()
    }
}
