//! Checks mounted points by their rays, and finds the parts that nothing holds.

use super::roster::Body;
use crate::problem::View;
use crate::problem::rules::{Mount, Rule, SQUARE, Support};
use crate::words::figure;

/// What rounding may add to a foot's angle, in radians.
const ROUNDING: f64 = 1e-9;

/// How a mounted point fails.
pub(super) struct Fault {
    /// A length, or degrees.
    pub amount: f64,
    pub is_angle: bool,
    pub words: String,
}

/// What the foot stands on. None if its part is left out.
pub(super) fn stand(
    view: &View,
    mount: &Mount,
    foot: usize,
    slack: f64,
) -> Option<Result<usize, Fault>> {
    let (problem, point) =
        (view.problem, mount.feet[foot].0.point_name.as_deref().unwrap_or_default());
    let hits = mount.hits(view, foot, f64::INFINITY, slack)?;
    let Some(&(first, carrier)) = hits.iter().min_by(|a, b| a.0.length.total_cmp(&b.0.length))
    else {
        let words = format!("`{point}`, which faces nothing that it may be mounted on");
        return Some(Err(Fault { amount: problem.reach(), is_angle: false, words }));
    };
    let (off, name) = ((first.length - mount.gap).abs(), problem.label(carrier));
    if off > slack {
        let [off_by, found, needed] =
            [off, first.length, mount.gap].map(|length| problem.length(length));
        let words =
            format!("{off_by}: `{point}` stands {found} from {name}, and must stand {needed}");
        return Some(Err(Fault { amount: off, is_angle: false, words }));
    }
    // On an edge, the squarer face counts.
    let met = hits.iter().filter(|(hit, _)| hit.length <= mount.gap + slack);
    let &(squarest, carrier) = met.max_by(|a, b| a.0.cosine.total_cmp(&b.0.cosine))?;
    let angle = squarest.cosine.min(1.0).acos();
    Some(if angle <= SQUARE + ROUNDING {
        Ok(carrier)
    } else {
        let amount = (angle - SQUARE).to_degrees();
        let words = format!(
            "{} degrees: `{point}` is {} degrees from square to {name}",
            figure(amount),
            figure(angle.to_degrees())
        );
        Err(Fault { amount, is_angle: true, words })
    })
}

/// The placements that no chain of mounts, supports and groups joins to something fixed.
pub(super) fn unheld(view: &View, bodies: &[Body], slack: f64) -> Vec<usize> {
    let problem = view.problem;
    if problem.rules.mountings.is_empty() {
        return Vec::new();
    }
    // A mount holds both ways: a cover that is fixed holds what it is mounted on.
    let mut joined = vec![Vec::new(); problem.walls() + 1];
    for (mounting, foot) in
        problem.rules.mountings.iter().flat_map(|own| own.feet.iter().map(move |foot| (own, foot)))
    {
        if let Some(Ok(carrier)) = stand(view, &foot.rule, foot.case, slack) {
            joined[problem.leader(carrier)].push(mounting.body);
            joined[mounting.body].push(problem.leader(carrier));
        }
    }
    for support in problem.rules.all.iter().filter_map(Rule::as_a::<Support>) {
        let placed = support.supports.iter().filter(|site| view.pose(site.body).is_some());
        placed.for_each(|site| {
            joined[problem.leader(site.body)]
                .extend(support.sites.iter().map(|own| problem.leader(own.body)))
        });
    }
    let is_fixed =
        |body: &usize| *body >= problem.copies() || problem.part_of(*body).fixed.is_some();
    let (mut is_held, mut open) =
        (vec![false; joined.len()], Vec::from_iter((0..joined.len()).filter(is_fixed)));
    while let Some(body) = open.pop() {
        is_held[body] = true;
        open.append(&mut joined[body]);
    }
    bodies
        .iter()
        .filter(|body| !is_held[problem.leader(body.body)])
        .map(|body| body.placement)
        .collect()
}
