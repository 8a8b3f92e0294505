//! Doubled faces on the way in, and manifold meshes on the way out.

use rand::seq::SliceRandom;

use crate::fixtures::*;
use crate::geometry::mesh::by_edge;
use crate::geometry::{Material, Mesh, Solid, Survey, Triangle, Vec3};

fn cubes(cells: impl IntoIterator<Item = [u8; 3]>) -> Mesh {
    let placed = |cell: [u8; 3]| cell.map(|step| 10.0 * f64::from(step));
    joined(cells.into_iter().map(placed).map(|[x, y, z]| cube(10.0).moved(&at(x, y, z))))
}

fn grid() -> Mesh {
    cubes((0..27).map(|cell| [cell % 3, cell / 3 % 3, cell / 9]))
}

fn two_sided(mesh: Mesh) -> Mesh {
    joined([mesh.clone(), inside_out(mesh)])
}

/// Each triangle as three around its centre.
fn fanned(mesh: &Mesh) -> Mesh {
    Mesh::welded(
        mesh.triangles()
            .flat_map(|whole| whole.edges().map(|[a, b]| Triangle([a, b, whole.centre()]))),
    )
}

/// Each triangle as four, so that none of its edges is left.
fn quartered(mesh: &Mesh) -> Mesh {
    Mesh::welded(mesh.triangles().flat_map(|Triangle([a, b, c])| {
        let (ab, bc, ca) = (0.5 * (a + b), 0.5 * (b + c), 0.5 * (c + a));
        [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]].map(Triangle)
    }))
}

#[track_caller]
fn assert_volume(mut mesh: Mesh, volume: f64) {
    mesh.drop_doubles();
    assert_near(Survey::of(&mesh).volume.unwrap(), volume, 1e-3 * volume);
    let wall = Solid::new(&mesh, Material::Wall);
    assert_near(wall.volume, volume, 1e-3 * volume);
    assert!(
        wall.closed && wall.is_material(&wall.to_file.inverse().apply(&Vec3::new(1.1, 1.2, 1.3)))
    );
}

fn solids() -> [(Mesh, f64); 8] {
    [
        (cube(10.0), 1000.0),
        (ell(), 3000.0),
        (hinged_cubes(), 2000.0),
        (cubes([[0, 0, 0], [1, 0, 0]]), 2000.0),
        (cubes([[0, 0, 0], [1, 0, 0], [1, 1, 0]]), 3000.0),
        (grid(), 27000.0),
        (hollow_cube(), 8000.0 - 2744.0),
        (joined([hollow_cube(), cube(14.0).moved(&at(3.0, 3.0, 3.0))]), 8000.0),
    ]
}

#[test]
fn bodies_that_touch_keep_every_face() {
    let overlapping = joined([cube(10.0), block(10.0, 10.0, 20.0)]);
    for given in solids().map(|(mesh, _)| mesh).into_iter().chain([overlapping]) {
        let mut mesh = given.clone();
        assert_eq!((mesh.drop_doubles(), mesh), (0, given));
    }
}

#[test]
fn doubled_faces_change_no_volume() {
    for (mesh, volume) in solids() {
        for step in [1, 5] {
            let copy = mesh.only((0..mesh.faces.len()).step_by(step));
            assert_volume(joined([mesh.clone(), copy.clone()]), volume);
            assert_volume(joined([mesh.clone(), inside_out(copy.clone())]), volume);
            assert_volume(joined([inside_out(copy.clone()), copy, mesh.clone()]), volume);
        }
    }
}

#[test]
fn two_sided_faces_may_come_in_any_order() {
    for (mesh, volume) in solids().into_iter().take(6) {
        let mut mesh = two_sided(mesh);
        mesh.faces.shuffle(&mut rng(3));
        assert_volume(mesh, volume);
    }
}

#[test]
fn one_body_of_several_may_be_doubled_or_inside_out() {
    for beside in [cubes([[1, 0, 0]]), cubes([[1, 1, 0]]), cubes([[3, 0, 0]])] {
        for own in [two_sided(cube(10.0)), cubes([[0; 3]; 2]), inside_out(cube(10.0))] {
            assert_volume(joined([own, beside.clone()]), 2000.0);
        }
    }
}

#[test]
fn a_second_side_may_be_cut_differently_or_rounded_apart() {
    let shrunk = cube(10.0 - 2e-6).moved(&at(1e-6, 1e-6, 1e-6));
    for back in [fanned(&cube(10.0)), shrunk] {
        assert_volume(joined([cube(10.0), inside_out(back.clone())]), 1000.0);
        assert_volume(joined([cube(10.0), back]), 1000.0);
    }
    assert_volume(joined([cube(10.0), inside_out(quartered(&cube(10.0)))]), 1000.0);
}

#[test]
fn a_two_sided_open_surface_is_open() {
    for open in [sheet(), open_cube()] {
        let mut mesh = two_sided(open.clone());
        assert_eq!((mesh.drop_doubles(), mesh), (open.faces.len(), open));
    }
}

#[test]
fn a_manifold_has_two_opposed_faces_at_each_edge_and_its_volume() {
    let mut flipped = cube(10.0);
    flipped.faces[..2].iter_mut().for_each(|face| face.swap(0, 1));
    // Two cubes that share an edge, between two slabs: one body that touches itself.
    let cells = (0..12).map(|cell| [cell % 2, cell / 2 % 2, cell / 4]);
    let all = cubes(cells.filter(|&[x, y, z]| z != 1 || x == y));
    let is_outer = |face: &Triangle| {
        let beyond = face.centre() + face.normal().unwrap();
        crate::geometry::Surface::new(all.clone()).winding_number(&beyond) < 0.5
    };
    let pinched = Mesh::welded(all.triangles().filter(is_outer));
    let damaged = [inside_out(cube(10.0)), flipped, open_cube()].map(|mesh| (mesh, 1000.0));
    for (given, volume) in solids().into_iter().chain(damaged).chain([(pinched, 10000.0)]) {
        let (mesh, is_solid) = given.manifold(true);
        assert!(is_solid);
        assert!(
            by_edge(&mesh.edge_uses()).all(|edge| matches!(edge, [a, b] if a.forward != b.forward))
        );
        assert_near(
            mesh.triangles().map(|face| face.volume_from(&Vec3::zeros())).sum(),
            volume,
            1e-6,
        );
    }
    assert_eq!(grid().manifold(true).0.vertices.len(), 27 * 8);
    assert!(!sheet().manifold(true).1 && !open_cube().manifold(false).1);
}
