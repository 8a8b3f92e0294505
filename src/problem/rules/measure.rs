//! Measures the rules that are numbers: how far each is from its limits, and which way is better.
//! The search, the finish and the verdict all read the same measures.

use super::{Axis, Finding, Kind, Quantity, Range, Rule};
use crate::geometry::Vec3;
use crate::geometry::exact::{Placed, near_points};
use crate::problem::likeness::{LEAST_DIFFERENCE, difference};
use crate::problem::linkage::Tie;
use crate::problem::{Pull, Site, View};

/// A tie that is off by less than this share of the enclosure's diagonal is only rounding.
const RESTORED: f64 = 1e-9;

type Report<'r> = &'r mut dyn FnMut(Finding);

fn length(report: Report, value: f64, range: Range, bodies: [Option<usize>; 2], pulls: &[Pull]) {
    report(Finding { value, range, quantity: Quantity::Length, bodies, pulls });
}

impl Rule {
    /// What concerns a part that is left out is skipped.
    pub fn measure(&self, view: &View, report: Report) {
        match &self.kind {
            Kind::Position { sites, axis, by_extents, range } => {
                sites
                    .iter()
                    .for_each(|site| _ = position(view, site, axis, *by_extents, *range, report));
            }
            Kind::Order { pairs, axis, by_extents, range } => {
                pairs
                    .iter()
                    .for_each(|pair| _ = order(view, pair, axis, *by_extents, *range, report));
            }
            Kind::Distance { pairs, range } => {
                pairs.iter().for_each(|pair| _ = distance(view, pair, *range, report))
            }
            Kind::Tilt { bodies, range } => {
                bodies.iter().for_each(|&body| _ = tilt(view, body, *range, report))
            }
            Kind::CentreOfGravity(region) => {
                let (centre, mass) = view.centre_of_gravity();
                for axis in 0..view.problem.dimensions().count() {
                    let pulls: Vec<Pull> = view.gravity_pulls(Vec3::ith(axis, 1.0), mass).collect();
                    length(
                        report,
                        centre[axis],
                        Range { min: region.low[axis], max: region.high[axis] },
                        [None; 2],
                        &pulls,
                    );
                }
            }
            Kind::Spacing { sites, direction, ends, range } => {
                steps(view, sites, direction, *ends, |step, bodies, pulls| {
                    length(report, step, *range, bodies, pulls)
                });
            }
            Kind::Support { sites, supports, direction, within } => {
                sites.iter().for_each(|site| {
                    _ = support(view, site, supports, *direction, *within, report)
                });
            }
            Kind::Unlike(other) => {
                let mut pulls = Vec::new();
                let value = difference(view, other, &mut pulls);
                length(
                    report,
                    value,
                    Range { min: LEAST_DIFFERENCE * view.problem.reach(), max: f64::INFINITY },
                    [None; 2],
                    &pulls,
                );
            }
            // Shifts cannot always restore ties: two points of a part on one line also fix its turn.
            Kind::Tied { ties, .. } => {
                ties.iter().for_each(|tie| _ = unrestored(view, tie, report))
            }
            Kind::Zone { .. } | Kind::Access { .. } => {}
        }
    }
}

impl Axis {
    /// The direction in the enclosure, the origin of its frame, and the body that carries that.
    fn placed(&self, view: &View) -> Option<(Vec3, Vec3, Option<usize>)> {
        if self.frames.is_empty() {
            return Some((self.direction, Vec3::zeros(), None));
        }
        self.frames.iter().find_map(|&body| {
            let pose = view.pose(body)?.after(&view.part(body).solid().to_file.inverse());
            Some((pose.rotation * self.direction, pose.translation, Some(body)))
        })
    }
}

/// A named point is its own extent.
fn end_of(view: &View, site: &Site, by_extents: bool, direction: &Vec3) -> Option<Vec3> {
    if by_extents && site.point_name.is_none() {
        view.farthest(site.body, direction)
    } else {
        view.at(site)
    }
}

fn position(
    view: &View,
    site: &Site,
    axis: &Axis,
    by_extents: bool,
    range: Range,
    report: Report,
) -> Option<()> {
    let (direction, origin, frame) = axis.placed(view)?;
    let sides = [
        (-1.0, Range { max: f64::INFINITY, ..range }),
        (1.0, Range { min: f64::NEG_INFINITY, ..range }),
    ];
    for (sign, range) in
        sides.into_iter().filter(|(_, range)| range.min.is_finite() || range.max.is_finite())
    {
        let point = end_of(view, site, by_extents, &(direction * sign))?;
        let frame =
            view.pull(frame.unwrap_or(site.body), &point, -direction * f64::from(frame.is_some()));
        length(
            report,
            (point - origin).dot(&direction),
            range,
            [Some(site.body), None],
            &[view.pull(site.body, &point, direction), frame],
        );
    }
    Some(())
}

fn order(
    view: &View,
    [first, second]: &[Site; 2],
    axis: &Axis,
    by_extents: bool,
    range: Range,
    report: Report,
) -> Option<()> {
    let (direction, _, frame) = axis.placed(view)?;
    let (from, to) = (
        end_of(view, first, by_extents, &direction)?,
        end_of(view, second, by_extents, &-direction)?,
    );
    let turning = direction.cross(&(to - from)) * f64::from(frame.is_some());
    let pulls = [
        view.pull(first.body, &from, -direction),
        view.pull(second.body, &to, direction),
        Pull::turning(frame.unwrap_or(first.body), turning),
    ];
    length(
        report,
        (to - from).dot(&direction),
        range,
        [Some(first.body), Some(second.body)],
        &pulls,
    );
    Some(())
}

