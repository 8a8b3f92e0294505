//! Keeps parts from locking each other, where they must come apart.
//!
//! No cost leads a part out of another's grip. So a move into one is refused, and a part that is found
//! in one is put in anew. Both are asked of the triangles.

use super::draft::Draft;
use super::ids::BodyId;
use super::instance::Instance;
use super::state::State;
use crate::geometry::Pose;
use crate::geometry::exact::Placed;
use crate::search::tuning::{GRAZING_DEPTH, PULLING_WORK};
use crate::verify::removal::{Pulling, are_hooked};

pub(super) struct Hooks {
    must_come_out: Vec<bool>,
    /// For each part, whether a copy has been found locked. Most never are, and their moves cost nothing more.
    is_prone: Vec<bool>,
    is_cornered: bool,
}

fn placed<'a>(draft: &Draft<'a>, body: BodyId, pose: &Pose) -> Placed<'a> {
    Placed {
        solid: draft.instance.problem.part_of(body.index()).solid(),
        pose: pose.scaled(draft.instance.cell),
    }
}

impl Hooks {
    pub fn new(instance: &Instance) -> Option<Self> {
        let problem = instance.problem;
        // With objectives, too few layouts are clear to learn from.
        let is_prone = vec![instance.has_objectives(); problem.parts.len()];
        problem.asks_removal().then(|| Self {
            must_come_out: problem.must_come_out(),
            is_prone,
            is_cornered: problem.is_cornered(),
        })
    }

    /// Whether a part at this pose and a neighbour would hold each other.
    pub fn would_catch(&self, state: &mut State, body: BodyId, pose: &Pose) -> bool {
        let (instance, draft, problem) = (state.instance, &state.draft, state.instance.problem);
        let (own, bounds) = (placed(draft, body, pose), instance.bodies[body].rough_bounds(pose));
        let matters = |(other, theirs): &(BodyId, Pose)| {
            let leaders = [body, *other].map(|body| problem.leader(body.index()));
            [body, *other].iter().any(|&body| self.is_prone[instance.bodies[body].part])
                && leaders[0] != leaders[1]
                && leaders.iter().any(|&leader| self.must_come_out[leader])
                && instance.bodies[*other].rough_bounds(theirs).meets(&bounds)
        };
        draft.placed().filter(matters).any(|(other, theirs)| {
            state.work += PULLING_WORK;
            are_hooked(
                own,
                placed(draft, other, &theirs),
                self.is_cornered,
                GRAZING_DEPTH * instance.cell,
            )
        })
    }

    /// The parts without which all others come out.
    pub fn culprits(&mut self, state: &mut State) -> Vec<BodyId> {
        let (instance, draft) = (state.instance, &state.draft);
        let bodies = draft.placed().map(|(body, pose)| (body.index(), placed(draft, body, &pose)));
        let (mut pulling, mut culprits) =
            (Pulling::new(instance.problem, bodies, GRAZING_DEPTH * instance.cell), Vec::new());
        state.work += 10 * PULLING_WORK * draft.placed().count() as u64;
        while pulling.pull(None).is_some() && pulling.left().any(|body| self.must_come_out[body]) {
            let Some(body) = pulling.break_open().map(BodyId::new) else { break };
            self.is_prone[instance.bodies[body].part] = true;
            culprits.push(body);
        }
        culprits
    }
}
