//! The `[[link]]` tables.

use super::document::{Table, TextOrTable};
use super::subjects::Subjects;
use crate::error::Error;
use crate::problem::objectives::{Link, Metric};

const METRICS: [(&str, Metric); 2] =
    [("straight", Metric::Straight), ("manhattan", Metric::Manhattan)];

pub(super) fn build(root: &Table, subjects: &Subjects) -> Result<Vec<Link>, Error> {
    let link = |table: &Table| {
        let (mut sites, mut anchors, mut words) = (Vec::new(), Vec::new(), Vec::new());
        for end in table.texts_or_tables("between", &["at"])? {
            match end {
                TextOrTable::Text(name) => {
                    sites.extend(
                        subjects
                            .resolve(name, true)
                            .map_err(|cause| table.flaw("between", cause))?,
                    );
                    words.push(name.to_owned());
                }
                TextOrTable::Table(end) => {
                    let at = end.required("at", end.triple("at")?)?;
                    anchors.push(at.into());
                    words.push(table.dimensions().point_in_words(at));
                }
            }
        }
        sites.sort_by(|a, b| (a.body, &a.point_name).cmp(&(b.body, &b.point_name)));
        sites.dedup();
        if !(2..=Link::MOST_POINTS).contains(&(sites.len() + anchors.len())) {
            let cause = format!("`between` must stand for 2 to {} points", Link::MOST_POINTS);
            return Err(table.flaw("between", cause));
        }
        Ok(Link {
            name: table.text("name")?.map_or_else(|| words.join(" to "), str::to_owned),
            sites,
            anchors,
            weight: table.amount("weight")?.unwrap_or(1.0),
            metric: table.choice("metric", &METRICS)?.unwrap_or(Metric::Straight),
        })
    };
    root.tables("link", &["name", "between", "weight", "metric"])?.iter().map(link).collect()
}
