//! The curves that show how a search converged, for the window and the report alike.

use crate::problem::Problem;
use crate::search::Snapshot;
use crate::words::figure;

/// A logarithmic scale spans no more than this factor; what is lower lies on its floor.
const WIDEST_RANGE: f64 = 1e4;

pub(crate) struct Curve {
    pub name: String,
    /// Each from 0 to 1: to the right with time, and upwards.
    pub points: Vec<[f64; 2]>,
    /// The labels of the scale's lower and upper end.
    pub ends: [String; 2],
}

/// The best legal result first, if there ever was one.
pub(crate) fn curves(problem: &Problem, snapshots: &[Snapshot]) -> Vec<Curve> {
    let lasted = snapshots.last().map_or(0.0, |last| last.seconds).max(1e-9);
    let curve = |name: &str, is_logarithmic: bool, value: &dyn Fn(&Snapshot) -> Option<f64>| {
        let values: Vec<[f64; 2]> = snapshots
            .iter()
            .filter_map(|snapshot| Some([snapshot.seconds / lasted, value(snapshot)?]))
            .collect();
        let high = values.iter().map(|[_, value]| *value).reduce(f64::max)?;
        let low = values.iter().map(|[_, value]| *value).fold(high, f64::min);
        let is_logarithmic = is_logarithmic && high > 0.0;
        let low = if is_logarithmic { low.max(high / WIDEST_RANGE) } else { low };
        let share = |value: f64| match is_logarithmic {
            _ if low == high => 0.5,
            true => (value.max(low) / low).ln() / (high / low).ln(),
            false => (value - low) / (high - low),
        };
        Some(Curve {
            name: if is_logarithmic { format!("{name} (log)") } else { name.to_owned() },
            points: values.iter().map(|[time, value]| [*time, share(*value)]).collect(),
            ends: [low, high].map(brief),
        })
    };
    let overlap = |snapshot: &Snapshot| {
        snapshot.penalties.iter().map(|(_, value)| *value).reduce(|sum, next| sum + next)
    };
    let general = [
        curve(&format!("best legal {}", problem.measure_name()), false, &|snapshot| snapshot.best),
        curve("overlap and broken rules", true, &overlap),
        curve("temperature", true, &|snapshot| snapshot.temperature),
        curve("acceptance, %", false, &|snapshot| snapshot.acceptance.map(|share| 100.0 * share)),
    ];
    let objectives = snapshots
        .iter()
        .rev()
        .find(|snapshot| !snapshot.objectives.is_empty())
        .into_iter()
        .flat_map(|last| &last.objectives)
        .map(|(term, _)| {
            let value = |snapshot: &Snapshot| {
                Some(snapshot.objectives.iter().find(|(name, _)| name == term)?.1)
            };
            curve(term, false, &value)
        });
    let mut all: Vec<Curve> = general.into_iter().chain(objectives).flatten().collect();
    // The best result holds until the next one.
    if let Some(best) =
        all.first_mut().filter(|_| snapshots.iter().any(|snapshot| snapshot.best.is_some()))
    {
        let steps = best.points.windows(2).flat_map(|pair| [[pair[1][0], pair[0][1]], pair[1]]);
        best.points = [best.points[0]].into_iter().chain(steps).collect();
    }
    all
}

/// Three significant digits, or four for what would be 1,000 or more.
pub(crate) fn brief(value: f64) -> String {
    if value.abs() >= 1e6 {
        return format!("{value:.2e}");
    }
    let digits = if value.abs() >= 1e3 { 3 } else { 2 };
    figure(format!("{value:.digits$e}").parse().unwrap_or(value))
}
