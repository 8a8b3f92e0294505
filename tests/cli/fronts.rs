//! `--method evolve`

use crate::harness::{Folder, shipped};

/// The file and the two objectives of each row.
fn front(folder: &Folder, run: &str) -> Vec<(String, bool, [f64; 2])> {
    let bytes = folder.read(&format!("{run}/pareto.csv"));
    let row = |row: csv::StringRecord| {
        (
            format!("{run}/{}", &row[0]),
            &row[1] == "true",
            [2, 3].map(|cell| row[cell].parse().unwrap()),
        )
    };
    csv::Reader::from_reader(&bytes[..]).records().map(|record| row(record.unwrap())).collect()
}

#[test]
fn the_trunks_front_is_legal_and_undominated_and_seeds_another_run() {
    // Mass that is wanted off the axis must cost inertia, so no one layout is best.
    let text = std::fs::read_to_string(shipped("scenes/trunk.toml")).unwrap();
    let (folder, trunk) = (
        Folder::with(&[("trunk.toml", &text.replace("near = [0,", "near = [150,"))]),
        "trunk.toml".to_owned(),
    );
    folder.run(&["pack", &trunk, "--moves", "2000", "--threads", "2"]).expect(0, "knee");
    let rows = front(&folder, "out");
    assert!(rows.len() >= 2);
    assert!(rows.windows(2).all(|pair| pair[0].2[0] < pair[1].2[0] && pair[0].2[1] > pair[1].2[1]));
    rows.iter().for_each(|(file, ..)| _ = folder.run(&["check", file]).expect(0, "legal"));
    let knees: Vec<_> = rows.iter().filter(|row| row.1).collect();
    assert!(
        knees.len() == 1
            && folder.json(&knees[0].0)["placements"]
                == folder.json("out/layout.json")["placements"]
    );
    let report = String::from_utf8(folder.read("out/report.html")).unwrap();
    assert_eq!(report.matches("href=#layout-").count(), rows.len());

    // One generation could never find these by itself.
    folder
        .run(&["pack", &trunk, "--moves", "100", "--from", "out", "--out", "next"])
        .expect(0, "knee");
    let spread = |term: usize| {
        folder.json("out/layout.json")["objectives"][term]["spread"].as_f64().unwrap()
    };
    let next = front(&folder, "next");
    for (.., earlier) in rows {
        assert!(next.iter().any(|(.., later)| {
            (0..2).all(|term| later[term] <= earlier[term] + 0.002 * spread(term))
        }));
    }
}

#[test]
fn the_engine_bay_has_a_front_in_space() {
    let folder = Folder::with(&[]);
    folder
        .run(&[
            "pack",
            &shipped("scenes/engine-bay-front.toml"),
            "--moves",
            "400",
            "--threads",
            "2",
        ])
        .expect(0, "knee");
    folder.run(&["check", &front(&folder, "out")[0].0]).expect(0, "legal");
}

#[test]
fn what_it_cannot_honour_is_refused_by_name() {
    let folder = Folder::with(&[]);
    folder
        .run(&["pack", &shipped("scenes/heat-pump.toml"), "--method", "evolve"])
        .expect(2, "cannot honour the route");
}
