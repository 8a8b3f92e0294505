//! Writes an assembly of boxes and cylinders as STEP (AP214). OpenCASCADE takes milliseconds for
//! each, which no budget covers when there are thousands.

use std::fmt::{Arguments, Write};

use crate::formats::assembly::{Assembly, Origin, Piece};
use crate::geometry::{Pose, Vec3};

/// The entities that all others share have the first numbers.
const HEAD: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('assembly'),'2;1');
FILE_NAME('assembly','',(''),(''),'packbay','packbay','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#6=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#7=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
#8=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),#5,'distance_accuracy_value','');
";
const HEAD_ENTITIES: usize = 8;
const TAIL: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

/// Adds an entity, and gives its number.
macro_rules! add {
    ($file:expr, $($text:tt)*) => { $file.add(format_args!($($text)*)) };
}

/// A base in z = 0 of its frame, drawn up along z.
pub(super) struct Prism {
    frame: Pose,
    /// Anticlockwise. A single corner stands for the circle through it, about the origin.
    corners: Vec<Vec3>,
    height: f64,
}

impl Prism {
    pub fn of(origin: &Origin) -> Option<Self> {
        let (corners, height) = match *origin {
            Origin::Cuboid([x, y, z]) => (vec![[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]], z),
            Origin::Cylinder { diameter, height } => (vec![[0.5 * diameter, 0.0]], height),
            Origin::Moved(ref inner, ref pose) => {
                return Self::of(inner).map(|own| Self { frame: pose.after(&own.frame), ..own });
            }
            _ => return None,
        };
        let corners = corners.into_iter().map(|[x, y]| Vec3::new(x, y, 0.0)).collect();
        Some(Self { frame: Pose::at(Vec3::zeros()), corners, height })
    }
}

/// Pieces that are no prisms are left out.
pub(super) fn write(assembly: &Assembly) -> Vec<u8> {
    let mut file = File { text: HEAD.to_owned(), last: HEAD_ENTITIES, unit: assembly.unit };
    let origin = file.frame(&Pose::at(Vec3::zeros()));
    let piece = |piece: &Piece| Some(file.piece(piece, &Prism::of(&piece.origin)?, origin));
    let pieces: Vec<Option<Product>> = assembly.pieces.iter().map(piece).collect();
    let placed = assembly.instances.iter().filter_map(|instance| {
        Some((pieces[instance.piece]?, quoted(&instance.label), file.frame(&instance.pose)))
    });
    let placed: Vec<_> = placed.collect();
    let frames = list([origin].into_iter().chain(placed.iter().map(|(.., frame)| *frame)));
    let context = file.context();
    let whole = add!(file, "SHAPE_REPRESENTATION('',{frames},#{context})");
    let top = file.product("assembly", whole).definition;
    for (number, (Product { definition, shape }, name, frame)) in (1..).zip(placed) {
        let usage = add!(
            file,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{name},'',#{top},#{definition},$)"
        );
        let place = add!(file, "PRODUCT_DEFINITION_SHAPE('','',#{usage})");
        let motion = add!(file, "ITEM_DEFINED_TRANSFORMATION('','',#{origin},#{frame})");
        let link = add!(
            file,
            "(REPRESENTATION_RELATIONSHIP('','',#{shape},#{whole})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())"
        );
        add!(file, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{link},#{place})");
    }
    (file.text + TAIL).into_bytes()
}

#[derive(Clone, Copy)]
struct Product {
    definition: usize,
    shape: usize,
}

struct File {
    text: String,
    last: usize,
    unit: f64,
}

impl File {
    fn add(&mut self, entity: Arguments) -> usize {
        self.last += 1;
        _ = writeln!(self.text, "#{}={entity};", self.last);
        self.last
    }

    /// Each shape has coordinates of its own.
    fn context(&mut self) -> usize {
        add!(
            self,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#8))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT((#5,#6,#7))REPRESENTATION_CONTEXT('',''))"
        )
    }

    fn product(&mut self, name: &str, shape: usize) -> Product {
        let name = quoted(name);
        let product = add!(self, "PRODUCT({name},{name},'',(#3))");
        add!(self, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{product}))");
        let version = add!(self, "PRODUCT_DEFINITION_FORMATION('','',#{product})");
        let definition = add!(self, "PRODUCT_DEFINITION('design','',#{version},#4)");
        let owner = add!(self, "PRODUCT_DEFINITION_SHAPE('','',#{definition})");
        add!(self, "SHAPE_DEFINITION_REPRESENTATION(#{owner},#{shape})");
        Product { definition, shape }
    }

    fn piece(&mut self, piece: &Piece, prism: &Prism, origin: usize) -> Product {
        let (solid, context) = (self.solid(prism), self.context());
        let shape =
            add!(self, "ADVANCED_BREP_SHAPE_REPRESENTATION('',(#{origin},#{solid}),#{context})");
        let [red, green, blue, opacity] = piece.colour.map(|level| f64::from(level) / 255.0);
        let colour = add!(self, "COLOUR_RGB('',{red:.6},{green:.6},{blue:.6})");
        let fill = add!(self, "FILL_AREA_STYLE_COLOUR('',#{colour})");
        let fill = add!(self, "FILL_AREA_STYLE('',(#{fill}))");
        let mut looks = vec![add!(self, "SURFACE_STYLE_FILL_AREA(#{fill})")];
        if opacity < 1.0 {
            let clear = add!(self, "SURFACE_STYLE_TRANSPARENT({:.6})", 1.0 - opacity);
            looks.push(add!(
                self,
                "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#{colour},(#{clear}))"
            ));
        }
        let side = add!(self, "SURFACE_SIDE_STYLE('',{})", list(looks));
        let usage = add!(self, "SURFACE_STYLE_USAGE(.BOTH.,#{side})");
        let style = add!(self, "PRESENTATION_STYLE_ASSIGNMENT((#{usage}))");
        let item = add!(self, "STYLED_ITEM('color',(#{style}),#{solid})");
        add!(
            self,
            "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#{item}),#{context})"
        );
        self.product(&piece.name, shape)
    }

    fn solid(&mut self, Prism { frame, corners, height }: &Prism) -> usize {
        let (count, up, across) =
            (corners.len(), frame.rotation * Vec3::z(), frame.rotation * Vec3::x());
        let radius = (count == 1).then(|| real(corners[0].x * self.unit));
        let next = |index: usize| (index + 1) % count;
        let at = |index: usize, z: f64| frame.apply(&(corners[index] + Vec3::z() * z));
        let along =
            |index: usize| (frame.rotation * (corners[next(index)] - corners[index])).normalize();
        // The axes, the vertices and the edges of each end.
        let [(floor, low, base), (roof, high, top)] = [0.0, *height].map(|z| {
            let axes = self.axes(frame.apply(&(Vec3::z() * z)), up, across);
            let vertices: Vec<usize> = (0..count).map(|index| self.vertex(at(index, z))).collect();
            let edge = |index: usize| {
                let curve = match &radius {
                    Some(radius) => add!(self, "CIRCLE('',#{axes},{radius})"),
                    None => self.line(at(index, z), along(index)),
                };
                self.edge(vertices[index], vertices[next(index)], curve)
            };
            let edges: Vec<usize> = (0..count).map(edge).collect();
            (axes, vertices, edges)
        });
        let upright = |index: usize| {
            let line = self.line(at(index, 0.0), up);
            self.edge(low[index], high[index], line)
        };
        let uprights: Vec<usize> = (0..count).map(upright).collect();
        let (below, above) = (add!(self, "PLANE('',#{floor})"), add!(self, "PLANE('',#{roof})"));
        let mut faces = vec![
            self.face(below, false, base.iter().rev().map(|&edge| (edge, false))),
            self.face(above, true, top.iter().map(|&edge| (edge, true))),
        ];
        for index in 0..count {
            let surface = if let Some(radius) = &radius {
                add!(self, "CYLINDRICAL_SURFACE('',#{floor},{radius})")
            } else {
                let axes = self.axes(at(index, 0.0), along(index).cross(&up), along(index));
                add!(self, "PLANE('',#{axes})")
            };
            let edges = [base[index], uprights[next(index)], top[index], uprights[index]];
            faces.push(self.face(surface, true, edges.into_iter().zip([true, true, false, false])));
        }
        let shell = add!(self, "CLOSED_SHELL('',{})", list(faces));
        add!(self, "MANIFOLD_SOLID_BREP('',#{shell})")
    }

    /// Each edge comes with whether the rim runs along it, anticlockwise as seen from outside.
    fn face(
        &mut self,
        surface: usize,
        faces_out: bool,
        edges: impl Iterator<Item = (usize, bool)>,
    ) -> usize {
        let flag = |holds: bool| if holds { ".T." } else { ".F." };
        let rim = list(
            edges.map(|(edge, along)| add!(self, "ORIENTED_EDGE('',*,*,#{edge},{})", flag(along))),
        );
        let rim = add!(self, "EDGE_LOOP('',{rim})");
        let bound = add!(self, "FACE_BOUND('',#{rim},.T.)");
        add!(self, "ADVANCED_FACE('',(#{bound}),#{surface},{})", flag(faces_out))
    }

    fn edge(&mut self, from: usize, to: usize, curve: usize) -> usize {
        add!(self, "EDGE_CURVE('',#{from},#{to},#{curve},.T.)")
    }

    fn line(&mut self, from: Vec3, way: Vec3) -> usize {
        let (from, way) = (self.point(from), self.direction(way));
        let step = add!(self, "VECTOR('',#{way},1.)");
        add!(self, "LINE('',#{from},#{step})")
    }

    fn vertex(&mut self, at: Vec3) -> usize {
        let point = self.point(at);
        add!(self, "VERTEX_POINT('',#{point})")
    }

    fn frame(&mut self, pose: &Pose) -> usize {
        self.axes(pose.translation, pose.rotation * Vec3::z(), pose.rotation * Vec3::x())
    }

    fn axes(&mut self, at: Vec3, z: Vec3, x: Vec3) -> usize {
        let (at, z, x) = (self.point(at), self.direction(z), self.direction(x));
        add!(self, "AXIS2_PLACEMENT_3D('',#{at},#{z},#{x})")
    }

    fn point(&mut self, at: Vec3) -> usize {
        let [x, y, z] = [at.x, at.y, at.z].map(|length| real(length * self.unit));
        add!(self, "CARTESIAN_POINT('',({x},{y},{z}))")
    }

    fn direction(&mut self, way: Vec3) -> usize {
        add!(self, "DIRECTION('',({},{},{}))", real(way.x), real(way.y), real(way.z))
    }
}

fn list(entities: impl IntoIterator<Item = usize>) -> String {
    let entities: Vec<String> = entities.into_iter().map(|entity| format!("#{entity}")).collect();
    format!("({})", entities.join(","))
}

/// STEP wants a point in every real.
fn real(value: f64) -> String {
    let text = format!("{:E}", value + 0.0);
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '\'' | '\\' => format!("{letter}{letter}"),
        ' '..='~' => letter.to_string(),
        ..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    });
    format!("'{}'", escaped.collect::<String>())
}
