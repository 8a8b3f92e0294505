//! `packbay inspect --features`

use rayon::prelude::*;
use serde::Serialize;

use crate::formats::CadFile;
use crate::geometry::features::Features;
use crate::geometry::{Material, Mesh, Solid};
use crate::report::features::Feature;
use crate::words::counted;

/// In words, for each body. The JSON has them all.
const FACES_LISTED: usize = 24;
const HOLES_LISTED: usize = 60;

#[derive(Serialize)]
struct Found {
    /// The path of its body.
    body: String,
    #[serde(flatten)]
    feature: Feature,
}

/// The lines, and the faces and the holes as JSON.
pub(super) fn of(file: &CadFile, bodies: &[usize]) -> (Vec<String>, [serde_json::Value; 2]) {
    let find = |&body: &usize| {
        let mesh = Mesh::welded(file.bodies[body].triangles.iter().copied());
        if mesh.faces.is_empty() {
            return Default::default();
        }
        let solid = Solid::new(&mesh, Material::Wall);
        let Features { flats, holes } = Features::of(&solid);
        let found = |feature| Found { body: file.path(body), feature };
        [
            Vec::from_iter(flats.iter().map(|flat| found(Feature::of_flat(&solid, flat)))),
            Vec::from_iter(holes.iter().map(|hole| found(Feature::of_hole(&solid, hole)))),
        ]
    };
    let (all, mut lines): (Vec<[Vec<Found>; 2]>, _) =
        (bodies.par_iter().map(find).collect(), Vec::new());
    // Numbers run on, so that lines from several bodies can go into one table.
    let mut numbers = [0; 2];
    for (&body, lists) in bodies.iter().zip(&all) {
        let name = Some(file.path(body)).filter(|path| !path.is_empty()).map(|path| path + ": ");
        lines.push(format!(
            "\n# {}{}, {}",
            name.unwrap_or_default(),
            counted(lists[0].len(), "flat face"),
            counted(lists[1].len(), "round hole")
        ));
        for (index, (kind, most)) in
            [("face", FACES_LISTED), ("hole", HOLES_LISTED)].into_iter().enumerate()
        {
            for found in lists[index].iter().take(most) {
                numbers[index] += 1;
                lines.push(found.feature.line(&format!("{kind}{}", numbers[index])));
            }
            let more = lists[index].len().saturating_sub(most);
            lines.extend((more > 0).then(|| {
                format!(
                    "# and {}; --json lists them all",
                    counted(more, &format!("smaller {kind}"))
                )
            }));
        }
    }
    (
        lines,
        [0, 1].map(|kind| {
            serde_json::json!(Vec::from_iter(all.iter().flat_map(|lists| &lists[kind])))
        }),
    )
}
