//! A program written against release 0.1, and files that it wrote. None of this may need a change.

use std::path::{Path, PathBuf};
use std::process::Command;

use packbay::{
    Alternative, Budget, Cancel, Enclosure, Error, Goal, Layout, Method, Objective, ObjectiveValue,
    Part, Place, Placed, Placement, Problem, ProblemBuilder, Progress, Removal, Rotation, Route,
    RouteMeasures, RuleMargin, Scene, Schedule, Settings, Shape, Solution, Units, Verdict,
    Violation, ViolationKind, Visit, solve, verify,
};

fn saved(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/saved").join(name)
}

struct Leftward;

impl Objective for Leftward {
    fn value(&self, parts: &[Placed]) -> f64 {
        parts.iter().filter(|part| part.name() == "can").map(|part| part.point([0.0; 3])[0]).sum()
    }
}

#[test]
fn a_program_builds_solves_and_verifies() -> Result<(), Error> {
    let room =
        Enclosure::cuboid([60.0, 30.0, 30.0])?.with_obstacle("sill", &Shape::cuboid([2.0; 3])?);
    let can = Part::new("can", Shape::cylinder(10.0, 20.0)?).with_rotation(Rotation::Upright);
    let builder: ProblemBuilder = Problem::builder(room).units(Units::Centimetres).goal(Goal::Fit);
    let problem = builder.clearance(1.0).wall_clearance(0.5).part(can.with_count(2)).build()?;
    let problem = problem.with_objective("leftward", 1.0, Leftward)?;

    let (mut settings, mut moves) = (Settings::default(), 0);
    (settings.method, settings.schedule) = (Some(Method::Anneal), Schedule::Huang);
    (settings.budget, settings.cancel) = (Budget::Moves(2000), Cancel::default());
    (settings.threads, settings.alternatives) = (1, 2);
    let Solution { layout, verdict, alternatives, removal, .. } =
        solve(&problem, &settings, |progress: &Progress| moves = progress.moves)?;
    let removal: Option<Removal> = removal;
    assert!(verdict.is_legal() && removal.is_some() && moves > 0);
    assert!(alternatives.iter().all(|other: &Alternative| other.verdict.is_legal()));

    let copy = |copy| Placement::new("can", copy, layout.placements[0].transform);
    let violations: Vec<Violation> =
        verify(&problem, &Layout::new(vec![copy(0), copy(1)])).violations;
    assert!(violations.iter().any(|violation| violation.kind == ViolationKind::Overlap));
    Ok(())
}

#[test]
fn a_program_reads_visits_and_errors() -> Result<(), Error> {
    let board =
        Part::new("board", Shape::rectangle([4.0; 2])?).with_area("pad", [1.0; 2], [1.0; 2]);
    let problem =
        Problem::builder(Enclosure::space(&Shape::rectangle([9.0; 2])?)?).part(board).build()?;
    let unmoved = std::array::from_fn(|row| std::array::from_fn(|column| f64::from(row == column)));
    let visits: Vec<Visit> =
        problem.sequence(&Layout::new(vec![Placement::new("board", 0, unmoved)]));
    assert_eq!((visits[0].part, visits[0].area), ("board", "pad"));
    let refused = Scene::load(saved("layout.json"));
    assert!(matches!(refused, Err(Error::Malformed { place: Place::Line(1), .. })));
    Ok(())
}

#[test]
fn a_saved_layout_is_legal_and_has_the_values_that_it_states() -> Result<(), Error> {
    let Scene { problem, warnings, .. } = Scene::load(saved("scene.toml"))?;
    let layout = Layout::load(saved("layout.json"))?;
    let verdict: Verdict = verify(&problem, &layout);
    assert!(verdict.is_legal() && warnings.is_empty());
    let (Route { name, .. }, RouteMeasures { length, .. }) =
        (&layout.routes[0], &verdict.routes[0]);
    assert!(name == "hose" && *length > 0.0);

    let text = std::fs::read(saved("layout.json")).unwrap();
    let stated: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let RuleMargin { name, holds, .. } = &verdict.rules[0];
    assert!(*holds && stated["rules"][0]["name"] == **name);
    assert_eq!(verdict.objectives.len(), 2);
    for (index, ObjectiveValue { name, value, .. }) in verdict.objectives.iter().enumerate() {
        let stated = &stated["objectives"][index];
        assert!(
            stated["name"] == **name && (stated["value"].as_f64().unwrap() - value).abs() < 1e-6
        );
    }
    Ok(())
}

#[test]
fn a_saved_trace_is_replayed() {
    let scratch = tempfile::tempdir().unwrap();
    let film = scratch.path().join("film.gif");
    let mut view = Command::new(env!("CARGO_BIN_EXE_packbay"));
    let output = view.arg("view").arg(saved("")).arg("--gif").arg(&film).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    assert!(std::fs::read(film).unwrap().starts_with(b"GIF"));
}
