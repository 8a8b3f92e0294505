mod contours;
mod entities;
mod pages;

use std::f64::consts::PI;

use super::{Options, dxf, svg};
use crate::error::Flaw;
use crate::fixtures::{assert_near, mangled};
use crate::formats::CadFile;
use crate::geometry::Vec3;

fn page(size: &str, shapes: &str) -> Result<CadFile, Flaw> {
    svg::parse(
        format!("<svg xmlns='http://www.w3.org/2000/svg' {size}>\n{shapes}</svg>").as_bytes(),
        &Options::default(),
    )
}

/// Codes and values are parted by spaces.
fn dxf_text(unit: u32, blocks: &str, entities: &str) -> String {
    let all = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 {unit} 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    all.split_whitespace().collect::<Vec<_>>().join("\n")
}

fn drawn(blocks: &str, entities: &str) -> Result<CadFile, Flaw> {
    dxf::parse(dxf_text(4, blocks, entities).as_bytes(), &Options::default())
}

/// Shapes that are stroked and not filled.
fn cut(shapes: &str) -> Result<CadFile, Flaw> {
    page(STROKED, shapes)
}

const STROKED: &str = "fill='none' stroke='red'";

#[track_caller]
fn assert_areas(file: Result<CadFile, Flaw>, expected: &[f64]) {
    let file = file.unwrap();
    let areas = Vec::from_iter(file.bodies.iter().map(|body| body.region.as_ref().unwrap().area()));
    let is_near = |(own, area): (&f64, &f64)| (own - area).abs() <= 5e-5 * area;
    assert!(
        areas.len() == expected.len() && areas.iter().zip(expected).all(is_near),
        "{areas:?}, not {expected:?}: {:?}",
        file.mended
    );
}

#[track_caller]
fn assert_refused(file: Result<CadFile, Flaw>, expected: &str) {
    let message = file.unwrap_err().in_file("x").to_string();
    assert!(message.contains(expected), "{message}");
}

#[track_caller]
fn assert_bodies(file: Result<CadFile, Flaw>, expected: &[(&str, f64)]) {
    let file = file.unwrap();
    assert_eq!(file.bodies.len(), expected.len());
    for (body, (name, area)) in file.bodies.iter().zip(expected) {
        assert_eq!(body.name, *name);
        assert_near(body.region.as_ref().unwrap().area(), *area, 5e-5 * area);
    }
}

const SHAPES: &str = "<g id='plate'><rect width='40' height='20' rx='5'/><circle cx='10' cy='10' r='4'/></g>
    <path id='dome' d='M50 10a10 10 0 0 1 20 0z' transform='rotate(30 60 10)'/>
    <path id='bow' d='m80 0q10 20 20 0 m0 0h-20'/>
    <defs><ellipse id='egg' rx='3' ry='2'/></defs><use href='#egg' x='50' y='40' transform='scale(-2 1)'/>
    <text>note</text>";

#[test]
fn svg_shapes_have_their_true_areas_in_the_stated_units() {
    let areas = [
        ("plate", 800.0 - 25.0 * (4.0 - PI) - 16.0 * PI),
        ("dome", 50.0 * PI),
        ("bow", 400.0 / 3.0),
        ("egg", 12.0 * PI),
    ];
    let sizes = [
        ("width='200mm' height='10cm' viewBox='0 0 100 50'", 2.0, true),
        ("width='1in' viewBox='0 0 100 50'", 0.254, true),
        ("width='96px' height='96px'", 25.4 / 96.0, true),
        ("width='100%' viewBox='0 0 100 50'", 1.0, false),
    ];
    for (size, scale, states_units) in sizes {
        let file = page(&format!("{size} {STROKED}"), SHAPES).unwrap();
        assert!(file.states_units == states_units && file.mended[0].contains("`text`"), "{size}");
        assert_bodies(Ok(file), &areas.map(|(name, area)| (name, area * scale * scale)));
    }
    let top_left =
        page("viewBox='0 0 100 50'", "<rect width='4' height='2'/>").unwrap().mesh().bounds();
    assert_eq!((top_left.low.y, top_left.high.y), (48.0, 50.0));
}

const BLOCK: &str =
    "0 BLOCK 2 washer 10 1 20 0 0 CIRCLE 10 1 20 0 40 2 0 CIRCLE 10 1 20 0 40 1 0 ENDBLK";
