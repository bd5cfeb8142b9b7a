//! Turns a glyph of the `SVG ` table into paints.
//!
//! In: a document, which may be gzipped and may hold many glyphs. Out: a `ColorPaint`. `document`
//! cuts out what one glyph needs and bounds the work, usvg resolves it to paths, and `convert`
//! turns those into paints. Nothing outside the document is ever loaded.

mod colors;
mod convert;
mod document;
mod nesting;

use std::sync::{Arc, Mutex, PoisonError};

use colors::{StandIns, Variable};
use convert::Converter;
use document::Document;

use crate::error::Fault;
use crate::parse::reader::guarded;
use crate::{ColorPaint, GlyphId};

/// The document that was read last, with the address and length of its bytes in the font. One
/// document may hold a whole font, and must not be parsed anew for each glyph.
#[derive(Default)]
pub(crate) struct LastDocument(Mutex<Option<([usize; 2], Parsed)>>);

type Parsed = Result<Arc<Document>, Fault>;

impl LastDocument {
    fn get(&self, bytes: &[u8]) -> Parsed {
        let key = [bytes.as_ptr().addr(), bytes.len()];
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|last| last.0 != key);
        let read = || (key, Document::new(bytes).map(Arc::new));
        last.get_or_insert_with(read).1.clone()
    }
}

pub(crate) fn read_paint(
    bytes: &[u8],
    last: &LastDocument,
    units_per_em: u16,
    glyph: GlyphId,
) -> Result<ColorPaint, Fault> {
    let read = || {
        let source = last.get(bytes)?.excerpt(glyph, units_per_em)?;
        // usvg knows neither palettes nor the text's colour. So a first reading finds the colours
        // that the glyph uses, and in a second, others stand in for the variables.
        let mut stand_ins = StandIns::default();
        let plain = colors::substitute(&source, |_| [0; 3]);
        let paint = convert(&plain, units_per_em, &mut stand_ins)?;
        if plain == source {
            return Ok(paint);
        }
        let marked = colors::substitute(&source, |variable: Variable| stand_ins.add(variable));
        convert(&marked, units_per_em, &mut stand_ins)
    };
    guarded(read).unwrap_or_else(|| Err(Fault::damaged("its SVG has numbers that overflow")))
}

fn convert(source: &str, units_per_em: u16, colors: &mut StandIns) -> Result<ColorPaint, Fault> {
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_data = Box::new(|_, _, _, _| None);
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    let tree = usvg::Tree::from_str(source, &usvg::Options::default(), &resolvers)
        .map_err(|error| Fault::damaged(format!("its SVG cannot be read ({error})")))?;
    Converter::new(colors).glyph(&tree, units_per_em)
}
