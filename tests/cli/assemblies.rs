//! Scenes that start from a STEP assembly, and the STEP that they give back.

use std::io::Write;

use crate::harness::{Folder, Run, shipped};
use crate::step::{draw, has_opencascade};

fn controller(parts: &str) -> Option<Folder> {
    let folder = has_opencascade().then(|| Folder::with(&[]))?;
    folder.write("unit.step", std::fs::read(shipped("meshes/controller.step")).unwrap());
    folder.write("cog.stl", std::fs::read(shipped("meshes/cog.stl")).unwrap());
    folder.write(
        "scene.toml",
        format!(
            "[enclosure]\nbox = [400, 120, 63]\n{}",
            parts.replace('@', "[[part]]\nmesh = 'unit.step'\n")
        ),
    );
    Some(folder)
}

fn names(folder: &Folder, settings: &[&str]) -> (Vec<String>, String) {
    let sets = settings.iter().flat_map(|setting| ["--set", setting]);
    let run = folder
        .run(&["inspect", "scene.toml", "--json"].into_iter().chain(sets).collect::<Vec<_>>())
        .expect(0, "{");
    let facts: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let parts = facts["parts"].as_array().unwrap().iter();
    (
        parts.map(|part| part["name"].as_str().unwrap().to_owned()).collect(),
        facts["doubts"].to_string(),
    )
}

#[test]
fn bodies_are_picked_by_name_pattern_and_path() {
    let Some(folder) =
        controller("@split = 'products'\nexcept = ['lid', 'electronics']\n@only = 'screw:2'")
    else {
        return;
    };
    assert_eq!(names(&folder, &[]).0, ["housing", "pump", "screw"]);
    let (parts, doubts) = names(&folder, &["part.0.split=true"]);
    assert_eq!(parts, ["housing", "pump", "pump-2", "screw"]);
    assert!(doubts.contains("to pieces"));
    assert_eq!(names(&folder, &["part.1.only=ELECTRONICS/s*", "part.1.split=products"]).0.len(), 7);
    folder
        .run(&["inspect", "scene.toml", "--set", "part.1.only=scrwe"])
        .expect(2, "did you mean `screw`");
}

#[test]
fn a_products_name_in_a_rule_stands_for_all_its_instances() {
    let Some(folder) = controller(
        "@split = 'products'\nfixed = true\n[[rule]]\nname = 'left'\nposition = 'screw'\nalong = 'x'\nmax = 50",
    ) else {
        return;
    };
    let run = |name: &str| {
        folder.run(&[
            "pack",
            "scene.toml",
            "--set",
            "accept_as_drawn=true",
            "--set",
            &format!("rule.0.position={name}"),
        ])
    };
    run("screw").expect(1, "left");
    run("electronics/screw:3").expect(0, "1 of 1 hold");
}

