//! Gives the tree of a source file its new placements, and changes as little else as it can.
//!
//! A product whose solids all move alike is only placed anew. One whose components move against
//! each other gets new placements for them; where its occurrences then differ, each further one
//! becomes a product of the same name. Solids that move alone become components.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::entities::Id;
use super::super::exchange::add;
use super::super::frames::Frames;
use super::super::links::{Links, ends};
use super::super::products::named;
use super::super::tree::{Leaf, Tree, Usage};
use super::file::{File, Product};
use crate::geometry::{Pose, Vec3};

/// Poses that differ by less, in radians and in millimetres, are the same.
const SAME_TURN: f64 = 1e-9;
const SAME_PLACE: f64 = 1e-6;

pub(super) fn are_same(a: &Pose, b: &Pose) -> bool {
    (a.rotation - b.rotation).amax() < SAME_TURN
        && (a.translation - b.translation).amax() < SAME_PLACE
}

/// For each copy of a solid, how it moves from where the file has it, and what it is called.
pub(super) type Motions<'a> = Vec<(Pose, &'a str)>;

/// What a product is made of.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    /// As the file has it.
    Original(Id),
    Variant(usize),
    /// One solid, by its place among the leaves.
    Solid(usize),
}

#[derive(Clone, Copy)]
struct Component<'a> {
    content: Content,
    pose: Pose,
    usage: Option<Usage>,
    name: &'a str,
}

struct Variant<'a> {
    definition: Id,
    components: Vec<Component<'a>>,
    /// Whether its own solids stay in it as they are.
    keeps_solids: bool,
    usages: Vec<Usage>,
}

pub(super) struct Rearranging<'r, 'a> {
    links: &'r Links<'a>,
    frames: &'r Frames<'r, 'a>,
    tree: &'r Tree,
    /// By leaf. None for one that is no body, and goes with the rest.
    motions: &'r [Option<Motions<'r>>],
    variants: Vec<Variant<'r>>,
    /// The definitions that are used as they are, or that a variant has taken over.
    kept: FxHashSet<Id>,
    made: FxHashMap<(u8, Id), Product>,
    detached: Vec<Id>,
}

/// A root of the file at a pose.
pub(super) struct Root {
    pub product: Product,
    pub name: String,
    pub pose: Pose,
    pub is_assembly: bool,
}

