//! The folder that `pack` writes to.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Failure, loose_parts};
use crate::error::Error;
use crate::formats::files::Staged;
use crate::formats::stl;
use crate::geometry::Triangle;
use crate::scene::layout_file::{LayoutFile, Report};

pub(super) const LAYOUT: &str = "layout.json";
pub(super) const SCENE: &str = "scene.toml";
const ASSEMBLY: &str = "assembly.stl";
/// Where a legal result goes when an illegal one takes its place.
const LAST_LEGAL: &str = "last-legal";

pub(super) struct Output {
    /// As the user named it.
    folder: PathBuf,
    pub absolute: PathBuf,
}

impl Output {
    /// Makes the folder and tries it, so that a search is never lost for want of it.
    pub fn prepare(folder: &Path, writes_scene: bool) -> Result<Self, Failure> {
        let probe = || {
            fs::create_dir_all(folder)
                .and_then(|()| tempfile::tempfile_in(folder))
                .and_then(|_| folder.canonicalize())
        };
        let absolute =
            probe().map_err(|source| Error::Write { path: folder.to_owned(), source })?;
        let scene = folder.join(SCENE);
        if writes_scene
            && fs::read(&scene).is_ok_and(|text| !text.starts_with(loose_parts::MARK.as_bytes()))
        {
            return Err(Failure::Usage(format!(
                "{} is not from packbay and would be replaced; choose another --out",
                scene.display()
            )));
        }
        Ok(Self { folder: folder.to_owned(), absolute })
    }

    /// Returns a line for each thing that was done.
    pub fn write(&self, report: &Report, scene_text: Option<&str>) -> Result<Vec<String>, Error> {
        let mut lines = Vec::new();
        let mut staged = Staged::default();
        if !report.solution.verdict.is_legal()
            && LayoutFile::read(&self.folder.join(LAYOUT)).is_ok_and(|earlier| earlier.legal)
        {
            let kept = self.folder.join(LAST_LEGAL);
            for name in [SCENE, ASSEMBLY, LAYOUT] {
                if let Ok(mut earlier) = fs::File::open(self.folder.join(name)) {
                    staged
                        .add(&kept.join(name), |out| std::io::copy(&mut earlier, out).map(drop))?;
                }
            }
            lines.push(format!("kept the earlier legal result in {}", kept.display()));
        }
        let mut written = Vec::new();
        let mut path = |name: &str| {
            written.insert(0, self.folder.join(name).display().to_string());
            self.folder.join(name)
        };
        if let Some(text) = scene_text {
            staged.add(&path(SCENE), |out| out.write_all(text.as_bytes()))?;
        }
        staged.add(&path(ASSEMBLY), |out| stl::write(out, assembly(report)))?;
        staged.add(&path(LAYOUT), |out| report.write(out))?;
        staged.commit()?;
        lines.push(format!("wrote {}", written.join(", ")));
        Ok(lines)
    }
}

/// The original triangles of every placed part.
fn assembly<'a>(report: &Report<'a>) -> impl Iterator<Item = Triangle> + Clone + 'a {
    let placed = report.problem.placed_parts(&report.solution.layout);
    placed.into_iter().flat_map(|(part, _, pose)| {
        let mesh = part.shape.mesh();
        (0..mesh.faces.len()).map(move |face| mesh.triangle(face).moved(&pose))
    })
}