const ENTITIES: &str = "0 LWPOLYLINE 8 slot 70 1 10 0 20 0 10 10 20 0 42 1 10 10 20 4 10 0 20 4 42 1
    0 LINE 8 d 10 20 20 0 11 26 21 0 0 LINE 8 d 10 26 20 0 11 20 21 0 0 ARC 8 d 10 -23 20 0 40 3 50 0 51 180 230 -1
    0 ELLIPSE 8 egg 10 40 20 0 11 0 21 3 40 0.5
    0 SPLINE 8 pie 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 52 20 0 41 1 10 52 20 2 41 0.7071067811865476 10 50 20 2 41 1
    0 POLYLINE 8 pie 0 VERTEX 10 52 20 0 0 VERTEX 10 50 20 0 0 VERTEX 10 50 20 2 0 SEQEND
    0 INSERT 2 WASHER 10 70 20 0 41 2 42 2 70 2 44 10 0 TEXT 1 note";

#[test]
fn dxf_entities_have_their_true_areas_in_the_stated_units() {
    let areas = [
        ("slot", 40.0 + 4.0 * PI),
        ("d", 4.5 * PI),
        ("egg", 4.5 * PI),
        ("pie", PI),
        ("WASHER", 12.0 * PI),
        ("WASHER", 12.0 * PI),
    ];
    for (unit, scale) in [(0, 1.0), (1, 25.4), (5, 10.0)] {
        let file = dxf::parse(dxf_text(unit, BLOCK, ENTITIES).as_bytes(), &Options::default());
        assert_eq!(file.as_ref().unwrap().states_units, unit != 0);
        assert_bodies(file, &areas.map(|(name, area)| (name, area * scale * scale)));
    }
}

#[test]
fn what_is_no_closed_outline_is_refused_by_name() {
    let refusals = [
        (
            cut("<rect width='9' height='9'/>\n<path id='hook' d='M20 0h5v5'/>"),
            ":3: the <path> `hook` is part of an open contour, which ends at [25, -5]",
        ),
        (
            cut("<rect id='a' width='9' height='9'/><circle r='3'/>"),
            "the <circle> crosses the <rect> `a`",
        ),
        (page("", "<g id='a'><use href='#a'/></g>"), "refers to itself"),
        (page("", &"<g>".repeat(100_000)), "nested deeper"),
        (page("", "<rect width='1,5' height='9'/>"), "width=`1,5`"),
        (
            drawn("", "0 LINE 8 cut 11 5 0 LINE 8 cut 10 5 11 5 21 5"),
            "the LINE on layer `cut` is part of an open contour",
        ),
        (drawn("", "0 REGION 8 cut"), "the REGION on layer `cut` cannot be read"),
        (page("", "<use href='other.svg#a'/>"), "refers to nothing in this file"),
        (
            cut(
                "<clipPath id='c'><rect width='9' height='9'/></clipPath><circle r='3' clip-path='url(#c)'/>",
            ),
            "partly hidden by a clip path",
        ),
        (
            page(
                "",
                "<clipPath id='c' clip-path='url(#c)'><circle r='9'/></clipPath><circle r='3' clip-path='url(#c)'/>",
            ),
            "refers to itself",
        ),
        (drawn(BLOCK, "0 INSERT 2 washer 70 30000 71 30000"), "limit"),
        (
            dxf::parse(b"0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n1\n", &Options::default()),
            "cut short",
        ),
    ];
    for (file, expected) in refusals {
        assert_refused(file, expected);
    }
}

#[test]
fn mangled_drawings_never_panic() {
    let pages = mangled(SHAPES.as_bytes(), 300)
        .map(|shapes| page("", &String::from_utf8_lossy(&shapes)).is_ok());
    let text = dxf_text(4, BLOCK, ENTITIES);
    let drawings =
        mangled(text.as_bytes(), 300).map(|bytes| dxf::parse(&bytes, &Options::default()).is_ok());
    for read in [pages.collect::<Vec<_>>(), drawings.collect()] {
        assert!(read.contains(&true) && read.contains(&false));
    }
}

#[test]
fn names_are_read_in_the_declared_code_page_or_else_with_a_warning() {
    let encoded = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    let page = "<svg xmlns='http://www.w3.org/2000/svg'><circle id='шайба' r='1'/></svg>";
    let drawing = dxf_text(4, "", "0 CIRCLE 8 шайба 40 1")
        .replace("HEADER", "HEADER\n9\n$DWGCODEPAGE\n3\nANSI_1251");
    assert_bodies(
        svg::parse(
            &encoded(&format!("<?xml version='1.0' encoding='windows-1251'?>{page}")),
            &Options::default(),
        ),
        &[("шайба", PI)],
    );
    assert_bodies(dxf::parse(&encoded(&drawing), &Options::default()), &[("шайба", PI)]);
    assert!(
        svg::parse(&encoded(page), &Options::default()).unwrap().mended[0].contains("not UTF-8")
    );
}
