//! The rules that keep parts in or out of a volume.

use std::sync::Arc;

use super::rules::{Build, Given};
use super::values::{Direction, Names};
use crate::error::Error;
use crate::geometry::{Material, Solid};
use crate::problem::Site;
use crate::problem::routes::Shunned;
use crate::problem::rules::{Kind, swept_part, swept_point};

table! {
    /// A shape at a pose in the enclosure.
    pub struct Zone() + shape + pose {}
}

macro_rules! zone_rules {
    ($($(#[$doc:meta])* $kind:ident($key:ident) $material:ident;)*) => {$(
        table! {
            $(#[$doc])*
            #[schemars(extend("allOf" = [{"required": ["zone"]}]))]
            pub struct $kind(
                /// The parts or routes.
                $key: Names,
            ) + name {
                /// The zone, which must be given.
                zone: Zone,
            }
        }

        impl Build for $kind {
            fn build(&self, given: &Given) -> Result<Kind, Error> {
                build(given, Material::$material)
            }

            fn takes_routes(&self) -> bool {
                true
            }

            fn shunned(&self, _: &Given, built: &Kind) -> Result<(Vec<Shunned>, f64), Error> {
                let Kind::Zone { solid, .. } = built else { return Ok((Vec::new(), 0.0)) };
                Ok((vec![Shunned::Zone(Arc::clone(solid))], 0.0))
            }

            fn zone(&self) -> Option<&Zone> {
                self.zone.as_ref()
            }
        }
    )*};
}

zone_rules! {
    /// Keeps parts within a zone.
    KeepIn(keep_in) Outside;
    /// Keeps parts out of a zone.
    KeepOut(keep_out) Wall;
}

fn build(given: &Given, material: Material) -> Result<Kind, Error> {
    let Given { table, key, zone, .. } = given;
    let (zone, loaded) = zone.ok_or_else(|| table.flaw(key, format!("`{key}` needs a `zone`")))?;
    let [(_, shape)] = &zone.placed(loaded)?[..] else {
        return Err(table.flaw("zone", "a zone must be one shape"));
    };
    Ok(Kind::Zone { bodies: given.bodies()?, solid: Arc::new(shape.solid_of(material)) })
}

table! {
    /// Keeps other parts out of a part's way, or out of a cylinder from a point.
    pub struct Access(
        /// The parts or points.
        access: Names,
    ) + name {
        /// In the part's own coordinates; by default the way that the point faces.
        direction: Direction,
        /// By default, all the way out.
        length: f64,
        /// Of the cylinder from a point.
        diameter: f64,
    }
}

impl Build for Access {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let sweeps = given.sites()?.into_iter().map(|site| self.sweep(given, &site));
        Ok(Kind::Access {
            sweeps: sweeps.collect::<Result<_, _>>()?,
            all: (0..given.subjects.problem.copies()).collect(),
        })
    }
}

impl Access {
    fn sweep(&self, given: &Given, site: &Site) -> Result<(usize, Arc<Solid>), Error> {
        let Given { table, subjects, .. } = given;
        let (problem, part) = (subjects.problem, subjects.problem.part_of(site.body).solid());
        let own = table.resolve("direction", &self.direction)?;
        let own = own.map(|direction| subjects.in_solid_frame(site.body, &direction));
        let direction = table.required("direction", own.or(subjects.facing(site)))?;
        // A point may lie far from its part, and so outside the enclosure.
        let farthest = problem.reach() + (site.point.norm() - part.radius).max(0.0);
        let way = direction * table.size("length", self.length)?.unwrap_or(farthest).min(farthest);
        let mut solid = match (&site.point_name, table.size("diameter", self.diameter)?) {
            (Some(_), diameter) => swept_point(
                site.point,
                way,
                table.required("diameter", diameter)?,
                table.dimensions,
            ),
            (None, Some(_)) => {
                let cause = "`diameter` is for access to a point, such as `tank.filler`";
                return Err(table.flaw("diameter", cause));
            }
            (None, None) => swept_part(part, way).ok_or_else(|| {
                table.flaw("access", "a flat part sweeps no volume; name a point on it")
            })?,
        };
        if site.body >= problem.copies() {
            solid.to_file = part.to_file.after(&solid.to_file);
        }
        Ok((site.body, Arc::new(solid)))
    }
}
