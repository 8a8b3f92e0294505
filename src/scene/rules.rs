//! The `[[rule]]` tables.

use std::sync::Arc;

use super::document::Table;
use super::enclosure::Fixed;
use super::meshes::{Loaded, Meshes};
use super::subjects::Subjects;
use super::{keys, pairs, ties};
use crate::error::Error;
use crate::geometry::{Aabb, Material, Solid, Vec3};
use crate::problem::Site;
use crate::problem::rules::{
    Axis, CentreOfGravity, Distance, Kind, Order, Position, Range, Row, Rule, Spacing, Support,
    Tilt, swept_part, swept_point,
};

pub(super) struct RuleEntry<'a> {
    pub table: Table<'a>,
    /// The key that says which kind of rule it is.
    pub kind: &'static str,
    zone: Option<Fixed<'a>>,
}

pub(super) fn read<'a>(
    root: &Table<'a>,
    meshes: &mut Meshes<'a>,
) -> Result<Vec<RuleEntry<'a>>, Error> {
    let entry = |(table, kind): (Table<'a>, &'static str)| {
        let zone = match (kind, table.table("zone", &keys::ZONE)?) {
            ("keep_in" | "keep_out", None) => {
                return Err(table.flaw(kind, format!("`{kind}` needs a `zone`")));
            }
            (_, Some(zone)) => Some(Fixed::new(
                zone,
                meshes.request(&zone, zone.one_of("a zone", &keys::SHAPES)?)?,
            )?),
            _ => None,
        };
        Ok(RuleEntry { table, kind, zone })
    };
    root.tables_by_kind("rule", &["name"], &keys::RULES)?.into_iter().map(entry).collect()
}

