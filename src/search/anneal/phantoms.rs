//! Collisions that only the models see, between a mounted part and what it lies flush on.
//!
//! No move can end one, so its weight would grow until it drowned out every real collision.

use super::cost::Fault;
use super::draft::Draft;
use super::ids::Party;
use crate::geometry::Solid;
use crate::geometry::exact::{Placed, gap_below};
use crate::search::tuning::{DEEPEST_PHANTOM, FLUSH_SINKING};

impl Draft<'_> {
    /// It is one if no triangles cross once the part is lifted a little off its feet.
    pub fn is_phantom(&self, fault: &Fault) -> bool {
        fault.is_collision()
            && fault.depth <= DEEPEST_PHANTOM
            && self.crosses(fault.between) == Some(false)
    }

    /// None if they are not such a pair.
    fn crosses(&self, between: [Party; 2]) -> Option<bool> {
        let (instance, problem, view) = (self.instance, self.instance.problem, self.view());
        let placed = |party: Party| match party {
            Party::Body(body) => Some((body.index(), view.solid(body.index())?)),
            Party::Barrier(index) => {
                let barrier = problem.enclosure.barriers.get(index as usize)?;
                Some((problem.barrier_number(index as usize), barrier.placed()))
            }
            _ => None,
        };
        let [(body, mut above), (carrier, below)] = [placed(between[0])?, placed(between[1])?];
        let is_flush = instance.are_flush(body, carrier) && problem.gap(body, carrier) == Some(0.0);
        let lift = FLUSH_SINKING * instance.cell;
        above.pose.translation += is_flush.then(|| view.parting(body, carrier))?? * lift;
        let cross = |a: Placed, b: Placed| gap_below(a, b, 1e-3 * lift).is_some();
        // A volume kept for access collides under its owner's number.
        let is_in_way = |(owner, solid): (usize, &Solid)| {
            let [own, other] = if owner == body { [above, below] } else { [below, above] };
            [body, carrier].contains(&owner)
                && cross(Placed { solid, pose: own.pose.after(&solid.to_file) }, other)
        };
        Some(cross(above, below) || (carrier < problem.copies() && problem.sweeps().any(is_in_way)))
    }
}
