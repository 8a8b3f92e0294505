//! Where each body of a STEP file stands in its tree.
//!
//! OpenCASCADE gives the bodies, and the text gives the tree. A body is a solid of the text only if
//! that solid's corners lie on it, so each reading checks the other.

use std::path::PathBuf;

use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::entities::{Entities, Entity};
use super::frames::{Frames, vector};
use super::hidden::Hidden;
use super::links::Links;
use super::products::named;
use super::tree::Tree;
use crate::formats::Body;
use crate::geometry::{Aabb, Mat3, Pose, Triangle, Vec3};

/// The faces of a solid that each give a corner, and how near to a body it lies, as a share of its diagonal.
const SAMPLED_FACES: usize = 8;
const ON_BODY: f64 = 1e-3;
/// From a solid down to a corner.
const TOPOLOGY: [&str; 7] =
    ["SHELL", "FACE", "LOOP", "ORIENTED_EDGE", "EDGE_CURVE", "VERTEX_POINT", "CARTESIAN_POINT"];

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Structure {
    #[serde(skip)]
    pub path: PathBuf,
    #[serde(skip)]
    pub(super) encoding: Option<&'static Encoding>,
    /// The other files that it is made of.
    #[serde(skip)]
    pub references: Vec<PathBuf>,
    /// Of its text.
    pub(super) digest: String,
    pub occurrences: Vec<Occurrence>,
    /// One for each body.
    pub members: Vec<Member>,
    /// Whether every body was found in the text, so that each can be written back by itself.
    pub is_traced: bool,
}

/// A product at one of its places.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Occurrence {
    pub parent: Option<usize>,
    pub name: String,
    /// From 1, among those of its name under one parent; none if it is the only one.
    pub number: Option<usize>,
    axes: [[f64; 3]; 3],
    origin: [f64; 3],
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Member {
    pub occurrence: usize,
    pub(super) leaves: Vec<usize>,
    pub is_hidden: bool,
    pub lacks_faces: bool,
    /// What release 0.1 called it, if that is not its name.
    pub former_name: Option<String>,
}

impl Occurrence {
    fn new(parent: Option<usize>, name: &str, pose: &Pose) -> Self {
        let name = name.replace(char::is_control, " ").trim().to_owned();
        Self {
            parent,
            name,
            number: None,
            axes: pose.rotation.into(),
            origin: pose.translation.into(),
        }
    }

    /// In the file, in millimetres.
    pub fn pose(&self) -> Pose {
        Pose::new(Mat3::from(self.axes), self.origin.into())
    }

    /// Its step of a path.
    pub fn step(&self) -> String {
        self.number.map_or_else(|| self.name.clone(), |number| format!("{}:{number}", self.name))
    }
}

impl Structure {
    /// An occurrence and those above it, the root first.
    pub fn lineage(&self, occurrence: usize) -> Vec<usize> {
        let mut all: Vec<usize> =
            std::iter::successors(Some(occurrence), |&own| self.occurrences[own].parent).collect();
        all.reverse();
        all
    }

    /// Whether its numbers can be followed, for one that comes from a cache.
    pub(super) fn is_sound(&self, bodies: usize) -> bool {
        self.members.len() == bodies
            && self.members.iter().all(|member| member.occurrence < self.occurrences.len())
            && self
                .occurrences
                .iter()
                .enumerate()
                .all(|(index, own)| own.parent.is_none_or(|parent| parent < index))
    }

