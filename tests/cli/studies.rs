//! `example`, `--set` and `rank`.

use crate::harness::{Folder, TWO_BLOCKS, shipped};

#[test]
fn every_shipped_scene_is_listed_and_written_whole() {
    let folder = Folder::with(&[]);
    let list = folder.run(&["example"]).expect(0, "engine-bay").out;
    assert_eq!(list.lines().count(), std::fs::read_dir(shipped("scenes")).unwrap().count());
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        folder.run(&["example", name]).expect(0, "wrote");
        folder.run(&["inspect", &format!("{name}/{name}.toml")]).expect(0, "enclosure");
    }
    folder.write("trunk/trunk.toml", "mine");
    folder.run(&["example", "trunk"]).expect(2, "would be replaced");
    assert_eq!(folder.read("trunk/trunk.toml"), b"mine");
    folder.run(&["example", "engine_bay"]).expect(2, "did you mean `engine-bay`");
}

#[test]
fn overrides_reach_any_value_and_stay_with_the_result() {
    let folder = Folder::with(&[("scene.toml", TWO_BLOCKS)]);
    let sets = [
        "goal=volume",
        "part.block.count=5",
        "enclosure.box.0 = 70",
        "part.0.box=[10, 10, 5]",
        "clearance=3",
    ];
    let sets = sets.iter().flat_map(|set| ["--set", set]);
    folder
        .run(&["pack", "scene.toml", "--moves", "900"].into_iter().chain(sets).collect::<Vec<_>>())
        .expect(0, "5 of 5");
    folder.run(&["check", "out"]).expect(0, "3 mm between block#");
    assert_eq!(folder.json("out/layout.json")["goal"], "volume");
}

#[test]
fn a_mistake_in_an_override_names_it() {
    let folder = Folder::with(&[("scene.toml", TWO_BLOCKS)]);
    for (set, phrase) in [
        ("clearence=2", "did you mean `clearance`"),
        ("clearance=1,5", "must be a finite number, not `1,5`"),
        ("clearance", "a key and a value"),
        ("part.blok.count=2", "did you mean `block`"),
        ("part.1.count=2", "count from 0"),
        ("clearance.x=2", "single value"),
        ("enclosure={ bx = [1, 2, 3] }", "unknown key `bx`"),
        ("enclosure.box=[1, 2", "array"),
        ("part.block.count=0", "whole number"),
    ] {
        let run = folder.run(&["pack", "scene.toml", "--set", set]).expect(2, phrase);
        assert!(run.err.contains(&format!("scene.toml: with `{set}`")), "{}", run.err);
    }
}

#[test]
fn runs_are_ranked_without_duplicates_and_failures_are_named() {
    let scene =
        format!("goal = \"height\"\n{}", TWO_BLOCKS.replace("[40, 12, 12]", "[11, 11, 40]"));
    let folder = Folder::with(&[
        ("=<b>.toml", &scene),
        ("runs/killed/.packbay-1", ""),
        ("runs/torn/layout.json", "{"),
    ]);
    for (run, clearance) in [("wide", 3), ("tight", 1), ("again", 1), ("edited", 1), ("none", 30)] {
        let (out, set) = (format!("runs/{run}"), format!("clearance={clearance}"));
        folder.run(&["pack", "=<b>.toml", "--moves", "300", "--out", &out, "--set", &set]);
    }
    let mut edited = folder.json("runs/edited/layout.json");
    edited["placements"][1]["transform"] = edited["placements"][0]["transform"].clone();
    folder.write("runs/edited/layout.json", edited.to_string());

    let run = folder
        .run(&["rank", "runs"])
        .expect(0, "2 legal layouts, 2 on the front; 1 duplicate dropped; 4 failed runs");
    for phrase in [
        "killed: it has no layout.json",
        "torn/layout.json:1",
        "edited: not legal",
        "none: not legal",
    ] {
        assert!(run.out.contains(phrase), "{}", run.out);
    }
    let table = folder.read("ranking/ranking.csv");
    let rows: Vec<_> =
        csv::Reader::from_reader(&table[..]).into_records().map(Result::unwrap).collect();
    let heights: Vec<f64> = rows.iter().map(|row| row[2].parse::<f64>().unwrap().round()).collect();
    assert_eq!((&heights[..], &rows[0][6]), (&[21.0, 23.0][..], "'=<b> clearance=1"));
    let report = String::from_utf8(folder.read("ranking/report.html")).unwrap();
    assert!(report.contains("=&lt;b&gt; clearance=3") && report.matches("<img").count() == 2);

    folder.run(&["rank", "runs/none"]).expect(1, "0 legal layouts");
    folder.run(&["rank", "runs", "--out", "runs/wide"]).expect(2, "holds a run");
    folder.run(&["pack", "=<b>.toml", "--moves", "300", "--set", "goal=volume"]).expect(0, "legal");
    folder.run(&["rank", "runs", "out"]).expect(2, "differ in their goal");
}

#[test]
fn each_command_has_an_example_and_is_completed() {
    let folder = Folder::with(&[]);
    let (help, script) = (folder.run(&["--help"]).out, folder.run(&["completions", "bash"]).out);
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|command| *command != "help") {
        folder.run(&[command, "--help"]).expect(0, &format!("\n  packbay {command} "));
        assert!(script.contains(&format!("packbay,{command})")), "{command}");
    }
}

#[test]
fn a_path_of_the_wrong_kind_is_told_what_would_do() {
    let folder = Folder::with(&[("scene.toml", TWO_BLOCKS)]);
    folder.run(&["check", "scene.toml"]).expect(2, "this is a scene");
    folder.run(&["pack", ".", "--box", "9x9x9"]).expect(2, "./*.stl");
    folder.run(&["pack", "scene.toml", "--out", "scene.toml"]).expect(2, "this is a file");
    folder.run(&["rank", "typo"]).expect(2, "no such folder");
}
