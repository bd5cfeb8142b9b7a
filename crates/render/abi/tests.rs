//! Holds the shaders' constants, bits and layouts against the Rust ones.

use std::collections::BTreeMap;
use std::mem::offset_of;

use curvetext_mesh::{SolidPart, Texel, abi as mesh};
use curvetext_outline::CompositeMode;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::header::{HEADER_TEXELS, Header};
use super::instance::{COUNT_BITS, Instance, TRIANGLES_PER_INSTANCE};
use super::record::{MAP_TEXELS, PAIR_BITS, RECORD_TEXELS};
use super::shading::Shading;
use super::stroke::{PIECE_TEXELS, StrokePiece};
use super::variant::{Blend, Features, Variant};
use super::*;
use crate::gpu::pipelines::overrides;

fn module() -> naga::Module {
    naga::front::wgsl::parse_str(&source::built_in()).unwrap()
}

/// The value of each constant in `shaders/abi/`.
fn shader_constants() -> BTreeMap<String, f64> {
    let source = shaders!(
        "abi/features",
        "abi/mesh",
        "abi/modes",
        "abi/shading",
        "abi/tables"
    );
    // naga keeps no constant of an abstract type, so those are given one.
    let typed = source
        .lines()
        .map(|line| match line.strip_prefix("const ") {
            Some(rest) if !rest.ends_with("u;") => {
                format!("const {}", rest.replace(" =", ": f32 ="))
            }
            _ => line.to_owned(),
        });
    let module = naga::front::wgsl::parse_str(&typed.collect::<Vec<_>>().join("\n")).unwrap();
    let value = |constant: &naga::Constant| match module.global_expressions[constant.init] {
        naga::Expression::Literal(naga::Literal::U32(value)) => f64::from(value),
        naga::Expression::Literal(naga::Literal::F32(value)) => f64::from(value),
        ref other => panic!("{other:?} is not a number"),
    };
    module
        .constants
        .iter()
        .map(|(_, constant)| (constant.name.clone().unwrap(), value(constant)))
        .collect()
}

fn shouted(name: &str) -> String {
    let letters = name.chars().flat_map(|c| {
        c.is_uppercase()
            .then_some('_')
            .into_iter()
            .chain(c.to_uppercase())
    });
    letters.collect()
}

#[test]
fn the_shaders_have_the_same_constants() {
    let mut ours = BTreeMap::new();
    macro_rules! constants {
        ($($($module:ident)::+),+) => {
            $(ours.insert(stringify!($($module)::+).rsplit(':').next().unwrap().trim().to_owned(), $($module)::+ as f64);)+
        };
    }
    macro_rules! header {
        ($($field:ident),+) => {
            $(ours.insert(format!("HEADER_{}", stringify!($field).to_uppercase()), offset_of!(Header, $field) as f64 / size_of::<Texel>() as f64);)+
        };
    }
    macro_rules! modes {
        ($($mode:ident)+) => {
            $(ours.insert(format!("MODE{}", shouted(stringify!($mode))), f64::from(CompositeMode::$mode as u32));)+
        };
    }
    constants!(
        TABLE_WIDTH,
        PAGE_SIDE,
        SCALABLE_REACH,
        MAX_TAPS,
        DISTANCE_RANGE,
        FAN_TEXELS
    );
    constants!(
        COUNT_BITS,
        MAP_TEXELS,
        RECORD_TEXELS,
        PAIR_BITS,
        PIECE_TEXELS
    );
    constants!(
        brush::SHAPE_LINEAR,
        brush::SHAPE_RADIAL,
        brush::SHAPE_SWEEP,
        brush::EXTEND_REPEAT,
        brush::EXTEND_REFLECT
    );
    constants!(
        mesh::NAME_BITS,
        mesh::CORNER_HIGH_BITS,
        mesh::KIND_SHIFT,
        mesh::KIND_INSIDE,
        mesh::KIND_HULL
    );
    constants!(
        mesh::LIST_LENGTH_SHIFT,
        mesh::FORM_MASK,
        mesh::FORM_CUBIC,
        mesh::FORM_POLYNOMIAL,
        mesh::MIN_GROUP_TEXELS
    );
    header!(
        matrix_x,
        matrix_y,
        matrix_w,
        view,
        matrix_z,
        screen_clip,
        plane_clip,
        grid_frame,
        grid_cells
    );
    modes!(Clear Source Destination SourceOver DestinationOver SourceIn DestinationIn SourceOut);
    modes!(DestinationOut SourceAtop DestinationAtop Xor Plus Screen Overlay Darken Lighten ColorDodge);
    modes!(ColorBurn HardLight SoftLight Difference Exclusion Multiply Hue Saturation Color Luminosity);
    macro_rules! shading {
        ($($field:ident),+) => {
            $(ours.insert(format!("SHADING_{}", stringify!($field).to_uppercase()), offset_of!(Shading, $field) as f64 / size_of::<Texel>() as f64);)+
        };
    }
    shading!(to_world, to_box, eye, to_light, light, ambient);
    constants!(shading::SHADING_TEXELS);
    for part in SolidPart::ALL {
        ours.insert(
            format!("PART{}", shouted(&format!("{part:?}"))),
            f64::from(part as u8),
        );
    }
    // Some features choose entry points, and no shader tests them.
    for (name, bit) in Features::APART.complement().iter_names() {
        ours.insert(name.to_owned(), bit.bits().into());
    }
    assert_eq!(shader_constants(), ours);
}

