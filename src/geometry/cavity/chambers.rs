//! Splits the enclosed voxels into chambers, by a watershed of their depth.

use std::collections::BTreeMap;

use super::voxels::{Kind, SIDES, Voxels, offsets};

/// Two spaces are one chamber if the way between them is this share of the smaller one's width.
const NECK_SHARE: f64 = 0.5;
/// Where both are closed, this share is enough: a cabin goes on past its seats.
const DOORWAY_SHARE: f64 = 0.33;
/// A chamber is open towards a side if this share of what faces that way is no wall.
const OPEN_SHARE: f64 = 0.3;
/// A chamber that is open towards two sides, such as a tube, counts for this share of its volume.
const TUBE_MERIT: f64 = 0.25;
/// Steps across a face, an edge and a corner, in the proportion of their lengths.
const STEP_LENGTHS: [u32; 4] = [0, 3, 4, 5];
const NONE: u32 = u32::MAX;

pub(super) struct Chamber {
    /// Its deepest voxel.
    pub peak: usize,
    pub voxels: usize,
    /// Towards each side, its voxel faces that are open, and all that bound it.
    faces: [[usize; 2]; 6],
    depth: u32,
    /// The chambers that it touches, and the depth of the widest way to each.
    neighbours: BTreeMap<usize, u32>,
}

pub(super) struct Chambers {
    pub all: Vec<Chamber>,
    labels: Vec<u32>,
}

impl Chamber {
    fn open_sides(&self) -> [bool; 6] {
        self.faces.map(|[open, all]| open as f64 > OPEN_SHARE * all as f64)
    }

    /// Its claim to be the cavity, in voxels. A pocket in an outer wall is open on three sides.
    pub fn merit(&self) -> f64 {
        match self.open_sides().iter().filter(|open| **open).count() {
            0 | 1 => self.voxels as f64,
            2 => TUBE_MERIT * self.voxels as f64,
            _ => 0.0,
        }
    }
}

impl Chambers {
    pub fn new(voxels: &Voxels) -> Self {
        let grid = &voxels.grid;
        let depths = depths(voxels);
        let (mut labels, mut basins) = watershed(voxels, &depths);
        let mut all = Vec::new();
        let mut numbers = vec![NONE; basins.len()];
        for label in labels.iter_mut().filter(|label| **label != NONE) {
            let basin = root(&mut basins, *label as usize);
            if numbers[basin] == NONE {
                numbers[basin] = all.len() as u32;
                all.push(Chamber {
                    peak: basins[basin].peak,
                    voxels: 0,
                    depth: depths[basins[basin].peak],
                    faces: [[0; 2]; 6],
                    neighbours: BTreeMap::new(),
                });
            }
            *label = numbers[basin];
        }
        for (index, &label) in labels.iter().enumerate().filter(|(_, label)| **label != NONE) {
            let (chamber, node) = (&mut all[label as usize], grid.node(index));
            chamber.voxels += 1;
            for (side, [open, bounding]) in SIDES.into_iter().zip(&mut chamber.faces) {
                let next = grid.beside(node, side);
                if next.is_none_or(|next| labels[next] != label) {
                    *bounding += 1;
                    *open += usize::from(
                        !voxels.in_vent[index]
                            && next.is_none_or(|next| voxels.kinds[next] == Kind::Outside),
                    );
                    if let Some(other) =
                        next.map(|next| labels[next]).filter(|&other| other != NONE)
                    {
                        let neck = chamber.neighbours.entry(other as usize).or_default();
                        *neck = depths[index].max(*neck);
                    }
                }
            }
        }
        Self { all, labels }
    }

    pub fn of_voxel(&self, index: usize) -> Option<usize> {
        Some(self.labels[index]).filter(|&label| label != NONE).map(|label| label as usize)
    }

    /// Marks the chosen chambers, and those that belong with them: the compartments between the
    /// ribs of one tub, which open the same way, and closed rooms with a fair way between them.
    pub fn with_compartments(&self, mut chosen: Vec<usize>) -> Vec<bool> {
        let mut is_chosen = vec![false; self.all.len()];
        while let Some(index) = chosen.pop() {
            let (chamber, was_chosen) =
                (&self.all[index], std::mem::replace(&mut is_chosen[index], true));
            let belongs = |&(&other, &neck): &(&usize, &u32)| {
                let (other, sides) = (&self.all[other], chamber.open_sides());
                let is_doorway =
                    f64::from(neck) >= DOORWAY_SHARE * f64::from(other.depth.min(chamber.depth));
                other.open_sides() == sides && (sides.contains(&true) || is_doorway)
            };
            if !was_chosen {
                chosen.extend(chamber.neighbours.iter().filter(belongs).map(|(other, _)| other));
            }
        }
        is_chosen
    }
}

/// Each enclosed voxel's distance from the nearest that is not, by a chamfer in two sweeps.
fn depths(voxels: &Voxels) -> Vec<u32> {
    let grid = &voxels.grid;
    let mut depths: Vec<u32> = voxels
        .kinds
        .iter()
        .map(|kind| if *kind == Kind::Enclosed { NONE / 2 } else { 0 })
        .collect();
    let steps: Vec<([isize; 3], u32)> = offsets(1)
        .map(|offset| (offset, STEP_LENGTHS[offset.iter().filter(|step| **step != 0).count()]))
        .collect();
    let count = depths.len();
    for (backwards, steps) in [(false, &steps[..13]), (true, &steps[14..])] {
        for index in (0..count).map(|step| if backwards { count - 1 - step } else { step }) {
            if depths[index] > 0 {
                let node = grid.node(index);
                let ways = steps.iter().map(|&(offset, length)| {
                    length + grid.beside(node, offset).map_or(0, |other| depths[other])
                });
                depths[index] = ways.fold(depths[index], u32::min);
            }
        }
    }
    depths
}

struct Basin {
    parent: usize,
    peak: usize,
}

fn root(basins: &mut [Basin], mut basin: usize) -> usize {
    while basins[basin].parent != basin {
        basins[basin].parent = basins[basins[basin].parent].parent;
        basin = basins[basin].parent;
    }
    basin
}

/// Floods from the deepest voxels outwards. Each voxel joins its deepest neighbour's basin.
fn watershed(voxels: &Voxels, depths: &[u32]) -> (Vec<u32>, Vec<Basin>) {
    let mut order: Vec<usize> = (0..depths.len()).filter(|&index| depths[index] > 0).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(depths[index]));
    let (mut labels, mut basins) = (vec![NONE; depths.len()], Vec::<Basin>::new());
    for index in order {
        let node = voxels.grid.node(index);
        let flooded =
            SIDES.map(|side| voxels.grid.beside(node, side).filter(|&other| labels[other] != NONE));
        let Some(deepest) = flooded.into_iter().flatten().max_by_key(|&other| depths[other]) else {
            labels[index] = basins.len() as u32;
            basins.push(Basin { parent: basins.len(), peak: index });
            continue;
        };
        labels[index] = labels[deepest];
        for other in flooded.into_iter().flatten() {
            let mut pair = [index, other].map(|voxel| root(&mut basins, labels[voxel] as usize));
            pair.sort_by_key(|&basin| depths[basins[basin].peak]);
            if f64::from(depths[index]) >= NECK_SHARE * f64::from(depths[basins[pair[0]].peak]) {
                basins[pair[0]].parent = pair[1];
            }
        }
    }
    (labels, basins)
}
