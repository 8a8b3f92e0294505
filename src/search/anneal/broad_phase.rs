//! A uniform grid of the parts' boxes, so that finding a part's neighbours costs the same in a
//! scene of any size.

use crate::geometry::{Aabb, Vec3};

/// The most grid cells for each part, which bounds memory in a nearly empty enclosure.
const MOST_CELLS_PER_BODY: f64 = 16.0;

#[derive(Clone)]
pub(super) struct BroadPhase {
    origin: Vec3,
    per_length: Vec3,
    counts: [usize; 3],
    cells: Vec<Vec<u32>>,
    boxes: Vec<Aabb>,
    /// The last query that returned each body, so that none is returned twice.
    seen: Vec<u64>,
    query: u64,
}

impl BroadPhase {
    /// `length` is about the size of a part. Boxes outside `region` count as being at its rim.
    pub fn new(region: &Aabb, length: f64, bodies: usize) -> Self {
        let counts_at = |length: f64| region.size().map(|size| (size / length).floor().max(1.0));
        let lengths = std::iter::successors(Some(length), |length| Some(length * 1.25));
        let counts = lengths
            .map(counts_at)
            .find(|counts| counts.product() <= MOST_CELLS_PER_BODY * bodies as f64)
            .unwrap_or(Vec3::repeat(1.0));
        Self {
            origin: region.low,
            per_length: counts.component_div(&region.size()),
            counts: [0, 1, 2].map(|axis| counts[axis] as usize),
            cells: vec![Vec::new(); counts.product() as usize],
            boxes: vec![Aabb::EMPTY; bodies],
            seen: vec![0; bodies],
            query: 0,
        }
    }

    pub fn insert(&mut self, body: usize, bounds: Aabb) {
        self.boxes[body] = bounds;
        self.each_cell(&bounds, |grid, cell| grid.cells[cell].push(body as u32));
    }

    pub fn remove(&mut self, body: usize) {
        let bounds = std::mem::replace(&mut self.boxes[body], Aabb::EMPTY);
        self.each_cell(&bounds, |grid, cell| {
            grid.cells[cell].retain(|&other| other as usize != body)
        });
    }

    /// Replaces `found` with the bodies whose boxes meet `region`.
    pub fn find(&mut self, region: &Aabb, found: &mut Vec<usize>) {
        found.clear();
        self.query += 1;
        self.each_cell(region, |grid, cell| {
            for body in grid.cells[cell].iter().map(|&body| body as usize) {
                if std::mem::replace(&mut grid.seen[body], grid.query) != grid.query
                    && grid.boxes[body].meets(region)
                {
                    found.push(body);
                }
            }
        });
    }

    fn each_cell(&mut self, region: &Aabb, mut visit: impl FnMut(&mut Self, usize)) {
        let [low, high] = [region.low, region.high].map(|corner| {
            [0, 1, 2].map(|axis| {
                (((corner[axis] - self.origin[axis]) * self.per_length[axis]) as usize)
                    .min(self.counts[axis] - 1)
            })
        });
        for x in low[0]..high[0] + 1 {
            for y in low[1]..high[1] + 1 {
                for z in low[2]..high[2] + 1 {
                    visit(self, (x * self.counts[1] + y) * self.counts[2] + z);
                }
            }
        }
    }
}
