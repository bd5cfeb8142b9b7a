//! Meshes on disk. `docs/baking.md` describes the format.

use curvetext_outline::{Font, GlyphId};
use kurbo::{CubicBez, Line, PathSeg, Point, QuadBez};

use crate::geometry::{index, narrow};
use crate::segment::curve::Curve;
use crate::segment::guide::Guide;
use crate::tolerance::{MAX_MESH_POINTS, MAX_MESH_SEGMENTS};
use crate::{Mesh, Route, Segment, Triangle, TriangleKind};

const MAGIC: [u8; 8] = *b"CURVMESH";
const VERSION: u32 = 1;

/// The magic number, the version, the checksum and the length.
const HEADER_BYTES: usize = 24;

/// The most segments that one triangle may list, which the GPU's form has ten bits for in fours.
const MAX_LIST: usize = 4_000;

const ROUTES: [Route; 3] = [Route::Direct, Route::Resolved, Route::Flattened];
const KINDS: [TriangleKind; 4] = [
    TriangleKind::Outside,
    TriangleKind::Inside,
    TriangleKind::Convex,
    TriangleKind::Concave,
];

/// Why baked meshes cannot be made or used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BakeError {
    /// The first bytes are not the format's.
    #[error("not a file of baked meshes")]
    NotBaked,
    /// The file is shorter than its header says.
    #[error("the baked meshes are truncated")]
    Truncated,
    /// A later release wrote the file.
    #[error("the baked meshes have format version {0}, and this release reads up to {VERSION}")]
    Newer(u32),
    /// The checksum or the contents are wrong.
    #[error("the baked meshes are damaged: {0}")]
    Damaged(&'static str),
    /// They belong to another file, face or position.
    #[error("the meshes were baked from {baked}, and not from {given}")]
    #[non_exhaustive]
    WrongFont {
        /// What they were baked from.
        baked: String,
        /// What they were given.
        given: String,
    },
    /// A glyph could not be read or meshed.
    #[error("{0}")]
    Glyph(String),
}

/// Tells one font file, face and position from all others.
#[derive(Clone, Debug, PartialEq)]
struct Identity {
    name: String,
    bytes: u32,
    checksum: u32,
    face: u32,
    axes: Vec<f32>,
}

impl Identity {
    fn of(font: &Font) -> Self {
        const FULL_NAME: u16 = 4;
        Self {
            name: font.name(FULL_NAME).unwrap_or_else(|| font.family_name()),
            bytes: index(font.data().len()),
            checksum: crc32fast::hash(font.data()),
            face: font.face_index(),
            axes: font.axes().iter().map(|axis| axis.value).collect(),
        }
    }

    fn describe(&self) -> String {
        let position = if self.axes.is_empty() {
            String::new()
        } else {
            format!(", axes at {:?}", self.axes)
        };
        format!(
            "{:?} (checksum {:08x}, face {}{position})",
            self.name, self.checksum, self.face
        )
    }
}

/// The meshes of some of a font's glyphs, to store and to load with no meshing.
///
/// ```
/// use curvetext_mesh::BakedMeshes;
/// use curvetext_outline::GlyphId;
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let file = BakedMeshes::new(&font, (36..40).map(GlyphId))?.to_bytes();
/// assert_eq!(BakedMeshes::from_bytes(&file)?.meshes_for(&font)?.len(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BakedMeshes {
    font: Identity,
    meshes: Vec<(GlyphId, Mesh)>,
}

impl BakedMeshes {
    /// Meshes the outlines of `glyphs`, each once, at the font's position.
    ///
    /// # Errors
    /// A glyph cannot be read or meshed.
    pub fn new(font: &Font, glyphs: impl IntoIterator<Item = GlyphId>) -> Result<Self, BakeError> {
        let mesh = |glyph: GlyphId| {
            let outline = font
                .outline(glyph)
                .map_err(|error| BakeError::Glyph(error.to_string()))?;
            let mesh = Mesh::new(&outline.to_path_em())
                .map_err(|error| BakeError::Glyph(format!("glyph {glyph}: {error}")))?;
            Ok((glyph, mesh))
        };
        let glyphs: std::collections::BTreeSet<_> = glyphs.into_iter().collect();
        Ok(Self {
            font: Identity::of(font),
            meshes: glyphs.into_iter().map(mesh).collect::<Result<_, _>>()?,
        })
    }

    /// The full name of the font that they came from.
    pub fn font_name(&self) -> &str {
        &self.font.name
    }

    /// Each glyph and its mesh, if `font` is the file, face and position that they came from.
    ///
    /// # Errors
    /// They came from another file, face or position.
    pub fn meshes_for(&self, font: &Font) -> Result<&[(GlyphId, Mesh)], BakeError> {
        let given = Identity::of(font);
        if (Identity {
            name: self.font.name.clone(),
            ..given.clone()
        }) != self.font
        {
            return Err(BakeError::WrongFont {
                baked: self.font.describe(),
                given: given.describe(),
            });
        }
        Ok(&self.meshes)
    }

