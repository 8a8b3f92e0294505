//! `inspect`, `export`, and scenes that use what they read and write.

use crate::harness::{Folder, TWO_BLOCKS, shipped};

fn inspect(folder: &Folder, file: &str) -> serde_json::Value {
    serde_json::from_str(&folder.run(&["inspect", file, "--json"]).expect(0, "{").out).unwrap()
}

/// A box with no top, of no thickness, 10 on a side.
const OPEN_BOX: &str =
    "v 0 0 0\nv 10 0 0\nv 10 10 0\nv 0 10 0\nv 0 0 10\nv 10 0 10\nv 10 10 10\nv 0 10 10
f 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

#[test]
fn inspect_says_what_was_read_mended_and_doubted() {
    let folder = Folder::with(&[
        ("box.OBJ", &OPEN_BOX.replace("f 4 3 2 1", "f 1 2 3 4")),
        ("notes.txt", ""),
    ]);
    let cube = inspect(&folder, &shipped("meshes/cube.stl"));
    assert_eq!(
        (&cube["triangles"], &cube["closed"], &cube["extents"]),
        (&12.into(), &true.into(), &serde_json::json!([10.0, 10.0, 10.0]))
    );
    assert!((cube["volume"].as_f64().unwrap() - 1000.0).abs() < 1e-9);
    assert_eq!(inspect(&folder, "box.OBJ")["volume"], serde_json::Value::Null);
    folder
        .run(&["inspect", "box.OBJ"])
        .expect(0, "2 triangles wound the wrong way")
        .expect(0, "4 open edges");
    folder.run(&["inspect", "notes.txt"]).expect(2, "notes.txt: not a CAD file");
}

#[test]
fn an_exported_assembly_is_a_scene_of_its_named_parts() {
    let folder = Folder::with(&[("scene.toml", &format!("units = \"cm\"\n{TWO_BLOCKS}"))]);
    folder
        .run(&["pack", "scene.toml", "--moves", "900", "--export", "3mf,parts"])
        .expect(0, "assembly.3mf");
    assert_eq!(inspect(&folder, "out/parts/block#1.stl")["triangles"], 12);
    assert!((inspect(&folder, "out/assembly.3mf")["volume"].as_f64().unwrap() - 2e6).abs() < 1e-3);
    folder
        .run(&[
            "pack",
            "out/assembly.3mf",
            "--split",
            "--box",
            "101x101x202",
            "--out",
            "again",
            "--moves",
            "9000",
        ])
        .expect(0, "2 of 2");
    assert_eq!(folder.json("again/layout.json")["placements"][1]["part"], "block#1");
    folder.run(&["export", "out", "--to", "assembly.dwg"]).expect(2, "must end in");
}

#[test]
fn a_lid_is_posed_onto_its_housing_and_the_cavity_is_shown() {
    let scene = r#"[enclosure]
walls = ["box.obj", { mesh = "box.obj", rotate = [180, 0, 0], translate = [0, 10, 20] }]
[[obstacle]]
name = "battery"
box = [10, 10, 4]
[[part]]
name = "rod"
cylinder = { diameter = 9, height = 15.5 }
"#;
    let folder = Folder::with(&[
        ("box.obj", OPEN_BOX),
        ("scene.toml", scene),
        ("long.toml", &scene.replace("15.5", "16.5")),
    ]);
    folder.run(&["inspect", "scene.toml", "--cavity", "seen.stl"]).expect(0, "2000 mm³");
    assert!((inspect(&folder, "seen.stl")["volume"].as_f64().unwrap() - 2000.0).abs() < 0.1);
    folder.run(&["pack", "scene.toml", "--moves", "9000"]).expect(0, "cavity.stl");
    folder.run(&["check", "out", "--scene", "long.toml"]).expect(1, "rod ");
    folder.write("scene.toml", scene.replace("box = [10, 10, 4]", "box = [10, 10, 6]"));
    folder.run(&["check", "out"]).expect(1, "rod overlaps battery");
}

#[test]
fn a_scene_saved_on_windows_reads_like_a_clean_one() {
    let scene =
        "[enclosure]\r\nbox = [11, 11, 11]\r\n[[part]]\r\nmesh = 'Teile\\Würfel [neu].STL'\r\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{scene}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy: Vec<u8> = scene.chars().map(|letter| letter as u8).collect();
    for bytes in [utf16, legacy, format!("\u{feff}{scene}").into_bytes()] {
        let folder = Folder::with(&[]);
        folder.write("Teile/Würfel [neu].STL", std::fs::read(shipped("meshes/cube.stl")).unwrap());
        folder.write("scene.TOML", bytes);
        assert_eq!(inspect(&folder, "scene.TOML")["parts"][0]["name"], "Würfel [neu]");
    }
}
