//! Reading files within a limit, and writing them all or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use flate2::{CrcReader, CrcWriter};
use tempfile::TempPath;

use super::inputs::Inputs;
use crate::error::{Error, Flaw, Place};

/// How the name of a file begins while it is written.
const DRAFT: &str = ".packbay-";
/// A draft that has not changed for this long is from a run that was killed.
const ABANDONED: std::time::Duration = std::time::Duration::from_secs(600);

pub(crate) fn remove_abandoned_drafts(folder: &Path) {
    let age = |entry: &fs::DirEntry| entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        // What a scene reads has an extension, and a draft has none.
        let is_draft = entry.file_name().to_string_lossy().starts_with(DRAFT)
            && entry.path().extension().is_none();
        if is_draft && age(&entry) > Some(ABANDONED) {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// In lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The files of one kind in a folder, by name.
pub(crate) fn with_extension(folder: &Path, wanted: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<_> =
        paths.filter(|path| extension(path) == wanted && path.is_file()).collect();
    paths.sort();
    paths
}

/// The CRC-32 of a file, if it is one and can be read.
pub(crate) fn checksum(path: &Path) -> Option<u32> {
    let mut file = CrcReader::new(path.is_file().then(|| File::open(path))?.ok()?);
    io::copy(&mut file, &mut io::sink()).ok()?;
    Some(file.crc().sum())
}

pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let unreadable = |source| Error::Read { path: path.to_owned(), source };
    let too_large = || {
        Flaw::new(Place::File, format!("is larger than the limit of {} MiB", limit >> 20))
            .in_file(path)
    };
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize).map_err(|error| unreadable(error.into()))?;
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The folder that a file is in; `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The absolute path of a file, with no links among its folders. A file that is a link keeps its own
/// name and folder, since a scene's meshes are found from there.
pub(crate) fn in_real_folder(path: PathBuf) -> PathBuf {
    let folder = folder_of(&path).canonicalize().or_else(|_| std::path::absolute(folder_of(&path)));
    folder.map(|folder| folder.join(path.file_name().unwrap_or_default())).unwrap_or(path)
}

/// Files that replace their old versions only once every one of them is safely on disk.
#[derive(Default)]
pub(crate) struct Staged {
    /// Each with its place and its checksum.
    drafts: Vec<(TempPath, PathBuf, u32)>,
    stale_files: Vec<PathBuf>,
    stale_folders: Vec<PathBuf>,
    inputs: Inputs,
}

impl Staged {
    /// It neither replaces nor removes any of `inputs`.
    pub fn sparing(inputs: &Inputs) -> Self {
        Self { inputs: inputs.clone(), ..Self::default() }
    }

    /// Creates the file's folder if need be.
    pub fn add(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.inputs.spare(path)?;
        let stage = || {
            if path.is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            fs::create_dir_all(folder_of(path))?;
            // Made like any other file, so that it gets the user's usual permissions.
            let draft = tempfile::Builder::new()
                .prefix(DRAFT)
                .make_in(folder_of(path), |name| File::create_new(name))?;
            let mut buffer = BufWriter::with_capacity(1 << 16, CrcWriter::new(draft.as_file()));
            write(&mut buffer)?;
            let checksum = buffer.into_inner().map_err(io::IntoInnerError::into_error)?.crc().sum();
            draft.as_file().sync_all()?;
            // Closed, since thousands of parts would use up the open files.
            Ok((draft.into_temp_path(), checksum))
        };
        let (draft, checksum) =
            stage().map_err(|source| Error::Write { path: path.to_owned(), source })?;
        self.drafts.push((draft, path.to_owned(), checksum));
        Ok(())
    }

    /// Has a file go once the others are in place. Returns false for an input or a link, which stay.
    pub fn remove(&mut self, path: &Path) -> bool {
        let may_go = !path.is_symlink() && !self.inputs.holds(path);
        self.stale_files.extend(may_go.then(|| path.to_owned()));
        may_go
    }

    /// Has a folder go after the files, if that leaves it empty.
    pub fn remove_if_empty(&mut self, folder: &Path) {
        self.stale_folders.push(folder.to_owned());
    }

    /// The place and the CRC-32 of each file.
    pub fn checksums(&self) -> impl Iterator<Item = (&Path, u32)> {
        self.drafts.iter().map(|(_, path, checksum)| (path.as_path(), *checksum))
    }

    /// Renames the files into place, in the order they were added.
    pub fn commit(self) -> Result<(), Error> {
        for (draft, path, _) in self.drafts {
            draft.persist(&path).map_err(|failure| Error::Write { path, source: failure.error })?;
        }
        self.stale_files.iter().for_each(|path| _ = fs::remove_file(path));
        self.stale_folders.iter().for_each(|folder| _ = fs::remove_dir(folder));
        Ok(())
    }
}
