//! What a STEP file marks as hidden: solids, whole shapes, layers, and single occurrences.

use rustc_hash::FxHashSet;

use super::entities::{Entity, Id};
use super::links::{Links, ends};
use super::tree::{Leaf, Tree};

pub(super) struct Hidden(FxHashSet<Id>);

impl Hidden {
    pub fn of(links: &Links) -> Self {
        let entities = &links.entities;
        let marks = entities.all().filter(|entity| entity.is("INVISIBILITY"));
        let mut open: Vec<Entity> = marks.flat_map(|mark| entities.named_by(mark)).collect();
        let mut hidden = FxHashSet::default();
        while let Some(entity) = open.pop() {
            if !hidden.insert(entity.id) {
                continue;
            } else if entity.is_like(&["LAYER_ASSIGNMENT"]) {
                open.extend(entities.named_by(entity));
            } else if entity.is_like(&["STYLED_ITEM"]) {
                let named = || entities.named_by(entity);
                // A style that holds in a context is about one occurrence, and not about the item.
                let styles = named().filter(|style| style.is("PRESENTATION_STYLE_BY_CONTEXT"));
                let mut contexts: Vec<Entity> =
                    styles.filter_map(|style| entities.named_by(style).last()).collect();
                contexts
                    .extend(named().filter(|context| context.is_like(&["RELATIONSHIP"])).last());
                match contexts.is_empty() {
                    true => {
                        open.extend(named().find(|item| !item.is_like(&["PRESENTATION_STYLE"])))
                    }
                    false => open.extend(contexts),
                }
            }
        }
        Self(hidden)
    }

    pub fn holds(&self, links: &Links, tree: &Tree, leaf: &Leaf) -> bool {
        let nodes = std::iter::successors(Some(&tree.nodes[leaf.node]), |node| {
            Some(&tree.nodes[node.parent?])
        });
        let above = nodes.flat_map(|node| {
            let usage = node.usage.into_iter().flat_map(|usage| {
                ends(&links.shapes, usage.id).chain(usage.relationship).chain(usage.item)
            });
            ends(&links.shapes, node.definition).chain(usage)
        });
        !self.0.is_empty() && above.chain([leaf.item, leaf.shape]).any(|id| self.0.contains(&id))
    }
}
