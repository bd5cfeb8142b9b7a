//! Any bytes, as baked meshes. Whatever is accepted must be usable, and be written back the same.
#![no_main]

use std::sync::LazyLock;

use curvetext_mesh::BakedMeshes;
use curvetext_outline::Font;

/// The font of `tests/data/version-1.meshes`, which is the seed.
static FONT: LazyLock<Font> = LazyLock::new(|| {
    Font::from_bytes(include_bytes!("../../tests/fonts/pair.ttc"))
        .unwrap()
        .with_face(1)
        .unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = BakedMeshes::from_bytes(bytes);
    // With a correct header, changes get past the checksum.
    let body = bytes.get(24..).unwrap_or_default();
    let file = [
        b"CURVMESH\x01\0\0\0",
        &crc32fast::hash(body).to_le_bytes()[..],
        &(body.len() as u64).to_le_bytes(),
        body,
    ]
    .concat();
    let Ok(baked) = BakedMeshes::from_bytes(&file) else {
        return;
    };
    assert_eq!(baked.to_bytes(), file);
    for (_, mesh) in baked.meshes_for(&FONT).unwrap_or_default() {
        assert_eq!(
            mesh.pack().info.triangle_count as usize,
            mesh.triangles().len()
        );
    }
});
