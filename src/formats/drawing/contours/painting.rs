//! What filled shapes amount to when they are painted over each other.

use super::Sheet;
use super::line::{Line, Spots};
use crate::error::Flaw;
use crate::formats::drawing::figure::{close, ends, is_closed};
use crate::formats::drawing::tolerances::{Tolerances, WORK};
use crate::formats::drawing::{Allowance, Figure, Fill, Notes};
use crate::geometry::Aabb;
use crate::geometry::outline::areas::{Area, OverlayRule};
use crate::geometry::outline::curve::{Chain, Curve};
use crate::geometry::outline::trace::Role;
use crate::geometry::outline::{Ring, has_area};

#[derive(Default)]
pub(super) struct Painted {
    /// Strokes, which are still to be joined.
    pub lines: Vec<Line>,
    /// The edges of paint.
    pub rings: Vec<Line>,
    /// Figures that are painted on others.
    pub marks: Vec<usize>,
}

/// Paint that hangs together, named by its first figure.
struct Patch {
    figure: usize,
    colour: [u8; 3],
    area: Area,
    bounds: Aabb,
    /// Those with a stroke, as long as their strokes are still its edges.
    is_as_stroked: bool,
    /// Holes that are still to be taken out of `area`: all at once is much faster.
    holes: Vec<(Aabb, Vec<Ring>)>,
}

fn encloses(chain: &Chain) -> bool {
    has_area(&Vec::from_iter(chain.iter().flat_map(Curve::samples)))
}

/// Closes what a fill closes, and leaves out what has no paint.
pub(super) fn settle_paint(figures: &mut Vec<Figure>, notes: &mut Notes) {
    let is_seen = |figure: &Figure| figure.is_stroked || figure.fill.is_some();
    for figure in figures.iter_mut() {
        // A fill needs a bend; a figure of eight has one, though its area may sum to nothing.
        let is_bent =
            |chain: &Chain| encloses(chain) || encloses(&chain[..chain.len().min(2)].to_vec());
        figure.fill = figure.fill.filter(|_| figure.chains.iter().any(is_bent));
    }
    if !figures.is_empty() && !figures.iter().any(is_seen) {
        notes.remark([
            "nothing has a stroke or a fill, so every line is taken for a cut".to_owned()
        ]);
        figures.iter_mut().for_each(|figure| figure.is_stroked = true);
    }
    figures
        .iter()
        .filter(|own| !is_seen(own))
        .for_each(|own| notes.tell("shape", "with no stroke and no fill left out", own.place));
    figures.retain(is_seen);

    // An open stroke that goes on in another is a piece of a contour, whatever its fill.
    let mut spots =
        Spots::new(Tolerances::new(&Aabb::enclosing(figures.iter().map(Figure::bounds)), None).gap);
    let mut meetings = rustc_hash::FxHashMap::<usize, usize>::default();
    let strokes = figures.iter().filter(|own| own.is_stroked).flat_map(|own| &own.chains);
    strokes.filter(|chain| !is_closed(chain)).for_each(|chain| {
        let [start, end] = ends(chain).map(|end| spots.claim(end));
        [start]
            .into_iter()
            .chain((end != start).then_some(end))
            .for_each(|spot| *meetings.entry(spot).or_default() += 1);
    });
    for figure in figures.iter_mut().filter(|own| own.fill.is_some()) {
        let mut goes_on = |chain: &Chain| {
            !is_closed(chain)
                && ends(chain).iter().any(|end| meetings.get(&spots.claim(*end)) > Some(&1))
        };
        if !figure.is_stroked {
            figure.close();
        } else if figure.chains.iter().any(&mut goes_on) {
            figure.fill = None;
        } else {
            figure.chains.iter_mut().filter(|chain| encloses(chain)).for_each(close);
        }
    }
}

