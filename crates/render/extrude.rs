//! Makes one solid of a whole text or shape, with no GPU.

use curvetext_mesh::{Extrusion, MeshError, Solid};
use kurbo::Affine;
use rustc_hash::FxHashMap;

use crate::error::Problems;
use crate::picture::content::DrawContent;
use crate::picture::placement::Stage;
use crate::picture::{Body, Picture};
use crate::scene::draw::Content;
use crate::{Color, Draw, Problem};

/// What [`extrude`] makes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extruded {
    /// A point (x, y) of the text plane is at (x, -y) in it.
    pub solid: Solid,
    /// For each vertex, the colour of its span or layer, if that has its own. Empty if none has.
    pub colors: Vec<Option<Color>>,
    /// What was left out, such as a bitmap glyph.
    pub problems: Vec<Problem>,
}

/// Extrudes a draw's text or shape to one closed mesh, for any engine or file. It needs no GPU.
///
/// Lengths are pixels of the text plane. Underlines and icons are part of the solid, glyph styles move
/// the glyphs, and a colour glyph gives its silhouette. The draw's matrix and effects play no part.
///
/// # Errors
/// If a length of the extrusion makes no sense, or the solid would have too many triangles.
///
/// # Example
/// ```
/// use curvetext::{Bevel, Draw, Extrusion, Shape, SolidPart, extrude, kurbo::Circle};
///
/// let coin = Shape::fill(Circle::new((0.0, 0.0), 50.0))?;
/// let solid = extrude(&Draw::shape(&coin), &Extrusion::new(10.0).bevel(2.0, Bevel::Round))?.solid;
/// let front = &solid.indices[solid.part(SolidPart::Front)];
/// assert!(front.iter().all(|&vertex| solid.positions[vertex as usize][2] == 10.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn extrude(draw: &Draw<'_>, extrusion: &Extrusion) -> Result<Extruded, MeshError> {
    extrusion.check()?;
    let (mut problems, mut placed) = (Problems::default(), Vec::new());
    if let Content::Moving(..) = draw.content {
        problems.add(&Problem::Unsupported("depth"));
    }
    let (mut numbers, mut outlines, mut colors) = (FxHashMap::default(), Vec::new(), Vec::new());
    if let Some(content) = DrawContent::new(&draw.clone().extrude(*extrusion)) {
        if let Some(name) = content.unknown_icon() {
            problems.add(&Problem::UnknownIcon(name.to_owned()));
        }
        content.list(|subject, placement| {
            if placement.stage != Stage::Fill || placement.opacity <= 0.0 {
                return;
            }
            let number = *numbers
                .entry(subject.key(&placement))
                .or_insert_with_key(|key| {
                    let picture = Picture::load(key.clone());
                    picture
                        .failure
                        .iter()
                        .for_each(|problem| problems.add(problem));
                    let outline = match &picture.body {
                        Body::Path(_) => picture.outline().map_err(|cause| key.problem(cause)),
                        _ => Err(Problem::NoOutline {
                            glyph: key.glyph().map(|glyph| glyph.1),
                        }),
                    };
                    outlines.push(
                        outline
                            .inspect_err(|problem| problems.add(problem))
                            .unwrap_or_default(),
                    );
                    outlines.len() - 1
                });
            let to_plane = Affine::new(placement.to_plane.to_cols_array().map(f64::from));
            placed.push((number, Affine::FLIP_Y * to_plane));
            colors.push(placement.color);
        });
    }
    let paths = placed.iter().map(|&(number, map)| map * &outlines[number]);
    let solid = Solid::new(paths.clone(), extrusion)?;
    let mut sources = Vec::new();
    if colors.iter().any(Option::is_some) {
        sources = solid.sources(&paths.collect::<Vec<_>>());
    }
    Ok(Extruded {
        solid,
        colors: sources.into_iter().map(|path| colors[path]).collect(),
        problems: problems
            .into_result()
            .err()
            .map_or_else(Vec::new, |error| error.problems),
    })
}
