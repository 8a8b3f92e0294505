//! Limited-memory BFGS.
//!
//! It is our own because it runs inside every settling move, where it must not allocate, and
//! because poses are not a vector space: each step is taken from the last accepted point.

const MEMORY: usize = 6;
/// The share of the slope's promise that a step must keep (Armijo).
const SUFFICIENT_DECREASE: f64 = 1e-4;
const MOST_BACKTRACKS: usize = 4;

pub(super) trait Landscape {
    /// The cost and gradient one `step` from the current point. Once the cost is known to exceed
    /// `limit`, any such value may be returned, without a gradient.
    fn try_step(&mut self, step: &[f64], limit: f64, gradient: &mut [f64]) -> f64;
    /// Makes the point last tried the current one.
    fn accept(&mut self);
}

#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub evaluations: usize,
    /// No coordinate changes by more than this in one step.
    pub longest_step: f64,
    /// It stops once the cost is this low.
    pub good_enough: f64,
    /// It stops once a step gains less than this share of the cost.
    pub least_gain: f64,
    /// The length of the first step, for a cost that is not zero when solved.
    pub first_stride: Option<f64>,
}

/// Only buffers: nothing carries over from one descent to the next.
#[derive(Clone, Default)]
pub(super) struct Lbfgs {
    history: [Pair; MEMORY],
    gradient: Vec<f64>,
    next_gradient: Vec<f64>,
    step: Vec<f64>,
}

#[derive(Clone, Default)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    curvature: f64,
}

impl Lbfgs {
    /// Returns the cost at the last accepted point.
    pub fn minimise(
        &mut self,
        landscape: &mut impl Landscape,
        size: usize,
        descent: Descent,
    ) -> f64 {
        for buffer in [&mut self.gradient, &mut self.next_gradient, &mut self.step] {
            buffer.clear();
            buffer.resize(size, 0.0);
        }
        let mut cost = landscape.try_step(&self.step, f64::INFINITY, &mut self.gradient);
        landscape.accept();
        let (mut known, mut evaluations, mut stride) = (0, 1, descent.first_stride);
        while evaluations < descent.evaluations && cost > descent.good_enough {
            // With no curvature known, Polyak's step: as far as the tangent takes to reach zero.
            let slope = dot(&self.gradient, &self.gradient);
            let first_scale = stride.map_or(cost / slope, |stride| stride / slope.sqrt());
            let mut slope = self.choose_step(known, first_scale, descent.longest_step);
            stride = stride.map(|stride| 3.0 * stride);
            if slope.is_nan() || slope >= 0.0 {
                break;
            }
            let mut accepted = None;
            for _ in 0..MOST_BACKTRACKS.min(descent.evaluations - evaluations) {
                let limit = cost + SUFFICIENT_DECREASE * slope;
                let tried = landscape.try_step(&self.step, limit, &mut self.next_gradient);
                evaluations += 1;
                if tried <= limit {
                    accepted = Some(tried);
                    break;
                }
                // The least of the parabola through both costs and the slope.
                let share = (-0.5 * slope / (tried - cost - slope)).clamp(0.1, 0.35);
                self.step.iter_mut().for_each(|entry| *entry *= share);
                slope *= share;
            }
            let Some(lower) = accepted else { break };
            landscape.accept();
            known = self.remember(known);
            let gain = (cost - lower) / cost.abs();
            cost = lower;
            if gain < descent.least_gain {
                break;
            }
        }
        cost
    }

    /// Sets the step by the two-loop recursion, and returns the slope along it.
    fn choose_step(&mut self, known: usize, first_scale: f64, longest: f64) -> f64 {
        let step = &mut self.step;
        step.iter_mut().zip(&self.gradient).for_each(|(entry, slope)| *entry = -slope);
        let mut shares = [0.0; MEMORY];
        for (pair, share) in self.history[..known].iter().zip(&mut shares) {
            *share = dot(&pair.step, step) / pair.curvature;
            add(step, -*share, &pair.change);
        }
        let newest = &self.history[0];
        let scale = if known > 0 {
            newest.curvature / dot(&newest.change, &newest.change)
        } else {
            first_scale
        };
        step.iter_mut().for_each(|entry| *entry *= scale);
        for (pair, share) in self.history[..known].iter().zip(&shares).rev() {
            let back = dot(&pair.change, step) / pair.curvature;
            add(step, share - back, &pair.step);
        }
        let length = step.iter().fold(0.0f64, |most, entry| most.max(entry.abs()));
        if length > longest {
            step.iter_mut().for_each(|entry| *entry *= longest / length);
        }
        dot(step, &self.gradient)
    }

    /// Takes the step's gradient as the current one, and returns how many pairs are now known.
    fn remember(&mut self, known: usize) -> usize {
        std::mem::swap(&mut self.gradient, &mut self.next_gradient);
        let curvature = dot(&self.step, &self.gradient) - dot(&self.step, &self.next_gradient);
        if curvature <= 0.0 {
            return known;
        }
        self.history.rotate_right(1);
        let newest = &mut self.history[0];
        newest.step.clone_from(&self.step);
        newest.change.clone_from(&self.gradient);
        add(&mut newest.change, -1.0, &self.next_gradient);
        newest.curvature = curvature;
        (known + 1).min(MEMORY)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Rosenbrock {
        at: [f64; 2],
        tried: [f64; 2],
    }

    impl Landscape for Rosenbrock {
        fn try_step(&mut self, step: &[f64], _: f64, gradient: &mut [f64]) -> f64 {
            self.tried = [self.at[0] + step[0], self.at[1] + step[1]];
            let [x, y] = self.tried;
            gradient.copy_from_slice(&[
                -400.0 * x * (y - x * x) - 2.0 * (1.0 - x),
                200.0 * (y - x * x),
            ]);
            100.0 * (y - x * x).powi(2) + (1.0 - x).powi(2)
        }

        fn accept(&mut self) {
            self.at = self.tried;
        }
    }

    #[test]
    fn follows_rosenbrocks_valley_to_its_minimum() {
        let mut valley = Rosenbrock { at: [-1.2, 1.0], tried: [0.0; 2] };
        let descent = Descent {
            evaluations: 1000,
            longest_step: 1.0,
            good_enough: 1e-14,
            least_gain: 0.0,
            first_stride: None,
        };
        assert!(Lbfgs::default().minimise(&mut valley, 2, descent) <= 1e-14);
        assert!((valley.at[0] - 1.0).abs() < 1e-6 && (valley.at[1] - 1.0).abs() < 1e-6);
    }
}
