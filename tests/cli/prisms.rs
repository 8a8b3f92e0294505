//! Boxes and cylinders, which are written as STEP without OpenCASCADE.

use crate::harness::{Folder, Run, skip};

const SCENE: &str = r#"units = "cm"
[enclosure]
box = [9, 9, 9]
[[part]]
name = "Müller's \\ 箱"
box = [1, 2, 3]
fixed = { rotate = [20, 30, 40], translate = [2, 2, 2] }
[[part]]
name = "can"
cylinder = { diameter = 2, height = 1 }
fixed = { rotate = [70, 0, 10], translate = [7, 7, 7] }
"#;

#[test]
fn they_need_no_opencascade_and_it_reads_them_as_named_solids_in_place() {
    let folder = Folder::with(&[("scene.toml", SCENE)]);
    let mut pack = folder.command(&["pack", "scene.toml", "--moves", "100", "--export", "step"]);
    Run::from(pack.env("PACKBAY_OCCT", "./gone").output().unwrap()).expect(0, "assembly.step");

    let inspect = |file| folder.run(&["inspect", file, "--json"]);
    let step = inspect("out/assembly.step");
    if step.err.contains("STEP needs OpenCASCADE") {
        return skip("PACKBAY_REQUIRE_OCCT", "a STEP test needs OpenCASCADE");
    }
    let [step, mesh] = [step, inspect("out/assembly.stl")]
        .map(|run| serde_json::from_str::<serde_json::Value>(&run.expect(0, "{").out).unwrap());
    assert_eq!([0, 1].map(|body| &step["bodies"][body]["name"]), ["Müller's \\ 箱", "can"]);
    assert_eq!((&step["closed"], &step["mended"]), (&true.into(), &serde_json::json!([])));
    let volume = step["volume"].as_f64().unwrap();
    assert!((volume / (6000.0 + 1000.0 * std::f64::consts::PI) - 1.0).abs() < 2e-3, "{volume}");
    for (key, axis) in ["low", "extents"].into_iter().flat_map(|key| [(key, 0), (key, 1), (key, 2)])
    {
        let [found, placed] = [&step, &mesh].map(|facts| facts[key][axis].as_f64().unwrap());
        assert!((found - 10.0 * placed).abs() < 0.1, "{key} {axis}: {found} {placed}");
    }
}
