//! `check` and `inspect --features` on CAD files.

use serde_json::{Value, json};

use crate::harness::{Folder, shipped};
use crate::step::{draw, has_opencascade};

/// An OBJ file of boxes: each one's name, low corner and side.
pub fn boxes(all: &[(&str, [f64; 3], f64)]) -> String {
    let one = |(name, [x, y, z], side): &(&str, [f64; 3], f64)| {
        let step = |corner: u32, bit: u32| side * f64::from(corner >> bit & 1);
        let corners: String = (0..8)
            .map(|own| {
                format!("v {} {} {}\n", x + step(own, 0), y + step(own, 1), z + step(own, 2))
            })
            .collect();
        let object = if name.is_empty() { String::new() } else { format!("o {name}\n") };
        format!(
            "{object}{corners}f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n"
        )
    };
    all.iter().map(one).collect()
}

#[test]
fn clashes_gaps_and_contacts_are_told_apart_and_the_deepest_comes_first() {
    let parts = [
        ("a", [0.0; 3], 10.0),
        ("slight", [9.5, 3.0, 3.0], 4.0),
        ("deep", [3.0, 8.0, 3.0], 4.0),
        ("on top", [3.0, 3.0, 10.0], 4.0),
        ("near", [-4.5, 3.0, 3.0], 4.0),
    ];
    let folder = Folder::with(&[
        ("all.obj", &boxes(&parts)),
        ("clear.obj", &boxes(&[parts[0], parts[3], parts[4]])),
    ]);
    let out = folder.run(&["check", "all.obj"]).expect(1, "5 parts, with 2 clashes, 1 contact").out;
    assert!(
        out.find("a overlaps deep by 2 mm at [").unwrap()
            < out.find("a overlaps slight by 0.5 mm").unwrap()
    );
    folder.run(&["check", "clear.obj"]).expect(0, "contacts:\n  a touches on top at [");
    folder
        .run(&["check", "clear.obj", "--clearance", "1"])
        .expect(1, "a is 0.5 mm from near at [-0.25, ");
    folder
        .run(&["check", "clear.obj", "--clearance", "0.5"])
        .expect(1, "0 gaps under 0.5 mm, 1 contact");
    folder.run(&["check", "out", "--clearance", "1"]).expect(2, "--clearance is for a CAD file");
}

#[test]
fn one_mesh_is_taken_by_its_solids_and_a_part_may_lie_in_a_void() {
    // A box with a negative side is inside out.
    let nested = [("", [0.0; 3], 10.0), ("", [9.0; 3], -8.0), ("", [3.0; 3], 2.0)];
    let folder = Folder::with(&[
        ("nested.obj", &boxes(&nested)),
        ("buried.obj", &boxes(&[nested[0], nested[2]])),
    ]);
    folder.run(&["check", "buried.obj"]).expect(1, "2 parts, with 1 clash");
    folder.run(&["check", "nested.obj"]).expect(0, "2 parts, with 0 clashes");
    folder
        .run(&["pack", "nested.obj", "--split=shells", "--box", "20x20x20", "--moves", "2000"])
        .expect(0, "2 of 2");
    assert!(
        folder
            .run(&["pack", "nested.obj", "--split", "--box", "20x20x20"])
            .err
            .contains("--split=shells")
    );
}

#[test]
fn a_shaft_in_its_bore_touches_and_one_too_large_clashes() {
    let folder = Folder::with(&[]);
    for (radius, code, phrase) in [("10", 0, "0 clashes, 1 contact"), ("10.1", 1, "1 clash,")]
        .into_iter()
        .filter(|_| has_opencascade())
    {
        let script = format!("pload MODELING XDE OCAF\nbox hub -20 -20 0 40 40 20; pcylinder bore 10 20; bcut hub hub bore
pcylinder shaft {radius} 50; trotate shaft 0 0 0 0 0 1 13; compound hub shaft all
XNewDoc D; XAddShape D all 1; WriteStep D fit.step");
        draw(&folder, &script).unwrap();
        folder.run(&["check", "fit.step"]).expect(code, phrase);
    }
}

#[test]
fn faces_and_holes_are_found_on_a_mesh_and_paste_into_a_scene() {
    let (folder, mesh) = (Folder::with(&[]), shipped("meshes/heat-pump/coil-valve.stl"));
    let found: Value = serde_json::from_str(
        &folder.run(&["inspect", &mesh, "--features", "--json"]).expect(0, "{").out,
    )
    .unwrap();
    let mut holes = found["holes"].as_array().unwrap().clone();
    holes.sort_by_key(|hole| hole["at"][0].as_f64().unwrap() as i32);
    let hole = |x: f64| json!({"body": "", "at": [x, 6.0, 0.0], "direction": [0.0, 1.0, 0.0], "diameter": 7.0, "depth": 6.0, "through": true});
    assert_eq!(holes, [hole(-31.0), hole(31.0)]);
    assert_eq!(
        [&found["faces"][0]["at"], &found["faces"][0]["direction"]],
        [&json!([0.0, 0.0, 0.0]), &json!([0.0, -1.0, 0.0])]
    );

    let out = folder.run(&["inspect", &mesh, "--features"]).out;
    let points = &out[out.find("\n#").unwrap()..];
    folder.write("scene.toml", format!("[enclosure]\nbox = [99, 99, 99]\n[[part]]\nname = 'valve'\nmesh = '{mesh}'{points}[[rule]]\nmount = 'valve.face1'\non = 'walls'"));
    folder.run(&["pack", "scene.toml", "--moves", "500"]).expect(0, "1 of 1 hold");
}

#[test]
fn the_facets_of_a_cylinder_are_no_faces() {
    let folder = Folder::with(&[(
        "scene.toml",
        "[enclosure]\nbox = [30, 30, 30]\n[[part]]\nname = 'can'\ncylinder = { diameter = 9, height = 20 }",
    )]);
    folder.run(&["pack", "scene.toml"]).expect(0, "legal");
    folder
        .run(&["inspect", "out/assembly.stl", "--features"])
        .expect(0, "2 flat faces, 0 round holes");
}
