//! What a scene was understood to be, without a search.

use super::{Failure, Inspect, listed, row};
use crate::formats::files::{self, Staged};
use crate::formats::stl;
use crate::scene::Scene;

pub(super) fn facts(arguments: &Inspect) -> Result<(Vec<String>, serde_json::Value), Failure> {
    let scene = Scene::load_with(&arguments.file, &arguments.set)?;
    let (inputs, Scene { problem, warnings, files, .. }) = (scene.inputs(), scene);
    let (enclosure, units) = (&problem.enclosure, problem.units);
    let mut lines = vec![row(
        "enclosure",
        format!(
            "{}, within {}",
            problem.content(enclosure.volume),
            problem.size(enclosure.bounds.size())
        ),
    )];
    lines.extend(enclosure.cavity.iter().map(|cavity| {
        row(
            "cavity",
            format!(
                "found on voxels of {}, so that volume is good to a few percent",
                problem.length(cavity.voxel)
            ),
        )
    }));
    if let Some(path) = &arguments.cavity {
        let cavity = enclosure.cavity.as_ref().ok_or(Failure::Usage(
            "--cavity needs a scene whose enclosure has `walls`".to_owned(),
        ))?;
        if files::extension(path) != "stl" {
            return Err(Failure::Usage(format!(
                "{}: the cavity is written as STL, so the name must end in .stl",
                path.display()
            )));
        }
        let mut staged = Staged::sparing(&inputs);
        staged.add(path, |out| stl::write(out, cavity.mesh.triangles()))?;
        staged.commit()?;
        lines.push(row("", format!("wrote {}", path.display())));
    }
    let size = |part: &crate::Part| part.shape.mesh().bounds().size();
    lines.extend(listed(
        "part",
        problem
            .parts
            .iter()
            .map(|part| format!("{} x {}: {}", part.count, part.name, problem.size(size(part))))
            .collect(),
    ));
    lines.extend(warnings.iter().map(|warning| row("doubtful", warning.clone())));
    let part = |part: &crate::Part| serde_json::json!({"name": part.name, "count": part.count, "extents": size(part).as_slice(), "volume": part.solid().volume});
    let json = serde_json::json!({
        "units": units.to_string(),
        "enclosure": {"volume": enclosure.volume, "extents": enclosure.bounds.size().as_slice(), "voxel": enclosure.cavity.as_ref().map(|cavity| cavity.voxel)},
        "parts": problem.parts.iter().map(part).collect::<Vec<_>>(),
        "files": files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>(),
        "doubts": warnings,
    });
    Ok((lines, json))
}
