//! The faces that a foot may stand on.

use super::NEARLY_SQUARE;
use crate::geometry::exact::Placed;
use crate::geometry::outline::Outline;
use crate::geometry::{Material, Mesh, Solid, Surface, Triangle, Vec3, primitives};
use crate::problem::{Problem, Role, Turns};

/// A face's free side is looked for at this share of the enclosure's diagonal from it.
const BESIDE: f64 = 1e-4;

/// The ways that a foot can be turned to face.
#[derive(Clone, Debug)]
pub(super) enum Reach {
    Any,
    /// At this angle from an axis.
    Cone(Vec3, f64),
    Among(Vec<Vec3>),
}

impl Reach {
    pub fn of(turns: &Turns, direction: &Vec3) -> Self {
        match turns.axes()[..] {
            [] => Self::Among(turns.favoured.iter().map(|turn| turn * direction).collect()),
            [axis] => Self::Cone(axis, axis.angle(&(turns.favoured[0] * direction))),
            _ => Self::Any,
        }
    }

    /// Whether it can stand on a face with this normal.
    pub fn admits(&self, normal: &Vec3) -> bool {
        match self {
            Self::Any => true,
            Self::Cone(axis, angle) => (axis.angle(&-normal) - angle).abs() <= NEARLY_SQUARE,
            Self::Among(ways) => ways.iter().any(|way| -way.dot(normal) >= NEARLY_SQUARE.cos()),
        }
    }
}

/// Each is wound to face its free side. An edge of a flat solid is a face with two corners in one.
pub(super) struct Faces {
    pub surface: Surface,
    /// The area up to and with each face.
    sums: Vec<f64>,
}

pub(super) fn normal(Triangle([a, b, c]): &Triangle) -> Vec3 {
    (b - a).cross(&if b == c { Vec3::z() } else { c - a }).normalize()
}

/// A sheet gives each face twice.
pub(super) fn of_solid(Placed { solid, pose }: Placed<'_>) -> impl Iterator<Item = Triangle> {
    let is_outside = solid.material == Material::Outside;
    (0..solid.surface.mesh.faces.len()).filter(|&face| solid.face_normal(face).is_some()).flat_map(
        move |face| {
            let own @ Triangle([a, b, c]) = solid.surface.mesh.triangle(face).moved(&pose);
            let [own, turned] = if solid.is_flat() {
                [Triangle([a, b, b]), Triangle([b, a, a])]
            } else {
                [own, Triangle([a, c, b])]
            };
            [
                (!is_outside || !solid.closed).then_some(own),
                (is_outside || !solid.closed).then_some(turned),
            ]
            .into_iter()
            .flatten()
        },
    )
}

/// Those of the walls, an obstacle or a fixed part that a foot in the enclosure may reach.
pub(super) fn of_drawn(problem: &Problem, carrier: usize, reach: &Reach) -> Vec<Triangle> {
    let (enclosure, beside) = (&problem.enclosure, BESIDE * problem.reach());
    let is_usable = |triangle: &Triangle| {
        let normal = normal(triangle);
        let near = triangle.0.map(|corner| corner.lerp(&triangle.centre(), 0.1));
        let mut points =
            near.into_iter().chain([triangle.centre()]).map(|point| point + normal * beside);
        let shifted = triangle.moved(&crate::geometry::Pose::at(normal * beside));
        reach.admits(&normal)
            && enclosure.bounds.meets(&shifted.bounds())
            && enclosure
                .cavity
                .as_ref()
                .is_none_or(|cavity| points.any(|point| cavity.holds(&point)))
    };
    let usable = |placed: Placed| of_solid(placed).filter(is_usable).collect::<Vec<_>>();
    if carrier != problem.walls() {
        let solid = problem.part_of(carrier).solid();
        return problem
            .drawn_pose(carrier)
            .map_or_else(Vec::new, |pose| usable(Placed { solid, pose }));
    } else if !enclosure.is_box() {
        return enclosure
            .barriers
            .iter()
            .filter(|wall| wall.role == Role::Wall)
            .flat_map(|wall| usable(wall.placed()))
            .collect();
    }
    let size = enclosure.bounds.size();
    let solid = &match problem.dimensions().is_flat() {
        true => Solid::flat(&Outline::rectangle(size.xy().into()), Material::Outside),
        false => Solid::new(&primitives::cuboid(size), Material::Outside),
    };
    usable(Placed { solid, pose: solid.to_file.nudged(&enclosure.bounds.low, &Vec3::zeros()) })
}

impl Faces {
    /// None if there are none.
    pub fn new(triangles: Vec<Triangle>) -> Option<Self> {
        let faces = (0..triangles.len() as u32)
            .map(|face| [0, 1, 2].map(|corner| 3 * face + corner))
            .collect();
        let mesh =
            Mesh { vertices: triangles.iter().flat_map(|triangle| triangle.0).collect(), faces };
        let surface = (!triangles.is_empty()).then(|| Surface::new(mesh))?;
        let mut sum = 0.0;
        let add = |triangle @ Triangle([a, b, c]): Triangle| {
            sum += if b == c { (b - a).norm() } else { triangle.area_vector().norm() };
            sum
        };
        Some(Self { sums: surface.mesh.triangles().map(add).collect(), surface })
    }

    pub fn area(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }

    /// A point and the normal there, spread evenly for three shares that are.
    pub fn sample(&self, [along, first, second]: [f64; 3]) -> (Vec3, Vec3) {
        let face =
            self.sums.partition_point(|sum| *sum < along * self.area()).min(self.sums.len() - 1);
        let triangle @ Triangle([a, b, c]) = self.surface.mesh.triangle(face);
        (a.lerp(&b.lerp(&c, second), if b == c { first } else { first.sqrt() }), normal(&triangle))
    }
}
