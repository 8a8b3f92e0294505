//! What a part is tested against, and the tests that need no broad phase: barriers, zones and
//! volumes kept for access.

use super::hits::{Hit, Sink};
use super::measure::OverlapMeasure;
use super::resolutions::PairResolutions;
use crate::geometry::model::kernel::{Kernel, Overlap, Posed};
use crate::geometry::{Aabb, Pose};
use crate::search::anneal::ids::{BodyId, Party};
use crate::search::anneal::instance::Instance;
use crate::search::anneal::tables::Tables;
use crate::search::tuning::FLUSH_SINKING;

#[derive(Clone, Copy)]
pub(in crate::search::anneal) struct Surroundings<'a> {
    pub instance: &'a Instance<'a>,
    pub poses: &'a [Option<Pose>],
    /// Bodies that are not where the broad phase has them, sorted. Each of them is tested only
    /// against those before it, so that a pair counts once.
    pub moved: &'a [BodyId],
    pub room: &'a Aabb,
    pub measure: OverlapMeasure,
    /// None for a first rough look.
    pub resolutions: Option<&'a PairResolutions>,
    pub padding: f64,
    pub margin: f64,
}

/// The part that is tested.
pub(super) struct Subject<'a> {
    pub body: BodyId,
    pub posed: Posed<'a>,
    pub bounds: Aabb,
    /// If the measure reads tables.
    pub stance: Option<(&'a Tables, usize)>,
}

impl Surroundings<'_> {
    /// None if the sink wants no more.
    #[inline(always)]
    pub(super) fn report(
        &self,
        sink: &mut impl Sink,
        other: Party,
        overlap: &Overlap,
        padding: f64,
    ) -> Option<()> {
        let hit = || {
            let (cost, gradient) = self.measure.cost(overlap, other.body().is_some());
            Hit { other, cost, gradient, depth: overlap.depth - padding }
        };
        (overlap.sum == 0.0 || sink.take(hit())).then_some(())
    }

    /// For a pair with this gap: what the kernel keeps between them, and how deep that may be
    /// entered before they collide.
    #[inline(always)]
    pub(super) fn spacing(&self, gap: f64, padding: f64, is_flush: bool) -> [f64; 2] {
        if is_flush && gap == 0.0 {
            [-FLUSH_SINKING, FLUSH_SINKING]
        } else {
            [gap / self.instance.cell + (self.margin + padding), padding]
        }
    }

    /// Whether the pair is left for the other's turn.
    pub(super) fn comes_later(&self, body: BodyId, other: BodyId) -> bool {
        other > body && self.moved.binary_search(&other).is_ok()
    }

    pub(super) fn with_barriers(
        &self,
        kernel: &mut Kernel,
        own: &Subject,
        sink: &mut impl Sink,
    ) -> Option<()> {
        let (instance, body) = (self.instance, own.body.index());
        for (index, barrier) in instance.barriers.iter().enumerate() {
            let (gap, is_flush) = match barrier.only {
                Some(only) => (only.contains(&body).then_some(0.0), false),
                None => (
                    instance.problem.gap_to_barrier(body, index),
                    instance.are_flush(body, instance.problem.barrier_number(index)),
                ),
            };
            let Some([gap, padding]) =
                gap.map(|gap| self.spacing(gap, 0.5 * self.padding, is_flush))
            else {
                continue;
            };
            if barrier
                .bounds
                .is_none_or(|bounds| bounds.grown(gap.max(0.0) + 1.0).meets(&own.bounds))
            {
                let posed = Posed { model: &barrier.model, pose: &barrier.pose };
                let overlap = self.measure.barrier(kernel, own.posed, posed, gap);
                self.report(sink, Party::Barrier(index as u32), &overlap, padding)?;
            }
        }
        Some(())
    }

    /// The part in others' volumes, and others in its own.
    pub(super) fn with_sweeps(
        &self,
        kernel: &mut Kernel,
        own: &Subject,
        sink: &mut impl Sink,
    ) -> Option<()> {
        let (instance, gap, pose) = (self.instance, self.margin + self.padding, own.posed.pose);
        let leader = |body: BodyId| instance.problem.leader(body.index());
        for sweep in instance.sweeps.iter().filter(|sweep| !self.comes_later(own.body, sweep.owner))
        {
            let is_own = sweep.owner == own.body;
            let Some(owner) = (if is_own { Some(*pose) } else { self.poses[sweep.owner] }) else {
                continue;
            };
            let swept = owner.after(&sweep.pose);
            let (posed, region) = (
                Posed { model: &sweep.model, pose: &swept },
                sweep.model.bounds.moved(&swept).grown(gap),
            );
            let is_apart = |other: BodyId| leader(other) != leader(sweep.owner);
            if is_apart(own.body) && region.meets(&own.bounds) {
                let overlap = self.measure.pair(kernel, own.posed, posed, gap, f64::INFINITY);
                self.report(sink, Party::Body(sweep.owner), &overlap, self.padding)?;
            }
            let others = instance.body_ids().take_while(|_| is_own);
            for other in
                others.filter(|&other| is_apart(other) && !self.comes_later(own.body, other))
            {
                if let Some(theirs) = self.poses[other]
                    .as_ref()
                    .filter(|pose| instance.stance_and_bounds(other, pose).1.meets(&region))
                {
                    let theirs = Posed { model: &instance.bodies[other].model, pose: theirs };
                    let mut overlap = self.measure.pair(kernel, posed, theirs, gap, f64::INFINITY);
                    overlap.by_spin +=
                        (swept.translation - pose.translation).cross(&overlap.by_shift);
                    self.report(sink, Party::Body(other), &overlap, self.padding)?;
                }
            }
        }
        Some(())
    }
}
