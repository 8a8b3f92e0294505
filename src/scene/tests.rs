use std::path::Path;

use super::Scene;
use crate::fixtures::assert_near;
use crate::problem::{Goal, Rotation};

const SCENE: &str = r#"goal = "height"
clearance = 2
rotation = "upright"

[enclosure]
box = [100, 80.5, 60]

[[part]]
name = "cube"
mesh = "meshes/cube.stl"
units = "cm"
count = 2

[[part]]
name = "can"
cylinder = { diameter = 10, height = 20 }
rotation = [0, 180]
"#;

fn parse(text: &str) -> Result<Scene, String> {
    Scene::parse(text, Path::new("scene.toml"), &[]).map_err(|error| error.to_string())
}

#[test]
fn a_scene_becomes_its_problem_however_it_is_spelt() {
    let spelt = SCENE
        .replace("height\"", "Height\"")
        .replace("\"cm\"", "\"CM\"")
        .replace("count = 2", "count = 2.0")
        .replace("\"meshes/cube.stl\"", r"'meshes\cube.stl'")
        .replace('\n', "\r\n");
    for text in [SCENE, &spelt] {
        let problem = parse(text).unwrap().problem;
        assert_eq!(
            (problem.goal, problem.clearance, problem.enclosure.bounds.high.y),
            (Goal::Height, 2.0, 80.5)
        );
        let [cube, can] = &problem.parts[..] else { panic!("two parts") };
        assert_eq!(
            (cube.count, &cube.rotation, &can.rotation),
            (2, &Rotation::Upright, &Rotation::Turns(vec![0.0, 180.0]))
        );
        assert_near(cube.solid().volume, 1e6, 1e-3);
        assert_near(can.solid().volume, 1570.8, 1.0);
    }
}

#[test]
fn each_mistake_is_named_with_its_line() {
    let mistakes = [
        (
            "clearance =",
            "clearence =",
            "scene.toml:2: unknown key `clearence`; did you mean `clearance`?",
        ),
        ("count = 2", "cuont = 2", ":12: unknown key `cuont`; did you mean `count`?"),
        ("count = 2", "goal = \"fit\"", ":12: unknown key `goal`; it belongs at the top"),
        ("\"height\"", "\"hieght\"", ":1: `goal` cannot be `hieght`; did you mean `height`?"),
        ("= 2\nrot", "= -2\nrot", ":2: `clearance` must be a length of zero or more"),
        ("= 2\nrot", "= nan\nrot", ":2: `clearance` must be a finite number"),
        ("= 2\nrot", "= 2,5\nrot", ":2: a decimal comma"),
        ("80.5", "80,5", ":6: `box` must be three numbers, [x, y, z], not 4; a decimal comma"),
        ("80.5", "-80.5", ":6: `box` must have sizes above zero, not -80.5"),
        ("diameter = 10", "diameter = 0", ":16: `cylinder` must have sizes above zero"),
        ("diameter = 10,", "", ":16: `cylinder` needs a `diameter`"),
        ("\"can\"", "\"cube\"", ":15: `name` repeats \"cube\""),
        ("count = 2", "count = 0", ":12: `count` must be a whole number"),
        ("count = 2", "count = 1e9", ":12: `count` takes the scene past the limit"),
        ("count = 2", "box = [1, 1, 1]", ":12: a part has both `mesh` and `box`"),
        ("[0, 180]", "[]", ":17: `rotation` must list"),
        ("cube.stl", "gone.stl", "scene.toml:10: meshes/gone.stl: cannot be read"),
        ("meshes/cube", r"meshes\cube", ":10: a backslash"),
        ("[enclosure]\nbox = [100, 80.5, 60]", "", "scene.toml: the scene has no [enclosure]"),
    ];
    for (right, wrong, expected) in mistakes {
        let message = parse(&SCENE.replacen(right, wrong, 1)).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mangled_scenes_never_panic() {
    let texts = crate::fixtures::mangled(SCENE.as_bytes(), 1000);
    let read: Vec<bool> =
        texts.map(|bytes| parse(&crate::formats::text::decode(&bytes).content).is_ok()).collect();
    assert!(read.contains(&true) && read.contains(&false));
}

#[test]
fn a_pattern_stands_for_each_file_that_it_matches() {
    let names = |entry: &str| {
        let scene = parse(&format!("[enclosure]\nbox = [99, 99, 99]\n[[part]]\n{entry}"))?;
        Ok::<_, String>(
            scene.problem.parts.iter().map(|part| part.name.clone()).collect::<Vec<_>>(),
        )
    };
    assert_eq!(names("mesh = 'meshes/c*.STL'").unwrap(), ["cog", "cube"]);
    assert_eq!(names("mesh = 'meshes/cube.Stl'").unwrap(), ["cube"]);
    assert_eq!(names("name = 'bay'\nmesh = 'meshes\\*\\b?ttery.stl'").unwrap(), ["bay/battery"]);
    assert!(names("mesh = 'meshes/*.3mf'").unwrap_err().contains(":4: no CAD file matches"));
}

fn schema() -> serde_json::Value {
    let generator = schemars::generate::SchemaSettings::draft07().into_generator();
    generator.into_root_schema_for::<super::Description>().to_value()
}

#[test]
fn the_schema_file_is_up_to_date() {
    if std::env::var_os("PACKBAY_WRITE_SCHEMA").is_some() {
        std::fs::write("scene.schema.json", format!("{:#}\n", schema())).unwrap();
    }
    let saved: serde_json::Value =
        serde_json::from_slice(&std::fs::read("scene.schema.json").unwrap()).unwrap();
    assert!(saved == schema(), "run `PACKBAY_WRITE_SCHEMA=1 cargo test --lib schema_file`");
}

#[test]
fn the_reference_has_an_example_of_every_key() {
    let page = |name| std::fs::read_to_string(format!("docs/{name}.md")).unwrap();
    let reference =
        ["scenes", "cad-files", "flat", "fronts", "codes", "loads", "drawings"].map(page).concat();
    let schema = schema();
    let tables = schema["definitions"].as_object().unwrap().values().chain([&schema]);
    let kinds = schema["definitions"]["Objective"]["oneOf"].as_array().unwrap();
    for (key, _) in
        tables.chain(kinds).filter_map(|table| table["properties"].as_object()).flatten()
    {
        let forms = [format!("{key} = "), format!("[{key}]"), format!("`{key}.")];
        assert!(forms.iter().any(|form| reference.contains(form)), "no example of {key}");
    }
}
