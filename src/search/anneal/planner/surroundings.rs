//! What it costs a route to pass a place: the distance fields of the solids, and the other routes.

use std::cell::Cell;

use crate::geometry::model::{FINEST, Model};
use crate::geometry::{Aabb, Dimensions, Material, Pose, Vec3};
use crate::problem::routes::Path;
use crate::search::anneal::draft::Draft;
use crate::search::anneal::ids::{Party, RouteId};
use crate::search::tuning::{ROUTE_MARGIN, ROUTE_TOLL, SQUEEZE_TOLL};

/// The steps in which a place that is too tight looks for room nearby.
const EASING_STEPS: usize = 3;
/// Passing through material costs as much as this many times the way across the enclosure.
const PIERCING: f64 = 30.0;

struct Solid<'a> {
    model: &'a Model,
    pose: Pose,
    /// None if its material is all around it.
    bounds: Option<Aabb>,
    /// What the centre line must keep from it.
    reach: f64,
    weight: f64,
}

struct Neighbour {
    points: Vec<Vec3>,
    bounds: Aabb,
    reach: f64,
    weight: f64,
}

/// In cells.
pub(super) struct Surroundings<'a> {
    solids: Vec<Solid<'a>>,
    neighbours: Vec<Neighbour>,
    pub room: Aabb,
    pub dimensions: Dimensions,
    /// What the centre line must keep from a wall.
    pub reach: f64,
    /// In packets of the kernel.
    pub work: Cell<u64>,
}

/// A place, and how much room there is.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub point: Vec3,
    /// How far the centre line could move from here and touch nothing; negative if it does.
    spare: f64,
    /// From the nearest solid's surface; negative in it.
    distance: f64,
    /// The way to more room.
    away: Vec3,
    /// On each unit of length.
    toll: f64,
}

