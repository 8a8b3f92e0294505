//! What can be said of a problem without a search: that it cannot be solved, or that its units
//! look wrong.

use super::{Part, Problem, Turns, Units};
use crate::formats::assembly::Origin;
use crate::geometry::Strays;
use crate::words::{dimensions, figure};

/// A part this much smaller than the enclosure may be in the wrong unit.
const SUSPICIOUSLY_SMALL: f64 = 1.0 / 300.0;
/// All parts together filling less than this share are suspect too, if inches would explain it.
const SUSPICIOUSLY_EMPTY: f64 = 6e-5;
/// Volumes are compared with this slack, which covers the verdict's own.
const VOLUME_SLACK: f64 = 1e-4;

impl Problem {
    /// Why no legal layout can exist, if that is plain. `turns` has an entry for each part.
    pub(crate) fn impossibility(&self, turns: &[Turns]) -> Option<String> {
        let none_fits = self.purpose().picks_parts() && turns.iter().all(|turns| !turns.may_fit);
        let mut misfits = self
            .parts
            .iter()
            .zip(turns)
            .filter(|(part, turns)| !turns.may_fit && (self.least_copies(part) > 0 || none_fits))
            .map(|(part, _)| part);
        if let Some(part) = misfits.next() {
            let others: Vec<&str> = misfits.map(Part::name).collect();
            let others = if others.is_empty() {
                String::new()
            } else {
                format!(" Nor can {}.", others.join(", "))
            };
            return Some(format!("{}{others}", self.misfit(part)));
        }
        if let Some(reason) = self.overload() {
            return Some(reason);
        }
        // What follows takes all parts to be in one place.
        if self.purpose().spreads() {
            return None;
        }
        let buried = self.stray_ports().into_iter().find(|port| port.is_fatal);
        let buried = buried.map(|port| format!("T{}.", &port.sentence[1..]));
        if let Some(contradiction) = buried.or_else(|| self.contradiction(turns)) {
            return Some(contradiction);
        }
        let needed = self.certain_volume(0..self.copies());
        let held = self.capacity();
        (needed > held * (1.0 + VOLUME_SLACK)).then(|| {
            let ratio = self.dimensions().root(needed / held);
            let hint = if ratio > 8.6 { self.too_large_hint(ratio) } else { String::new() };
            let content = if self.dimensions().is_flat() { "area" } else { "volume" };
            format!(
                "The parts' {content} is {}, {:.1}% of the {} that the enclosure holds.{hint}",
                self.content(needed),
                100.0 * needed / held,
                self.content(held)
            )
        })
    }

    /// A volume that the parts in one enclosure cannot exceed.
    pub(super) fn capacity(&self) -> f64 {
        let limits =
            self.dimensions().grown(&self.enclosure.bounds, -self.least_wall_gap(0..self.copies()));
        self.enclosure.greatest_volume.min(self.dimensions().content(limits.size()))
    }

    /// What must go into one enclosure and is too heavy for it or, by itself, too large.
    fn overload(&self) -> Option<String> {
        let (burdens, payload) = (self.burdens(), self.payload());
        let needed = || (0..self.copies()).filter(|&body| !self.is_optional(body));
        let weighs = |share: f64| {
            format!("{} kg, and `max_mass` is {} kg", figure(share * payload), figure(payload))
        };
        let whole: f64 = needed().map(|body| burdens[body]).sum();
        let is_bulky = |body: &usize| {
            self.purpose().spreads()
                && self.certain_volume([*body].into_iter())
                    > self.enclosure.greatest_volume * (1.0 + VOLUME_SLACK)
        };
        let heavy = needed()
            .find(|&body| burdens[body] > 1.0)
            .map(|body| format!("{} weighs {}.", self.part_of(body).name, weighs(burdens[body])));
        let bulky = || {
            needed()
                .find(is_bulky)
                .map(|body| format!("{} is larger than a container.", self.part_of(body).name))
        };
        heavy.or_else(bulky).or_else(|| {
            (whole > 1.0 && !self.purpose().spreads())
                .then(|| format!("The parts weigh {}.", weighs(whole)))
        })
    }

    /// The volume that these bodies take up for certain. The parts of a group may overlap, so only
    /// its largest counts; and so may those that are drawn, of which none does.
    pub(super) fn certain_volume(&self, bodies: impl Iterator<Item = usize>) -> f64 {
        let counted = bodies.filter(|&body| {
            !self.is_optional(body) && !self.is_drawn(body) && self.leader(body) == body
        });
        counted.map(|body| self.part_of(body).solid().least_volume).sum()
    }

    fn misfit(&self, part: &Part) -> String {
        let (size, room) = (part.solid().surface.bounds().size(), self.enclosure.bounds.size());
        let gap = self.least_wall_gap(self.copies_of(part));
        let margin = if gap > 0.0 {
            format!(" less {} at each wall", self.length(gap))
        } else {
            String::new()
        };
        let strays = Strays::of(part.shape.mesh()).filter(|_| !self.dimensions().is_flat());
        let hint = match strays {
            Some(strays) => format!(
                " It has {}.{}",
                strays.warning(1.0),
                self.too_large_hint(strays.rest.size().max() / room.max())
            ),
            None => self.too_large_hint(size.max() / room.max()),
        };
        format!(
            "{} ({}) cannot fit in the enclosure ({}{margin}) with rotation = {}.{hint}",
            part.name,
            self.size(size),
            self.size(room),
            part.rotation,
        )
    }

    /// `ratio` is how many times too large the parts are, at least.
    fn too_large_hint(&self, ratio: f64) -> String {
        let (factor, unit) = match ratio {
            ..2.5 => return String::new(),
            ..=25.4 => ("25.4", "inches"),
            _ => ("1000", "metres"),
        };
        format!(
            " The sizes look {factor} times off: is the enclosure in {unit} and the mesh in millimetres? Set `units` on the scene and on the part."
        )
    }

    /// Warnings for parts whose meshes look 25.4 or 1000 times too small.
    pub(crate) fn unit_doubts(&self) -> Vec<String> {
        let room = self.enclosure.bounds.size();
        let size = |part: &Part| part.solid().surface.bounds().size();
        let doubt = |subject: String, factor: f64, unit: Units| {
            format!(
                "{subject}: the sizes look {factor} times off. Should the part have `units = \"{unit}\"`?"
            )
        };
        let largest = self.parts.iter().map(|part| size(part).max()).fold(0.0, f64::max);
        let filled: f64 =
            self.parts.iter().map(|part| size(part).product() * part.count as f64).sum();
        let is_tiny =
            |length: f64| length < SUSPICIOUSLY_SMALL * room.min() && 1000.0 * length < room.norm();
        let subject = |what: &str, length: f64| {
            format!(
                "{what} is {} long, in an enclosure of {}",
                self.length(length),
                dimensions(room)
            )
        };
        if self.parts.iter().all(|part| !matches!(part.shape.origin(), Origin::Mesh)) {
            Vec::new()
        } else if is_tiny(largest) {
            vec![doubt(subject("the largest part", largest), 1000.0, Units::Metres)]
        } else if filled < SUSPICIOUSLY_EMPTY * room.product() && 25.4 * largest < room.max() {
            vec![doubt(subject("the largest part", largest), 25.4, Units::Inches)]
        } else {
            let tiny = self.parts.iter().filter(|part| is_tiny(size(part).max()));
            tiny.map(|part| doubt(subject(&part.name, size(part).max()), 1000.0, Units::Metres))
                .collect()
        }
    }
}