impl RuleEntry<'_> {
    pub fn build(&self, subjects: &Subjects, loaded: &Loaded) -> Result<Rule, Error> {
        let (table, key) = (&self.table, self.kind);
        let kind = match key {
            "position" => Kind::limit(Position {
                sites: subjects.sites(table, key)?,
                axis: self.axis(subjects)?,
                range: self.range(None)?,
            }),
            "order" => Kind::limit(Order {
                pairs: pairs::in_order(table, &subjects.each(table, key)?)?,
                axis: self.axis(subjects)?,
                range: self.range(Some(0.0))?,
            }),
            "distance" => Kind::limit(Distance {
                pairs: pairs::apart(table, &subjects.each(table, key)?)?,
                range: self.range(None)?,
            }),
            "tilt" => {
                let Range { min, max } = self.range(None)?;
                Kind::limit(Tilt {
                    bodies: subjects.bodies(table, key)?,
                    range: Range { min: min.to_radians(), max: max.to_radians() },
                })
            }
            "keep_in" | "keep_out" => Kind::Zone {
                bodies: subjects.bodies(table, key)?,
                solid: Arc::new(self.zone(loaded)?),
            },
            "access" => Kind::Access {
                sweeps: subjects
                    .sites(table, key)?
                    .iter()
                    .map(|site| self.sweep(subjects, site))
                    .collect::<Result<_, _>>()?,
            },
            "centre_of_gravity" => {
                let corners = table.table(key, &keys::CORNERS)?.unwrap_or(*table);
                let corner = |name: &str| {
                    Ok::<_, Error>(Vec3::from(corners.required(name, corners.triple(name)?)?))
                };
                let region = Aabb { low: corner("low")?, high: corner("high")? };
                Kind::limit(CentreOfGravity(
                    Some(region)
                        .filter(|region| region.size().min() >= 0.0)
                        .ok_or_else(|| table.flaw(key, "`low` must not be above `high`"))?,
                ))
            }
            "spacing" => Kind::limit(Spacing {
                row: Row {
                    sites: subjects.sites(table, key)?,
                    direction: table.required("along", table.direction("along")?)?,
                    ends: table.span("between")?,
                },
                range: self.range(None)?,
            }),
            "support" => Kind::limit(Support {
                sites: subjects.sites(table, key)?,
                supports: subjects.sites(table, "on")?,
                direction: table.direction("along")?,
                within: table.required("within", table.amount("within")?)?,
            }),
            _ => ties::build(table, key, subjects)?,
        };
        let rule = Rule { name: String::new(), kind };
        if let Some(Position { sites, axis: Axis { by_extents: true, .. }, range }) = rule.as_a()
            && range.min == range.max
            && sites.iter().any(|site| site.point_name.is_none())
        {
            return Err(table.flaw(
                "max",
                "a whole part cannot lie at one position; add `by = \"centres\"`, or name a point",
            ));
        }
        let described = || {
            Ok::<_, Error>(
                format!(
                    "{} {}",
                    key.replace('_', " "),
                    table.texts(key).unwrap_or_default().join(", ")
                )
                .trim()
                .to_owned(),
            )
        };
        Ok(Rule {
            name: table.text("name")?.map_or_else(described, |name| Ok(name.to_owned()))?,
            ..rule
        })
    }

    /// A warning of what the rule leaves unjudged.
    pub fn doubt(&self, subjects: &Subjects) -> Option<String> {
        let (table, key) =
            (&self.table, Some(self.kind).filter(|kind| matches!(*kind, "order" | "distance"))?);
        let doubt = pairs::doubt(
            subjects.problem,
            key,
            &table.texts(key).ok()?,
            &subjects.each(table, key).ok()?,
        )?;
        Some(table.flaw(key, doubt).to_string())
    }

    /// `least` stands in for a missing `min`; without it, one limit is needed.
    fn range(&self, least: Option<f64>) -> Result<Range, Error> {
        let (table, is_signed) = (&self.table, matches!(self.kind, "position" | "order"));
        let limit = |key: &str| if is_signed { table.length(key) } else { table.amount(key) };
        match (limit("min")?.or(least), limit("max")?) {
            (None, None) => {
                Err(table
                    .flaw(self.kind, format!("`{}` needs a `min`, a `max` or both", self.kind)))
            }
            (Some(min), Some(max)) if min > max => {
                Err(table.flaw("max", format!("`max` is below `min`, which is {min}")))
            }
            (min, max) => Ok(Range {
                min: min.unwrap_or(f64::NEG_INFINITY),
                max: max.unwrap_or(f64::INFINITY),
            }),
        }
    }

    fn axis(&self, subjects: &Subjects) -> Result<Axis, Error> {
        let direction = self.table.required("along", self.table.direction("along")?)?;
        let frames =
            self.table.has("frame").then(|| subjects.only(&self.table, "frame")).transpose()?;
        Ok(Axis {
            direction,
            by_extents: self.table.choice("by", &keys::BY)?.unwrap_or(true),
            frames: frames.iter().flatten().map(|site| site.body).collect(),
        })
    }

    fn zone(&self, loaded: &Loaded) -> Result<Solid, Error> {
        let shapes = self
            .zone
            .iter()
            .map(|zone| zone.placed(loaded))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let [(_, shape)] = &shapes[..] else {
            return Err(self.table.flaw("zone", "a zone must be one shape"));
        };
        Ok(shape.solid_of(if self.kind == "keep_in" { Material::Outside } else { Material::Wall }))
    }

    fn sweep(&self, subjects: &Subjects, site: &Site) -> Result<(usize, Arc<Solid>), Error> {
        let (table, problem) = (&self.table, subjects.problem);
        let given = table
            .direction("direction")?
            .map(|direction| subjects.in_solid_frame(site.body, &direction));
        let direction = table.required("direction", given.or(subjects.facing(site)))?;
        // A point may lie far from its part, and so outside the enclosure.
        let beyond = (site.point.norm() - problem.part_of(site.body).solid().radius).max(0.0);
        let way = direction
            * table.size("length")?.unwrap_or(f64::INFINITY).min(problem.reach() + beyond);
        let solid = match (&site.point_name, table.size("diameter")?) {
            (Some(_), diameter) => swept_point(
                site.point,
                way,
                table.required("diameter", diameter)?,
                problem.dimensions(),
            ),
            (None, Some(_)) => {
                return Err(table.flaw(
                    "diameter",
                    "`diameter` is for access to a point, such as `tank.filler`",
                ));
            }
            (None, None) => {
                swept_part(problem.part_of(site.body).solid(), way).ok_or_else(|| {
                    table.flaw("access", "a flat part sweeps no volume; name a point on it")
                })?
            }
        };
        Ok((site.body, Arc::new(solid)))
    }
}
