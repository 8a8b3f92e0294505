//! A scratch folder to run the binary in.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const TWO_BLOCKS: &str = r#"clearance = 1
[enclosure]
box = [40, 12, 12]
[[part]]
name = "block"
box = [10, 10, 10]
count = 2
"#;

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A file of the repository.
pub fn shipped(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

/// Says, past the test runner's capture, what is skipped. With the variable set, it fails instead.
pub fn skip(variable: &str, why: &str) {
    assert!(std::env::var_os(variable).is_none(), "{why}");
    _ = std::io::Write::write_all(&mut std::io::stderr(), format!("skipped: {why}\n").as_bytes());
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_packbay"));
        command.args(arguments).current_dir(self.0.path()).env("PACKBAY_CACHE", "off");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::from(self.command(arguments).output().unwrap())
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    /// Checks the exit code, and a phrase of the result or, for bad input, of the error.
    #[track_caller]
    pub fn expect(self, code: i32, phrase: &str) -> Self {
        let text = if code == 2 { &self.err } else { &self.out };
        assert!(
            self.code == Some(code) && text.contains(phrase),
            "exit {:?}\n{}\n{}",
            self.code,
            self.out,
            self.err
        );
        self
    }
}
