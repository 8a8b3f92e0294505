//! The shapes that a scene's tables take from one CAD file.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use rayon::prelude::*;

use super::meshes::Named;
use super::shapes::{Reading, Split};
use super::table::Table;
use crate::error::{Error, Flaw, Place};
use crate::formats::assembly::Origin;
use crate::formats::portions::{self, Choice, Portion};
use crate::formats::{CadFile, drawing, text};
use crate::geometry::Strays;
use crate::problem::{Shape, Units};
use crate::words::excerpt;

/// How a table wants a file read.
#[derive(Clone, Debug)]
pub(super) struct Options {
    /// What the scene says that the file's unit is.
    units: Option<Units>,
    pub encoding: Option<&'static Encoding>,
    pub drawing: drawing::Options,
    drop_strays: bool,
    choice: Choice,
}

/// The shapes of one table, and warnings about them.
type Made = (Vec<Named>, Vec<String>);

pub(super) enum Refusal {
    /// The table's key, and the cause.
    Key(&'static str, String),
    File(Error),
}

pub(super) struct Read {
    pub made: Vec<Result<Made, Refusal>>,
    /// The file, and those that it refers to.
    pub files: Vec<PathBuf>,
}

impl Reading<'_> {
    pub fn given(&self) -> [(&'static str, bool); 8] {
        [
            ("units", self.units.is_some()),
            ("split", self.split.is_some()),
            ("encoding", self.encoding.is_some()),
            ("drop_strays", self.drop_strays.is_some()),
            ("drop_hidden", self.drop_hidden.is_some()),
            ("only", self.only.is_some()),
            ("except", self.except.is_some()),
            ("drawing", self.drawing.is_some()),
        ]
    }
}

impl Options {
    pub fn of(table: &Table, reading: Reading) -> Result<Self, Error> {
        let page = |label| {
            text::code_page(label).ok_or_else(|| {
                let hint = "name a code page, such as `windows-1251`, `shift_jis` or `gbk`";
                table.flaw("encoding", format!("`encoding` cannot be {}; {hint}", excerpt(label)))
            })
        };
        if reading.only.is_some_and(<[_]>::is_empty) {
            return Err(table.flaw("only", "`only` must name a body"));
        }
        let split = match reading.split {
            None | Some(Split::Bodies(false)) => portions::Split::Not,
            Some(Split::Bodies(true)) => portions::Split::Bodies,
            Some(Split::Named(word)) => table.choice("split", word, &Split::NAMES)?,
        };
        let [only, except] =
            [reading.only, reading.except].map(|names| names.unwrap_or_default().to_vec());
        Ok(Self {
            units: reading.units,
            encoding: reading.encoding.map(page).transpose()?,
            drawing: reading
                .drawing
                .map(|own| own.options(&table.inner("drawing")))
                .transpose()?
                .unwrap_or_default(),
            drop_strays: reading.drop_strays == Some(true),
            choice: Choice { split, only, except, drop_hidden: reading.drop_hidden == Some(true) },
        })
    }
}

/// For each of the tables, in the scene's units. One with no `only` gets what the others leave.
pub(super) fn read(path: &Path, asked: &[&Options], units: Units) -> Result<Read, Error> {
    let mut file = CadFile::read_as(path, asked[0].encoding, &asked[0].drawing)?;
    let references = file.structure.iter().flat_map(|tree| tree.references.iter().cloned());
    let files = [path.to_owned()].into_iter().chain(references).collect();
    let picks: Vec<_> = asked.iter().map(|options| file.picks(&options.choice)).collect();
    let by_name =
        || asked.iter().zip(&picks).filter(|(options, _)| !options.choice.only.is_empty());
    let is_taken =
        |body: usize| by_name().any(|(_, picks)| picks.as_ref().is_ok_and(|picks| picks[body]));

    let make = |(options, picks): (&&Options, &Result<Vec<bool>, (&'static str, String)>)| {
        let mut picks = picks.clone().map_err(|(key, cause)| Refusal::Key(key, cause))?;
        (0..picks.len())
            .for_each(|body| picks[body] &= !options.choice.only.is_empty() || !is_taken(body));
        let (portions, mut notes) = file.portions(&options.choice, &picks);
        if portions.is_empty() {
            return Err(Refusal::Key(
                "",
                format!("no body of {} is left for this table", path.display()),
            ));
        } else if file.states_units && options.units.is_some() {
            let hint =
                if file.bodies[0].region.is_some() { "; `drawing.unit` overrides it" } else { "" };
            notes.push(format!("the file states its own unit, so `units` is ignored{hint}"));
        }
        let own_unit =
            if file.states_units { 1.0 } else { options.units.unwrap_or(units).millimetres() };
        let (scale, origins) = (
            own_unit / units.millimetres(),
            Vec::from_iter(portions.iter().map(|own| file.origin(own))),
        );
        notes.splice(..0, file.mended.clone());
        let shapes: Vec<_> = match &portions[..] {
            // A large file that is wanted whole is not copied.
            [all] if asked.len() == 1 && all.is_all_of(&file) => {
                let whole = CadFile { mended: Vec::new(), ..std::mem::take(&mut file) };
                vec![shape(whole, (all, origins[0].clone()), options, scale, path)]
            }
            _ => portions
                .par_iter()
                .zip(origins)
                .with_max_len(1)
                .map(|own| shape(file.portion(own.0), own, options, scale, path))
                .collect(),
        };
        let (shapes, mended): (_, Vec<Vec<String>>) =
            shapes.into_iter().collect::<Result<_, _>>().map_err(Refusal::File)?;
        let notes = notes.into_iter().chain(mended.concat());
        Ok((shapes, notes.map(|note| format!("{}: {note}", path.display())).collect()))
    };
    Ok(Read { made: asked.iter().zip(&picks).map(make).collect(), files })
}

fn shape(
    mut file: CadFile,
    (portion, origin): (&Portion, Origin),
    options: &Options,
    scale: f64,
    path: &Path,
) -> Result<(Named, Vec<String>), Error> {
    let name = if portion.name.is_empty() {
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    } else {
        portion.name.clone()
    };
    // The exact solids would bring back what was dropped.
    let origin = if options.drop_strays && file.drop_strays() { Origin::Mesh } else { origin };
    let shape = Shape::from_file(&mut file, scale, origin, path).map_err(|error| {
        // Beside a piece that is far enough away, the rest seems to have no area.
        let blame = |strays: Strays| Flaw::new(Place::File, format!("has {}", strays.warning(1.0)));
        file.strays().map_or(error, |strays| blame(strays).in_file(path))
    })?;
    if shape.outline().is_none() {
        let note = file.stray_note(shape.mesh(), scale);
        file.mended.extend(note.map(|note| format!("{name:?} has {note}")));
    }
    Ok(((name, shape), file.mended))
}
