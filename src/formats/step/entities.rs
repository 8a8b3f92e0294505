//! The entities of a STEP file's text (ISO 10303-21), as far as its structure needs them. Faults of
//! syntax are left for OpenCASCADE to report.

use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};

pub(super) type Id = u64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Keyword(&'a str),
    Reference(Id),
    /// Between its quotes, as written.
    Text(&'a str),
    /// A number, an enumeration, or the `$` of a value that is left out.
    Plain(&'a str),
    /// `=` or `;`
    Mark(u8),
}

/// Each token with its place. Lists are flattened: brackets and commas count as space.
pub(super) fn tokens(text: &str, mut at: usize) -> impl Iterator<Item = (Range<usize>, Token<'_>)> {
    let bytes = text.as_bytes();
    let past = move |from: usize, end: &str| text[from..].find(end).map(|at| from + at + end.len());
    let is_space = |byte: u8| byte <= b' ' || b"(),".contains(&byte);
    std::iter::from_fn(move || {
        loop {
            let (start, first) = (at, *bytes.get(at)?);
            at += 1;
            let token = match first {
                _ if is_space(first) => continue,
                b'/' if bytes.get(at) == Some(&b'*') => {
                    at = past(at + 1, "*/")?;
                    continue;
                }
                b'=' | b';' => Token::Mark(first),
                b'\'' => {
                    at = past(at, "'")?;
                    // Writers forget to double a quote, so only one before `,` or `)` ends a text.
                    loop {
                        let rest = text[at..].trim_ascii_start();
                        if rest.starts_with([',', ')']) || rest.starts_with("/*") {
                            break;
                        }
                        at = past(at + usize::from(bytes.get(at) == Some(&b'\'')), "'")?;
                    }
                    Token::Text(&text[start + 1..at - 1])
                }
                _ => {
                    let goes_on = |byte: &&u8| !is_space(**byte) && !b"=;'/".contains(byte);
                    at += bytes[at..].iter().take_while(goes_on).count();
                    let word = &text[start..at];
                    match word.strip_prefix('#').and_then(|id| id.parse().ok()) {
                        Some(id) => Token::Reference(id),
                        None if first.is_ascii_alphabetic() => Token::Keyword(word),
                        None => Token::Plain(word),
                    }
                }
            };
            return Some((start..at, token));
        }
    })
}

pub(super) struct Entities<'a> {
    text: &'a str,
    /// Each one's number and where it starts, by number.
    starts: Vec<(Id, usize)>,
}

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub id: Id,
    text: &'a str,
    start: usize,
}

impl<'a> Entities<'a> {
    pub fn of(text: &'a str) -> Self {
        let (mut starts, mut last) = (Vec::new(), None);
        for (span, token) in tokens(text, 0) {
            if let (Some(Token::Reference(id)), Token::Mark(b'=')) = (last, token) {
                starts.push((id, span.end));
            }
            last = Some(token);
        }
        starts.sort_unstable();
        Self { text, starts }
    }

    pub fn all(&self) -> impl Iterator<Item = Entity<'a>> {
        self.starts.iter().map(|&(id, start)| Entity { id, text: self.text, start })
    }

    /// In the order of the file.
    pub fn as_written(&self) -> Vec<Entity<'a>> {
        let mut all: Vec<Entity> = self.all().collect();
        all.sort_unstable_by_key(|entity| entity.start);
        all
    }

    /// How many have a lower number, if there is one of this number.
    pub fn rank(&self, id: Id) -> Option<usize> {
        self.starts.binary_search_by_key(&id, |(id, _)| *id).ok()
    }

    /// Those that another names.
    pub fn named_by(&self, from: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
        from.references().filter_map(|id| self.get(id))
    }

    pub fn get(&self, id: Id) -> Option<Entity<'a>> {
        let index = self.starts.binary_search_by_key(&id, |(id, _)| *id).ok()?;
        Some(Entity { id, text: self.text, start: self.starts[index].1 })
    }

    /// The entity that is the `nth` to be named by another.
    pub fn follow(&self, from: Entity, nth: usize) -> Option<Entity<'a>> {
        self.get(from.references().nth(nth)?)
    }
}

impl<'a> Entity<'a> {
    pub fn tokens(self) -> impl Iterator<Item = (Range<usize>, Token<'a>)> {
        tokens(self.text, self.start).take_while(|(_, token)| !matches!(token, Token::Mark(_)))
    }

