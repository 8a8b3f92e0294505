//! `packbay view`

use super::arguments::View;
use super::{Failure, Outcome, check, say, warn};
use crate::error::Error;
use crate::formats::files::{self, Staged};
use crate::problem::Layout;
use crate::report::Recording;
use crate::report::picture::{Camera, Detail, Picture, Scenery, Shot, Side, film};
use crate::scene::layout_file::{LAYOUT, LayoutFile, layout_path};
use crate::scene::{Scene, trace_file};
use crate::search::{Alternative, Trace};
use crate::verify::verify;

const SNAPSHOT_SIZE: [usize; 2] = [1600, 1000];
const FILM_SIZE: [usize; 2] = [720, 450];

pub(super) fn run(arguments: &View) -> Outcome {
    for (path, extension) in [(&arguments.snapshot, "png"), (&arguments.gif, "gif")] {
        if let Some(path) = path.as_ref().filter(|path| files::extension(path) != extension) {
            return Err(Failure::Usage(format!(
                "{}: the name must end in .{extension}",
                path.display()
            )));
        }
    }
    let check::Opened { scene, path: scene_path, layout } = check::open(&arguments.result)?;
    let path = layout_path(&arguments.result.layout);
    if arguments.edit {
        if scene.problem.purpose().spreads() {
            return Err(Failure::Usage("--edit cannot honour the goal `containers`; edit layout.json, then run `pack --from` with --stay".to_owned()));
        }
        // A layout under another name, such as one of a front, is not its folder's result.
        let own = format!("{}-edited", path.file_stem().unwrap_or_default().to_string_lossy());
        let folder = if path.ends_with(LAYOUT) {
            files::folder_of(&path).to_owned()
        } else {
            path.with_file_name(own)
        };
        let folder = if folder.as_os_str().is_empty() { ".".into() } else { folder };
        return super::window::edit(check::Opened { scene, path: scene_path, layout }, folder);
    }
    let problem = &scene.problem;
    let judge = |layout: Layout| Alternative { verdict: verify(problem, &layout), layout };
    let (best, file) = (judge(layout), LayoutFile::read(&path)?);
    let trace = || file.trace(&path).map(|trace| trace_file::read(&trace, problem)).transpose();
    if arguments.snapshot.is_some() || arguments.gif.is_some() {
        let trace = if arguments.gif.is_some() { trace()? } else { None };
        return draw(arguments, &scene, &best, trace);
    }
    let or_warn = |error: Error| warn(&[error.to_string()]);
    let others = file.others(&path).filter_map(|other| Layout::load(other).map_err(or_warn).ok());
    let recording = Recording::new(
        trace().map_err(or_warn).ok().flatten().unwrap_or_default(),
        best,
        others.map(judge).collect(),
    );
    super::window::replay(&scene_path, problem, recording)?;
    Ok(true)
}

fn draw(arguments: &View, scene: &Scene, best: &Alternative, trace: Option<Trace>) -> Outcome {
    let (problem, inputs) = (&scene.problem, scene.inputs());
    let targets = || [&arguments.snapshot, &arguments.gif].into_iter().flatten();
    targets().try_for_each(|path| inputs.spare(path))?;
    let refuse = |cause: &str| {
        Err(Failure::Usage(format!("{}: {cause}", arguments.result.layout.display())))
    };
    if best.verdict.placed == 0 {
        return refuse("nothing is placed, so there is nothing to draw");
    }
    let (scenery, result) =
        (Scenery::new(problem), Shot::of_layout(problem, &best.layout, &best.verdict));
    let side = arguments.side.unwrap_or(Side::usual(problem));
    let picture = |shot: &Shot, camera: &Camera, size| {
        Picture::draw(&scenery.whole(shot, Detail::Meshes), camera, size)
    };
    let mut staged = Staged::sparing(&inputs);
    if let Some(path) = &arguments.snapshot {
        let size = arguments.size.unwrap_or(SNAPSHOT_SIZE);
        let picture = picture(&result, &scenery.camera(&result, side, size), size);
        if picture.is_blank() {
            return refuse("nothing shows in the picture; try another --side, or a larger --size");
        }
        staged.add(path, |out| picture.write_png(out))?;
    }
    if let Some(path) = &arguments.gif {
        let Some(snapshots) = trace.map(|trace| trace.snapshots) else {
            return refuse("it has no trace to replay; `packbay pack` records one");
        };
        let room = snapshots
            .iter()
            .filter_map(|snapshot| snapshot.room)
            .chain(result.room)
            .reduce(|all, room| all.merged(&room));
        let size = arguments.size.unwrap_or(FILM_SIZE);
        let camera = scenery.camera(&Shot { room, ..result.clone() }, side, size);
        let moment = |index: usize| {
            picture(
                snapshots.get(index).map(Shot::of_snapshot).as_ref().unwrap_or(&result),
                &camera,
                size,
            )
        };
        staged.add(path, |out| {
            film::write(out, snapshots.len() + 1, best.verdict.is_legal(), moment)
        })?;
    }
    staged.commit()?;
    if !best.verdict.is_legal() {
        warn(&["the layout is not legal; the parts at fault are red".to_owned()]);
    }
    targets().for_each(|path| say(&format!("wrote {}", path.display())));
    Ok(true)
}
