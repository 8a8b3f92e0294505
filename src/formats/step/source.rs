//! The text of a STEP file as it was saved: plain or compressed, and in any code page.

use std::io::{Cursor, Read};
use std::path::Path;

use encoding_rs::Encoding;

use crate::error::{Error, Flaw, Place};
use crate::formats::{files, limits, text};

/// The text from its first keyword on, and a warning if its code page had to be guessed.
pub(super) fn read(
    path: &Path,
    encoding: Option<&'static Encoding>,
) -> Result<(String, Option<String>), Error> {
    let bytes = unpacked(files::read(path, limits::MESH_FILE_BYTES)?)
        .map_err(|cause| Flaw::new(Place::File, cause).in_file(path))?;
    let recoded = encoding.and_then(|encoding| text::recoded(&bytes, encoding));
    let (bytes, doubt) = recoded.unwrap_or((bytes, None));
    let text = text::decode(whole(&bytes).map_err(|flaw| flaw.in_file(path))?);
    let guessed =
        text.legacy_note().map(|note| note + "; a scene's `encoding` names another code page");
    Ok((text.content.into_owned(), doubt.or(guessed)))
}

/// The bytes decide, and not the name: systems write `.stpZ` with gzip, as a zip file, or plain.
fn unpacked(bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    let damaged = |failure: &dyn std::error::Error| format!("cannot be unpacked: {failure}");
    let within_limit = |packed: &mut dyn Read| {
        let mut plain = Vec::new();
        packed
            .take(limits::UNPACKED_BYTES + 1)
            .read_to_end(&mut plain)
            .map_err(|failure| damaged(&failure))?;
        let too_large =
            || format!("unpacks to more than the limit of {} MiB", limits::UNPACKED_BYTES >> 20);
        (plain.len() as u64 <= limits::UNPACKED_BYTES).then_some(plain).ok_or_else(too_large)
    };
    // What is not STEP shows in its first bytes, and need not be unpacked to its end.
    let checked = |packed: &mut dyn Read| {
        let mut head = Vec::new();
        packed.take(ENDS as u64).read_to_end(&mut head).map_err(|failure| damaged(&failure))?;
        if find(&head, START).is_some() {
            within_limit(&mut head.as_slice().chain(packed))
        } else {
            Ok(head)
        }
    };
    match bytes[..] {
        [0x1f, 0x8b, ..] => checked(&mut flate2::read::MultiGzDecoder::new(&bytes[..])),
        [b'P', b'K', 3, 4, ..] => {
            let mut archive =
                zip::ZipArchive::new(Cursor::new(&bytes)).map_err(|failure| damaged(&failure))?;
            let count = archive.len();
            let is_step = |index: &usize| {
                let mut head = Vec::new();
                _ = archive
                    .by_index(*index)
                    .map(|entry| entry.take(ENDS as u64).read_to_end(&mut head));
                find(&head, START).is_some()
            };

            match (0..count).filter(is_step).take(2).collect::<Vec<_>>()[..] {
                [only] => {
                    checked(&mut archive.by_index(only).map_err(|failure| damaged(&failure))?)
                }
                [] => Err("is a zip file with no STEP file in it".to_owned()),
                _ => Err("is a zip file of several STEP files; unpack it, and name the assembly"
                    .to_owned()),
            }
        }
        _ => Ok(bytes),
    }
}

/// The first and the last keyword lie within this many bytes of the ends.
const ENDS: usize = 4096;
const START: &[u8] = b"ISO-10303-21";

fn find(part: &[u8], word: &[u8]) -> Option<usize> {
    part.windows(word.len()).position(|window| window.eq_ignore_ascii_case(word))
}

/// OpenCASCADE would read the start of a cut file as if whole.
fn whole(bytes: &[u8]) -> Result<&[u8], Flaw> {
    let start = find(&bytes[..bytes.len().min(ENDS)], START)
        .ok_or(Flaw::new(Place::Line(1), "is not a STEP file: it must begin with ISO-10303-21"))?;
    match find(&bytes[bytes.len().saturating_sub(ENDS)..], b"END-ISO-10303-21") {
        Some(_) => Ok(&bytes[start..]),
        None => Err(Flaw::new(
            Place::Byte(bytes.len()),
            "is cut short: it does not end with END-ISO-10303-21",
        )),
    }
}
