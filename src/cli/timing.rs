//! How `--time` is shared between loading, the search and writing.
//!
//! | case | what happens |
//! |---|---|
//! | loading uses up `--time` | the bound is already lost, so the search gets up to half of `--time` more, with a warning |
//! | loading and writing leave almost nothing | the search still gets 0.3 s and 5% of `--time`, or half of `--time` if that is less |
//! | the run ends before its first move | an illegal result says that nothing was tried: it is a starting layout, and no attempt |
//! | the layout is not legal | its faults are measured for 0.3 s and 2% of `--time`; if that is too short, the summary says "at least", and `check` lists them all |
//! | the report's views from other sides are not begun by the end of `--time`, or 0.7 s after the search if that is later | they are left out, and the report says so |
//! | writing alone takes longer than `--time` | the command runs over |

use std::time::Duration;

use crate::words::figure;

/// The share of `--time` that the search gets once loading has used it all up.
const OVERTIME_SHARE: f64 = 0.5;
/// Short of that it gets at least this long and this share more, which the bound's margin covers.
const LEAST_SEARCH: Duration = Duration::from_millis(300);
const LEAST_SHARE: f64 = 0.05;

/// The search's time, and a warning if loading left it too little.
pub(super) fn for_search(
    time: Duration,
    loading: Duration,
    writing: Duration,
) -> (Duration, Option<String>) {
    let (left, overtime) = (time.saturating_sub(loading + writing), time.mul_f64(OVERTIME_SHARE));
    let least = (LEAST_SEARCH + time.mul_f64(LEAST_SHARE)).min(overtime);
    let search = if loading >= time { overtime } else { left.max(least) };
    let seconds = |time: Duration| figure((time.as_secs_f64() * 1e3).round() / 1e3);
    let warning = (search > left && loading > overtime).then(|| {
        format!(
            "loading took {} s, and --time is {} s; searching for up to {} s more",
            seconds(loading),
            seconds(time),
            seconds(search)
        )
    });
    (search, warning)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_always_gets_time_and_overtime_only_once_the_bound_is_lost() {
        let shared = |loading: u64, writing: u64| {
            let [time, loading, writing] = [10_000, loading, writing].map(Duration::from_millis);
            let (search, warning) = for_search(time, loading, writing);
            (search.as_millis(), warning.is_some())
        };
        assert_eq!(shared(6000, 1000), (3000, false));
        assert_eq!(shared(9900, 200), (800, true));
        assert_eq!(shared(12_000, 200), (5000, true));
        assert_eq!(shared(100, 20_000), (800, false));
    }
}
