//! What loading a scene says of its meshes and its size.

use crate::harness::Folder;

/// A tetrahedron of 10, and a speck at this x, with or without a back that closes it.
fn specked(x: f64, back: &str) -> String {
    let body = "v 0 0 0\nv 10 0 0\nv 0 10 0\nv 0 0 10\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4";
    format!("{body}\nv {x} 0 0\nv {x} 1 0\nv {x} 0 1\nf 5 6 7\n{back}")
}

const SCENE: &str = "[enclosure]\nbox = [15, 15, 15]\n[[part]]\nmesh = 'part.obj'\n";

#[test]
fn a_stray_piece_is_named_and_can_be_dropped() {
    let folder = Folder::with(&[
        ("part.obj", &specked(60.0, "")),
        ("kept.toml", SCENE),
        ("dropped.toml", &format!("{SCENE}drop_strays = true")),
    ]);
    let place = "1 stray piece at [60, 0.5, 0.5]";
    folder.run(&["inspect", "part.obj"]).expect(0, place);
    folder.run(&["inspect", "kept.toml"]).expect(0, place);
    let run = folder.run(&["pack", "kept.toml", "--moves", "100"]);
    let said = run.out + &run.err;
    assert!(said.contains(&format!("It has {place}")) && !said.contains("`units`"), "{said}");
    folder.run(&["inspect", "dropped.toml"]).expect(0, "10 x 10 x 10").expect(0, place);
    folder.run(&["pack", "dropped.toml", "--moves", "500"]).expect(0, "1 of 1");

    folder.write("part.obj", specked(4000.0, ""));
    folder.run(&["inspect", "kept.toml"]).expect(0, "1 stray piece at [4000, 0.5, 0.5]");
    folder.write("part.obj", specked(1e8, "v 100000001 0 0\nf 5 8 6\nf 6 8 7\nf 7 8 5\n"));
    folder.run(&["inspect", "kept.toml"]).expect(2, "stray piece");
    folder.run(&["inspect", "dropped.toml"]).expect(0, "10 x 10 x 10");
}

#[test]
fn too_many_parts_are_refused_before_any_file_is_read() {
    let part = |number| format!("[[part]]\nname = 'p{number}'\nbox = [1, 1, 1.{number}]\n");
    let parts: String = (0..20_000).map(part).collect();
    let folder =
        Folder::with(&[("part.obj", "no mesh"), ("many.toml", &format!("{SCENE}{parts}"))]);
    folder
        .run(&["inspect", "many.toml"])
        .expect(2, "this part takes the scene past the limit of 20000");
}
