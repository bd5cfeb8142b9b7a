//! Runs a CFF or CFF2 glyph with skrifa's interpreter, under a budget.
//!
//! Subroutines nest ten deep, so a few hundred bytes can run for hours, and neither parser can be
//! interrupted. A first run that charges for each call stops such a glyph early.

use std::cell::Cell;

use kurbo::Affine;
use skrifa::FontRef;
use skrifa::instance::NormalizedCoord;
use skrifa::raw::TableProvider;
use skrifa::raw::model::Error;
use skrifa::raw::ps::cff::CffFontRef;
use skrifa::raw::ps::cff::blend::BlendState;
use skrifa::raw::ps::cff::index::Index;
use skrifa::raw::ps::charstring::{self, CharstringContext, CharstringKind, CommandSink};

use crate::error::Fault;
use crate::limits::MAX_CHARSTRING_BYTES;

pub(crate) struct Charstrings<'a>(CffFontRef<'a>);

impl<'a> Charstrings<'a> {
    pub(crate) fn new(font: &FontRef<'a>) -> Result<Self, String> {
        let table = |tag| font.data_for_tag(skrifa::Tag::new(tag));
        let data = table(b"CFF2")
            .or_else(|| table(b"CFF "))
            .unwrap_or_default();
        let font = CffFontRef::new(data.as_bytes(), 0, None);
        font.map(Self)
            .map_err(|error| format!("the CFF table is malformed ({error})"))
    }

    /// What takes a glyph's coordinates to font units, if its font matrix is not the usual one.
    pub(crate) fn matrix(&self, glyph: u16, units_per_em: u16) -> Option<Affine> {
        /// Fonts give the usual scale, one over the units per em, to as few as three digits.
        const ROUNDING: f64 = 2e-3;
        let font = &self.0;
        let index = font.subfont_index(glyph.into()).unwrap_or(0);
        let subfont = font.subfont(index, &[]).ok()?;
        let scaled = match (font.matrix(), subfont.matrix()) {
            (Some(top), Some(own)) => top.combine(own),
            (None, Some(own)) => own.normalize(),
            (top, None) => *top?,
        };
        // The translation is in whole units.
        let [xx, yx, xy, yy, dx, dy] = scaled.matrix.elements();
        let [xx, yx, xy, yy] = [xx, yx, xy, yy].map(|part| part.to_f64());
        let matrix = Affine::new([xx, yx, xy, yy, dx.to_bits().into(), dy.to_bits().into()])
            .then_scale(f64::from(units_per_em) / f64::from(scaled.scale));
        let mut parts = matrix
            .as_coeffs()
            .into_iter()
            .zip(Affine::IDENTITY.as_coeffs());
        parts
            .any(|(own, usual)| (own - usual).abs() > ROUNDING)
            .then_some(matrix)
    }

    /// Runs the glyph to its end within the budget. Returns whether it depends on a CFF2 font
    /// dictionary or private `vsindex`, which ttf-parser ignores.
    ///
    /// Unlike skrifa's own outlines, `sink` gets coordinates that are not rounded to font units.
    pub(crate) fn run(
        &self,
        glyph: u16,
        coords: &[NormalizedCoord],
        sink: &mut impl CommandSink,
    ) -> Result<bool, Fault> {
        let font = &self.0;
        let spent = Cell::new(0);
        let mut run = || -> Result<bool, Error> {
            let subfont = font.subfont(font.subfont_index(glyph.into()).unwrap_or(0), coords)?;
            let is_cff2 = font.version() == 2;
            let subrs = match subfont.subrs_offset() as usize {
                0 => Index::Empty,
                offset => Index::new(font.data().get(offset..).unwrap_or_default(), is_cff2)?,
            };
            let blend = font
                .var_store()
                .map(|store| BlendState::new(store.clone(), coords, subfont.vs_index()));
            let tables = (font.data(), font.charstrings(), font.global_subrs(), &subrs);
            let context = Metered {
                tables,
                spent: &spent,
            };
            let code = context.charge(
                font.charstrings()
                    .get(glyph.into())
                    .ok_or(Error::MissingResource)?,
            )?;
            charstring::evaluate(&context, blend.transpose()?, code, sink)?;
            Ok(is_cff2 && (font.num_subfonts() > 1 || subfont.vs_index() != 0))
        };
        let result = run();
        Fault::check(spent.get(), MAX_CHARSTRING_BYTES, "charstring bytes run")?;
        result.map_err(Fault::damaged)
    }
}

struct Metered<'a, T> {
    tables: T,
    spent: &'a Cell<usize>,
}

impl<T> Metered<'_, T> {
    fn charge<'b>(&self, code: &'b [u8]) -> Result<&'b [u8], Error> {
        self.spent.set(self.spent.get() + code.len() + 1);
        if self.spent.get() > MAX_CHARSTRING_BYTES {
            Err(Error::LimitExceeded)
        } else {
            Ok(code)
        }
    }
}

impl<T: CharstringContext> CharstringContext for Metered<'_, T> {
    fn kind(&self) -> CharstringKind {
        self.tables.kind()
    }

    fn seac_components(&self, base: i32, accent: i32) -> Result<[&[u8]; 2], Error> {
        let [base, accent] = self.tables.seac_components(base, accent)?;
        Ok([self.charge(base)?, self.charge(accent)?])
    }

    fn global_subr(&self, index: i32) -> Result<&[u8], Error> {
        self.charge(self.tables.global_subr(index)?)
    }

    fn subr(&self, index: i32) -> Result<&[u8], Error> {
        self.charge(self.tables.subr(index)?)
    }
}
