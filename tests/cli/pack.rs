use crate::harness::{Folder, TWO_BLOCKS, shipped};

#[test]
fn the_papers_test_problems_pack_and_pass_check() {
    for (scene, parts) in [("cubes-8", 8), ("cubes-64", 64), ("cogs-16", 16)] {
        let (folder, legal) =
            (Folder::with(&[]), format!("legal: {parts} of {parts} parts placed"));
        folder
            .run(&[
                "pack",
                &shipped(&format!("scenes/{scene}.toml")),
                "--moves",
                "400000",
                "--threads",
                "2",
            ])
            .expect(0, &legal);
        assert!(
            folder.json("out/layout.json")["run"]["moves"].as_u64().unwrap() < 400_000,
            "{scene}"
        );
        folder.run(&["check", "out/layout.json"]).expect(0, &legal);
    }
}

#[test]
fn the_results_say_what_made_them_and_agree_with_each_other() {
    let folder = Folder::with(&[("scene.toml", TWO_BLOCKS)]);
    folder
        .run(&[
            "pack",
            "scene.toml",
            "--out",
            "a/b",
            "--seed",
            "7",
            "--moves",
            "900",
            "--threads",
            "1",
            "--schedule",
            "huang",
            "--method",
            "anneal",
        ])
        .expect(0, "least gap");
    let layout = folder.json("a/b/layout.json");
    assert_eq!(
        (&layout["format"], &layout["legal"], &layout["seed"]),
        (&1.into(), &true.into(), &7.into())
    );
    assert_eq!(
        (&layout["version"], &layout["scene"]),
        (&env!("CARGO_PKG_VERSION").into(), &"../../scene.toml".into())
    );
    assert_eq!(
        layout["settings"],
        serde_json::json!({"method": "anneal", "schedule": "huang", "time": null, "moves": 900, "threads": 1, "from_earlier": false, "stay": false, "alternatives": 1})
    );
    let assembly =
        stl_io::read_stl(&mut std::io::Cursor::new(folder.read("a/b/assembly.stl"))).unwrap();
    assert_eq!(assembly.faces.len(), 24);
    for placement in layout["placements"].as_array().unwrap() {
        let origin = |axis: usize| placement["transform"][axis][3].as_f64().unwrap() as f32;
        assert!(
            assembly
                .vertices
                .iter()
                .any(|vertex| (0..3).all(|axis| (vertex[axis] - origin(axis)).abs() < 1e-4))
        );
    }
    assert_eq!(std::fs::read_dir(folder.path("a/b")).unwrap().count(), 5, "no drafts are left");
}

#[test]
fn mesh_files_need_no_scene_and_the_saved_one_packs_again() {
    let folder = Folder::with(&[]);
    let names = ["a/cube.stl", "b/cube.stl", "it's [größer] $x.STL"];
    names
        .iter()
        .for_each(|name| folder.write(name, std::fs::read(shipped("meshes/cube.stl")).unwrap()));
    let flags = ["--box", "40x12x12", "--clearance", "2", "--moves", "5000"];
    folder.run(&[&["pack"], &names[..], &flags].concat()).expect(0, "3 of 3");
    let layout = folder.json("out/layout.json");
    assert_eq!(
        [0, 1, 2].map(|index| layout["placements"][index]["part"].as_str().unwrap()),
        ["cube", "cube-2", "it's [größer] $x"]
    );
    assert!(layout["measures"]["least_gap"].as_f64().unwrap() > 1.999);
    folder.run(&["check", "out"]).expect(0, "legal");
    folder
        .run(&["pack", "out/scene.toml", "--out", "again", "--moves", "5000"])
        .expect(0, "3 of 3");

    folder.write("scene.toml", TWO_BLOCKS);
    folder
        .run(&["pack", names[0], "--box", "20x20x20", "--out", "."])
        .expect(2, "would be replaced");
    assert_eq!(folder.read("scene.toml"), TWO_BLOCKS.as_bytes());
}

