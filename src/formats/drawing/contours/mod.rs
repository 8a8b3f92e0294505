//! From figures to parts: which lines cut, how they close, and what they enclose.
//!
//! The work is done on chords. What comes of it is traced back onto the curves that were drawn.

mod frames;
mod joining;
mod line;
mod marks;
mod nesting;
mod network;
mod painting;
mod tidying;
mod tracer;

use std::cell::OnceCell;

use line::Line;
use nesting::Contour;
pub(super) use tracer::Tracer;

use super::tolerances::{Tolerances, flatten_all};
use super::{Figure, Notes, Options};
use crate::error::{Flaw, Place};
use crate::geometry::Aabb;
use crate::geometry::outline::Region;
use crate::geometry::outline::curve::Chain;
use crate::geometry::outline::trace::{Pen, Role};

/// A layer with one of these in its name holds no cuts.
const MARK_WORDS: [&str; 13] = [
    "bend",
    "fold",
    "crease",
    "score",
    "scoring",
    "engrav",
    "etching",
    "etched",
    "marking",
    "scribe",
    "annotat",
    "dimension",
    "construction",
];
/// Nor does one with one of these as a word.
const SHORT_MARK_WORDS: [&str; 4] = ["mark", "marks", "etch", "text"];

/// The figures, and what every step needs to know of them.
struct Sheet<'a> {
    figures: &'a [Figure],
    /// The lines of each figure.
    lines: Vec<Vec<Line>>,
    /// Each chain, with how far its chords stray.
    chains: Vec<(&'a Chain, f64)>,
    tracer: OnceCell<Tracer>,
    tolerances: Tolerances,
    page: Option<Aabb>,
    frame: Option<bool>,
}

/// Each with its name.
pub(super) fn parts(
    mut figures: Vec<Figure>,
    page: Option<Aabb>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<(String, Region)>, Flaw> {
    figures.retain_mut(|figure| {
        figure.chains.retain(|chain| {
            crate::geometry::outline::curve::rough_bounds(chain).size().max() > 0.0
        });
        figure.role != Some(Role::Aside)
    });
    painting::settle_paint(&mut figures, notes);
    let paper = frames::drop_background(&mut figures, page, options.frame, notes);
    options.cast(&mut figures)?;
    figures.retain(|figure| !figure.chains.is_empty());
    let sheet = Sheet::new(&figures, page, options)?;
    let is_mark = |figure: &Figure| {
        figure.role.map_or_else(|| looks_like_a_mark(&figure.pen), |role| role != Role::Cut)
    };
    let mut is_marks: Vec<bool> = figures.iter().map(is_mark).collect();
    let mut own_notes = notes.clone();
    let mut outcome = sheet.parts(&is_marks, paper, &mut own_notes);

    // A layer may well be called "bend-bracket". What lies on no part is tried as a part.
    let is_alone =
        |index: usize| outcome.as_ref().map_or(true, |(_, alone)| alone.contains(&index));
    let on_parts: std::collections::BTreeSet<&Pen> = (0..figures.len())
        .filter(|&index| is_marks[index] && !is_alone(index))
        .map(|index| &figures[index].pen)
        .collect();
    let doubted = Vec::from_iter((0..figures.len()).filter(|&index| {
        is_marks[index] && figures[index].role.is_none() && !on_parts.contains(&figures[index].pen)
    }));
    if !doubted.is_empty() {
        doubted.into_iter().for_each(|index| is_marks[index] = false);
        let mut other_notes = notes.clone();
        let other = sheet.parts(&is_marks, paper, &mut other_notes);
        if other.is_ok() || outcome.as_ref().is_err_and(|flaw| *flaw == no_outlines()) {
            (outcome, own_notes) = (other, other_notes);
        }
    }
    *notes = own_notes;
    outcome.map(|(parts, _)| parts)
}

fn no_outlines() -> Flaw {
    Flaw::new(Place::File, "holds no outlines that can be seen")
}

fn looks_like_a_mark(pen: &Pen) -> bool {
    let layer = pen.layer.to_lowercase();
    pen.is_dashed
        || MARK_WORDS.iter().any(|word| layer.contains(word))
        || layer
            .split(|letter: char| !letter.is_alphabetic())
            .any(|word| SHORT_MARK_WORDS.contains(&word))
}

/// Named parts, and the marks that lie on none of them.
type Found = (Vec<(String, Region)>, rustc_hash::FxHashSet<usize>);

impl<'a> Sheet<'a> {
    fn new(figures: &'a [Figure], page: Option<Aabb>, options: &Options) -> Result<Self, Flaw> {
        let all = Vec::from_iter(figures.iter().flat_map(|figure| &figure.chains));
        let (mut flattened, mut chains) = (flatten_all(&all)?.into_iter(), Vec::new());
        let mut lines = vec![Vec::new(); figures.len()];
        for (figure, own) in figures.iter().enumerate() {
            for (index, (chain, (corners, error))) in
                own.chains.iter().zip(&mut flattened).enumerate()
            {
                lines[figure].push(Line { figure, corners, chain: Some(index) });
                chains.push((chain, error));
            }
        }
        let tolerances = Tolerances::new(
            &Aabb::enclosing(figures.iter().map(Figure::bounds)),
            options.tolerance,
        );
        Ok(Self {
            figures,
            lines,
            chains,
            tracer: OnceCell::new(),
            tolerances,
            page,
            frame: options.frame,
        })
    }

    fn parts(
        &self,
        is_marks: &[bool],
        paper: Option<[u8; 3]>,
        notes: &mut Notes,
    ) -> Result<Found, Flaw> {
        let (mut marks, cuts): (Vec<usize>, Vec<usize>) =
            (0..is_marks.len()).partition(|&index| is_marks[index]);
        let painted = self.paint(&cuts, paper, notes)?;
        marks.extend(painted.marks);
        let joined = self.join(painted.lines, notes)?;
        let mut contours: Vec<Contour> =
            joined.rings.iter().chain(&painted.rings).map(|ring| self.contour(ring)).collect();
        contours.sort_by_key(|contour| contour.figure);
        self.drop_frame(&mut contours, notes)?;
        let engravings = self.take_engravings(&mut contours, notes)?;
        let mut parts = self.nest(&contours, notes)?;
        let pens = contours.iter().map(|contour| &self.figures[contour.figure].pen).collect();
        self.place_loose(&joined.loose, &joined.spikes, &pens, &mut parts, notes)?;
        if parts.regions.is_empty() {
            return Err(no_outlines());
        }
        let alone = self.place_marks(&marks, engravings, &mut parts, notes);
        let named = parts
            .regions
            .into_iter()
            .map(|(figure, region)| (self.figures[figure].name.clone(), region));
        Ok((named.collect(), alone))
    }

    fn tracer(&self) -> &Tracer {
        self.tracer.get_or_init(|| Tracer::new(self.chains.iter().copied(), self.tolerances.gap))
    }

    /// Its curves, if it is still as it was drawn.
    fn intact(&self, line: &Line) -> Option<Chain> {
        line.chain.map(|chain| self.figures[line.figure].chains[chain].clone())
    }

    fn contour(&self, ring: &Line) -> Contour {
        let mut chain = self.intact(ring).unwrap_or_else(|| self.tracer().ring(&ring.corners));
        super::figure::close(&mut chain);
        Contour { figure: ring.figure, chain, bounds: ring.bounds() }
    }
}
