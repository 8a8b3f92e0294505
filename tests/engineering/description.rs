//! Scenes that are written in Rust or as JSON.

use packbay::description::{Anchor, Description, Enclosure, Link, LinkEnd, Obstacle, Part, rules};
use packbay::{Export, Folder, Layout, Scene, Shape, verify};
use serde_json::{Value, json};

use crate::harness::{BASE, assert_near, in_a_row, settings, try_load};

fn message(data: Value) -> String {
    Description::from_data(data).and_then(|own| Scene::new(own, ".")).unwrap_err().to_string()
}

#[test]
fn rust_json_and_toml_say_the_same() {
    let cube = |name: &str| Part::new().name(name).cuboid([10.0; 3]).tags("cube");
    let rust = Description::new()
        .enclosure(Enclosure::new().cuboid([100.0, 60.0, 40.0]))
        .part(cube("a"))
        .part(cube("b"))
        .part(Part::new().name("plate").mesh(Shape::cuboid([20.0, 10.0, 4.0]).unwrap()))
        .rule(rules::Distance::new(["cube", "plate"]).min(15.0))
        .link(Link::new([LinkEnd::from("a"), Anchor::new([5.0, 5.0, 35.0]).into()]).weight(2.0));
    let json: Description = serde_json::from_str(&serde_json::to_string(&rust).unwrap()).unwrap();
    let toml = "[[rule]]\ndistance = ['cube', 'plate']\nmin = 15\n[[link]]\nbetween = ['a', { at = [5, 5, 35] }]\nweight = 2";
    let [rust, json] = [rust, json].map(|own| Scene::new(own, ".").unwrap().problem);
    for problem in [rust, json, try_load(&format!("{BASE}{toml}")).unwrap()] {
        let verdict = verify(&problem, &in_a_row());
        assert_eq!(verdict.rules[0].name, "distance cube, plate");
        assert_near(verdict.rules[0].margin.unwrap(), 5.0, 1e-6);
        assert_near(verdict.objectives[0].value, 60.0, 1e-6);
    }
}

#[test]
fn a_mistake_is_named_by_its_path() {
    let part = json!([{"name": "a", "box": [1, 1, 1]}]);
    let mistakes = [
        ("rule", json!({"tilt": "a", "max": "5"}), "rule.0.max: `max` must be a finite number"),
        (
            "rule",
            json!({"tlit": "a", "max": 5}),
            "rule.0.tlit: unknown key `tlit`; did you mean `tilt`?",
        ),
        ("rule", json!({"keep_in": "a", "zone": {"bx": 1}}), "rule.0.zone.bx: unknown key"),
        (
            "rule",
            json!({"tilt": "b", "max": 5}),
            "rule.0.tilt: no part, obstacle or tag is named `b`",
        ),
        ("objective", json!({"minimise": "inertai"}), "objective.0.minimise: `minimise` cannot be"),
        ("objective", json!({"minimise": "inertia"}), "objective.0.about: `about` is missing"),
        ("link", json!({"between": ["a", {"at": [1]}]}), "link.0.between.1.at: `at` must be three"),
        (
            "obstacle",
            json!({"mesh": {"faces": [[0, 1, 2]]}}),
            "obstacle.0.mesh.faces: `faces` must",
        ),
    ];
    for (key, table, expected) in mistakes {
        let found = message(json!({"enclosure": {"box": [9, 9, 9]}, "part": part, key: [table]}));
        assert!(found.starts_with(expected), "{found}");
    }
    let lost =
        Description::new().enclosure(Enclosure::new().cuboid([9.0; 3]).translate([f64::NAN; 3]));
    assert!(Scene::new(lost, ".").unwrap_err().to_string().starts_with("enclosure.translate: "));
}

#[test]
fn a_saved_folder_holds_a_scene_that_stands_alone() {
    let ring = [[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]];
    let frame = Shape::polygon(&ring, &[vec![[2.0, 2.0], [7.0, 2.0], [7.0, 7.0]]]).unwrap();
    let flat = Description::new()
        .enclosure(Enclosure::new().cuboid([40.0, 20.0]))
        .obstacle(Obstacle::new().circle(4.0))
        .part(Part::new().name("frame").mesh(frame).count(2));
    let solid = Description::new()
        .enclosure(Enclosure::new().cuboid([400.0; 3]))
        .part(Part::new().mesh("cube.stl"))
        .part(Part::new().name("can").mesh(Shape::cylinder(9.0, 9.0).unwrap()));
    for description in [flat, solid] {
        let (scene, settings) = (Scene::new(description, "meshes").unwrap(), settings(2000));
        let out = tempfile::tempdir().unwrap();
        let folder = Folder::prepare(&out, &scene, &settings, &[Export::Csv], false).unwrap();
        let run = scene.pack(&settings, |_| ()).unwrap();
        folder.save(&run).unwrap();
        let path = |name: &str| out.path().join(name);
        scene.export(&run.solution.layout, path("own.csv"), false).unwrap();
        assert_eq!(
            std::fs::read(path("own.csv")).unwrap(),
            std::fs::read(path("assembly.csv")).unwrap()
        );
        assert!(
            ["report.html", "preview.png", "trace.json.gz"].iter().all(|name| path(name).is_file())
        );

        let again = Scene::load(path("scene.toml")).unwrap().problem;
        let verdict = verify(&again, &Layout::load(path("layout.json")).unwrap());
        assert!(verdict.is_legal());
        assert_near(verdict.density, run.solution.verdict.density, 1e-9);
    }
}
