//! Holds the shaders' constants, bits and layouts against the Rust ones.

use std::collections::BTreeMap;
use std::mem::offset_of;

use curvetext_mesh::{SolidPart, Texel, abi as mesh};
use curvetext_outline::CompositeMode;

use super::header::{HEADER_TEXELS, Header};
use super::instance::{COUNT_BITS, Instance, TRIANGLES_PER_INSTANCE};
use super::record::{MAP_TEXELS, PAIR_BITS, RECORD_TEXELS};
use super::shading::Shading;
use super::stroke::{PIECE_TEXELS, StrokePiece};
use super::variant::Features;
use super::*;

pub(super) fn module() -> naga::Module {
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
        ADDRESS_BITS,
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
        mesh::FORM_MASK,
        mesh::FORM_CUBIC,
        mesh::FORM_POLYNOMIAL,
        mesh::MIN_GROUP_TEXELS,
        mesh::NORMAL_BITS
    );
    constants!(
        mesh::JOINT_FLAGS_SHIFT,
        mesh::MESH_HEADER_TEXELS,
        mesh::JOINT_FIRST_IS_CONVEX,
        mesh::JOINT_SECOND_IS_CONVEX,
        mesh::JOINT_IS_REFLEX,
        mesh::JOINT_TAKES_TURNS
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
    let stored = (Features::SETTINGS | Features::APART).complement();
    ours.insert(
        "FEATURE_BITS".to_owned(),
        (u32::BITS - stored.bits().leading_zeros()).into(),
    );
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
