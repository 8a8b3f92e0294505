//! Which parts a layout may do without.

use super::{Demand, Part, Problem};

impl Problem {
    /// The fewest copies of a part that a legal layout has. A filling needs only those that are fixed or required.
    pub(crate) fn least_copies(&self, part: &Part) -> usize {
        if !self.demands.is_empty() {
            self.copies_of(part).filter(|&body| !self.is_optional(body)).count()
        } else if self.purpose().picks_parts() && part.fixed.is_none() {
            part.required
        } else {
            part.least_count()
        }
    }

    /// Whether a legal layout may lack this body.
    pub(crate) fn is_optional(&self, body: usize) -> bool {
        match self.demands.get(body) {
            Some(demand) => *demand != Demand::Required,
            None => self
                .body_parts
                .get(body)
                .is_some_and(|(part, copy)| *copy >= self.least_copies(&self.parts[*part])),
        }
    }

    /// Each part of which a layout lacks copies, and how many.
    pub(crate) fn left_out(&self, layout: &super::Layout) -> Vec<(&Part, usize)> {
        let poses = self.arrangement(layout);
        let lacking = self
            .parts
            .iter()
            .map(|part| (part, self.copies_of(part).filter(|&body| poses[body].is_none()).count()));
        lacking.filter(|(_, count)| *count > 0).collect()
    }

    /// Each set of variants by name, with the bodies of which exactly one is placed.
    pub(crate) fn variant_sets(&self) -> std::collections::BTreeMap<&str, Vec<usize>> {
        let mut sets = std::collections::BTreeMap::<_, Vec<_>>::new();
        (0..self.copies()).for_each(|body| {
            self.part_of(body)
                .variant_of
                .iter()
                .for_each(|name| sets.entry(name.as_str()).or_default().push(body))
        });
        sets
    }

    /// Whether the search chooses among parts.
    pub(crate) fn has_choices(&self) -> bool {
        self.parts.iter().any(|part| part.variant_of.is_some() || part.least_count() < part.count)
    }
}
