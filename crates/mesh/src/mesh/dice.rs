//! Cuts a mesh into small triangles, to bend it over a surface (Loop and Blinn 2005, section 7).

use rustc_hash::FxHashMap;

use crate::geometry::index;
use crate::tolerance::MAX_MESH_POINTS;
use crate::{Mesh, MeshError, Triangle};

impl Mesh {
    /// The same picture, in triangles with no edge longer than `max_edge_em`.
    ///
    /// Whether an edge is halved depends on that edge alone, so neighbours stay joined at their
    /// corners. The parts of a hull keep its kind and its curve.
    ///
    /// # Errors
    /// The result would have too many triangles.
    pub fn diced(&self, max_edge_em: f64) -> Result<Self, MeshError> {
        let mut diced = Self {
            triangles: Vec::new(),
            ..self.clone()
        };
        let mut middles = FxHashMap::default();
        let mut pending: Vec<_> = self.triangles.iter().rev().copied().collect();
        while let Some(triangle) = pending.pop() {
            let [a, b, c] = triangle.corners;
            let length = |[from, to, _]: &[u32; 3]| {
                diced.points[*from as usize].distance(diced.points[*to as usize])
            };
            let longest = [[b, c, a], [c, a, b]].iter().fold([a, b, c], |x, y| {
                if length(y) > length(&x) { *y } else { x }
            });
            if length(&longest) <= max_edge_em {
                diced.triangles.push(triangle);
                continue;
            }
            let [a, b, c] = longest;
            let middle = *middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
                diced
                    .points
                    .push(diced.points[a as usize].midpoint(diced.points[b as usize]));
                index(diced.points.len() - 1)
            });
            MeshError::check(diced.points.len(), MAX_MESH_POINTS, "vertices")?;
            pending.extend([[a, middle, c], [middle, b, c]].map(|corners| Triangle {
                corners,
                ..triangle
            }));
        }
        diced.check_packable()?;
        Ok(diced)
    }
}
