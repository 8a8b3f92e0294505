//! Drops a piece onto what is below it, on the triangles, and lets it tip until it stands.

use std::collections::BTreeSet;

use super::piece::Piece;
use super::pile::Pile;
use super::site::Site;
use crate::geometry::exact::{Approach, Bearing, Placed, gap_below, is_blocked, overlap_depth};
use crate::geometry::{Aabb, Dimensions, Pose, Vec3, turn_about};
use crate::problem::Role;
use crate::search::tuning::{LONGEST_TIP, PART_FOOTING, TIPPING_STEPS};
use crate::verify::resting::Footing;

/// In least slacks: what a piece keeps besides its clearance after sliding along x and y, and after
/// dropping. Each is less than the last, so that it passes what it has come up against.
const SPARES: [f64; 3] = [0.8, 0.5, 0.2];
const PRECISION: f64 = 0.01;
/// It slides by no more than so many columns.
const LONGEST_SLIDE: f64 = 2.0;

/// A pose at which a piece stands, and what carries it there.
pub(super) type Stand = (Pose, BTreeSet<usize>);

#[derive(Clone, Copy)]
pub(super) struct Dropping<'s, 'a> {
    pub site: &'s Site<'a>,
    pub pile: &'s Pile,
    pub piece: &'s Piece<'a>,
}

