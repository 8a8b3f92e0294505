//! What is inherited down the tree of elements.

use roxmltree::Node;

use super::style::{Declared, Paint};
use super::{INKSCAPE, Viewport};

/// What an element takes from those around it.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub paint: Paint<'a>,
    pub viewport: Viewport,
    /// In a clip path, every shape is filled.
    pub is_clip: bool,
    pub name: &'a str,
    pub layer: &'a str,
    /// The sizes that a `use` gives to what it shows; none if the element is not shown by one.
    pub used: Option<[Option<f64>; 2]>,
    pub depth: usize,
}

impl<'a> Context<'a> {
    /// A figure is named by the nearest element that has a name. Its layer is the nearest that
    /// Inkscape calls one, or else the outermost group.
    pub fn enter(self, node: Node<'a, '_>, own: &Declared<'a>) -> Self {
        let title = node
            .children()
            .find(|child| child.tag_name().name() == "title")
            .and_then(|title| title.text());
        let label =
            node.attributes().find(|found| found.name() == "label").map(|found| found.value());
        let name = title
            .or(label)
            .or(node.attribute("id"))
            .filter(|_| self.depth > 0 && node.tag_name().name() != "symbol");
        let is_layer = node.attribute((INKSCAPE, "groupmode")) == Some("layer")
            || (self.depth == 1 && node.tag_name().name() == "g");
        Self {
            paint: self.paint.with(own),
            name: name.unwrap_or(self.name),
            layer: name.filter(|_| is_layer).unwrap_or(self.layer),
            depth: self.depth + 1,
            ..self
        }
    }
}