impl<'a> Surroundings<'a> {
    pub fn new(draft: &'a Draft, route: RouteId) -> Self {
        let (instance, routes) = (draft.instance, &draft.instance.problem.routes);
        let (spec, cell) = (&routes[route], instance.cell);
        let (weight, reach) = (
            |other| draft.weights.get([Party::Route(route), other]),
            |gap: f64| gap / cell + ROUTE_MARGIN,
        );
        let solid = |model: &'a Model, pose: Pose, gap: f64, other: Party| Solid {
            model,
            pose,
            bounds: (model.material != Material::Outside).then(|| model.bounds.moved(&pose)),
            reach: reach(spec.radius() + gap),
            weight: weight(other),
        };
        let bodies = draft.placed().map(|(body, pose)| {
            solid(
                &instance.bodies[body].model,
                pose,
                spec.gap_to_body(body.index()),
                Party::Body(body),
            )
        });
        let barriers = (0..).zip(&instance.barriers).filter(|(_, barrier)| barrier.only.is_none());
        let barriers = barriers.map(|(index, barrier)| {
            solid(
                &barrier.model,
                barrier.pose,
                spec.gap_to_body(instance.problem.barrier_number(index as usize)),
                Party::Barrier(index),
            )
        });
        let zones = instance.route_zones[route]
            .iter()
            .map(|(rule, zone)| solid(&zone.model, zone.pose, 0.0, Party::Rule(*rule)));
        let neighbour = |other: RouteId| {
            let (theirs, mut path) = (&routes[other], Path::default());
            path.trace(
                &draft.courses[other].corners(&theirs.ends(&draft.view())?),
                theirs.bend_radius,
                2,
            );
            let points: Vec<Vec3> = path.points.iter().map(|point| point / cell).collect();
            let reach = reach(spec.gap_to_route(other.index(), theirs));
            Some(Neighbour {
                bounds: Aabb::around(points.iter().copied()),
                points,
                reach,
                weight: weight(Party::Route(other)),
            })
        };
        Self {
            solids: bodies.chain(barriers).chain(zones).collect(),
            neighbours: instance
                .route_ids()
                .filter(|other| *other != route)
                .filter_map(neighbour)
                .collect(),
            room: instance.problem.enclosure.bounds.scaled(1.0 / cell),
            dimensions: instance.dimensions,
            reach: reach(spec.radius() + spec.clearance),
            work: Cell::new(0),
        }
    }

    pub fn spot(&self, point: &Vec3) -> Spot {
        let mut spot = Spot {
            point: *point,
            spare: f64::INFINITY,
            distance: f64::INFINITY,
            away: Vec3::zeros(),
            toll: 0.0,
        };
        let note = |spot: &mut Spot, (distance, away): (f64, Vec3), reach: f64, toll: f64| {
            if distance - reach < spot.spare {
                (spot.spare, spot.away) = (distance - reach, away);
            }
            spot.toll += toll * (1.0 - distance / reach).max(0.0).powi(2);
            distance
        };
        for side in self.dimensions.sides() {
            let outward = Aabb::side_normal(side);
            let distance = note(
                &mut spot,
                (self.room.side(side) - point.dot(&outward), -outward),
                self.reach,
                SQUEEZE_TOLL,
            );
            spot.distance = spot.distance.min(distance);
        }
        let is_near = |spot: &Spot, bounds: &Aabb, reach: f64| {
            bounds.squared_distance(point) < (reach + spot.spare.max(0.0)).powi(2)
        };
        for solid in &self.solids {
            if solid.bounds.is_none_or(|bounds| is_near(&spot, &bounds, solid.reach)) {
                let (distance, away) = solid.model.distance_at(&solid.pose, point, FINEST);
                // Beyond its grid, a field overstates the distance.
                let distance = if distance > 2.0 * solid.reach {
                    (0.7 * distance).max(2.0 * solid.reach)
                } else {
                    distance
                };
                spot.distance =
                    note(&mut spot, (distance, away), solid.reach, SQUEEZE_TOLL * solid.weight)
                        .min(spot.distance);
                self.work.set(self.work.get() + 1);
            }
        }
        for other in &self.neighbours {
            if is_near(&spot, &other.bounds, other.reach) {
                let offset = |ends: &[Vec3]| {
                    let run = ends[1] - ends[0];
                    point
                        - ends[0]
                        - run
                            * ((point - ends[0]).dot(&run) / run.norm_squared().max(1e-12))
                                .clamp(0.0, 1.0)
                };
                let nearest = other
                    .points
                    .windows(2)
                    .map(offset)
                    .min_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
                    .unwrap_or_default();
                note(
                    &mut spot,
                    (nearest.norm(), nearest.try_normalize(0.0).unwrap_or_default()),
                    other.reach,
                    ROUTE_TOLL * other.weight,
                );
                self.work.set(self.work.get() + 1);
            }
        }
        self.work.set(self.work.get() + 2 + self.solids.len() as u64 / 8);
        spot
    }

    /// The roomiest spot that is found within `leeway` of a point. So a grid that is coarser than a
    /// gap still has nodes in its middle.
    pub fn eased(&self, point: &Vec3, leeway: f64) -> Spot {
        let mut best = self.spot(point);
        for step in 1..=EASING_STEPS {
            let moved = best.point
                + self.dimensions.confined(best.away) * (-1.1 * best.spare / step as f64);
            if best.spare >= 0.0 || (moved - point).norm() > leeway {
                break;
            }
            best = Some(self.spot(&moved)).filter(|spot| spot.spare > best.spare).unwrap_or(best);
        }
        best
    }

    /// The point that far from a port, or nearer if something is in the way.
    pub fn end_of_lead(&self, port: &Vec3, direction: &Vec3, lead: f64) -> Vec3 {
        let points = [1.0, 0.8, 0.6, 0.4].map(|share| port + direction * (share * lead));
        points
            .into_iter()
            .min_by(|a, b| self.spot(a).toll.total_cmp(&self.spot(b).toll))
            .unwrap_or(points[0])
    }

    /// The length of a straight run, with its tolls. It is halved until its ends show it to be clear.
    pub fn cost_between(&self, from: &Spot, to: &Spot) -> f64 {
        let length = (to.point - from.point).norm();
        if from.spare.min(to.spare) >= 0.0 && from.spare + to.spare >= length {
            length
        } else if length > self.reach && from.distance.max(to.distance) > 0.0 {
            let middle = self.spot(&from.point.lerp(&to.point, 0.5));
            self.cost_between(from, &middle) + self.cost_between(&middle, to)
        } else {
            let may_pierce =
                from.distance.min(to.distance) <= 0.0 || from.distance + to.distance <= length;
            length * (1.0 + 0.5 * (from.toll + to.toll))
                + f64::from(may_pierce) * PIERCING * self.room.size().norm()
        }
    }
}
