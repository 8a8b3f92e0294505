//! What an overlap is measured with, and what it then costs.

use crate::geometry::Vec3;
use crate::geometry::model::kernel::{Kernel, Overlap, Posed};
use crate::search::anneal::cost::{root_cost, sum_costing};
use crate::search::tuning::{FINEST_TABLED, SAMPLING_RESOLUTION};

/// The relaxed method's weights.
const PENETRATION: f64 = 1.0 / 3.0;
const PROTRUSION: f64 = 2.0 / 3.0;

#[derive(Clone, Copy)]
pub(in crate::search::anneal) enum OverlapMeasure {
    /// The annealer's, at a resolution.
    Probes(usize),
    /// The relaxed method's.
    Spheres,
}

impl OverlapMeasure {
    pub fn at_least(self, least: usize) -> Self {
        if let Self::Probes(resolution) = self { Self::Probes(resolution.max(least)) } else { self }
    }

    pub fn reads_tables(self) -> bool {
        matches!(self, Self::Probes(resolution) if resolution <= FINEST_TABLED)
    }

    pub fn is_sampling(self) -> bool {
        matches!(self, Self::Probes(resolution) if resolution == SAMPLING_RESOLUTION)
    }

    /// It may stop early once the cost is past `enough`.
    pub fn pair(
        self,
        kernel: &mut Kernel,
        own: Posed,
        other: Posed,
        gap: f64,
        enough: f64,
    ) -> Overlap {
        match self {
            Self::Probes(resolution) => {
                kernel.pair_until(own, other, resolution, gap, sum_costing(enough))
            }
            Self::Spheres => kernel.penetration(own, other, gap),
        }
    }

    pub fn barrier(self, kernel: &mut Kernel, own: Posed, barrier: Posed, gap: f64) -> Overlap {
        match self {
            Self::Probes(resolution) => kernel.pair(own, barrier, resolution, gap),
            Self::Spheres => kernel.intrusion(own, barrier, gap),
        }
    }

    pub fn wall(self, kernel: &mut Kernel, own: Posed, outward: &Vec3, offset: f64) -> Overlap {
        match self {
            Self::Probes(_) => kernel.wall(own, outward, offset),
            Self::Spheres => kernel.protrusion(own, outward, offset),
        }
    }

    #[inline(always)]
    pub fn cost(self, overlap: &Overlap, is_with_part: bool) -> (f64, [Vec3; 2]) {
        let (value, slope) = match self {
            Self::Probes(_) => root_cost(overlap.sum),
            Self::Spheres if is_with_part => (PENETRATION * overlap.sum, PENETRATION),
            Self::Spheres => (PROTRUSION * overlap.sum, PROTRUSION),
        };
        (value, [overlap.by_shift * slope, overlap.by_spin * slope])
    }
}
