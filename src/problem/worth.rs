//! What placing a part is worth under the goal `fill`.

use super::{Part, Problem};
use crate::error::Error;

/// Its square must stay finite.
const MOST_WORTH: f64 = 1e100;

impl Part {
    /// Sheets have no volume, but placing one must count for something.
    pub(crate) fn bulk(&self) -> f64 {
        self.solid().volume.max(1e-9 * self.shape.dimensions().power(self.solid().radius))
    }
}

impl Problem {
    pub(crate) fn has_worths(&self) -> bool {
        self.parts.iter().any(|part| part.worth.is_some())
    }

    pub(crate) fn worth(&self, body: usize) -> f64 {
        self.part_of(body).worth.unwrap_or_else(|| self.part_of(body).bulk())
    }

    /// For each body, its worth for the share of the room, or of the payload, that it takes. The best have 1.
    pub(crate) fn yields(&self) -> Vec<f64> {
        let own = |(body, burden): (usize, f64)| {
            self.worth(body) / burden.max(self.part_of(body).bulk() / self.enclosure.volume)
        };
        let yields: Vec<f64> = (0..).zip(self.burdens()).map(own).collect();
        let best = yields.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        yields.iter().map(|own| own / best).collect()
    }

    /// Makes one number of each part's value and priority: no parts of lower priority, however many,
    /// are worth one of a higher.
    pub(crate) fn set_worths(&mut self) -> Result<(), Error> {
        let mut priorities = Vec::from_iter(self.parts.iter().map(|part| part.priority));
        priorities.sort_by(f64::total_cmp);
        priorities.dedup();
        if priorities.len() < 2 && self.parts.iter().all(|part| part.value.is_none()) {
            return Ok(());
        }
        // Required parts need no value, and are in every layout alike.
        let least_value = self.parts.iter().filter_map(|part| part.value).reduce(f64::min);
        let (own, mut below) =
            (|part: &Part| part.value.or(least_value).unwrap_or_else(|| part.bulk()), 0.0);
        for priority in priorities {
            let tier =
                Vec::from_iter(self.parts.iter_mut().filter(|part| part.priority == priority));
            let factor = (2.0 * below
                / tier.iter().map(|part| own(part)).fold(f64::INFINITY, f64::min))
            .max(1.0);
            for part in tier {
                part.worth = Some(factor * own(part));
                below += factor * own(part) * part.count as f64;
            }
        }
        (below < MOST_WORTH).then_some(()).ok_or_else(|| {
            Error::invalid("priority", "has too many levels; give more parts the same one")
        })
    }
}
