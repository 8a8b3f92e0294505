//! HTML in which text can only be text: whatever is not already markup is escaped.

use std::fmt::{self, Display};

#[derive(Clone, Default)]
pub(super) struct Markup(String);

/// Formats markup. The arguments are escaped unless they are markup themselves, and a name in
/// braces cannot be captured, since `concat!` hides the template from `format!`.
macro_rules! html {
    ($template:literal $(, $argument:expr)* $(,)?) => {
        $crate::report::html::markup::Markup::trusted(format!(
            concat!($template) $(, $crate::report::html::markup::Markup::from($argument))*
        ))
    };
}
pub(super) use html;

impl Markup {
    pub fn trusted(markup: String) -> Self {
        Self(markup)
    }

    /// A section with a heading; nothing if it has no content.
    pub fn section(heading: &str, content: Self) -> Self {
        if content.0.is_empty() {
            content
        } else {
            html!("<section><h2>{}</h2>\n{}</section>\n", heading, content)
        }
    }

    /// Nothing if there are no cards.
    pub fn grid(cards: Self) -> Self {
        if cards.0.is_empty() { cards } else { html!("<div class=grid>{}</div>", cards) }
    }

    /// Columns whose heading begins with `>` hold numbers. Nothing if there are no rows.
    pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<Self>>) -> Self {
        Self::table_with(headings, rows.into_iter().map(|cells| (Self::default(), cells)))
    }

    /// Shut until the reader opens it; nothing if it has no content.
    pub fn folded(summary: String, content: Self) -> Self {
        if content.0.is_empty() {
            content
        } else {
            html!("<details><summary>{}</summary>{}</details>\n", summary, content)
        }
    }

    /// The same as a table, with attributes for each row.
    pub fn table_with(
        headings: &[&str],
        rows: impl IntoIterator<Item = (Self, Vec<Self>)>,
    ) -> Self {
        let class = |heading: &str| if heading.starts_with('>') { "number" } else { "text" };
        let row = |(attributes, cells): (Self, Vec<Self>)| {
            let cells = cells
                .into_iter()
                .zip(headings)
                .map(|(cell, heading)| html!("<td class={}>{}", class(heading), cell));
            html!("<tr{}>{}\n", attributes, cells.collect::<Self>())
        };
        let head = headings.iter().map(|heading| {
            html!("<th class={}>{}", class(heading), heading.trim_start_matches('>'))
        });
        match rows.into_iter().map(row).collect::<Self>() {
            rows if rows.0.is_empty() => rows,
            rows => html!(
                "<div class=scroll><table><thead><tr>{}<tbody>\n{}</table></div>\n",
                head.collect::<Self>(),
                rows
            ),
        }
    }
}

impl From<&str> for Markup {
    fn from(text: &str) -> Self {
        Self(quick_xml::escape::escape(text).into_owned())
    }
}

impl From<String> for Markup {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<usize> for Markup {
    fn from(number: usize) -> Self {
        Self(number.to_string())
    }
}

impl FromIterator<Self> for Markup {
    fn from_iter<Pieces: IntoIterator<Item = Self>>(pieces: Pieces) -> Self {
        Self(pieces.into_iter().map(|piece| piece.0).collect())
    }
}

impl Display for Markup {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
