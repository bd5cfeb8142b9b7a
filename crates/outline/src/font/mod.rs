//! A font face at one position on its variation axes.
//!
//! In: a file's bytes. Out: names, metrics, axes, outlines, colour paints and images. It reads
//! glyphs through `parse`, and the font's other tables through skrifa.

mod color;
pub(crate) mod details;
mod hinters;
mod hinting;
mod scripts;
pub(crate) mod variation;
pub(crate) mod weak;

use std::any::Any;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use skrifa::attribute::Style;
use skrifa::instance::{NormalizedCoord, Size};
use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider};

use crate::error::Fault;
use crate::parse::container;
use crate::parse::reader::{Reader, guarded};
use crate::{FontError, GlyphError, GlyphId, Outline};

type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

self_cell::self_cell!(
    struct Parsed {
        owner: Bytes,
        #[covariant]
        dependent: Reader,
    }
);

struct Face {
    parsed: Parsed,
    /// Tells this file from every other that the process has opened.
    file: u64,
    index: u32,
    hinters: hinters::Hinters,
    #[cfg(feature = "svg")]
    svg: crate::parse::svg::LastDocument,
    /// What a later stage has worked out about the face.
    derived: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Face {
    fn open(bytes: Bytes, file: u64, index: u32) -> Result<Arc<Self>, FontError> {
        Ok(Arc::new(Self {
            parsed: Parsed::try_new(bytes, |bytes| Reader::new((**bytes).as_ref(), index))?,
            file,
            index,
            hinters: hinters::Hinters::default(),
            #[cfg(feature = "svg")]
            svg: Default::default(),
            derived: OnceLock::new(),
        }))
    }
}

/// Which face a font is, and where it stands on its axes.
#[derive(Debug)]
struct Position {
    file: u64,
    index: u32,
    /// A value for each axis, in the axis's own units.
    user: Vec<f32>,
    /// The same position after normalising and `avar`; empty at the default position.
    normalized: Vec<NormalizedCoord>,
    /// The size of the strike that a monochrome bitmap font is read from.
    strike_px: Option<f32>,
    hash: u64,
}

impl PartialEq for Position {
    fn eq(&self, other: &Self) -> bool {
        (self.file, self.index, &self.normalized) == (other.file, other.index, &other.normalized)
            && self.strike_px == other.strike_px
    }
}

struct Instance {
    face: Arc<Face>,
    position: Arc<Position>,
    handles: Arc<Handles>,
}

/// What a weak font holds. It has one count for all three, since a key is made and dropped
/// for every glyph of a new text.
#[derive(Debug)]
struct Handles {
    position: Arc<Position>,
    face: Weak<Face>,
    bytes: Weak<dyn AsRef<[u8]> + Send + Sync>,
}

/// One face of a font file, at one position on its variation axes.
///
/// Cloning is cheap. Two fonts are equal, and share cached meshes, if they stem from the same
/// opened file and have the same face and position. Open a file once and clone the result.
///
/// ```
/// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/Inter.ttf");
/// let regular = curvetext_outline::Font::from_file(path)?;
/// let bold = regular.with_variations([("wght", 700.0)])?;
/// assert!(bold != regular && bold.same_face(&regular));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Font(Arc<Instance>);

impl Font {
    /// Opens the first face of a TTF, OTF, TTC, OTC, WOFF or WOFF2 file, told apart by content.
    ///
    /// # Errors
    /// The file cannot be read, is no font that this reads, or is truncated, damaged or too large.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, FontError> {
        use std::io::Read;
        // Looking at the signature first spares reading a huge file that is no font.
        let mut file = std::fs::File::open(path)?;
        let mut bytes = Vec::new();
        (file.by_ref().take(container::SIGNATURE_BYTES)).read_to_end(&mut bytes)?;
        container::recognize(&bytes)?;
        file.read_to_end(&mut bytes)?;
        Self::from_bytes(bytes)
    }

