//! DXF, as text or binary. The `dxf` crate is not used: it skips entities that it does not know,
//! where an outline must never be lost, and cannot say on which line one is.

mod binary;
mod colours;
mod entities;
mod groups;
mod layers;
mod plane;
mod splines;
mod write;

use groups::{Entity, unescaped};
use layers::Tables;
use nalgebra::{Matrix4, Rotation3};
use rustc_hash::FxHashMap;
pub(crate) use write::write;

use super::{Allowance, Drawing, Figure, Notes, Options, too_deep};
use crate::error::{Flaw, Place};
use crate::formats::{CadFile, limits, text};
use crate::geometry::Vec3;
use crate::geometry::outline::trace::{Pen, Role};
use crate::words::excerpt;

/// Under this name, our own drawings attach a role and a part's name to each entity.
const APPLICATION: &str = "PACKBAY";
/// The flag of a block that is an external reference.
const OTHER_FILE: i64 = 4;
/// The millimetres in each unit that `$INSUNITS` names.
const UNITS: [(i64, f64); 12] = [
    (1, 25.4),
    (2, 304.8),
    (3, 1_609_344.0),
    (4, 1.0),
    (5, 10.0),
    (6, 1e3),
    (7, 1e6),
    (8, 25.4e-6),
    (9, 25.4e-3),
    (10, 914.4),
    (13, 1e-3),
    (14, 100.0),
];
const NO_OUTLINES: [&str; 15] = [
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "ATTRIB",
    "DIMENSION",
    "LEADER",
    "MULTILEADER",
    "TOLERANCE",
    "POINT",
    "HATCH",
    "VIEWPORT",
    "IMAGE",
    "XLINE",
    "RAY",
    "WIPEOUT",
];

struct Reader<'a> {
    figures: Vec<Figure>,
    notes: Notes,
    /// Of entities, whether they draw or not, and of their curves.
    size: Allowance,
    tables: Tables<'a>,
    /// Each one's own entity first.
    blocks: FxHashMap<String, &'a [Entity<'a>]>,
    options: &'a Options,
    /// Which of the two spaces is read.
    is_paper: bool,
}

/// How a list of entities is shown.
struct Insertion<'a> {
    map: Matrix4<f64>,
    pen: Pen,
    block: &'a str,
    depth: usize,
}

pub(in crate::formats) fn parse(bytes: &[u8], options: &Options) -> Result<CadFile, Flaw> {
    let binary = binary::as_text(bytes).transpose()?;
    let text = text::decode_declared(
        binary.as_ref().map_or(bytes, |(text, _)| text),
        "ANSI_",
        &['\r', '\n'],
    );
    let place = |line: usize| match &binary {
        Some((_, offsets)) => {
            offsets.get((line - 1) / 2).map_or(Place::File, |offset| Place::Byte(*offset))
        }
        None => Place::Line(line),
    };
    let all = groups::entities(&text.content, place)?;
    let section = |name: &str| {
        let start = all
            .iter()
            .position(|own| own.kind == "SECTION" && own.text(2).eq_ignore_ascii_case(name));
        let rest = &all[start.unwrap_or(all.len())..];
        match rest.iter().position(|entity| entity.kind == "ENDSEC") {
            None if start.is_some() => Err(rest[0].flaw("is cut short: it has no ENDSEC")),
            end => Ok(&rest[..end.unwrap_or(0)]),
        }
    };
    let header = section("HEADER")?.first().map_or(&[][..], |header| &header.groups);
    let code = header
        .windows(2)
        .find(|pair| pair[0].1.eq_ignore_ascii_case("$INSUNITS"))
        .and_then(|pair| pair[1].1.parse().ok());
    let unit = options
        .unit
        .or(UNITS.iter().find(|(known, _)| Some(*known) == code).map(|(_, unit)| *unit));
    let blocks = section("BLOCKS")?.chunk_by(|_, next| next.kind != "BLOCK").skip(1);
    let mut reader = Reader {
        figures: Vec::new(),
        notes: Notes::default(),
        size: Allowance(limits::OUTLINE_CORNERS),
        tables: Tables::new(section("TABLES")?),
        blocks: blocks.map(|block| (block[0].text(2).to_uppercase(), block)).collect(),
        options,
        is_paper: false,
    };
    let whole = Insertion {
        map: Matrix4::new_scaling(unit.unwrap_or(1.0)),
        pen: Pen::default(),
        block: "",
        depth: 0,
    };
    reader.visit(section("ENTITIES")?, &whole)?;
    if reader.figures.is_empty() {
        (reader.is_paper, reader.notes) = (true, Notes::default());
        reader.visit(section("ENTITIES")?, &whole)?;
        reader.notes.remark(["model space holds no outlines, so paper space was read".to_owned()]);
    }
    if let Some(filter) = all.iter().find(|own| own.kind == "SPATIAL_FILTER") {
        reader.notes.tell(
            "drawing",
            "with clipped blocks (XCLIP), which were read whole",
            filter.place,
        );
    }
    let Reader { mut figures, mut notes, .. } = reader;
    notes.remark(text.legacy_note());
    plane::lay_flat(&mut figures, &mut notes)?;
    Drawing { figures, page: None, states_units: unit.is_some(), notes }.finish(options)
}

