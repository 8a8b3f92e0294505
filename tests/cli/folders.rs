//! What commands write, spare and remove.

use std::collections::BTreeMap;
use std::fs;

use crate::harness::{Folder, Run, TWO_BLOCKS, shipped};

const ROOMY: &str =
    "[enclosure]\nbox = [90, 60, 30]\n[[part]]\nname = 'pin'\nbox = [10, 10, 10]\ncount = 4\n";
const TOO_LONG: &str = "--set part.pin.box=[200,10,10]";

fn run(folder: &Folder, line: &str) -> Run {
    let budget = if line.starts_with("pack") { " --moves 3000 --threads 1" } else { "" };
    folder.run(&format!("{line}{budget}").split(' ').collect::<Vec<_>>())
}

fn cube() -> Vec<u8> {
    fs::read(shipped("meshes/cube.stl")).unwrap()
}

fn reading(mesh: &str) -> String {
    format!("[enclosure]\nbox = [40, 40, 40]\n[[part]]\nname = 'lid'\nmesh = '{mesh}'\n")
}

/// Each file under a folder, by its path from there.
fn contents(folder: &Folder, under: &str) -> BTreeMap<String, Vec<u8>> {
    let root = folder.path(under);
    let paths = glob::glob(&format!("{}/**/*", root.display())).unwrap().map(Result::unwrap);
    let entry = |path: std::path::PathBuf| {
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        (name, fs::read(path).unwrap())
    };
    paths.filter(|path| path.is_file()).map(entry).collect()
}

fn names(folder: &Folder, under: &str) -> Vec<String> {
    contents(folder, under).into_keys().collect()
}

#[track_caller]
fn assert_refused(folder: &Folder, line: &str) {
    let before = contents(folder, ".");
    let refused = run(folder, line).expect(2, "the scene reads this file");
    assert!(!refused.err.contains("packing"), "{line}: it searched first");
    assert!(contents(folder, ".") == before, "{line}: files changed");
}

#[test]
fn pack_never_writes_over_a_mesh_that_it_reads() {
    let cases = [
        ("assembly.stl", "--out ."),
        ("assembly.stl", "--out new/.."),
        ("parts/lid.stl", "--out . --export parts"),
        ("out/alternative-2/assembly.stl", "--alternatives 2"),
    ];
    for (mesh, flags) in cases {
        let folder = Folder::with(&[("a.toml", &reading(mesh))]);
        folder.write(mesh, cube());
        assert_refused(&folder, &format!("pack a.toml {flags}"));
        assert_refused(&folder, &format!("pack {mesh} --box 40x40x40 {flags}"));
    }
}

#[test]
fn export_and_inspect_never_write_over_a_mesh_that_they_read() {
    let housing = "[enclosure]\nwalls = ['lid.stl']\n[[part]]\nname = 'pin'\nbox = [1, 1, 1]";
    let folder = Folder::with(&[("a.toml", &reading("lid.stl")), ("housing.toml", housing)]);
    folder.write("lid.stl", cube());
    run(&folder, "pack a.toml").expect(0, "legal");
    for target in ["lid.stl", "./", "out/../lid.stl", "new/../lid.stl"] {
        assert_refused(&folder, &format!("export out --to {target}"));
    }
    assert_refused(&folder, "inspect housing.toml --cavity ./lid.stl");
}

#[cfg(unix)]
#[test]
fn no_link_hides_a_file_that_the_scene_reads() {
    for is_hard in [false, true] {
        for input in ["a.toml", "lid.stl"] {
            let folder = Folder::with(&[("a.toml", &reading("lid.stl"))]);
            folder.write("lid.stl", cube());
            run(&folder, "pack a.toml").expect(0, "legal");
            fs::create_dir(folder.path("linked")).unwrap();
            for name in ["report.html", "a.png", "a.gif", "a.csv"] {
                let (input, link) = (folder.path(input), folder.path("linked").join(name));
                match is_hard {
                    true => fs::hard_link(input, link).unwrap(),
                    false => std::os::unix::fs::symlink(input, link).unwrap(),
                }
            }
            assert_refused(&folder, "pack a.toml --out linked");
            assert_refused(&folder, "export out --to linked/a.csv");
            assert_refused(&folder, "view out --snapshot linked/a.png");
            assert_refused(&folder, "view out --gif linked/a.gif");
            assert_refused(&folder, "rank out --out linked");
        }
    }
}