#[test]
fn failed_runs_leave_the_earlier_result_whole() {
    let folder = Folder::with(&[
        ("good.toml", TWO_BLOCKS),
        ("typo.toml", "clearnace = 1"),
        ("long.toml", &TWO_BLOCKS.replace("[10,", "[90,")),
    ]);
    folder.run(&["pack", "good.toml", "--moves", "900"]).expect(0, "legal");
    let earlier = [folder.read("out/layout.json"), folder.read("out/assembly.stl")];
    folder.run(&["pack", "typo.toml"]).expect(2, "typo.toml:1: unknown key `clearnace`");
    assert_eq!([folder.read("out/layout.json"), folder.read("out/assembly.stl")], earlier);

    folder.run(&["pack", "long.toml"]).expect(1, "block (90 x 10 x 10 mm) cannot fit");
    let attempt = folder.json("out/layout.json");
    assert_eq!(
        (&attempt["legal"], &attempt["run"]["moves"], &attempt["violations"][0]["kind"]),
        (&false.into(), &0.into(), &"outside".into())
    );
    let placed: serde_json::Value = serde_json::from_slice(&earlier[0]).unwrap();
    assert_eq!(folder.json("out/last-legal/layout.json")["placements"], placed["placements"]);
    assert_eq!(folder.read("out/last-legal/assembly.stl"), earlier[1]);
    folder.run(&["check", "out/last-legal"]).expect(0, "legal");
}

#[test]
fn a_search_that_fails_writes_its_best_attempt() {
    let folder = Folder::with(&[("scene.toml", &TWO_BLOCKS.replace("[40,", "[18,"))]);
    folder.run(&["pack", "scene.toml", "--moves", "500"]).expect(1, "NOT LEGAL");
    assert_eq!(folder.json("out/layout.json")["placements"].as_array().unwrap().len(), 2);
    folder.run(&["check", "out"]).expect(1, "NOT LEGAL");
}

#[test]
fn the_least_gap_names_the_part_and_the_obstacle() {
    let scene = "[enclosure]\nbox = [90, 90, 90]
[[obstacle]]\nname = 'pipe'\nbox = [5, 9, 9]\ntranslate = [42, 30, 30]
[[part]]\nname = 'tank'\nbox = [10, 10, 10]\nfixed = { translate = [30, 30, 30] }";
    let (folder, said) = (Folder::with(&[("scene.toml", scene)]), "2 mm from tank to pipe");
    folder.run(&["pack", "scene.toml", "--moves", "100"]).expect(0, said);
    assert!(String::from_utf8_lossy(&folder.read("out/report.html")).contains(said));
}

#[test]
fn a_layout_that_was_never_searched_is_no_attempt() {
    let folder = Folder::with(&[("scene.toml", &TWO_BLOCKS.replace("[40,", "[18,"))]);
    let report = || String::from_utf8(folder.read("out/report.html")).unwrap();
    let run = folder.run(&["pack", "scene.toml", "--time", "0.000001", "--method", "anneal"]);
    assert!(run.expect(1, "only a starting layout").err.contains("warning: loading took"));
    assert!(report().contains("only a starting layout") && !report().contains("closest attempt"));
    folder.run(&["pack", "scene.toml", "--moves", "500"]).expect(1, "NOT LEGAL");
    assert!(report().contains("closest attempt"));
}

