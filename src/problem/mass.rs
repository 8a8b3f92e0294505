//! How a part's mass is spread.

use super::{Part, Problem, Slope, View};
use crate::geometry::{Mat3, Material, Pose, Triangle, Vec3};

/// For parts that give neither mass nor density, in kg/m³.
const DEFAULT_DENSITY: f64 = 1000.0;
/// In kg/m²: a millimetre of the same.
const DEFAULT_FLAT_DENSITY: f64 = 1.0;

/// In the solid's own frame, in kilograms and the problem's units.
#[derive(Clone, Debug)]
pub(crate) struct Mass {
    pub kilograms: f64,
    pub centre: Vec3,
    /// The mean of `r rᵀ` over the material, with `r` from the centre.
    pub spread: Mat3,
}

/// What the scene says of a part's weight.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Weight {
    Kilograms(f64),
    /// In kg/m³, or kg/m² if it is flat.
    Density(f64),
}

impl Mass {
    fn of(part: &Part, metres: f64) -> Self {
        let (solid, dimensions) = (part.solid(), part.shape.dimensions());
        let (volume, first, second) = match &solid.fill {
            Some(fill) => moments(fill.triangles(), |triangle| triangle.area_vector().z, 3.0),
            None => {
                // As a wall, a hollow part keeps its voids.
                let is_whole =
                    solid.closed && solid.surface.mesh.faces.len() == part.shape.mesh().faces.len();
                let hollow = (!is_whole).then(|| part.shape.solid_of(Material::Wall));
                let material = hollow.as_ref().unwrap_or(solid);
                let to_own = solid.to_file.inverse().after(&material.to_file);
                let triangles =
                    material.surface.mesh.triangles().map(|triangle| triangle.moved(&to_own));
                moments(triangles, |triangle| triangle.volume_from(&Vec3::zeros()), 4.0)
            }
        };
        let usual = if dimensions.is_flat() { DEFAULT_FLAT_DENSITY } else { DEFAULT_DENSITY };
        let kilograms = match part.weight.unwrap_or(Weight::Density(usual)) {
            Weight::Kilograms(kilograms) => kilograms,
            Weight::Density(density) => density * volume.max(0.0) * dimensions.power(metres),
        };
        if volume <= 1e-9 * dimensions.power(solid.radius) {
            return Self { kilograms, centre: Vec3::zeros(), spread: Mat3::zeros() };
        }
        Self {
            kilograms,
            centre: first / volume,
            spread: (second - first * first.transpose() / volume) / volume,
        }
    }
}

/// The integrals of 1, `r` and `r rᵀ` over simplices of so many corners: the triangles themselves,
/// or the tetrahedra that they span with the origin.
fn moments(
    triangles: impl Iterator<Item = Triangle>,
    content: impl Fn(&Triangle) -> f64,
    corners: f64,
) -> (f64, Vec3, Mat3) {
    triangles.fold((0.0, Vec3::zeros(), Mat3::zeros()), |(whole, first, second), triangle| {
        let (share, sum) = (content(&triangle), triangle.centre() * 3.0);
        let squares: Mat3 = triangle.0.iter().map(|corner| corner * corner.transpose()).sum();
        (
            whole + share,
            first + sum * (share / corners),
            second + (sum * sum.transpose() + squares) * (share / (corners * (corners + 1.0))),
        )
    })
}

impl Problem {
    pub(crate) fn mass(&self, body: usize) -> &Mass {
        let part = self.part_of(body);
        part.mass.get_or_init(|| Mass::of(part, self.metres()))
    }

    /// The metres in one of its units.
    pub(crate) fn metres(&self) -> f64 {
        self.units.millimetres() / 1000.0
    }
}

impl View<'_> {
    /// Each placed body, its centre of mass and its mass.
    pub fn masses(&self) -> impl Iterator<Item = (usize, Vec3, f64)> {
        self.placed().map(|(body, pose)| {
            (body, pose.apply(&self.problem.mass(body).centre), self.problem.mass(body).kilograms)
        })
    }

    /// The centre of gravity, and the whole mass.
    pub fn centre_of_gravity(&self) -> (Vec3, f64) {
        let Moment { kilograms, first } = self.moment.unwrap_or_else(|| {
            let mut moment = Moment::default();
            self.placed().for_each(|(body, pose)| moment.add(self.problem, body, &pose, 1.0));
            moment
        });
        (first / kilograms.max(f64::MIN_POSITIVE), kilograms)
    }

    /// For a value that grows by `slope` as the centre of gravity moves.
    pub fn gravity_slopes(&self, slope: Vec3, whole_mass: f64) -> impl Iterator<Item = Slope> {
        self.wanted().map(move |(body, pose)| {
            let mass = self.problem.mass(body);
            let share = mass.kilograms / whole_mass.max(f64::MIN_POSITIVE);
            self.slope(body, &pose.apply(&mass.centre), slope * share)
        })
    }
}

/// The mass of some bodies, and its first moment about the origin.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moment {
    kilograms: f64,
    first: Vec3,
}

impl Moment {
    /// A `sign` of -1 takes the body out again.
    pub fn add(&mut self, problem: &Problem, body: usize, pose: &Pose, sign: f64) {
        let mass = problem.mass(body);
        self.kilograms += sign * mass.kilograms;
        self.first += pose.apply(&mass.centre) * (sign * mass.kilograms);
    }
}
