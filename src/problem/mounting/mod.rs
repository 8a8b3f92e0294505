//! Mounted parts: the surfaces that each may stand on, and how a move keeps it there.

mod faces;
mod seating;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rules::{Kind, Mount, SQUARE};
use super::{Problem, Slope, Turns, View};
use crate::geometry::exact::Placed;
use crate::geometry::{Pose, Vec3};
use faces::{Faces, Reach};

/// What the search allows of a foot's angle, which leaves the verdict a little to spare.
pub(super) const NEARLY_SQUARE: f64 = 0.995 * SQUARE;
/// A face counts as farther by this share of the part's radius for each radian that the foot would
/// have to turn. It is small for a single foot, which slides from facet to facet of a curved wall.
const LEVERS: [f64; 2] = [0.1, 0.5];
/// Parts on parts are put in order up to this depth.
const DEEPEST: usize = 16;

/// The pose of each body, in the problem's units.
pub(crate) type PoseOf<'p> = &'p dyn Fn(usize) -> Option<Pose>;

/// A mounted body, or a rigid group by its leader.
#[derive(Clone)]
pub(crate) struct Mounting {
    pub body: usize,
    pub feet: Vec<Foot>,
    pub radius: f64,
    /// How many mounted parts may lie between it and the enclosure.
    pub depth: usize,
    turns: Turns,
    is_fixed: bool,
}

/// In the leader's solid frame.
#[derive(Clone)]
pub(crate) struct Foot {
    pub rule: Arc<Mount>,
    pub case: usize,
    /// The end of its stand-off, which lies on the surface.
    pub tip: Vec3,
    pub direction: Vec3,
    reach: Reach,
    /// Each set in the frame of its carrier; with none, of all that cannot move, in the enclosure's.
    faces: Vec<(Option<usize>, Arc<Faces>)>,
}

/// A place for a foot.
#[derive(Clone, Copy)]
pub(crate) struct Seat {
    pub point: Vec3,
    pub normal: Vec3,
    /// None if it cannot move.
    pub carrier: Option<usize>,
}

impl std::fmt::Debug for Mounting {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Mounting(body {})", self.body)
    }
}

impl Seat {
    /// Of a value that only the part's pose on its carrier decides, given the part's own.
    pub fn slopes(&self, own: Slope, view: &View) -> Vec<Slope> {
        let opposed = self.carrier.and_then(|carrier| {
            let arm = view.pose(own.body)?.translation - view.pose(carrier)?.translation;
            Some(Slope {
                body: carrier,
                by_shift: -own.by_shift,
                by_spin: -own.by_spin - arm.cross(&own.by_shift),
            })
        });
        [own].into_iter().chain(opposed).collect()
    }
}

impl Foot {
    /// Whether there is no face that it could ever stand on.
    pub fn is_stranded(&self) -> bool {
        self.faces.is_empty()
    }

    fn placed<'f>(
        &'f self,
        pose_of: PoseOf<'f>,
    ) -> impl Iterator<Item = (Option<usize>, &'f Faces, Pose)> {
        let pose =
            |carrier: Option<usize>| carrier.map_or(Some(Pose::at(Vec3::zeros())), &*pose_of);
        self.faces
            .iter()
            .filter_map(move |(carrier, faces)| Some((*carrier, &**faces, pose(*carrier)?)))
    }

    /// The nearest, where a turn of a radian from `way` counts as `lever`.
    pub fn seat(&self, tip: &Vec3, way: &Vec3, lever: f64, pose_of: PoseOf) -> Option<Seat> {
        let (mut best, mut least) = (None, f64::INFINITY);
        for (carrier, faces, pose) in self.placed(pose_of) {
            let toll = |triangle: &_| {
                let normal = pose.rotation * faces::normal(triangle);
                let turn = ((way + normal).norm() - NEARLY_SQUARE).max(0.0);
                if carrier.is_none() || self.reach.admits(&normal) {
                    (lever * turn).powi(2)
                } else {
                    f64::INFINITY
                }
            };
            if let Some(found) = faces.surface.cheapest(&pose.inverse().apply(tip), least, toll) {
                let normal =
                    pose.rotation * faces::normal(&faces.surface.mesh.triangle(found.face));
                (best, least) = (
                    Some(Seat { point: pose.apply(&found.point), normal, carrier }),
                    found.distance,
                );
            }
        }
        best
    }
}