#[test]
fn bad_usage_exits_2_and_names_the_cause() {
    let folder = Folder::with(&[
        ("scene.toml", TWO_BLOCKS),
        ("nan.obj", "v 0 0 0\nv nan 0 0"),
        ("file", ""),
    ]);
    let cases: [(&[&str], &str); 9] = [
        (&["gone.toml"], "gone.toml: cannot be read"),
        (&["gone.stl", "--box", "1x1x1"], "gone.stl: cannot be read"),
        (&["nan.obj", "--box", "1x1x1"], "nan.obj:2: a coordinate is NaN"),
        (&["nan.obj"], "--box"),
        (&["nan.obj", "--box", "1x-1x1"], "above zero"),
        (&["scene.toml", "--clearance", "1"], "a scene file sets them"),
        (&["scene.toml", "--time", "1,5"], "decimal point"),
        (&["scene.toml", "--time", "1", "--moves", "1"], "cannot be used with"),
        (&["scene.toml", "--out", "file/out"], "cannot be written"),
    ];
    for (arguments, phrase) in cases {
        folder.run(&[&["pack"], arguments].concat()).expect(2, phrase);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_layout_so_far() {
    use std::io::BufRead;
    use std::process::{Command, Stdio};

    let folder = Folder::with(&[("scene.toml", &format!("goal = \"volume\"\n{TWO_BLOCKS}"))]);
    let mut child = folder
        .command(&["pack", "scene.toml", "--time", "600"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut progress = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.next().unwrap().unwrap().starts_with("packing 2 parts"));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    crate::harness::Run::from(child.wait_with_output().unwrap()).expect(0, "legal: 2 of 2");
    assert_eq!(folder.json("out/layout.json")["run"]["interrupted"], true);
}

#[test]
fn the_engine_bay_keeps_its_rules_and_can_be_taken_up_again() {
    let (folder, scene) = (Folder::with(&[]), shipped("scenes/engine-bay-11.toml"));
    folder
        .run(&["pack", &scene, "--moves", "12000", "--threads", "2"])
        .expect(0, "8 of 8 hold")
        .expect(0, "brackets: ");
    folder.run(&["check", "out"]).expect(0, "legal: 11 of 11");
    folder
        .run(&["pack", &scene, "--from", "out", "--stay", "--out", "again"])
        .expect(0, " 0 moves");
    assert_eq!(
        folder.json("again/layout.json")["placements"],
        folder.json("out/layout.json")["placements"]
    );
}

#[test]
fn alternatives_and_routes_are_written_and_pass_check() {
    let route = "[[route]]\nname = 'wire'\nfrom = { at = [0, 6, 3], direction = 'x' }\nto = { at = [90, 6, 26], direction = '-x' }\ndiameter = 2";
    let folder = Folder::with(&[(
        "scene.toml",
        &(TWO_BLOCKS.replace("[40, 12, 12]", "[90, 12, 30]") + route),
    )]);
    folder
        .run(&["pack", "scene.toml", "--moves", "6000", "--alternatives", "2", "--export", "parts"])
        .expect(0, "2 of 2 layouts that really differ");
    let rounded = r#"{"format": 1, "placements": [{"part": "block", "transform": [[0.7071,-0.7071,0,20], [0.7071,0.7071,0,0], [0,0,1,0], [0,0,0,1]]}]}"#;
    folder.write("rounded.json", rounded);
    assert!(
        !folder
            .run(&[
                "pack",
                "scene.toml",
                "--moves",
                "3000",
                "--from",
                "rounded.json",
                "--out",
                "again"
            ])
            .expect(0, "legal")
            .err
            .contains("warning")
    );
    folder.run(&["check", "out/alternative-2"]).expect(0, "wire: ");
    folder.run(&["inspect", "out/parts/wire.stl"]).expect(0, "1 closed shell");
    assert_eq!(folder.json("out/layout.json")["routes"][0]["diameter"], 2.0);
}

#[test]
fn rules_that_cannot_all_hold_are_named_with_their_shortfall() {
    let rule = "[[rule]]\nname = 'far apart'\ndistance = ['block', 'block']\nmin = 30";
    let folder = Folder::with(&[("scene.toml", &format!("{TWO_BLOCKS}{rule}"))]);
    folder.run(&["pack", "scene.toml", "--moves", "2000"]).expect(1, "\"far apart\" is broken by ");
}
