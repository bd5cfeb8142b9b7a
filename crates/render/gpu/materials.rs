//! Compiles a caller's material, and finds what is wrong with it.

use std::sync::Arc;

use super::compiler::{Compiler, PipelineKey};

use super::errors::ErrorScope;
use crate::abi::source::{with_material, without_prefixes};
use crate::abi::variant::{Blend, Features, Variant};
use crate::{Material, MaterialError, Target};

pub(crate) async fn compile(
    compiler: &Compiler,
    wgsl: &str,
    bindings: Option<(&wgpu::BindGroupLayout, &wgpu::BindGroup)>,
) -> Result<Material, MaterialError> {
    let scope = ErrorScope::new(&compiler.device);
    let module = compiler
        .device
        .create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("curvetext material"),
            source: wgpu::ShaderSource::Wgsl(with_material(wgsl).into()),
        });
    if let Err(cause) = scope.end().wait().await {
        let messages = module.get_compilation_info().await.messages;
        let first = messages
            .into_iter()
            .find(|each| each.message_type == wgpu::CompilationMessageType::Error);
        let (place, message) = first.map_or((None, cause), |first| (first.location, first.message));
        return Err(explain(
            wgsl,
            place.map(|place| place.line_number),
            &message,
        ));
    }

    // Only a pipeline shows whether the bindings fit their layout.
    let scope = ErrorScope::new(&compiler.device);
    let material = Material {
        identity: Arc::new(()),
        module,
        layout: compiler.layout_with(bindings.map(|bindings| bindings.0)),
        bind_group: bindings.map(|bindings| bindings.1.clone()),
    };
    let key = PipelineKey {
        variant: Variant::exactly(Features::SHADED, Blend::Over),
        target: Target::new(wgpu::TextureFormat::Rgba8Unorm),
        is_depth_only: false,
    };
    compiler.create(key, Some(&material));
    let outcome = scope.end().wait().await;
    outcome.map(|()| material).map_err(|message| MaterialError {
        line: None,
        message,
    })
}

/// Makes an error of a compiler's message. naga's has the source drawn under its first line, and
/// points first at the whole function, so the last place in the caller's own lines is the nearest.
fn explain(wgsl: &str, line: Option<u32>, message: &str) -> MaterialError {
    let is_own = |line: &u32| *line as usize <= wgsl.lines().count();
    let (mut drawn, mut numbered, mut words) = (None, None, Vec::new());
    for text in message
        .lines()
        .map(str::trim)
        .filter(|text| !text.is_empty())
    {
        match text
            .split_once('│')
            .map(|(margin, rest)| (margin.trim().parse::<u32>(), rest))
        {
            Some((Ok(number), _)) => numbered = Some(number),
            Some((Err(_), rest)) if rest.contains("^^") || rest.contains(" ^ ") => {
                drawn = numbered.filter(is_own).or(drawn)
            }
            Some(_) => {}
            None if text.starts_with(['┌', '·']) => {}
            None => words.push(
                text.trim_start_matches("= ")
                    .rsplit("error: ")
                    .next()
                    .unwrap_or(text),
            ),
        }
    }
    let line = drawn.or(line.filter(is_own));
    if line.is_none() {
        words.push(
            "the source must be complete, and define `fn material(text: TextFragment) -> vec4f`",
        );
    }
    MaterialError {
        line,
        message: without_prefixes(&words.join("; ")),
    }
}
