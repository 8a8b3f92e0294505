//! What clip paths, masks and inner viewports leave of figures.

use super::contours::Tracer;
use super::tolerances::{Tolerances, flatten_all};
use super::{Allowance, Figure, Notes};
use crate::error::Flaw;
use crate::geometry::outline::areas::{Area, OverlayRule};
use crate::geometry::outline::{edges, is_within};
use crate::geometry::{Aabb, Triangle, Vec3};

/// A line is tried at this many points of each chord.
const SAMPLES: u32 = 4;

/// One shape of a clip path or a mask. Later ones lie over earlier ones.
pub(super) struct Stencil {
    pub figure: Figure,
    pub lets_through: bool,
}

/// `kind` is how messages speak of the stencils.
pub(super) fn clip(
    figures: Vec<Figure>,
    mut stencils: Vec<Stencil>,
    kind: &str,
    notes: &mut Notes,
    allowance: &mut Allowance,
) -> Result<Vec<Figure>, Flaw> {
    let mut window = Area::default();
    for Stencil { figure, lets_through } in &mut stencils {
        figure.close();
        let rule = if *lets_through { OverlayRule::Union } else { OverlayRule::Difference };
        window = window.combined(rule, &area(figure)?.rings);
        allowance.spend(window.corners(), figure.place)?;
    }
    let mut left = Vec::new();
    for mut figure in figures {
        let (same, own) = (Tolerances::new(&figure.bounds(), None).same, lines(&figure)?);
        let corners = own.iter().map(Vec::len).sum::<usize>();
        allowance.spend(corners * window.corners() / 16 + window.corners(), figure.place)?;
        if figure.fill.is_some() && !figure.is_stroked {
            let whole = area(&figure)?;
            let seen = whole.combined(OverlayRule::Intersect, &window.rings);
            if seen.rings.is_empty() {
                notes.hide(figure.place);
                continue;
            } else if whole.size() - seen.size() > same * figure.bounds().size().norm() {
                figure.close();
                let sources = Vec::from_iter(
                    stencils
                        .iter()
                        .map(|own| &own.figure)
                        .chain([&figure])
                        .flat_map(|own| &own.chains),
                );
                let errors = flatten_all(&sources)?.into_iter().map(|(_, error)| error);
                let tracer = Tracer::new(sources.into_iter().zip(errors), same);
                figure.chains = seen.rings.iter().map(|ring| tracer.ring(ring)).collect();
                notes.tell("shape", &format!("cut down to what a {kind} shows"), figure.place);
            }
        } else {
            let along = |chord: &[Vec3]| {
                let [from, to] = [chord[0], chord[1]];
                (0..=SAMPLES).map(move |step| from.lerp(&to, f64::from(step) / f64::from(SAMPLES)))
            };
            let points =
                Vec::from_iter(own.iter().flat_map(|line| line.windows(2).flat_map(along)));
            let seen = points.iter().filter(|point| shows(&window, point, same)).count();
            if seen == 0
                && !figure
                    .fill
                    .is_some_and(|_| Aabb::around(points.iter().copied()).holds(&window.bounds()))
            {
                notes.hide(figure.place);
                continue;
            } else if seen < points.len() {
                return Err(figure.flaw(&format!("is partly hidden by a {kind}, so its outline is not whole; release or apply the {kind}")));
            }
        }
        left.push(figure);
    }
    Ok(left)
}

fn lines(figure: &Figure) -> Result<Vec<Vec<Vec3>>, Flaw> {
    figure.check()?;
    Ok(flatten_all(&Vec::from_iter(&figure.chains))?
        .into_iter()
        .map(|(corners, _)| corners)
        .collect())
}

fn area(figure: &Figure) -> Result<Area, Flaw> {
    Ok(Area::filled(&lines(figure)?, figure.fill.is_some_and(|fill| fill.is_even_odd)))
}

fn shows(window: &Area, point: &Vec3, reach: f64) -> bool {
    let is_near = |[from, to]: [Vec3; 2]| {
        (Triangle([from, to, to]).closest_point(point) - point).norm() <= reach
    };
    window.rings.iter().filter(|ring| is_within(ring, point)).count() % 2 == 1
        || window.rings.iter().flat_map(|ring| edges(ring)).any(is_near)
}
