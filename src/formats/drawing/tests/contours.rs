//! Untidy contours, and lines that are not cuts.

use super::*;
use crate::geometry::outline::curve::Curve;
use crate::geometry::outline::trace::Role;

const UNTIDY: [(&str, &[f64], &str); 13] = [
    ("M39.9 30Q39.9 29.9 40 29.9V60H0V0H80V30Z", &[3600.0], "loop"),
    ("M0 0H80V60H0Z M80 60H0V0H80Z", &[4800.0], "drawn twice"),
    ("M0 0H80V60H0Z M9 9h9v9h-9z M9 9v9h9 M9 9h9v9", &[4719.0], "drawn twice"),
    ("M0 0H50 M30 0H80V60 M80 60H0V0", &[4800.0], "drawn over"),
    ("M0 0H80V60H0Z M20 0H40", &[4800.0], "drawn over"),
    ("M0 0H80V60H0V0.02", &[4800.0], "gap"),
    ("M0 0H80 M80 0.02V60H0V0", &[4800.0], "gap"),
    ("M0 0H80.5 M80 -0.5V60H0V0", &[4800.0], "stub"),
    ("M0 0H40V-9V0H80V60H0Z", &[4800.0], "spike"),
    ("M0 0H80V30H39.9L40 29.9V60H0Z", &[3600.0], "loop"),
    ("M0 0H80V30H39.9 M39.9 30L40 29.9 M40 29.9V60H0V0", &[3600.0], "loop"),
    ("M0 0H80 M80 0V60H0V0 M30 0V60", &[1800.0, 3000.0], "edge of both"),
    ("M0 0H30V60H0Z M30 0H80V60H30", &[1800.0, 3000.0], "edge of both"),
];

#[test]
fn untidy_contours_are_mended_and_the_mends_are_told() {
    for (data, areas, note) in UNTIDY {
        let file =
            cut(&format!("<path d='{data}'/>")).unwrap_or_else(|flaw| panic!("{data}: {flaw:?}"));
        assert!(
            file.mended.concat().contains(note) && !file.mends.is_empty(),
            "{data}: {:?}",
            file.mended
        );
        let mut found =
            Vec::from_iter(file.bodies.iter().map(|own| own.region.as_ref().unwrap().area()));
        found.sort_by(f64::total_cmp);
        assert!(
            found.len() == areas.len() && found.iter().zip(areas).all(|(a, b)| (a - b).abs() < 1.0),
            "{data}: {found:?}"
        );
    }
}

#[test]
fn a_gap_past_the_tolerance_is_refused_until_the_user_allows_it() {
    for data in ["M0 0H80V60H0V0.3", "M0 0H80V60H0Z M9 9h40v40h-40v-39.7"] {
        let text = format!(
            "<svg xmlns='http://www.w3.org/2000/svg'><path fill='none' stroke='red' d='{data}'/></svg>"
        );
        assert_refused(
            svg::parse(text.as_bytes(), &Options::default()),
            "0.3 from the next loose end",
        );
        assert_eq!(
            svg::parse(text.as_bytes(), &Options { tolerance: Some(0.5), ..Options::default() })
                .unwrap()
                .bodies
                .len(),
            1
        );
    }
}

#[test]
fn marks_stay_with_their_part_and_make_no_hole() {
    let shapes = "<rect width='40' height='20'/><rect x='50' width='40' height='20'/>
        <path d='M60 0V20' stroke-dasharray='2'/><path d='M70 0V20' stroke='green'/><path d='M80 5V15'/>
        <circle cx='10' cy='10' r='4' stroke='blue'/>";
    let text =
        format!("<svg xmlns='http://www.w3.org/2000/svg' fill='none' stroke='red'>{shapes}</svg>");
    let read = |cut: &[&str], marks: &[&str]| {
        let [cut, marks] =
            [cut, marks].map(|words| words.iter().map(ToString::to_string).collect());
        svg::parse(text.as_bytes(), &Options { cut, marks, ..Options::default() })
    };
    let marks = |file: &CadFile| {
        Vec::from_iter(file.bodies.iter().map(|own| {
            own.region
                .iter()
                .flat_map(|own| &own.traces)
                .filter(|own| own.role == Role::Mark)
                .count()
        }))
    };
    let plain = read(&[], &[]).unwrap();
    assert!(
        marks(&plain) == [0, 3] && plain.mended.concat().contains("`#0000ff` taken to be cut out")
    );
    assert_areas(Ok(plain), &[800.0 - 16.0 * PI, 800.0]);
    assert_eq!(marks(&read(&[], &["Blue"]).unwrap()), [1, 3]);
    assert_areas(read(&["#f00"], &[]), &[800.0, 800.0]);
    assert_refused(read(&["pink"], &[]), "there are `#0000ff`, `#008000`, `#ff0000`");
}