    /// Fills in the occurrences and the members' places. `placings` numbers each body's product as
    /// OpenCASCADE placed it, which serves for a body that is not found in the text.
    pub(super) fn trace(&mut self, links: &Links, bodies: &[Body], placings: &[usize]) {
        let (frames, hidden) = (Frames::of(links), Hidden::of(links));
        let tree = Tree::of(links, &frames);
        let name = |definition| {
            links.product(definition).map(|product| named(product).name).unwrap_or_default()
        };
        self.occurrences = tree
            .nodes
            .iter()
            .map(|node| Occurrence::new(node.parent, &name(node.definition), &node.pose))
            .collect();

        let boxes: Vec<Aabb> = bodies
            .iter()
            .map(|body| Aabb::enclosing(body.triangles.iter().map(Triangle::bounds)))
            .collect();
        let (mut samples, mut last) = (FxHashMap::default(), 0);
        for (index, leaf) in tree.leaves.iter().enumerate() {
            let own = samples
                .entry(leaf.item)
                .or_insert_with(|| corners(&links.entities, links.entities.get(leaf.item)));
            let points: Vec<Vec3> = own
                .iter()
                .map(|point| leaf.pose.apply(&(point * frames.unit(leaf.shape))))
                .collect();
            let product = &self.occurrences[leaf.node].name;
            let holds = |&body: &usize| {
                let is_named = bodies[body].name.trim() == product;
                !bodies[body].triangles.is_empty()
                    && (is_named || !points.is_empty())
                    && points.iter().all(|point| lies_on(point, &bodies[body], &boxes[body]))
            };
            let in_turn = (last..bodies.len()).chain(0..last);
            let free = in_turn.clone().filter(|&body| self.members[body].leaves.is_empty());
            let named = free.clone().filter(|&body| bodies[body].name.trim() == product);
            // All sheets of a product are one body.
            let is_begun = |&body: &usize| {
                self.members[body].occurrence == leaf.node && !self.members[body].leaves.is_empty()
            };
            if let Some(body) = named.chain(free).chain(in_turn.filter(is_begun)).find(holds) {
                let member = &mut self.members[body];
                member.is_hidden = (member.is_hidden || member.leaves.is_empty())
                    && hidden.holds(links, &tree, leaf);
                (member.occurrence, last) = (leaf.node, body);
                member.leaves.push(index);
            }
        }

        self.is_traced = true;
        let mut known: FxHashMap<usize, usize> = self
            .members
            .iter()
            .zip(placings)
            .filter(|(member, _)| !member.leaves.is_empty())
            .map(|(member, placing)| (*placing, member.occurrence))
            .collect();
        for ((member, body), placing) in self.members.iter_mut().zip(bodies).zip(placings) {
            if member.leaves.is_empty() {
                self.is_traced &= body.triangles.is_empty();
                member.occurrence = *known.entry(*placing).or_insert_with(|| {
                    self.occurrences.push(Occurrence::new(
                        None,
                        &body.name,
                        &Pose::at(Vec3::zeros()),
                    ));
                    self.occurrences.len() - 1
                });
            }
        }
        self.number_namesakes();
    }

    fn number_namesakes(&mut self) {
        let mut namesakes = FxHashMap::<_, Vec<usize>>::default();
        for (index, own) in self.occurrences.iter().enumerate() {
            namesakes.entry((own.parent, own.name.to_lowercase())).or_default().push(index);
        }
        for all in namesakes.into_values().filter(|all| all.len() > 1) {
            (1..)
                .zip(all)
                .for_each(|(number, index)| self.occurrences[index].number = Some(number));
        }
    }
}

/// A few of a solid's corners, from faces all through its list.
fn corners<'a>(entities: &Entities<'a>, solid: Option<Entity<'a>>) -> Vec<Vec3> {
    let below = |entity: Entity<'a>| {
        entities.named_by(entity).filter(|inner| {
            inner.is_like(&TOPOLOGY) && (!inner.is_like(&["SURFACE"]) || inner.is("FACE_SURFACE"))
        })
    };
    let mut faces: Vec<Entity> = solid.into_iter().collect();
    for _ in 0..2 {
        if let Some(shell) = faces.first().filter(|first| {
            !first.is("ADVANCED_FACE") && !first.is("FACE_SURFACE") && !first.is("FACE")
        }) {
            faces = below(*shell).collect();
        }
    }
    let corner = |face: &Entity<'a>| {
        let mut steps = std::iter::successors(Some(*face), |entity| below(*entity).next())
            .take(TOPOLOGY.len() + 2);
        vector(steps.find(|entity| entity.is("CARTESIAN_POINT"))?)
    };
    faces.iter().step_by(faces.len().div_ceil(SAMPLED_FACES).max(1)).filter_map(corner).collect()
}

fn lies_on(point: &Vec3, body: &Body, bounds: &Aabb) -> bool {
    let near = (ON_BODY * bounds.size().norm()).powi(2);
    bounds.squared_distance(point) <= near
        && body.triangles.iter().any(|triangle| {
            triangle.bounds().squared_distance(point) <= near
                && (triangle.closest_point(point) - point).norm_squared() <= near
        })
}
