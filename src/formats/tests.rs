use super::{CadFile, obj, stl};
use crate::error::{Flaw, Place};
use crate::fixtures::*;
use crate::geometry::Mesh;

fn ascii(mesh: &Mesh) -> String {
    let facet = |triangle: crate::geometry::Triangle| {
        let corners = triangle
            .0
            .map(|corner| format!("  vertex {} {} {:e}\n", corner.x, corner.y, corner.z))
            .concat();
        format!("facet normal 0 0 0\n outer loop\n{corners} endloop\nendfacet\n")
    };
    format!(
        "solid left bracket\n{}endsolid left bracket\n",
        mesh.triangles().map(facet).collect::<String>()
    )
}

fn binary(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = Vec::new();
    stl::write(&mut bytes, mesh.triangles().collect::<Vec<_>>().into_iter()).unwrap();
    bytes
}

fn patched(mut bytes: Vec<u8>, at: usize, patch: &[u8]) -> Vec<u8> {
    bytes[at..at + patch.len()].copy_from_slice(patch);
    bytes
}

#[track_caller]
fn assert_refused(result: Result<CadFile, Flaw>, place: Place, cause: &str) {
    let flaw = result.unwrap_err();
    assert!(flaw.place == place && flaw.cause.contains(cause), "{flaw:?}");
}

#[test]
fn ascii_stl_reads_the_same_however_it_was_saved() {
    let text = ascii(&ell());
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let spellings = [
        text.to_uppercase(),
        format!("\u{feff}\n  {text}\x1a"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " "),
        text.replace("endsolid", "end solid")
            .replace("endfacet", "end facet")
            .replace("endloop", "end loop"),
        text.replace(" normal 0 0 0", ""),
        text.replace("normal 0 0 0", "normal NaN -1.#IND00 0").replace("vertex 0 ", "vertex -0.0 "),
        text.replace("left bracket", "facet vertex 2"),
        text.replace("left bracket", "padded\0\0"),
    ];
    let legacy = text.bytes().map(|byte| if byte == b'k' { 0xe4 } else { byte }).collect();
    let encodings = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        legacy,
    ];
    for (index, bytes) in spellings.map(String::into_bytes).into_iter().chain(encodings).enumerate()
    {
        let file = stl::parse(&bytes).unwrap_or_else(|flaw| panic!("{index}: {flaw:?}"));
        assert_eq!((file.mesh(), file.mended.len()), (ell(), usize::from(index == 13)), "{index}");
    }
}

#[test]
fn every_solid_of_an_ascii_stl_is_read() {
    let file = stl::parse((ascii(&ell()) + &ascii(&cube(1.0)).replace("left", "right")).as_bytes())
        .unwrap();
    let bodies: Vec<_> =
        file.bodies.iter().map(|body| (body.name.as_str(), body.triangles.len())).collect();
    assert_eq!(bodies, [("left bracket", 20), ("right bracket", 12)]);
}

#[test]
fn a_broken_ascii_stl_is_refused_by_its_line() {
    let text = ascii(&ell());
    let parse = |text: &str| stl::parse(text.as_bytes());
    let first_lines = |count: usize| text.split_inclusive('\n').take(count).collect::<String>();
    assert_refused(parse(&text.replacen("vertex 0 0", "vertex NaN 0", 1)), Place::Line(4), "NaN");
    assert_refused(
        parse(&text.replacen("vertex 0 0", "vertex 0,5 0", 1)),
        Place::Line(4),
        "decimal comma",
    );
    assert_refused(
        parse(&text.replacen("vertex 0 0", "vertex 0", 1)),
        Place::Line(4),
        "three coordinates",
    );
    assert_refused(parse(&text.replacen("outer", "otter\nfoo", 1)), Place::Line(3), "`otter`");
    assert_refused(parse(&first_lines(12)), Place::Line(12), "cut short");
    assert_refused(parse(&first_lines(15)), Place::Line(15), "cut short");
    assert_eq!(parse(&first_lines(141)).unwrap().mended, ["`endsolid` is missing"]);
}

