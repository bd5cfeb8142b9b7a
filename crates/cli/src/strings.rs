//! Reads a game's strings from files and folders.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, bail};
use curvetext_inspector::strings::{EXTENSIONS, Strings};
use encoding_rs::Encoding;

use crate::{encoding, output};

/// The largest file of strings.
const MAX_BYTES: usize = 256 << 20;

/// Adds the files of strings in a folder and in those under it. It follows no link to a folder, and
/// leaves out hidden ones.
fn add_folder(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    let entries = folder
        .read_dir()
        .and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut entries = entries.with_context(|| folder.display().to_string())?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries
        .iter()
        .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            add_folder(&path, files)?;
        } else if path.is_file() && EXTENSIONS.contains(&output::extension(&path).as_str()) {
            files.push(path);
        }
    }
    Ok(())
}

pub(crate) fn read(paths: &[PathBuf], encoding: Option<&'static Encoding>) -> Result<Vec<Strings>> {
    let mut files = Vec::new();
    for path in paths {
        let count = files.len();
        if path.is_dir() {
            add_folder(path, &mut files)?;
        } else {
            files.push(path.clone());
        }
        if files.len() == count {
            bail!(
                "{}: the folder has no file that ends in .{}",
                path.display(),
                EXTENSIONS.join(", .")
            );
        }
    }
    files
        .iter()
        .map(|path| {
            Ok(Strings::read(
                path,
                &encoding::read(path, encoding, MAX_BYTES)?,
            ))
        })
        .collect()
}

/// The same, with a warning for each file that is not in its format.
pub(crate) fn read_and_warn(
    paths: &[PathBuf],
    encoding: Option<&'static Encoding>,
) -> Result<Vec<Rc<Strings>>> {
    let all = read(paths, encoding)?;
    for strings in &all {
        if let (Some(file), Some(warning)) = (&strings.file, &strings.warning) {
            output::warn(&format!("{file}: {warning}"));
        }
    }
    Ok(all.into_iter().map(Rc::new).collect())
}
