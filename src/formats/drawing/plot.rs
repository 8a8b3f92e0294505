//! A flat assembly as the writers take it: lines by layer and pen.

use crate::formats::assembly::{Assembly, Instance, Origin};
use crate::geometry::outline::curve::through;
use crate::geometry::outline::trace::{Pen, Role, Trace};

/// A drawn instance's lines, in their places.
pub(super) struct Plotted<'a> {
    pub instance: &'a Instance,
    /// With the mark of a part that is turned over.
    pub name: String,
    pub trace: Trace,
    /// Of a route.
    pub width: Option<f64>,
}

/// Marks come before cuts, and holes before what is around them, while the part is still held.
pub(super) fn plot<'a>(assembly: &'a Assembly) -> Vec<Plotted<'a>> {
    let aside = |layer: &str, colour: [u8; 4]| {
        Some(Pen {
            layer: layer.to_owned(),
            colour: [colour[0], colour[1], colour[2]],
            ..Pen::default()
        })
    };
    let mut all = Vec::new();
    for instance in &assembly.instances {
        let piece = &assembly.pieces[instance.piece];
        let (mut traces, width) = match &piece.origin {
            Origin::Outline(outline) => (
                outline
                    .traces()
                    .map(|own| own.mapped(&|point| instance.pose.apply(point)))
                    .collect(),
                None,
            ),
            Origin::Tube { radius, .. } => (
                vec![Trace {
                    pen: aside("routes", piece.colour),
                    role: Role::Aside,
                    chains: vec![through(piece.centre_line.clone())],
                }],
                Some(2.0 * radius),
            ),
            _ => (Vec::new(), None),
        };
        traces.reverse();
        traces.sort_by_key(|trace| trace.role == Role::Cut);
        for mut trace in traces {
            trace.chains.reverse();
            if instance.part.is_none() && width.is_none() {
                (trace.pen, trace.role) = (aside("sheet", piece.colour), Role::Aside);
            }
            let name = format!(
                "{}{}",
                instance.label,
                if assembly.is_flipped(instance) { ", turned over" } else { "" }
            );
            all.push(Plotted { instance, name, trace, width });
        }
    }
    // A part's own layer of that name must not become the sheet's.
    let is_taken = |name: &str| {
        all.iter().any(|own| {
            own.trace.role != Role::Aside
                && own
                    .trace
                    .pen
                    .as_ref()
                    .map_or(&own.instance.label, |pen| &pen.layer)
                    .eq_ignore_ascii_case(name)
        })
    };
    let taken = Vec::from_iter(["sheet", "routes"].into_iter().filter(|name| is_taken(name)));
    let asides = all
        .iter_mut()
        .filter(|own| own.trace.role == Role::Aside)
        .flat_map(|own| &mut own.trace.pen);
    asides
        .filter(|pen| taken.contains(&pen.layer.as_str()))
        .for_each(|pen| pen.layer.insert_str(0, "packbay-"));
    all
}
