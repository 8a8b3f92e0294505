//! STEP through the real OpenCASCADE, and what happens without it.

use crate::harness::{Folder, Run, shipped, skip};

/// Two posts on a plate, twice over, in a file that is in inches: 25.4 x 101.6 x 76.2 mm in all.
const MAKE_ASSEMBLY: &str = "pload MODELING XDE OCAF
XNewDoc D
XAutoNaming D 0
box plate 25.4 25.4 25.4
pcylinder post 5 50.8
SetName D [XAddShape D plate 0] plate
SetName D [XAddShape D post 0] {post [exit] $x}
set unit [XNewShape D]
SetName D $unit unit
XAddComponent D $unit plate
foreach x {6 19} { copy post placed; ttranslate placed $x 10 25.4; XAddComponent D $unit placed }
XUpdateAssemblies D
set top [XNewShape D]
SetName D $top top
foreach y {0 76.2} { XGetShape placed D $unit; ttranslate placed 0 $y 0; XAddComponent D $top placed }
XUpdateAssemblies D
param write.step.unit INCH
WriteStep D made.step
";
const FILE: &str = "it's {a} [pwd] $x.STEP";

fn folder_with_assembly() -> Option<Folder> {
    folder_made_by(MAKE_ASSEMBLY)
}

pub fn draw(folder: &Folder, script: &str) -> std::io::Result<String> {
    folder.write("make.tcl", script);
    let draw = |program| {
        std::process::Command::new(program)
            .args(["-b", "-f", "make.tcl"])
            .current_dir(folder.path(""))
            .output()
    };
    Ok(String::from_utf8_lossy(&draw("occt-draw").or_else(|_| draw("DRAWEXE"))?.stdout)
        .into_owned())
}

/// It says so where OpenCASCADE is missing. CI does not allow that.
pub fn has_opencascade() -> bool {
    draw(&Folder::with(&[]), "")
        .inspect_err(|_| skip("PACKBAY_REQUIRE_OCCT", "a STEP test needs OpenCASCADE"))
        .is_ok()
}

fn folder_made_by(script: &str) -> Option<Folder> {
    let folder = has_opencascade().then(|| Folder::with(&[]))?;
    draw(&folder, script).unwrap();
    std::fs::rename(folder.path("made.step"), folder.path(FILE)).unwrap();
    Some(folder)
}

fn inspect(folder: &Folder, file: &str) -> (Vec<String>, Vec<f64>) {
    let facts: serde_json::Value =
        serde_json::from_str(&folder.run(&["inspect", file, "--json"]).expect(0, "{").out).unwrap();
    let names = facts["bodies"]
        .as_array()
        .unwrap()
        .iter()
        .map(|body| body["name"].as_str().unwrap().to_owned())
        .collect();
    (
        names,
        facts["extents"]
            .as_array()
            .unwrap()
            .iter()
            .chain(Some(&facts["volume"]).filter(|volume| !volume.is_null()))
            .map(|figure| figure.as_f64().unwrap())
            .collect(),
    )
}

#[track_caller]
fn assert_alike(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 2e-3),
        "{found:?} {expected:?}"
    );
}

#[test]
fn a_nested_assembly_in_inches_is_split_packed_and_written_back() {
    let Some(folder) = folder_with_assembly() else { return };
    let (names, figures) = inspect(&folder, FILE);
    assert_eq!(names, ["plate", "post [exit] $x", "post [exit] $x"].repeat(2));
    assert_alike(
        &figures,
        &[25.4, 101.6, 76.2, 2.0 * 25.4f64.powi(3) + 4.0 * 25.0 * std::f64::consts::PI * 50.8],
    );

    folder
        .run(&[
            "pack",
            FILE,
            "--split",
            "--box",
            "60x60x40",
            "--clearance",
            "1",
            "--moves",
            "20000",
            "--export",
            "step",
        ])
        .expect(0, "6 of 6");
    let (names, figures) = inspect(&folder, "out/assembly.step");
    assert_eq!((names.len(), names[5].as_str()), (6, "post [exit] $x"));
    assert_alike(&figures, &inspect(&folder, "out/assembly.stl").1);
    assert!(
        String::from_utf8_lossy(&folder.read("out/assembly.step")).contains("CYLINDRICAL_SURFACE")
    );
}

