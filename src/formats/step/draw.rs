//! Finds and runs Draw in a scratch folder, and stops it if it hangs.

use std::env::consts::OS;
use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::formats::limits;

/// Its name on Debian and Ubuntu, and everywhere else.
const PROGRAMS: [&str; 2] = ["occt-draw", "DRAWEXE"];
const PROGRAM_VARIABLE: &str = "PACKBAY_OCCT";
const TIMEOUT_VARIABLE: &str = "PACKBAY_OCCT_TIMEOUT";
const BASE_SECONDS: f64 = 60.0;
const SECONDS_PER_MEGABYTE: f64 = 10.0;
const POLL: Duration = Duration::from_millis(10);

/// How to get a build that has Draw. Those of conda-forge for Windows have none.
fn install_hint(system: &str) -> &'static str {
    match system {
        "macos" => "brew install opencascade",
        "windows" => {
            "OpenCASCADE's own Windows release (https://github.com/Open-Cascade-SAS/OCCT/releases), which has DRAWEXE.exe; run its env.bat before packbay"
        }
        _ => "sudo apt-get install occt-draw libocct-draw-dev",
    }
}

/// What tells the installed program from others and from its later versions. None if it is not found.
pub(super) fn identity() -> Option<String> {
    let folders: Vec<PathBuf> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let places = programs().into_iter().flat_map(|program| {
        let names = [
            PathBuf::from(&program),
            Path::new(&program).with_extension(std::env::consts::EXE_EXTENSION),
        ];
        folders.iter().flat_map(move |folder| names.clone().map(|name| folder.join(name)))
    });
    let path = places.filter_map(|path| path.canonicalize().ok()).find(|path| path.is_file())?;
    let file = path.metadata().ok()?;
    Some(format!("{} {} {:?}", path.display(), file.len(), file.modified().ok()))
}

fn programs() -> Vec<OsString> {
    let chosen = std::env::var_os(PROGRAM_VARIABLE).filter(|program| !program.is_empty());
    // The child starts in the scratch folder, from where a relative path would miss.
    let located =
        |program: OsString| Path::new(&program).canonicalize().map_or(program, Into::into);
    chosen.map_or(PROGRAMS.map(OsString::from).to_vec(), |program| vec![located(program)])
}

/// Every error here is a cause, to follow the name of the STEP file.
pub(super) struct Draw {
    folder: tempfile::TempDir,
    input_bytes: usize,
}

impl Draw {
    pub fn new() -> Result<Self, String> {
        Ok(Self { folder: tempfile::tempdir().map_err(scratch_failure)?, input_bytes: 0 })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        self.input_bytes += bytes.len();
        fs::write(self.path(name), bytes).map_err(scratch_failure)
    }

    /// The script finds the limits set.
    pub fn run(&mut self, script: &str) -> Result<(), String> {
        let limits = format!(
            "set most_nesting {}\nset most_bodies {}\n",
            limits::NESTING,
            limits::COMPONENTS
        );
        self.add("job.tcl", [&limits, script].concat().as_bytes())?;
        // Draw exits with 0 whatever happens, so the script itself says how it ended.
        self.add("main.tcl", b"set failed [catch {source job.tcl} why]\nset end [open end.txt w]\nputs $end [expr {$failed ? \"failed $why\" : {done}}]\nclose $end\n")?;
        let given = std::env::var(TIMEOUT_VARIABLE).ok().and_then(|seconds| seconds.parse().ok());
        let seconds =
            given.unwrap_or(BASE_SECONDS + SECONDS_PER_MEGABYTE * (self.input_bytes >> 20) as f64);
        let (mut child, started) = (self.start()?, Instant::now());
        let status = loop {
            match child.try_wait() {
                Ok(Some(status)) => break status,
                Ok(None) if started.elapsed().as_secs_f64() < seconds => std::thread::sleep(POLL),
                _ => {
                    _ = child.kill().and_then(|()| child.wait());
                    return Err(format!(
                        "OpenCASCADE was stopped after {seconds} s; set {TIMEOUT_VARIABLE} to allow it more seconds"
                    ));
                }
            }
        };
        match fs::read(self.path("end.txt"))
            .map(|end| String::from_utf8_lossy(&end).trim().to_owned())
        {
            Ok(end) if end == "done" => Ok(()),
            Ok(end) if end.contains("load") => Err(format!(
                "OpenCASCADE lacks its modules ({end}). Install them with: {}",
                install_hint(OS)
            )),
            Ok(end) => Err(format!(
                "OpenCASCADE {}: {}",
                end.replacen("failed", "failed on it:", 1).trim_end_matches([':', ' ']),
                self.complaint()
            )),
            Err(_) => Err(format!("OpenCASCADE ended early ({status}): {}", self.complaint())),
        }
    }

    /// The log's first error, or else its last line.
    pub fn complaint(&self) -> String {
        let log = String::from_utf8_lossy(&fs::read(self.path("log.txt")).unwrap_or_default())
            .into_owned();
        let mut lines =
            log.lines().map(|line| line.trim_matches([' ', '*'])).filter(|line| !line.is_empty());
        let line = lines
            .clone()
            .find(|line| line.contains("ERR"))
            .or(lines.next_back())
            .unwrap_or("it gave no reason");
        line.chars().filter(|letter| !letter.is_control()).take(200).collect()
    }

    pub fn found_errors(&self) -> bool {
        self.complaint().contains("ERR")
    }

    fn start(&self) -> Result<Child, String> {
        for program in programs() {
            let log = fs::File::create(self.path("log.txt")).map_err(scratch_failure)?;
            let mut command = Command::new(&program);
            command
                .args(["-b", "-f", "main.tcl"])
                .current_dir(self.folder.path())
                .stdin(Stdio::null());
            match command.stderr(log.try_clone().map_err(scratch_failure)?).stdout(log).spawn() {
                Ok(child) => return Ok(child),
                Err(failure) if failure.kind() == ErrorKind::NotFound => {}
                Err(failure) => {
                    return Err(format!("{} cannot be started: {failure}", program.display()));
                }
            }
        }
        Err(format!(
            "STEP needs OpenCASCADE, which was not found. Install it with: {}\nIf it is installed, set {PROGRAM_VARIABLE} to its Draw program.",
            install_hint(OS)
        ))
    }
}

fn scratch_failure(failure: std::io::Error) -> String {
    format!("no scratch files can be written for OpenCASCADE: {failure}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_hint_for_windows_names_a_build_with_draw() {
        let hint = super::install_hint("windows");
        assert!(hint.contains("DRAWEXE") && !hint.contains("conda"), "{hint}");
    }
}
