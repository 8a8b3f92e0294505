//! The pairs that the names of an `order` or a `distance` stand for.

use std::collections::BTreeMap;

use super::table::Table;
use crate::error::Error;
use crate::problem::{Problem, Site};

/// The most pairs that one rule may stand for.
pub(super) const MOST_PAIRS: usize = 100_000;

/// Every site of each name with every one of the next. The same name twice pairs its copies.
pub(super) fn in_order(table: &Table, names: &[Vec<Site>]) -> Result<Vec<[Site; 2]>, Error> {
    let steps = names.windows(2).flat_map(|two| pairs(&two[0], &two[1], two[0] == two[1]));
    checked(table, "order", names, steps.filter(|[a, b]| a != b))
}

/// Every two sites that come under different names, once, unless both are of one part.
pub(super) fn apart(table: &Table, names: &[Vec<Site>]) -> Result<Vec<[Site; 2]>, Error> {
    // Each site, with the name that it comes under; none if it comes under several.
    let mut sole_names = BTreeMap::new();
    for (index, sites) in names.iter().enumerate() {
        for site in sites {
            sole_names
                .entry((site.body, &site.point_name))
                .and_modify(|(_, name)| *name = None)
                .or_insert((site, Some(index)));
        }
    }
    let mut by_name = BTreeMap::<_, Vec<Site>>::new();
    sole_names
        .into_values()
        .for_each(|(site, name)| by_name.entry(name).or_default().push(site.clone()));
    let sets: Vec<_> = by_name.into_iter().collect();
    let all = sets.iter().enumerate().flat_map(|(index, (name, sites))| {
        let within = name.is_none().then(|| pairs(sites, sites, true)).into_iter().flatten();
        within.chain(sets[index + 1..].iter().flat_map(|(_, others)| pairs(sites, others, false)))
    });
    checked(table, "distance", names, all.filter(|[a, b]| a.body != b.body))
}

/// What a rule of this kind leaves unjudged, though its names suggest otherwise.
pub(super) fn doubt(
    problem: &Problem,
    kind: &str,
    words: &[String],
    names: &[Vec<Site>],
) -> Option<String> {
    if kind == "order" {
        let may_lack = |sites: &[Site]| {
            let is_whole_set = |set: &Vec<usize>| {
                set.iter().all(|body| sites.iter().any(|site| site.body == *body))
            };
            sites.iter().all(|site| problem.is_optional(site.body))
                && !problem.variant_sets().values().any(is_whole_set)
        };
        let middle = (1..names.len().saturating_sub(1)).find(|&index| may_lack(&names[index]))?;
        let [before, word, after] = [middle - 1, middle, middle + 1].map(|index| &words[index]);
        return Some(format!(
            "a layout without `{word}` may have `{before}` and `{after}` in any order; give those two a rule of their own"
        ));
    }
    let mut lone = BTreeMap::new();
    names.iter().zip(words).find_map(|(sites, word)| {
        let [site] = &sites[..] else { return None };
        let (other, other_word) = lone.insert(site.body, (site, word))?;
        (other != site).then(|| format!("`{other_word}` and `{word}` are of one part, so the distance between them is not judged"))
    })
}

fn pairs<'a>(
    firsts: &'a [Site],
    seconds: &'a [Site],
    are_same: bool,
) -> impl Iterator<Item = [&'a Site; 2]> {
    firsts.iter().enumerate().flat_map(move |(index, first)| {
        seconds[if are_same { index + 1 } else { 0 }..].iter().map(move |second| [first, second])
    })
}

fn checked<'a>(
    table: &Table,
    key: &str,
    names: &[Vec<Site>],
    pairs: impl Iterator<Item = [&'a Site; 2]>,
) -> Result<Vec<[Site; 2]>, Error> {
    let pairs: Vec<_> = pairs.take(MOST_PAIRS + 1).map(|pair| pair.map(Site::clone)).collect();
    let cause = match pairs.len() {
        _ if names.len() < 2 => {
            "must list two names or more; the same name twice pairs its copies".to_owned()
        }
        0 => "must name different parts".to_owned(),
        1..=MOST_PAIRS => return Ok(pairs),
        _ => format!("stands for more than the limit of {MOST_PAIRS} pairs"),
    };
    Err(table.flaw(key, format!("`{key}` {cause}")))
}