#[test]
fn lines_between_holes_cut_nothing_out() {
    assert_areas(
        cut("<path d='M0 0H80V60H0Z M9 9h9v9h-9z M49 9h9v9h-9z M18 11H49 M18 15H49'/>"),
        &[4800.0 - 162.0],
    );
}

#[test]
fn curves_survive_joining_and_uniting() {
    let curves = |file: Result<CadFile, Flaw>| {
        file.unwrap().bodies[0].region.clone().unwrap().traces[0].chains[0].clone()
    };
    for chain in [
        curves(cut("<path d='M40 0a10 10 0 0 1 0 20'/><path d='M40 0H0V20H40'/>")),
        curves(page("", "<rect width='40' height='20'/><circle cx='40' cy='10' r='9'/>")),
    ] {
        let arcs = chain
            .iter()
            .filter_map(|curve| if let Curve::Arc(arc) = curve { Some(arc.sweep) } else { None });
        assert!(chain.len() <= 7, "{chain:?}");
        assert_near(arcs.sum(), PI, 1e-4);
    }
}

#[test]
fn a_plate_may_have_thousands_of_holes() {
    let holes = (0..3000).map(|hole| {
        format!("<circle cx='{}' cy='{}' r='1'/>", 5 + hole % 60 * 5, 5 + hole / 60 * 5)
    });
    let file =
        cut(&format!("<rect width='310' height='260'/>{}", holes.collect::<String>())).unwrap();
    let (region, area) = (file.bodies[0].region.as_ref().unwrap(), 310.0 * 260.0 - 3000.0 * PI);
    assert_near(region.area(), area, 3e-4 * area);
    assert_near(
        file.bodies[0].triangles.iter().map(|own| own.area_vector().z).sum::<f64>(),
        region.area(),
        1e-6 * area,
    );
}

#[test]
fn mangled_styles_and_contours_never_panic() {
    let styled = "<style>.a{fill:#fff;transform:rotate(9deg)}</style><clipPath id='c'><circle r='30'/></clipPath><mask id='m'><rect width='50' height='50' fill='white'/></mask>
        <symbol id='s' viewBox='0 0 9 9'><rect width='9' height='9'/></symbol><use href='#s' width='40' height='40' clip-path='url(#c)' mask='url(#m)'/><circle class='a' cx='9' cy='9' r='3'/>";
    let untidy = UNTIDY.map(|(data, ..)| format!("<path fill='none' stroke='red' d='{data}'/>"));
    for shapes in untidy.iter().map(String::as_str).chain([styled]) {
        let read = Vec::from_iter(
            mangled(shapes.as_bytes(), 200)
                .map(|own| page("", &String::from_utf8_lossy(&own)).is_ok()),
        );
        assert!(read.contains(&true) && read.contains(&false), "{shapes}");
    }
}

#[test]
fn scribbles_are_read_or_refused() {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand::rngs::StdRng::seed_from_u64(1);
    let mut read = 0;
    for _ in 0..1500 {
        let mut path = || {
            let corners: String = (0..rng.random_range(2..7))
                .map(|_| format!("{} {} ", rng.random_range(0..5), rng.random_range(0..5)))
                .collect();
            format!(
                "<path {} d='M{corners}{}'/>",
                ["", "fill='#fff'", "stroke='red' fill='none'"][rng.random_range(0..3)],
                ["", "Z"][rng.random_range(0..2)]
            )
        };
        for body in
            page("", &[path(), path(), path()].concat()).into_iter().flat_map(|file| file.bodies)
        {
            assert!((1e-9..=16.01).contains(&body.region.unwrap().area()));
            read += 1;
        }
    }
    assert!(read > 300, "{read}");
}
