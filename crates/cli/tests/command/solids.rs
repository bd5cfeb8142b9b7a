//! `extrude`, read back by other people's readers.

use std::collections::HashMap;

use curvetext::glam::Vec3;

use crate::sandbox::{Sandbox, file};

type Triangles = Vec<[Vec3; 3]>;

fn read(sandbox: &Sandbox, name: &str) -> Triangles {
    let path = sandbox.path(name);
    let corners: Vec<Vec3> = match path.extension().unwrap().to_str().unwrap() {
        "glb" => {
            let model = gltf::Gltf::open(path).unwrap();
            let primitives = model.meshes().next().unwrap().primitives();
            let corners = |primitive: gltf::Primitive<'_>| {
                let reader = primitive.reader(|_| model.blob.as_deref());
                let points: Vec<_> = reader.read_positions().unwrap().collect();
                let indices = reader.read_indices().unwrap().into_u32();
                indices
                    .map(|at| Vec3::from(points[at as usize]))
                    .collect::<Vec<_>>()
            };
            primitives.flat_map(corners).collect()
        }
        "stl" => {
            let mesh = stl_io::read_stl(&mut std::fs::File::open(path).unwrap()).unwrap();
            mesh.faces
                .iter()
                .flat_map(|face| face.vertices)
                .map(|at| Vec3::from(mesh.vertices[at].0))
                .collect()
        }
        _ => {
            let (models, _) = tobj::load_obj(path, &tobj::LoadOptions::default()).unwrap();
            let meshes = models.iter().map(|model| &model.mesh);
            meshes
                .flat_map(|mesh| {
                    mesh.indices
                        .iter()
                        .map(|&at| Vec3::from_slice(&mesh.positions[3 * at as usize..]))
                })
                .collect()
        }
    };
    corners.as_chunks().0.to_vec()
}

fn volume(triangles: &Triangles) -> f64 {
    triangles
        .iter()
        .map(|[a, b, c]| a.as_dvec3().dot(b.as_dvec3().cross(c.as_dvec3())) / 6.0)
        .sum()
}

#[test]
fn each_format_holds_the_same_closed_solid() {
    let sandbox = Sandbox::new();
    let volumes = ["a.glb", "a.STL", "a.obj"].map(|name| {
        sandbox.succeed(&[
            "extrude", "Hello", "--size", "100", "--depth", "20", "--bevel", "2", "-o", name,
        ]);
        std::fs::rename(sandbox.path(name), sandbox.path(&name.to_lowercase())).unwrap();
        let triangles = read(&sandbox, &name.to_lowercase());
        let mut edges = HashMap::new();
        for triangle in &triangles {
            let [a, b, c] = triangle.map(|corner| (corner + 0.0).to_array().map(f32::to_bits));
            for edge in [(a, b), (b, c), (c, a)] {
                assert!(edges.insert(edge, ()).is_none(), "{name}");
            }
        }
        assert!(
            edges.keys().all(|&(a, b)| edges.contains_key(&(b, a))),
            "{name}"
        );
        let corners = || triangles.iter().flatten().copied();
        let (min, max) = (
            corners().fold(Vec3::MAX, Vec3::min),
            corners().fold(Vec3::MIN, Vec3::max),
        );
        assert_eq!([min.z, max.z], [0.0, 20.0]);
        assert!(
            max.y < 0.0 && (70.0..80.0).contains(&(max.y - min.y)),
            "{min} {max}"
        );
        volume(&triangles)
    });
    assert!(
        volumes
            .iter()
            .all(|each| *each > 0.0 && (each / volumes[0] - 1.0).abs() < 1e-6),
        "{volumes:?}"
    );
}

#[test]
fn a_path_is_extruded_at_one_unit_for_each_pixel() {
    let sandbox = Sandbox::new();
    sandbox.succeed(&[
        "extrude",
        "--path",
        "M0,0 H40 V10 H0 Z",
        "--depth",
        "5",
        "--bevel",
        "0",
        "-o",
        "a.stl",
    ]);
    assert!((volume(&read(&sandbox, "a.stl")) - 2_000.0).abs() < 1.0);
}

#[test]
fn nonsense_is_refused_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    for (more, status, word) in [
        (&["--depth", "0"][..], 1, "--depth"),
        (&["--depth", "-3"], 2, "negative"),
        (&["--depth", "NaN"], 2, "--depth"),
        (&["--depth", "1e12"], 1, "--depth"),
        (&["--depth", "4", "--bevel", "3"], 1, "half"),
        (&["--tolerance", "0"], 1, "--tolerance"),
    ] {
        sandbox.refuse(
            &[&["extrude", "A", "-o", "a.glb"], more].concat(),
            status,
            &[word],
        );
    }
    sandbox.refuse(&["extrude", " ", "-o", "a.glb"], 1, &["no outline"]);
    sandbox.refuse(&["extrude", "A", "-o", "a.fbx"], 1, &[".glb"]);
    assert!(!sandbox.path("a.glb").exists());
}

#[test]
fn a_bitmap_glyph_gets_a_warning() {
    let (sandbox, emoji) = (Sandbox::new(), file("fonts/NotoColorEmoji.ttf"));
    let is_bitmap = {
        let font = curvetext::Font::from_file(&emoji).unwrap();
        font.glyph_format(font.glyph_for('😀').unwrap()) == curvetext::GlyphFormat::Bitmap
    };
    let output = sandbox.succeed(&["extrude", "A😀", "--font", &emoji, "-o", "a.obj"]);
    assert_eq!(
        String::from_utf8_lossy(&output.stderr).contains("bitmap"),
        is_bitmap
    );
}
