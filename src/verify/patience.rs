//! When a verdict may stop looking: only once the layout is known to be illegal.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

#[derive(Default)]
pub(super) struct Patience {
    /// None to look at everything.
    deadline: Option<Instant>,
    is_illegal: AtomicBool,
    has_ended: AtomicBool,
}

impl Patience {
    pub fn until(deadline: Option<Instant>) -> Self {
        Self { deadline, ..Self::default() }
    }

    /// A caller that passes true must also return its violation, since other checks may now stop.
    pub fn note(&self, is_illegal: bool) {
        self.is_illegal.fetch_or(is_illegal, Ordering::Relaxed);
    }

    /// Whether to go on with another check.
    pub fn lasts(&self) -> bool {
        let ends = self.is_illegal.load(Ordering::Relaxed)
            && self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.has_ended.fetch_or(ends, Ordering::Relaxed);
        !ends
    }

    /// Whether a check was left out.
    pub fn has_ended(&self) -> bool {
        self.has_ended.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use crate::fixtures::{at, cube, in_box, part};
    use crate::problem::Layout;
    use crate::verify::{verify, verify_until};

    #[test]
    fn a_deadline_shortens_the_list_of_faults_and_never_changes_the_verdict() {
        const COUNT: u32 = 60;
        let cubes = part("cube", cube(10.0)).with_count(COUNT as usize);
        let problem = in_box([700.0, 20.0, 20.0]).part(cubes).build().unwrap();
        let in_a_row = |pitch: f64| {
            let pose = |index| Some(at(10.0 + pitch * f64::from(index), 10.0, 10.0));
            let layout = Layout::of(&problem, &(0..COUNT).map(pose).collect::<Vec<_>>(), &[]);
            (verify_until(&problem, &layout, Some(Instant::now())), verify(&problem, &layout))
        };
        let (brief, whole) = in_a_row(10.0);
        assert!(whole.is_legal() && brief == whole);
        let (brief, whole) = in_a_row(0.1);
        assert!(!brief.is_legal() && brief.is_cut_short && !whole.is_cut_short);
        assert!(brief.violations.len() < whole.violations.len());
    }
}
