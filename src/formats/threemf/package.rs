//! The zip archive of a 3MF file, and the XML in it, read as a stream within the limits.

use std::io::{BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use crate::error::{Flaw, Place};
use crate::formats::limits;
use crate::words::excerpt;

pub(super) struct Package<'a> {
    archive: zip::ZipArchive<Cursor<&'a [u8]>>,
    entries: FxHashMap<String, usize>,
    bytes_left: u64,
}

/// An opening tag. Names are without their namespace prefix.
pub(super) struct Tag<'a>(&'a BytesStart<'a>);

/// Names in a package ignore letter case and a leading slash.
pub(super) fn part_name(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').replace("%20", " ").to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Flaw> {
        let broken = |error| Flaw::new(Place::File, format!("is not a whole 3MF package: {error}"));
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        let mut entries = FxHashMap::default();
        for index in 0..archive.len() {
            entries.insert(
                part_name(&String::from_utf8_lossy(
                    archive.by_index_raw(index).map_err(broken)?.name_raw(),
                )),
                index,
            );
        }
        Ok(Self { archive, entries, bytes_left: limits::UNPACKED_BYTES })
    }

    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(&part_name(name))
    }

    /// Calls `visit` with each opening tag of a part. Its error is given the part's name and place.
    pub fn each_tag(
        &mut self,
        name: &str,
        mut visit: impl FnMut(Tag) -> Result<(), String>,
    ) -> Result<(), Flaw> {
        let flaw = |cause: String| Flaw::new(Place::File, format!("{name}{cause}"));
        let index = *self
            .entries
            .get(&part_name(name))
            .ok_or_else(|| flaw(" is missing from the package".to_owned()))?;
        let entry = self.archive.by_index(index).map_err(|error| flaw(format!(": {error}")))?;
        let too_large =
            || flaw(format!(" unpacks past the limit of {} MiB", limits::UNPACKED_BYTES >> 20));
        let stated = entry.size();
        self.bytes_left = self.bytes_left.checked_sub(stated).ok_or_else(too_large)?;
        // One byte more than stated, so that the end is reached and the checksum is compared.
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::new(entry.take(stated + 1)).take(0));
        let (mut buffer, mut depth) = (Vec::new(), 0usize);
        loop {
            buffer.clear();
            reader.get_mut().set_limit(limits::XML_TOKEN_BYTES);
            let position = reader.buffer_position();
            let here = |cause: String| flaw(format!(", byte {position}: {cause}"));
            let event = reader.read_event_into(&mut buffer);
            if reader.get_ref().limit() == 0 {
                return Err(here(format!(
                    "a tag or text is longer than the limit of {} MiB",
                    limits::XML_TOKEN_BYTES >> 20
                )));
            }
            match event.map_err(|error| here(error.to_string()))? {
                Event::Start(tag) => {
                    depth += 1;
                    visit(Tag(&tag)).map_err(here)?;
                }
                Event::Empty(tag) => visit(Tag(&tag)).map_err(here)?,
                Event::End(_) => depth = depth.saturating_sub(1),
                Event::DocType(_) => return Err(here("3MF allows no DOCTYPE".to_owned())),
                Event::Eof if depth > 0 || position > stated => {
                    return Err(here("the XML is cut short".to_owned()));
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
            if depth > limits::NESTING {
                return Err(here(format!(
                    "tags nest deeper than the limit of {}",
                    limits::NESTING
                )));
            }
        }
    }
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn text(&self, key: &str) -> Result<Option<std::borrow::Cow<'_, str>>, String> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            if attribute.key.local_name().into_inner() == key {
                return attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map(Some)
                    .map_err(|error| error.to_string());
            }
        }
        Ok(None)
    }

    pub fn number<T: std::str::FromStr>(&self, key: &str) -> Result<T, String> {
        let text = self.text(key)?.ok_or_else(|| format!("<{}> has no `{key}`", self.name()))?;
        let hint = if text.contains(',') { ", which has a decimal comma" } else { "" };
        text.trim().parse().map_err(|_| {
            format!("`{key}` of <{}> must be a number, not {}{hint}", self.name(), excerpt(&text))
        })
    }
}
