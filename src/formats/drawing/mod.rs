//! Flat outlines in SVG and DXF. Both are read into strokes, which are joined into contours here.

pub(crate) mod dxf;
pub(crate) mod svg;

use kurbo::{BezPath, ParamCurve, PathEl, Point, Rect, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, CadFile, limits};
use crate::error::{Flaw, Place};
use crate::geometry::outline::{Outline, Ring, Tangle};
use crate::geometry::{Dimensions, Vec3};
use crate::words::{counted, excerpt};

/// Chords stray from a curve by this share of its contour's diagonal. Twice that is still within
/// the verdict's slack.
const CHORD_ERROR: f64 = 4e-6;
/// Ends this close, as a share of the drawing's diagonal, are joined.
const JOINING: f64 = 1e-5;
/// Arcs become Bézier curves that are off by this share of their radius.
const ARC_ERROR: f64 = 2e-7;

/// A line drawn without lifting the pen.
#[derive(Clone)]
struct Stroke {
    /// What a part that it bounds is called; it may be empty.
    name: String,
    /// How messages speak of it.
    label: String,
    line: usize,
    path: BezPath,
}

/// What a reader has found so far.
#[derive(Default)]
struct Drawing {
    strokes: Vec<Stroke>,
    /// Of elements, whether they draw or not, and of the pieces of their strokes.
    size: usize,
    /// What is no outline, with how often it came.
    left_out: std::collections::BTreeMap<String, usize>,
}

impl Stroke {
    fn ends(&self) -> [Point; 2] {
        let elements = self.path.elements();
        [elements.first(), elements.last()]
            .map(|element| element.and_then(PathEl::end_point).unwrap_or_default())
    }

    /// The same whichever way it was drawn.
    fn middle(&self) -> Point {
        let middles = self.path.segments().map(|segment| segment.eval(0.5).to_vec2());
        (middles.sum::<kurbo::Vec2>() / self.path.segments().count() as f64).to_point()
    }

    fn flaw(&self, cause: &str) -> Flaw {
        Flaw::new(Place::Line(self.line), format!("{} {cause}", self.label))
    }
}

impl Drawing {
    fn count(&mut self, more: usize, line: usize) -> Result<(), Flaw> {
        self.size += more;
        (self.size <= limits::OUTLINE_CORNERS)
            .then_some(())
            .ok_or_else(|| too_large(Place::Line(line)))
    }

    /// The path must have one `MoveTo`, and no `ClosePath`.
    fn add(&mut self, stroke: Stroke) -> Result<(), Flaw> {
        self.count(stroke.path.elements().len(), stroke.line)?;
        let bounds = stroke.path.control_box();
        if !stroke.path.is_finite()
            || [bounds.x0, bounds.x1, bounds.y0, bounds.y1]
                .iter()
                .any(|at| at.abs() > limits::LENGTH)
        {
            return Err(stroke.flaw(&format!(
                "has a coordinate that is not finite or past {:e}",
                limits::LENGTH
            )));
        }
        self.strokes.extend((bounds.size().max_side() > 0.0).then_some(stroke));
        Ok(())
    }

    fn leave_out(&mut self, kind: &str) {
        *self.left_out.entry(kind.to_owned()).or_default() += 1;
    }

    /// Each outermost contour, with its holes, is a body.
    fn finish(self, states_units: bool, note: Option<String>) -> Result<CadFile, Flaw> {
        let contours = join(self.strokes)?;
        if contours.is_empty() {
            return Err(Flaw::new(Place::File, "holds no outlines"));
        }
        let (mut rings, mut corners): (Vec<Ring>, usize) = Default::default();
        for contour in &contours {
            let (error, mut ring) =
                (CHORD_ERROR * diagonal(contour.path.control_box()), Vec::new());
            kurbo::flatten(&contour.path, error, |element| {
                ring.extend(element.end_point().map(|end| Vec3::new(end.x, end.y, 0.0)))
            });
            // Its end is its start, or as good as that.
            ring.pop();
            corners += ring.len();
            if corners > limits::OUTLINE_CORNERS || rings.len() == limits::CONTOURS {
                return Err(too_large(Place::Line(contour.line)));
            }
            rings.push(ring);
        }
        let regions = Outline::nest(rings).map_err(|tangle| match tangle {
            Tangle::NoArea(index) => contours[index].flaw("encloses no area"),
            Tangle::Crossing([first, second], at) => {
                let other = if first == second { "itself" } else { &contours[first].label };
                contours[second].flaw(&format!(
                    "crosses {other} near {}; unite them into one contour",
                    Dimensions::Two.point_in_words(at)
                ))
            }
        })?;
        let body = |(index, region): (usize, crate::geometry::outline::Region)| Body {
            name: contours[index].name.clone(),
            triangles: region.triangles(),
            region: Some(region),
        };
        let left_out = self.left_out.iter().map(|(kind, count)| {
            format!(
                "{} left out, as no outline",
                counted(*count, &format!("{} element", excerpt(kind)))
            )
        });
        Ok(CadFile {
            bodies: regions.into_iter().map(body).collect(),
            mended: left_out.chain(note).collect(),
            states_units,
            structure: None,
        })
    }
}

