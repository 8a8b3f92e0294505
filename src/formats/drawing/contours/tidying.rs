//! Takes spikes and little loops off a ring.

use std::f64::consts::PI;

use super::line::Line;
use crate::formats::drawing::Notes;
use crate::formats::drawing::tolerances::Tolerances;
use crate::geometry::outline::crossing;
use crate::geometry::{Aabb, Vec3};
use crate::words::figure;

/// A corner sharper than this, in radians, is the tip of a spike.
const SPIKE_ANGLE: f64 = 3e-3;
/// A loop has at most this many chords, and is at most this many times as long as it is wide.
const LOOP_CHORDS: usize = 400;
const LOOP_LENGTH: f64 = 4.0;

/// Returns the spikes. Fewer than three corners may be left.
pub(super) fn tidy(ring: &mut Line, tolerances: Tolerances, notes: &mut Notes) -> Vec<Line> {
    let (mut corners, mut spikes, mut loops) = (ring.corners.clone(), Vec::new(), Vec::new());
    // Twice, from two corners far apart, for what lies across the start.
    for _ in 0..2 {
        let start = corners[0];
        corners.push(start);
        corners = without_loops(
            &without_spikes(&corners, tolerances.gap, &mut spikes),
            tolerances.stub,
            &mut loops,
        );
        corners.truncate((corners.len() - 1).max(1));
        let farthest = (0..corners.len())
            .max_by(|&a, &b| (corners[a] - start).norm().total_cmp(&(corners[b] - start).norm()));
        corners.rotate_left(farthest.unwrap_or(0));
    }
    if !(spikes.is_empty() && loops.is_empty()) {
        *ring = Line::new(ring.figure, corners);
    }
    if ring.corners.len() > 2 {
        spikes
            .iter()
            .for_each(|[_, tip]| notes.mend("spike", "of no width taken off a contour", *tip));
        loops.into_iter().for_each(|at| note_loop(at, tolerances, notes));
    }
    spikes.into_iter().map(|spike| Line::new(ring.figure, spike.to_vec())).collect()
}

pub(super) fn note_loop(at: Vec3, tolerances: Tolerances, notes: &mut Notes) {
    notes.mend("loop", &format!("of at most {} across taken off", figure(tolerances.stub)), at);
}

fn without_spikes(corners: &[Vec3], width: f64, spikes: &mut Vec<[Vec3; 2]>) -> Vec<Vec3> {
    let mut kept: Vec<Vec3> = Vec::with_capacity(corners.len());
    for next in corners {
        while let [.., before, tip] = kept[..] {
            let (back, on) = (before - tip, next - tip);
            let angle = back.cross(&on).z.abs().atan2(back.dot(&on));
            if *next == tip || angle > SPIKE_ANGLE || angle * back.norm().min(on.norm()) > width {
                break;
            }
            spikes.push([if back.norm() < on.norm() { before } else { *next }, tip]);
            kept.pop();
        }
        kept.extend((kept.last() != Some(next)).then_some(next));
    }
    kept
}

fn without_loops(corners: &[Vec3], size: f64, loops: &mut Vec<Vec3>) -> Vec<Vec3> {
    let distances = Line::new(0, corners.to_vec()).distances();
    let longest = (LOOP_LENGTH * size).min(0.25 * distances[distances.len() - 1]);
    // How far the ring has turned before each edge. A loop takes half a turn or more.
    let turns = corners.windows(3).scan(0.0, |sum, three| {
        *sum += (three[1] - three[0]).angle(&(three[2] - three[1]));
        Some(*sum)
    });
    let turned = Vec::from_iter([0.0].into_iter().chain(turns));
    let (mut kept, mut index) = (Vec::from_iter(corners.first().copied()), 0);
    while index + 1 < corners.len() {
        let own = [kept[kept.len() - 1], corners[index + 1]];
        let first = turned.partition_point(|turn| *turn < turned[index] + PI).max(index + 2);
        let later = (first..(corners.len() - 1).min(index + LOOP_CHORDS))
            .take_while(|&other| distances[other] - distances[index + 1] <= longest);
        let crossings = later.filter_map(|other| {
            let edge = [corners[other], corners[other + 1]];
            let at = own[0].lerp(&own[1], crossing(&own, &edge, 0.0)?);
            let is_small =
                Aabb::around(corners[index + 1..=other].iter().copied().chain([at])).size().max()
                    <= size;
            (is_small && Aabb::around(own).meets(&Aabb::around(edge))).then_some((other, at))
        });
        let found = crossings.last();
        loops.extend(found.map(|(_, at)| at));
        let next;
        (index, next) = found.unwrap_or((index + 1, own[1]));
        kept.push(next);
    }
    kept.dedup();
    kept
}
