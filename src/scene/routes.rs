//! The `[[route]]` tables.

use super::document::Table;
use super::keys;
use super::subjects::Subjects;
use crate::error::Error;
use crate::problem::routes::{End, Port, RouteSpec};

/// Unless they are given, in diameters: the bend radius, and the length that a bend costs.
const BEND_RADIUS: f64 = 2.0;
const BEND_COST: f64 = 3.0;
const MOST_ROUTES: usize = 200;

pub(super) fn build(tables: &[Table], subjects: &Subjects) -> Result<Vec<RouteSpec>, Error> {
    let mut routes: Vec<RouteSpec> = Vec::new();
    for table in tables {
        let (diameter, name) = (
            table.required("diameter", table.size("diameter")?)?,
            table.required("name", table.text("name")?)?,
        );
        let bend_radius = table.size("bend_radius")?.unwrap_or(BEND_RADIUS * diameter);
        if bend_radius < 0.5 * diameter {
            return Err(table.flaw(
                "bend_radius",
                "`bend_radius` is to the centre line, so it must be at least half the diameter",
            ));
        } else if routes.iter().any(|other| other.name == name) || name.contains(char::is_control) {
            return Err(table.flaw("name", "each route needs a name of its own, on one line"));
        } else if routes.len() == MOST_ROUTES {
            return Err(table.flaw(
                "name",
                format!("the scene has more than the limit of {MOST_ROUTES} routes"),
            ));
        }
        routes.push(RouteSpec {
            name: name.to_owned(),
            ports: [port(table, "from", subjects)?, port(table, "to", subjects)?],
            diameter,
            bend_radius,
            bend_cost: table.amount("bend_cost")?.unwrap_or(BEND_COST * diameter),
            clearance: table.amount("clearance")?.unwrap_or(0.0),
        });
    }
    Ok(routes)
}

fn port(table: &Table, key: &str, subjects: &Subjects) -> Result<Port, Error> {
    if table.is_table(key) {
        let end = table.table(key, &keys::POINT)?.unwrap_or(*table);
        return Ok(Port::Fixed(End {
            body: None,
            point: end.required("at", end.triple("at")?)?.into(),
            direction: end.required("direction", end.direction("direction")?)?,
        }));
    }
    let sites = subjects.only(table, key)?;
    let cause = format!(
        "`{key}` must name a point that has a direction, such as `points.inlet = {{ at = [0, 0, 9], direction = \"z\" }}` on the part"
    );
    let facing = |site| subjects.facing(&site).map(|direction| (site, direction));
    let points: Option<_> = sites.into_iter().map(facing).collect();
    points.map(Port::OnPart).ok_or_else(|| table.flaw(key, cause))
}
