//! Layers and line types, and how an entity looks by them.

use rustc_hash::FxHashMap;

use super::colours::{PLAIN, colour};
use super::groups::{Entity, unescaped};
use crate::geometry::outline::trace::Pen;

const FROZEN: i64 = 1;
const BY_BLOCK: i64 = 0;
/// The names of AutoCAD's broken lines, which a file need not define.
const BROKEN: [&str; 7] = ["DASH", "DOT", "HIDDEN", "CENTER", "PHANTOM", "DIVIDE", "BORDER"];

/// By their names in capitals.
pub(super) struct Tables<'a> {
    layers: FxHashMap<String, &'a Entity<'a>>,
    line_types: FxHashMap<String, &'a Entity<'a>>,
}

impl<'a> Tables<'a> {
    pub fn new(section: &'a [Entity<'a>]) -> Self {
        let named = |kind: &str| {
            section
                .iter()
                .filter(|own| own.kind == kind)
                .map(|own| (unescaped(own.text(2)).to_uppercase(), own))
                .collect()
        };
        Self { layers: named("LAYER"), line_types: named("LTYPE") }
    }

    fn layer(&self, pen: &Pen) -> Option<&'a Entity<'a>> {
        self.layers
            .get(&if pen.layer.is_empty() { "0".to_owned() } else { pen.layer.to_uppercase() })
            .copied()
    }

    /// `block` is the pen of the INSERT that shows the entity, whose layer stands for layer 0.
    pub fn pen(&self, entity: &Entity, block: &Pen) -> Pen {
        let layer = Some(entity.text(8))
            .filter(|name| !["", "0"].contains(name))
            .map_or(block.layer.clone(), unescaped);
        let mut pen = Pen { layer, ..block.clone() };
        let layer = self.layer(&pen);
        let has_colour = |own: &&Entity| {
            own.whole(420).is_some() || own.whole(62).is_some_and(|number| number < 256)
        };
        match Some(entity).filter(has_colour).or(layer).map(|own| (own.whole(62), own.whole(420))) {
            Some((Some(BY_BLOCK), None)) => {}
            found => {
                let (number, exact) = found.unwrap_or_default();
                let number = number
                    .and_then(|own| u8::try_from(own.unsigned_abs()).ok())
                    .filter(|own| *own > 0);
                pen.colour = exact.map_or(colour(number.unwrap_or(PLAIN)), |own| {
                    [16, 8, 0].map(|shift| (own >> shift) as u8)
                });
                pen.number = number.or(layer.and_then(|own| u8::try_from(own.whole(62)?).ok()));
            }
        }
        let own = Some(entity.text(6))
            .filter(|name| !(name.is_empty() || name.eq_ignore_ascii_case("BYLAYER")));
        let name = own.or(layer.map(|layer| layer.text(6))).unwrap_or_default().to_uppercase();
        if name != "BYBLOCK" {
            let defined = self
                .line_types
                .get(&name)
                .map(|own| own.whole(73).is_some_and(|dashes| dashes > 1));
            pen.is_dashed =
                defined.unwrap_or_else(|| BROKEN.iter().any(|word| name.contains(word)));
        }
        pen
    }

    /// A block on a layer that is off still shows what it has on other layers; on a frozen one, nothing.
    pub fn hides(&self, entity: &Entity, pen: &Pen) -> bool {
        let is_off = pen.layer.eq_ignore_ascii_case("DEFPOINTS")
            || self.layer(pen).and_then(|layer| layer.whole(62)).is_some_and(|number| number < 0);
        entity.whole(60) == Some(1)
            || self.layer(pen).is_some_and(|layer| layer.has_flag(FROZEN))
            || (is_off && entity.kind != "INSERT")
    }
}
