//! Cuts away the parts of a triangle that lie close to other triangles.

use crate::geometry::{Triangle, Vec3};

/// A flat convex polygon.
pub(super) type Piece = Vec<Vec3>;

/// How far a slab reaches past its triangle's edges, as a share of its half thickness. It keeps
/// the pieces that remain off the seams between triangles.
const SEAM_SHARE: f64 = 0.05;

/// The points with `normal · point <= offset`.
struct HalfSpace {
    normal: Vec3,
    offset: f64,
}

/// Removes from `pieces` what lies within `slack` above or below `triangle`.
pub(super) fn cut_away(pieces: &mut Vec<Piece>, triangle: &Triangle, slack: f64) {
    let slab = slab(triangle, slack);
    if slab.is_empty() {
        return;
    }
    let mut remaining = Vec::with_capacity(pieces.len() + slab.len());
    for piece in pieces.drain(..) {
        if slab.iter().any(|side| piece.iter().all(|corner| side.height(corner) >= 0.0)) {
            remaining.push(piece);
            continue;
        }
        let kept = remaining.len();
        let mut inner = piece.clone();
        for side in &slab {
            let [below, above] = side.split(&inner);
            remaining.extend((above.len() > 2).then_some(above));
            inner = below;
        }
        // A piece that only the slab's planes cross, not the slab, stays whole.
        if inner.len() < 3 {
            remaining.truncate(kept);
            remaining.push(piece);
        }
    }
    *pieces = remaining;
}

/// What of `triangle` is covered by `cover`, less a rim of `margin`, when seen along `way`.
pub(super) fn behind_edges(
    triangle: &Triangle,
    cover: &Triangle,
    way: &Vec3,
    margin: f64,
) -> Piece {
    let sign = cover.area_vector().dot(way).signum();
    cover.edges().iter().fold(triangle.0.to_vec(), |piece, [from, to]| {
        let Some(normal) = (to - from).cross(way).try_normalize(0.0).map(|normal| normal * sign)
        else {
            return Vec::new();
        };
        let [inside, _] = HalfSpace { normal, offset: normal.dot(from) - margin }.split(&piece);
        inside
    })
}

/// The two halves of a piece, cut across its longest span.
pub(super) fn halves(piece: &[Vec3]) -> [Piece; 2] {
    let spans = piece.iter().flat_map(|a| piece.iter().map(move |b| (a, b - a)));
    let (from, normal) = spans
        .max_by(|a, b| a.1.norm_squared().total_cmp(&b.1.norm_squared()))
        .unwrap_or((&piece[0], Vec3::x()));
    HalfSpace { normal, offset: normal.dot(&(from + normal * 0.5)) }.split(piece)
}

fn slab(triangle: &Triangle, slack: f64) -> Vec<HalfSpace> {
    let Some(up) = triangle.normal() else { return Vec::new() };
    let through = |point: &Vec3, normal: Vec3, margin: f64| HalfSpace {
        normal,
        offset: normal.dot(point) + margin,
    };
    let mut sides = vec![through(&triangle.0[0], up, slack), through(&triangle.0[0], -up, slack)];
    let along = triangle.edges().map(|[from, to]| (to - from).normalize());
    sides.extend(
        (0..3).map(|edge| through(&triangle.0[edge], along[edge].cross(&up), SEAM_SHARE * slack)),
    );
    // Without a bevel the slab would run far past a sharp corner.
    for corner in (0..3).filter(|&corner| along[(corner + 2) % 3].dot(&along[corner]) < 0.0) {
        let outward = (along[(corner + 2) % 3] - along[corner]).normalize();
        sides.push(through(&triangle.0[corner], outward, SEAM_SHARE * slack));
    }
    sides
}

impl HalfSpace {
    fn height(&self, point: &Vec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// What of a piece lies inside, and what outside.
    fn split(&self, piece: &[Vec3]) -> [Piece; 2] {
        let mut sides = [Vec::new(), Vec::new()];
        for (index, corner) in piece.iter().enumerate() {
            let next = &piece[(index + 1) % piece.len()];
            let (height, next_height) = (self.height(corner), self.height(next));
            sides[usize::from(height > 0.0)].push(*corner);
            if (height > 0.0) != (next_height > 0.0) {
                let crossing = corner.lerp(next, height / (height - next_height));
                sides.iter_mut().for_each(|side| side.push(crossing));
            }
        }
        sides
    }
}

/// What of a piece has `normal · point <= offset`.
pub(super) fn below(piece: &[Vec3], normal: Vec3, offset: f64) -> Piece {
    let [inside, _] = HalfSpace { normal, offset }.split(piece);
    inside
}
