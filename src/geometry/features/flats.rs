//! Flat faces, told from the facets of curved ones.

use super::Skin;
use crate::geometry::{Aabb, Mat3, Vec3, across};

/// The corners of a face lie within this share of the solid's radius of its plane, and its
/// triangles' normals within this cosine of its own.
const FLATNESS: f64 = 2e-5;
const PARALLEL: f64 = 0.9999;
/// Facets meet at a greater cosine than this, and differ in area by less than this factor.
const SMOOTH: f64 = 0.8;
const ALIKE: f64 = 5.0;
/// So many of them in a row are a curved surface.
const LEAST_FACETS: usize = 4;

pub(crate) struct Flat {
    /// Its centroid; or, if that is not on it, the middle of its largest triangle.
    pub at: Vec3,
    /// Away from the material.
    pub direction: Vec3,
    pub area: f64,
    /// Of a rectangle around it, the longer side first.
    pub size: [f64; 2],
    pub faces: Vec<usize>,
}

pub(super) fn find(skin: &Skin) -> Vec<Flat> {
    let (mesh, tolerance) = (&skin.solid.surface.mesh, FLATNESS * skin.solid.radius);
    let areas: Vec<f64> = (0..mesh.faces.len()).map(|face| skin.area(face)).collect();
    let mut seeds: Vec<usize> =
        (0..areas.len()).filter(|&face| skin.normals[face] != Vec3::zeros()).collect();
    seeds.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let (mut regions, mut region_of) = (Vec::<Vec<usize>>::new(), vec![None; areas.len()]);
    for seed in seeds {
        if region_of[seed].is_some() {
            continue;
        }
        let (normal, origin) = (skin.normals[seed], mesh.triangle(seed).0[0]);
        let faces = skin.grow(seed, |_, face| {
            region_of[face].is_none()
                && (skin.normals[face].dot(&normal) > PARALLEL
                    || areas[face] < tolerance * tolerance)
                && mesh
                    .triangle(face)
                    .0
                    .iter()
                    .all(|corner| (corner - origin).dot(&normal).abs() <= tolerance)
        });
        faces.iter().for_each(|&face| region_of[face] = Some(regions.len()));
        regions.push(faces);
    }
    let sizes: Vec<f64> =
        regions.iter().map(|faces| faces.iter().map(|&face| areas[face]).sum()).collect();
    let smooth = |region: usize| {
        let others = regions[region]
            .iter()
            .flat_map(|&face| &skin.neighbours[face])
            .filter_map(|&face| region_of[face]);
        let (normal, regions) = (skin.normals[regions[region][0]], &regions);
        others.filter(move |&other| {
            other != region && skin.normals[regions[other][0]].dot(&normal) > SMOOTH
        })
    };
    let is_facet = |region: usize| {
        let (mut row, mut next) = (vec![region], 0);
        while let Some(&own) = row.get(next).filter(|_| row.len() < LEAST_FACETS) {
            for other in smooth(own).filter(|&other| ALIKE * sizes[other] > sizes[region]) {
                if !row.contains(&other) && row.len() < LEAST_FACETS {
                    row.push(other);
                }
            }
            next += 1;
        }
        row.len() >= LEAST_FACETS
    };
    let mut flats: Vec<Flat> = (0..regions.len())
        .filter(|&region| !is_facet(region))
        .map(|region| measure(skin, &regions[region], sizes[region]))
        .collect();
    flats.sort_by(|a, b| b.area.total_cmp(&a.area));
    flats
}

/// The largest triangle comes first.
fn measure(skin: &Skin, faces: &[usize], area: f64) -> Flat {
    let triangles = || faces.iter().map(|&face| skin.solid.surface.mesh.triangle(face));
    let (largest, direction) = (skin.solid.surface.mesh.triangle(faces[0]), skin.normals[faces[0]]);
    let centroid =
        triangles().map(|own| own.centre() * own.area_vector().norm()).sum::<Vec3>() / area;
    let is_on = triangles().any(|own| {
        (own.closest_point(&centroid) - centroid).norm() <= FLATNESS * skin.solid.radius
    });
    let sides = [across(&direction)[0]]
        .into_iter()
        .chain(largest.edges().map(|[from, to]| (to - from).normalize()));
    let size_along = |side: Vec3| {
        let axes = Mat3::from_columns(&[side, direction.cross(&side), direction]);
        let size = Aabb::around(skin.corners(faces).map(|corner| axes.tr_mul(&corner))).size();
        [size.x.max(size.y), size.x.min(size.y)]
    };
    let size = sides.map(size_along).min_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])));
    Flat {
        at: if is_on { centroid } else { largest.centre() },
        direction,
        area,
        size: size.unwrap_or_default(),
        faces: faces.to_vec(),
    }
}
