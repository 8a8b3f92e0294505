//! How the entities of a STEP file make up products, their shapes and their components.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entities::{Entities, Entity, Id};
use crate::formats::limits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Solid,
    Sheet,
    Tessellated,
    /// A placed copy of another representation.
    Mapped,
}

/// None for what holds no material, such as axes and curves.
pub(super) fn class(item: Entity) -> Option<Class> {
    let has = |words: &[&str]| item.is_like(words);
    let classes: [(&[&str], Class); 5] = [
        (&["MAPPED_ITEM"], Class::Mapped),
        (&["TESSELLATED_S", "TRIANGULATED_"], Class::Tessellated),
        (&["SOLID", "BREP", "BOOLEAN_RESULT"], Class::Solid),
        (&["SURFACE_MODEL", "ADVANCED_FACE", "FACE_SURFACE"], Class::Sheet),
        (&["OPEN_SHELL", "CLOSED_SHELL"], Class::Sheet),
    ];
    let is_other = has(&["CONTEXT", "STYLED", "ANNOTATION"]);
    classes.into_iter().find(|(words, _)| !is_other && has(words)).map(|(_, class)| class)
}

pub(super) type Edges = FxHashMap<Id, Vec<Id>>;

pub(super) fn ends(edges: &Edges, from: Id) -> impl Iterator<Item = Id> {
    edges.get(&from).into_iter().flatten().copied()
}

pub(super) struct Links<'a> {
    pub entities: Entities<'a>,
    pub definitions: Vec<Id>,
    /// From a product's definition to those of its components, once for each placement.
    pub components: Edges,
    /// From a definition to the uses of its components, in the same order.
    pub usages: Edges,
    /// From a definition to its uses as a component.
    pub uses: Edges,
    /// From a definition, or a use, to its representations.
    pub shapes: Edges,
    /// From a use to the relationships that place it.
    pub placings: Edges,
    /// From a representation to the relationships that add to it.
    pub additions: Edges,
    /// The representations that definitions name, and those that mapped items copy.
    pub owned: FxHashSet<Id>,
    pub mapped: FxHashSet<Id>,
}

impl<'a> Links<'a> {
    pub fn of(entities: Entities<'a>) -> Self {
        let [mut components, mut usages, mut uses, mut shapes, mut placings, mut additions] =
            [(); 6].map(|()| Edges::default());
        let (mut definitions, mut relationships) = (Vec::new(), Vec::new());
        let mut mapped = FxHashSet::default();
        let link = |edges: &mut Edges, from: Option<Id>, to: Option<Id>| {
            if let Some((from, to)) = from.zip(to) {
                edges.entry(from).or_default().push(to);
            }
        };
        for entity in entities.all() {
            let nth = |nth| entity.references().nth(nth);
            let subject = |nth| entities.follow(entity, nth)?.references().next();
            for kind in entity.kinds() {
                match kind {
                    "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                        definitions.push(entity.id);
                    }
                    "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => {
                        link(&mut components, nth(0), nth(1));
                        link(&mut usages, nth(0), nth(1).map(|_| entity.id));
                        link(&mut uses, nth(1), Some(entity.id));
                    }
                    "SHAPE_DEFINITION_REPRESENTATION" => link(&mut shapes, subject(0), nth(1)),
                    "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                        link(&mut placings, subject(1), nth(0));
                    }
                    "SHAPE_REPRESENTATION_RELATIONSHIP" => relationships.push(entity),
                    "REPRESENTATION_MAP" => mapped.extend(nth(1)),
                    _ => {}
                }
            }
        }
        definitions.dedup();
        let placing: FxHashSet<Id> = placings.values().flatten().copied().collect();
        for relationship in relationships.iter().filter(|entity| !placing.contains(&entity.id)) {
            for end in relationship.references().take(2) {
                link(&mut additions, Some(end), Some(relationship.id));
            }
        }
        let owned = definitions.iter().flat_map(|id| ends(&shapes, *id)).collect();
        Self {
            entities,
            definitions,
            components,
            usages,
            uses,
            shapes,
            placings,
            additions,
            owned,
            mapped,
        }
    }

    pub fn product(&self, definition: Id) -> Option<Entity<'a>> {
        let formation = self.entities.follow(self.entities.get(definition)?, 0)?;
        self.entities.follow(formation, 0).filter(|product| product.is("PRODUCT"))
    }

    /// The definitions that nothing places, and that have a shape or components.
    pub fn roots(&self) -> impl Iterator<Item = Id> {
        self.definitions.iter().copied().filter(|id| {
            !self.uses.contains_key(id)
                && (self.shapes.contains_key(id) || self.usages.contains_key(id))
        })
    }

    /// How often each definition is placed. This is counted without placing any, so a file that
    /// is past the limits is refused at once.
    pub fn placements(&self) -> Result<BTreeMap<Id, usize>, String> {
        let roots = self.definitions.iter().filter(|id| !self.uses.contains_key(id));
        let mut level: BTreeMap<Id, usize> = roots.map(|id| (*id, 1)).collect();
        let (mut placed, mut parts) = (BTreeMap::<Id, usize>::new(), 0usize);
        for depth in 0..=limits::NESTING {
            let mut next = BTreeMap::<Id, usize>::new();
            for (definition, times) in level {
                *placed.entry(definition).or_default() += times;
                if depth > 0 && !self.components.contains_key(&definition) {
                    parts += times;
                }
                ends(&self.components, definition)
                    .for_each(|component| *next.entry(component).or_default() += times);
            }
            // Each assembly that is still to be opened holds a part at least.
            if parts + next.values().sum::<usize>() > limits::COMPONENTS {
                return Err(format!(
                    "places more than the limit of {} components",
                    limits::COMPONENTS
                ));
            }
            level = next;
        }
        if !level.is_empty() {
            return Err(format!(
                "its assemblies contain themselves, or nest deeper than the limit of {}",
                limits::NESTING
            ));
        }
        // What no root leads to cannot come back, and must be missed.
        self.definitions.iter().for_each(|id| _ = placed.entry(*id).or_insert(1));
        Ok(placed)
    }
}
