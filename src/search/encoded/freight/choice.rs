//! Which space is filled next, and the blocks that suit it best.

use super::footing::Footing;
use super::hold::{Block, Cargo, Hold};
use crate::geometry::{Aabb, Vec3};
use crate::search::tuning::CONTACT_REACH;

/// Of rows longer than this, only some lengths are tried.
const SHORT_ROW: usize = 8;

/// The powers in a block's merit, after Araya, Guerrero and Nuñez (2017).
#[derive(Clone, Copy)]
pub(super) struct Taste {
    pub contact: f64,
    pub usable: f64,
    pub count: f64,
    pub gain: f64,
}

/// Up to `wanted`, the best first; none once the hold is full. Spaces that take nothing are dropped.
pub(super) fn best_blocks(
    hold: &mut Hold,
    cargo: &Cargo,
    taste: &Taste,
    wanted: usize,
) -> Vec<Block> {
    while let Some(index) = next_space(hold, cargo) {
        let found = blocks_for(hold, cargo, taste, &hold.spaces[index], wanted);
        if !found.is_empty() {
            return found;
        }
        hold.spaces.swap_remove(index);
    }
    Vec::new()
}

/// For each axis, whether the space is nearer to the room's far side, and how near it is then.
fn anchor(space: &Aabb, room: &Aabb, cargo: &Cargo) -> [(bool, f64); 3] {
    std::array::from_fn(|axis| {
        let (near, far) = (space.low[axis], room.high[axis] - space.high[axis]);
        let may_hang = !cargo.must_rest || axis + 1 < cargo.axes;
        if may_hang && far < near { (true, far) } else { (false, near) }
    })
}

/// The one nearest to a corner, so that what stays free gathers in the middle. A load that must stand
/// grows from the floor.
fn next_space(hold: &Hold, cargo: &Cargo) -> Option<usize> {
    let key = |space: &Aabb| {
        let distance: f64 =
            anchor(space, &hold.room, cargo).iter().map(|(_, distance)| distance).sum();
        (space.low[cargo.axes - 1] * f64::from(cargo.must_rest), distance, -space.volume())
    };
    let keys = hold.spaces.iter().map(key).enumerate();
    keys.reduce(|best, next| if next.1 < best.1 { next } else { best }).map(|(index, _)| index)
}

/// The longest first.
fn row_lengths(most: usize) -> impl Iterator<Item = usize> {
    let shorter = move |length: &usize| {
        Some(if *length <= SHORT_ROW || *length + 1 >= most { length - 1 } else { length * 3 / 4 })
    };
    std::iter::successors(Some(most), move |length| {
        (*length > 0).then(|| shorter(length)).flatten()
    })
    .take_while(|length| *length > 0)
}

fn blocks_for(
    hold: &Hold,
    cargo: &Cargo,
    taste: &Taste,
    space: &Aabb,
    wanted: usize,
) -> Vec<Block> {
    let (free, is_far) = (space.size(), anchor(space, &hold.room, cargo).map(|(is_far, _)| is_far));
    let around = space.grown(CONTACT_REACH * free.max());
    let near = Vec::from_iter(
        hold.blocks.iter().map(|block| block.bounds).filter(|other| other.meets(&around)),
    );
    let (footing, mut best) = (Footing::under(space, &near, cargo), Vec::<(f64, Block)>::new());
    let is_owing =
        cargo.bonus > 0.0 && (0..hold.left.len()).any(|carton| hold.owed(cargo, carton) > 0);
    for (number, carton) in
        cargo.cartons.iter().enumerate().filter(|(number, _)| hold.left[*number] > 0)
    {
        let (owed, mut gain) = (hold.owed(cargo, number), None);
        let left = (if owed > 0 { owed } else { hold.left[number] })
            .min(((1.0 - hold.burden) / carton.burden) as usize);
        for (way, one) in carton.sizes.iter().enumerate() {
            let most = [0, 1, 2]
                .map(|axis| (((free[axis] + cargo.tolerance) / one[axis]) as usize).min(left));
            if most.contains(&0) {
                continue;
            }
            // What is owed goes before all else.
            let gain = *gain.get_or_insert_with(|| {
                carton.gain.powf(taste.gain).max(1e-200)
                    * if is_owing && owed == 0 { 1e-12 } else { 1.0 }
            });
            for (across, along) in row_lengths(most[0]).flat_map(|across| {
                row_lengths(most[1].min(left / across)).map(move |along| (across, along))
            }) {
                for counts in row_lengths(most[2].min(left / across / along))
                    .map(|tiers| [across, along, tiers])
                {
                    let size = one.component_mul(&Vec3::from(counts.map(|count| count as f64)));
                    let least = best.get(wanted - 1).map_or(0.0, |(merit, _)| *merit);
                    if gain * size.product() <= least {
                        break;
                    }
                    let usable = Vec3::from_fn(|axis, _| {
                        size[axis] + cargo.usable(axis, free[axis] - size[axis])
                    })
                    .product()
                        / free.product();
                    let most_merit = gain
                        * size.product()
                        * usable.powf(taste.usable)
                        * (counts.iter().product::<usize>() as f64).powf(taste.count);
                    let Some(bounds) = (most_merit > least)
                        .then(|| footing.place(space, is_far, &size, one))
                        .flatten()
                    else {
                        continue;
                    };
                    let merit =
                        most_merit * contact(&bounds, &hold.room, &near, cargo).powf(taste.contact);
                    if merit > least {
                        best.insert(
                            best.partition_point(|(other, _)| *other >= merit),
                            (merit, Block { carton: number, way, counts, bounds }),
                        );
                        best.truncate(wanted);
                    }
                }
            }
        }
    }
    best.into_iter().map(|(_, block)| block).collect()
}

/// The share of a block's surface that lies against the walls or other blocks.
fn contact(own: &Aabb, room: &Aabb, others: &[Aabb], cargo: &Cargo) -> f64 {
    let (size, mut covered) = (own.size(), [[0.0; 2]; 3]);
    let reach = size * CONTACT_REACH;
    for other in others {
        let shared = own.clipped(other).size();
        for axis in 0..cargo.axes {
            let [first, second] = [shared[(axis + 1) % 3], shared[(axis + 2) % 3]];
            if first > 0.0 && second > 0.0 && -shared[axis] <= reach[axis] {
                covered[axis][usize::from(other.low[axis] > own.low[axis])] += first * second;
            }
        }
    }
    let (mut touching, mut all) = (0.0, 0.0);
    for axis in 0..cargo.axes {
        let (face, to_walls) =
            (size.product() / size[axis], [own.low[axis], room.high[axis] - own.high[axis]]);
        touching += (0..2)
            .map(
                |end| {
                    if to_walls[end] <= reach[axis] { face } else { covered[axis][end].min(face) }
                },
            )
            .sum::<f64>();
        all += 2.0 * face;
    }
    (touching / all).max(0.01)
}
