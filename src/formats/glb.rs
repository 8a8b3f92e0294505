//! Binary glTF 2.0, in its own convention: metres, with y up.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::assembly::{Assembly, Piece};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

/// Each part's node has the layout's own matrix; a root node turns and scales them all.
pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let (mut data, mut views, mut accessors) = (Vec::<u8>::new(), Vec::new(), Vec::new());
    for Piece { mesh, .. } in &assembly.pieces {
        let mut add = |bytes: &mut dyn Iterator<Item = [u8; 4]>, target: u32| {
            let start = data.len();
            data.extend(bytes.flatten());
            views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": data.len() - start, "target": target}));
            views.len() - 1
        };
        let points = add(
            &mut mesh.vertices.iter().flatten().map(|&value| (value as f32).to_le_bytes()),
            VERTEX_BUFFER,
        );
        let indices =
            add(&mut mesh.faces.iter().flatten().map(|index| index.to_le_bytes()), INDEX_BUFFER);
        let [low, high]: [[f32; 3]; 2] =
            [mesh.bounds().low, mesh.bounds().high].map(|corner| corner.cast().into());
        accessors.push(json!({"bufferView": points, "componentType": FLOAT, "type": "VEC3", "count": mesh.vertices.len(), "min": low, "max": high}));
        accessors.push(json!({"bufferView": indices, "componentType": UNSIGNED_INT, "type": "SCALAR", "count": 3 * mesh.faces.len()}));
    }
    let meshes = assembly.pieces.iter().enumerate().map(|(index, piece)| {
        json!({"name": piece.name, "primitives": [{"attributes": {"POSITION": 2 * index}, "indices": 2 * index + 1, "material": index}]})
    });
    let document = json!({
        "asset": {"version": "2.0", "generator": concat!("packbay ", env!("CARGO_PKG_VERSION"))},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": nodes(assembly),
        "meshes": meshes.collect::<Value>(),
        "materials": assembly.pieces.iter().map(material).collect::<Value>(),
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": data.len()}],
    });
    let mut text = serde_json::to_vec(&document)?;
    text.resize(text.len().next_multiple_of(4), b' ');
    let length = u32::try_from(28 + text.len() + data.len())
        .map_err(|_| io::Error::other("too large for a GLB file"))?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
    for (kind, chunk) in [(b"JSON", text), (b"BIN\0", data)] {
        out.write_all([(chunk.len() as u32).to_le_bytes(), *kind].as_flattened())?;
        out.write_all(&chunk)?;
    }
    Ok(())
}

fn nodes(assembly: &Assembly) -> Value {
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let (children, scale): (Vec<usize>, _) =
        ((1..=assembly.instances.len()).collect(), [assembly.unit / 1000.0; 3]);
    let root = json!({"name": "packbay assembly", "children": children, "rotation": [-half, 0.0, 0.0, half], "scale": scale});
    let parts = assembly.instances.iter().map(|instance| {
        let mut matrix = instance.pose.rotation.to_homogeneous();
        matrix.fixed_view_mut::<3, 1>(0, 3).copy_from(&instance.pose.translation);
        json!({"name": instance.label, "mesh": instance.piece, "matrix": matrix.as_slice()})
    });
    [root].into_iter().chain(parts).collect()
}

fn material(piece: &Piece) -> Value {
    let ([red, green, blue], opacity) = (piece.linear_colour(), f64::from(piece.colour[3]) / 255.0);
    json!({
        "name": piece.name,
        "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, opacity], "metallicFactor": 0.0, "roughnessFactor": 0.6},
        "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
        "doubleSided": true,
    })
}