    /// The contents of a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer(vec![0; HEADER_BYTES]);
        out.list(self.font.name.as_bytes(), |out, &byte| out.0.push(byte));
        [self.font.bytes, self.font.checksum, self.font.face]
            .into_iter()
            .for_each(|word| out.word(word));
        out.list(&self.font.axes, |out, value| out.word(value.to_bits()));
        out.list(&self.meshes, |out, (glyph, mesh)| {
            out.word(glyph.0);
            out.mesh(mesh);
        });
        let (header, body) = out.0.split_at_mut(HEADER_BYTES);
        header.copy_from_slice(
            &[
                &MAGIC[..],
                &VERSION.to_le_bytes(),
                &crc32fast::hash(body).to_le_bytes(),
                &(body.len() as u64).to_le_bytes(),
            ]
            .concat(),
        );
        out.0
    }

    /// Reads the contents of a file, of this or any earlier version.
    ///
    /// # Errors
    /// The bytes are no baked meshes, are truncated or damaged, or have a later version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, BakeError> {
        if bytes.is_empty() || !bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
            return Err(BakeError::NotBaked);
        }
        let mut reader = Reader(bytes.get(MAGIC.len()..).unwrap_or_default());
        match reader.word().map_err(|_| BakeError::Truncated)? {
            0 => return Err(BakeError::Damaged("there is no version 0")),
            VERSION => {}
            newer => return Err(BakeError::Newer(newer)),
        }
        let (checksum, length) = reader
            .word()
            .and_then(|checksum| Ok((checksum, u64::from_le_bytes(reader.take()?))))
            .map_err(|_| BakeError::Truncated)?;
        if (reader.0.len() as u64) < length {
            return Err(BakeError::Truncated);
        }
        require(
            reader.0.len() as u64 == length && crc32fast::hash(reader.0) == checksum,
            "the checksum does not match",
        )?;
        let name = String::from_utf8(reader.list(usize::MAX, Reader::byte)?)
            .map_err(|_| BakeError::Damaged("the font's name is not UTF-8"))?;
        let (bytes, checksum, face) = (reader.word()?, reader.word()?, reader.word()?);
        let axes = reader.list(usize::MAX, |reader| reader.single().map(narrow))?;
        let meshes = reader.list(1 << 16, |reader| {
            Ok((GlyphId(reader.word()?), reader.mesh()?))
        })?;
        require(reader.0.is_empty(), "there are bytes after the last mesh")?;
        Ok(Self {
            font: Identity {
                name,
                bytes,
                checksum,
                face,
                axes,
            },
            meshes,
        })
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), BakeError> {
    if holds {
        Ok(())
    } else {
        Err(BakeError::Damaged(otherwise))
    }
}

fn number_in<T: PartialEq>(all: &[T], value: &T) -> u8 {
    (0..)
        .zip(all)
        .find(|entry| entry.1 == value)
        .map_or(0, |entry| entry.0)
}

struct Writer(Vec<u8>);

impl Writer {
    fn word(&mut self, word: u32) {
        self.0.extend(word.to_le_bytes());
    }

    fn doubles(&mut self, values: impl IntoIterator<Item = f64>) {
        self.0.extend(values.into_iter().flat_map(f64::to_le_bytes));
    }

    fn point(&mut self, point: &Point) {
        [point.x, point.y]
            .into_iter()
            .for_each(|part| self.word(narrow(part).to_bits()));
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.word(index(items.len()));
        items.iter().for_each(|item| write(self, item));
    }

    fn mesh(&mut self, mesh: &Mesh) {
        self.0.push(number_in(&ROUTES, &mesh.route));
        self.doubles([mesh.reach_em]);
        self.list(&mesh.points, Self::point);
        self.list(&mesh.segments, |out, segment| {
            out.0.push(segment.was_split.into());
            segment.chord.iter().for_each(|end| out.point(end));
            out.list(&segment.curve.controls(), |out, point| {
                out.doubles([point.x, point.y])
            });
            if !segment.curve.is_line() {
                out.doubles(
                    segment
                        .guide
                        .coefficients
                        .into_iter()
                        .chain([segment.guide.slack]),
                );
            }
        });
        self.list(&mesh.triangles, |out, triangle| {
            out.0.push(number_in(&KINDS, &triangle.kind));
            triangle
                .corners
                .into_iter()
                .chain([triangle.crowded_em.to_bits()])
                .for_each(|word| out.word(word));
            out.list(mesh.neighbours_of(triangle), |out, segment| {
                out.0.extend(&segment.to_le_bytes()[..2])
            });
        });
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], BakeError> {
        let (taken, rest) = self
            .0
            .split_first_chunk()
            .ok_or(BakeError::Damaged("a list runs past the end"))?;
        self.0 = rest;
        Ok(*taken)
    }

