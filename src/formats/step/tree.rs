//! The tree of a STEP file as its text gives it: each occurrence of a product, and its solids.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entities::Id;
use super::frames::Frames;
use super::links::{Class, Links, class, ends};
use crate::formats::limits;
use crate::geometry::{Pose, Vec3};

/// Nodes come depth first, so that the leaves under each are a range.
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub leaves: Vec<Leaf>,
}

pub(super) struct Node {
    pub definition: Id,
    pub parent: Option<usize>,
    /// None for a root.
    pub usage: Option<Usage>,
    /// In the file, in millimetres.
    pub pose: Pose,
    pub children: Vec<usize>,
    /// Its own come first, and then those of its components.
    pub leaves: std::ops::Range<usize>,
    pub own_leaves: usize,
}

/// How a product is a component of another.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub id: Id,
    pub definition: Id,
    pub pose: Pose,
    /// What places it: a relationship, or else a mapped item.
    pub relationship: Option<Id>,
    pub item: Option<Id>,
}

/// A solid or a sheet.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub node: usize,
    pub item: Id,
    /// The representation that lists it, and where that is.
    pub shape: Id,
    pub pose: Pose,
}

/// What a definition holds, in its own coordinates.
#[derive(Default)]
struct Contents {
    leaves: Vec<Leaf>,
    usages: Vec<Usage>,
}

impl Tree {
    /// [`Links::placements`] must have found the file within its limits.
    pub fn of(links: &Links, frames: &Frames) -> Self {
        let contents =
            links.definitions.iter().map(|&id| (id, Contents::of(links, frames, id))).collect();
        let mut tree = Self { nodes: Vec::new(), leaves: Vec::new() };
        links.roots().for_each(|root| tree.place(&contents, root, None));
        tree
    }

    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].parent.is_none())
    }

    fn place(
        &mut self,
        all: &FxHashMap<Id, Contents>,
        definition: Id,
        within: Option<(usize, Usage)>,
    ) {
        let Some(contents) =
            all.get(&definition).filter(|_| self.leaves.len() <= limits::COMPONENTS)
        else {
            return;
        };
        let (node, first, (parent, usage)) = (self.nodes.len(), self.leaves.len(), within.unzip());
        let pose = within.map_or(Pose::at(Vec3::zeros()), |(parent, usage)| {
            self.nodes[parent].pose.after(&usage.pose)
        });
        parent.into_iter().for_each(|parent| self.nodes[parent].children.push(node));
        let own_leaves = contents.leaves.len();
        self.nodes.push(Node {
            definition,
            parent,
            usage,
            pose,
            children: Vec::new(),
            leaves: first..first,
            own_leaves,
        });
        self.leaves.extend(contents.leaves.iter().map(|leaf| Leaf {
            node,
            pose: pose.after(&leaf.pose),
            ..*leaf
        }));
        contents
            .usages
            .iter()
            .for_each(|usage| self.place(all, usage.definition, Some((node, *usage))));
        self.nodes[node].leaves.end = self.leaves.len();
    }
}

impl Contents {
    fn of(links: &Links, frames: &Frames, definition: Id) -> Self {
        let (entities, unmoved) = (&links.entities, Pose::at(Vec3::zeros()));
        let usage = |(id, definition): (Id, Id)| {
            let mut usage = Usage {
                id,
                definition,
                pose: unmoved,
                relationship: ends(&links.placings, id).next(),
                item: None,
            };
            if let Some(([first, _], pose)) =
                usage.relationship.and_then(|id| frames.motion(entities.get(id)?))
            {
                // Some systems name the assembly first.
                let is_reversed = links.owned.contains(&first)
                    && !ends(&links.shapes, definition).any(|shape| shape == first);
                usage.pose = if is_reversed { pose.inverse() } else { pose };
            }
            usage
        };
        let usages = ends(&links.usages, definition).zip(ends(&links.components, definition));
        let mut contents = Self { leaves: Vec::new(), usages: usages.map(usage).collect() };

        let mut open: Vec<(Id, Pose, usize)> =
            ends(&links.shapes, definition).map(|shape| (shape, unmoved, 0)).collect();
        let mut seen: FxHashSet<Id> = open.iter().map(|(shape, ..)| *shape).collect();
        let mut next = 0;
        while let Some(&(shape, pose, depth)) =
            open.get(next).filter(|_| next <= limits::COMPONENTS)
        {
            next += 1;
            for item in entities.get(shape).into_iter().flat_map(|shape| entities.named_by(shape)) {
                match class(item) {
                    Some(Class::Mapped) => {
                        let Some((copied, place)) = frames.mapping(item, shape) else { continue };
                        let is_of = |usage: &&mut Usage| {
                            usage.item.is_none()
                                && ends(&links.shapes, usage.definition).any(|own| own == copied)
                        };
                        match contents.usages.iter_mut().find(is_of) {
                            Some(usage) if usage.relationship.is_some() => {
                                usage.item = Some(item.id)
                            }
                            Some(usage) => {
                                (usage.item, usage.pose) = (Some(item.id), pose.after(&place))
                            }
                            None if depth < limits::NESTING => {
                                open.push((copied, pose.after(&place), depth + 1))
                            }
                            None => {}
                        }
                    }
                    Some(Class::Tessellated) if links.repeats_exact(item) => {}
                    Some(_) => contents.leaves.push(Leaf { node: 0, item: item.id, shape, pose }),
                    None => {}
                }
            }
            let relationships =
                ends(&links.additions, shape).filter_map(|id| frames.motion(entities.get(id)?));
            for ([first, second], motion) in relationships {
                let (other, place) =
                    if first == shape { (second, motion.inverse()) } else { (first, motion) };
                if !links.owned.contains(&other) && seen.insert(other) {
                    open.push((other, pose.after(&place), depth));
                }
            }
        }
        contents
    }
}
