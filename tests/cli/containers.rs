//! Every command, on several containers.

use crate::harness::Folder;

const CRATES: &str = "goal = \"containers\"\n[enclosure]\nbox = [20, 10, 20]\n[[part]]\nname = \"crate\"\nbox = [10, 10, 10]\ncount = 5\n[[rule]]\nrest = \"all\"\n[[rule]]\nremovable = \"all\"\n";

#[test]
fn every_command_knows_them() {
    let folder = Folder::with(&[("scene.toml", CRATES)]);
    folder
        .run(&["pack", "scene.toml", "--moves", "300", "--export", "3mf,parts"])
        .expect(0, "containers 2; at least 2 by volume");
    let layout = folder.json("out/layout.json");
    assert_eq!((&layout["format"], &layout["placements"][4]["container"]), (&2.into(), &1.into()));
    assert!(
        [&layout["loading"], &layout["removal"]["order"]].iter().all(|order| order
            .as_array()
            .unwrap()
            .len()
            == 5)
    );
    assert_eq!(
        ["0", "1"].map(|number| folder.read(&format!("out/assembly-{number}.stl")).len()),
        [84 + 4 * 600, 84 + 600]
    );
    assert!(
        folder.path("out/assembly-1.3mf").is_file()
            && folder.path("out/parts/container-1").is_dir()
    );
    let report = String::from_utf8(folder.read("out/report.html")).unwrap();
    assert!(
        ["alt=\"Container 1\"", "Order of loading", "Order of removal"]
            .iter()
            .all(|phrase| report.contains(phrase))
    );

    folder.run(&["check", "out"]).expect(0, "1: 1 part, 25.0% full");
    folder.run(&["export", "out", "--to", "load.csv"]).expect(0, "wrote load-1.csv: 1 part");
    folder
        .run(&["pack", "scene.toml", "--moves", "300", "--from", "out", "--stay", "--out", "again"])
        .expect(0, "containers 2");
    assert_eq!(folder.json("again/layout.json")["placements"], layout["placements"]);
    folder.run(&["rank", "out", "again"]).expect(0, "1 duplicate");
    folder
        .run(&["view", "out", "--snapshot", "all.png", "--gif", "all.gif", "--size", "90x60"])
        .expect(0, "wrote");

    folder
        .run(&["pack", "scene.toml", "--moves", "300", "--set", "part.crate.count=3"])
        .expect(0, "containers 1");
    assert!(
        folder.json("out/layout.json")["format"] == 1
            && !folder.path("out/assembly-1.stl").exists()
    );
}

#[test]
fn what_is_left_out_and_what_is_turned_over_are_told() {
    let parts = "[[part]]\nname = \"left\"\npolygon = [[0, 0], [20, 0], [10, 10], [0, 10]]\nflip = false\n[[part]]\nname = \"right\"\npolygon = [[0, 0], [10, 0], [20, 10], [0, 10]]\n[[part]]\nname = \"dot\"\ncircle = 9\ncount = 2\npriority = -1\n";
    let folder = Folder::with(&[(
        "scene.toml",
        &format!("goal = \"fill\"\nflip = true\n[enclosure]\nbox = [30.3, 10.3]\n{parts}"),
    )]);
    folder
        .run(&["pack", "scene.toml", "--moves", "20000", "--threads", "2", "--export", "csv"])
        .expect(0, "left out   2 of dot");
    let layout = folder.json("out/layout.json");
    assert!(layout["left_out"][0]["count"] == 2 && layout["placements"][1]["flipped"] == true);
    for (file, mark) in [
        ("assembly.svg", "right, turned over"),
        ("report.html", "right, turned over"),
        ("assembly.csv", ",true"),
    ] {
        assert!(
            String::from_utf8(folder.read(&format!("out/{file}"))).unwrap().contains(mark),
            "{file}"
        );
    }
}
