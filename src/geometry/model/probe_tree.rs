//! Probes bundled eight at a time, so that a node's children are eight SIMD lanes.

use crate::geometry::{Aabb, Vec3};

pub(super) const LANES: usize = 8;
/// The radius of a lane that holds nothing: it reaches no solid.
const EMPTY_RADIUS: f32 = -1e30;

/// A point on a solid's surface, or a sphere inside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub centre: Vec3,
    pub radius: f64,
    /// The area that it stands for.
    pub weight: f64,
}

impl Probe {
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            centre: self.centre * factor,
            radius: self.radius * factor,
            weight: self.weight * factor * factor,
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Packet {
    pub centre: [[f32; LANES]; 3],
    pub radius: [f32; LANES],
    pub weight: [f32; LANES],
}

/// Lane `l` of packet `p` bounds packet `8p + l` of the next tier.
pub(super) struct ProbeTree {
    /// Bounding spheres, the root's tier first.
    pub tiers: Vec<Vec<Packet>>,
    pub leaves: Vec<Packet>,
}

impl ProbeTree {
    pub fn new(mut surface: Vec<Probe>, mut spheres: Vec<Probe>) -> Self {
        // Spheres get packets of their own: one would swell the bound of any it shared.
        let mut slots: Vec<Option<Probe>> = Vec::new();
        for group in [&mut surface, &mut spheres] {
            cluster(group);
            slots.extend(group.iter().copied().map(Some));
            slots.resize(slots.len().next_multiple_of(LANES), None);
        }
        let leaves = pack(&slots);
        let mut tiers = Vec::new();
        let mut span = LANES;
        while span < slots.len() {
            tiers.push(pack(&slots.chunks(span).map(bound).collect::<Vec<_>>()));
            span *= LANES;
        }
        tiers.reverse();
        Self { tiers, leaves }
    }

    /// Of up to eight probes, each by its number among the leaves' lanes.
    #[inline(always)]
    pub fn packet_of(&self, probes: &[u32]) -> Packet {
        let mut packet =
            Packet { centre: [[0.0; LANES]; 3], radius: [0.0; LANES], weight: [0.0; LANES] };
        for lane in 0..LANES {
            // The last one is repeated with no weight, which needs no branch.
            let probe = probes[lane.min(probes.len() - 1)] as usize;
            let (from, at) = (&self.leaves[probe / LANES], probe % LANES);
            for axis in 0..3 {
                packet.centre[axis][lane] = from.centre[axis][at];
            }
            packet.radius[lane] = from.radius[at];
            packet.weight[lane] = from.weight[at] * f32::from(lane < probes.len());
        }
        packet
    }

    /// The probes on the surface.
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        let lanes =
            self.leaves.iter().flat_map(|packet| (0..LANES).map(move |lane| (packet, lane)));
        lanes
            .filter(|(packet, lane)| packet.radius[*lane] == 0.0)
            .map(|(packet, lane)| Vec3::from_fn(|axis, _| packet.centre[axis][lane].into()))
    }
}

/// Orders probes so that every aligned run of 8, 64, 512 and so on lies close together.
fn cluster(probes: &mut [Probe]) {
    if probes.len() <= LANES {
        return;
    }
    let run = LANES.pow((probes.len() - 1).ilog(LANES));
    let middle = probes.len().div_ceil(run) / 2 * run;
    let axis = Aabb::around(probes.iter().map(|probe| probe.centre)).size().imax();
    probes.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (lower, upper) = probes.split_at_mut(middle);
    cluster(lower);
    cluster(upper);
}

fn bound(slots: &[Option<Probe>]) -> Option<Probe> {
    let probes = || slots.iter().flatten();
    let centre =
        Aabb::enclosing(probes().map(|probe| Aabb::around([probe.centre]).grown(probe.radius)))
            .centre();
    let radius =
        probes().map(|probe| (probe.centre - centre).norm() + probe.radius).reduce(f64::max)?;
    Some(Probe { centre, radius, weight: 0.0 })
}

fn pack(slots: &[Option<Probe>]) -> Vec<Packet> {
    let packet = |slots: &[Option<Probe>]| {
        let lanes = |empty: f32, value: &dyn Fn(&Probe) -> f64| -> [f32; LANES] {
            std::array::from_fn(|lane| {
                slots.get(lane).copied().flatten().map_or(empty, |probe| value(&probe) as f32)
            })
        };
        Packet {
            centre: [0, 1, 2].map(|axis| lanes(0.0, &|probe| probe.centre[axis])),
            radius: lanes(EMPTY_RADIUS, &|probe| probe.radius),
            weight: lanes(0.0, &|probe| probe.weight),
        }
    };
    slots.chunks(LANES).map(packet).collect()
}
