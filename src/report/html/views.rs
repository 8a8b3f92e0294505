//! The report's pictures.

use std::time::{Duration, Instant};

use base64::Engine;
use rayon::prelude::*;

use super::markup::{Markup, html};
use super::tables::swatch;
use super::{Shown, close_ups, model};
use crate::geometry::Material;
use crate::problem::{Layout, Problem, Role};
use crate::report::picture::{Detail, Picture, Scenery, Shot, Side};
use crate::report::{colours, facts};
use crate::scene::layout_file::{Listed, Report};
use crate::verify::Verdict;

const PREVIEW_SIZE: [usize; 2] = [1140, 720];
const SIDE_SIZE: [usize; 2] = [570, 360];
const ALTERNATIVE_SIZE: [usize; 2] = [380, 260];
const SIDES: [(Side, &str); 4] = [
    (Side::Behind, "From the opposite corner"),
    (Side::Top, "From above: x to the right, y up"),
    (Side::Front, "From the front: x to the right, z up"),
    (Side::Right, "From the right: y to the right, z up"),
];
/// A part gets its number in the preview if this many of its pixels show, and there are this few parts.
const LABEL_PIXELS: usize = 250;
const MOST_LABELS: usize = 40;
/// What one thread takes to draw a pixel and a triangle.
const SECONDS_PER_PIXEL: f64 = 1.2e-7;
const SECONDS_PER_TRIANGLE: f64 = 1.2e-7;
/// And to simplify and store one for the 3D view.
const MODEL_SECONDS_PER_TRIANGLE: f64 = 2e-7;

/// PNG files.
pub(crate) struct Views {
    pub preview: Vec<u8>,
    labels: Vec<(usize, [f64; 2])>,
    /// None for each that there was no time for.
    sides: Vec<Option<Vec<u8>>>,
    /// One for each layout that there is to choose from.
    alternatives: Vec<Vec<u8>>,
    /// One for each of the first containers.
    pub(super) containers: Vec<Vec<u8>>,
    /// Of the worst clashes, each with what is said of it.
    close_ups: Vec<(Vec<u8>, String)>,
    /// The data of the 3D view.
    pub(super) model: String,
}

impl Views {
    /// About how long one thread takes to draw them.
    pub fn time(triangles: f64, alternatives: usize) -> Duration {
        let sizes = [PREVIEW_SIZE]
            .into_iter()
            .chain([SIDE_SIZE; SIDES.len()])
            .chain(vec![ALTERNATIVE_SIZE; alternatives]);
        let seconds = |[width, height]: [usize; 2]| {
            (width * height) as f64 * SECONDS_PER_PIXEL + triangles * SECONDS_PER_TRIANGLE
        };
        Duration::from_secs_f64(
            sizes.map(seconds).sum::<f64>() + triangles * MODEL_SECONDS_PER_TRIANGLE,
        )
    }

    /// Past the deadline, no view from another side is begun.
    pub fn draw(report: &Report, deadline: Option<Instant>) -> Self {
        let (problem, solution, listed) = (report.problem, report.solution, report.listed());
        let main = Shown {
            name: "the result".to_owned(),
            layout: &solution.layout,
            faults: &solution.verdict.violations,
        };
        let others = (1..).zip(&listed).filter(|(_, own)| !own.is_main).map(|(rank, own)| Shown {
            name: format!("layout {rank}"),
            layout: own.layout,
            faults: &own.verdict.violations,
        });
        let views = Self::of(problem, &Vec::from_iter([main].into_iter().chain(others)), deadline);
        let loads = Vec::from_iter(
            problem.loads(&solution.layout).into_iter().filter(|_| problem.purpose().spreads()),
        );
        let scenery = (!loads.is_empty()).then(|| Scenery::new(problem));
        let container = |(_, load): &(usize, Layout)| {
            let scenery = scenery
                .as_ref()
                .filter(|_| deadline.is_none_or(|deadline| Instant::now() <= deadline))?;
            Some(png(&draw(
                scenery,
                &Shot::of_faults(problem, load, &[]),
                Side::usual(problem),
                ALTERNATIVE_SIZE,
            )))
        };
        let containers: Vec<_> = loads.par_iter().map(container).collect();
        Self {
            containers: containers.into_iter().map_while(|png| png).collect(),
            alternatives: listed
                .par_iter()
                .map(|own| thumbnail(problem, own.layout, own.verdict))
                .collect(),
            ..views
        }
    }

