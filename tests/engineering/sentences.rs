//! Each rule's verdict against a plain reading of its sentence in the manual, on random layouts of
//! boxes at right angles.

use packbay::internals::rule_margins;
use packbay::{Layout, Placement};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::harness::try_load;

type Rng = rand::rngs::Xoshiro256PlusPlus;
type Point = [f64; 3];

/// Each part's name, box, count, other keys, and the words besides its name that stand for it.
const PARTS: [(&str, Point, usize, &str, &[&str]); 5] = [
    ("fan", [2.0, 4.0, 6.0], 2, "tags = ['hot']", &["hot"]),
    ("motor", [8.0, 8.0, 8.0], 1, "tags = ['hot', 'tank']", &["hot", "tank"]),
    ("tank", [4.0, 2.0, 2.0], 1, "", &[]),
    ("pump", [2.0, 2.0, 2.0], 1, "variant_of = 'pump'", &[]),
    ("big", [6.0, 4.0, 4.0], 1, "variant_of = 'pump'", &["pump"]),
];
/// The point `cap` of every part.
const CAP: Point = [1.0, 1.0, 5.0];
const WHOLE: [&str; 8] = ["fan", "fan#1", "motor", "tank", "pump", "big", "hot", "all"];
const POINTS: [&str; 5] = ["fan.cap", "motor.cap", "motor.origin", "pump.cap", "tank.origin"];
const KINDS: [&str; 14] = [
    "on_line",
    "on_plane",
    "align",
    "group",
    "position",
    "order",
    "distance",
    "tilt",
    "spacing",
    "support",
    "centre_of_gravity",
    "keep_in",
    "keep_out",
    "access",
];

/// A placed part, or a point of it.
#[derive(Clone, Copy, PartialEq)]
struct Subject<'a> {
    placement: &'a Placement,
    point: Option<Point>,
}

impl Subject<'_> {
    fn size(&self) -> Point {
        PARTS.iter().find(|part| part.0 == self.placement.part).unwrap().1
    }

    fn placed(&self, own: Point) -> Point {
        let rows = self.placement.transform;
        [0, 1, 2].map(|row| rows[row][3] + (0..3).map(|at| rows[row][at] * own[at]).sum::<f64>())
    }

    fn centre(&self) -> Point {
        self.placed(self.point.unwrap_or(self.size().map(|size| 0.5 * size)))
    }

    /// From low to high along each axis.
    fn extents(&self) -> [[f64; 2]; 3] {
        let [a, b] = self
            .point
            .map_or([[0.0; 3], self.size()], |point| [point; 2])
            .map(|own| self.placed(own));
        [0, 1, 2].map(|axis| [a[axis].min(b[axis]), a[axis].max(b[axis])])
    }

    fn span(&self, axis: usize, by_extents: bool) -> [f64; 2] {
        if by_extents { self.extents()[axis] } else { [self.centre()[axis]; 2] }
    }
}

fn subjects<'a>(layout: &'a Layout, names: &[&str]) -> Vec<Subject<'a>> {
    let mut found = Vec::new();
    for name in names {
        let (word, point) = name.split_once('.').map_or((*name, None), |(word, point)| {
            (word, Some(if point == "cap" { CAP } else { [0.0; 3] }))
        });
        for placement in &layout.placements {
            let words = PARTS.iter().find(|part| part.0 == placement.part).unwrap().4;
            let own = [
                "all".to_owned(),
                placement.part.clone(),
                format!("{}#{}", placement.part, placement.copy),
            ];
            let subject = Subject { placement, point };
            if (words.contains(&word) || own.iter().any(|own| own == word))
                && !found.contains(&subject)
            {
                found.push(subject);
            }
        }
    }
    found
}

fn gap(a: [[f64; 2]; 3], b: [[f64; 2]; 3]) -> f64 {
    let apart = |axis: usize| (a[axis][0] - b[axis][1]).max(b[axis][0] - a[axis][1]).max(0.0);
    (0..3).map(|axis| apart(axis).powi(2)).sum::<f64>().sqrt()
}

fn overlap(a: [[f64; 2]; 3], b: [[f64; 2]; 3]) -> bool {
    (0..3).all(|axis| a[axis][0] < b[axis][1] && b[axis][0] < a[axis][1])
}

/// Parts lie on whole numbers and limits between them, so that no case is within the slack.
struct Rule {
    kind: &'static str,
    names: Vec<&'static str>,
    axis: usize,
    by_extents: bool,
    /// The one limit: whether it is the least, and its value.
    limit: (bool, f64),
}

