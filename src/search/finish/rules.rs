//! The scene's rules as constraints of one round of the finish.

use crate::geometry::Pose;
use crate::problem::{Problem, Slope, View};

/// Ties are this many times as stiff as contacts.
const TIE_STIFFNESS: f64 = 3.0;

/// `gap` plus the slopes' share of the motions must not be negative.
pub(super) struct Constraint {
    pub gap: f64,
    pub slopes: Vec<Slope>,
    /// One half of an equation, which must not be given a margin.
    pub is_tie: bool,
}

impl Constraint {
    /// The two that hold a value at zero.
    pub fn equation(error: f64, slopes: &[Slope]) -> [Self; 2] {
        [TIE_STIFFNESS, -TIE_STIFFNESS].map(|way| Self {
            gap: way * error,
            slopes: slopes.iter().map(|slope| slope.times(way)).collect(),
            is_tie: true,
        })
    }
}

/// Those that are within `reach` of being broken.
pub(super) fn constraints(
    problem: &Problem,
    poses: &[Option<Pose>],
    reach: f64,
) -> Vec<Constraint> {
    let (view, mut constraints) = (View::new(problem, poses), Vec::new());
    for rule in &problem.rules.all {
        rule.measure(&view, &mut |finding| {
            for (excess, factor) in finding.excesses().filter(|(excess, _)| *excess > -reach) {
                constraints.push(Constraint {
                    gap: -excess,
                    slopes: finding.slopes.iter().map(|slope| slope.times(-factor)).collect(),
                    is_tie: false,
                });
            }
        });
    }
    for tie in problem.rules.linkages.iter().flat_map(|linkage| &linkage.ties) {
        let Some((error, slopes)) = tie.error(|body| view.pose(body)).zip(tie.slopes(&view)) else {
            continue;
        };
        constraints.extend(Constraint::equation(error, &slopes));
    }
    constraints
}