#[test]
fn structs_fill_their_texels_and_bits() {
    assert_eq!(
        size_of::<Header>(),
        HEADER_TEXELS as usize * size_of::<Texel>()
    );
    assert_eq!(
        size_of::<StrokePiece>(),
        PIECE_TEXELS as usize * size_of::<Texel>()
    );
    assert_eq!(TRIANGLES_PER_INSTANCE >> COUNT_BITS, 0);
    assert!(Features::SETTINGS.complement().bits().leading_zeros() >= COUNT_BITS);
    assert!(2 * u64::from(PAGE_SIDE) <= 1 << PAIR_BITS);
}

#[test]
fn an_instance_has_the_same_layout_in_rust_the_vertex_buffer_and_wgsl() {
    let module = module();
    let (_, packed) = module
        .types
        .iter()
        .find(|(_, ty)| ty.name.as_deref() == Some("PackedInstance"))
        .unwrap();
    let naga::TypeInner::Struct { members, span } = &packed.inner else {
        panic!("it is no struct")
    };
    let attribute = |member: &naga::StructMember| {
        let (
            Some(naga::Binding::Location { location, .. }),
            naga::TypeInner::Vector {
                size: naga::VectorSize::Quad,
                scalar,
            },
        ) = (&member.binding, &module.types[member.ty].inner)
        else {
            panic!("{member:?} is no attribute of four numbers")
        };
        let format = if *scalar == naga::Scalar::U32 {
            wgpu::VertexFormat::Uint32x4
        } else {
            wgpu::VertexFormat::Float32x4
        };
        wgpu::VertexAttribute {
            format,
            offset: member.offset.into(),
            shader_location: *location,
        }
    };
    assert_eq!(
        members.iter().map(attribute).collect::<Vec<_>>(),
        Instance::LAYOUT.attributes
    );
    let fields: Vec<_> = members
        .iter()
        .map(|member| (member.name.as_deref().unwrap(), member.offset as usize))
        .collect();
    assert_eq!(
        fields,
        [
            ("words", offset_of!(Instance, words)),
            ("color", offset_of!(Instance, color))
        ]
    );
    assert_eq!(*span as usize, size_of::<Instance>());
}

/// Variants that between them have each entry point, each feature alone, and all features at once.
fn variants() -> Vec<Variant> {
    let features = Features::SETTINGS.complement();
    let singles = || {
        features
            .iter()
            .flat_map(|one| [one, one | Features::TILE])
            .map(|features| Variant::exactly(features, Blend::Over))
    };
    let all = Variant {
        may: features - Features::APART,
        always: Features::empty(),
        blend: Blend::Over,
    };
    singles()
        .chain(
            singles().filter_map(|variant| {
                variant.merged(Variant::exactly(Features::empty(), Blend::Over))
            }),
        )
        .chain([all])
        .collect()
}

/// Each entry point with its overrides, as pipelines give them, once.
fn stages() -> Vec<(&'static str, Vec<(&'static str, f64)>)> {
    let mut stages = Vec::new();
    for (variant, settings) in variants()
        .into_iter()
        .flat_map(|variant| [(variant, Features::empty()), (variant, Features::SETTINGS)])
    {
        for name in variant.entry_points(settings) {
            let stage = (name, overrides(name, variant, settings));
            if !stages.contains(&stage) {
                stages.push(stage);
            }
        }
    }
    stages
}

/// The module with only one entry point, and only what that uses.
fn only(module: &naga::Module, name: &str) -> naga::Module {
    let mut module = module.clone();
    module.entry_points.retain(|entry| entry.name == name);
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    module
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
        assert_eq!(
            read,
            given.iter().map(|constant| constant.0).collect::<Vec<_>>(),
            "{}",
            entry.name
        );
    }
}

#[test]
fn every_variant_translates_to_every_shading_language() {
    use naga::back::{glsl, hlsl, msl, pipeline_constants::process_overrides, spv};
    /// WebGL 2 promises 15, and some drivers count the position and the point size among them.
    const MAX_VARYINGS: usize = 13;
    let whole = module();
    let singles: BTreeMap<_, _> = whole
        .entry_points
        .iter()
        .map(|entry| (&entry.name[..], only(&whole, &entry.name)))
        .collect();
    for (name, constants) in stages() {
        let (module, stage) = (&singles[name], singles[name].entry_points[0].stage);
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
            .validate(module)
            .unwrap();
        let constants = constants
            .iter()
            .map(|&(name, value)| (name.to_owned(), value))
            .collect();
        let (module, info) =
            process_overrides(module, &info, Some((stage, name)), &constants).unwrap();

        let mut source = String::new();
        let options = glsl::Options {
            version: glsl::Version::Embedded {
                version: 300,
                is_webgl: true,
            },
            ..Default::default()
        };
        let pipeline = glsl::PipelineOptions {
            shader_stage: stage,
            entry_point: name.to_owned(),
            multiview: None,
        };
        glsl::Writer::new(
            &mut source,
            &module,
            &info,
            &options,
            &pipeline,
            Default::default(),
        )
        .unwrap()
        .write()
        .unwrap();
        let varyings = source.lines().filter(|line| {
            line.contains("_vs2fs_location")
                && (line.starts_with("flat ") || line.starts_with("smooth "))
        });
        assert!((1..=MAX_VARYINGS).contains(&varyings.count()), "{name}");

        let options = msl::Options {
            // An invariant position, which only solids have, needs Metal 2.1.
            lang_version: (2, u8::from(name.contains("solid"))),
            fake_missing_bindings: true,
            ..Default::default()
        };
        assert!(
            msl::write_string(&module, &info, &options, &Default::default())
                .unwrap()
                .0
                .contains(name)
        );
        let mut source = String::new();
        hlsl::Writer::new(&mut source, &Default::default(), &Default::default())
            .write(&module, &info, None)
            .unwrap();
        assert!(source.contains(name));
        assert!(
            !spv::write_vec(&module, &info, &Default::default(), None)
                .unwrap()
                .is_empty()
        );
    }
}