impl Mounting {
    /// The problem has its rules, but for these.
    pub(super) fn all(problem: &Problem) -> Vec<Self> {
        let (mut by_leader, mut known) = (BTreeMap::<usize, Self>::new(), FxHashMap::default());
        for (number, rule) in problem.rules.all.iter().enumerate() {
            let Kind::Mount(rule) = &rule.kind else { continue };
            for (case, (site, direction)) in rule.feet.iter().enumerate() {
                let (body, within) = (problem.leader(site.body), problem.within_group(site.body));
                let part = problem.part_of(body);
                let mounting = by_leader.entry(body).or_insert_with(|| Self {
                    body,
                    feet: Vec::new(),
                    radius: part.solid().radius,
                    depth: 0,
                    turns: Turns::new(problem, part),
                    is_fixed: part.fixed.is_some(),
                });
                let (tip, direction) = (
                    within.apply(&(site.point + direction * rule.gap)),
                    within.rotation * direction,
                );
                let reach = Reach::of(&mounting.turns, &direction);
                let others = rule
                    .carriers
                    .iter()
                    .copied()
                    .filter(|&carrier| problem.leader(carrier) != body);
                let (drawn, moving): (Vec<usize>, Vec<usize>) =
                    others.partition(|&carrier| problem.is_drawn(carrier));
                let mut shared = |key: String, make: &dyn Fn() -> Vec<_>| {
                    known.entry(key).or_insert_with(|| Faces::new(make()).map(Arc::new)).clone()
                };
                let key = format!("{number} {reach:?} {:?}", mounting.is_fixed.then_some(body));
                let still = shared(key, &|| {
                    drawn
                        .iter()
                        .flat_map(|&carrier| faces::of_drawn(problem, carrier, &reach))
                        .collect()
                });
                let of_moving = moving.into_iter().filter_map(|carrier| {
                    let solid = problem.part_of(carrier).solid();
                    let own = || {
                        faces::of_solid(Placed { solid, pose: Pose::at(Vec3::zeros()) }).collect()
                    };
                    Some((Some(carrier), shared(format!("{:p}", Arc::as_ptr(solid)), &own)?))
                });
                let faces = still.map(|faces| (None, faces)).into_iter().chain(of_moving).collect();
                mounting.feet.push(Foot {
                    rule: Arc::clone(rule),
                    case,
                    tip,
                    direction,
                    reach,
                    faces,
                });
            }
        }
        let mut all: Vec<Self> = by_leader.into_values().collect();
        for _ in 0..DEEPEST {
            let depths: FxHashMap<usize, usize> =
                all.iter().map(|own| (own.body, own.depth)).collect();
            let below = |carrier| 1 + depths.get(&problem.leader(carrier)).copied().unwrap_or(0);
            all.iter_mut().for_each(|own| own.depth = own.carriers().map(below).max().unwrap_or(0));
        }
        all.sort_by_key(|own| own.depth);
        all
    }

    /// The bodies that it may stand on and that can move.
    pub fn carriers(&self) -> impl Iterator<Item = usize> {
        self.feet.iter().flat_map(|foot| &foot.faces).filter_map(|(carrier, _)| *carrier)
    }

    pub fn lever(&self) -> f64 {
        LEVERS[usize::from(self.feet.len() > 1)] * self.radius
    }

    pub fn seat_of(&self, foot: &Foot, pose: &Pose, pose_of: PoseOf) -> Option<Seat> {
        foot.seat(&pose.apply(&foot.tip), &(pose.rotation * foot.direction), self.lever(), pose_of)
    }

    /// The body that its first foot is nearest to standing on, if that can move.
    pub fn carrier(&self, pose_of: PoseOf) -> Option<usize> {
        self.feet[0].faces.iter().find_map(|(carrier, _)| *carrier)?;
        self.seat_of(&self.feet[0], &pose_of(self.body)?, pose_of)?.carrier
    }
}

impl View<'_> {
    /// If one of two bodies is mounted on the other: the way in which the first comes away from the
    /// second. The second may be an obstacle or the walls.
    pub fn parting(&self, a: usize, b: usize) -> Option<Vec3> {
        let away = |body: usize, carrier: usize| {
            let mounting = self.problem.mounting_of(body)?;
            let feet = mounting.feet.iter().filter(|foot| foot.rule.carriers.contains(&carrier));
            Some(
                self.pose(mounting.body)?.rotation
                    * -feet.map(|foot| foot.direction).sum::<Vec3>().try_normalize(1e-6)?,
            )
        };
        away(a, b).or_else(|| Some(-away(b, a)?))
    }
}
