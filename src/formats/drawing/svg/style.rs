//! The cascade: attributes, style sheets, the `style` attribute, and what is inherited.

use roxmltree::Node;
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use svgtypes::{Color, Length, LengthUnit};

use crate::formats::drawing::Fill;

/// What a gradient or a pattern counts as.
const GREY: [u8; 3] = [128; 3];

/// What is said of one element, weakest first.
pub(super) struct Declared<'a>(Vec<(&'a str, &'a str)>);

/// What an element passes on to those within it.
#[derive(Clone, Copy)]
pub(super) struct Paint<'a> {
    fill: &'a str,
    stroke: &'a str,
    colour: &'a str,
    /// Of the fill and of the stroke.
    opacities: [f64; 2],
    has_width: bool,
    is_even_odd: bool,
    pub clips_even_odd: bool,
    pub is_dashed: bool,
    pub is_visible: bool,
}

impl<'a> Declared<'a> {
    pub fn of(node: Node<'a, '_>, sheet: &StyleSheet<'a>) -> Self {
        let rules = sheet.rules.iter().filter(|rule| rule.selector.matches(&Selectable(node)));
        let own = DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        let mut styled =
            Vec::from_iter(rules.flat_map(|rule| rule.declarations.iter().copied()).chain(own));
        styled.sort_by_key(|declaration| declaration.important);
        let attributes = node
            .attributes()
            .filter(|own| own.namespace().is_none())
            .map(|own| (own.name(), own.value()));
        Self(attributes.chain(styled.iter().map(|own| (own.name, own.value))).collect())
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        let found = self.0.iter().rev().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found
            .map(|(_, value)| value.trim())
            .filter(|value| !["inherit", "auto", ""].contains(value))
    }

    pub fn is(&self, name: &str, word: &str) -> Option<bool> {
        self.get(name).map(|value| value.eq_ignore_ascii_case(word))
    }

    /// Unless it is `none`.
    pub fn some(&self, name: &str) -> Option<&'a str> {
        self.get(name).filter(|value| !value.eq_ignore_ascii_case("none"))
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        let length: Length = self.get(name)?.parse().ok()?;
        Some(if length.unit == LengthUnit::Percent { length.number / 100.0 } else { length.number })
    }
}

impl<'a> Paint<'a> {
    pub const INITIAL: Self = Self {
        fill: "black",
        stroke: "none",
        colour: "black",
        opacities: [1.0; 2],
        has_width: true,
        is_even_odd: false,
        clips_even_odd: false,
        is_dashed: false,
        is_visible: true,
    };

    pub fn with(self, own: &Declared<'a>) -> Self {
        let has_gaps = |dashes: &str| {
            svgtypes::LengthListParser::from(dashes)
                .flatten()
                .collect::<Vec<_>>()
                .repeat(2)
                .iter()
                .skip(1)
                .step_by(2)
                .any(|gap| gap.number > 0.0)
        };
        Self {
            fill: own.get("fill").unwrap_or(self.fill),
            stroke: own.get("stroke").unwrap_or(self.stroke),
            colour: own.get("color").unwrap_or(self.colour),
            opacities: [
                own.number("fill-opacity").unwrap_or(self.opacities[0]),
                own.number("stroke-opacity").unwrap_or(self.opacities[1]),
            ],
            has_width: own.number("stroke-width").map_or(self.has_width, |width| width > 0.0),
            is_even_odd: own.is("fill-rule", "evenodd").unwrap_or(self.is_even_odd),
            clips_even_odd: own.is("clip-rule", "evenodd").unwrap_or(self.clips_even_odd),
            is_dashed: own.get("stroke-dasharray").map_or(self.is_dashed, has_gaps),
            is_visible: own.is("visibility", "visible").unwrap_or(self.is_visible),
        }
    }

    pub fn fill(&self) -> Option<Fill> {
        self.colour_of(self.fill)
            .filter(|_| self.opacities[0] > 0.0)
            .map(|colour| Fill { colour, is_even_odd: self.is_even_odd })
    }

    pub fn stroke(&self) -> Option<[u8; 3]> {
        self.colour_of(self.stroke).filter(|_| self.has_width && self.opacities[1] > 0.0)
    }

    fn colour_of(&self, paint: &str) -> Option<[u8; 3]> {
        match if paint.eq_ignore_ascii_case("currentColor") { self.colour } else { paint } {
            none if none.eq_ignore_ascii_case("none") => None,
            word => word.parse::<Color>().map_or(Some(GREY), |own| {
                (own.alpha > 0).then_some([own.red, own.green, own.blue])
            }),
        }
    }
}

struct Selectable<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Selectable<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
