//! A scene as data. A scene file, JSON and Rust code are three ways to write one [`Description`].
//!
//! Each table of a scene file is a struct here, and each key a public field. `new` takes the keys
//! that are required, and a method of its name sets each other key. Nothing is checked before
//! [`Scene::new`](crate::Scene::new).

use serde::Deserialize;

pub use super::drawing::Drawing;
pub use super::enclosure::{Enclosure, Obstacle, Wall, WallTable};
pub use super::links::{Anchor, Link, LinkEnd, Metric};
pub use super::objectives::{self, Objective};
pub use super::parts::{Fixed, Part, Point, Pose};
pub use super::processing::{Alignment, Search};
use super::reader::{Mistake, read};
pub use super::routes::{Route, RouteEnd};
pub use super::rules::{self, Rule};
pub use super::settings::Evolve;
pub use super::shapes::{Cylinder, Mesh, Split};
pub use super::values::{Angles, Count, Direction, List, Names, Orientations, Port, Turning};
use crate::error::Error;
use crate::problem::{Goal, Units};
use crate::search::{Method, Schedule};

table! {
    /// All that a scene says. It needs an enclosure and a part.
    #[derive(Default)]
    #[schemars(title = "packbay scene", extend("required" = ["enclosure", "part"]))]
    pub struct Description() {
        /// The unit of all lengths; by default `mm`.
        units: Units,
        /// What makes one legal layout better than another; by default `fit`.
        goal: Goal,
        /// The least gap between parts; by default 0.
        #[schemars(range(min = 0))] clearance: f64,
        /// The least gap to the enclosure and its obstacles; by default 0.
        #[schemars(range(min = 0))] wall_clearance: f64,
        /// Whether a layout is legal despite faults among fixed parts, obstacles and walls.
        accept_as_drawn: bool,
        /// The rule for parts that give none; by default `free`.
        rotation: Turning,
        /// Whether flat parts may be turned over, unless they say otherwise; by default not.
        flip: bool,
        /// In kg/m³, for parts that give no mass; by default 1000.
        #[schemars(range(min = 0))] density: f64,
        /// How to search; by default, the best method for the scene.
        method: Method,
        /// How the temperature falls; by default `lam`.
        schedule: Schedule,
        /// What an encoded method begins from.
        code: String,
        /// The room that the parts go in.
        enclosure: Enclosure,
        /// The settings of the method `evolve`.
        evolve: Evolve,
        /// The settings of the method `alignment`.
        alignment: Alignment,
    } [
        /// What stands in the parts' way.
        obstacle: Obstacle,
        /// What is to be placed.
        part: Part,
        /// What must hold.
        rule: Rule,
        /// What is to be small.
        objective: Objective,
        /// Tubes and cables.
        route: Route,
        /// Wires and belts, which take no room.
        link: Link,
    ]
}

impl Description {
    /// Reads JSON or any such data, as `Deserialize` does, but with a scene file's messages.
    ///
    /// # Errors
    /// [`Error::Described`], with the path of the key at fault.
    pub fn from_data<'de>(data: impl serde::Deserializer<'de>) -> Result<Self, Error> {
        let value =
            serde_json::Value::deserialize(data).map_err(|error| Mistake::new(error.to_string()));
        value.and_then(|value| read(&value)).map_err(|mistake| Error::Described {
            key: mistake.path.join("."),
            cause: mistake.sentence(),
        })
    }
}
