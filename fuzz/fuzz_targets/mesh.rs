//! Any bytes, as an outline. Its mesh must pass the checker that the tests use.
#![no_main]

use curvetext_mesh::kurbo::{Affine, BezPath, Point};
use curvetext_mesh::{Mesh, MeshError};

/// Enough for contours to tangle, and few enough to run often.
const MAX_ELEMENTS: usize = 14;

/// Points are on a coarse grid, where curves often touch, and then nudged by up to a few steps of
/// the mesher's own grid or by a font unit. The whole may then shrink to a few font units.
fn outline(mut bytes: impl Iterator<Item = u8>) -> Option<BezPath> {
    let mut path = BezPath::new();
    path.move_to((0.0, 0.0));
    let choices = usize::from(bytes.next()?);
    let nudge = [0.0, 1e-7, 1e-5, 1e-3][choices % 4];
    let size_em = [1.0, 15.0 / 128.0, 15.0 / 1024.0, 15.0 / 8192.0][choices / 4 % 4];
    while let Some(kind) = bytes
        .next()
        .filter(|_| path.elements().len() < MAX_ELEMENTS)
    {
        let mut coordinate = || {
            bytes.next().map_or(0.0, |byte| {
                f64::from(byte % 16) / 15.0 + f64::from(byte / 16) * nudge
            })
        };
        let mut point = || Point::new(coordinate(), coordinate());
        match kind % 4 {
            0 => path.move_to(point()),
            1 => path.line_to(point()),
            2 => path.quad_to(point(), point()),
            _ => path.curve_to(point(), point(), point()),
        }
    }
    Some(Affine::scale(size_em) * path)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(path) = outline(bytes.iter().copied()) else {
        return;
    };
    match Mesh::new(&path) {
        Ok(mesh) => {
            mesh.verify(&path)
                .unwrap_or_else(|fault| panic!("{fault}: {}", path.to_svg()));
            assert_eq!(
                mesh.pack().info.triangle_count as usize,
                mesh.triangles().len()
            );
        }
        Err(error) => assert!(
            matches!(error, MeshError::OverLimit { .. }),
            "{error}: {}",
            path.to_svg()
        ),
    }
});
