//! Gives every entry point, with the overrides that pipelines set, to other people's compilers.
//!
//! This needs Khronos's `glslangValidator` and `spirv-val`, which `scripts/test` installs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use naga::back::pipeline_constants::process_overrides;
use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use wgpu::TextureFormat;

use super::source::GRID_PROBE;
use super::tests::module;
use super::variant::{Blend, Features, Variant};
use crate::gpu::compiler::{PipelineKey, overrides};
use crate::{Depth, EdgeWeight, PipelineSet, SubpixelGrid, Target};

/// An entry point's name, and its overrides.
type Stage = (&'static str, Vec<(&'static str, f64)>);

/// The stages of all that can be built ahead and of each feature alone, for targets that between
/// them have every setting on and off.
fn stages() -> Vec<Stage> {
    let depth = Depth::new(TextureFormat::Depth32Float);
    let linear = Target::new(TextureFormat::Rgba16Float).edge_weight(EdgeWeight::Perceptual);
    let targets = [
        (Target::new(TextureFormat::Rgba8Unorm), SubpixelGrid::Fine),
        (
            linear.sample_count(4).alpha_to_coverage(true).depth(depth),
            SubpixelGrid::Coarse,
        ),
        (Target::depth_only(depth), SubpixelGrid::Fine),
    ];
    let everything = PipelineSet::text()
        .paints()
        .color_glyphs()
        .paths()
        .surfaces()
        .lit()
        .solids();
    let mut stages = Vec::new();
    for (target, grid) in targets {
        let singles = Features::SETTINGS
            .complement()
            .iter()
            .map(|features| PipelineKey {
                variant: Variant::exactly(features, Blend::Over),
                target,
                is_depth_only: !target.has_color,
            });
        for key in everything.keys(target).into_iter().chain(singles) {
            let settings = key.settings(grid);
            for name in key.variant.entry_points(settings) {
                let stage = (name, overrides(name, key.variant, settings));
                if !stages.contains(&stage) {
                    stages.push(stage);
                }
            }
        }
    }
    stages
}

/// The module with only one entry point, and only what that uses.
pub(super) fn only(module: &naga::Module, name: &str) -> naga::Module {
    let mut module = module.clone();
    module.entry_points.retain(|entry| entry.name == name);
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    module
}

pub(super) fn validate(module: &naga::Module) -> ModuleInfo {
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
    validator.validate(module).unwrap()
}

#[test]
fn each_entry_point_is_used_and_gets_just_the_overrides_that_it_reads() {
    let (module, stages) = (module(), stages());
    for entry in &module.entry_points {
        let (_, given) = stages.iter().find(|stage| stage.0 == entry.name).unwrap();
        let own = only(&module, &entry.name);
        let read: Vec<_> = own
            .overrides
            .iter()
            .map(|(_, constant)| constant.name.as_deref().unwrap())
            .collect();
        let given: Vec<_> = given.iter().map(|constant| constant.0).collect();
        assert_eq!(read, given, "{}", entry.name);
    }
}

fn glsl(module: &naga::Module, info: &ModuleInfo, version: u16, is_webgl: bool) -> String {
    /// WebGL 2 promises 15, and some drivers count the position and the point size among them.
    const MAX_VARYINGS: usize = 13;
    let (entry, mut source) = (&module.entry_points[0], String::new());
    let options = glsl::Options {
        version: glsl::Version::Embedded { version, is_webgl },
        ..Default::default()
    };
    let pipeline = glsl::PipelineOptions {
        shader_stage: entry.stage,
        entry_point: entry.name.clone(),
        multiview: None,
    };
    let writer = glsl::Writer::new(
        &mut source,
        module,
        info,
        &options,
        &pipeline,
        Default::default(),
    );
    writer.unwrap().write().unwrap();
    let is_varying = |line: &&str| line.starts_with("flat ") || line.starts_with("smooth ");
    assert!(
        source.lines().filter(is_varying).count() <= MAX_VARYINGS,
        "{}",
        entry.name
    );
    source
}

/// No compiler of these two languages runs everywhere, so they are only written.
fn write_for_windows_and_apple(module: &naga::Module, info: &ModuleInfo) {
    let name = &module.entry_points[0].name;
    let options = msl::Options {
        // An invariant position, which only solids have, needs Metal 2.1.
        lang_version: (2, u8::from(name.contains("solid"))),
        fake_missing_bindings: true,
        ..Default::default()
    };
    let (metal, _) = msl::write_string(module, info, &options, &Default::default()).unwrap();
    let (mut direct3d, options, pipeline) = (String::new(), Default::default(), Default::default());
    hlsl::Writer::new(&mut direct3d, &options, &pipeline)
        .write(module, info, None)
        .unwrap();
    assert!(metal.contains(name) && direct3d.contains(name));
}

fn check(program: &str, files: &[impl AsRef<Path>]) {
    let output = Command::new(program)
        .args(files.iter().map(AsRef::as_ref))
        .output();
    let output =
        output.unwrap_or_else(|error| panic!("{program}: {error}; scripts/test installs it"));
    let messages = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success(),
        "{program} {:?}: {messages}",
        files[0].as_ref()
    );
}

/// `stem` is the path of its files, without an extension.
fn check_stage(module: &naga::Module, constants: &[(&str, f64)], stem: &Path) {
    let (entry, info) = (&module.entry_points[0], validate(module));
    let constants = constants
        .iter()
        .map(|&(name, value)| (name.to_owned(), value))
        .collect();
    let (module, info) =
        process_overrides(module, &info, Some((entry.stage, &entry.name)), &constants).unwrap();
    let write = |extension: String, bytes: &[u8]| -> PathBuf {
        let path = stem.with_extension(extension);
        std::fs::write(&path, bytes).unwrap();
        path
    };
    let kind = if entry.stage == naga::ShaderStage::Vertex {
        "vert"
    } else {
        "frag"
    };
    let sources = [(300, true), (300, false), (310, false)].map(|(version, is_webgl)| {
        write(
            format!("{version}-{is_webgl}.{kind}"),
            glsl(&module, &info, version, is_webgl).as_bytes(),
        )
    });
    check("glslangValidator", &sources);
    let words = spv::write_vec(&module, &info, &Default::default(), None).unwrap();
    check(
        "spirv-val",
        &[write("spv".to_owned(), bytemuck::cast_slice(&words))],
    );
    write_for_windows_and_apple(&module, &info);
}

#[test]
fn every_stage_passes_glslang_and_spirv_val_and_translates_to_hlsl_and_msl() {
    let folder = std::env::temp_dir().join(format!("curvetext-shaders-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let (whole, probe) = (module(), naga::front::wgsl::parse_str(GRID_PROBE).unwrap());
    let mut singles = BTreeMap::new();
    for (name, constants) in stages() {
        let single = singles.entry(name).or_insert_with(|| only(&whole, name));
        check_stage(single, &constants, &folder.join(name));
    }
    for entry in &probe.entry_points {
        check_stage(&only(&probe, &entry.name), &[], &folder.join("probe"));
    }
    std::fs::remove_dir_all(folder).unwrap();
}
