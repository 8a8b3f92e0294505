use std::io::{Cursor, Write};

use super::parse;
use crate::fixtures::*;
use crate::formats::CadFile;
use crate::geometry::{Aabb, Survey, Vec3};

fn package(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default()
                    .compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A cube of side 1.
fn cube_object(attributes: &str) -> String {
    let mesh = cube(1.0);
    let vertices: String = mesh
        .vertices
        .iter()
        .map(|at| format!(r#"<vertex x="{}" y="{}" z="{}"/>"#, at.x, at.y, at.z))
        .collect();
    let faces: String = mesh
        .faces
        .iter()
        .map(|[a, b, c]| format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#))
        .collect();
    format!(
        "<object {attributes}><mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh></object>"
    )
}

fn model(header: &str, resources: &str, items: &str) -> String {
    format!("<model {header}><resources>{resources}</resources><build>{items}</build></model>")
}

fn read(model: &str) -> Result<CadFile, String> {
    parse(&package(&[("3D/3dmodel.model", model.as_bytes())])).map_err(|flaw| flaw.cause)
}

fn names(file: &CadFile) -> Vec<&str> {
    file.bodies.iter().map(|body| body.name.as_str()).collect()
}

fn assembly() -> String {
    let pair = r#"<object id="2"><components><component objectid="1"/><component objectid="1" transform="-1 0 0 0 1 0 0 0 1 -1 0 0"/></components></object>"#;
    model(
        r#"unit="inch""#,
        &(cube_object(r#"id="1" name="nut &amp; bolt""#) + pair),
        r#"<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>"#,
    )
}

#[test]
fn units_reach_translations_and_a_mirrored_component_stays_right_side_out() {
    let file = read(&assembly()).unwrap();
    assert_eq!(names(&file), ["nut & bolt"; 2]);
    let (bounds, expected) = (
        file.mesh().bounds(),
        Aabb { low: Vec3::new(9.0, -2.0, 0.0), high: Vec3::new(10.0, 1.0, 1.0) }.scaled(25.4),
    );
    assert_near(
        (bounds.low - expected.low).norm() + (bounds.high - expected.high).norm(),
        0.0,
        1e-9,
    );
    assert_eq!(Survey::of(&file.mesh()).reversed_faces, 0);
}

#[test]
fn a_slicer_project_keeps_its_names_and_loses_its_modifiers() {
    let components = r#"<component p:path="/3D/Objects/A.model" objectid="1"/><component p:path="/3D/Objects/A.model" objectid="2"/>"#;
    let header = r#"xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06" requiredextensions="p""#;
    let root = model(
        header,
        &format!(r#"<object id="1"><components>{components}</components></object>"#),
        r#"<item objectid="1"/>"#,
    );
    let objects =
        model(r#"unit="centimeter""#, &(cube_object(r#"id="1""#) + &cube_object(r#"id="2""#)), "");
    let settings = r#"<config><object id="1"><metadata key="name" value="clip.STL"/><part id="2" subtype="modifier_part"/></object></config>"#;
    let relationships = r#"<Relationships><Relationship Target="/3D/main.model" Type="http://x/3dmodel"/></Relationships>"#;
    let parts = [
        ("_rels/.rels", relationships),
        ("3D/main.model", &root),
        ("3D/Objects/A.model", &objects),
        ("Metadata/model_settings.config", settings),
    ];
    let file = parse(&package(&parts.map(|(name, text)| (name, text.as_bytes())))).unwrap();
    assert_eq!((names(&file), file.mesh(), file.mended.len()), (vec!["clip"], cube(10.0), 1));
}

#[test]
fn broken_models_are_refused_with_their_cause() {
    let mistakes = [
        (r#"x="1""#, r#"x="1,5""#, "decimal comma"),
        (r#"x="1""#, r#"x="NaN""#, "not a finite number"),
        (r#"v1="0""#, r#"v1="8""#, "vertex 8"),
        (r#"<component objectid="1"/>"#, r#"<component objectid="7"/>"#, "no object 7"),
        (r#"<component objectid="1"/>"#, r#"<component objectid="2"/>"#, "hold themselves"),
        ("inch", "cubit", "no 3MF unit"),
        (
            r#"unit="inch""#,
            r#"xmlns:b="http://x/beamlattice/" requiredextensions="b""#,
            "requires the extension",
        ),
        ("<model", "<!DOCTYPE model [<!ENTITY a 'b'>]><model", "DOCTYPE"),
        ("</build></model>", "", "cut short"),
    ];
    for (right, wrong, cause) in mistakes {
        let message = read(&assembly().replacen(right, wrong, 1)).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_small_file_that_stands_for_a_huge_one_is_refused() {
    let doubling = |id: usize| {
        format!(
            r#"<object id="{}"><components><component objectid="{id}"/><component objectid="{id}"/></components></object>"#,
            id + 1
        )
    };
    let resources = cube_object(r#"id="1""#) + &(1..60).map(doubling).collect::<String>();
    assert!(
        read(&model("", &resources, r#"<item objectid="60"/>"#)).unwrap_err().contains("limit")
    );
    assert!(read(&format!("<model>{}", " ".repeat(17 << 20))).unwrap_err().contains("limit"));

    let mut bytes = package(&[("3D/3dmodel.model", assembly().as_bytes())]);
    let directory = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[directory + 24..directory + 28].copy_from_slice(&0xf000_0000u32.to_le_bytes());
    assert!(parse(&bytes).unwrap_err().cause.contains("unpacks past the limit"));
}

#[test]
fn mangled_packages_and_models_never_panic() {
    let whole = package(&[("3D/3dmodel.model", assembly().as_bytes())]);
    let repacked = mangled(assembly().as_bytes(), 2000)
        .map(|model| package(&[("3D/3dmodel.model", &model)]))
        .collect::<Vec<_>>();
    let read = repacked
        .into_iter()
        .chain(mangled(&whole, 2000))
        .filter(|bytes| survives(parse(bytes)))
        .count();
    assert!(read > 20, "{read}");
}

#[test]
fn curas_helper_meshes_and_unprintable_items_are_left_out() {
    let marked = |id: usize, setting: &str, value: &str| {
        let group = format!(
            r#"<metadatagroup><metadata name="{setting}">{value}</metadata></metadatagroup>"#
        );
        cube_object(&format!(r#"id="{id}" name="n{id}""#)).replace("<mesh>", &(group + "<mesh>"))
    };
    let group = r#"<object id="4"><components><component objectid="2"/><component objectid="3"/></components></object>"#;
    let items = r#"<item objectid="1" printable="1"/><item objectid="2"/><item objectid="4"/><item objectid="1" printable="0"/>"#;
    for setting in ["anti_overhang_mesh", "support_mesh", "infill_mesh", "cutting_mesh"] {
        let (ours, theirs) = (format!("cura:{setting}"), format!("x:{setting}"));
        let objects = marked(1, &ours, "False")
            + &marked(2, &ours, "True")
            + &marked(3, &theirs, "True")
            + group;
        let file = read(&model("", &objects, items)).unwrap();
        assert_eq!(names(&file), ["n1", "n3"]);
        assert_eq!(
            file.mended,
            ["left out, as no material: 2 slicer modifiers", "left out, as not printable: 1 item"]
        );
    }
    let none = model("", &cube_object(r#"id="1""#), r#"<item objectid="1" printable="false"/>"#);
    assert!(read(&none).unwrap_err().contains("not printable"));
}

#[test]
fn modifiers_are_told_from_material_in_copies_and_shared_meshes() {
    let triangles = |part: &str, settings: &str, components: &str| {
        let copy = format!(r#"<object id="2"><components>{components}</components></object>"#);
        let root = model("", &(cube_object(r#"id="1""#) + &copy), r#"<item objectid="2"/>"#);
        let parts = [("3D/3dmodel.model", root.as_bytes()), (part, settings.as_bytes())];
        parse(&package(&parts))
            .unwrap()
            .bodies
            .iter()
            .map(|body| body.triangles.len())
            .sum::<usize>()
    };
    let component = r#"<component objectid="1"/>"#;
    let prusa = r#"<config><object id="1"><volume firstid="8" lastid="11"><metadata key="modifier" value="1"/></volume></object></config>"#;
    assert_eq!(triangles("Metadata/Slic3r_PE_model.config", prusa, component), 8);
    let bambu = r#"<config><object id="2"><part id="1" subtype="normal_part"/><part id="1" subtype="support_blocker"/></object></config>"#;
    assert_eq!(triangles("Metadata/model_settings.config", bambu, &component.repeat(2)), 12);
}

#[test]
fn foreign_tags_and_attributes_are_ignored() {
    let header = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:x="urn:x" x:unit="inch""#;
    let notes = r#"<x:notes><x:item/><object/></x:notes><x:beamlattice/><item xmlns="urn:y"/>"#;
    let item = r#"<item x:objectid="9" objectid="1" x:path="/a" x:printable="0" x:transform="2 0 0 0 2 0 0 0 2 0 0 0"/>"#;
    let text = model(header, &(cube_object(r#"id="1""#) + notes), item);
    assert_eq!(read(&text).unwrap().mesh(), cube(1.0));
    let lattice =
        text.replace("urn:x", "http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02");
    assert!(read(&lattice).unwrap_err().contains("<beamlattice>"));
}

#[test]
fn objects_do_not_count_as_components() {
    let ids = || 2..crate::formats::limits::COMPONENTS / 2 + 3;
    let objects: String = ids().map(|id| format!(r#"<object id="{id}"/>"#)).collect();
    let items: String = ids().chain([1]).map(|id| format!(r#"<item objectid="{id}"/>"#)).collect();
    let file = read(&model("", &(cube_object(r#"id="1""#) + &objects), &items)).unwrap();
    assert_eq!(file.mesh(), cube(1.0));
}