#[test]
fn a_cut_or_garbled_file_is_refused() {
    let Some(folder) = folder_with_assembly() else { return };
    let text = String::from_utf8(folder.read(FILE)).unwrap();
    folder.write("cut.step", &text[..text.len() / 2]);
    folder.run(&["inspect", "cut.step"]).expect(2, "cut short");
    folder.write("garbled.step", text.replacen("= CARTESIAN_POINT(", "= )) CARTESIAN_POINT", 40));
    folder.run(&["inspect", "garbled.step"]).expect(2, "garbled.step: ");
}

#[cfg(unix)]
#[test]
fn a_missing_failing_or_hanging_opencascade_is_reported() {
    use std::os::unix::fs::PermissionsExt;

    let files = [
        ("a.step", "ISO-10303-21;\nEND-ISO-10303-21;\n"),
        ("fails", "#!/bin/sh\necho out of luck\nexit 3"),
        ("hangs", "#!/bin/sh\nexec sleep 60"),
    ];
    let folder = Folder::with(&files);
    ["fails", "hangs"].iter().for_each(|name| {
        std::fs::set_permissions(folder.path(name), std::fs::Permissions::from_mode(0o755)).unwrap()
    });
    let run = |program: &str, seconds: &str, file: &str| {
        let variables = [("PACKBAY_OCCT", program), ("PACKBAY_OCCT_TIMEOUT", seconds)];
        Run::from(folder.command(&["inspect", file]).envs(variables).output().unwrap())
    };
    run("./gone", "60", "a.step")
        .expect(2, "a.step: STEP needs OpenCASCADE")
        .expect(2, " install ");
    run("./fails", "60", "a.step").expect(2, "out of luck");
    run("./hangs", "0.2", "a.step").expect(2, "was stopped after 0.2 s");
    run("./gone", "60", &shipped("meshes/cube.stl")).expect(0, "closed");
}

/// The assembly's text, with each entity on a line of its own.
fn flat_text(folder: &Folder) -> String {
    String::from_utf8(folder.read(FILE)).unwrap().replace(['\r', '\n'], "").replace(';', ";\n")
}

/// The file with another value for the last entity of a kind, and further entities after it.
fn with_last(text: &str, kind: &str, value: &str) -> String {
    let start = text.rfind(&format!("= {kind}(")).unwrap();
    let end = start + text[start..].find(';').unwrap();
    format!("{}= {value}{}", &text[..start], &text[end..])
}

#[test]
fn a_product_that_does_not_come_back_is_named() {
    let Some(folder) = folder_with_assembly() else { return };
    let text = flat_text(&folder);
    let inspect = |text: String| {
        folder.write("lossy.step", text);
        folder.run(&["inspect", "lossy.step"])
    };
    assert!(!inspect(text.clone()).expect(0, "plate").out.contains("mended"));
    // No version can read these: one has no triangles, the other no shell.
    let tessellated = with_last(&text, "MANIFOLD_SOLID_BREP", "TESSELLATED_SOLID('',(),$)");
    inspect(tessellated.clone()).expect(2, "\"post [exit] $x\", which is tessellated");
    inspect(tessellated.replace("post [exit] $x", "plate")).expect(2, "did not read \"plate\"");
    inspect(with_last(&text, "MANIFOLD_SOLID_BREP", "SOLID_REPLICA('',$,$)")).expect(2, "\"post");
}

