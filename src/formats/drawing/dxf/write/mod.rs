//! A flat assembly as DXF. Lines keep their layers; a part that has none gets one of its own.

mod curves;
mod file;

use std::io::{self, Write};

use file::{DASHED, File};
use rustc_hash::FxHashMap;

use super::{APPLICATION, UNITS, colours};
use crate::formats::assembly::Assembly;
use crate::formats::drawing::plot::plot;
use crate::geometry::outline::trace::Role;
use crate::words::{UniqueNames, name_of};

/// Older controllers allow a layer this many of `A-Z 0-9 $ _ -`.
const LONGEST_NAME: usize = 31;
/// Room for the number that tells two layers of one name apart.
const NUMBER_LENGTH: usize = 7;
/// The longest text of any group.
const LONGEST_TEXT: usize = 255;
/// AutoCAD's colours yellow to magenta.
const COLOURS: std::ops::Range<u8> = 2..7;
/// In millimetres.
const DASH: f64 = 2.0;

pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let (plotted, mut names) = (plot(assembly), UniqueNames::default());
    let (mut layers, mut numbers) =
        (vec![(names.claim("0"), colours::PLAIN)], FxHashMap::default());
    let mut own_layers = vec![0; plotted.len()];
    // Layers that came with a drawing are named first, and keep their names.
    let mut order = Vec::from_iter(plotted.iter().enumerate());
    order.sort_by_key(|(_, own)| own.trace.pen.as_ref().is_none_or(|pen| pen.layer.is_empty()));
    for ((index, own), spare) in order.into_iter().zip(COLOURS.cycle()) {
        let colour = own
            .trace
            .pen
            .as_ref()
            .map_or(spare, |pen| pen.number.unwrap_or_else(|| colours::nearest(pen.colour)));
        let kept = own
            .trace
            .pen
            .as_ref()
            .map(|pen| {
                escaped(&pen.layer.replace(|letter| "<>/\\\":;?*|=`,".contains(letter), "_"))
            })
            .filter(|name| !name.is_empty());
        let key = kept.as_ref().map(|name| name.to_uppercase()).ok_or(&own.name);
        own_layers[index] = *numbers.entry(key).or_insert_with(|| {
            let flipped = if assembly.is_flipped(own.instance) { "flipped-" } else { "" };
            let name = match &kept {
                Some(name) => names.claim(name),
                None => layer_name(&format!("{flipped}{}", own.instance.label), &mut names),
            };
            layers.push((name, colour));
            layers.len() - 1
        });
    }
    let mut file = File::new(
        &Vec::from_iter(layers.iter().map(|(name, colour)| (name.as_str(), *colour))),
        DASH / assembly.unit,
    );
    for (own, layer) in plotted.iter().zip(own_layers) {
        let number = own
            .trace
            .pen
            .as_ref()
            .map(|pen| pen.number.unwrap_or_else(|| colours::nearest(pen.colour)));
        for (kind, run) in own.trace.chains.iter().flat_map(|chain| curves::entities(chain)) {
            file.begin(kind.names()[0], file.model, "AcDbEntity");
            file.put(8, &layers[layer].0);
            if let Some((pen, number)) = own.trace.pen.as_ref().zip(number) {
                pen.is_dashed.then(|| file.put(6, DASHED));
                file.put(62, number);
                let [red, green, blue] = pen.colour;
                (colours::colour(number) != pen.colour)
                    .then(|| file.put(420, u32::from_be_bytes([0, red, green, blue])));
            }
            file.put(100, kind.names()[1]).geometry(kind, run);
            file.put(1001, APPLICATION)
                .put(1000, name_of(own.trace.role, &Role::NAMES))
                .put(1000, escaped(&own.name));
        }
    }
    let unit = UNITS.iter().find(|(_, unit)| *unit == assembly.unit).map_or(0, |(code, _)| *code);
    out.write_all(file.finish(unit).as_bytes())
}

/// In ASCII, and short enough.
fn escaped(text: &str) -> String {
    let units = text.encode_utf16().map(|unit| match u8::try_from(unit) {
        Ok(letter @ b' '..=b'~') if !b"\\^".contains(&letter) => char::from(letter).to_string(),
        _ => format!("\\U+{unit:04X}"),
    });
    let mut length = NUMBER_LENGTH;
    units
        .take_while(|unit| {
            length += unit.len();
            length <= LONGEST_TEXT
        })
        .collect()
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
