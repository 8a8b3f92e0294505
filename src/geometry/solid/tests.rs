use rand::RngExt;

use crate::fixtures::*;
use crate::geometry::{Material, Mesh, Pose, Solid, Vec3, primitives};

fn holds(solid: &Solid, x: f64, y: f64, z: f64) -> bool {
    solid.is_material(&solid.to_file.inverse().apply(&Vec3::new(x, y, z)))
}

fn scrambled(mut mesh: Mesh) -> Mesh {
    mesh.faces.iter_mut().step_by(2).for_each(|face| face.swap(0, 1));
    mesh
}

#[test]
fn a_cube_is_the_same_solid_however_it_is_damaged() {
    let damaged = [
        cube(10.0),
        inside_out(cube(10.0)),
        scrambled(cube(10.0)),
        open_cube(),
        inside_out(open_cube()),
        cracked_cube(),
        inside_out(cracked_cube()),
    ];
    for (index, mesh) in damaged.iter().enumerate() {
        let solid = solid(mesh);
        assert_near(solid.volume, 1000.0, 0.01);
        assert!(holds(&solid, 5.0, 5.0, 5.0) && holds(&solid, 1.0, 9.0, 9.9), "mesh {index}");
        assert!(!holds(&solid, 5.0, 5.0, 10.1) && !holds(&solid, -0.1, 5.0, 5.0), "mesh {index}");
    }
}

#[test]
fn a_sealed_void_is_material_in_a_part_and_an_obstacle_in_a_space() {
    for mesh in [hollow_cube(), inside_out(hollow_cube())] {
        let part = solid(&mesh);
        assert_near(part.volume, 8000.0, 1e-6);
        assert!(holds(&part, 10.0, 10.0, 10.0) && holds(&part, 1.0, 1.0, 1.0));
        let space = Solid::new(&mesh, Material::Outside);
        assert_near(space.volume, 8000.0 - 2744.0, 1e-6);
        assert!(
            holds(&space, 10.0, 10.0, 10.0)
                && !holds(&space, 1.0, 1.0, 1.0)
                && holds(&space, -1.0, 1.0, 1.0)
        );
    }
}

#[test]
fn an_inside_out_body_that_sticks_out_of_another_is_no_void() {
    let solid = solid(&joined([cube(20.0), inside_out(cube(10.0).moved(&at(5.0, 5.0, 11.0)))]));
    assert!(holds(&solid, 10.0, 10.0, 20.5) && holds(&solid, 10.0, 10.0, 15.0));
    assert_near(solid.least_volume, 8000.0, 1e-6);
}

#[test]
fn a_non_manifold_edge_leaves_a_solid_closed() {
    let solid = solid(&hinged_cubes());
    assert!(solid.closed && holds(&solid, 15.0, 15.0, 5.0) && !holds(&solid, 15.0, 5.0, 5.0));
    assert_near(solid.volume, 2000.0, 1e-6);
}

#[test]
fn the_frame_fits_a_tilted_part_far_from_its_origin() {
    for turn in [tilt(), crate::geometry::turn_about(&Vec3::new(0.0, 0.001, 0.0))] {
        let solid =
            solid(&block(30.0, 20.0, 10.0).moved(&Pose::new(turn, Vec3::new(4e5, 8e5, 0.0))));
        let mut size: [f64; 3] = solid.surface.bounds().size().into();
        size.sort_by(f64::total_cmp);
        size.iter()
            .zip([10.0, 20.0, 30.0])
            .for_each(|(found, expected)| assert_near(*found, expected, 1e-6));
    }
}

#[test]
fn tree_queries_agree_with_every_triangle_tried() {
    let solid =
        solid(&joined([primitives::cylinder(14.0, 9.0), chevron().moved(&at(9.0, 0.0, 0.0))]));
    let (surface, mut rng) = (&solid.surface, rng(1));
    for _ in 0..500 {
        let point = random_vector(&mut rng, 25.0);
        let distances = surface
            .mesh
            .triangles()
            .map(|triangle| (triangle.closest_point(&point) - point).norm());
        let hint = rng.random_range(0..surface.mesh.faces.len());
        assert_near(
            surface.nearest(&point, hint).distance,
            distances.fold(f64::INFINITY, f64::min),
            1e-12,
        );
        let reach =
            surface.mesh.vertices.iter().map(|vertex| vertex.dot(&point)).fold(0.0, f64::max);
        assert_near(surface.support(&point).dot(&point), reach, 1e-12);
        assert_near(
            surface.winding_number(&point),
            f64::from(surface.crossings_above(&point).unwrap()),
            0.05,
        );
    }
}

#[test]
fn a_cylinder_holds_the_true_round_one() {
    let solid = solid(&primitives::cylinder(20.0, 5.0));
    assert_near(solid.surface.mesh.clone().moved(&solid.to_file).bounds().size().x, 20.0, 1e-9);
    assert!((0..360).map(|degrees| f64::from(degrees).to_radians()).all(|angle| holds(
        &solid,
        9.9999 * angle.cos(),
        9.9999 * angle.sin(),
        1.0
    )));
}
