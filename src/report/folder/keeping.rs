//! Keeps a result, one folder down, when an illegal or an edited one takes its place.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::earlier::Earlier;
use super::{FLAT_ASSEMBLY, LAST_LEGAL, PREVIEW, PREVIOUS, REPORT, SCENE, file_of, is_marked};
use crate::error::Error;
use crate::formats::files::{self, Staged};
use crate::formats::inputs::Inputs;
use crate::report::export::Export;
use crate::scene::layout_file::{LAYOUT, MovedLayout, TRACE};

/// The files to keep, from the result's folder.
pub(super) fn names(earlier: &Earlier) -> BTreeSet<String> {
    let Some(layout) = &earlier.layout else {
        return BTreeSet::new();
    };
    let mut names: BTreeSet<String> = earlier.record.iter().map(|file| file.path.clone()).collect();
    names.insert(LAYOUT.to_owned());
    if layout.written().is_none() {
        names.extend([TRACE, PREVIEW, REPORT].map(str::to_owned));
        names.extend(FLAT_ASSEMBLY.into_iter().chain([Export::Stl]).map(file_of));
    }
    names.remove(SCENE);
    names.extend(has_own_scene(earlier).then(|| SCENE.to_owned()));
    names.retain(|name| {
        ![LAST_LEGAL, PREVIOUS].iter().any(|kept| Path::new(name).starts_with(kept))
            && earlier.folder.join(name).is_file()
    });
    names
}

/// `absolute` is the result's folder.
pub(super) fn stage(
    earlier: &Earlier,
    absolute: &Path,
    under: &str,
    staged: &mut Staged,
) -> Result<(), Error> {
    let kept = absolute.join(under);
    let scene = match has_own_scene(earlier) {
        true => kept.join(SCENE),
        false => scene_of(earlier).map_or_else(|| absolute.join(SCENE), files::in_real_folder),
    };
    for name in names(earlier) {
        let (from, to) = (earlier.folder.join(&name), earlier.folder.join(under).join(&name));
        let layout = (files::extension(&from) == "json").then(|| MovedLayout::read(&from));
        staged.add(&to, |out| match layout.flatten() {
            Some(layout) => layout.write(out, &scene, files::folder_of(&kept.join(&name))),
            None => std::io::copy(&mut File::open(&from)?, out).map(drop),
        })?;
    }
    Ok(())
}

fn scene_of(earlier: &Earlier) -> Option<PathBuf> {
    earlier.layout.as_ref()?.scene(&earlier.folder.join(LAYOUT))
}

/// A scene that a run wrote goes with its result. The user's own stays where its meshes are found.
fn has_own_scene(earlier: &Earlier) -> bool {
    let beside = earlier.folder.join(SCENE);
    is_marked(&beside) && scene_of(earlier).is_none_or(|scene| Inputs::of([&scene]).holds(&beside))
}
