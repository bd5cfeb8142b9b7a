//! Writes a solid as binary glTF, STL or OBJ.

use std::collections::HashMap;
use std::io::Write;

use anyhow::Result;
use curvetext::glam::Vec3;
use curvetext::{Color, Extruded, Solid, SolidPart};
use serde_json::json;

/// The parts that have triangles, each with its name and its range of the indices.
fn parts(solid: &Solid) -> impl Iterator<Item = (String, std::ops::Range<usize>)> {
    let named = SolidPart::ALL.map(|part| (format!("{part:?}").to_lowercase(), solid.part(part)));
    named.into_iter().filter(|part| !part.1.is_empty())
}

/// One mesh, with a primitive and a material for each part.
pub(super) fn glb(Extruded { solid, colors, .. }: &Extruded) -> Result<Vec<u8>> {
    // The numbers are OpenGL's.
    const UNSIGNED_INT: u32 = 5125;
    const FLOAT: u32 = 5126;
    const VERTICES: u32 = 34962;
    const INDICES: u32 = 34963;
    let (mut binary, mut views) = (Vec::new(), Vec::new());
    let mut add_view = |words: &mut dyn Iterator<Item = u32>, target| {
        let start = binary.len();
        binary.extend(words.flat_map(u32::to_le_bytes));
        views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": binary.len() - start, "target": target}));
    };
    for floats in [
        solid.positions.as_flattened(),
        solid.normals.as_flattened(),
        solid.uvs.as_flattened(),
    ] {
        add_view(&mut floats.iter().map(|float| float.to_bits()), VERTICES);
    }
    add_view(&mut solid.indices.iter().copied(), INDICES);
    if !colors.is_empty() {
        let linear = colors
            .iter()
            .flat_map(|color| color.unwrap_or(Color::WHITE).to_linear());
        add_view(&mut linear.map(f32::to_bits), VERTICES);
    }

    let points = || solid.positions.iter().map(|&point| Vec3::from(point));
    let (min, max) = (
        points().fold(Vec3::MAX, Vec3::min),
        points().fold(Vec3::MIN, Vec3::max),
    );
    let count = solid.positions.len();
    let mut accessors = vec![
        json!({"bufferView": 0, "componentType": FLOAT, "count": count, "type": "VEC3", "min": min.to_array(), "max": max.to_array()}),
        json!({"bufferView": 1, "componentType": FLOAT, "count": count, "type": "VEC3"}),
        json!({"bufferView": 2, "componentType": FLOAT, "count": count, "type": "VEC2"}),
    ];
    let mut attributes = json!({"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2});
    if !colors.is_empty() {
        attributes["COLOR_0"] = json!(accessors.len());
        accessors
            .push(json!({"bufferView": 4, "componentType": FLOAT, "count": count, "type": "VEC4"}));
    }
    let (mut primitives, mut materials) = (Vec::new(), Vec::new());
    for (name, range) in parts(solid) {
        primitives.push(json!({"attributes": attributes, "indices": accessors.len(), "material": materials.len()}));
        accessors.push(json!({"bufferView": 3, "byteOffset": 4 * range.start, "componentType": UNSIGNED_INT, "count": range.len(), "type": "SCALAR"}));
        materials.push(json!({"name": name, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}}));
    }
    let mut document = serde_json::to_vec(&json!({
        "asset": {"version": "2.0", "generator": "curvetext"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "name": "text"}],
        "meshes": [{"primitives": primitives}],
        "materials": materials,
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": binary.len()}],
    }))?;
    document.resize(document.len().next_multiple_of(4), b' ');

    let length = u32::try_from(12 + 8 + document.len() + 8 + binary.len())?;
    let mut file = [*b"glTF", 2_u32.to_le_bytes(), length.to_le_bytes()].concat();
    for (kind, chunk) in [(b"JSON", document), (b"BIN\0", binary)] {
        file.extend(u32::try_from(chunk.len())?.to_le_bytes());
        file.extend(kind);
        file.extend(chunk);
    }
    Ok(file)
}

pub(super) fn stl(Extruded { solid, .. }: &Extruded) -> Result<Vec<u8>> {
    let (triangles, _) = solid.indices.as_chunks::<3>();
    let mut file = format!("{:80}", "curvetext").into_bytes();
    file.extend(u32::try_from(triangles.len())?.to_le_bytes());
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| Vec3::from(solid.positions[vertex as usize]));
        let normal = (b - a)
            .as_dvec3()
            .cross((c - a).as_dvec3())
            .normalize_or_zero()
            .as_vec3();
        file.extend(
            [normal, a, b, c]
                .iter()
                .flat_map(Vec3::to_array)
                .flat_map(f32::to_le_bytes),
        );
        file.extend([0, 0]);
    }
    Ok(file)
}

/// One object, with a group for each part. Each position is written once, so a reader finds it closed.
pub(super) fn obj(Extruded { solid, .. }: &Extruded) -> Result<Vec<u8>> {
    let (mut file, mut numbers, mut position_of) =
        (b"o text\n".to_vec(), HashMap::new(), Vec::new());
    for &[x, y, z] in &solid.positions {
        let next = numbers.len() + 1;
        // Adding zero makes -0 the same as 0.
        let number = *numbers
            .entry([x, y, z].map(|part| (part + 0.0).to_bits()))
            .or_insert(next);
        if number == next {
            writeln!(file, "v {x} {y} {z}")?;
        }
        position_of.push(number);
    }
    for ([x, y, z], [u, v]) in solid.normals.iter().zip(&solid.uvs) {
        writeln!(file, "vn {x:.5} {y:.5} {z:.5}\nvt {u:.6} {:.6}", 1.0 - v)?;
    }
    for (name, range) in parts(solid) {
        writeln!(file, "g {name}")?;
        for triangle in solid.indices[range].chunks(3) {
            write!(file, "f")?;
            for &vertex in triangle {
                write!(
                    file,
                    " {}/{1}/{1}",
                    position_of[vertex as usize],
                    vertex + 1
                )?;
            }
            writeln!(file)?;
        }
    }
    Ok(file)
}
