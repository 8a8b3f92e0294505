//! A table of the parts' positions and rotations.

use std::io::{self, Write};

use nalgebra::{Rotation3, UnitQuaternion};

use super::assembly::Assembly;
use crate::geometry::{Mat3, Pose};

const POSE: [&str; 10] = ["x", "y", "z", "rx", "ry", "rz", "qw", "qx", "qy", "qz"];

/// The first pose moves a part from where its file has it. The second is that of its product's own
/// coordinates. The angles are in degrees, about the fixed x, then y, then z axis.
pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let mut table = ::csv::Writer::from_writer(out);
    let first = ["part", "copy"].into_iter().chain(POSE).chain(["path"]).map(str::to_owned);
    table.write_record(
        first
            .chain(POSE.map(|name| format!("placement_{name}")))
            .chain(assembly.may_flip.then(|| "flipped".to_owned())),
    )?;
    for instance in &assembly.instances {
        let Some((name, copy)) = &instance.part else { continue };
        let (path, placement) = match assembly.pieces[instance.piece].origin.occurrence() {
            Some((steps, pose)) => {
                (steps.join("/"), instance.pose.after(&pose.scaled(1.0 / assembly.unit)))
            }
            None => (name.clone(), instance.pose),
        };
        let first = [as_text(name), copy.to_string()].into_iter().chain(cells(&instance.pose));
        table.write_record(
            first
                .chain([as_text(&path)])
                .chain(cells(&placement))
                .chain(assembly.may_flip.then(|| assembly.is_flipped(instance).to_string())),
        )?;
    }
    table.flush()
}

fn cells(pose: &Pose) -> impl Iterator<Item = String> {
    let turn =
        UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(pose.rotation));
    let turn = turn.coords * if turn.w < 0.0 { -1.0 } else { 1.0 };
    let numbers = pose.translation.iter().copied().chain(angles(&pose.rotation));
    numbers.chain([turn.w, turn.x, turn.y, turn.z]).map(|number| (number + 0.0).to_string())
}

/// Unlike the textbook formula, this stays exact for parts that stand on end.
pub(crate) fn angles(turn: &Mat3) -> [f64; 3] {
    let level = turn[(0, 0)].hypot(turn[(1, 0)]);
    let about_z = if level < 1e-12 { 0.0 } else { turn[(1, 0)].atan2(turn[(0, 0)]) };
    let (sin, cos) = about_z.sin_cos();
    let about_x =
        (sin * turn[(0, 2)] - cos * turn[(1, 2)]).atan2(cos * turn[(1, 1)] - sin * turn[(0, 1)]);
    [about_x, (-turn[(2, 0)]).atan2(level), about_z].map(f64::to_degrees)
}

/// A spreadsheet would run a cell that begins like a formula; an apostrophe keeps it text.
pub(crate) fn as_text(name: &str) -> String {
    if name.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{name}")
    } else {
        name.to_owned()
    }
}
