//! The products that a STEP file lists: their names, what they hold and how often they are placed.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entities::{Entity, Id, Token, unescaped};
use super::links::{Class, Links, class, ends};
use crate::geometry::Vec3;
use crate::words::figure;

/// A scale this near to 1 is rounding.
const SCALE_SLACK: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Product {
    pub name: String,
    /// Where the file has that name, quotes included.
    pub name_span: Option<Range<usize>>,
    /// Whether it is a part or component, and not an assembly or a document.
    pub is_part: bool,
    /// Of each kind of body, how many it holds in all of its placements together.
    pub solids: usize,
    pub sheets: usize,
    pub tessellated: usize,
    /// Whether it has a shape in common with another, under whose name that may come back.
    pub shares: bool,
}

/// By the number of the `PRODUCT` entity. An error is a cause, to follow the file's name.
pub(super) fn list(links: &Links) -> Result<BTreeMap<Id, Product>, String> {
    let mut products = BTreeMap::<Id, Product>::new();
    let mut holders = FxHashMap::<Id, Vec<Id>>::default();
    for (definition, times) in links.placements()? {
        let Some(entity) = links.product(definition) else { continue };
        let product = products.entry(entity.id).or_insert_with(|| named(entity));
        let (items, operators) = links.contents(definition);
        if let Some(how) = operators.into_iter().find_map(|id| links.distortion(id)) {
            return Err(format!(
                "{:?} is placed {how}, which versions of OpenCASCADE read differently; work that into the part's geometry and export it again",
                product.name
            ));
        }
        product.is_part |= !links.components.contains_key(&definition)
            && (links.shapes.contains_key(&definition) || links.uses.contains_key(&definition));
        for item in items {
            let count = match class(item) {
                Some(Class::Solid) => &mut product.solids,
                Some(Class::Sheet) => &mut product.sheets,
                // One that names an exact body only repeats it.
                Some(Class::Tessellated) if !links.repeats_exact(item) => &mut product.tessellated,
                Some(Class::Mapped) => {
                    product.shares = true;
                    continue;
                }
                _ => continue,
            };
            *count = count.saturating_add(times);
            holders.entry(item.id).or_default().push(entity.id);
        }
        product.shares |= ends(&links.shapes, definition).any(|id| links.mapped.contains(&id));
    }
    for id in holders.into_values().filter(|holders| holders.len() > 1).flatten() {
        products.entry(id).or_default().shares = true;
    }
    Ok(products)
}

/// A product's first value is its id, which stands in for an empty name.
pub(super) fn named(product: Entity) -> Product {
    let text = |(span, token)| match token {
        Token::Text(text) => (Some(span), unescaped(text)),
        Token::Plain(_) => (Some(span), String::new()),
        _ => (None, String::new()),
    };
    let mut values = product.tokens().skip(1).map(text);
    let [(_, id), (name_span, name)] = [(); 2].map(|()| values.next().unwrap_or_default());
    let name = if name.trim().is_empty() { id } else { name };
    Product { name, name_span, ..Product::default() }
}

impl<'a> Links<'a> {
    /// The items of a definition's own shape, and the operators that place it or them.
    pub fn contents(&self, definition: Id) -> (Vec<Entity<'a>>, Vec<Id>) {
        let named = |id| self.entities.get(id).into_iter().flat_map(Entity::references);
        let mut operators = Vec::new();
        for used in ends(&self.uses, definition) {
            operators.extend(ends(&self.placings, used).flat_map(|id| named(id).nth(2)));
            operators
                .extend(ends(&self.shapes, used).flat_map(named).flat_map(|id| named(id).nth(1)));
        }
        let mut open: Vec<Id> = ends(&self.shapes, definition).collect();
        let (mut seen, mut items) = (open.iter().copied().collect::<FxHashSet<Id>>(), Vec::new());
        while let Some(shape) = open.pop() {
            let mut further = Vec::new();
            for relationship in ends(&self.additions, shape) {
                further.extend(named(relationship).take(2));
                operators.extend(named(relationship).nth(2));
            }
            for item in
                named(shape).filter(|id| seen.insert(*id)).flat_map(|id| self.entities.get(id))
            {
                if class(item) == Some(Class::Mapped) {
                    further.extend(item.references().next().and_then(|map| named(map).nth(1)));
                    operators.extend(item.references().nth(1));
                }
                items.push(item);
            }
            open.extend(
                further.into_iter().filter(|id| !self.owned.contains(id) && seen.insert(*id)),
            );
        }
        (items, operators)
    }

    pub fn repeats_exact(&self, item: Entity) -> bool {
        let link = item.references().last().and_then(|id| self.entities.get(id));
        matches!(link.and_then(class), Some(Class::Solid | Class::Sheet))
    }

    /// How an operator does more than turn and shift, if it does.
    fn distortion(&self, id: Id) -> Option<String> {
        let operator = self.entities.get(id).filter(|entity| {
            entity.kinds().any(|kind| kind.starts_with("CARTESIAN_TRANSFORMATION_OPERATOR"))
        })?;
        let target = |token: &Token| match token {
            Token::Reference(id) => self.entities.get(*id),
            _ => None,
        };
        let number = |token: Token| match token {
            Token::Plain(word) => word.parse::<f64>().ok(),
            _ => None,
        };
        let values = operator.tokens().map(|(_, token)| token);
        let values: Vec<Token> =
            values.filter(|token| !matches!(token, Token::Keyword(_))).collect();
        let scale = values.iter().copied().find_map(number).unwrap_or(1.0);
        if (scale - 1.0).abs() > SCALE_SLACK {
            return Some(format!("with a scale of {}", figure(scale)));
        }
        // The values run: x axis, y axis, origin, scale, z axis.
        let is_origin = |token| target(token).is_some_and(|point| point.is("CARTESIAN_POINT"));
        let first = values.iter().position(is_origin)?.checked_sub(2)?;
        let axis = |offset: usize| {
            let numbers = target(values.get(first + offset)?)?.tokens();
            let numbers: Vec<f64> = numbers.filter_map(|(_, token)| number(token)).collect();
            <[f64; 3]>::try_from(numbers).ok().map(Vec3::from)
        };
        let (x, z) = (axis(0).unwrap_or(Vec3::x()), axis(4).unwrap_or(Vec3::z()));
        (z.cross(&x).dot(&axis(1)?) < 0.0).then(|| "as a mirror image, a scale of -1".to_owned())
    }
}
