//! Numbers and lists as messages show them.

/// Five significant digits, without trailing zeros.
pub(crate) fn figure(value: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return format!("{}", value + 0.0);
    }
    let exponent = value.abs().log10().floor() as i32;
    if !(-5..12).contains(&exponent) {
        return format!("{value:.1e}");
    }
    let text = format!("{value:.*}", (4 - exponent).max(0) as usize);
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// `10 x 20 x 30`
pub(crate) fn dimensions(size: impl Into<[f64; 3]>) -> String {
    size.into().map(figure).join(" x ")
}

/// `1 part`, `2 parts`
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

const MOST_SUGGESTED: usize = 30;

/// Suggests the nearest of the known words, or lists them if none is near.
pub(crate) fn suggestion(word: &str, known: &[&str]) -> String {
    let word = word.to_lowercase();
    let likeness = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.8 => format!("did you mean `{nearest}`?"),
        _ => {
            let mut seen = rustc_hash::FxHashSet::default();
            let distinct = Vec::from_iter(known.iter().copied().filter(|own| seen.insert(*own)));
            let more = distinct
                .len()
                .checked_sub(MOST_SUGGESTED + 1)
                .map(|more| format!(" and {} more", more + 1));
            format!(
                "expected one of `{}`{}",
                distinct[..distinct.len().min(MOST_SUGGESTED)].join("`, `"),
                more.unwrap_or_default()
            )
        }
    }
}

/// A piece of a file, short and printable enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text
        .chars()
        .take(LONGEST)
        .map(|letter| if letter.is_control() { '?' } else { letter })
        .collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}

/// The first name that a table gives to a value.
pub(crate) fn name_of<T: PartialEq>(value: T, names: &[(&'static str, T)]) -> &'static str {
    names.iter().find(|(_, named)| *named == value).map_or("", |(name, _)| name)
}

/// `[10, 20, 30]`, as a scene file would have it.
pub(crate) fn point(point: impl Into<[f64; 3]>) -> String {
    format!("[{}]", point.into().map(figure).join(", "))
}

/// Gives out names that differ from all before them, even where letter case is ignored.
#[derive(Default)]
pub(crate) struct UniqueNames(rustc_hash::FxHashMap<String, usize>);

impl UniqueNames {
    /// `name` the first time, then `name-2` and so on.
    pub fn claim(&mut self, name: &str) -> String {
        let mut candidate = name.to_owned();
        while self.0.contains_key(&candidate.to_lowercase()) {
            let times = self.0.entry(name.to_lowercase()).or_insert(1);
            *times += 1;
            candidate = format!("{name}-{times}");
        }
        self.0.insert(candidate.to_lowercase(), 1);
        candidate
    }
}