#[test]
fn a_scaled_or_mirrored_placement_is_refused() {
    let Some(folder) = folder_with_assembly() else { return };
    let inspect = |y: &str, scale: &str| {
        let operator = format!(
            "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#9001,#9002,#9000,{scale},#9003);
#9000 = CARTESIAN_POINT('',(0.,3.,0.));
#9001 = DIRECTION('',(1.,0.,0.));
#9002 = DIRECTION('',(0.,{y},0.));
#9003 = DIRECTION('',(0.,0.,1.))"
        );
        let text = with_last(&flat_text(&folder), "ITEM_DEFINED_TRANSFORMATION", &operator);
        folder.write("placed.step", text);
        folder.run(&["inspect", "placed.step"])
    };
    inspect("1.", "5.E-01").expect(2, "\"unit\" is placed with a scale of 0.5");
    inspect("-1.", "$").expect(2, "\"unit\" is placed as a mirror image");
    inspect("1.", "1.").expect(0, "plate");
}

#[test]
fn names_in_a_code_page_are_read() {
    let Some(folder) = folder_with_assembly() else { return };
    let text = flat_text(&folder);
    let write = |name: &[u8]| {
        let pieces: Vec<&[u8]> = text.split("plate").map(str::as_bytes).collect();
        folder.write("named.step", pieces.join(name));
    };
    write(b"Fu\xdf");
    folder.run(&["inspect", "named.step"]).expect(0, "Fuß").expect(0, "Windows-1252");
    // The second byte of the first letter is a backslash.
    write(b"\x95\x5c\x94\xc2");
    let scene = |page: &str| {
        let part = format!("[[part]]\nmesh = 'named.step'\nsplit = true\nencoding = '{page}'");
        folder.write("scene.toml", format!("[enclosure]\nbox = [99, 99, 99]\n{part}"));
        folder.run(&["inspect", "scene.toml"])
    };
    assert!(!scene("cp932").expect(0, "表板").out.contains("doubtful"));
    scene("utf-8").expect(0, "is not UTF-8; check `encoding`");
    scene("klingon").expect(2, "`encoding` cannot be `klingon`");
}

#[test]
fn curves_and_sheets_beside_solids_do_not_join_them() {
    let Some(folder) = folder_made_by(
        "pload MODELING XDE OCAF
box a 10 10 10; box b 20 0 0 10 10 10
vertex from 0 0 30; vertex to 30 0 30; edge guide from to
plane level 0 0 12; mkface sheet level 0 5 0 5
compound b guide inner; compound a inner sheet all
XNewDoc D; SetName D [XAddShape D all 0] pair; WriteStep D made.step",
    ) else {
        return;
    };
    let (names, figures) = inspect(&folder, FILE);
    assert_eq!(names, ["pair"; 3]);
    assert_alike(&figures, &[30.0, 10.0, 12.0]);
    folder.run(&["inspect", FILE]).expect(0, "curves or points");
}

#[test]
fn components_are_counted_as_placed_before_opencascade_runs() {
    // Each level holds the next one so many times.
    let inspect = |counts: &[usize]| {
        let mut text = "ISO-10303-21;\n#1=PRODUCT_DEFINITION('','',$,$);\n".to_owned();
        for (level, count) in (1..).zip(counts) {
            text += &format!("#{}=PRODUCT_DEFINITION('','',$,$);\n", level + 1);
            for id in (1000 * level..).take(*count) {
                let ends = format!("#{level},#{}", level + 1);
                text += &format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{ends},$);\n");
            }
        }
        let folder = Folder::with(&[("a.step", &(text + "END-ISO-10303-21;"))]);
        let mut command = folder.command(&["inspect", "a.step"]);
        Run::from(command.env("PACKBAY_OCCT", "./gone").output().unwrap())
    };
    inspect(&[400, 500]).expect(2, "needs OpenCASCADE");
    inspect(&[489, 409]).expect(2, "limit of 200000 components");
    inspect(&[1; 64]).expect(2, "needs OpenCASCADE");
    inspect(&[1; 65]).expect(2, "limit of 64");
}