    /// The pictures are of the first layout.
    pub(super) fn of(problem: &Problem, layouts: &[Shown], deadline: Option<Instant>) -> Self {
        let (scenery, usual) = (Scenery::new(problem), Side::usual(problem));
        let result = Shot::of_faults(problem, layouts[0].layout, layouts[0].faults);
        let mut wanted = vec![(usual, PREVIEW_SIZE)];
        // What is usually seen from above is flat, and has no other sides to show.
        wanted.extend(
            SIDES.iter().filter(|_| usual != Side::Top).map(|(side, _)| (*side, SIDE_SIZE)),
        );
        let view = |(side, size): (Side, [usize; 2])| {
            if size != PREVIEW_SIZE && deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return (None, Vec::new());
            }
            let picture = draw(&scenery, &result, side, size);
            let is_labelled = size == PREVIEW_SIZE && problem.copies() <= MOST_LABELS;
            (
                Some(png(&picture)),
                if is_labelled { picture.labels(LABEL_PIXELS) } else { Vec::new() },
            )
        };
        let (((mut pictures, labels), model), close_ups): (((Vec<_>, Vec<_>), _), _) = (
            rayon::join(
                || wanted.into_par_iter().with_max_len(1).map(view).unzip(),
                || model::of(&scenery, layouts),
            ),
            close_ups::of(&scenery, &layouts[0])
                .into_iter()
                .map(|(picture, said)| (png(&picture), said))
                .collect(),
        );
        Self {
            preview: pictures.remove(0).unwrap_or_default(),
            labels: labels.concat(),
            sides: pictures,
            alternatives: Vec::new(),
            containers: Vec::new(),
            close_ups,
            model,
        }
    }

    pub(super) fn close_ups(&self) -> Markup {
        let figure = |(png, said): &(Vec<u8>, String)| {
            html!(
                "<figure>{}<figcaption>{}</figcaption></figure>\n",
                image(png, "A close-up"),
                said.as_str()
            )
        };
        Markup::grid(self.close_ups.iter().map(figure).collect())
    }

    pub(super) fn sides(&self, problem: &Problem) -> Markup {
        let label = |(body, place): &(usize, [f64; 2])| {
            let [left, top] = place.map(|share| format!("{:.1}%", 100.0 * share));
            html!(
                "<span style=\"left:{};top:{}\" title=\"{}\">{}</span>",
                left,
                top,
                problem.label(*body),
                body + 1
            )
        };
        let side = |(png, (_, caption)): (&Option<Vec<u8>>, (Side, &str))| {
            let picture = match png {
                Some(png) => image(png, caption),
                None => html!(
                    "<p class=note>{}</p>",
                    "Not drawn: there was no time. `packbay report` draws it."
                ),
            };
            html!("<figure>{}<figcaption>{}</figcaption></figure>\n", picture, caption)
        };
        html!(
            "<figure><div class=labelled>{}{}</div><div class=key>{}</div></figure>\n<div class=\"grid wide\">{}</div>",
            image(&self.preview, "The layout"),
            self.labels.iter().map(label).collect::<Markup>(),
            self.key(problem),
            self.sides.iter().zip(SIDES).map(side).collect::<Markup>(),
        )
    }

    fn key(&self, problem: &Problem) -> Markup {
        let has_zone = |material| problem.zones().any(|(_, solid)| solid.material == material);
        let has_obstacle = problem
            .enclosure
            .barriers
            .iter()
            .any(|barrier| matches!(barrier.role, Role::Obstacle(_)));
        let kinds = [
            (has_obstacle, colours::OBSTACLE, "obstacle"),
            (!problem.routes.is_empty(), colours::ROUTE, "route"),
            (!problem.links.is_empty(), colours::LINK, "link"),
            (has_zone(Material::Outside), colours::KEEP_IN, "keep-in zone"),
            (has_zone(Material::Inside), colours::KEEP_OUT, "keep-out zone"),
            (problem.sweeps().next().is_some(), colours::ACCESS, "kept clear for access"),
        ];
        let parts = self
            .labels
            .iter()
            .map(|(body, _)| html!("<span><b>{}</b> {}</span>", body + 1, problem.label(*body)));
        let kinds = kinds.into_iter().filter(|(shows, ..)| *shows);
        parts
            .chain(kinds.map(|(_, colour, name)| html!("<span>{}{}</span>", swatch(colour), name)))
            .collect()
    }

    pub(super) fn alternatives(&self, report: &Report) -> Markup {
        let problem = report.problem;
        let card = |(rank, (png, listed)): (usize, (&Vec<u8>, Listed))| {
            let terms = listed
                .verdict
                .objectives
                .iter()
                .map(|term| (term.name.clone(), facts::with_unit(term)));
            let heading = match report.solution.front.is_empty() {
                true => {
                    format!("{rank}. {}", problem.measure_in_words(problem.measure(listed.verdict)))
                }
                false => format!("Layout {rank}{}", if listed.is_main { ", the knee" } else { "" }),
            };
            card(rank, png, &heading, &listed.file, terms.collect())
        };
        Markup::grid((1..).zip(self.alternatives.iter().zip(report.listed())).map(card).collect())
    }
}

fn draw(scenery: &Scenery, shot: &Shot, side: Side, size: [usize; 2]) -> Picture {
    Picture::draw(&scenery.whole(shot, Detail::Meshes), &scenery.camera(shot, side, size), size)
}

fn png(picture: &Picture) -> Vec<u8> {
    let mut png = Vec::new();
    // Memory takes whatever is written to it.
    _ = picture.write_png(&mut png);
    png
}

pub(super) fn thumbnail(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Vec<u8> {
    let shot = Shot::of_layout(problem, layout, verdict);
    png(&draw(&Scenery::new(problem), &shot, Side::usual(problem), ALTERNATIVE_SIZE))
}

/// A layout's picture and figures. The plot's mark of the same number links to it.
pub(super) fn card(
    number: usize,
    png: &[u8],
    heading: &str,
    file: &str,
    terms: Vec<(String, String)>,
) -> Markup {
    let terms = terms
        .into_iter()
        .map(|(name, value)| html!("<tr><td class=text>{}<td class=number>{}", name, value));
    html!(
        "<figure class=card id=layout-{}>{}<p><b>{}</b> <span class=note>{}</span></p><table>{}</table></figure>\n",
        number,
        image(png, &format!("Layout {number}")),
        heading,
        file,
        terms.collect::<Markup>(),
    )
}

pub(super) fn image(png: &[u8], description: &str) -> Markup {
    let encoded = Markup::trusted(base64::engine::general_purpose::STANDARD.encode(png));
    html!("<img alt=\"{}\" src=\"data:image/png;base64,{}\">", description, encoded)
}