    fn byte(&mut self) -> Result<u8, BakeError> {
        self.take().map(u8::from_le_bytes)
    }

    fn word(&mut self) -> Result<u32, BakeError> {
        self.take().map(u32::from_le_bytes)
    }

    fn in_range(value: f64) -> Result<f64, BakeError> {
        require(value.abs() <= 1e16, "a number is out of range").map(|()| value)
    }

    fn single(&mut self) -> Result<f64, BakeError> {
        Self::in_range(f32::from_le_bytes(self.take()?).into())
    }

    fn double(&mut self) -> Result<f64, BakeError> {
        Self::in_range(f64::from_le_bytes(self.take()?))
    }

    fn point(&mut self) -> Result<Point, BakeError> {
        Ok(Point::new(self.single()?, self.single()?))
    }

    fn one_of<T: Copy>(&mut self, all: &[T]) -> Result<T, BakeError> {
        all.get(usize::from(self.byte()?))
            .copied()
            .ok_or(BakeError::Damaged("a kind is unknown"))
    }

    fn count(&mut self, limit: usize) -> Result<usize, BakeError> {
        let count = self.word()? as usize;
        require(count <= limit.min(self.0.len()), "a list is too long").map(|()| count)
    }

    fn list<T>(
        &mut self,
        limit: usize,
        mut read: impl FnMut(&mut Self) -> Result<T, BakeError>,
    ) -> Result<Vec<T>, BakeError> {
        /// A damaged count must not reserve much.
        const MAX_RESERVED: usize = 1 << 10;
        let count = self.count(limit)?;
        let mut items = Vec::with_capacity(count.min(MAX_RESERVED));
        for _ in 0..count {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn segment(&mut self) -> Result<Segment, BakeError> {
        let (was_split, chord) = (self.one_of(&[false, true])?, [self.point()?, self.point()?]);
        let curve: PathSeg = match self.list(4, |reader| {
            Ok(Point::new(reader.double()?, reader.double()?))
        })?[..]
        {
            [a, b] => Line::new(a, b).into(),
            [a, b, c] => QuadBez::new(a, b, c).into(),
            [a, b, c, d] => CubicBez::new(a, b, c, d).into(),
            _ => return Err(BakeError::Damaged("a segment has too few points")),
        };
        let guide = match curve {
            PathSeg::Line(_) => Guide::default(),
            _ => Guide {
                coefficients: [self.double()?, self.double()?, self.double()?],
                slack: self.double()?,
            },
        };
        require(
            chord[0] != chord[1] && guide.slack.is_sign_positive(),
            "a segment is malformed",
        )?;
        Ok(Segment::new(Curve::Plain(curve), chord, guide, was_split))
    }

    fn mesh(&mut self) -> Result<Mesh, BakeError> {
        let (route, reach_em) = (self.one_of(&ROUTES)?, self.double()?);
        let (points, segments) = (
            self.list(MAX_MESH_POINTS, Self::point)?,
            self.list(MAX_MESH_SEGMENTS, Self::segment)?,
        );
        let mut neighbours = Vec::new();
        let triangles = self.list(2 * MAX_MESH_POINTS, |reader| {
            let (kind, corners) = (
                reader.one_of(&KINDS)?,
                [reader.word()?, reader.word()?, reader.word()?],
            );
            let (crowded_em, first) = (f32::from_bits(reader.word()?), index(neighbours.len()));
            let count = reader.count(MAX_LIST)?;
            for _ in 0..count {
                neighbours.push(u32::from(u16::from_le_bytes(reader.take()?)));
            }
            let has_curve =
                count > 0 || matches!(kind, TriangleKind::Inside | TriangleKind::Outside);
            require(
                has_curve
                    && crowded_em >= 0.0
                    && corners
                        .iter()
                        .all(|&corner| (corner as usize) < points.len()),
                "a triangle is malformed",
            )?;
            Ok(Triangle {
                corners,
                kind,
                neighbours: [first, index(neighbours.len())],
                crowded_em,
            })
        })?;
        require(
            neighbours
                .iter()
                .all(|&segment| (segment as usize) < segments.len()),
            "a triangle names no segment",
        )?;
        require(
            triangles.is_sorted_by(|a, b| a.crowded_em <= b.crowded_em),
            "the triangles are out of order",
        )?;
        let mesh = Mesh {
            points,
            triangles,
            segments,
            neighbours,
            reach_em,
            route,
        };
        require(mesh.check_packable().is_ok(), "a mesh is over the limits").map(|()| mesh)
    }
}
