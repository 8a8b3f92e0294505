//! Takes the products that are no longer placed out of a file, with their solids.

use rustc_hash::FxHashSet;

use super::super::entities::{Entities, Id};
use super::super::exchange::Exchange;
use super::super::links::{Links, ends};
use super::super::tree::Tree;

/// What a colour or a note may hang on, and so would keep in the file.
const STYLED: [&str; 5] = ["SOLID", "BREP", "SHELL", "FACE_SURFACE", "ADVANCED_FACE"];

/// `kept` are the definitions that stay, and `detached` the solids that have new products.
pub(super) fn remove(
    file: &mut Exchange,
    links: &Links,
    tree: &Tree,
    kept: &FxHashSet<Id>,
    detached: &[Id],
) {
    let gone: FxHashSet<Id> =
        tree.nodes.iter().map(|node| node.definition).filter(|id| !kept.contains(id)).collect();
    if gone.is_empty() {
        return;
    }
    let product = |definition: &Id| Some(links.product(*definition)?.id);
    let products: FxHashSet<Id> = kept.iter().filter_map(product).collect();
    for definition in &gone {
        file.remove(product(definition).filter(|id| !products.contains(id)).unwrap_or(*definition));
    }
    let shapes = |definitions: &FxHashSet<Id>| -> FxHashSet<Id> {
        let leaves = tree
            .leaves
            .iter()
            .filter(|leaf| definitions.contains(&tree.nodes[leaf.node].definition));
        definitions
            .iter()
            .flat_map(|id| ends(&links.shapes, *id))
            .chain(leaves.map(|leaf| leaf.shape))
            .collect()
    };
    let (old, mut needed) = (shapes(&gone), shapes(kept));
    needed.extend(detached);
    let needed = closure(&links.entities, needed, &FxHashSet::default());
    for id in closure(&links.entities, old.difference(&needed).copied().collect(), &needed) {
        let is_styled = links
            .entities
            .get(id)
            .is_some_and(|entity| entity.is_like(&STYLED) && !entity.is_like(&["UNIT"]));
        if is_styled || old.contains(&id) { file.remove(id) } else { file.remove_if_orphaned(id) }
    }
}

/// These and all that they name, short of `but`.
fn closure(entities: &Entities, mut all: FxHashSet<Id>, but: &FxHashSet<Id>) -> FxHashSet<Id> {
    let mut open: Vec<Id> = all.iter().copied().collect();
    while let Some(id) = open.pop() {
        let named = entities.get(id).into_iter().flat_map(|entity| entity.references());
        open.extend(named.filter(|id| !but.contains(id) && all.insert(*id)));
    }
    all
}