#[test]
fn a_binary_stl_is_read_whole_whatever_its_header_says() {
    let bytes = binary(&ell());
    let counted = |count: u32| patched(bytes.clone(), 80, &count.to_le_bytes());
    let followed = |tail: &[u8]| [&bytes, tail].concat();
    let cases = [
        (patched(bytes.clone(), 0, b"solid part\nfacet"), 0),
        (patched(bytes.clone(), 132, &[0x1f, 0x80]), 0),
        (counted(0), 1),
        (counted(7), 1),
        (counted(66), 1),
        (followed(b"\r\n"), 1),
        (followed(&[0; 200]), 1),
        (followed(&b"written by a slicer. ".repeat(10)[..100]), 1),
    ];
    for (index, (bytes, mended)) in cases.into_iter().enumerate() {
        let file = stl::parse(&bytes).unwrap_or_else(|flaw| panic!("{index}: {flaw:?}"));
        assert_eq!((file.mesh(), file.mended.len()), (ell(), mended), "{index}");
    }
}

#[test]
fn a_broken_binary_stl_is_refused_by_its_byte() {
    let bytes = binary(&ell());
    assert_refused(stl::parse(&bytes[..500]), Place::Byte(500), "cut short");
    assert_refused(stl::parse(&bytes[..584]), Place::Byte(584), "cut short");
    assert_refused(
        stl::parse(&patched(bytes[..84].to_vec(), 80, &[0xff; 4])),
        Place::Byte(84),
        "promises 4294967295",
    );
    assert_refused(
        stl::parse(&patched(bytes.clone(), 150, &f32::NAN.to_le_bytes())),
        Place::Byte(150),
        "triangle 2: a coordinate is NaN",
    );
}

const ELL_FACE: &str = "v 20 10 0\nv 10 10 0\nv 10 20 0\nv 0 20 0\nv 0 0 0 1 0 0\nv 20 0 0\n";

#[test]
fn obj_polygons_keep_their_area_and_their_side() {
    for face in ["f 1 2 3 4 5 6", "f -6/1/1 -5/1/1 -4// -3//2 \\\n -2 -1 # last"] {
        let mesh =
            obj::parse(format!("mtllib gone.mtl\n{ELL_FACE}vn 0 0 1\nl 1 2\n{face}").as_bytes())
                .unwrap()
                .mesh();
        assert!(mesh.triangles().all(|triangle| triangle.area_vector().z >= 0.0));
        assert_near(mesh.triangles().map(|triangle| triangle.area_vector().z).sum(), 300.0, 1e-9);
    }
}

#[test]
fn obj_objects_are_bodies_and_groups_are_when_there_are_none() {
    let bodies = |text: &str| {
        let file = obj::parse(format!("{ELL_FACE}{text}").as_bytes()).unwrap();
        file.bodies
            .into_iter()
            .filter(|body| !body.triangles.is_empty())
            .map(|body| body.name)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        bodies("o fuse box\ng top\nf 1 2 3\ng side\nf 2 3 4\no lid\nf 3 4 5"),
        ["fuse box", "lid"]
    );
    assert_eq!(bodies("g top\nf 1 2 3\ng side\nf 2 3 4\ng top\nf 3 4 5"), ["top", "side"]);
}

#[test]
fn a_broken_obj_is_refused_by_its_line() {
    for (line, cause) in [
        ("f 1 2 9", "vertex 9"),
        ("f 0 1 2", "vertex 0"),
        ("f 1 2", "2 vertices"),
        ("v 1 inf 0", "inf"),
        ("surf 0 1", "free-form"),
        ("f 1 2 -9223372036854775808", "vertex"),
    ] {
        assert_refused(obj::parse(format!("{ELL_FACE}{line}\n").as_bytes()), Place::Line(7), cause);
    }
}

#[test]
fn mangled_files_are_read_or_refused_and_never_panic() {
    type Parse = fn(&[u8]) -> Result<CadFile, Flaw>;
    let samples: [(Parse, Vec<u8>); 3] = [
        (stl::parse, ascii(&ell()).into()),
        (stl::parse, binary(&ell())),
        (obj::parse, format!("{ELL_FACE}f 1 2 3 4 5 6\nf 6 5 -3 1").into()),
    ];
    for (parse, sample) in samples {
        let read: Vec<bool> = mangled(&sample, 2000).map(|bytes| survives(parse(&bytes))).collect();
        assert!(read.contains(&true) && read.contains(&false));
    }
}

