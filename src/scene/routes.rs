//! The `[[route]]` tables.

use serde_json::Value;

use super::subjects::Subjects;
use super::table::Table;
use super::values::{self, Names};
use crate::error::Error;
use crate::geometry::Vec3;
use crate::problem::Site;
use crate::problem::routes::{End, Keep, Port, RouteSpec, Shunned};
use crate::words::figure;

/// Unless they are given, in diameters: the bend radius, and the length that a bend costs.
const BEND_RADIUS: f64 = 2.0;
const BEND_COST: f64 = 3.0;
const MOST_ROUTES: usize = 200;

table! {
    /// A tube or cable, laid while the parts are placed: straight runs joined by bends.
    pub struct Route(
        /// How results speak of it.
        name: String,
        /// Where it begins.
        from: RouteEnd,
        /// Where it ends.
        to: RouteEnd,
        /// The outer diameter.
        #[schemars(range(min = 0))] diameter: f64,
    ) {
        /// Names that rules can use for several routes at once.
        tags: Names,
        /// To the centre line; by default two diameters.
        #[schemars(range(min = 0))] bend_radius: f64,
        /// The length that a bend is worth; by default three diameters.
        #[schemars(range(min = 0))] bend_cost: f64,
        /// The least gap to parts, walls and other routes; by default 0.
        #[schemars(range(min = 0))] clearance: f64,
        /// How far it runs straight from each port before its first bend; by default 0.
        #[schemars(range(min = 0))] lead: f64,
        /// The least length of its centre line.
        #[schemars(range(min = 0))] min_length: f64,
        /// The greatest length of its centre line.
        #[schemars(range(min = 0))] max_length: f64,
    }
}

either! {
    /// Where a route ends.
    pub enum RouteEnd {
        /// At a point of the enclosure, which has a direction.
        Fixed(values::Port) if Value::Object(_),
        /// At a part's point that has a direction, such as `pump.inlet`.
        Named(Names, &str) if _,
    }
}

pub(super) fn build(
    given: &[Route],
    root: &Table,
    subjects: &Subjects,
) -> Result<Vec<RouteSpec>, Error> {
    let mut routes: Vec<RouteSpec> = Vec::new();
    for (table, route) in root.each("route", given) {
        let (diameter, name) = (table.size("diameter", route.diameter)?, route.name.clone());
        let bend_radius =
            table.size("bend_radius", route.bend_radius)?.unwrap_or(BEND_RADIUS * diameter);
        if bend_radius < 0.5 * diameter {
            return Err(table.flaw(
                "bend_radius",
                "`bend_radius` is to the centre line, so it must be at least half the diameter",
            ));
        } else if routes.iter().any(|other| other.name == name) || name.contains(char::is_control) {
            return Err(table.flaw("name", "each route needs a name of its own, on one line"));
        } else if routes.len() == MOST_ROUTES {
            let cause = format!("the scene has more than the limit of {MOST_ROUTES} routes");
            return Err(table.flaw("name", cause));
        }
        let lead = table.amount("lead", route.lead)?.unwrap_or(0.0);
        let least = table.amount("min_length", route.min_length)?;
        let most = table.size("max_length", route.max_length)?;
        let ports = [
            port(&table, "from", &route.from, subjects)?,
            port(&table, "to", &route.to, subjects)?,
        ];
        if most.is_some_and(|most| most < least.unwrap_or(0.0).max(2.0 * lead)) {
            return Err(
                table.flaw("max_length", "`max_length` is below `min_length`, or twice `lead`")
            );
        } else if let [Port::Fixed(from), Port::Fixed(to)] = &ports
            && let apart = (to.point - from.point).norm()
            && most.is_some_and(|most| most < apart)
        {
            return Err(table.flaw(
                "max_length",
                format!("`max_length` is too short: the ports are {} apart", figure(apart)),
            ));
        }
        routes.push(RouteSpec {
            name,
            ports,
            diameter,
            lead,
            lengths: [least.unwrap_or(f64::NEG_INFINITY), most.unwrap_or(f64::INFINITY)],
            keeps: Vec::new(),
            bend_radius,
            bend_cost: table.amount("bend_cost", route.bend_cost)?.unwrap_or(BEND_COST * diameter),
            clearance: table.amount("clearance", route.clearance)?.unwrap_or(0.0),
        });
    }
    Ok(routes)
}

/// A rule's names, parted into those of parts and, for each other, the numbers of its routes. A
/// part's name comes first.
pub(super) fn among(
    names: &[String],
    routes: &[Route],
    subjects: &Subjects,
) -> (Vec<String>, Vec<Vec<usize>>) {
    let (mut others, mut sets) = (Vec::new(), Vec::new());
    for name in names {
        let is_named = |route: &Route| {
            route.name == *name || route.tags.iter().any(|tags| tags.contains(name))
        };
        let numbers = Vec::from_iter((0..routes.len()).filter(|&number| is_named(&routes[number])));
        let is_part = || {
            subjects
                .resolve(name, true)
                .is_ok_and(|sites| sites[0].body < subjects.problem.copies())
        };
        if numbers.is_empty() || is_part() { others.push(name.clone()) } else { sets.push(numbers) }
    }
    (others, sets)
}

/// Gives those routes what a rule asks of them. Routes under one name are not kept from each other.
pub(super) fn keep(
    routes: &mut [RouteSpec],
    sets: &[Vec<usize>],
    rule: usize,
    (shunned, gap): (Vec<Shunned>, f64),
) {
    for (number, route) in routes.iter_mut().enumerate() {
        let Some(own) = sets.iter().position(|set| set.contains(&number)) else { continue };
        let is_elsewhere =
            |other: &usize| (0..sets.len()).any(|set| set != own && sets[set].contains(other));
        let others = shunned.iter().filter(|from| !matches!(from, Shunned::Route(other) if *other == number || !is_elsewhere(other)));
        route.keeps.extend(others.map(|from| Keep { rule, from: from.clone(), gap }));
    }
}

fn port(table: &Table, key: &str, end: &RouteEnd, subjects: &Subjects) -> Result<Port, Error> {
    let sites = match end {
        RouteEnd::Named(names) => subjects.only(table, key, names)?,
        RouteEnd::Fixed(values::Port { at, direction }) => {
            let end = table.inner(key);
            let direction = end.required("direction", end.resolve("direction", direction)?)?;
            return Ok(Port::Fixed(End { body: None, point: end.resolve("at", at)?, direction }));
        }
    };
    let cause = format!(
        "`{key}` must name a point that has a direction, such as `points.inlet = {{ at = [0, 0, 9], direction = \"z\" }}` on the part"
    );
    let facing = |site| subjects.facing(&site).map(|direction| (site, direction));
    let points: Option<_> = sites.into_iter().map(facing).collect();
    let points: Vec<(Site, Vec3)> = points.ok_or_else(|| table.flaw(key, cause))?;
    Ok(match &points[..] {
        [(site, way)] if site.body >= subjects.problem.copies() => {
            let pose = subjects.problem.part_of(site.body).solid().to_file;
            Port::Fixed(End {
                body: None,
                point: pose.apply(&site.point),
                direction: pose.rotation * way,
            })
        }
        _ => Port::OnPart(points),
    })
}
