//! What a DXF file shows.

use super::*;

const PLATE: &str = "0 LWPOLYLINE 70 1 10 0 20 0 10 40 20 0 10 40 20 20 10 0 20 20";
const LAYERS: &str = "0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 Off 62 -3 0 LAYER 2 Ice 70 1 62 3 0 LAYER 2 Red 62 1 6 Broken 0 LTYPE 2 BROKEN 73 2";

#[test]
fn layers_and_flags_decide_what_cuts() {
    let blocks = format!(
        "0 BLOCK 2 plain 0 CIRCLE 40 1 0 ENDBLK 0 BLOCK 2 own 0 CIRCLE 8 cut 40 1 0 ENDBLK {LAYERS}"
    );
    let cases = [
        ("CIRCLE 8 OFF", 0.0),
        ("CIRCLE 8 ice", 0.0),
        ("CIRCLE 8 Defpoints", 0.0),
        ("CIRCLE 60 1", 0.0),
        ("CIRCLE 67 1", 0.0),
        ("CIRCLE 8 Red", 0.0),
        ("CIRCLE 8 Engraving", 0.0),
        ("CIRCLE 8 Red 6 Continuous", PI),
        ("INSERT 2 plain 8 Off", 0.0),
        ("INSERT 2 own 8 Ice", 0.0),
        ("INSERT 2 own 8 Off", PI),
    ];
    for (entity, hole) in cases {
        assert_areas(
            drawn(&blocks, &format!("{PLATE} 0 {entity} 10 9 20 9 40 1")),
            &[800.0 - hole],
        );
    }
    assert_areas(drawn("", "0 CIRCLE 67 1 40 1"), &[PI]);
    assert_bodies(
        drawn("", &format!("{PLATE} 0 CIRCLE 8 bend-bracket 10 60 40 1")),
        &[("", 800.0), ("bend-bracket", PI)],
    );
}

#[test]
fn a_tilted_drawing_keeps_its_size() {
    assert_areas(
        drawn("", "0 CIRCLE 40 2 210 1 220 2 230 2 0 CIRCLE 40 1 210 1 220 2 230 2"),
        &[3.0 * PI],
    );
    assert_areas(drawn("", "0 LINE 11 4 0 LINE 10 4 31 3 0 LINE 30 3"), &[6.0]);
    assert_refused(drawn("", "0 CIRCLE 40 2 210 1 230 1 0 CIRCLE 10 9 40 1"), "not in one plane");
}

#[test]
fn a_closed_spline_through_fit_points_is_smooth() {
    let points = (0..40)
        .map(|step| (f64::from(step) * PI / 20.0).sin_cos())
        .map(|(y, x)| format!("11 {x} 21 {y} "));
    assert_areas(drawn("", &format!("0 SPLINE 70 1 {}", points.collect::<String>())), &[PI]);
}

fn binary(is_narrow: bool) -> Vec<u8> {
    let groups: [(u16, &[u8]); 7] = [
        (0, b"SECTION\0"),
        (2, b"ENTITIES\0"),
        (0, b"CIRCLE\0"),
        (62, &[3, 0]),
        (40, &2f64.to_le_bytes()),
        (0, b"ENDSEC\0"),
        (0, b"EOF\0"),
    ];
    let body = groups
        .map(|(code, value)| [&code.to_le_bytes()[..2 - usize::from(is_narrow)], value].concat());
    [b"AutoCAD Binary DXF\r\n\x1a\0".to_vec(), body.concat()].concat()
}

#[test]
fn binary_files_of_old_and_new_releases_are_read() {
    for bytes in [binary(true), binary(false)] {
        assert_areas(dxf::parse(&bytes, &Options::default()), &[4.0 * PI]);
        assert_refused(dxf::parse(&bytes[..bytes.len() - 16], &Options::default()), "cut short");
        let read = Vec::from_iter(
            mangled(&bytes, 300).map(|own| dxf::parse(&own, &Options::default()).is_ok()),
        );
        assert!(read.contains(&false));
    }
}
