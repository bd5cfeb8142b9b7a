//! Splits curves until no two hulls overlap (Loop and Blinn 2005, section 3.1).

use crate::MeshError;
use crate::geometry::bvh::Bvh;
use crate::segment::piece::Piece;
use crate::tolerance::{MAX_MESH_SEGMENTS, MAX_SEGMENT_PAIRS};

/// Pieces whose hulls meet only at shared corners, or `None` if the outline touches or crosses
/// itself, so that splitting cannot part them.
pub(crate) fn separate(pieces: Vec<Piece>) -> Result<Option<Vec<Piece>>, MeshError> {
    split(pieces, false)
}

/// The same contours, with lines in place of those parts of curves that touch something.
pub(crate) fn straighten_contacts(
    contours: &[Vec<Piece>],
) -> Result<Option<Vec<Vec<Piece>>>, MeshError> {
    let pieces = split(contours.concat(), true)?;
    Ok(pieces.map(|pieces| {
        pieces
            .chunk_by(|a, b| a.end == b.start)
            .map(<[Piece]>::to_vec)
            .collect()
    }))
}

fn split(mut pieces: Vec<Piece>, allows_tangles: bool) -> Result<Option<Vec<Piece>>, MeshError> {
    // Only pairs with a new member need another look.
    let mut is_new = vec![true; pieces.len()];
    let mut pairs = 0;
    loop {
        let hulls: Vec<_> = pieces.iter().map(Piece::hull).collect();
        let bvh = Bvh::new(hulls.iter().map(|hull| hull.bounds()));
        let mut must_split = vec![false; pieces.len()];
        let mut is_tangled = false;
        for i in (0..pieces.len()).filter(|&i| is_new[i]) {
            hulls[i].search(&bvh, |j| {
                if is_new[j] && j <= i {
                    return;
                }
                pairs += 1;
                if hulls[i].conflicts(&hulls[j]) {
                    let (a, b) = (&pieces[i], &pieces[j]);
                    if a.apex.is_none() && b.apex.is_none() {
                        is_tangled = !allows_tangles;
                    } else {
                        must_split[if a.hull_height() > b.hull_height() {
                            i
                        } else {
                            j
                        }] = true;
                    }
                }
            });
            if is_tangled {
                return Ok(None);
            }
            MeshError::check(pairs, MAX_SEGMENT_PAIRS, "pairs of nearby segments")?;
        }
        if !must_split.contains(&true) {
            return Ok(Some(pieces));
        }
        let mut next = Vec::with_capacity(pieces.len() * 2);
        is_new.clear();
        for (piece, split) in pieces.iter().zip(must_split) {
            if split {
                piece.halve(&mut next);
            } else {
                next.push(*piece);
            }
            is_new.resize(next.len(), split);
        }
        if next.len() > MAX_MESH_SEGMENTS {
            // Only curves that lie on one another need so many splits.
            return Ok(None);
        }
        pieces = next;
    }
}
