//! Runs the command, and reads what it wrote.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub(crate) fn file(relative: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(relative)
        .to_str()
        .unwrap()
        .to_owned()
}

/// An empty directory to run in.
pub(crate) struct Sandbox(pub(crate) tempfile::TempDir);

pub(crate) struct Png {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl Png {
    pub(crate) fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.width + x) as usize]
    }
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_curvetext"));
        // Mesa complains on standard error if there is no runtime directory.
        command
            .args(args)
            .current_dir(self.0.path())
            .env("XDG_RUNTIME_DIR", self.0.path());
        ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .iter()
            .fold(&mut command, |command, name| command.env_remove(name));
        command
    }

    #[track_caller]
    pub(crate) fn succeed(&self, args: &[&str]) -> Output {
        let output = self.command(args).output().unwrap();
        assert!(
            output.status.success(),
            "{args:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    #[track_caller]
    pub(crate) fn json(&self, args: &[&str]) -> Value {
        serde_json::from_slice(&self.succeed(args).stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn render(&self, args: &[&str]) -> Png {
        self.succeed(&[&["render", "-o", "out.png"], args].concat());
        self.png("out.png")
    }

    pub(crate) fn png(&self, name: &str) -> Png {
        let mut reader = png::Decoder::new(std::io::Cursor::new(
            std::fs::read(self.path(name)).unwrap(),
        ))
        .read_info()
        .unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        Png {
            width: info.width,
            height: info.height,
            pixels: bytes.as_chunks().0.to_vec(),
        }
    }

    /// The command must fail with one line that has all of `words`.
    #[track_caller]
    pub(crate) fn refuse(&self, args: &[&str], status: i32, words: &[&str]) {
        let output = self.command(args).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            (output.status.code(), message.lines().count()),
            (Some(status), 1),
            "{args:?}: {message}"
        );
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{args:?}: {message}"
        );
    }
}
