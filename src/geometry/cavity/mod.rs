//! Finds the cavity of a housing as drawn, on a grid of voxels.
//!
//! A voxel is enclosed if the walls surround it in some plane, which holds in a tub up to its rim
//! and not beside it. The enclosed voxels are split into chambers wherever they narrow sharply, as
//! they do at a hole or a vent. The cavity is the best chamber, or those that the user points at.
//!
//! The voxels only say which side of the walls is inside, and where the openings end. Gaps to the
//! walls are always measured on the walls' own triangles.
//!
//! The housing's box is cut into about 800,000 voxels. A voxel is enclosed if, in one of the grid's
//! three planes, walls stop six of the eight rays from it. The enclosed voxels are split into
//! chambers wherever the way narrows to half the width of the smaller side, or to a third where
//! both sides are closed.

mod chambers;
mod enclosed;
mod voxels;

use super::{Mesh, Pose, Solid, Surface, Vec3};
use chambers::{Chamber, Chambers};
use voxels::{Kind, Voxels};

/// With no point given, a second chamber this good, as a share of the best, makes it ambiguous.
const AMBIGUOUS_SHARE: f64 = 0.5;
/// A chamber that is left out is worth a warning from this share of the cavity.
const NOTABLE_SHARE: f64 = 0.2;
/// A solid whose best chamber is smaller than this share of it is a skin around its own inside.
const SKIN_SHARE: f64 = 0.02;
/// A point in closed material means a skin only if that fills this share of the housing's box.
const SKIN_FILL: f64 = 0.4;

pub(crate) struct Cavity {
    /// The voxels whose centres are in the cavity.
    pub mesh: Mesh,
    /// Those, and the voxels that the walls around them pass through. No part may leave it.
    pub limit: Mesh,
    pub volume: f64,
    pub voxel: f64,
    /// Whether closed walls turned out to be skins, with no material in them.
    pub walls_are_skins: bool,
    /// Sizeable chambers that are not part of it.
    pub left_out: Vec<Spot>,
    voxels: Voxels,
    inside: Vec<bool>,
}

/// A chamber, as a message names it.
#[derive(Debug)]
pub(crate) struct Spot {
    pub point: Vec3,
    pub volume: f64,
}

#[derive(Debug)]
pub(crate) enum NoCavity {
    NothingEnclosed,
    Ambiguous(Vec<Spot>),
    PointInWall(Vec3),
    PointOutside(Vec3),
}

impl Cavity {
    /// `walls` is all walls in one mesh; `solids` are the closed ones, with their poses.
    pub fn find(
        walls: &Mesh,
        solids: &[(&Solid, Pose)],
        points: &[Vec3],
    ) -> Result<Self, NoCavity> {
        let frame = super::solid::frame::fit(walls);
        let mut voxels = Voxels::new(Surface::new(walls.clone().moved(&frame.inverse())), frame);
        let is_material = |point: &Vec3| {
            solids.iter().any(|(solid, pose)| solid.is_material(&pose.inverse().apply(point)))
        };
        let material: f64 = solids.iter().map(|(solid, _)| solid.volume).sum();
        let in_material = points.iter().find(|point| is_material(point));
        if let Some(point) =
            in_material.filter(|_| material < SKIN_FILL * voxels.walls.bounds().volume())
        {
            return Err(NoCavity::PointInWall(*point));
        }
        let mut walls_are_skins = in_material.is_some();
        voxels.classify(|point| !walls_are_skins && is_material(point));
        let mut chambers = Chambers::new(&voxels);
        let unit = voxels.grid.cell.product();
        if points.is_empty()
            && chambers.all.iter().all(|chamber| chamber.merit() * unit < SKIN_SHARE * material)
            && material > 0.0
        {
            walls_are_skins = true;
            voxels.classify(|_| false);
            chambers = Chambers::new(&voxels);
        }

        let spot = |chamber: &Chamber| Spot {
            point: voxels.centre(chamber.peak),
            volume: chamber.voxels as f64 * unit,
        };
        let point_at = |point: &Vec3| {
            voxels
                .visible_from(point)
                .find_map(|index| chambers.of_voxel(index))
                .ok_or(NoCavity::PointOutside(*point))
        };
        let mut chosen = points.iter().map(point_at).collect::<Result<Vec<usize>, _>>()?;
        if chosen.is_empty() {
            let best = (0..chambers.all.len())
                .max_by(|&a, &b| chambers.all[a].merit().total_cmp(&chambers.all[b].merit()));
            chosen.push(
                best.filter(|&best| chambers.all[best].merit() > 0.0)
                    .ok_or(NoCavity::NothingEnclosed)?,
            );
        }
        let first = &chambers.all[chosen[0]];
        let is_chosen = chambers.with_compartments(chosen);
        let mut inside: Vec<bool> = (0..voxels.kinds.len())
            .map(|index| chambers.of_voxel(index).is_some_and(|chamber| is_chosen[chamber]))
            .collect();
        let core = inside.iter().filter(|inside| **inside).count() as f64;
        let rivals = |share: f64, of: f64| {
            let others = chambers
                .all
                .iter()
                .zip(&is_chosen)
                .filter(move |(chamber, chosen)| !**chosen && chamber.merit() >= share * of);
            others.map(|(chamber, _)| spot(chamber))
        };
        if points.is_empty()
            && rivals(AMBIGUOUS_SHARE, core * first.merit() / first.voxels as f64).next().is_some()
        {
            return Err(NoCavity::Ambiguous(
                [spot(first)].into_iter().chain(rivals(NOTABLE_SHARE, first.merit())).collect(),
            ));
        }
        let left_out =
            if points.is_empty() { rivals(NOTABLE_SHARE, core).collect() } else { Vec::new() };

        voxels.trim_openings(&mut inside);
        voxels.grow_to_walls(&mut inside);
        Ok(Self {
            mesh: voxels.skin(&inside),
            limit: voxels.skin(&voxels.with_touching(&inside, Kind::Wall)),
            volume: inside.iter().filter(|inside| **inside).count() as f64 * unit,
            voxel: voxels.grid.cell.max(),
            walls_are_skins,
            left_out,
            voxels,
            inside,
        })
    }

    /// Whether a point is on the inner side of the walls. The limit alone cannot say, since it
    /// reaches a little past a wall that is thinner than a voxel.
    pub fn holds(&self, point: &Vec3) -> bool {
        self.voxels.visible_from(point).any(|index| self.inside[index])
    }
}

#[cfg(test)]
mod tests;