fn too_large(place: Place) -> Flaw {
    Flaw::new(
        place,
        format!(
            "the drawing has more than the limit of {} corners or {} contours",
            limits::OUTLINE_CORNERS,
            limits::CONTOURS
        ),
    )
}

fn diagonal(bounds: Rect) -> f64 {
    bounds.size().to_vec2().hypot()
}

/// Chains the open strokes end to end. A stroke that is drawn twice counts once.
fn join(strokes: Vec<Stroke>) -> Result<Vec<Stroke>, Flaw> {
    let whole =
        strokes.iter().map(|stroke| stroke.path.control_box()).reduce(|all, next| all.union(next));
    let reach = JOINING * diagonal(whole.unwrap_or_default());
    let cell = |point: Point| [point.x, point.y].map(|at| (at / reach).round() as i64);
    let is_closed = |stroke: &Stroke| {
        let [start, end] = stroke.ends();
        start.distance(end) <= reach.min(0.01 * diagonal(stroke.path.control_box()))
    };
    let (mut ends, mut drawn) =
        (FxHashMap::<[i64; 2], Vec<(usize, usize)>>::default(), FxHashSet::default());
    let mut is_used = vec![false; strokes.len()];
    for (index, stroke) in strokes.iter().enumerate().filter(|(_, stroke)| !is_closed(stroke)) {
        let mut cells = stroke.ends().map(cell);
        cells
            .iter()
            .enumerate()
            .for_each(|(end, cell)| ends.entry(*cell).or_default().push((index, end)));
        cells.sort_unstable();
        is_used[index] = !drawn.insert((
            cells,
            cell(stroke.middle()),
            cell(stroke.path.bounding_box().center()),
        ));
    }
    let mut contours = Vec::new();
    for (first, stroke) in strokes.iter().enumerate() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let (mut contour, mut last, mut is_done) = (stroke.clone(), stroke, is_closed(stroke));
        while !is_done {
            let ([start, tip], [x, y]) = (contour.ends(), cell(contour.ends()[1]));
            let around = (0..9).filter_map(|step| {
                ends.get(&[x.saturating_add(step % 3 - 1), y.saturating_add(step / 3 - 1)])
            });
            let apart = |&(index, end): &(usize, usize)| strokes[index].ends()[end].distance(tip);
            let unused = around
                .flatten()
                .copied()
                .filter(|found| !is_used[found.0] && apart(found) <= reach);
            match unused.min_by(|a, b| apart(a).total_cmp(&apart(b))) {
                nearest
                    if !std::ptr::eq(last, stroke)
                        && start.distance(tip) <= nearest.map_or(reach, |found| apart(&found)) =>
                {
                    is_done = true
                }
                Some((index, end)) => {
                    (last, is_used[index]) = (&strokes[index], true);
                    let path =
                        if end == 0 { last.path.clone() } else { last.path.reverse_subpaths() };
                    contour.path.extend(path.into_iter().skip(1));
                }
                None => {
                    let at = Dimensions::Two.point_in_words([tip.x, tip.y, 0.0]);
                    return Err(last.flaw(&format!(
                        "is part of an open contour, which ends at {at}; close it or delete it"
                    )));
                }
            }
        }
        contours.push(contour);
    }
    Ok(contours)
}

/// Goes on from the path's end, or begins it.
fn append_arc(path: &mut BezPath, arc: &kurbo::Arc) {
    let whole =
        arc.to_path(ARC_ERROR * arc.radii.x.abs().max(arc.radii.y.abs()).max(f64::MIN_POSITIVE));
    let skipped = usize::from(!path.elements().is_empty());
    path.extend(whole.into_iter().skip(skipped));
}

#[cfg(test)]
mod tests;