    /// As [`from_file`](Self::from_file), from a `Vec<u8>`, a `&'static [u8]` or a memory map.
    ///
    /// # Errors
    /// The bytes are no font that this reads, or are truncated, damaged or too large.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, FontError> {
        static NEXT_FILE: AtomicU64 = AtomicU64::new(0);
        let bytes: Bytes = match container::unpack(bytes.as_ref())? {
            Some(plain) => Arc::new(plain),
            None => Arc::new(bytes),
        };
        Self::open(bytes, NEXT_FILE.fetch_add(1, Ordering::Relaxed), 0)
    }

    /// Another face of the same collection, at its default position.
    ///
    /// # Errors
    /// There is no such face, or it is damaged.
    pub fn with_face(&self, index: u32) -> Result<Self, FontError> {
        let face = &self.0.face;
        Self::open(face.parsed.borrow_owner().clone(), face.file, index)
    }

    fn open(bytes: Bytes, file: u64, index: u32) -> Result<Self, FontError> {
        let data = (*bytes).as_ref();
        let count = container::face_count(data)?;
        if index >= count {
            let describe = |i| {
                let name = FontRef::from_index(data, i)
                    .ok()
                    .and_then(|f| name(&f, StringId::FULL_NAME));
                name.map_or_else(|| i.to_string(), |name| format!("{i} ({name})"))
            };
            return Err(FontError::NoSuchFace {
                index,
                available: (0..count.min(256)).map(describe).collect(),
            });
        }
        let face = Face::open(bytes, file, index)?;
        let axes = face.parsed.borrow_dependent().tables.axes();
        let user = axes.iter().map(|axis| axis.default_value()).collect();
        Ok(Self::instance(face, user, None))
    }

    fn instance(face: Arc<Face>, user: Vec<f32>, strike_px: Option<f32>) -> Self {
        let axes = face.parsed.borrow_dependent().tables.axes();
        let location = axes.location(axes.iter().map(|axis| axis.tag()).zip(user.iter().copied()));
        let mut normalized = location.coords().to_vec();
        if normalized.iter().all(|coord| coord.to_bits() == 0) {
            normalized.clear();
        }
        let mut hasher = DefaultHasher::new();
        (face.file, face.index, &normalized).hash(&mut hasher);
        let position = Arc::new(Position {
            file: face.file,
            index: face.index,
            user,
            normalized,
            strike_px,
            hash: hasher.finish(),
        });
        Self::from_parts(face, position)
    }

    fn from_parts(face: Arc<Face>, position: Arc<Position>) -> Self {
        let handles = Arc::new(Handles {
            position: position.clone(),
            face: Arc::downgrade(&face),
            bytes: Arc::downgrade(face.parsed.borrow_owner()),
        });
        Self(Arc::new(Instance {
            face,
            position,
            handles,
        }))
    }

    pub(crate) fn at(&self, user: Vec<f32>) -> Self {
        Self::instance(self.0.face.clone(), user, self.0.position.strike_px)
    }

    /// A monochrome bitmap font with the strike that suits a size, in place of its largest. `None`
    /// for any other font.
    pub fn with_strike(&self, size_px: f32) -> Option<Self> {
        let strike_px = guarded(|| self.reader().strikes.as_ref()?.size_for(size_px))??;
        Some(Self::instance(
            self.0.face.clone(),
            self.user_position().to_vec(),
            Some(strike_px),
        ))
    }

    pub(crate) fn reader(&self) -> &Reader<'_> {
        self.0.face.parsed.borrow_dependent()
    }

    pub(crate) fn user_position(&self) -> &[f32] {
        &self.0.position.user
    }

    pub(crate) fn coords(&self) -> &[NormalizedCoord] {
        &self.0.position.normalized
    }

    /// The bytes of the whole file, unpacked if it was a web font.
    pub fn data(&self) -> &[u8] {
        (**self.0.face.parsed.borrow_owner()).as_ref()
    }

    /// Keeps layout's tables for this face inside it, so that they are freed with it. `make` gets the
    /// file's bytes, and must not keep a `Font`. All calls must be for one type.
    #[doc(hidden)]
    pub fn derived<T: Any + Send + Sync>(&self, make: impl FnOnce(Bytes) -> T) -> &T {
        let face = &self.0.face;
        let kept =
            (face.derived).get_or_init(|| Box::new(make(face.parsed.borrow_owner().clone())));
        kept.downcast_ref()
            .expect("only layout derives anything from a face")
    }

    /// Which face of the file this is.
    pub fn face_index(&self) -> u32 {
        self.0.face.index
    }

    /// How many faces the file has: 1 unless it is a collection.
    pub fn face_count(&self) -> u32 {
        container::face_count(self.data()).unwrap_or(1)
    }

    /// Whether both are the same face of the same opened file, at whatever positions.
    pub fn same_face(&self, other: &Self) -> bool {
        let (a, b) = (&self.0.face, &other.0.face);
        (a.file, a.index) == (b.file, b.index)
    }

    /// The family's name, or an empty string if the font has none.
    pub fn family_name(&self) -> String {
        let tables = &self.reader().tables;
        name(tables, StringId::TYPOGRAPHIC_FAMILY_NAME)
            .or_else(|| name(tables, StringId::FAMILY_NAME))
            .unwrap_or_default()
    }

    /// The weight on the CSS scale, where 400 is regular and 700 bold.
    pub fn weight(&self) -> f32 {
        self.axis_value(b"wght")
            .unwrap_or_else(|| self.reader().tables.attributes().weight.value())
    }

    /// The width as a percentage of the family's normal one, so that a condensed face has 75.
    pub fn width(&self) -> f32 {
        self.axis_value(b"wdth")
            .unwrap_or_else(|| self.reader().tables.attributes().stretch.percentage())
    }

    /// Whether the face is italic or oblique, by design or by its position.
    pub fn is_italic(&self) -> bool {
        self.reader().tables.attributes().style != Style::Normal
            || self.axis_value(b"ital").is_some_and(|value| value >= 0.5)
            || self.axis_value(b"slnt").is_some_and(|value| value != 0.0)
    }

    /// Whether any glyph has colours of its own, as layers or as a bitmap.
    pub fn has_color_glyphs(&self) -> bool {
        let has = |tag| {
            self.reader()
                .tables
                .table_data(skrifa::Tag::new(tag))
                .is_some()
        };
        has(b"COLR") || has(b"CBDT") || has(b"sbix") || cfg!(feature = "svg") && has(b"SVG ")
    }

    /// How many glyphs the face has. Ids run from 0 to one less.
    pub fn glyph_count(&self) -> u32 {
        self.reader().glyph_count()
    }

    /// How many font units make one em.
    pub fn units_per_em(&self) -> u16 {
        self.reader().units_per_em()
    }

    /// The glyph that the character map gives `character`, before any shaping.
    pub fn glyph_for(&self, character: char) -> Option<GlyphId> {
        guarded(|| self.reader().charmap.glyph_for(character))?
    }

    /// How far the pen moves after `glyph`, in ems, at this position and before kerning.
    pub fn advance_em(&self, glyph: GlyphId) -> Option<f32> {
        if let Some(strikes) = &self.reader().strikes
            && let Some(advance) =
                guarded(|| strikes.advance_em(glyph.0.into(), self.0.position.strike_px))?
        {
            return Some(advance);
        }
        let metrics = self
            .reader()
            .tables
            .glyph_metrics(Size::unscaled(), self.coords());
        Some(metrics.advance_width(glyph.0.into())? / f32::from(self.units_per_em()))
    }

    /// Reads a glyph's contours at this position. A blank glyph has none.
    ///
    /// # Errors
    /// The font has no such glyph, or the glyph is damaged or over a limit.
    pub fn outline(&self, glyph: GlyphId) -> Result<Outline, GlyphError> {
        let count = self.glyph_count();
        match u16::try_from(glyph.0) {
            Ok(id) if glyph.0 < count => guarded(|| {
                self.reader()
                    .outline(id, self.coords(), self.0.position.strike_px)
            })
            .unwrap_or_else(|| Err(Fault::damaged("its numbers overflow")))
            .map_err(|fault| fault.in_glyph(glyph)),
            _ => Err(GlyphError::NoSuchGlyph { glyph, count }),
        }
    }
}

/// The English form of an entry in the naming table, or else its first.
pub(crate) fn name(font: &FontRef<'_>, id: StringId) -> Option<String> {
    Some(font.localized_strings(id).english_or_first()?.to_string())
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.position == other.0.position
    }
}

impl Eq for Font {}

impl Hash for Font {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.position.hash);
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Font")
            .field("family", &self.family_name())
            .field("face", &self.face_index())
            .field("position", &self.0.position.user)
            .finish()
    }
}
