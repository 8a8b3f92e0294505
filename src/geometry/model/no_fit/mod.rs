//! The no-fit table of two models at given turns: for each shift between them, how far one must move
//! to be free of the other. One look-up then stands for a whole pass of the kernel.

mod bricks;
mod stamp;

use bricks::Bricks;
pub(crate) use stamp::Stamp;
use stamp::{FARTHEST, Node, STEPS, TOUCHING};

use crate::geometry::Vec3;

/// Shifts with an overlap below this many spacings count as ways out, so that a pocket which the
/// other part only just fits is not lost between the nodes.
const NEARLY_FREE: f64 = 0.5;
/// A path along the lattice is longer than the straight way by about this many spacings.
const DETOUR: f64 = 0.2;
/// Deep in the table, until its depth is known. Any step can be added to it.
const UNKNOWN: i16 = i16::MAX / 2;

/// The rough table has one node in this many, along each axis.
const ROUGH_STRIDE: usize = 2;

/// The full table, and a rough one that stays in the cache.
pub(crate) struct NoFit([Bricks; 2]);

impl NoFit {
    /// For shifts of `own` from `other`.
    pub fn new(own: &Stamp, other: &Stamp) -> Self {
        let [first, last]: [Node; 2] = [0, 1].map(|end| {
            std::array::from_fn(|axis| other.range[end][axis] - own.range[1 - end][axis])
        });
        let counts: [usize; 3] =
            std::array::from_fn(|axis| (last[axis] - first[axis] + 1) as usize);
        let (there, back) = (
            own.press_into(other, first, counts),
            other.press_into(own, last.map(|at| -at), counts),
        );
        let probed: Vec<i16> = there
            .iter()
            .zip(back.iter().rev())
            .map(|(a, b)| i16::from(TOUCHING) - i16::from(*a.min(b)))
            .collect();
        let depths = ways_out(&probed, counts);
        Self(
            [1, ROUGH_STRIDE]
                .map(|stride| Bricks::new(&depths, first, counts, own.spacing, stride)),
        )
    }

    /// About how many nodes the table of two boxes has.
    pub fn nodes(sizes: &Vec3, spacing: f64) -> f64 {
        sizes
            .iter()
            .filter(|size| **size > 0.0)
            .map(|size| size / spacing + 4.0 * FARTHEST)
            .product()
    }

    /// The depth at a shift and its gradient, if it is above `least`.
    #[inline(always)]
    pub fn depth(&self, shift: &Vec3, least: f64, is_rough: bool) -> Option<(f64, Vec3)> {
        self.0[usize::from(is_rough)].depth(shift, least)
    }
}

/// A probe is never deeper than a wall is thick, so this adds the way to where the parts are free:
/// a chamfer distance transform.
fn ways_out(probed: &[i16], [layers, columns, rows]: [usize; 3]) -> Vec<i16> {
    let free = (NEARLY_FREE * STEPS) as i16;
    let mut ways: Vec<i16> = probed
        .iter()
        .map(|&depth| if depth < free { depth.max(-(STEPS as i16)) } else { UNKNOWN })
        .collect();
    let lengths = [0.0, 1.0, 2.0, 3.0].map(|squared: f64| (squared.sqrt() * STEPS).round() as i16);
    for _ in 0..2 {
        for line in 1..layers * columns {
            let (done, rest) = ways.split_at_mut(line * rows);
            let row = &mut rest[..rows];
            if !row.iter().any(|way| *way >= free) {
                continue;
            }
            // Lines on the rim are free, so none that gets here lacks a neighbour within its layer.
            for (back, across) in [(1, 1), (columns - 1, 2), (columns, 1), (columns + 1, 2)]
                .into_iter()
                .take(if layers == 1 { 1 } else { 4 })
            {
                let Some(before) = line.checked_sub(back).map(|line| &done[line * rows..][..rows])
                else {
                    continue;
                };
                let (straight, slanted) = (lengths[across], lengths[across + 1]);
                for (((way, left), middle), right) in
                    row[1..].iter_mut().zip(before).zip(&before[1..]).zip(&before[2..])
                {
                    *way = (*way).min(middle + straight).min(left.min(right) + slanted);
                }
            }
            (1..rows).for_each(|node| row[node] = row[node].min(row[node - 1] + lengths[1]));
        }
        ways.reverse();
    }
    let detour = (DETOUR * STEPS) as i16;
    ways.iter()
        .zip(probed)
        .map(|(way, &depth)| if depth < free { depth } else { depth.max(way - detour) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;
    use crate::fixtures::{assert_near, random_vector, rng};
    use crate::geometry::model::Model;
    use crate::geometry::turn_by_degrees;

    #[test]
    fn two_copies_in_one_place_overlap() {
        for shape in [Shape::cuboid([20.0; 3]), Shape::rectangle([20.0; 2])] {
            let part = crate::Part::new("box", shape.unwrap());
            let stamp = Stamp::new(
                &Model::new(part.solid(), 1.0, 0.0),
                &part.solid().to_file.rotation,
                1.5,
                0.0,
            );
            let (depth, _) = NoFit::new(&stamp, &stamp).depth(&Vec3::zeros(), 0.0, false).unwrap();
            assert_near(depth, 20.0, 1.5);
        }
    }

    #[test]
    fn boxes_have_their_true_depth_and_way_out() {
        let shapes = [
            [Shape::cuboid([30.0, 20.0, 4.0]), Shape::cuboid([24.0, 3.0, 16.0])],
            [Shape::rectangle([30.0, 20.0]), Shape::rectangle([24.0, 3.0])],
        ];
        for (count, shapes) in [3, 2].into_iter().zip(shapes) {
            let [own, other] = [0, 1].map(|index| {
                let part = crate::Part::new("box", shapes[index].as_ref().unwrap().clone());
                let turn = turn_by_degrees([0.0, 0.0, 90.0 * index as f64])
                    * part.solid().to_file.rotation;
                Stamp::new(&Model::new(part.solid(), 1.0, 1.0), &turn, 1.5, 1.0)
            });
            let (table, mut rng) = (NoFit::new(&own, &other), rng(1));
            let reach = (own.bounds.size() + other.bounds.size()) * 0.5;
            for _ in 0..2000 {
                let shift = random_vector(&mut rng, 1.2).component_mul(&reach);
                let mut ways: Vec<(f64, usize)> =
                    (0..count).map(|axis| (reach[axis] + 1.0 - shift[axis].abs(), axis)).collect();
                ways.sort_by(|a, b| a.0.total_cmp(&b.0));
                let (expected, axis) = ways[0];
                let (depth, slope) = table.depth(&shift, 0.0, false).unwrap_or_default();
                assert_near(depth, expected.max(0.0), 1.1);
                if expected > 1.0 && ways[1].0 > expected + 4.0 && shift[axis].abs() > 2.0 {
                    assert!(
                        slope.normalize()[axis] * shift[axis].signum() < -0.9,
                        "{shift} {slope}"
                    );
                }
            }
        }
    }
}
