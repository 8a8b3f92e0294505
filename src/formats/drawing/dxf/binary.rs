//! Binary DXF, which has the same groups as the text.

use std::io::Write;

use crate::error::{Flaw, Place};

const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// With the offset of each group.
type Text = (Vec<u8>, Vec<usize>);

/// None if the file is not binary.
pub(super) fn as_text(bytes: &[u8]) -> Option<Result<Text, Flaw>> {
    let mut rest = bytes.strip_prefix(SENTINEL)?;
    // Up to release 12, a code is one byte.
    let is_narrow = rest.get(1) != Some(&0) && !rest.starts_with(&999u16.to_le_bytes());
    let (mut text, mut offsets) = (Vec::new(), Vec::new());
    while !rest.is_empty() && !text.ends_with(b"\n0\nEOF\n") {
        let offset = bytes.len() - rest.len();
        offsets.push(offset);
        if group(&mut rest, is_narrow, &mut text).is_none() {
            return Some(Err(Flaw::new(
                Place::Byte(offset),
                "is cut short in the middle of a DXF group",
            )));
        }
    }
    Some(Ok((text, offsets)))
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn group(rest: &mut &[u8], is_narrow: bool, text: &mut Vec<u8>) -> Option<()> {
    let narrow =
        if is_narrow { Some(take::<1>(rest)?[0]).filter(|code| *code != u8::MAX) } else { None };
    let code = narrow.map(u16::from).or_else(|| take(rest).map(u16::from_le_bytes))?;
    writeln!(text, "{code}").ok()?;
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            write!(text, "{:e}", f64::from_le_bytes(take(rest)?))
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            write!(text, "{}", i16::from_le_bytes(take(rest)?))
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => {
            write!(text, "{}", i32::from_le_bytes(take(rest)?))
        }
        160..=169 => write!(text, "{}", i64::from_le_bytes(take(rest)?)),
        290..=299 => write!(text, "{}", take::<1>(rest)?[0]),
        310..=319 | 1004 => {
            let [length] = take(rest)?;
            rest.split_off(..usize::from(length)).map(|_| Ok(()))?
        }
        _ => {
            let word = rest.split_off(..=rest.iter().position(|byte| *byte == 0)?)?;
            text.extend(word.iter().filter(|byte| !b"\0\r\n".contains(byte)));
            Ok(())
        }
    }
    .ok()?;
    writeln!(text).ok()
}