impl Reader<'_> {
    /// The first entity heads the list.
    fn visit(&mut self, entities: &[Entity], outer: &Insertion) -> Result<(), Flaw> {
        for run in entities
            .chunk_by(|_, next| ["VERTEX", "SEQEND", "ENDBLK"].contains(&next.kind.as_str()))
            .skip(1)
        {
            let (entity, pen) = (&run[0], self.tables.pen(&run[0], &outer.pen));
            self.size.spend(1, entity.place)?;
            if outer.depth == 0 && (entity.whole(67) == Some(1)) != self.is_paper {
                self.notes.leave_out(
                    if self.is_paper { "model-space" } else { "paper-space" },
                    entity.place,
                );
            } else if self.tables.hides(entity, &pen) {
                self.notes.hide(entity.place);
            } else if NO_OUTLINES.contains(&entity.kind.as_str()) {
                self.notes.leave_out(&entity.kind, entity.place);
            } else if entity.kind == "INSERT" {
                self.insert(entity, pen, outer)?;
            } else {
                self.add(run, pen, outer)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, run: &[Entity], pen: Pen, outer: &Insertion) -> Result<(), Flaw> {
        let (entity, mut attached) = (&run[0], run[0].attached(APPLICATION));
        let (role, chain) =
            (attached.next().and_then(Role::named), entities::chain(entity, &run[1..])?);
        let name = attached
            .next()
            .or(Some(outer.block).filter(|name| !name.is_empty()))
            .map_or(pen.layer.clone(), unescaped);
        let mut figure = Figure {
            name,
            label: entity.label(),
            place: entity.place,
            pen,
            role,
            is_stroked: true,
            fill: None,
            chains: Vec::from_iter(chain),
        };
        if figure.chains.is_empty() && self.options.is_mark(&figure) {
            self.notes.leave_out(&entity.kind, entity.place);
        } else if figure.chains.is_empty() {
            return Err(entity.flaw("cannot be read as an outline; explode it into lines, arcs and splines, or name its layer in `drawing.marks`"));
        } else if splines::has_only_fit_points(entity) {
            self.notes.tell(
                "spline",
                "drawn through fit points alone, which programs join in slightly different ways",
                entity.place,
            );
        }
        self.size.spend(figure.curves().count(), entity.place)?;
        figure.map(&|point| outer.map.transform_point(&(*point).into()).coords);
        self.figures.push(figure);
        Ok(())
    }

    fn insert(&mut self, entity: &Entity, pen: Pen, outer: &Insertion) -> Result<(), Flaw> {
        let name = entity.text(2);
        let block = *self.blocks.get(&name.to_uppercase()).ok_or_else(|| {
            entity.flaw(&format!("names the block {}, which the file lacks", excerpt(name)))
        })?;
        if outer.depth == limits::NESTING {
            return Err(entity.flaw(&too_deep()));
        } else if block[0].has_flag(OTHER_FILE) {
            return Err(entity.flaw(&format!(
                "shows {}, which is another file; bind it into this one",
                excerpt(name)
            )));
        }
        let turn =
            Rotation3::from_axis_angle(&Vec3::z_axis(), entity.number_or(50, 0.0)?.to_radians());
        let at = outer.map
            * entities::frame(entity)?.to_homogeneous()
            * Matrix4::new_translation(&entity.point(10)?)
            * turn.to_homogeneous();
        let scales = Vec3::new(
            entity.number_or(41, 1.0)?,
            entity.number_or(42, 1.0)?,
            entity.number_or(43, 1.0)?,
        );
        let own = Matrix4::new_nonuniform_scaling(&scales)
            * Matrix4::new_translation(&-block[0].point(10)?);
        let [columns, rows] = [entity.number_or(70, 1.0)?, entity.number_or(71, 1.0)?]
            .map(|count| (count as u32).max(1));
        let steps = [entity.number_or(44, 0.0)?, entity.number_or(45, 0.0)?];
        let mut inner = Insertion { map: at, pen, block: name, depth: outer.depth + 1 };
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)))
        {
            self.size.spend(1, entity.place)?;
            inner.map =
                at * Matrix4::new_translation(&Vec3::new(
                    f64::from(column) * steps[0],
                    f64::from(row) * steps[1],
                    0.0,
                )) * own;
            self.visit(block, &inner)?;
        }
        Ok(())
    }
}
