//! Made-up meshes and problems for the tests.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::geometry::primitives::{cuboid, fan_prism};
use crate::geometry::{Mat3, Material, Mesh, Pose, Solid, Triangle, Vec3, turn_about};
use crate::problem::{Enclosure, Part, Problem, ProblemBuilder, Shape};

pub(crate) fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub(crate) fn random_vector(rng: &mut Xoshiro256PlusPlus, length: f64) -> Vec3 {
    Vec3::from_fn(|_, _| rng.random_range(-length..length))
}

pub(crate) fn random_pose(rng: &mut Xoshiro256PlusPlus, distance: f64) -> Pose {
    Pose::new(turn_about(&random_vector(rng, 3.0)), random_vector(rng, distance))
}

pub(crate) fn at(x: f64, y: f64, z: f64) -> Pose {
    Pose::at(Vec3::new(x, y, z))
}

pub(crate) fn tilt() -> Mat3 {
    turn_about(&Vec3::new(0.4, -0.7, 0.25))
}

pub(crate) fn block(x: f64, y: f64, z: f64) -> Mesh {
    cuboid(Vec3::new(x, y, z))
}

pub(crate) fn cube(side: f64) -> Mesh {
    block(side, side, side)
}

/// A 20 x 20 x 10 block without its far 10 x 10 corner.
pub(crate) fn ell() -> Mesh {
    fan_prism(
        &[[0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [10.0, 10.0], [10.0, 20.0], [0.0, 20.0]],
        10.0,
    )
}

/// A V of two 3 mm arms: 40 wide, 23 deep and 8 high.
pub(crate) fn chevron() -> Mesh {
    fan_prism(
        &[[20.0, 0.0], [40.0, 20.0], [40.0, 23.0], [20.0, 3.0], [0.0, 23.0], [0.0, 20.0]],
        8.0,
    )
}

/// A 20 mm cube with a sealed 14 mm void.
pub(crate) fn hollow_cube() -> Mesh {
    joined([cube(20.0), inside_out(cube(14.0).moved(&at(3.0, 3.0, 3.0)))])
}

/// A 10 mm cube without its top.
pub(crate) fn open_cube() -> Mesh {
    Mesh::welded(cube(10.0).triangles().filter(|triangle| triangle.bounds().low.z < 10.0))
}

/// A 10 mm cube whose triangles miss each other by a hair.
pub(crate) fn cracked_cube() -> Mesh {
    let shrunk = |triangle: Triangle| {
        Triangle(triangle.0.map(|corner| corner.lerp(&triangle.centre(), 1e-6)))
    };
    Mesh::welded(cube(10.0).triangles().map(shrunk))
}

/// Two 10 mm cubes that share one edge.
pub(crate) fn hinged_cubes() -> Mesh {
    joined([cube(10.0), cube(10.0).moved(&at(10.0, 10.0, 0.0))])
}

/// A square of no thickness in the plane z = 0, from -5 to 5, cut into four along its axes.
pub(crate) fn sheet() -> Mesh {
    let quarter = |x: f64, y: f64| {
        Mesh::welded(
            block(5.0, 5.0, 1.0)
                .moved(&at(x, y, 0.0))
                .triangles()
                .filter(|triangle| triangle.bounds().high.z == 0.0),
        )
    };
    joined([quarter(-5.0, -5.0), quarter(0.0, -5.0), quarter(-5.0, 0.0), quarter(0.0, 0.0)])
}

pub(crate) fn inside_out(mut mesh: Mesh) -> Mesh {
    mesh.faces.iter_mut().for_each(|face| face.swap(0, 1));
    mesh
}

pub(crate) fn joined(meshes: impl IntoIterator<Item = Mesh>) -> Mesh {
    Mesh::welded(meshes.into_iter().flat_map(|mesh| mesh.triangles().collect::<Vec<_>>()))
}

pub(crate) fn solid(mesh: &Mesh) -> Solid {
    Solid::new(mesh, Material::Inside)
}

pub(crate) fn shape(mesh: Mesh) -> Shape {
    Shape::from_mesh(mesh).unwrap()
}

pub(crate) fn part(name: &str, mesh: Mesh) -> Part {
    Part::new(name, shape(mesh))
}

pub(crate) fn in_box(size: [f64; 3]) -> ProblemBuilder {
    Problem::builder(Enclosure::cuboid(size).unwrap())
}

pub(crate) fn in_space(mesh: Mesh) -> ProblemBuilder {
    Problem::builder(Enclosure::space(&shape(mesh)).unwrap())
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// The union of some boxes less the union of others, each given by its low and high corner.
pub(crate) fn carved(solid: &[[f64; 6]], cuts: &[[f64; 6]]) -> Mesh {
    use manifold_rust::{linalg, manifold::Manifold};
    let block = |&[x, y, z, a, b, c]: &[f64; 6]| {
        Manifold::cube(linalg::Vec3::new(a - x, b - y, c - z), false)
            .translate(linalg::Vec3::new(x, y, z))
    };
    let whole = solid.iter().map(block).fold(Manifold::empty(), |all, next| all.union(&next));
    let mesh =
        cuts.iter().map(block).fold(whole, |rest, cut| rest.difference(&cut)).get_mesh_gl64(-1);
    let corner = |vertex: u64| {
        Vec3::from_column_slice(
            &mesh.vert_properties[vertex as usize * mesh.num_prop as usize..][..3],
        )
    };
    Mesh::welded(mesh.tri_verts.as_chunks::<3>().0.iter().map(|face| Triangle(face.map(corner))))
}

/// Seeded damage to a sample, for fuzzing. `PACKBAY_FUZZ` multiplies the number of trials.
pub(crate) fn mangled(sample: &[u8], trials: usize) -> impl Iterator<Item = Vec<u8>> {
    const WORDS: [&str; 12] = [
        "-",
        "0",
        "1e12",
        "1e-300",
        "nan",
        "4294967295",
        "18446744073709551616",
        "\n",
        "\"",
        "é",
        "[",
        "/>",
    ];
    let factor = std::env::var("PACKBAY_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    let mut rng = rng(11);
    (0..trials * factor).map(move |_| {
        let mut bytes = sample.to_vec();
        for _ in 0..rng.random_range(1..5) {
            let (at, from) = (rng.random_range(0..bytes.len()), rng.random_range(0..bytes.len()));
            let digit =
                (at..bytes.len()).find(|&index| bytes[index].is_ascii_digit()).unwrap_or(at);
            match rng.random_range(0..9) {
                0 => bytes.truncate(at + 1),
                1 => bytes[at] = rng.random(),
                2 => bytes[at] = bytes[from],
                3 => _ = bytes.splice(at..at, bytes[from..bytes.len().min(from + 60)].to_vec()),
                4 | 5 => _ = bytes.splice(digit..=digit, WORDS[from % WORDS.len()].bytes()),
                _ => bytes[digit] = rng.random_range(b'0'..=b'9'),
            }
        }
        bytes
    })
}

/// Takes a parser's result as far as a solid and a survey. Returns whether it got that far.
pub(crate) fn survives(parsed: Result<crate::formats::CadFile, crate::error::Flaw>) -> bool {
    let Ok(Ok(shape)) = parsed.map(|mut file| Shape::from_mesh(file.mended_mesh())) else {
        return false;
    };
    assert!(
        shape.solid().volume.is_finite() && crate::geometry::Survey::of(shape.mesh()).shells > 0
    );
    true
}
