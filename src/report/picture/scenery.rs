//! Turns a layout, or a moment of a search, into items to draw.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::figure::{Figure, Item, Look};
use super::{Camera, Insides, Side};
use crate::geometry::{Aabb, Material, Pose, Solid, primitives};
use crate::problem::{Arrangement, Layout, Part, Problem, Role, Route, View};
use crate::report::colours;
use crate::search::Snapshot;
use crate::verify::Verdict;

/// Where the parts are.
#[derive(Clone, Default)]
pub(crate) struct Shot {
    pub poses: Arrangement,
    pub routes: Vec<Route>,
    /// The bodies that are drawn red.
    pub faulty: Vec<usize>,
    /// The box that a goal squeezes the parts into.
    pub room: Option<Aabb>,
}

/// How the parts are drawn.
#[derive(Clone, Copy)]
pub(crate) enum Detail<'a> {
    Meshes,
    /// At a level; 0 is the finest.
    Cells(&'a Insides, usize),
    Spheres(&'a Insides),
}

/// What is the same in every picture of a problem.
pub(crate) struct Scenery<'a> {
    pub problem: &'a Problem,
    parts: Vec<Arc<Figure>>,
    walls: Vec<Item>,
    /// Obstacles and zones.
    fixtures: Vec<Item>,
    /// Volumes kept for access, each in the frame of its body.
    sweeps: Vec<(usize, Item)>,
}

