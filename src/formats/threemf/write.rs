//! Writes an assembly as 3MF: each mesh once, and a build item for each placed part.

use std::io::{self, BufWriter, Cursor, Write};

use zip::write::SimpleFileOptions;

use super::UNITS;
use crate::formats::assembly::Assembly;

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
/// The materials have id 1; the meshes come next.
const FIRST_MESH_ID: usize = 2;

pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Deflated)
        .compression_level(Some(2));
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        archive.start_file(name, options)?;
        writeln!(archive, "{XML}\n{text}")?;
    }
    archive.start_file("3D/3dmodel.model", options)?;
    let mut model = BufWriter::with_capacity(1 << 16, &mut archive);
    write_model(&mut model, assembly)?;
    model.into_inner().map_err(io::IntoInnerError::into_error)?;
    out.write_all(archive.finish()?.get_ref())
}

fn write_model(out: &mut impl Write, assembly: &Assembly) -> io::Result<()> {
    let unit = UNITS
        .iter()
        .find(|(_, millimetres)| *millimetres == assembly.unit)
        .map_or("millimeter", |(name, _)| name);
    writeln!(out, "{XML}\n<model unit=\"{unit}\" xml:lang=\"en-US\" xmlns=\"{CORE}\">")?;
    writeln!(
        out,
        "<metadata name=\"Application\">packbay {}</metadata>",
        env!("CARGO_PKG_VERSION")
    )?;
    writeln!(out, "<resources>\n<basematerials id=\"1\">")?;
    for piece in &assembly.pieces {
        writeln!(
            out,
            "<base name=\"{}\" displaycolor=\"#{:08X}\"/>",
            escaped(&piece.name),
            u32::from_be_bytes(piece.colour)
        )?;
    }
    writeln!(out, "</basematerials>")?;
    // A part is packed as if its holes were capped; an enclosure's openings are meant.
    let mut is_part = vec![false; assembly.pieces.len()];
    assembly
        .instances
        .iter()
        .for_each(|instance| is_part[instance.piece] |= instance.part.is_some());
    let mut kinds = Vec::new();
    for (index, piece) in assembly.pieces.iter().enumerate() {
        let (mesh, is_solid) = piece.mesh.manifold(is_part[index]);
        let kind = if is_solid { "model" } else { "surface" };
        kinds.push(kind);
        let (id, name) = (FIRST_MESH_ID + index, escaped(&piece.name));
        writeln!(
            out,
            "<object id=\"{id}\" type=\"{kind}\" name=\"{name}\" pid=\"1\" pindex=\"{index}\"><mesh><vertices>"
        )?;
        mesh.vertices.iter().try_for_each(|at| {
            writeln!(out, "<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>", at.x, at.y, at.z)
        })?;
        writeln!(out, "</vertices><triangles>")?;
        mesh.faces.iter().try_for_each(|[a, b, c]| {
            writeln!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"/>")
        })?;
        writeln!(out, "</triangles></mesh></object>")?;
    }
    // A build item has no name of its own, so a copy gets an object that only wraps the mesh.
    let mut items = Vec::new();
    for (wrapper, instance) in (FIRST_MESH_ID + assembly.pieces.len()..).zip(&assembly.instances) {
        let mut id = FIRST_MESH_ID + instance.piece;
        if instance.label != assembly.pieces[instance.piece].name {
            let (name, kind) = (escaped(&instance.label), kinds[instance.piece]);
            writeln!(
                out,
                "<object id=\"{wrapper}\" type=\"{kind}\" name=\"{name}\"><components><component objectid=\"{id}\"/></components></object>"
            )?;
            id = wrapper;
        }
        let numbers: Vec<String> = instance
            .pose
            .rotation
            .iter()
            .chain(&instance.pose.translation)
            .map(f64::to_string)
            .collect();
        items.push(format!("<item objectid=\"{id}\" transform=\"{}\"/>\n", numbers.join(" ")));
    }
    writeln!(out, "</resources>\n<build>\n{}</build>\n</model>", items.concat())
}

/// XML has no way to write control characters or these two.
fn escaped(text: &str) -> String {
    let is_unwritable =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_unwritable, "\u{fffd}")).into_owned()
}
