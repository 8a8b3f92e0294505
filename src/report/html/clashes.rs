//! The report on an assembly as it is drawn.

use std::io::{self, Write};

use super::markup::{Markup, html};
use super::viewer::{self, Places};
use super::{Shown, Views, tables};
use crate::problem::{Layout, Problem};
use crate::report::facts;
use crate::verify::clashes::Clashes;

pub(crate) fn write(
    out: &mut dyn Write,
    name: &str,
    problem: &Problem,
    found: &Clashes,
) -> io::Result<()> {
    let (layout, faults) =
        (&Layout::of(problem, &problem.as_drawn(), &[]), Vec::from_iter(found.faults().cloned()));
    let views = Views::of(problem, &[Shown { name: String::new(), layout, faults: &faults }], None);
    let (places, (class, word)) = (
        &Places::new(problem, layout),
        if faults.is_empty() { ("good", "Clear") } else { ("bad", "Not clear") },
    );
    let sections = [
        html!(
            "<p class=\"verdict {}\"><b>{}</b> {}.</p>\n",
            class,
            word,
            facts::clashes(problem, found)
        ),
        viewer::section(),
        Markup::section("Clashes", tables::violations(places, &found.overlaps)),
        Markup::section("Gaps that are too narrow", tables::violations(places, &found.narrow)),
        Markup::section("Close-ups", views.close_ups()),
        Markup::section("Contacts", tables::violations(places, &found.contacts)),
        Markup::section("Views", views.sides(problem)),
        viewer::scripts(&views.model),
    ];
    super::write_page(out, name, sections.into_iter().collect(), "Checked as drawn.")
}