impl<'a> Dropping<'_, 'a> {
    /// From a pose above its place, after sliding towards `pull`.
    pub fn from(&self, start: &Pose, pull: &Vec3) -> Option<Stand> {
        let (dimensions, mut pose) = (self.site.problem.dimensions(), *start);
        pose.translation += dimensions.upward() * self.site.slacks[0];
        for axis in (0..dimensions.up()).filter(|&axis| pull[axis] != 0.0) {
            let side = 2 * axis + usize::from(pull[axis] > 0.0);
            let most = (self.pile.room.side(side)
                - self.piece.bounds(self.site.problem, &pose).side(side))
            .clamp(0.0, LONGEST_SLIDE * self.site.columns.pitch);
            let travel = self
                .approach(&pose, &Aabb::side_normal(side), most, SPARES[axis], 0.0)
                .map_or(0.0, |approach| approach.travel);
            pose.translation += Aabb::side_normal(side) * travel;
        }
        let (pose, carriers) = self.fall(pose)?;
        (self.is_inside(&pose)
            && (!self.site.is_ruled || self.is_clear(&pose))
            && self.comes_out(&pose))
        .then_some((pose, carriers))
    }

    /// If it stands there already.
    pub fn as_it_is(&self, pose: &Pose) -> Option<Stand> {
        let (footing, stands) =
            self.footing(pose, self.site.slacks[0].max(0.1 * self.site.slacks[1]), 0.0);
        (stands && self.is_inside(pose) && self.is_clear(pose)).then_some((*pose, footing.carriers))
    }

    fn fall(&self, mut pose: Pose) -> Option<Stand> {
        let (problem, piece, dimensions) =
            (self.site.problem, self.piece, self.site.problem.dimensions());
        let (down, most, mut window) =
            (-dimensions.upward(), 2.0 * problem.reach(), LONGEST_TIP * piece.radius);
        for _ in 0..TIPPING_STEPS {
            pose.translation += down
                * Some(self.approach(&pose, &down, most, SPARES[2], 0.0)?.travel)
                    .filter(|travel| *travel < most)?;
            let (footing, stands) =
                self.footing(&pose, self.site.slacks[0], PART_FOOTING * piece.radius);
            if stands {
                return Some((pose, footing.carriers));
            }
            piece.may_tip(dimensions).then_some(())?;
            let mut landings = self.approach(&pose, &down, 0.0, SPARES[2], window)?.landings;
            landings.extend(footing.places.iter().map(|place| (0.0, *place)));
            let centre = pose.apply(&piece.centre);
            let (slope, pivot) = tilt(&landings, &centre, dimensions)?;
            // It is balanced on an edge, and there is nothing to be gained.
            (slope.norm() * piece.radius > PRECISION * self.site.slacks[0]).then_some(())?;
            let turn = turn_about(&dimensions.upward().cross(&slope));
            pose = Pose::new(turn, pivot - turn * pivot).after(&pose);
            pose.translation -= down * (0.5 * slope.norm() * piece.radius + self.site.slacks[0]);
            let bounds = piece.bounds(problem, &pose);
            pose.translation += dimensions.level(
                &((self.pile.room.low - bounds.low).sup(&Vec3::zeros())
                    + (self.pile.room.high - bounds.high).inf(&Vec3::zeros())),
            );
            window = (3.0 * slope.norm()).clamp(0.02, LONGEST_TIP) * piece.radius;
        }
        None
    }

    /// The ground, and the bodies whose boxes come near a region.
    fn around(&self, region: &Aabb) -> Vec<(usize, Placed<'a>)> {
        let (site, problem) = (self.site, self.site.problem);
        let region = region.grown(problem.widest_gap() + site.slacks[1]);
        let near = self
            .pile
            .laid
            .iter()
            .filter(|laid| laid.bounds.meets(&region))
            .flat_map(|laid| &site.pieces[laid.piece].members);
        let near = near.filter_map(|&(body, _)| {
            Some((
                body,
                Placed { solid: problem.part_of(body).solid(), pose: self.pile.poses[body]? },
            ))
        });
        // The last to be laid are on top, and so the likeliest to stop it.
        near.rev().chain(site.solids.iter().copied()).collect()
    }

    /// None if it is too close to something to begin with.
    fn approach(
        &self,
        pose: &Pose,
        way: &Vec3,
        most: f64,
        spare: f64,
        window: f64,
    ) -> Option<Approach> {
        let (problem, slack, bounds) =
            (self.site.problem, self.site.slacks[0], self.piece.bounds(self.site.problem, pose));
        let mut approach = Approach::new(way, most, window, PRECISION * slack);
        for (other, theirs) in
            self.around(&bounds.merged(&bounds.moved(&Pose::at(way * (most + window)))))
        {
            // A box's floor is met exactly.
            let spare = if other == problem.walls() && problem.enclosure.is_box() {
                0.0
            } else {
                spare * slack
            };
            for (body, own) in self.piece.placed(problem, pose) {
                approach.onto(own, theirs, problem.gap(body, other)? + spare)?;
            }
        }
        Some(approach)
    }

    /// And whether it stands, with its centre of mass this far within where it bears.
    fn footing(&self, pose: &Pose, slack: f64, margin: f64) -> (Footing, bool) {
        let (problem, dimensions) = (self.site.problem, self.site.problem.dimensions());
        let (bearing, others) = (
            Bearing { dimensions, slack, least_width: self.site.slacks[1] },
            self.around(&self.piece.bounds(problem, pose)),
        );
        let footing = Footing::of(
            problem,
            bearing,
            &self.piece.placed(problem, pose)[..self.piece.group],
            &others,
        );
        let overhang = dimensions.overhang(&footing.places, &pose.apply(&self.piece.centre));
        (footing, !self.piece.must_rest || overhang.is_some_and(|(beyond, _)| beyond <= -margin))
    }

    fn is_inside(&self, pose: &Pose) -> bool {
        let (problem, slack) = (self.site.problem, self.site.slacks[0]);
        let mut openings =
            problem.enclosure.barriers.iter().filter(|barrier| barrier.role == Role::Opening);
        self.pile.room.grown(slack).holds(&self.piece.bounds(problem, pose))
            && openings.all(|opening| {
                self.piece
                    .placed(problem, pose)
                    .iter()
                    .all(|(_, own)| overlap_depth(*own, opening.placed(), slack).is_none())
            })
    }

    /// Whether it keeps its gaps, and keeps out of zones and of what is kept for access.
    pub fn is_clear(&self, pose: &Pose) -> bool {
        let (problem, slack) =
            (self.site.problem, self.site.slacks[0].max(0.1 * self.site.slacks[1]));
        let is_apart = |a: Placed, b: Placed, gap: f64| {
            (gap <= slack || gap_below(a, b, gap - slack).is_none())
                && overlap_depth(a, b, slack).is_none()
        };
        let (members, others) =
            (self.piece.placed(problem, pose), self.around(&self.piece.bounds(problem, pose)));
        let mut poses = self.pile.poses.clone();
        self.piece.set(&mut poses, Some(pose));
        let view = crate::problem::View::new(problem, &poses);
        let is_own = |body: usize| members.iter().any(|(own, _)| *own == body);
        let keeps_gaps = |&(body, own): &(usize, Placed)| {
            problem.zones().all(|(bodies, solid)| {
                !bodies.contains(&body) || is_apart(own, Placed { solid, pose: solid.to_file }, 0.0)
            }) && others.iter().all(|&(other, theirs)| {
                problem.gap(body, other).is_none_or(|gap| is_apart(own, theirs, gap))
            })
        };
        let is_open = |(owner, solid): (usize, &crate::geometry::Solid)| {
            let Some(swept) =
                poses[owner].map(|pose| Placed { solid, pose: pose.after(&solid.to_file) })
            else {
                return true;
            };
            let mut others = view.placed().filter(|(body, _)| is_own(*body) != is_own(owner));
            others.all(|(body, _)| view.solid(body).is_none_or(|own| is_apart(own, swept, 0.0)))
        };
        members.iter().all(keeps_gaps) && problem.sweeps().all(is_open)
    }

    /// Straight up past the other pieces, so that the pile comes apart as it was built.
    fn comes_out(&self, pose: &Pose) -> bool {
        let (problem, mut above) = (self.site.problem, self.piece.bounds(self.site.problem, pose));
        above.high.z = f64::INFINITY;
        let is_in_way = |&(other, theirs): &(usize, Placed)| {
            other < problem.copies()
                && self.site.held[other].is_none()
                && self
                    .piece
                    .placed(problem, pose)
                    .iter()
                    .any(|(_, own)| is_blocked(*own, theirs, &Vec3::z(), self.site.slacks[0]))
        };
        !self.piece.must_come_out || !self.around(&above).iter().any(is_in_way)
    }
}

