//! The units and the placements that a STEP file's text gives, in millimetres.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::entities::{Entity, Id, Token};
use super::links::Links;
use crate::geometry::{Mat3, Pose, Vec3};

const PREFIXES: [(&str, f64); 6] = [
    (".KILO.", 1e6),
    (".DECI.", 100.0),
    (".CENTI.", 10.0),
    (".MILLI.", 1.0),
    (".MICRO.", 1e-3),
    (".NANO.", 1e-6),
];
/// A unit may be given in another, but not without end.
const MOST_CONVERSIONS: usize = 4;

pub(super) struct Frames<'l, 'a> {
    links: &'l Links<'a>,
    /// By representation. An assembly's is long, and each of its components asks.
    units: RefCell<FxHashMap<Id, f64>>,
}

impl<'l, 'a> Frames<'l, 'a> {
    pub fn of(links: &'l Links<'a>) -> Self {
        Self { links, units: RefCell::default() }
    }

    /// The length of 1 in a representation.
    pub fn unit(&self, shape: Id) -> f64 {
        let entities = &self.links.entities;
        let find = || {
            let context = entities.named_by(entities.get(shape)?).last()?;
            self.length(
                entities.named_by(context).find(|unit| unit.is("LENGTH_UNIT"))?,
                MOST_CONVERSIONS,
            )
        };
        *self
            .units
            .borrow_mut()
            .entry(shape)
            .or_insert_with(|| find().filter(|unit| unit.is_normal()).unwrap_or(1.0))
    }

    fn length(&self, unit: Entity<'a>, conversions: usize) -> Option<f64> {
        if unit.is("SI_UNIT") {
            let has = |prefix: &str| unit.tokens().any(|(_, token)| token == Token::Plain(prefix));
            return Some(
                PREFIXES.iter().find(|(prefix, _)| has(prefix)).map_or(1e3, |(_, length)| *length),
            );
        }
        let entities = &self.links.entities;
        let measure =
            entities.named_by(unit).find(|measure| measure.is_like(&["MEASURE_WITH_UNIT"]))?;
        Some(
            measure.numbers().next()?
                * self.length(entities.follow(measure, 0)?, conversions.checked_sub(1)?)?,
        )
    }

    /// Of a pair of axes, or of an operator that only turns and shifts.
    pub fn pose(&self, id: Id, unit: f64) -> Option<Pose> {
        let (entities, entity) = (&self.links.entities, self.links.entities.get(id)?);
        let values: Vec<Option<Entity>> = entity
            .tokens()
            .filter(|(_, token)| !matches!(token, Token::Keyword(_)))
            .map(
                |(_, token)| if let Token::Reference(id) = token { entities.get(id) } else { None },
            )
            .collect();
        let origin = values
            .iter()
            .position(|value| value.is_some_and(|point| point.is("CARTESIAN_POINT")))?;
        let vector = |index: Option<usize>| vector((*values.get(index?)?)?);
        let [z, x] = match entity.is_like(&["OPERATOR"]) {
            true => [Some(origin + 2), origin.checked_sub(2)],
            false => [Some(origin + 1), Some(origin + 2)],
        };
        let z = vector(z).and_then(|z| z.try_normalize(0.0)).unwrap_or_else(Vec3::z);
        let ways = vector(x).into_iter().chain([Vec3::x(), Vec3::y()]);
        let x = ways.filter_map(|x| (x - z * z.dot(&x)).try_normalize(1e-12)).next()?;
        Some(Pose::new(Mat3::from_columns(&[x, z.cross(&x), z]), vector(Some(origin))? * unit))
    }

    /// What a relationship does to its first representation to place it in the second.
    pub fn motion(&self, relationship: Entity<'a>) -> Option<([Id; 2], Pose)> {
        let (entities, mut named) = (&self.links.entities, relationship.references());
        let shapes = [named.next()?, named.next()?];
        let pose = match named.next().and_then(|id| entities.get(id)) {
            None => Pose::at(Vec3::zeros()),
            Some(items) if items.is("ITEM_DEFINED_TRANSFORMATION") => {
                let mut axes = [items.references().next()?, items.references().nth(1)?];
                let lists = |shape: Id, axes: Id| {
                    entities.get(shape).is_some_and(|shape| shape.references().any(|id| id == axes))
                };
                // Some systems give them in the wrong order.
                if !lists(shapes[0], axes[0])
                    && lists(shapes[0], axes[1])
                    && lists(shapes[1], axes[0])
                {
                    axes.reverse();
                }
                self.between(axes, shapes)?
            }
            Some(operator) => self.pose(operator.id, self.unit(shapes[1]))?,
        };
        Some((shapes, pose))
    }

    /// The representation that a mapped item copies, and its place in the one that lists the item.
    pub fn mapping(&self, item: Entity<'a>, within: Id) -> Option<(Id, Pose)> {
        let map = self.links.entities.follow(item, 0)?;
        let (origin, shape) = (map.references().next()?, map.references().nth(1)?);
        Some((shape, self.between([origin, item.references().nth(1)?], [shape, within])?))
    }

    fn between(&self, axes: [Id; 2], shapes: [Id; 2]) -> Option<Pose> {
        let [from, to] = [0, 1].map(|end| self.pose(axes[end], self.unit(shapes[end])));
        Some(to?.after(&from?.inverse()))
    }
}

pub(super) fn vector(entity: Entity) -> Option<Vec3> {
    let mut numbers = entity.numbers();
    Some(Vec3::new(numbers.next()?, numbers.next()?, numbers.next()?))
}