    /// Its type, or the several types of a complex entity.
    pub fn kinds(self) -> impl Iterator<Item = &'a str> {
        let is_complex = self.text[self.start..].trim_ascii_start().starts_with('(');
        self.tokens()
            .filter_map(
                |(_, token)| if let Token::Keyword(kind) = token { Some(kind) } else { None },
            )
            .take(if is_complex { usize::MAX } else { 1 })
    }

    /// All between its `=` and its `;`.
    pub fn value(self) -> &'a str {
        let end = tokens(self.text, self.start).find(|(_, token)| matches!(token, Token::Mark(_)));
        self.text[self.start..end.map_or(self.text.len(), |(span, _)| span.start)].trim_ascii()
    }

    /// Whether the name of one of its types holds one of these words.
    pub fn is_like(self, words: &[&str]) -> bool {
        self.kinds().any(|kind| words.iter().any(|word| kind.contains(word)))
    }

    pub fn numbers(self) -> impl Iterator<Item = f64> {
        self.tokens().filter_map(|(_, token)| match token {
            Token::Plain(word) => word.parse().ok().filter(|number: &f64| number.is_finite()),
            _ => None,
        })
    }

    pub fn texts(self) -> impl Iterator<Item = String> {
        self.tokens().filter_map(|(_, token)| match token {
            Token::Text(text) => Some(unescaped(text)),
            _ => None,
        })
    }

    pub fn is(self, kind: &str) -> bool {
        self.kinds().any(|own| own == kind)
    }

    pub fn references(self) -> impl Iterator<Item = Id> {
        self.tokens()
            .filter_map(|(_, token)| if let Token::Reference(id) = token { Some(id) } else { None })
    }
}

/// A text with its escapes worked out. A backslash that begins none stands for itself.
pub(super) fn unescaped(written: &str) -> String {
    let written = written.replace(['\r', '\n'], "").replace("''", "'");
    let (mut rest, mut plain, mut page) = (written.as_str(), String::new(), WINDOWS_1252);
    while let Some((before, after)) = rest.split_once('\\') {
        let (letters, length) = escape(after, &mut page).unwrap_or(("\\".to_owned(), 0));
        plain.extend([before, &letters]);
        rest = &after[length..];
    }
    plain + rest
}

/// What the escape after a backslash stands for, and its length.
fn escape(text: &str, page: &mut &'static Encoding) -> Option<(String, usize)> {
    let letter =
        |page: &'static Encoding, byte| page.decode_without_bom_handling(&[byte]).0.into_owned();
    match *text.as_bytes() {
        [b'\\', ..] => Some(("\\".to_owned(), 1)),
        [b'S', b'\\', low @ ..128, ..] => Some((letter(page, low + 128), 3)),
        [b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", part - b'A' + 1).as_bytes())?;
            Some((String::new(), 3))
        }
        [b'X', b'\\', ..] => {
            Some((letter(WINDOWS_1252, u8::from_str_radix(text.get(2..4)?, 16).ok()?), 4))
        }
        [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            let (digits, rest) = text[3..].split_once('\\')?;
            let code = |digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let codes = digits.as_bytes().chunks(2 * usize::from(width - b'0')).map(code);
            let letters = if width == b'2' {
                let units: Option<Vec<u16>> = codes.map(|code| code?.try_into().ok()).collect();
                String::from_utf16_lossy(&units?)
            } else {
                codes.map(|code| char::from_u32(code?)).collect::<Option<_>>()?
            };
            Some((letters, text.len() - rest.strip_prefix("X0\\")?.len()))
        }
        _ => None,
    }
}

/// A text in quotes, in ASCII.
pub(super) fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '\'' | '\\' => format!("{letter}{letter}"),
        ' '..='~' => letter.to_string(),
        ..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    });
    format!("'{}'", escaped.collect::<String>())
}

pub(super) fn list(entities: impl IntoIterator<Item = Id>) -> String {
    let entities: Vec<String> = entities.into_iter().map(|entity| format!("#{entity}")).collect();
    format!("({})", entities.join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_and_comments_hide_what_looks_like_an_entity() {
        let text = "#2=A('#7=B(); it''s, o'clock','',/* #8=C('); */(#1,#3));#1 = (D(1.)E(#2));";
        let entities = Entities::of(text);
        let read =
            |entity: Entity<'static>| (entity.kinds().collect(), entity.references().collect());
        let all: Vec<(Vec<_>, Vec<_>)> = entities.all().map(read).collect();
        assert_eq!(all, [(vec!["D", "E"], vec![2]), (vec!["A"], vec![1, 3])]);
    }

    #[test]
    fn every_escape_is_worked_out() {
        for (written, plain) in [
            (r"Tr\X\E4ger \S\D", "Träger Ä"),
            (r"\PE\\S\P", "а"),
            (r"\X2\30DCD83DDE00\X0\ \X4\0001F600\X0\", "ボ😀 😀"),
            ("it''s bro\r\nken", "it's broken"),
            (r"C:\parts\\a\X2\zz\X\é", r"C:\parts\a\X2\zz\X\é"),
        ] {
            assert_eq!(unescaped(written), plain);
        }
    }
}
