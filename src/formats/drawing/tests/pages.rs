//! What an SVG file shows.

use super::*;

const PLATE: &str = "<rect width='40' height='20'/>";

#[test]
fn what_is_hidden_makes_no_hole() {
    let hole = "<circle id='h' class='a b' cx='10' cy='10' r='4'/>";
    let hiders = [
        "<style>.b { display: none }</style>@",
        "<style><![CDATA[g > circle { visibility: hidden !important } #h { visibility: visible }]]></style><g>@</g>",
        "<g visibility='collapse'>@</g>",
        "<g opacity='0'>@</g>",
        "<g style='DISPLAY : None'>@</g>",
        "<g stroke-opacity='0%'>@</g>",
        "<g stroke='transparent'>@</g>",
        "<g stroke='none'>@</g>",
        "<switch><g/>@</switch>",
        "<g systemLanguage='de'>@</g>",
        "<defs>@</defs>",
        "<clipPath id='c'><rect x='30' width='5' height='5'/></clipPath><g clip-path='url(#c)'>@</g>",
        "<mask id='m'><rect width='99' height='99' fill='black'/></mask><g mask='url(#m)'>@</g>",
    ];
    for hider in hiders {
        assert_areas(cut(&format!("{PLATE}{}", hider.replace('@', hole))), &[800.0]);
    }
    for shower in [
        "<g visibility='hidden'><g visibility='visible'>@</g></g>",
        "<switch><g requiredExtensions='x'/>@</switch>",
    ] {
        assert_areas(cut(&format!("{PLATE}{}", shower.replace('@', hole))), &[800.0 - 16.0 * PI]);
    }
}

/// usvg is the reference for where things are.
#[test]
fn shapes_lie_where_usvg_has_them() {
    let cases = [
        "<g style='transform: scale(3)' transform='scale(9)'>@</g>",
        "<style>g { transform: rotate(30); transform-origin: 10px 5px }</style><g>@</g>",
        "<g transform='skewX(20) translate(5 7)' transform-origin='center'>@</g>",
        "<rect x='10%' y='20%' width='50%' height='25%'/>",
        "<circle cx='50%' cy='50%' r='10%'/>",
        "<svg x='9' y='8' width='80' height='80' viewBox='0 0 40 20' preserveAspectRatio='xMaxYMax'>@</svg>",
        "<svg width='50%' height='30' viewBox='-5 -5 50 40' preserveAspectRatio='none'>@</svg>",
        "<svg width='60' height='50' viewBox='0 0 80 40'><rect width='50%' height='50%'/></svg>",
        "<symbol id='s' viewBox='0 0 40 20'>@</symbol><use href='#s' x='5' width='20' height='60' transform='rotate(9)'/>",
        "<svg width='30' height='10'>@</svg>",
        "<path d='M9 9q10 20 20 0t20 0s9 30-5 30a20 9 30 01-30 0z'/>",
    ];
    for case in cases {
        let text = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='200' height='100'>{}</svg>",
            case.replace('@', PLATE)
        );
        let ours = svg::parse(text.as_bytes(), &Options::default()).unwrap().mesh().bounds();
        let theirs =
            usvg::Tree::from_str(&text, &usvg::Options::default(), &usvg::Resolvers::default())
                .unwrap()
                .root()
                .abs_bounding_box()
                .unwrap();
        // usvg's box takes no account of clipping.
        let limits = if case.starts_with("<svg width='30'") { [30.0, 10.0] } else { [f32::MAX; 2] };
        let sides = [
            theirs.left(),
            theirs.top(),
            theirs.right().min(limits[0]),
            theirs.bottom().min(limits[1]),
        ];
        for (own, side) in [ours.low.x, 100.0 - ours.high.y, ours.high.x, 100.0 - ours.low.y]
            .into_iter()
            .zip(sides)
        {
            assert!((own - f64::from(side)).abs() < 0.02, "{case}: {own} against {side}");
        }
    }
}

#[test]
fn css_transforms_take_units_and_the_box_of_their_element() {
    let style = "transform: translateX(50%) rotate(0.25turn); transform-origin: center; transform-box: fill-box";
    let bounds = page("", &format!("<rect x='10' width='40' height='20' style='{style}'/>"))
        .unwrap()
        .mesh()
        .bounds();
    assert!((bounds.low - Vec3::new(40.0, -30.0, 0.0)).norm() < 1e-9, "{bounds:?}");
}

#[test]
fn paint_makes_what_it_shows() {
    let disc = |paint: &str| format!("{PLATE}<circle cx='10' cy='10' r='4' {paint}/>");
    let rings = |rule: &str| format!("<path fill-rule='{rule}' d='M0 0H40V20H0ZM5 5H15V15H5'/>");
    let cases: [(String, &[f64]); 12] = [
        (disc(""), &[800.0]),
        (disc("fill='red'"), &[800.0]),
        (disc("fill='white'"), &[800.0 - 16.0 * PI]),
        (disc("stroke='red'"), &[800.0 - 16.0 * PI]),
        (disc("fill='white'") + "<rect x='9' y='9' width='2' height='2'/>", &[800.0 - 16.0 * PI, 4.0]),
        (rings("nonzero"), &[800.0]),
        (rings("evenodd"), &[700.0]),
        (format!("{PLATE}<circle cx='40' cy='10' r='4'/>"), &[800.0 + 8.0 * PI]),
        (format!("{PLATE}<circle cx='40' cy='10' r='4' fill='#fff'/>"), &[800.0 - 8.0 * PI]),
        (format!("{PLATE}<rect x='40' width='10' height='20'/>"), &[800.0, 200.0]),
        ("<clipPath id='c' clipPathUnits='objectBoundingBox'><rect width='1' height='.5'/></clipPath><circle r='4' clip-path='url(#c)'/>".to_owned(), &[8.0 * PI]),
        ("<rect width='40' height='20' fill='none' stroke='red'/><circle cx='10' cy='10' r='4'/><circle cx='60' r='1'/>".to_owned(), &[800.0, PI]),
    ];
    for (shapes, areas) in cases {
        assert_areas(page("", &shapes), areas);
    }
}

#[test]
fn a_frame_is_told_from_a_plate_that_fills_its_page() {
    let read = |paint: &str, inner: &str, frame: Option<bool>| {
        let text = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 40 20' fill='none' stroke='black'><rect width='100%' height='100%' {paint}/>{inner}</svg>"
        );
        svg::parse(text.as_bytes(), &Options { frame, ..Options::default() })
    };
    let (square, hole) =
        ("<rect x='5' y='5' width='10' height='10'/>", "<circle cx='10' cy='10' r='1'/>");
    assert_areas(read("fill='white' stroke='none'", square, None), &[100.0]);
    assert_areas(read("", &format!("{square}{hole}"), None), &[100.0 - PI]);
    assert_areas(read("stroke='red'", hole, None), &[800.0 - PI]);
    assert_areas(read("", square, Some(true)), &[100.0]);
    assert_areas(read("stroke='grey'", square, Some(false)), &[700.0]);
    assert_refused(read("stroke='grey'", square, None), "`drawing.frame`");
}

#[test]
fn a_unit_comes_from_the_shapes_or_the_user() {
    assert_areas(page("", "<rect width='9mm' height='1cm'/>"), &[90.0]);
    let text = b"<svg xmlns='http://www.w3.org/2000/svg' width='9in' viewBox='0 0 99 99'><rect width='72' height='36'/></svg>";
    assert_areas(
        svg::parse(text, &Options { unit: Some(25.4 / 72.0), ..Options::default() }),
        &[25.4 * 12.7],
    );
}
