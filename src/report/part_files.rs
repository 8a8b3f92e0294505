//! A folder with one placed STL a part, which holds the parts of one layout only.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::formats::assembly::Assembly;
use crate::formats::files::{self, Staged};
use crate::formats::inputs::Inputs;
use crate::formats::stl;
use crate::words::UniqueNames;

/// The longest file name that is made from a part's, in bytes.
const LONGEST_STEM: usize = 120;
/// The free text that a binary STL begins with.
const HEADER_BYTES: usize = 80;
const STAMP: &str = "packbay placed part";

/// The file of each label.
pub(super) fn paths<'a>(folder: &Path, labels: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let mut stems = UniqueNames::default();
    labels.map(|label| folder.join(stems.claim(&file_stem(label)) + ".stl")).collect()
}

/// The parts of earlier exports go as these come. Returns the other STL files, which stay.
pub(super) fn stage(
    assembly: &Assembly,
    folder: &Path,
    staged: &mut Staged,
) -> Result<Vec<PathBuf>, Error> {
    let paths = paths(folder, assembly.instances.iter().map(|instance| instance.label.as_str()));
    for (path, instance) in paths.iter().zip(assembly.instances.chunks(1)) {
        staged.add(path, |out| {
            let mut bytes = Vec::new();
            stl::write(&mut bytes, assembly.triangles(instance))?;
            let body = &bytes[HEADER_BYTES..];
            out.write_all(header(path, body).as_bytes())?;
            out.write_all(body)
        })?;
    }
    let replaced = Inputs::of(&paths);
    let mut others = files::with_extension(folder, "stl");
    others.retain(|path| !replaced.holds(path));
    others.retain(|path| !(is_as_written(path) && staged.remove(path)));
    Ok(others)
}

/// It vouches for the name and the content, so a file that is renamed or edited is the user's.
fn header(path: &Path, body: &[u8]) -> String {
    let mut sum = flate2::Crc::new();
    sum.update(path.file_name().unwrap_or_default().as_encoded_bytes());
    sum.update(body);
    format!("{:HEADER_BYTES$}", format!("{STAMP} {:08x}", sum.sum()))
}

fn is_as_written(path: &Path) -> bool {
    let check = || {
        let (mut file, mut found) = (fs::File::open(path)?, [0; HEADER_BYTES]);
        file.read_exact(&mut found)?;
        let mut body = Vec::new();
        if found.starts_with(STAMP.as_bytes()) {
            file.read_to_end(&mut body)?;
        }
        std::io::Result::Ok(header(path, &body).as_bytes() == found)
    };
    check().unwrap_or(false)
}

/// A name that is one plain file on every system: no folder, no device, no hidden file, no flag.
fn file_stem(label: &str) -> String {
    let plain =
        label.replace(|letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter), "_");
    let stem = plain[..plain.floor_char_boundary(LONGEST_STEM)].trim_end_matches([' ', '.']);
    let first = stem.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let is_port = first.len() == 4
        && (first.starts_with("com") || first.starts_with("lpt"))
        && first.ends_with(|last: char| last.is_ascii_digit());
    let needs_guard = is_port
        || ["", "con", "prn", "aux", "nul"].contains(&first.as_str())
        || stem.starts_with(['-', ' ']);
    format!("{}{stem}", if needs_guard { "_" } else { "" })
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_name_becomes_one_plain_file() {
        let cases = [
            ("../../etc/x", "_.._.._etc_x"),
            ("a\\b:c*", "a_b_c_"),
            ("NUL", "_NUL"),
            ("com1.left", "_com1.left"),
            ("-rf", "_-rf"),
            ("...", "_"),
            ("größe [1] $x#0", "größe [1] $x#0"),
        ];
        cases.iter().for_each(|(label, stem)| assert_eq!(super::file_stem(label), *stem));
        assert_eq!(super::file_stem(&"€".repeat(200)), "€".repeat(40));
    }
}
