//! The fast stand-in for a solid: a full-retention octree of signed distances, probes on its
//! material at each level, and its medial-axis spheres.
//!
//! A model measures lengths in cells of the scene's finest level, so that no setting of the search
//! depends on the scene's units.

mod cells;
mod field;
pub(crate) mod kernel;
pub(crate) mod no_fit;
mod octree;
mod probe_tree;
mod probes;
pub(crate) mod raster;
mod sphere_set;
mod spheres;

use super::{Aabb, Material, Solid, Vec3, spread_directions};
use field::Field;
use probe_tree::{Probe, ProbeTree};

/// How finely a model is looked at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    /// The octree level that is read; 0 is the finest, and each one up has cells twice as long.
    pub field_level: usize,
    /// The distance between surface probes, in finest cells.
    pub pitch: f64,
}

/// From coarse to fine. At the coarsest the spheres do most of the work.
pub(crate) const RESOLUTIONS: [Resolution; 5] = [
    Resolution { field_level: 2, pitch: 14.0 },
    Resolution { field_level: 1, pitch: 7.0 },
    Resolution { field_level: 1, pitch: 4.2 },
    Resolution { field_level: 0, pitch: 2.6 },
    Resolution { field_level: 0, pitch: 1.5 },
];
pub(crate) const FINEST: usize = RESOLUTIONS.len() - 1;

/// The most cells in the finest level of one octree; a larger solid gets longer cells.
const MOST_CELLS: f64 = 4e6;
/// The most surface area of one solid, in faces of finest cells.
const MOST_AREA: f64 = 4e5;
/// The directions in which extreme points are looked for.
const EXTREME_DIRECTIONS: usize = 1200;
/// An extreme point is left out if it adds less than this, in cells.
const EXTREME_ERROR: f64 = 0.06;
/// A face is square to an axis if their cosine is this or more.
const SQUARE_COSINE: f64 = 0.995;
/// A small solid still gets probes this many pitches across.
const LEAST_PITCHES: f64 = 3.0;

/// The depth, in cells, that a flat part's edges are taken to have, so that its overlaps cost about
/// as much as a solid's.
const FLAT_DEPTH: f64 = 25.0;

pub(crate) struct Model {
    /// The octree's levels, finest first.
    levels: Vec<Field>,
    /// One for each of [`RESOLUTIONS`].
    probes: Vec<ProbeTree>,
    /// The vertices that can touch a flat wall first.
    pub extremes: Vec<Vec3>,
    /// Inscribed spheres that all but cover it: each one's centre and radius, the largest first.
    pub spheres: Vec<(Vec3, f64)>,
    /// What it is tried with on a raster.
    pub scattered: Vec<Vec3>,
    pub bounds: Aabb,
    pub radius: f64,
    pub area: f64,
    /// The share of its surface that lies square to its own axes.
    pub squareness: f64,
    pub material: Material,
}

impl Model {
    /// `cell` is the length of a finest cell and `gap` the clearance, both in the solid's units.
    pub fn new(solid: &Solid, cell: f64, gap: f64) -> Self {
        let bounds = solid.surface.bounds();
        let area = Self::skin(solid, cell) / (cell * cell);
        let own_cell = cell * Self::coarsening(solid, cell, gap);
        let widest_pitch = bounds.size().max() / LEAST_PITCHES;
        let pitches = RESOLUTIONS.map(|resolution| (resolution.pitch * own_cell).min(widest_pitch));
        let ((grids, extremes), surfaces) = rayon::join(
            || (octree::build(solid, own_cell, gap), extremes(solid, EXTREME_ERROR * cell)),
            || probes::on_surface(solid, &pitches, area * cell * cell),
        );
        let [spheres, covering] = match solid.material {
            Material::Inside => spheres::on_medial_axis(
                solid,
                &grids[usize::from(!solid.is_flat())],
                area * cell * cell,
            ),
            _ => Default::default(),
        };
        let in_cells =
            |probes: &[Probe]| probes.iter().map(|probe| probe.scaled(1.0 / cell)).collect();
        let probes: Vec<ProbeTree> = surfaces
            .iter()
            .map(|surface| ProbeTree::new(in_cells(surface), in_cells(&spheres)))
            .collect();
        let spheres: Vec<(Vec3, f64)> =
            covering.iter().map(|sphere| (sphere.centre / cell, sphere.radius / cell)).collect();
        Self {
            levels: grids.iter().map(|grid| Field::new(grid, cell, solid.material)).collect(),
            scattered: raster::scattered(&probes[raster::RESOLUTION], &spheres),
            probes,
            extremes: extremes.iter().map(|point| point / cell).collect(),
            spheres,
            bounds: bounds.scaled(1.0 / cell),
            radius: solid.radius / cell,
            area,
            squareness: squareness(solid),
            material: solid.material,
        }
    }

