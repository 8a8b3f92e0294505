//! Which contours are parts, and which are holes in them.

use rustc_hash::FxHashMap;

use super::Sheet;
use super::line::{Spots, foot};
use crate::error::{Flaw, Place};
use crate::formats::drawing::options::hex;
use crate::formats::drawing::tolerances::flatten_all;
use crate::formats::drawing::{Notes, limits, too_large};
use crate::geometry::outline::curve::Chain;
use crate::geometry::outline::trace::{Role, Trace};
use crate::geometry::outline::{Outline, Region, Ring, Tangle, edges, is_within};
use crate::geometry::{Aabb, Dimensions, Vec3};
use crate::words::excerpt;

/// Two rings of one size are compared at about this many corners.
const COMPARED: usize = 16;
/// A layer with one of these in its name is meant for holes.
const HOLE_WORDS: [&str; 5] = ["hole", "cut", "inner", "interior", "drill"];

#[derive(Clone)]
pub(super) struct Contour {
    pub figure: usize,
    pub chain: Chain,
    pub bounds: Aabb,
}

pub(super) struct Parts {
    /// Each with the figure of its outer contour.
    pub regions: Vec<(usize, Region)>,
    /// Those of each region's rings.
    bounds: Vec<Vec<Aabb>>,
    reach: f64,
}

impl Parts {
    /// The part whose material holds a point, or comes within reach of it.
    pub fn holder(&self, point: &Vec3) -> Option<usize> {
        let holds = |part: &usize, reach: f64| {
            let rings = &self.regions[*part].1.rings;
            let is_near =
                |ring: &usize| self.bounds[*part][*ring].squared_distance(point) <= reach * reach;
            let near = || (0..rings.len()).filter(is_near).map(|ring| &rings[ring]);
            is_near(&0)
                && (near().filter(|ring| is_within(ring, point)).count() == 1
                    && is_within(&rings[0], point)
                    || near().flat_map(|ring| edges(ring)).any(|edge| foot(&edge, point).1 < reach))
        };
        [0.0, self.reach]
            .into_iter()
            .find_map(|reach| (0..self.regions.len()).find(|part| holds(part, reach)))
    }
}

impl Sheet<'_> {
    pub(super) fn nest(&self, contours: &[Contour], notes: &mut Notes) -> Result<Parts, Flaw> {
        if contours.len() > limits::CONTOURS {
            return Err(too_large(Place::File));
        }
        let flattened = flatten_all(&Vec::from_iter(contours.iter().map(|own| &own.chain)))?;
        let (mut kept, mut rings) = (Vec::<&Contour>::new(), Vec::<Ring>::new());
        let (mut spots, mut alike) =
            (Spots::new(self.tolerances.gap), FxHashMap::<_, Vec<usize>>::default());
        for (contour, (mut ring, _)) in contours.iter().zip(flattened) {
            ring.pop();
            let known = alike
                .entry([contour.bounds.low, contour.bounds.high].map(|corner| spots.claim(corner)))
                .or_default();
            if known.iter().take(COMPARED).any(|&other| {
                self.lies_on(&ring, &rings[other]) && self.lies_on(&rings[other], &ring)
            }) {
                notes.mend("contour", "drawn twice, and counted once", ring[0]);
            } else {
                known.push(rings.len());
                rings.push(ring);
                kept.push(contour);
            }
        }
        let figure = |index: usize| &self.figures[kept[index].figure];
        let regions = Outline::nest(rings).map_err(|tangle| match tangle {
            Tangle::NoArea(index) => figure(index).flaw("encloses no area"),
            Tangle::Crossing([first, second], at) => {
                let other = if first == second { "itself" } else { &figure(first).label };
                figure(second).flaw(&format!("crosses {other} near {}; unite them into one contour, or name the cutting layers or colours in `drawing.cut`", Dimensions::Two.point_in_words(at)))
            }
        })?;
        let mut parts =
            Parts { regions: Vec::new(), bounds: Vec::new(), reach: self.tolerances.gap };
        for (members, mut region) in regions {
            let outer = figure(members[0]);
            for &member in &members {
                let (own, chain) = (figure(member), kept[member].chain.clone());
                match region.traces.iter_mut().find(|trace| trace.pen.as_ref() == Some(&own.pen)) {
                    Some(trace) => trace.chains.push(chain),
                    None => region.traces.push(Trace {
                        pen: Some(own.pen.clone()),
                        role: Role::Cut,
                        chains: vec![chain],
                    }),
                }
                let is_meant = own.role.is_some()
                    || HOLE_WORDS.iter().any(|word| own.pen.layer.to_lowercase().contains(word))
                        && own.pen.layer != outer.pen.layer;
                if !is_meant
                    && (own.pen.colour, &own.pen.layer) != (outer.pen.colour, &outer.pen.layer)
                {
                    let word = excerpt(&if own.pen.colour == outer.pen.colour {
                        if own.pen.layer.is_empty() {
                            "0".to_owned()
                        } else {
                            own.pen.layer.clone()
                        }
                    } else {
                        hex(own.pen.colour)
                    });
                    notes.tell("contour", &format!("in {word} taken to be cut out; for engraving, name that in `drawing.marks`"), own.place);
                }
            }
            parts
                .bounds
                .push(region.rings.iter().map(|ring| Aabb::around(ring.iter().copied())).collect());
            parts.regions.push((kept[members[0]].figure, region));
        }
        Ok(parts)
    }

    fn lies_on(&self, ring: &[Vec3], other: &[Vec3]) -> bool {
        let mut compared = edges(ring)
            .step_by(ring.len() / COMPARED + 1)
            .flat_map(|[from, to]| [from, from.lerp(&to, 0.5)]);
        compared.all(|point| edges(other).any(|edge| foot(&edge, &point).1 <= self.tolerances.gap))
    }
}
