//! Turns a layout, or a moment of a search, into items to draw.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::figure::{Figure, Item, Look};
use super::{Camera, Insides, Shot, Side};
use crate::geometry::{Aabb, Material, Pose, Solid, Vec3, primitives};
use crate::problem::{Layout, Part, Problem, Role, View};
use crate::report::colours;

/// What is fixed, and covers this share of the enclosure from some side, is see-through.
const COVERING_SHARE: f64 = 0.5;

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
    /// With their numbers.
    obstacles: Vec<(usize, Item)>,
    zones: Vec<Item>,
    /// For each body and obstacle, whether it is see-through.
    pub is_glass: Vec<bool>,
    /// Volumes kept for access, each in the frame of its body.
    sweeps: Vec<(usize, Item)>,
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
        let (mut walls, mut obstacles) = (Vec::new(), Vec::new());
        walls.extend(enclosure.is_box().then(|| glass_box(&enclosure.bounds, colours::WALL)));
        for (index, barrier) in enclosure.barriers.iter().enumerate() {
            match barrier.role {
                Role::Wall => walls.push(item(&barrier.solid, colours::WALL, Look::Glass)),
                Role::Obstacle(_) => obstacles.push((
                    problem.barrier_number(index),
                    item(&barrier.solid, colours::OBSTACLE, Look::Solid),
                )),
                Role::Opening => {}
            }
        }
        let zones = Vec::from_iter(problem.zones().map(|(_, solid)| {
            let keeps_in = solid.material == Material::Outside;
            item(solid, if keeps_in { colours::KEEP_IN } else { colours::KEEP_OUT }, Look::Glass)
        }));
        let sweep = |(body, solid)| (body, item(solid, colours::ACCESS, Look::Glass));
        Self {
            problem,
            parts: problem.parts.iter().map(figure).collect(),
            walls,
            obstacles,
            zones,
            is_glass: (0..problem.walls()).map(|number| hides_much(problem, number)).collect(),
            sweeps: problem.sweeps().map(sweep).collect(),
        }
    }

    /// What a camera should frame. A box that a goal leaves mostly empty is cut down to its room.
    pub fn bounds(&self, shot: &Shot) -> Aabb {
        let enclosure = &self.problem.enclosure;
        let walls = self.walls.iter().map(|wall| wall.figure.mesh.bounds().moved(&wall.pose));
        let around =
            shot.room.filter(|_| enclosure.is_box()).unwrap_or_else(|| Aabb::enclosing(walls));
        Aabb::enclosing(self.shifts(shot).map(|shift| around.moved(&shift)))
            .merged(&shot.extent(self.problem))
    }

    /// Of each container.
    fn shifts(&self, shot: &Shot) -> impl Iterator<Item = Pose> + use<> {
        (0..=shot.further_containers).map(self.problem.floor_plan()).map(Pose::at)
    }

    /// Frames the outline that the scene has from this side, which may be well within its box's.
    pub fn camera(&self, shot: &Shot, side: Side, [width, height]: [usize; 2]) -> Camera {
        let (bounds, aspect) = (self.bounds(shot), width as f64 / height as f64);
        let mut camera = Camera::framing(&bounds, side, aspect);
        if !self.problem.enclosure.is_box() && shot.further_containers == 0 {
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
            let (bounds, middle) = (self.problem.enclosure.bounds, shot.poses[*body]?.translation);
            let Aabb { low, high } = self
                .shifts(shot)
                .map(|shift| bounds.moved(&shift))
                .find(|own| own.squared_distance(&middle) == 0.0)
                .unwrap_or(bounds);
            mesh.vertices.iter_mut().for_each(|vertex| *vertex = vertex.sup(&low).inf(&high));
            Some(Item::fixed(mesh, sweep.colour, sweep.look))
        });
        let room = shot.room.map(|room| glass_box(&room, colours::WALL));
        let obstacles = self.obstacles.iter().map(|(number, own)| {
            let colour = if shot.faulty.contains(number) {
                colours::mixed(colours::FAULT, own.colour, 0.4)
            } else {
                own.colour
            };
            if self.is_glass[*number] {
                Item { colour: colours::see_through(colour), look: Look::Glass, ..own.clone() }
            } else {
                Item { colour, ..own.clone() }
            }
        });
        let [red, green, blue, _] = colours::FAULT;
        let is_struck = shot.faulty.contains(&self.problem.walls());
        let walls = walls.map(|own| Item {
            colour: if is_struck { [red, green, blue, own.colour[3]] } else { own.colour },
            ..own
        });
        let in_each = Vec::from_iter(obstacles.chain(self.zones.iter().cloned()).chain(walls));
        let all = self.shifts(shot).flat_map(|shift| {
            in_each.iter().map(move |own| Item { pose: shift.after(&own.pose), ..own.clone() })
        });
        all.chain(sweeps).chain(room).collect()
    }

    /// The routes, the links and the way of a tool.
    pub fn routes(&self, shot: &Shot) -> Vec<Item> {
        let layout = Layout { routes: shot.routes.clone(), ..Layout::default() };
        let paths = self.problem.paths(&layout).into_iter();
        let view = View::new(self.problem, &shot.poses);
        let links: Vec<_> = self.problem.links.iter().flat_map(|link| link.lines(&view)).collect();
        paths
            .map(|(spec, path)| {
                Item::fixed(
                    path.tube(spec.radius()),
                    if shot.faulty_routes.contains(&spec.name) {
                        colours::FAULT
                    } else {
                        colours::ROUTE
                    },
                    Look::Plain,
                )
            })
            .chain(super::sequence::items(self.problem, &shot.poses))
            .chain((!links.is_empty()).then(|| Item::wires(&links, colours::LINK)))
            .collect()
    }

    pub fn parts(&self, shot: &Shot, detail: Detail) -> Vec<Item> {
        let mut is_faulty = vec![false; self.problem.walls() + 1];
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
                Detail::Meshes if self.is_glass[body] => {
                    add(&self.parts[part], colours::see_through(colour), Look::Glass)
                }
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

/// A housing or a cover, which would hide what is in it.
fn hides_much(problem: &Problem, number: usize) -> bool {
    let (solid, room) = (problem.part_of(number).solid(), problem.enclosure.bounds);
    let pose =
        if number < problem.copies() { problem.drawn_pose(number) } else { Some(solid.to_file) };
    pose.filter(|_| !problem.dimensions().is_flat() && problem.walls() > 1).is_some_and(|pose| {
        let shares = solid
            .surface
            .bounds_at(&pose)
            .clipped(&room)
            .size()
            .sup(&Vec3::zeros())
            .component_div(&room.size());
        (0..3).any(|axis| shares[axis] * shares[(axis + 1) % 3] > COVERING_SHARE)
    })
}