impl Rule {
    fn random(kind: &'static str, rng: &mut Rng) -> Self {
        let words: Vec<&str> = match kind {
            "group" => vec!["motor", "tank#0"],
            "align" => vec!["fan#1", "motor", "motor", "tank.origin"],
            "tilt" | "keep_in" | "keep_out" | "access" => WHOLE.to_vec(),
            _ => [&WHOLE[..], &POINTS].concat(),
        };
        let least = if matches!(kind, "group" | "align" | "order" | "distance" | "support") {
            2
        } else {
            1
        };
        let names =
            (0..rng.random_range(least..=least + 1)).map(|_| *words.choose(rng).unwrap()).collect();
        let limit = f64::from(rng.random_range(0..9)) + 0.3;
        Self {
            kind,
            names,
            axis: rng.random_range(0..3),
            by_extents: rng.random(),
            limit: (rng.random(), limit),
        }
    }

    fn zone(&self) -> [[f64; 2]; 3] {
        [if self.kind == "keep_out" {
            [self.limit.1, self.limit.1 + 2.0]
        } else {
            [self.limit.1 - 9.0, self.limit.1 + 9.0]
        }; 3]
    }

    fn text(&self) -> String {
        let (kind, names, (is_least, limit)) = (self.kind, &self.names, self.limit);
        let (axis, by) =
            (["x", "y", "z"][self.axis], if self.by_extents { "extents" } else { "centres" });
        let bound = |limit: f64| format!("{} = {limit}", if is_least { "min" } else { "max" });
        let [[low, high], ..] = self.zone();
        let keys = match kind {
            "on_line" => format!("through = [4, 4, 4]\ndirection = '{axis}'"),
            "on_plane" => format!("through = [4, 4, 4]\nnormal = '{axis}'"),
            "align" => format!("axes = ['{axis}']"),
            "position" | "order" => format!("along = '{axis}'\nby = '{by}'\n{}", bound(limit)),
            "distance" => bound(limit),
            "tilt" => bound(20.0 * limit),
            "spacing" => format!("along = '{axis}'\nbetween = [-2, 9]\n{}", bound(limit)),
            "support" => {
                return format!(
                    "support = '{}'\non = {:?}\nwithin = {limit}",
                    names[0],
                    &names[1..]
                );
            }
            "centre_of_gravity" => {
                return format!(
                    "{kind} = {{ low = [-99, -99, -99], high = {:?} }}",
                    [limit + 0.013; 3]
                );
            }
            "keep_in" | "keep_out" => {
                format!("zone = {{ box = {:?}, translate = {:?} }}", [high - low; 3], [low; 3])
            }
            "access" => format!("direction = 'z'\nlength = {limit}"),
            _ => String::new(),
        };
        format!("{kind} = {names:?}\n{keys}")
    }

    fn holds(&self, layout: &Layout) -> bool {
        let (all, axis, (is_least, limit)) = (subjects(layout, &self.names), self.axis, self.limit);
        let each: Vec<_> = self.names.iter().map(|name| subjects(layout, &[name])).collect();
        let (everything, within) =
            (subjects(layout, &["all"]), |value: f64| (value > limit) == is_least);
        let every_two = |a: usize, b: usize, test: &dyn Fn(&Subject, &Subject) -> bool| {
            each[a].iter().all(|first| each[b].iter().all(|second| test(first, second)))
        };
        match self.kind {
            "on_line" => {
                all.iter().all(|one| (0..3).all(|at| at == axis || one.centre()[at] == 4.0))
            }
            "on_plane" => all.iter().all(|one| one.centre()[axis] == 4.0),
            "align" => all.iter().all(|one| one.centre()[axis] == all[0].centre()[axis]),
            "group" => all.iter().all(|one| one.placement.transform == all[0].placement.transform),
            "position" => {
                all.iter().all(|one| one.span(axis, self.by_extents).into_iter().all(within))
            }
            "order" => (1..each.len()).all(|next| {
                let rank = |one: &Subject| each[next].iter().position(|other| other == one);
                every_two(next - 1, next, &|a, b| {
                    let step = b.span(axis, self.by_extents)[0] - a.span(axis, self.by_extents)[1];
                    let is_twice = each[next - 1] == each[next] && rank(a) > rank(b);
                    a == b || is_twice || (step >= 0.0 && within(step))
                })
            }),
            "distance" => (0..each.len()).all(|last| {
                (0..last).all(|first| {
                    every_two(first, last, &|a, b| {
                        a.placement == b.placement || within(gap(a.extents(), b.extents()))
                    })
                })
            }),
            "tilt" => all
                .iter()
                .all(|one| within(one.placement.transform[2][2].acos().to_degrees() / 20.0)),
            "spacing" => {
                let mut stops: Vec<f64> = all.iter().map(|one| one.centre()[axis]).collect();
                stops.sort_by(f64::total_cmp);
                [&[-2.0], &stops[..], &[9.0]].concat().windows(2).all(|two| within(two[1] - two[0]))
            }
            "support" => each[0].iter().all(|one| {
                let spot = |one: &Subject| one.centre().map(|at| [at; 2]);
                each[1..]
                    .concat()
                    .iter()
                    .any(|on| on.placement != one.placement && gap(spot(one), spot(on)) < limit)
            }),
            "centre_of_gravity" => (0..3).all(|axis| {
                let mass = |one: &Subject| one.size().iter().product::<f64>();
                everything
                    .iter()
                    .map(|one| mass(one) * (one.centre()[axis] - limit - 0.013))
                    .sum::<f64>()
                    < 0.0
            }),
            "keep_in" => all.iter().all(|one| {
                one.extents()
                    .iter()
                    .zip(self.zone())
                    .all(|(own, zone)| zone[0] < own[0] && own[1] < zone[1])
            }),
            "keep_out" => all.iter().all(|one| !overlap(one.extents(), self.zone())),
            "access" => all.iter().all(|one| {
                let mut way = one.extents();
                for (axis, [low, high]) in way.iter_mut().enumerate() {
                    let shift = limit * one.placement.transform[axis][2];
                    (*low, *high) = (*low + shift.min(0.0), *high + shift.max(0.0));
                }
                everything.iter().all(|other| other == one || !overlap(way, other.extents()))
            }),
            other => panic!("no reading of {other}"),
        }
    }
}

