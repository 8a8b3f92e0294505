//! New products, and components of assemblies, in AP214's terms.

use std::fmt::Arguments;

use super::super::entities::{Id, list, quoted};
use super::super::exchange::{Exchange, add};
use crate::geometry::{Pose, Vec3};
use crate::words::UniqueNames;

#[derive(Default)]
pub(super) struct File {
    pub exchange: Exchange,
    /// What a length that is given here is multiplied by as it is written.
    pub unit: f64,
    /// The contexts of products and of definitions, the units, and the uncertainty.
    pub shared: Option<[Id; 6]>,
    pub part_numbers: UniqueNames,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Product {
    pub definition: Id,
    pub shape: Id,
    /// The axes at its origin.
    pub origin: Id,
    /// The millimetres in its shape's unit.
    pub unit: f64,
}

impl File {
    pub fn add(&mut self, entity: Arguments) -> Id {
        self.exchange.add(entity)
    }

    fn shared(&mut self) -> [Id; 6] {
        let shared = self.shared.unwrap_or_else(|| {
            let application = add!(self, "APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
            add!(self, "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#{application})");
            let length = add!(self, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
            [
                add!(self, "PRODUCT_CONTEXT('',#{application},'mechanical')"),
                add!(self, "PRODUCT_DEFINITION_CONTEXT('part definition',#{application},'design')"),
                length,
                add!(self, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
                add!(self, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())"),
                add!(self, "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),#{length},'distance_accuracy_value','')"),
            ]
        });
        *self.shared.insert(shared)
    }

    /// Each shape has coordinates of its own, in millimetres.
    pub fn context(&mut self) -> Id {
        let [_, _, units @ .., uncertainty] = self.shared();
        add!(
            self,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{uncertainty}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
            list(units)
        )
    }

    pub fn origin(&mut self) -> Id {
        self.frame(&Pose::at(Vec3::zeros()))
    }

    /// One with no components yet.
    pub fn assembly(&mut self, name: &str) -> Product {
        let context = self.context();
        self.product(name, "SHAPE_REPRESENTATION", &[], context)
    }

    /// `kind` is the type of its representation.
    pub fn product(&mut self, name: &str, kind: &str, items: &[Id], context: Id) -> Product {
        let ([products, definitions, ..], origin) = (self.shared(), self.origin());
        let shape =
            add!(self, "{kind}('',{},#{context})", list([origin].iter().chain(items).copied()));
        // Systems take two products of one number for the same.
        let number = quoted(&self.part_numbers.claim(name));
        let product = add!(self, "PRODUCT({number},{},'',(#{products}))", quoted(name));
        add!(self, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{product}))");
        let version = add!(self, "PRODUCT_DEFINITION_FORMATION('','',#{product})");
        let definition = add!(self, "PRODUCT_DEFINITION('design','',#{version},#{definitions})");
        let owner = add!(self, "PRODUCT_DEFINITION_SHAPE('','',#{definition})");
        add!(self, "SHAPE_DEFINITION_REPRESENTATION(#{owner},#{shape})");
        Product { definition, shape, origin, unit: 1.0 }
    }

    /// Makes `part` a component of `whole`, at a pose in millimetres.
    pub fn place(&mut self, part: &Product, whole: &Product, name: &str, pose: &Pose) {
        let placing = self.placing(part, whole, pose);
        let link = add!(self, "{placing}");
        let usage = add!(
            self,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{link}',{},'',#{},#{},$)",
            quoted(name),
            whole.definition,
            part.definition
        );
        let place = add!(self, "PRODUCT_DEFINITION_SHAPE('','',#{usage})");
        add!(self, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{link},#{place})");
    }

    /// The value of the relationship that says where it is.
    pub fn placing(&mut self, part: &Product, whole: &Product, pose: &Pose) -> String {
        let frame = self.frame(&pose.scaled(1.0 / (whole.unit * self.unit)));
        self.exchange.extend(whole.shape, frame);
        let motion = add!(self, "ITEM_DEFINED_TRANSFORMATION('','',#{},#{frame})", part.origin);
        format!(
            "(REPRESENTATION_RELATIONSHIP('','',#{},#{})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            part.shape, whole.shape
        )
    }

    /// `colour` is sRGB and opacity.
    pub fn paint(&mut self, solid: Id, colour: [u8; 4], context: Id) {
        let [red, green, blue, opacity] = colour.map(|level| f64::from(level) / 255.0);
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
    }
}

/// STEP wants a point in every real.
pub(super) fn real(value: f64) -> String {
    let text = format!("{:E}", value + 0.0);
    if text.contains('.') { text } else { text.replace('E', ".E") }
}