#[test]
fn the_export_keeps_the_tree_and_its_colours_as_opencascade_reads_it() {
    let parts = "@split = 'products'\nfixed = true\n@only = 'screw:2'\nfixed = { translate = [200, 0, 0] }\nname = 'moved'\n[[part]]\nmesh = 'cog.stl'";
    let Some(folder) = controller(parts) else { return };
    folder
        .run(&[
            "pack",
            "scene.toml",
            "--set",
            "accept_as_drawn=true",
            "--moves",
            "3000",
            "--export",
            "step,csv",
        ])
        .expect(0, "11 of 11");
    let read = |file: &str| {
        let script = format!("pload MODELING XDE OCAF\nReadStep D {file}
proc show {{label depth}} {{
  if {{[catch {{uplevel #0 XGetShapeColor D $label s}} colour]}} {{ set colour none }}
  puts \"@$depth [uplevel #0 GetName D $label] $label $colour\"
  foreach child [uplevel #0 Children D $label] {{
    if {{![catch {{uplevel #0 XGetReferredShape D $child}} used] && $used ne {{}}}} {{ show [string trim $used] [expr {{$depth + 1}}] }}
  }}
}}
foreach root [XGetFreeShapes D] {{ show $root 0 }}
XGetOneShape all D; puts [checkshape all]");
        let out = draw(&folder, &script).unwrap();
        assert!(out.contains("seems to be valid"), "{out}");
        let rows: Vec<Vec<&str>> = out
            .lines()
            .filter(|line| line.starts_with('@'))
            .map(|line| line.split_whitespace().collect())
            .collect();
        let screws = std::collections::BTreeSet::from_iter(
            rows.iter().filter(|row| row[1] == "screw").map(|row| row[2]),
        );
        assert_eq!(screws.len(), 1, "the screws stay instances of one product");
        Vec::from_iter(rows.iter().map(|row| [&row[..2], &row[3..]].concat().join(" ")))
    };
    let (before, after) = (read("unit.step"), read("out/assembly.step"));
    assert!(
        before.len() >= 12 && before.iter().any(|row| row == "@2 board SEAGREEN"),
        "{before:?}"
    );
    assert_eq!(after[..before.len()], before);
    assert!(after[before.len()].starts_with("@1 cog"));
    folder
        .run(&["inspect", "out/assembly.step"])
        .expect(0, "screw:2: 5.4987 x 5.4994 x 10.4, from [292.25, 12.25, 5.6]");
    assert!(
        String::from_utf8(folder.read("out/assembly.csv"))
            .unwrap()
            .contains("controller/electronics/screw:2,295,15,13.6,")
    );
}

#[test]
fn a_compressed_file_reads_like_a_plain_one() {
    let Some(folder) = controller("") else { return };
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(&folder.read("unit.step")).unwrap();
    folder.write("unit.stpZ", packed.finish().unwrap());
    let [plain, packed] = ["unit.step", "unit.stpZ"]
        .map(|file| folder.run(&["inspect", file]).expect(0, "pump").out.replace(file, ""));
    assert_eq!(plain, packed);
}

#[test]
fn components_in_other_files_are_loaded_or_named() {
    let Some(folder) = controller("") else { return };
    draw(&folder, "pload MODELING XDE OCAF\nReadStep D unit.step\nWriteStep D top.step a part-")
        .unwrap();
    let parts: Vec<_> =
        glob::glob(folder.path("part-*").to_str().unwrap()).unwrap().map(Result::unwrap).collect();
    folder.run(&["check", "top.step"]).expect(1, "10 parts, with 4 clashes");
    let lid = parts.iter().find(|path| path.to_string_lossy().contains("lid")).unwrap();
    std::fs::remove_file(lid).unwrap();
    assert!(folder.run(&["check", "top.step"]).expect(1, "9 parts").err.contains("part-lid"));
    parts.iter().for_each(|path| _ = std::fs::remove_file(path));
    folder.run(&["check", "top.step"]).expect(2, "part-");
}

#[test]
fn a_tessellation_is_kept_and_a_damaged_or_unwritable_cache_is_no_error() {
    let Some(folder) = controller("") else { return };
    // No Draw is that quick, so only the cache can answer.
    let inspect = |cache: &str, seconds: &str| {
        Run::from(
            folder
                .command(&["inspect", "unit.step"])
                .envs([("PACKBAY_CACHE", cache), ("PACKBAY_OCCT_TIMEOUT", seconds)])
                .output()
                .unwrap(),
        )
    };
    let first = inspect("cache", "600").expect(0, "pump").out;
    assert_eq!(inspect("cache", "0.001").out, first);
    let entry = std::fs::read_dir(folder.path("cache")).unwrap().next().unwrap().unwrap().path();
    let mut bytes = std::fs::read(&entry).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    std::fs::write(entry, bytes).unwrap();
    inspect("cache", "0.001").expect(2, "was stopped");
    assert_eq!(inspect("cache", "600").out, first);
    assert_eq!(inspect("unit.step/cache", "600").out, first);
    folder.write(
        "unit.step",
        String::from_utf8(folder.read("unit.step")).unwrap().replace("'pump'", "'pomp'"),
    );
    inspect("cache", "600").expect(0, "pomp");
}
