//! Each rule with each way to search: it works, or is refused by name before the search.

use crate::harness::Folder;

const PARTS: &str = r#"[enclosure]
box = [100, 80, 70]
max_mass = 9
[[part]]
name = "crate"
box = [40, 30, 20]
count = 3
mass = 2
[[part]]
name = "can"
cylinder = { diameter = 20, height = 25 }
count = 2
mass = 1
points = { foot = { at = [0, 0, 0], direction = "down" }, top = { at = [0, 0, 25], direction = "z" } }
"#;
const REST: &str = "[[rule]]\nrest = \"all\"\n";
const REMOVABLE: &str = "[[rule]]\nremovable = \"all\"\n";
const MOUNT: &str = "[[rule]]\nmount = \"can.foot\"\non = \"walls\"\n";
const ROUTE: &str =
    "[[route]]\nname = \"hose\"\nfrom = \"can#0.top\"\nto = \"can#1.top\"\ndiameter = 3\n";
const FRONT: &str =
    "[[objective]]\nminimise = \"centre-of-gravity\"\n[evolve]\ngenerations = 3\npopulation = 12\n";

#[test]
fn features_work_together_or_are_refused_by_name() {
    let folder = Folder::with(&[("scene.toml", PARTS)]);
    folder
        .run(&["pack", "scene.toml", "--out=plain", "--moves=1500", "--threads=1"])
        .expect(0, "legal");
    let (containers, stay, evolve) = (
        &["--set=goal=containers", "--set=enclosure.max_mass=5"][..],
        &["--from=plain", "--stay"][..],
        &["--method=evolve"][..],
    );
    let cases = [
        ([MOUNT, ROUTE], &[][..], None),
        ([REST, ROUTE], &[], None),
        ([REST, MOUNT], &[], None),
        ([REST, REMOVABLE], containers, None),
        ([MOUNT, ""], containers, None),
        ([ROUTE, ""], containers, Some("routes")),
        ([REST, REMOVABLE], stay, None),
        ([MOUNT, ""], stay, None),
        ([REMOVABLE, FRONT], evolve, None),
        ([MOUNT, FRONT], evolve, None),
        ([REST, FRONT], evolve, Some("rest all")),
    ];
    for (tables, flags, refusal) in cases {
        folder.write("scene.toml", format!("{PARTS}{}", tables.concat()));
        let run =
            folder.run(&[&["pack", "scene.toml", "--moves=1500", "--threads=1"], flags].concat());
        run.expect(if refusal.is_some() { 2 } else { 0 }, refusal.unwrap_or("legal: 5 of 5"));
    }
}