fn distance(
    view: &View,
    [first, second]: &[Site; 2],
    mut range: Range,
    report: Report,
) -> Option<()> {
    let placed = |site: &Site| {
        Some(Placed { solid: view.part(site.body).solid(), pose: view.pose(site.body)? })
    };
    let (mut from, mut to, mut quantity) = (view.at(first)?, view.at(second)?, Quantity::Length);
    let mut is_inside = false;
    match (&first.point_name, &second.point_name) {
        (None, None) if range.max.is_infinite() => return None,
        (None, None) => {
            // The least gap is held as a clearance.
            (range.min, quantity) = (f64::NEG_INFINITY, Quantity::Gap);
            [from, to] = near_points(placed(first)?, placed(second)?);
        }
        (None, Some(_)) => {
            (from, is_inside) = (placed(first)?.nearest(&to), placed(first)?.holds(&to))
        }
        (Some(_), None) => {
            (to, is_inside) = (placed(second)?.nearest(&from), placed(second)?.holds(&from))
        }
        (Some(_), Some(_)) => {}
    }
    if is_inside {
        quantity = Quantity::ToSurface;
        range.min = if range.min > 0.0 { range.min } else { f64::NEG_INFINITY };
    }
    let sign = if is_inside { -1.0 } else { 1.0 };
    let direction = (to - from).try_normalize(0.0).unwrap_or_else(Vec3::z) * sign;
    let pulls = [view.pull(first.body, &from, -direction), view.pull(second.body, &to, direction)];
    report(Finding {
        value: (to - from).norm() * sign,
        range,
        quantity,
        bodies: [Some(first.body), Some(second.body)],
        pulls: &pulls,
    });
    Some(())
}

fn unrestored(view: &View, tie: &Tie, report: Report) -> Option<()> {
    let error = tie
        .error(|body| view.pose(body))
        .filter(|error| error.abs() > RESTORED * view.problem.reach())?;
    let bodies = [Some(tie.site.body), tie.other.as_ref().map(|other| other.body)];
    length(report, error, Range { min: 0.0, max: 0.0 }, bodies, &tie.pulls(view)?);
    Some(())
}

fn tilt(view: &View, body: usize, range: Range, report: Report) -> Option<()> {
    let solid = view.part(body).solid();
    let upward = view.problem.dimensions().upward();
    let up = view.pose(body)?.rotation * solid.to_file.rotation.tr_mul(&upward);
    let any_way = if solid.is_flat() { Vec3::z() } else { Vec3::x() };
    let pulls = [Pull::turning(body, upward.cross(&up).try_normalize(0.0).unwrap_or(any_way))];
    report(Finding {
        value: upward.cross(&up).norm().atan2(upward.dot(&up)),
        range,
        quantity: Quantity::Angle(solid.radius),
        bodies: [Some(body), None],
        pulls: &pulls,
    });
    Some(())
}

/// Visits each step between neighbours along a direction, and from and to the ends.
pub(in crate::problem) fn steps(
    view: &View,
    sites: &[Site],
    direction: &Vec3,
    ends: Option<[f64; 2]>,
    mut visit: impl FnMut(f64, [Option<usize>; 2], &[Pull]),
) {
    let stop = |site: &Site| {
        view.at(site)
            .map(|point| (point.dot(direction), Some(view.pull(site.body, &point, *direction))))
    };
    let mut stops: Vec<(f64, Option<Pull>)> = sites.iter().filter_map(stop).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some([start, end]) = ends {
        stops.insert(0, (start, None));
        stops.push((end, None));
    }
    for pair in stops.windows(2) {
        let ((from, back), (to, ahead)) = (pair[0], pair[1]);
        let pulls: Vec<Pull> = back.map(|pull| pull.times(-1.0)).into_iter().chain(ahead).collect();
        visit(to - from, [back, ahead].map(|pull| pull.map(|pull| pull.body)), &pulls);
    }
}

fn support(
    view: &View,
    site: &Site,
    supports: &[Site],
    direction: Option<Vec3>,
    within: f64,
    report: Report,
) -> Option<()> {
    let (point, range) = (view.at(site)?, Range { min: f64::NEG_INFINITY, max: within });
    let offset = |to: &Vec3| {
        direction.map_or(point - to, |direction| direction * direction.dot(&(point - to)))
    };
    let placed = supports
        .iter()
        .filter(|other| other.body != site.body)
        .filter_map(|other| Some((other.body, view.at(other)?)));
    match placed.min_by(|a, b| offset(&a.1).norm().total_cmp(&offset(&b.1).norm())) {
        Some((body, to)) => {
            let away = offset(&to).try_normalize(0.0).unwrap_or_default();
            length(
                report,
                offset(&to).norm(),
                range,
                [Some(site.body), Some(body)],
                &[view.pull(site.body, &point, away), view.pull(body, &to, -away)],
            );
        }
        // With no support at all, it is as far from one as the enclosure allows.
        None => length(report, within + view.problem.reach(), range, [Some(site.body), None], &[]),
    }
    Some(())
}