    /// The area that its probes stand for. A flat solid's edges are taken to have some depth.
    fn skin(solid: &Solid, cell: f64) -> f64 {
        if solid.is_flat() { solid.perimeter() * FLAT_DEPTH * cell } else { solid.surface.area() }
    }

    fn cell_count(solid: &Solid, cell: f64, gap: f64) -> f64 {
        let counts = (solid.surface.bounds().grown(gap).size() / cell).add_scalar(4.0);
        if solid.is_flat() { counts.xy().product() } else { counts.product() }
    }

    /// The factor by which a solid's cells are longer than the scene's, to keep its model in bounds.
    fn coarsening(solid: &Solid, cell: f64, gap: f64) -> f64 {
        let crowding = Self::cell_count(solid, cell, gap) / MOST_CELLS;
        match solid.is_flat() {
            true => crowding.sqrt().max(solid.perimeter() / cell / MOST_AREA),
            false => crowding.cbrt().max((solid.surface.area() / (cell * cell) / MOST_AREA).sqrt()),
        }
        .max(1.0)
    }

    /// About how many cells and how much area, in faces of its own cells, the model would have.
    pub fn size(solid: &Solid, cell: f64, gap: f64) -> (f64, f64) {
        let cell = cell * Self::coarsening(solid, cell, gap);
        (Self::cell_count(solid, cell, gap), solid.surface.area() / (cell * cell))
    }

    fn field(&self, resolution: usize) -> &Field {
        &self.levels[RESOLUTIONS[resolution].field_level]
    }

    /// The signed distance of a point from the model at a pose, and its gradient.
    pub fn distance_at(&self, pose: &super::Pose, point: &Vec3, resolution: usize) -> (f64, Vec3) {
        let (distance, slope) =
            self.distance(&pose.rotation.tr_mul(&(point - pose.translation)), resolution);
        (distance, pose.rotation * slope)
    }

    /// The same in the model's frame. Beyond its grid, it may be too long.
    pub fn distance(&self, point: &Vec3, resolution: usize) -> (f64, Vec3) {
        let field = self.field(resolution);
        let (distance, slope, outside) = field.look_up(point.cast());
        let slope = slope.zip_map(&outside, |slope, out| {
            if out == 0.0 { slope } else { field.beyond * out / outside.norm() }
        });
        (f64::from(distance + field.beyond * outside.norm()), slope.cast())
    }

    /// The signed distance at the finest level. Beyond its grid, it is never too long.
    fn least_distance(&self, point: &Vec3) -> f64 {
        let (distance, _, outside) = self.field(FINEST).look_up(point.cast());
        let beyond = outside.norm_squared();
        f64::from(if beyond > 0.0 { (distance * distance + beyond).sqrt() } else { distance })
    }

    /// The box around the model at a rotation.
    pub fn bounds_turned(&self, rotation: &super::Mat3) -> Aabb {
        // Comparisons, because `f64::min` spends time on NaNs.
        let Aabb { mut low, mut high } = Aabb::EMPTY;
        for point in self.extremes.iter().map(|point| rotation * point) {
            low = low.zip_map(&point, |low, at| if at < low { at } else { low });
            high = high.zip_map(&point, |high, at| if at > high { at } else { high });
        }
        Aabb { low, high }
    }
}

fn squareness(solid: &Solid) -> f64 {
    let (mut square, mut all) = (0.0, f64::MIN_POSITIVE);
    for face in 0..solid.surface.mesh.faces.len() {
        // A flat solid's edge is square to the axes if its normal is.
        let way = if solid.is_flat() {
            solid.edge(face)[1] - solid.edge(face)[0]
        } else {
            solid.surface.mesh.triangle(face).area_vector()
        };
        square += way.norm() * f64::from(way.amax() >= SQUARE_COSINE * way.norm());
        all += way.norm();
    }
    square / all
}

/// Few vertices that reach, in every direction, to within `error` of where the solid does.
pub(crate) fn extremes(solid: &Solid, error: f64) -> Vec<Vec3> {
    // Coarse directions first, so that the fine ones only fill the gaps.
    let directions = (0..6)
        .map(Aabb::side_normal)
        .chain([24, 150, EXTREME_DIRECTIONS].into_iter().flat_map(spread_directions))
        .filter_map(|way| {
            if solid.is_flat() {
                Vec3::new(way.x, way.y, 0.0).try_normalize(1e-6)
            } else {
                Some(way)
            }
        });
    let mut chosen: Vec<Vec3> = Vec::new();
    for direction in directions {
        let reached =
            chosen.iter().map(|point| point.dot(&direction)).fold(f64::NEG_INFINITY, f64::max);
        chosen.extend(solid.surface.support_beyond(&direction, reached + error));
    }
    chosen
}

#[cfg(test)]
mod tests;
