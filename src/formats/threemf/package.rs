//! The zip archive of a 3MF file, and the XML in it, read as a stream within the limits.

use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{NamespaceResolver, QName, ResolveResult};
use rustc_hash::FxHashMap;

use crate::error::{Flaw, Place};
use crate::formats::limits;
use crate::words::excerpt;

pub(super) struct Package<'a> {
    archive: zip::ZipArchive<Cursor<&'a [u8]>>,
    entries: FxHashMap<String, usize>,
    bytes_left: u64,
}

/// An opening tag.
pub(super) struct Tag<'a> {
    start: &'a BytesStart<'a>,
    namespaces: &'a NamespaceResolver,
    /// Whether it is in another namespace than the part's root. What it holds is never visited.
    pub is_foreign: bool,
    /// The text of a tag in `VALUE_TAGS`.
    pub content: &'a str,
}

/// These are visited when they end, with their text.
const VALUE_TAGS: [&str; 2] = ["metadata", "setting"];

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
        let (mut namespaces, mut own) = (NamespaceResolver::default(), None);
        // The depth of the foreign tag being skipped, and the tag whose text is awaited.
        let (mut skipped, mut valued) = (None, None::<(BytesStart, String)>);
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
            let event = event.map_err(|error| here(error.to_string()))?;
            match &event {
                Event::Start(start) | Event::Empty(start) => {
                    let has_content = matches!(event, Event::Start(_));
                    namespaces.push(start).map_err(|error| here(error.to_string()))?;
                    let mut tag =
                        Tag { start, namespaces: &namespaces, is_foreign: false, content: "" };
                    let namespace = tag.namespace();
                    tag.is_foreign =
                        own.get_or_insert_with(|| namespace.map(str::to_owned)).as_deref()
                            != namespace;
                    if skipped.is_none() {
                        skipped = (tag.is_foreign && has_content).then_some(depth);
                        if has_content && !tag.is_foreign && VALUE_TAGS.contains(&tag.name()) {
                            valued = Some((start.clone().into_owned(), String::new()));
                        } else {
                            visit(tag).map_err(here)?;
                        }
                    }
                    if has_content { depth += 1 } else { namespaces.pop() }
                }
                Event::Text(text) if skipped.is_none() => {
                    if let Some((_, content)) = &mut valued {
                        text.trim().clone_into(content);
                    }
                }
                Event::End(_) => {
                    depth = depth.saturating_sub(1);
                    if let Some((start, content)) = &valued.take_if(|_| skipped.is_none()) {
                        visit(Tag { start, namespaces: &namespaces, is_foreign: false, content })
                            .map_err(here)?;
                    }
                    skipped.take_if(|skipped| *skipped == depth);
                    namespaces.pop();
                }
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

impl<'a> Tag<'a> {
    /// Without its prefix.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// Empty if it is in none; nothing if its prefix is not declared.
    pub fn namespace(&self) -> Option<&'a str> {
        self.namespace_of(self.start.name().into_inner())
    }

    /// The same for any name, as it is bound here.
    pub fn namespace_of(&self, name: &str) -> Option<&'a str> {
        match self.namespaces.resolve_element(QName(name)).0 {
            ResolveResult::Bound(namespace) => Some(namespace.into_inner()),
            ResolveResult::Unbound => Some(""),
            ResolveResult::Unknown(_) => None,
        }
    }

    /// The attribute of exactly this name, so not an extension's.
    pub fn text(&self, key: &str) -> Result<Option<Cow<'_, str>>, String> {
        self.text_where(|name| name.into_inner() == key)
    }

    /// An attribute whose namespace has `extension` in it, or is not declared.
    pub fn extension_text(
        &self,
        extension: &str,
        key: &str,
    ) -> Result<Option<Cow<'_, str>>, String> {
        self.text_where(|name| {
            name.local_name().into_inner() == key
                && (name.prefix().is_none()
                    || self
                        .namespace_of(name.into_inner())
                        .is_none_or(|namespace| namespace.contains(extension)))
        })
    }

    fn text_where(
        &self,
        is_wanted: impl Fn(QName) -> bool,
    ) -> Result<Option<Cow<'_, str>>, String> {
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            if is_wanted(attribute.key) {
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