/// Tips a plane over the landings, each with the gap under it, until those that it touches surround the centre.
/// Returns how it then slopes, and a point that it has turned about.
fn tilt(landings: &[(f64, Vec3)], centre: &Vec3, dimensions: Dimensions) -> Option<(Vec3, Vec3)> {
    let mut gaps = Vec::from_iter(landings.iter().map(|(gap, _)| *gap));
    let size =
        Aabb::around(landings.iter().map(|(_, point)| *point).chain([*centre])).size().norm();
    let (mut slope, mut pivot) = (Vec3::zeros(), *centre);
    for _ in 0..TIPPING_STEPS {
        let least = gaps.iter().copied().reduce(f64::min)?;
        let touching = Vec::from_iter(
            gaps.iter()
                .zip(landings)
                .filter(|(gap, _)| **gap <= least + 1e-9 * size)
                .map(|(_, (_, point))| *point),
        );
        let (beyond, edge) = dimensions.overhang(&touching, centre)?;
        if beyond <= 1e-9 * size {
            break;
        }
        pivot = edge + dimensions.upward() * touching[0][dimensions.up()];
        let way = (dimensions.level(centre) - edge) / beyond;
        let arms = Vec::from_iter(
            landings.iter().map(|(_, point)| (dimensions.level(point) - edge).dot(&way)),
        );
        let ahead = gaps.iter().zip(&arms).filter(|(_, arm)| **arm > 1e-7 * size);
        let angle = ahead.map(|(gap, arm)| (gap - least) / arm).fold(LONGEST_TIP, f64::min);
        slope += way * angle;
        gaps.iter_mut().zip(arms).for_each(|(gap, arm)| *gap -= angle * arm);
        if slope.norm() >= LONGEST_TIP {
            break;
        }
    }
    Some((slope.cap_magnitude(LONGEST_TIP), pivot))
}
