//! The files that a command reads, and so must neither replace nor remove.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Error;

/// Files by what they are, so that no spelling of a path and no link hides one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs(Arc<FxHashMap<Identity, PathBuf>>);

impl Inputs {
    pub fn of<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let known = |path: &PathBuf| Some((identity(path)?, path.clone()));
        Self(Arc::new(paths.into_iter().filter_map(known).collect()))
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    /// Refuses a path that is about to be written, if it leads to one of them.
    pub fn spare(&self, path: &Path) -> Result<(), Error> {
        self.find(path).map_or(Ok(()), |input| {
            Err(Error::WouldReplace { path: path.to_owned(), input: input.clone() })
        })
    }

    fn find(&self, path: &Path) -> Option<&PathBuf> {
        self.0.get(&identity(&once_made(path))?)
    }
}

/// Where a path will lead once its missing folders are made: `new/../a` is then `a`.
fn once_made(path: &Path) -> PathBuf {
    let mut made = PathBuf::new();
    for step in path.components() {
        if step == Component::ParentDir && made.file_name().is_some() && !made.exists() {
            made.pop();
        } else {
            made.push(step);
        }
    }
    made
}

#[cfg(unix)]
type Identity = (u64, u64);

#[cfg(unix)]
fn identity(path: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

/// This misses hard links, which come to no harm: a file is replaced by renaming another.
#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<Identity> {
    path.canonicalize().ok()
}
