//! Messages, standard output and output files.

use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use curvetext_inspector::job::Job;
use curvetext_inspector::messages::printable;
use indicatif::{ProgressBar, ProgressStyle};

/// Writes one line to standard error.
pub(crate) fn say(message: &str) {
    // With standard error closed, there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "curvetext: {}", printable(message));
}

pub(crate) fn warn(message: &str) {
    say(&format!("warning: {message}"));
}

/// Writes to standard output.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    unless_closed(stdout.write_all(bytes).and_then(|()| stdout.flush()))
}

/// A reader that has seen enough is no error.
fn unless_closed(written: std::io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error).context("standard output")
        }
        _ => Ok(()),
    }
}

/// Prints a value as it is turned into JSON, which for a long text is far larger than the value.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    let mut stdout = Escaping(BufWriter::with_capacity(1 << 16, std::io::stdout().lock()));
    let written = serde_json::to_writer_pretty(&mut stdout, value).map_err(std::io::Error::from);
    unless_closed(
        written
            .and_then(|()| writeln!(stdout))
            .and_then(|()| stdout.flush()),
    )
}

/// Spells out DEL, the C1 controls and the bidi controls, which JSON allows but a terminal may obey.
struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    /// serde_json writes whole characters at a time.
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7F) {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        for character in String::from_utf8_lossy(bytes).chars() {
            match character {
                '\u{7F}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                    write!(self.0, "\\u{:04x}", u32::from(character))?
                }
                _ => write!(self.0, "{character}")?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Fails early for an output file that could not be written, or that is one of `inputs`.
pub(crate) fn check_destination<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    if path.is_dir() {
        bail!("{}: is a directory", path.display());
    }
    if !directory_of(path).is_dir() {
        bail!("{}: the directory does not exist", path.display());
    }
    if path.is_file()
        && inputs
            .into_iter()
            .any(|input| input.canonicalize().ok() == path.canonicalize().ok())
    {
        bail!("{}: the output would overwrite an input", path.display());
    }
    Ok(())
}

/// A file's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Replaces a file all at once, so that a failure leaves the old one. `-` is standard output.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    if path == Path::new("-") {
        return print(bytes);
    }
    let write = || {
        let existing = std::fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file())
        {
            // A pipe or a device must not be replaced.
            return std::fs::write(path, bytes);
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut file = tempfile::Builder::new()
            .prefix(".curvetext")
            .make_in(directory_of(&path), |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(&path)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    write().with_context(|| path.display().to_string())
}

/// Prints each on a line of its own.
pub(crate) fn print_lines(lines: impl IntoIterator<Item = impl std::fmt::Display>) -> Result<()> {
    let text: String = lines.into_iter().map(|line| format!("{line}\n")).collect();
    print(text.as_bytes())
}

/// Does a job, with a bar on a terminal if it takes long.
pub(crate) fn with_progress<T>(job: Job<T>) -> T {
    const STEPS: u16 = 1000;
    let style = ProgressStyle::with_template("{bar:30} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS.into()).with_style(style);
    let result = job.finish(|job| {
        bar.set_message(job.stage());
        #[expect(clippy::cast_possible_truncation, reason = "it rounds down to a step")]
        bar.set_position((job.share() * f32::from(STEPS)) as u64);
    });
    bar.finish_and_clear();
    result
}