impl Shot {
    pub fn of_layout(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Self {
        let at_fault = verdict.violations.iter().flat_map(|violation| &violation.placements);
        let bodies = problem.bodies_of(layout);
        let mut shot = Self {
            poses: problem.arrangement(layout),
            routes: layout.routes.clone(),
            faulty: at_fault.filter_map(|&placement| bodies[placement]).collect(),
            room: None,
        };
        let (dimensions, room) = (problem.dimensions(), &problem.enclosure.bounds);
        shot.room = problem
            .purpose()
            .room_around(dimensions, room, &shot.extent(problem))
            .filter(|_| verdict.placed > 0);
        shot
    }

    pub fn of_snapshot(snapshot: &Snapshot) -> Self {
        let Snapshot { poses, routes, colliding, room, .. } = snapshot;
        Self {
            poses: poses.clone(),
            routes: routes.clone(),
            faulty: colliding.clone(),
            room: *room,
        }
    }

    fn extent(&self, problem: &Problem) -> Aabb {
        let bounds = |(body, pose): (usize, &Option<Pose>)| {
            Some(problem.part_of(body).solid().surface.bounds_at(pose.as_ref()?))
        };
        Aabb::enclosing(self.poses.iter().enumerate().filter_map(bounds))
    }
}

impl<'a> Scenery<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let item = |solid: &Solid, colour, look| Item {
            figure: Figure::new(solid.visible().clone()),
            pose: solid.to_file,
            colour,
            look,
            body: None,
        };
        let (enclosure, mut shared) = (&problem.enclosure, FxHashMap::default());
        let figure = |part: &Part| {
            let figure = shared.entry(Arc::as_ptr(part.solid()));
            Arc::clone(figure.or_insert_with(|| Figure::new(part.solid().visible().clone())))
        };
        let (mut walls, mut fixtures) = (Vec::new(), Vec::new());
        walls.extend(enclosure.is_box().then(|| glass_box(&enclosure.bounds, colours::WALL)));
        for barrier in &enclosure.barriers {
            match barrier.role {
                Role::Wall => walls.push(item(&barrier.solid, colours::WALL, Look::Glass)),
                Role::Obstacle(_) => {
                    fixtures.push(item(&barrier.solid, colours::OBSTACLE, Look::Solid))
                }
                Role::Opening => {}
            }
        }
        fixtures.extend(problem.zones().map(|(_, solid)| {
            let keeps_in = solid.material == Material::Outside;
            item(solid, if keeps_in { colours::KEEP_IN } else { colours::KEEP_OUT }, Look::Glass)
        }));
        let sweep = |(body, solid)| (body, item(solid, colours::ACCESS, Look::Glass));
        Self {
            problem,
            parts: problem.parts.iter().map(figure).collect(),
            walls,
            fixtures,
            sweeps: problem.sweeps().map(sweep).collect(),
        }
    }

    /// What a camera should frame. A box that a goal leaves mostly empty is cut down to its room.
    pub fn bounds(&self, shot: &Shot) -> Aabb {
        let enclosure = &self.problem.enclosure;
        let walls = self.walls.iter().map(|wall| wall.figure.mesh.bounds().moved(&wall.pose));
        let around =
            shot.room.filter(|_| enclosure.is_box()).unwrap_or_else(|| Aabb::enclosing(walls));
        around.merged(&shot.extent(self.problem))
    }

    /// Frames the outline that the scene has from this side, which may be well within its box's.
    pub fn camera(&self, shot: &Shot, side: Side, [width, height]: [usize; 2]) -> Camera {
        let (bounds, aspect) = (self.bounds(shot), width as f64 / height as f64);
        let mut camera = Camera::framing(&bounds, side, aspect);
        if !self.problem.enclosure.is_box() {
            let view = camera.view();
            let seen = |item: &Item| {
                let pose = view.after(&item.pose);
                Aabb::around(item.figure.mesh.vertices.iter().map(|vertex| pose.apply(vertex)))
            };
            camera.fill(
                &Aabb::enclosing(
                    self.walls.iter().chain(&self.parts(shot, Detail::Meshes)).map(seen),
                ),
                aspect,
            );
        }
        camera
    }

    /// The parts, the routes and their surroundings.
    pub fn whole(&self, shot: &Shot, detail: Detail) -> Vec<Item> {
        [self.parts(shot, detail), self.routes(shot), self.surroundings(shot)].concat()
    }

    /// The enclosure, the obstacles, the zones and the volumes kept for access.
    pub fn surroundings(&self, shot: &Shot) -> Vec<Item> {
        let is_cut_down = shot.room.is_some() && self.problem.enclosure.is_box();
        let walls = self.walls.iter().filter(|_| !is_cut_down).cloned();
        let sweeps = self.sweeps.iter().filter_map(|(body, sweep)| {
            let mut mesh = sweep.figure.mesh.clone().moved(&shot.poses[*body]?.after(&sweep.pose));
            // It reaches far beyond the enclosure, where it says nothing.
            let Aabb { low, high } = self.problem.enclosure.bounds;
            mesh.vertices.iter_mut().for_each(|vertex| *vertex = vertex.sup(&low).inf(&high));
            Some(Item::fixed(mesh, sweep.colour, sweep.look))
        });
        let room = shot.room.map(|room| glass_box(&room, colours::WALL));
        self.fixtures.iter().cloned().chain(sweeps).chain(walls).chain(room).collect()
    }

    /// The routes, the links and the way of a tool.
    pub fn routes(&self, shot: &Shot) -> Vec<Item> {
        let layout = Layout { placements: Vec::new(), routes: shot.routes.clone() };
        let paths = self.problem.paths(&layout).into_iter();
        let view = View::new(self.problem, &shot.poses);
        let links: Vec<_> = self.problem.links.iter().flat_map(|link| link.lines(&view)).collect();
        paths
            .map(|(spec, path)| Item::fixed(path.tube(spec.radius()), colours::ROUTE, Look::Plain))
            .chain(super::sequence::items(self.problem, &shot.poses))
            .chain((!links.is_empty()).then(|| Item::wires(&links, colours::LINK)))
            .collect()
    }

    pub fn parts(&self, shot: &Shot, detail: Detail) -> Vec<Item> {
        let mut is_faulty = vec![false; shot.poses.len()];
        shot.faulty.iter().for_each(|&body| is_faulty[body] = true);
        let mut items = Vec::new();
        for (body, pose) in
            shot.poses.iter().enumerate().filter_map(|(body, pose)| Some((body, (*pose)?)))
        {
            let part = self.problem.body_parts[body].0;
            let colour =
                if is_faulty[body] { colours::at_fault(body) } else { colours::of_part(body) };
            let mut add = |figure: &Arc<Figure>, colour, look| {
                items.push(Item {
                    figure: Arc::clone(figure),
                    pose,
                    colour,
                    look,
                    body: Some(body),
                })
            };
            match detail {
                Detail::Meshes => add(&self.parts[part], colour, Look::Solid),
                Detail::Cells(insides, level) => {
                    let [light, dark] = insides.cells(part, level);
                    add(light, colour, Look::Plain);
                    add(dark, colours::mixed(colour, [0, 0, 0, 255], 0.14), Look::Plain);
                }
                Detail::Spheres(insides) => {
                    add(insides.spheres(part), colour, Look::Plain);
                    add(&self.parts[part], [colour[0], colour[1], colour[2], 16], Look::Glass);
                }
            }
        }
        items
    }
}

fn glass_box(bounds: &Aabb, colour: [u8; 4]) -> Item {
    let mesh = primitives::cuboid(bounds.size().map(|size| size.max(1e-9 * bounds.size().max())));
    Item::fixed(mesh.moved(&Pose::at(bounds.low)), colour, Look::Glass)
}
