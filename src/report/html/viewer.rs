//! The report's 3D view. Without scripts, and in print, nothing of it shows.

use base64::Engine;
use sha2::{Digest, Sha256};

use super::markup::{Markup, html};
use super::model::route_number;
use crate::geometry::{Pose, Vec3};
use crate::problem::{Layout, Problem};
use crate::report::spots::Spot;

/// A browser reads line ends as `\n` before it takes the checksum, however the files were checked out.
fn script() -> String {
    concat!(
        "(() => {\n'use strict';\n",
        include_str!("drawing.js"),
        include_str!("viewer.js"),
        "})();\n"
    )
    .replace('\r', "")
}

/// What lets this script, and no other, run.
pub(super) fn permit() -> String {
    format!(
        "'sha256-{}'",
        base64::engine::general_purpose::STANDARD.encode(Sha256::digest(script()))
    )
}

pub(super) fn section() -> Markup {
    Markup::trusted(include_str!("viewer.html").to_owned())
}

pub(super) fn scripts(model: &str) -> Markup {
    html!(
        "<script type=application/json id=model>{}</script>\n<script>{}</script>\n",
        Markup::trusted(model.to_owned()),
        Markup::trusted(script())
    )
}

/// Gives rows the attributes by which a click finds their place.
pub(super) struct Places<'a> {
    pub problem: &'a Problem,
    pub layout: &'a Layout,
    poses: Vec<Option<Pose>>,
    shifts: Vec<Vec3>,
    /// The body of each placement.
    pub bodies: Vec<Option<usize>>,
}

impl<'a> Places<'a> {
    pub fn new(problem: &'a Problem, layout: &'a Layout) -> Self {
        Self {
            problem,
            layout,
            poses: problem.side_by_side(layout),
            shifts: problem.shifts(layout),
            bodies: problem.bodies_of(layout),
        }
    }

    pub fn of(&self, spot: &Spot) -> Markup {
        let spot = &spot.shifted(&self.shifts);
        let Some(bounds) = spot.bounds(self.problem, &self.poses, self.layout) else {
            return Markup::default();
        };
        let routes = spot.routes.iter().map(|&route| route_number(self.problem, route));
        let things = Vec::from_iter(spot.things.iter().copied().chain(routes));
        let place = serde_json::json!([
            things,
            bounds.centre().as_slice(),
            bounds.size().norm() as f32,
            spot.at.is_some()
        ]);
        html!(" data-place=\"{}\"", place.to_string())
    }
}
