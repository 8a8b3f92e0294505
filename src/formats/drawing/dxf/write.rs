//! A flat assembly as DXF of release 12, which every program reads: one layer a part.

use std::io::{self, Write};

use super::UNITS;
use crate::formats::assembly::Assembly;
use crate::words::UniqueNames;

/// Release 12 allows a layer this many of `A-Z 0-9 $ _ -`.
const LONGEST_NAME: usize = 31;
/// Room for the number that tells two layers of one name apart.
const NUMBER_LENGTH: usize = 7;
/// AutoCAD's colours yellow to magenta.
const COLOURS: std::ops::Range<usize> = 2..7;

pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let mut put = |groups: &[(i32, &str)]| {
        groups.iter().try_for_each(|(code, value)| write!(out, "{code:>3}\r\n{value}\r\n"))
    };
    let unit = UNITS.iter().find(|(_, unit)| *unit == assembly.unit).map_or(0, |(code, _)| *code);
    put(&[
        (0, "SECTION"),
        (2, "HEADER"),
        (9, "$ACADVER"),
        (1, "AC1009"),
        (9, "$INSUNITS"),
        (70, &unit.to_string()),
        (0, "ENDSEC"),
    ])?;
    let mut names = UniqueNames::default();
    names.claim("0");
    let layers: Vec<String> = assembly
        .instances
        .iter()
        .map(|instance| {
            layer_name(
                &format!(
                    "{}{}",
                    if assembly.is_flipped(instance) { "flipped-" } else { "" },
                    instance.label
                ),
                &mut names,
            )
        })
        .collect();
    put(&[
        (0, "SECTION"),
        (2, "TABLES"),
        (0, "TABLE"),
        (2, "LAYER"),
        (70, &layers.len().to_string()),
    ])?;
    for (layer, colour) in layers.iter().zip(COLOURS.cycle()) {
        put(&[(0, "LAYER"), (2, layer), (70, "0"), (62, &colour.to_string()), (6, "CONTINUOUS")])?;
    }
    put(&[(0, "ENDTAB"), (0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")])?;
    for (instance, layer) in assembly.instances.iter().zip(&layers) {
        let strokes = assembly.strokes(instance);
        for line in &strokes.lines {
            let flags = if strokes.width.is_none() { "1" } else { "0" };
            put(&[
                (0, "POLYLINE"),
                (8, layer),
                (66, "1"),
                (10, "0"),
                (20, "0"),
                (30, "0"),
                (70, flags),
            ])?;
            for corner in line {
                put(&[
                    (0, "VERTEX"),
                    (8, layer),
                    (10, &corner.x.to_string()),
                    (20, &corner.y.to_string()),
                ])?;
            }
            put(&[(0, "SEQEND"), (8, layer)])?;
        }
    }
    put(&[(0, "ENDSEC"), (0, "EOF")])
}

fn layer_name(label: &str, names: &mut UniqueNames) -> String {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "$_-".contains(letter);
    let plain = label.replace(|letter| !is_allowed(letter), "_").to_ascii_uppercase();
    // A copy's number is at the end, so a long name loses what comes before it.
    let copy = label.rsplit_once('#').map(|(_, copy)| copy);
    let copy = copy.filter(|copy| copy.len() < NUMBER_LENGTH && copy.parse::<u32>().is_ok());
    let (stem, end) = plain.split_at(plain.len() - copy.map_or(0, |copy| copy.len() + 1));
    let cut = |length: usize| format!("{}{end}", &stem[..stem.len().min(length - end.len())]);
    let name = names.claim(&cut(LONGEST_NAME));
    if name.len() <= LONGEST_NAME { name } else { names.claim(&cut(LONGEST_NAME - NUMBER_LENGTH)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layer_names_keep_to_release_12_and_stay_unique() {
        let (long, mut names) = ("abcdefghij".repeat(4), UniqueNames::default());
        let labels =
            ["plate#0", "Plate 0", "größe 1.5", &format!("{long}#12"), &long, &long, &long];
        let expected = [
            "PLATE_0",
            "PLATE_0-2",
            "GR__E_1_5",
            "ABCDEFGHIJABCDEFGHIJABCDEFGH_12",
            "ABCDEFGHIJABCDEFGHIJABCDEFGHIJA",
            "ABCDEFGHIJABCDEFGHIJABCD",
            "ABCDEFGHIJABCDEFGHIJABCD-2",
        ];
        assert_eq!(labels.map(|label| layer_name(label, &mut names)), expected);
    }
}
