//! What every term of the cost is.

use crate::search::anneal::cost::{Fault, Gradient};
use crate::search::anneal::draft::{Change, Draft};

/// A share of the cost. It caches its value piece by piece, and knows which pieces each part and
/// route bears on, so that a move costs what it touches.
///
/// Of a change, only which bodies and routes it has is read. The draft holds where they are.
pub(in crate::search::anneal) trait Term: Send {
    /// The weighted cost of the pieces that a change touches, from the cache. With none, of all.
    fn cached(&mut self, draft: &Draft, touched: Option<&Change>) -> f64;

    /// Adds to the trial what those pieces cost on the draft. It may stop once that is too much.
    fn measure(&mut self, draft: &Draft, trial: &mut Trial);

    /// The same, but it never stops, and the cache takes what it finds.
    fn update(&mut self, draft: &Draft, trial: &mut Trial);

    /// Adds what is broken, or nearly so, from the cache.
    fn faults(&self, _found: &mut Vec<Fault>) {}
}

/// One measurement, as it passes from term to term.
pub(in crate::search::anneal) struct Trial<'t> {
    pub touched: &'t Change,
    /// Whether every piece counts as touched.
    pub is_whole: bool,
    pub resolution: usize,
    pub cost: f64,
    pub limit: f64,
    /// If it is wanted: for what is touched, or for everything if the trial is whole.
    pub gradient: Option<&'t mut Gradient>,
    /// In packets of the kernel: a measure of time that repeats from run to run.
    pub work: u64,
}

impl<'t> Trial<'t> {
    pub fn new(touched: &'t Change, resolution: usize) -> Self {
        Self {
            touched,
            is_whole: false,
            resolution,
            cost: 0.0,
            limit: f64::INFINITY,
            gradient: None,
            work: 0,
        }
    }

    pub fn is_past_limit(&self) -> bool {
        self.cost > self.limit
    }

    /// As [`Term::cached`] takes it.
    pub fn scope(&self) -> Option<&'t Change> {
        (!self.is_whole).then_some(self.touched)
    }
}