impl Sheet<'_> {
    /// `paper` is the colour of the background, if there is one.
    pub(super) fn paint(
        &self,
        figures: &[usize],
        paper: Option<[u8; 3]>,
        notes: &mut Notes,
    ) -> Result<Painted, Flaw> {
        let is_paper = |fill: Fill| paper.map_or(fill.is_white(), |paper| paper == fill.colour);
        let is_all_paper = figures
            .iter()
            .map(|&own| &self.figures[own])
            .all(|own| !own.is_stroked && own.fill.is_some_and(is_paper));
        let (mut painted, mut patches, mut allowance) =
            (Painted::default(), Vec::<Patch>::new(), Allowance(WORK));
        for &index in figures {
            let (figure, lines) = (&self.figures[index], &self.lines[index]);
            let Some(fill) =
                figure.fill.filter(|_| !(figure.is_stroked && figure.role == Some(Role::Cut)))
            else {
                painted.lines.extend_from_slice(lines);
                continue;
            };
            // A stroke shows every ring, whatever the fill rule.
            let rings = Vec::from_iter(lines.iter().map(|line| line.corners.clone()));
            let area = Area::filled(&rings, fill.is_even_odd || figure.is_stroked);
            if !figure.is_stroked
                && !fill.is_even_odd
                && rings.len() > 1
                && Area::filled(&rings, true).size() < area.size() * (1.0 - 1e-6)
            {
                notes.tell(
                    "path",
                    "filled solid over inner rings, by the nonzero fill rule",
                    figure.place,
                );
            }
            let bounds = area.bounds();
            allowance.spend(patches.len() / 16, figure.place)?;
            let (mut below, mut is_within) = (Vec::new(), false);
            for (number, patch) in
                patches.iter_mut().enumerate().filter(|(_, own)| own.bounds.meets(&bounds))
            {
                if patch.holes.iter().any(|(hole, _)| hole.meets(&bounds)) {
                    patch.punch();
                }
                allowance.spend(
                    2 * (patch.area.corners() + area.corners()) + patch.holes.len() / 16,
                    figure.place,
                )?;
                let shared = patch.area.combined(OverlayRule::Intersect, &area.rings).size();
                let sliver = self.tolerances.same * bounds.clipped(&patch.bounds).size().norm();
                below.extend((shared > sliver).then_some(number));
                is_within |= shared > sliver && shared >= area.size() - sliver;
            }
            let is_blank = is_paper(fill) && !is_all_paper;
            let is_on_ink = below.iter().any(|&patch| patches[patch].colour != fill.colour);
            let is_cut = figure.role == Some(Role::Cut);
            if (is_blank && is_on_ink && (is_within || !figure.is_stroked))
                || (is_within && is_cut && is_on_ink)
            {
                for patch in below {
                    patches[patch].holes.push((bounds, area.rings.clone()));
                    patches[patch].is_as_stroked = false;
                }
            } else if is_within && figure.is_stroked {
                painted.lines.extend_from_slice(lines);
            } else if is_within && is_on_ink {
                painted.marks.push(index);
            } else if is_within || (is_blank && !figure.is_stroked) {
                notes.tell(
                    "shape",
                    "that cannot be seen, being of the colour below, left out",
                    figure.place,
                );
            } else {
                let mut united = Patch {
                    figure: index,
                    colour: fill.colour,
                    area,
                    bounds,
                    is_as_stroked: figure.is_stroked && below.is_empty(),
                    holes: Vec::new(),
                };
                for mut patch in below.into_iter().rev().map(|number| patches.remove(number)) {
                    notes.tell(
                        "filled shape",
                        "united with another that it overlaps",
                        figure.place,
                    );
                    patch.punch();
                    united.area = united.area.combined(OverlayRule::Union, &patch.area.rings);
                    (united.figure, united.bounds) =
                        (united.figure.min(patch.figure), united.area.bounds());
                }
                patches.push(united);
            }
        }
        for mut patch in patches {
            patch.punch();
            if patch.is_as_stroked {
                painted.lines.extend_from_slice(&self.lines[patch.figure]);
            } else {
                let rings = patch.area.rings.into_iter().filter(|ring| {
                    has_area(ring)
                        && Aabb::around(ring.iter().copied()).size().max() > self.tolerances.gap
                });
                painted.rings.extend(rings.map(|ring| Line::new(patch.figure, ring)));
            }
        }
        Ok(painted)
    }
}

impl Patch {
    fn punch(&mut self) {
        let holes = Vec::from_iter(self.holes.drain(..).flat_map(|(_, rings)| rings));
        if !holes.is_empty() {
            self.area = self.area.combined(OverlayRule::Difference, &holes);
        }
    }
}