#[test]
fn a_run_removes_what_the_one_before_wrote() {
    let objectives =
        "[[objective]]\nminimise = 'bounding-box'\n[[objective]]\nminimise = 'centre-of-gravity'\n";
    let folder = Folder::with(&[("a.toml", ROOMY), ("b.toml", &format!("{ROOMY}{objectives}"))]);
    run(&folder, "pack a.toml --out fresh").expect(0, "legal");
    for earlier in ["a.toml --alternatives 3 --export parts,3mf,csv", "b.toml --method evolve"] {
        run(&folder, &format!("pack {earlier}")).expect(0, "legal");
        assert!(names(&folder, "out").len() > 6);
        assert!(!run(&folder, "pack a.toml").expect(0, "legal").err.contains("warning"));
        assert_eq!(names(&folder, "out"), names(&folder, "fresh"));
        assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 5, "no folder is left");
    }
}

#[test]
fn fewer_parts_leave_none_of_the_earlier_ones() {
    let folder = Folder::with(&[("a.toml", ROOMY)]);
    for flags in ["", " --set part.pin.count=2"] {
        run(&folder, &format!("pack a.toml --export parts{flags}")).expect(0, "legal");
        run(&folder, "export out --to placed/").expect(0, "wrote");
    }
    assert_eq!(names(&folder, "out/parts"), ["pin#0.stl", "pin#1.stl"]);
    assert_eq!(contents(&folder, "placed"), contents(&folder, "out/parts"));
}

#[test]
fn what_the_user_added_edited_or_reads_is_not_removed() {
    let folder = Folder::with(&[("a.toml", ROOMY), ("b.toml", &reading("out/parts/pin#3.stl"))]);
    run(&folder, "pack a.toml --export parts,csv").expect(0, "legal");
    folder.write("out/assembly.csv", "edited");
    folder.write("out/parts/mine.stl", folder.read("out/parts/pin#0.stl"));
    folder.write("beside.txt", "");
    let mut layout = folder.json("out/layout.json");
    let outside = serde_json::json!({"path": "../beside.txt", "crc32": 0});
    layout["files"].as_array_mut().unwrap().push(outside);
    folder.write("out/layout.json", layout.to_string());

    let told = run(&folder, "pack b.toml --export parts").expect(0, "legal").err;
    assert_eq!(names(&folder, "out/parts"), ["lid.stl", "mine.stl", "pin#3.stl"]);
    assert_eq!(folder.read("out/assembly.csv"), b"edited");
    assert!(folder.path("beside.txt").exists());
    assert!(
        told.contains("left over") && told.contains("mine.stl") && told.contains("assembly.csv")
    );
}

#[test]
fn alternatives_go_even_if_the_layout_lists_no_files() {
    let folder = Folder::with(&[("a.toml", ROOMY)]);
    run(&folder, "pack a.toml --alternatives 2").expect(0, "2 of 2 layouts");
    let mut layout = folder.json("out/layout.json");
    layout.as_object_mut().unwrap().remove("files");
    folder.write("out/layout.json", layout.to_string());
    run(&folder, "pack a.toml").expect(0, "legal");
    assert!(!folder.path("out/alternative-2").exists());
}

#[test]
fn the_last_legal_result_is_kept_whole_and_finds_its_scene_when_moved() {
    let folder = Folder::with(&[("job/a.toml", ROOMY), ("job/out/scene.toml", TWO_BLOCKS)]);
    run(&folder, "pack job/a.toml --out job/out --alternatives 2 --export csv").expect(0, "legal");
    let mut earlier = names(&folder, "job/out");
    earlier.retain(|name| name != "scene.toml");
    for _ in 0..2 {
        run(&folder, &format!("pack job/a.toml --out job/out {TOO_LONG}")).expect(1, "NO LEGAL");
    }
    assert_eq!(names(&folder, "job/out/last-legal"), earlier);
    assert!(!folder.path("job/out/assembly.csv").exists());
    fs::rename(folder.path("job"), folder.path("moved")).unwrap();
    run(&folder, "check moved/out/last-legal").expect(0, "legal: 4 of 4");
    run(&folder, "check moved/out/last-legal/alternative-2").expect(0, "legal: 4 of 4");

    run(&folder, "pack moved/a.toml --out moved/out").expect(0, "legal");
    assert!(!folder.path("moved/out/last-legal").exists());
}

#[test]
fn a_scene_from_the_command_line_goes_with_its_last_legal_result() {
    let folder = Folder::with(&[]);
    folder.write("cube.stl", cube());
    run(&folder, "pack cube.stl --box 30x30x30").expect(0, "legal");
    run(&folder, "pack cube.stl --box 5x5x5").expect(1, "NO LEGAL");
    run(&folder, "check out/last-legal").expect(0, "legal: 1 of 1");
}
