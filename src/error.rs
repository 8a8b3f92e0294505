//! What can go wrong, and where.

use std::fmt;
use std::path::PathBuf;

/// Why a file or a value was refused. The message names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    #[error("{}: cannot be read: {source}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system reported.
        source: std::io::Error,
    },
    /// A file or folder could not be written.
    #[error("{}: cannot be written: {source}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system reported.
        source: std::io::Error,
    },
    /// A file that was to be written is one that the scene reads. It is left as it was.
    #[error(
        "{}: the scene reads this file{}, and it would be replaced; write somewhere else",
        path.display(),
        if path == input { String::new() } else { format!(" as {}", input.display()) }
    )]
    WouldReplace {
        /// What was to be written.
        path: PathBuf,
        /// The same file, as the scene names it.
        input: PathBuf,
    },
    /// A mesh, scene or layout file holds something that cannot be used.
    #[error("{}{place}: {cause}", path.display())]
    Malformed {
        /// The file.
        path: PathBuf,
        /// Where in it.
        place: Place,
        /// What is wrong there.
        cause: String,
    },
    /// A file that a scene refers to was refused.
    #[error("{}{place}: {source}", path.display())]
    Referenced {
        /// The scene file.
        path: PathBuf,
        /// Where it refers to the other file.
        place: Place,
        /// Why that one was refused.
        source: Box<Error>,
    },
    /// A value given to the library is out of range.
    #[error("`{key}` {cause}")]
    Invalid {
        /// The value's path as a scene file would have it, such as `part.2.count`.
        key: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A description that is not from a file holds a mistake.
    #[error("{key}{}{cause}", if key.is_empty() { "" } else { ": " })]
    Described {
        /// The path of the key at fault, such as `rule.2.max`.
        key: String,
        /// What is wrong there.
        cause: String,
    },
    /// OpenCASCADE, which reads and writes STEP, is missing, failed or was stopped.
    #[error("{}: {cause}", path.display())]
    OpenCascade {
        /// The STEP file.
        path: PathBuf,
        /// What happened, and what to do about it.
        cause: String,
    },
    /// The worker threads could not be started.
    #[error("cannot start the worker threads: {0}")]
    Threads(String),
}

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The file as a whole.
    File,
    /// A line of a text file, counted from 1.
    Line(usize),
    /// An offset into a binary file.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File => Ok(()),
            Self::Line(line) => write!(formatter, ":{line}"),
            Self::Byte(offset) => write!(formatter, ", byte {offset}"),
        }
    }
}

impl Error {
    pub(crate) fn invalid(key: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Invalid { key: key.into(), cause: cause.into() }
    }
}

/// What is wrong with some bytes, before it is known which file they came from.
#[derive(Debug, PartialEq)]
pub(crate) struct Flaw {
    pub place: Place,
    pub cause: String,
}

impl Flaw {
    pub fn new(place: Place, cause: impl Into<String>) -> Self {
        Self { place, cause: cause.into() }
    }

    pub fn in_file(self, path: impl Into<PathBuf>) -> Error {
        Error::Malformed { path: path.into(), place: self.place, cause: self.cause }
    }
}
