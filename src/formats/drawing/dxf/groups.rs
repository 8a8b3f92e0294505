//! DXF's groups, each a code and a value, gathered into entities.

use crate::error::{Flaw, Place};
use crate::geometry::Vec3;
use crate::words::excerpt;

/// The groups from one of code 0 up to the next.
pub(super) struct Entity<'a> {
    pub kind: String,
    pub place: Place,
    pub groups: Vec<(i32, &'a str)>,
}

/// `place` tells where a line of the text came from.
pub(super) fn entities(
    text: &str,
    place: impl Fn(usize) -> Place,
) -> Result<Vec<Entity<'_>>, Flaw> {
    let mut lines = (1..).zip(text.lines()).skip_while(|(_, line)| line.trim().is_empty());
    let mut all: Vec<Entity> = Vec::new();
    while let Some(((line, code), (_, value))) = lines.next().zip(lines.next()) {
        let flaw = |_| {
            Flaw::new(place(line), format!("expected a DXF group code, found {}", excerpt(code)))
        };
        match (code.trim().parse().map_err(flaw)?, all.last_mut()) {
            (0, _) if value.trim().eq_ignore_ascii_case("EOF") => break,
            (0, _) => all.push(Entity {
                kind: value.trim().to_uppercase(),
                place: place(line + 1),
                groups: Vec::new(),
            }),
            (code, Some(entity)) => entity.groups.push((code, value.trim())),
            (_, None) => {}
        }
    }
    Ok(all)
}

/// Undoes `\U+00E4`, by which older files hold what their code page lacks.
pub(super) fn unescaped(name: &str) -> String {
    let mut pieces = name.split("\\U+");
    let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
    for piece in pieces {
        let unit = piece.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok());
        units.extend(
            unit.into_iter().chain(piece[if unit.is_some() { 4 } else { 0 }..].encode_utf16()),
        );
    }
    String::from_utf16_lossy(&units)
}

impl<'a> Entity<'a> {
    pub fn text(&self, code: i32) -> &'a str {
        self.groups.iter().find(|(own, _)| *own == code).map_or("", |(_, value)| value)
    }

    pub fn parse(&self, word: &str) -> Result<f64, Flaw> {
        let number = word.parse().ok().filter(|number: &f64| number.abs() <= 1e30);
        let hint = if word.contains(',') { ", with a decimal point" } else { "" };
        number.ok_or_else(|| {
            self.flaw(&format!("has {} where a finite number belongs{hint}", excerpt(word)))
        })
    }

    pub fn numbers(&self, code: i32) -> Result<Vec<f64>, Flaw> {
        self.groups
            .iter()
            .filter(|(own, _)| *own == code)
            .map(|(_, word)| self.parse(word))
            .collect()
    }

    pub fn number_or(&self, code: i32, default: f64) -> Result<f64, Flaw> {
        Some(self.text(code))
            .filter(|word| !word.is_empty())
            .map_or(Ok(default), |word| self.parse(word))
    }

    pub fn whole(&self, code: i32) -> Option<i64> {
        self.text(code).parse().ok()
    }

    pub fn has_flag(&self, flags: i64) -> bool {
        self.whole(70).is_some_and(|own| own & flags != 0)
    }

    pub fn point(&self, code: i32) -> Result<Vec3, Flaw> {
        Ok(Vec3::new(
            self.number_or(code, 0.0)?,
            self.number_or(code + 10, 0.0)?,
            self.number_or(code + 20, 0.0)?,
        ))
    }

    pub fn points(&self, code: i32) -> Result<Vec<Vec3>, Flaw> {
        let (xs, ys, zs) =
            (self.numbers(code)?, self.numbers(code + 10)?, self.numbers(code + 20)?);
        Ok(xs
            .iter()
            .zip(ys)
            .enumerate()
            .map(|(index, (x, y))| Vec3::new(*x, y, zs.get(index).copied().unwrap_or(0.0)))
            .collect())
    }

    /// The texts that an application has attached.
    pub fn attached(&self, application: &str) -> impl Iterator<Item = &'a str> {
        let rest =
            self.groups.iter().skip_while(move |group| **group != (1001, application)).skip(1);
        rest.take_while(|(code, _)| *code == 1000).map(|(_, text)| *text)
    }

    pub fn label(&self) -> String {
        let layer = Some(self.text(8))
            .filter(|layer| !layer.is_empty())
            .map(|layer| format!(" on layer {}", excerpt(&unescaped(layer))));
        format!("the {}{}", excerpt(&self.kind).trim_matches('`'), layer.unwrap_or_default())
    }

    pub fn flaw(&self, cause: &str) -> Flaw {
        Flaw::new(self.place, format!("{} {cause}", self.label()))
    }
}