#[test]
fn hairline_cracks_are_closed_and_real_gaps_are_not() {
    let mut file = stl::parse(ascii(&cracked_cube()).as_bytes()).unwrap();
    let mesh = file.mended_mesh();
    assert!(mesh.is_closed() && mesh.vertices.len() == 8 && file.mended[0].contains("hairline"));
    assert_eq!((open_cube().close_cracks(), cube(1.0).close_cracks()), (0, 0));
}

#[test]
fn a_sliver_whose_corners_merge_when_it_is_centred_is_no_shape() {
    let sliver = b"v 0 0 0\nv 1e-9 1e-9 0\nv 1e12 0 0\nf 1 2 3";
    assert!(!survives(obj::parse(sliver)));
}

#[test]
fn a_pinhole_is_filled_and_an_inner_wall_adds_no_volume() {
    use crate::geometry::{Survey, primitives::cylinder};
    let mut pierced =
        joined([cylinder(900.0, 900.0), open_cube().scaled(0.1).moved(&at(0.0, 0.0, 901.0))]);
    assert!(pierced.close_cracks() == 1 && pierced.is_closed());
    let upper = inside_out(open_cube()).moved(&crate::geometry::Pose::new(
        crate::geometry::Mat3::from_diagonal(&[1.0, 1.0, -3.0].into()),
        [0.0, 0.0, 40.0].into(),
    ));
    assert_near(Survey::of(&joined([cube(10.0), upper])).volume.unwrap(), 4000.0, 1e-9);
}

#[test]
fn stray_words_after_a_loop_or_a_facet_are_left_out() {
    let text = ascii(&ell())
        .replace("endloop", "endloop 7")
        .replace("endfacet", "endfacet end of facet 7");
    for text in [text.replace('\n', " "), text] {
        let file = stl::parse(text.as_bytes()).unwrap();
        assert!(file.mesh() == ell() && file.mended[0].starts_with("100 stray words"));
    }
}

#[test]
fn a_two_sided_stl_that_is_cut_short_is_not_taken_for_closed() {
    let bytes = binary(&joined([open_cube(), inside_out(open_cube()), cube(1.0)]));
    assert_refused(stl::parse(&bytes[..1084]), Place::Byte(1084), "cut short");
}

#[test]
fn obj_names_keep_their_hashes_after_any_white_space() {
    let names = "o\tScrew#4-40\nf 1 2 3#top\no\tnut #2 # spare\nf 2 3 4";
    let file = obj::parse(format!("ctech cparm 1\nstech cparma 1 1\n{ELL_FACE}{names}").as_bytes())
        .unwrap();
    let names: Vec<_> = file.solid_bodies().map(|(_, body)| body.name.as_str()).collect();
    assert_eq!(names, ["Screw#4-40", "nut #2"]);
}

#[test]
fn two_sided_obj_quads_are_one_solid() {
    let corner = |at: u8| format!("v {} {} {}\n", at & 1, at >> 1 & 1, at >> 2);
    let quads =
        [[1, 3, 4, 2], [5, 6, 8, 7], [1, 2, 6, 5], [3, 7, 8, 4], [1, 5, 7, 3], [2, 4, 8, 6]];
    let sides = quads.map(|[a, b, c, d]| format!("f {a} {b} {c} {d}\nf {d} {c} {b} {a}\n"));
    let text = (0..8).map(corner).collect::<String>() + &sides.concat();
    let mut file = obj::parse(text.as_bytes()).unwrap();
    assert_near(solid(&file.mended_mesh()).volume, 1.0, 1e-9);
    assert_eq!(file.mended, ["12 repeated triangles left out"]);
}

#[test]
fn a_mesh_that_no_memory_holds_is_refused() {
    assert!(super::memory::check_to_use(1000).is_ok());
    assert!(super::memory::check_to_use(usize::MAX >> 10).unwrap_err().cause.contains("memory"));
}
