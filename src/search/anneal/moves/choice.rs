//! The moves that change which parts there are: optional copies, and variants.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::mover::{Move, Mover};
use crate::search::anneal::ids::BodyId;
use crate::search::tuning::CHOICE_EVALUATIONS;

pub(super) enum Choice {
    AddCopy,
    RemoveCopy,
    SwitchVariant,
}

impl Move for Choice {
    fn name(&self) -> String {
        let name = match self {
            Self::AddCopy => "add a copy",
            Self::RemoveCopy => "remove a copy",
            Self::SwitchVariant => "switch a variant",
        };
        name.to_owned()
    }

    /// All parts shift to suit before it is judged, since a copy more or less respaces the others.
    fn on_body(&self, mover: &mut Mover, _: BodyId, allowance: f64) -> Option<f64> {
        let (instance, poses) = (mover.state.instance, mover.state.draft.poses.clone());
        let problem = instance.problem;
        let is_copy = |body: &BodyId| {
            let own = &instance.bodies[*body];
            instance.is_optional(*body)
                && problem.parts[own.part].variant_of.is_none()
                && own.turns.may_fit
        };
        let copies_of = |body: BodyId| {
            instance
                .body_ids()
                .filter(move |&other| instance.bodies[other].part == instance.bodies[body].part)
        };
        // The placed copies of a part are always its first ones.
        let (leaving, coming) = match self {
            Self::AddCopy => {
                let wanted = instance
                    .body_ids()
                    .filter(is_copy)
                    .filter(|&body| poses[body].is_none())
                    .choose(&mut mover.rng)?;
                (None, copies_of(wanted).find(|&body| poses[body].is_none()))
            }
            Self::RemoveCopy => {
                let unwanted = instance
                    .body_ids()
                    .filter(is_copy)
                    .filter(|&body| poses[body].is_some())
                    .choose(&mut mover.rng)?;
                (copies_of(unwanted).rfind(|&body| poses[body].is_some()), None)
            }
            Self::SwitchVariant => {
                let set = problem.variant_sets().into_values().choose(&mut mover.rng)?;
                let set = set.into_iter().map(BodyId::new);
                let others = set
                    .clone()
                    .filter(|&body| poses[body].is_none() && instance.bodies[body].turns.may_fit);
                (
                    set.clone().find(|&body| poses[body].is_some()),
                    Some(others.choose(&mut mover.rng)?),
                )
            }
        };
        let before = mover.state.cached(None);
        mover.state.begin();
        let vacated = leaving.and_then(|body| mover.state.take_out(body));
        match (leaving, coming, vacated) {
            (Some(last), None, Some(pose)) => {
                // Any copy may be the one to go: the last then takes over its number.
                let stays = copies_of(last)
                    .filter(|&body| poses[body].is_some())
                    .choose(&mut mover.rng)
                    .filter(|&body| body != last);
                stays.into_iter().for_each(|body| mover.state.put(body, pose));
            }
            (_, Some(body), Some(pose)) if mover.rng.random() => {
                mover.insert(body, Some(pose.translation))
            }
            (_, Some(body), _) => mover.insert(body, None),
            _ => {}
        }
        let change = mover.separate(CHOICE_EVALUATIONS) - before;
        mover.end(change, allowance)
    }
}
