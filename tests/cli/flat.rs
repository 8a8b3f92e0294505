//! Flat scenes, and their drawings.

use serde_json::json;

use crate::harness::Folder;

/// The disc fits only in the frame's hole.
const FRAME: &str = r#"clearance = 1
[enclosure]
box = [41, 31]
[[part]]
name = "frame <&>"
polygon = [[0, 0], [40, 0], [40, 30], [0, 30]]
holes = [[[5, 5], [35, 5], [35, 25], [5, 25]]]
[[part]]
name = "disc"
circle = 16
"#;

fn at(part: &str, x: f64, y: f64, z: f64) -> serde_json::Value {
    json!({"part": part, "copy": 0, "transform": [[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]})
}

#[test]
fn a_part_goes_into_a_hole_and_both_drawings_read_back() {
    let folder = Folder::with(&[("scene.toml", FRAME)]);
    folder.run(&["pack", "scene.toml", "--moves", "5000"]).expect(0, "legal");
    folder.run(&["check", "out"]).expect(0, "legal");
    for placement in folder.json("out/layout.json")["placements"].as_array().unwrap() {
        assert_eq!(placement["transform"][2], json!([0.0, 0.0, 1.0, 0.0]));
    }
    for file in ["parts.svg", "parts.dxf"] {
        folder.run(&["export", "out", "--to", file]).expect(0, file);
        let read: serde_json::Value =
            serde_json::from_str(&folder.run(&["inspect", file, "--json"]).out).unwrap();
        let area = read["area"].as_f64().unwrap();
        assert!((area - 600.0 - 64.0 * std::f64::consts::PI).abs() < 0.3, "{file}: {area}");
        assert_eq!(read["bodies"][1]["name"], "disc");
    }
}

#[test]
fn the_verdict_tells_a_hole_from_material_and_the_plane_from_space() {
    let folder = Folder::with(&[("scene.toml", FRAME)]);
    let cases = [
        ([20.0, 15.0, 0.0], 0, "legal"),
        ([20.0, 13.5, 0.0], 1, "0.5 mm from disc"),
        ([20.0, 10.0, 0.0], 1, "overlap"),
        ([20.0, 15.0, 3.0], 1, "plane"),
        ([60.0, 15.0, 0.0], 1, "enclosure"),
    ];
    for ([x, y, z], code, phrase) in cases {
        let layout = json!({"format": 1, "placements": [at("frame <&>", 0.0, 0.0, 0.0), at("disc", x, y, z)]});
        folder.write("layout.json", layout.to_string());
        folder.run(&["check", "layout.json"]).expect(code, phrase);
    }
}

#[test]
fn rules_objectives_and_routes_hold_in_the_plane() {
    let scene = r#"
[enclosure]
polygon = [[0, 0], [200, 0], [200, 60], [100, 60], [100, 120], [0, 120]]
[[part]]
name = "pump"
box = [30, 20]
points.out = { at = [30, 10], direction = "x" }
[[part]]
name = "tank"
circle = 36
points.in = { at = [0, 18], direction = "y" }
[[rule]]
keep_in = "pump"
zone = { box = [60, 50], translate = [0, 70] }
[[rule]]
position = "tank"
along = "x"
min = 130
[[objective]]
minimise = "centre-of-gravity"
[[route]]
name = "hose"
from = "pump.out"
to = "tank.in"
diameter = 4
"#;
    let folder = Folder::with(&[("scene.toml", scene)]);
    folder.run(&["pack", "scene.toml", "--moves", "6000"]).expect(0, "hose");
    let layout = folder.json("out/layout.json");
    let corners = layout["routes"][0]["corners"].as_array().unwrap();
    assert!(corners.iter().all(|corner| corner[2] == 0.0));
    assert!(
        corners[0][1].as_f64().unwrap() >= 70.0
            && corners.last().unwrap()[0].as_f64().unwrap() >= 130.0
    );
}

#[test]
fn drawings_are_packed_in_their_stated_units() {
    let page = "<svg xmlns='http://www.w3.org/2000/svg' width='4in' height='2in' viewBox='0 0 4 2'>
        <rect id='a' width='1' height='1'/><rect id='b' x='2' width='2' height='1'/></svg>";
    let folder = Folder::with(&[("parts.svg", page)]);
    let arguments =
        ["pack", "parts.svg", "--split", "--box", "80x200", "--goal", "height", "--moves", "3000"];
    folder.run(&arguments).expect(0, "legal");
    let height = folder.json("out/layout.json")["measures"]["height"].as_f64().unwrap();
    assert!((height - 25.4).abs() < 1e-3, "{height}");
}

#[test]
fn mixing_the_plane_and_space_is_refused_by_line() {
    let mistakes = [
        ("circle = 16", "box = [1, 2, 3]", "scene.toml:10"),
        ("circle = 16", "cylinder = { diameter = 1, height = 2 }", "scene.toml:10"),
        ("box = [41, 31]", "box = [41, 31, 5]", "scene.toml:6"),
        ("[40, 30], [0, 30]", "[0, 30], [40, 40]", "cross"),
    ];
    for (right, wrong, phrase) in mistakes {
        Folder::with(&[("scene.toml", &FRAME.replace(right, wrong))])
            .run(&["pack", "scene.toml"])
            .expect(2, phrase);
    }
}

#[test]
fn flags_and_keys_settle_a_drawing_and_inspect_shows_it() {
    let page = "<svg xmlns='http://www.w3.org/2000/svg' fill='none' stroke='red'>
        <path d='M0 0H72V36H0V0.3'/><circle cx='20' cy='20' r='5' stroke='blue'/><circle cx='50' cy='20' r='5'/></svg>";
    let folder = Folder::with(&[("plate.svg", page)]);
    folder.run(&["inspect", "plate.svg"]).expect(2, "plate.svg:2").expect(2, "drawing.tolerance");
    let flags = ["plate.svg", "--tolerance=0.2", "--drawing-unit=PT", "--cut=red"];
    folder.run(&[&["inspect", "--draw=seen.svg"], &flags[..]].concat()).expect(0, "25.4 x 12.7 mm");
    let seen = String::from_utf8(folder.read("seen.svg")).unwrap();
    assert_eq!(
        ["part", "hole", "mark", "mend"]
            .map(|kind| seen.matches(&format!("class=\"{kind}\"")).count()),
        [1; 4]
    );
    folder.run(&[&["inspect", "--draw=plate.svg"], &flags[..]].concat()).expect(2, "replaced");
    folder.run(&[&["pack", "--box=26x13"], &flags[..]].concat()).expect(0, "legal");
    folder.run(&["check", "out"]).expect(0, "legal");
    assert!(String::from_utf8(folder.read("out/assembly.svg")).unwrap().contains("#0000ff"));
}
