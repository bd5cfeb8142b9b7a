//! Reads text files in the encodings that people have them in.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use curvetext_inspector::decoding::{Decoded, decode};
use encoding_rs::Encoding;

use crate::output;

/// What to call a file in a message.
pub(crate) fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Reads a file of up to `limit` bytes as text. `-` is standard input.
pub(crate) fn read(
    path: &Path,
    encoding: Option<&'static Encoding>,
    limit: usize,
) -> Result<String> {
    let read = || {
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path)?)
        };
        let mut bytes = Vec::new();
        source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > limit {
            bail!("the file is over the limit of {limit} bytes");
        }
        let Decoded { text, doubt } = decode(&bytes, encoding)?;
        if let Some(doubt) = doubt {
            output::warn(&format!("{}: {doubt}", name_of(path)));
        }
        Ok(text)
    };
    read().with_context(|| name_of(path))
}