fn scene(order: &[usize], rule: &Rule) -> String {
    let part = |&index: &usize| {
        let (name, size, count, keys, _) = PARTS[index];
        let count = if count > 1 { format!("count = {count}") } else { String::new() };
        format!(
            "[[part]]\nname = '{name}'\nbox = {size:?}\npoints.cap = {CAP:?}\n{keys}\n{count}\n"
        )
    };
    format!(
        "[enclosure]\nbox = [40, 40, 40]\n{}[[rule]]\n{}",
        order.iter().map(part).collect::<String>(),
        rule.text()
    )
}

fn random_layout(rng: &mut Rng) -> Layout {
    let (reach, variant) =
        (*[2, 8, 24].choose(rng).unwrap(), *["pump", "big"].choose(rng).unwrap());
    let place = |(name, copy): (&str, usize)| {
        let mut rows = [
            [1.0, 0.0, 0.0, 0.0],
            [0.0, 1.0, 0.0, 0.0],
            [0.0, 0.0, 1.0, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ];
        for _ in 0..if reach > 2 { 3 } else { 0 } {
            let (from, to) = *[(0, 1), (1, 2), (2, 0)].choose(rng).unwrap();
            (rows[from], rows[to]) = (rows[to].map(|entry| -entry), rows[from]);
        }
        rows[..3].iter_mut().for_each(|row| {
            row[3] = f64::from(rng.random_range(0..reach) - reach / 4)
                * if reach > 2 { 1.0 } else { 3.0 }
        });
        Placement::new(name, copy, rows)
    };
    Layout::new([("fan", 0), ("fan", 1), ("motor", 0), ("tank", 0), (variant, 0)].map(place).into())
}

#[test]
fn each_verdict_is_the_plain_reading_of_its_rule_in_any_order_of_parts_and_names() {
    let mut rng = Rng::seed_from_u64(13);
    for kind in KINDS {
        let mut outcomes = [0; 2];
        for _ in 0..30 {
            let mut rule = Rule::random(kind, &mut rng);
            let Ok(problem) = try_load(&scene(&[0, 1, 2, 3, 4], &rule)) else { continue };
            let layouts: Vec<_> = (0..20)
                .map(|_| random_layout(&mut rng))
                .map(|layout| (rule.holds(&layout), layout))
                .collect();
            // An order means the order of its names, and one name twice that of the scene.
            let mut parts = [0, 1, 2, 3, 4];
            if kind != "order" {
                rule.names[usize::from(kind == "support")..].shuffle(&mut rng);
            }
            if kind != "order" || rule.names.windows(2).all(|two| two[0] != two[1]) {
                parts.shuffle(&mut rng);
            }
            let shuffled = try_load(&scene(&parts, &rule)).ok();
            assert!(shuffled.is_some() || kind == "align", "{}", rule.text());
            for (holds, mut layout) in layouts {
                for problem in [&problem].into_iter().chain(&shuffled) {
                    assert_eq!(
                        rule_margins(problem, &layout)[0].holds,
                        holds,
                        "{}\n{layout:?}",
                        rule.text()
                    );
                    layout.placements.shuffle(&mut rng);
                }
                outcomes[usize::from(holds)] += 1;
            }
        }
        assert!(outcomes.iter().all(|count| *count >= 3), "{kind}: {outcomes:?}");
    }
}
