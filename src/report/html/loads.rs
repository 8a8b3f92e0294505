//! The report's sections on loads: each container, what is left out, and the orders in and out.

use super::markup::{Markup, html};
use super::viewer::Places;
use super::views::image;
use crate::report::spots::Spot;
use crate::report::{facts, plot};
use crate::verify::{ContainerMeasures, Verdict};
use crate::words::{counted, figure};

/// Longer lists are folded away.
const UNFOLDED: usize = 40;

/// `pictures` are of the first few, as far as there was time.
pub(super) fn containers(places: &Places, verdict: &Verdict, pictures: &[Vec<u8>]) -> Markup {
    let (problem, loads) = (places.problem, places.problem.loads(places.layout));
    let card = |(index, (own, (_, load))): (
        usize,
        (&ContainerMeasures, &(usize, crate::Layout)),
    )| {
        let mut placed = problem.placed_parts(load);
        placed.sort_by_key(|(part, copy, _)| (std::ptr::from_ref(*part), *copy));
        let row = |copies: &[(&crate::Part, usize, crate::geometry::Pose)]| {
            let flipped = copies
                .iter()
                .filter(|(.., pose)| problem.dimensions().is_flat() && pose.is_turned_over())
                .count();
            let mark =
                if flipped > 0 { format!(" ({flipped} turned over)") } else { String::new() };
            html!(
                "<tr><td class=text>{}{}<td class=number>{}",
                copies[0].0.name(),
                mark,
                copies.len()
            )
        };
        let heading = format!("Container {}", own.container);
        html!(
            "<figure class=card>{}<p><b>{}</b> <span class=note>{}</span></p><table>{}</table></figure>\n",
            pictures.get(index).map(|png| image(png, &heading)).unwrap_or_default(),
            heading.as_str(),
            facts::load(own),
            placed.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).map(row).collect::<Markup>(),
        )
    };
    Markup::grid(verdict.containers.iter().zip(&loads).enumerate().map(card).collect())
}

pub(super) fn left_out(places: &Places) -> Markup {
    let (problem, parts) = (places.problem, places.problem.left_out(places.layout));
    let row = |(part, count): &(&crate::Part, usize)| {
        let terms = [figure(part.priority), part.value.map(figure).unwrap_or_default()]
            .into_iter()
            .filter(|_| problem.has_worths());
        [part.name.clone(), format!("{count} of {}", part.count)]
            .into_iter()
            .chain(terms)
            .map(Markup::from)
            .collect()
    };
    Markup::table(
        &["part", ">copies", ">priority", ">value of each"]
            [..if problem.has_worths() { 4 } else { 2 }],
        parts.iter().map(row),
    )
}

pub(super) fn loading(places: &Places, verdict: &Verdict) -> Markup {
    steps(places, verdict.loading.iter().map(|&index| (index, None)), None)
}

pub(super) fn removal(places: &Places, verdict: &Verdict) -> Markup {
    let order = verdict.removal.iter().flat_map(|removal| &removal.order);
    steps(
        places,
        order.map(|(index, way)| (*index, Some(format!("[{}]", way.map(plot::brief).join(", "))))),
        Some("pulled along"),
    )
}

/// Each is a placement, with what the last column says of it.
fn steps(
    places: &Places,
    order: impl Iterator<Item = (usize, Option<String>)>,
    last: Option<&str>,
) -> Markup {
    let (problem, spreads) = (places.problem, places.problem.purpose().spreads());
    let row = |(step, (index, said)): (usize, (usize, Option<String>))| {
        let (body, container) =
            (places.bodies[index]?, spreads.then_some(places.layout.placements[index].container));
        let cells = [step.into(), problem.label(body).into()]
            .into_iter()
            .chain(container.map(Markup::from))
            .chain(said.map(Markup::from));
        Some((places.of(&Spot { things: vec![body], ..Spot::default() }), cells.collect()))
    };
    let rows = Vec::from_iter((1..).zip(order).filter_map(row));
    let headings = Vec::from_iter(
        [">step", "part"].into_iter().chain(spreads.then_some(">container")).chain(last),
    );
    let (count, table) = (rows.len(), Markup::table_with(&headings, rows));
    if count > UNFOLDED { Markup::folded(counted(count, "step"), table) } else { table }
}