impl<'r, 'a> Rearranging<'r, 'a> {
    pub fn run(
        file: &mut File,
        (links, frames, tree): (&'r Links<'a>, &'r Frames<'r, 'a>, &'r Tree),
        motions: &'r [Option<Motions<'r>>],
    ) -> Vec<Root> {
        let mut work = Self {
            links,
            frames,
            tree,
            motions,
            variants: Vec::new(),
            kept: FxHashSet::default(),
            made: FxHashMap::default(),
            detached: Vec::new(),
        };
        let placed: Vec<_> = tree
            .roots()
            .flat_map(|root| work.realise(root).into_iter().map(move |own| (root, own)))
            .collect();
        let root = |(node, own): (usize, Component)| Root {
            product: work.product(file, own.content, own.name),
            name: own.name.to_owned(),
            pose: own.pose,
            is_assembly: !tree.nodes[node].children.is_empty()
                || matches!(own.content, Content::Variant(_)),
        };
        let roots = placed.into_iter().map(root).collect();
        super::unused::remove(&mut file.exchange, links, tree, &work.kept, &work.detached);
        roots
    }

    /// What stands for a node, each at its pose in the whole.
    fn realise(&mut self, index: usize) -> Vec<Component<'r>> {
        let (node, unmoved) = (&self.tree.nodes[index], Pose::at(Vec3::zeros()));
        let at = |content, (motion, name): (Pose, &'r str)| Component {
            content,
            pose: motion.after(&node.pose),
            usage: node.usage,
            name,
        };
        let all = &self.motions[node.leaves.clone()];
        let stays: Motions = vec![(unmoved, "")];
        let first = all.iter().flatten().next().unwrap_or(&stays);
        let are_alike = |a: &Motions, b: &Motions| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_same(&a.0, &b.0))
        };
        if all.iter().flatten().all(|own| are_alike(own, first)) {
            let mut open = Vec::from_iter((!first.is_empty()).then_some(index));
            while let Some(below) = open.pop().map(|below| &self.tree.nodes[below]) {
                self.kept.insert(below.definition);
                open.extend(&below.children);
            }
            return first.iter().map(|own| at(Content::Original(node.definition), *own)).collect();
        }

        // It follows its contents if they are only fewer, and else stays where it is.
        let mut present = all.iter().flatten().filter(|own| !own.is_empty());
        let shared = present
            .next()
            .filter(|first| present.all(|own| are_alike(own, first)))
            .map(|first| &first[..]);
        let motion = if let Some([(only, _)]) = shared { *only } else { unmoved };
        let pose = motion.after(&node.pose);
        let own = node.leaves.start..node.leaves.start + node.own_leaves;
        let keeps_solids = self.motions[own.clone()]
            .iter()
            .flatten()
            .all(|own| are_alike(own, &vec![(motion, "")]));
        let mut components = Vec::new();
        for &child in &node.children {
            let is_empty =
                self.motions[self.tree.nodes[child].leaves.clone()].iter().all(Option::is_none);
            let placed = self.realise(child).into_iter();
            components.extend(placed.map(|own| Component {
                pose: if is_empty { motion.after(&own.pose) } else { own.pose },
                ..own
            }));
        }
        for leaf in own {
            let follows = vec![(motion, "")];
            let copies = self.motions[leaf].as_ref().unwrap_or(&follows).iter();
            let solid = |&(motion, name): &(Pose, &'r str)| Component {
                content: Content::Solid(leaf),
                pose: motion.after(&self.tree.leaves[leaf].pose),
                usage: None,
                name,
            };
            components.extend(copies.map(solid));
        }
        components.iter_mut().for_each(|own| own.pose = own.pose.relative_to(&pose));

        let key = |own: &Component| match own.content {
            Content::Solid(leaf) => Content::Original(self.tree.leaves[leaf].item),
            other => other,
        };
        let is_same = |other: &Variant| {
            other.definition == node.definition
                && other.components.len() == components.len()
                && other
                    .components
                    .iter()
                    .zip(&components)
                    .all(|(a, b)| key(a) == key(b) && are_same(&a.pose, &b.pose))
        };
        let variant = self.variants.iter().position(is_same).unwrap_or_else(|| {
            let usages =
                node.children.iter().filter_map(|&child| self.tree.nodes[child].usage).collect();
            self.variants.push(Variant {
                definition: node.definition,
                components,
                keeps_solids,
                usages,
            });
            self.variants.len() - 1
        });
        vec![at(Content::Variant(variant), (motion, ""))]
    }

    fn product(&mut self, file: &mut File, content: Content, name: &str) -> Product {
        let key = match content {
            Content::Original(definition) => (0, definition),
            Content::Variant(variant) => (1, variant as Id),
            Content::Solid(leaf) => (2, self.tree.leaves[leaf].item),
        };
        let product = self.made.get(&key).copied().unwrap_or_else(|| match content {
            Content::Original(definition) => self.original(file, definition),
            Content::Variant(variant) => self.variant(file, variant),
            Content::Solid(leaf) => self.solid(file, &self.tree.leaves[leaf], name),
        });
        *self.made.entry(key).or_insert(product)
    }

    fn name(&self, definition: Id) -> String {
        self.links.product(definition).map(|product| named(product).name).unwrap_or_default()
    }

    fn original(&self, file: &mut File, definition: Id) -> Product {
        let origin = file.origin();
        let shape = ends(&self.links.shapes, definition).next();
        shape.into_iter().for_each(|shape| file.exchange.extend(shape, origin));
        let shape = shape.unwrap_or_else(|| {
            let (context, owner) =
                (file.context(), add!(file, "PRODUCT_DEFINITION_SHAPE('','',#{definition})"));
            let shape = add!(file, "SHAPE_REPRESENTATION('',(#{origin}),#{context})");
            add!(file, "SHAPE_DEFINITION_REPRESENTATION(#{owner},#{shape})");
            shape
        });
        Product { definition, shape, origin, unit: self.frames.unit(shape) }
    }

    fn solid(&mut self, file: &mut File, leaf: &Leaf, name: &str) -> Product {
        let shape = self.links.entities.get(leaf.shape);
        let kind = shape
            .and_then(|shape| shape.kinds().find(|kind| kind.ends_with("SHAPE_REPRESENTATION")));
        let context =
            shape.and_then(|shape| shape.references().last()).unwrap_or_else(|| file.context());
        let name =
            if name.is_empty() { &self.name(self.tree.nodes[leaf.node].definition) } else { name };
        self.detached.push(leaf.item);
        let product =
            file.product(name, kind.unwrap_or("SHAPE_REPRESENTATION"), &[leaf.item], context);
        Product { unit: self.frames.unit(leaf.shape), ..product }
    }

    fn variant(&mut self, file: &mut File, index: usize) -> Product {
        let Variant { definition, keeps_solids, .. } = self.variants[index];
        let is_in_place = keeps_solids && self.kept.insert(definition);
        let whole = if is_in_place {
            self.original(file, definition)
        } else {
            file.assembly(&self.name(definition))
        };
        let mut usages: FxHashMap<Id, Usage> = self.variants[index]
            .usages
            .iter()
            .filter(|_| is_in_place)
            .map(|usage| (usage.id, *usage))
            .collect();
        for Component { content, pose, usage, name } in self.variants[index].components.clone() {
            if is_in_place && matches!(content, Content::Solid(_)) {
                continue;
            }
            let part = self.product(file, content, name);
            let is_of_part = |usage: &Usage| usage.definition == part.definition;
            match usage.and_then(|usage| usages.get(&usage.id).copied()).filter(is_of_part) {
                Some(old) if are_same(&old.pose, &pose) => _ = usages.remove(&old.id),
                Some(Usage { id, relationship: Some(relationship), item: None, .. }) => {
                    let placing = file.placing(&part, &whole, &pose);
                    file.exchange.replace(relationship, placing);
                    usages.remove(&id);
                }
                _ => file.place(
                    &part,
                    &whole,
                    &usage.map_or_else(|| name.to_owned(), |usage| self.name_of_usage(usage.id)),
                    &pose,
                ),
            }
        }
        for Usage { id, relationship, item, .. } in usages.into_values() {
            [Some(id), relationship, item]
                .into_iter()
                .flatten()
                .for_each(|id| file.exchange.remove(id));
        }
        whole
    }

    /// Its description or else its name, which is how readers choose.
    fn name_of_usage(&self, usage: Id) -> String {
        let texts = self.links.entities.get(usage).into_iter().flat_map(|usage| usage.texts());
        texts.take(3).filter(|text| !text.trim().is_empty()).last().unwrap_or_default()
    }
}
