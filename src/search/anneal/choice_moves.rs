//! The moves that change which parts there are: optional copies, and variants.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::moves::Mover;
use crate::search::tuning::CHOICE_EVALUATIONS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ChoiceMove {
    AddCopy,
    RemoveCopy,
    SwitchVariant,
}

pub(super) const CHOICE_MOVES: [ChoiceMove; 3] =
    [ChoiceMove::AddCopy, ChoiceMove::RemoveCopy, ChoiceMove::SwitchVariant];

impl Mover<'_> {
    /// All parts shift to suit before it is judged, since a copy more or less respaces the others.
    pub(super) fn attempt_choice(&mut self, chosen: ChoiceMove, allowance: f64) -> Option<f64> {
        let (world, poses) = (self.state.world, self.state.poses().clone());
        let problem = world.problem;
        let is_copy = |body: &usize| {
            problem.is_optional(*body)
                && problem.part_of(*body).variant_of.is_none()
                && world.bodies[*body].turns.may_fit
        };
        let copies_of = |body: usize| {
            (0..poses.len())
                .filter(move |&other| world.bodies[other].part == world.bodies[body].part)
        };
        // The placed copies of a part are always its first ones.
        let (leaving, coming) = match chosen {
            ChoiceMove::AddCopy => {
                let wanted = (0..poses.len())
                    .filter(is_copy)
                    .filter(|&body| poses[body].is_none())
                    .choose(&mut self.rng)?;
                (None, copies_of(wanted).find(|&body| poses[body].is_none()))
            }
            ChoiceMove::RemoveCopy => {
                let unwanted = (0..poses.len())
                    .filter(is_copy)
                    .filter(|&body| poses[body].is_some())
                    .choose(&mut self.rng)?;
                (copies_of(unwanted).rfind(|&body| poses[body].is_some()), None)
            }
            ChoiceMove::SwitchVariant => {
                let set = problem.variant_sets().into_values().choose(&mut self.rng)?;
                let others = set
                    .iter()
                    .copied()
                    .filter(|&body| poses[body].is_none() && world.bodies[body].turns.may_fit);
                (
                    set.iter().copied().find(|&body| poses[body].is_some()),
                    Some(others.choose(&mut self.rng)?),
                )
            }
        };
        let (before, saved) = (self.state.total_cost(), self.state.clone());
        let vacated = leaving.and_then(|body| self.state.lift(body));
        match (leaving, coming, vacated) {
            (Some(last), None, Some(pose)) => {
                // Any copy may be the one to go: the last then takes over its number.
                let stays = copies_of(last)
                    .filter(|&body| poses[body].is_some())
                    .choose(&mut self.rng)
                    .filter(|&body| body != last);
                stays.into_iter().for_each(|body| self.state.put(body, pose));
            }
            (_, Some(body), Some(pose)) if self.rng.random() => {
                self.insert_near(body, &pose.translation)
            }
            (_, Some(body), _) => self.insert(body),
            _ => {}
        }
        let change = self.separate(CHOICE_EVALUATIONS) - before;
        if change > allowance {
            let work = self.state.collider.kernel.work;
            self.state = saved;
            self.state.collider.kernel.work = work;
        }
        (change <= allowance).then_some(change)
    }
}
