//! Writes a solid as binary STL, unless a reader would get a broken one back.

use manifold_rust::linalg::{Vec3, cross, normalize};
use manifold_rust::manifold::Manifold;
use std::collections::HashSet;
use std::error::Error;
use std::fs;
use std::io::Cursor;
use std::path::Path;
use stl_io::{Triangle, Vector};

pub fn save(solid: &Manifold, path: &Path) -> Result<(), Box<dyn Error>> {
    let bodies = solid.decompose().len();
    if bodies != 1 {
        return Err(format!("{bodies} separate surfaces instead of one").into());
    }
    if solid.has_self_intersections() {
        return Err("the surface crosses itself".into());
    }

    // STL keeps no connectivity: readers weld equal positions, which breaks the
    // solid if two vertices round to the same point.
    let mut seen = HashSet::new();
    for &position in &solid.as_impl().vert_pos {
        // Adding zero turns -0 into 0.
        let point = narrow(position).0.map(|c| c + 0.);
        if !seen.insert(point.map(f32::to_bits)) {
            return Err(format!("the surface touches itself at {point:?}").into());
        }
    }

    let mut bytes = Vec::new();
    stl_io::write_stl(&mut bytes, triangles(solid).iter())?;
    stl_io::read_stl(&mut Cursor::new(&bytes))?.validate()?;

    if let Some(dir) = path.parent() {
        fs::create_dir_all(dir)?;
    }
    Ok(fs::write(path, bytes)?)
}

fn triangles(solid: &Manifold) -> Vec<Triangle> {
    let mesh = solid.get_mesh_gl64(-1);
    let positions: Vec<Vec3> = mesh
        .vert_properties
        .chunks_exact(mesh.num_prop as usize)
        .map(|p| Vec3::new(p[0], p[1], p[2]))
        .collect();
    mesh.tri_verts
        .chunks_exact(3)
        .map(|corners| {
            let [a, b, c] = [0, 1, 2].map(|i| positions[corners[i] as usize]);
            Triangle {
                normal: narrow(normalize(cross(b - a, c - a))),
                vertices: [a, b, c].map(narrow),
            }
        })
        .collect()
}

fn narrow(v: Vec3) -> Vector<f32> {
    Vector::new([v.x as f32, v.y as f32, v.z as f32])
}
