//! The `packbay` command: arguments, progress, summaries and exit codes.

mod arguments;
mod check;
mod check_drawn;
mod drawing;
pub mod embedding;
mod example;
mod export;
mod features;
mod inspect;
mod loose_parts;
mod pack;
mod progress;
mod rank;
mod report;
mod summary;
mod timing;
mod values;
mod view;
mod window;

use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use crate::error::Error;
use arguments::{Arguments, Command};

/// Why a command could not do its job. It ends with exit code 2.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Refused(#[from] Error),
    #[error("{0}")]
    Usage(String),
}

/// False if the command's layout is not legal.
type Outcome = Result<bool, Failure>;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs a command line, once in a process, and returns its exit code.
pub fn run(arguments: Vec<std::ffi::OsString>) -> u8 {
    let started = Instant::now();
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Pack(arguments) => pack::run(&arguments, started),
        Command::Check(arguments) => check::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::View(arguments) => view::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Rank(arguments) => rank::run(&arguments),
        Command::Example(arguments) => example::run(&arguments),
        Command::Completions { shell } => complete(shell),
    };
    match outcome {
        Ok(true) => 0,
        Ok(false) => 1,
        Err(failure) => {
            tell(&format!("error: {failure}"));
            2
        }
    }
}

fn complete(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "packbay", &mut script);
    _ = std::io::stdout().write_all(&script);
    Ok(true)
}

/// Names come from users' files, and must not steer the terminal.
fn printable(line: &str) -> String {
    line.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}

/// Writes a result. A closed pipe is no reason to panic, as `println!` would.
fn say(line: &str) {
    _ = writeln!(std::io::stdout(), "{}", printable(line));
}

/// Writes progress, a warning or an error.
fn tell(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(line));
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}
