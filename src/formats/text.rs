//! Text as people save it: with or without a byte-order mark, in UTF-8, UTF-16 or a legacy code
//! page, with any line ending.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits;
use crate::error::{Flaw, Place};
use crate::geometry::Vec3;
use crate::words::excerpt;

/// A file declares its code page within this many bytes.
const HEAD_BYTES: usize = 1000;

pub(crate) struct Text<'a> {
    /// Lines end in `\n` or `\r\n`.
    pub content: Cow<'a, str>,
    /// The first line that is not Unicode, if any; the file was then read as Windows-1252.
    legacy_line: Option<usize>,
}

impl Text<'_> {
    pub fn legacy_note(&self) -> Option<String> {
        self.legacy_line
            .map(|line| format!("line {line} is not UTF-8, so the text was read as Windows-1252"))
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Text<'_> {
    decode_as(bytes, None)
}

/// With the code page whose name follows `marker` near the file's start, up to one of `ends`.
pub(super) fn decode_declared<'a>(bytes: &'a [u8], marker: &str, ends: &[char]) -> Text<'a> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let label = head
        .split_once(marker)
        .and_then(|(_, rest)| rest.split(ends).find(|word| !word.is_empty()));
    decode_as(bytes, label.and_then(code_page).filter(|encoding| *encoding != UTF_8))
}

/// By its name, such as `shift_jis`, or its number in Windows, such as `932` or `cp932`.
pub(crate) fn code_page(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase();
    match label.trim_start_matches("cp").trim_start_matches("windows-") {
        "932" => Some(encoding_rs::SHIFT_JIS),
        "936" => Some(encoding_rs::GBK),
        "949" => Some(encoding_rs::EUC_KR),
        "950" => Some(encoding_rs::BIG5),
        number => Encoding::for_label(label.as_bytes())
            .or(Encoding::for_label(format!("windows-{number}").as_bytes())),
    }
    .filter(|encoding| encoding.is_ascii_compatible())
}

/// Text in a code page as UTF-8, with a warning if it does not fit that page. None for bytes that
/// are Unicode already, or no text.
pub(super) fn recoded(bytes: &[u8], page: &'static Encoding) -> Option<(Vec<u8>, Option<String>)> {
    let is_binary = bytes.iter().rev().skip_while(|byte| **byte == 0).any(|byte| *byte == 0);
    if is_binary || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let (text, _, is_flawed) = page.decode(bytes);
    let doubt =
        is_flawed.then(|| format!("some of its text is not {}; check `encoding`", page.name()));
    Some((text.into_owned().into_bytes(), doubt))
}

/// `declared` is for bytes that are not Unicode.
fn decode_as<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Text<'a> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let flaw = if encoding == UTF_8 { str::from_utf8(bytes).err() } else { None };
    let legacy_line = flaw
        .filter(|_| declared.is_none())
        .map(|flaw| 1 + bytes[..flaw.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count());
    let mut content = if flaw.is_some() { declared.unwrap_or(WINDOWS_1252) } else { encoding }
        .decode_without_bom_handling(bytes)
        .0;
    if content.match_indices('\r').any(|(at, _)| !content[at..].starts_with("\r\n")) {
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Old editors end a file with Ctrl-Z.
    if content.ends_with(['\x1a', '\0']) {
        content = content.trim_end_matches(['\x1a', '\0']).to_owned().into();
    }
    Text { content, legacy_line }
}

/// The line that a byte offset lies on, counted from 1.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// Takes three coordinates from `words`.
pub(super) fn point<'a>(
    words: &mut impl Iterator<Item = &'a str>,
    line: usize,
) -> Result<Vec3, Flaw> {
    let mut coordinate = || {
        let word = words.next().ok_or("a vertex needs three coordinates".to_owned())?;
        match word.parse::<f64>() {
            Ok(value) => check_coordinate(value),
            Err(_) if word.replace(',', ".").parse::<f64>().is_ok() => Err(format!(
                "{} has a decimal comma; save the file with decimal points",
                excerpt(word)
            )),
            Err(_) => Err(format!("expected a coordinate, found {}", excerpt(word))),
        }
    };
    (|| Ok(Vec3::new(coordinate()?, coordinate()?, coordinate()?)))()
        .map_err(|cause: String| Flaw::new(Place::Line(line), cause))
}

pub(crate) fn check_coordinate(value: f64) -> Result<f64, String> {
    if value.abs() <= limits::LENGTH {
        Ok(value)
    } else if value.is_finite() {
        Err(format!("the coordinate {value:e} is past the limit of {:e}", limits::LENGTH))
    } else {
        Err(format!("a coordinate is {value}, not a finite number"))
    }
}
