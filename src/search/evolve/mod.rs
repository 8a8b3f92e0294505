//! The relaxed method of Jacquenot, Bennis, Maisonneuve and Wenger (2009), in the plane and in
//! space: a genetic algorithm proposes layouts, and a separation makes them feasible.
//!
//! - Four layouts of the first generation come from the annealer.
//! - In every second generation, two layouts of the front go through a round of the
//!   annealer, each with its own emphasis on the objectives.
//! - Nearly feasible layouts count as feasible for the first 60% of the run.
//! - At most two layouts share a niche, whose radius falls to zero; 5% of each generation is new.
//! - Each child mutates at its own share of the rates, since full rates wreck nearly every tight layout.
//! - Parts that the separation leaves stuck get a few of the annealer's moves.
//! - Each feasible child slides down the objectives, with a random emphasis on each, and tries a few of
//!   those moves too.
//!
//! Performance has what they are worth.

mod annealed;
mod coding;
mod front;
mod genetic;

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::anneal::{Candidate, Instance, Models, Separator};
use super::finish::Finisher;
use super::judged::Judged;
use super::tuning::{FINISHING_SHARE, FRONT_SIZE, GENERATIONS_PER_FINISH, GENERATIONS_PER_ROUND};
use super::{Findings, Progress, Rng, Snapshot, Task, Watcher};
use crate::problem::{Layout, Problem, Totals, View};
use coding::Coding;
use front::Front;
pub(crate) use genetic::{Evolution, dominates};
use genetic::{Genome, Individual, Population, Species};

struct Evolver<'a> {
    task: &'a Task<'a>,
    /// Without the objectives, which the separation must not feel.
    instance: &'a Instance<'a>,
    pulling: &'a Instance<'a>,
    coding: Coding<'a>,
    population: Population,
    front: Front,
    evaluations: u64,
    /// What one thread took for the last exact finish.
    finishing: Duration,
}

pub(super) fn run(task: &Task, models: &Models, watcher: &mut Watcher) -> Findings {
    let Task { problem, settings, clock, pool, .. } = *task;
    let plain = Problem { objectives: Vec::new(), ..problem.clone() };
    let [instance, pulling] =
        [&plain, problem].map(|problem| Instance::new(problem, task.turns, models));
    let mut evolver = Evolver {
        task,
        instance: &instance,
        pulling: &pulling,
        coding: Coding::new(&instance),
        population: Population::new(settings.evolution),
        front: Front::default(),
        evaluations: 0,
        finishing: Duration::ZERO,
    };
    let mut rng = Rng::seed_from_u64(settings.seed);
    for generation in 0..settings.evolution.generations {
        let phase = evolver.fraction(generation);
        if phase >= 1.0
            || clock.is_cancelled()
            || (problem.takes_any_layout() && evolver.front.best().is_some())
        {
            break;
        }
        pool.install(|| evolver.step(generation, phase, &mut rng));
        evolver.tell(evolver.fraction(generation + 1), watcher);
    }
    let mut tries = 0;
    while tries < 2 * FRONT_SIZE
        && !(clock.is_overdue()
            || (clock.is_up() && evolver.front.best().is_some() && !clock.is_cancelled()))
    {
        match pool.install(|| evolver.finish(pool.current_num_threads())) {
            0 => break,
            finished => tries += finished,
        }
    }
    evolver.tell(1.0, watcher);
    let closest =
        evolver.population.members.iter().min_by(|a, b| a.violation.total_cmp(&b.violation));
    let closest = closest.map(|member| {
        Layout::of(
            problem,
            &instance.in_problem_units(&evolver.coding.decode(&member.genome).0),
            &[],
        )
    });
    let (front, knee) = evolver.front.into_layouts();
    Findings {
        found: knee.map(|knee| front[knee].clone()).into_iter().collect(),
        front: if problem.objectives.is_empty() { Vec::new() } else { front },
        closest,
        moves: evolver.evaluations,
        ..Findings::default()
    }
}

impl Evolver<'_> {
    fn fraction(&self, generation: usize) -> f64 {
        let Task { settings, clock, pool, .. } = self.task;
        let reserve = self.finishing
            * self.front.candidate_count().div_ceil(pool.current_num_threads()) as u32;
        let reserve = reserve.min(clock.time.unwrap_or_default().mul_f64(FINISHING_SHARE));
        clock
            .fraction(self.evaluations, reserve)
            .max(generation as f64 / settings.evolution.generations as f64)
    }

    fn step(&mut self, generation: usize, phase: f64, rng: &mut Rng) {
        let Task { problem, settings, clock, .. } = *self.task;
        let mut genomes = self.population.breed(&self.coding, rng);
        let given = settings.start.iter().chain(&settings.population).filter(|_| generation == 0);
        for (genome, layout) in genomes.iter_mut().zip(given) {
            self.coding.encode(
                genome,
                &Candidate::from_layout(self.instance, layout).poses,
                &self.instance.limits,
            );
            self.front.settle(problem, None, Some(Judged::of_layout(problem, layout.clone())));
        }
        if generation == 0 && settings.evolution.keeps_diversity {
            let free = genomes
                .iter_mut()
                .skip(usize::from(settings.start.is_some()) + settings.population.len());
            free.zip(annealed::founders(self.task, self.instance, rng)).for_each(
                |(genome, found)| self.coding.encode(genome, &found.poses, &self.instance.limits),
            );
        }
        let is_due = generation % GENERATIONS_PER_ROUND == 1 && settings.evolution.keeps_diversity;
        if is_due && !problem.objectives.is_empty() {
            let leaders: Vec<_> =
                self.front.leaders().map(|leader| self.coding.decode(&leader.genome).0).collect();
            for (genome, found) in genomes.iter_mut().zip(annealed::from_front(
                self.task,
                self.pulling,
                &leaders,
                phase,
                rng,
            )) {
                self.coding.encode(genome, &found.poses, &self.instance.limits);
            }
        }
        genomes.truncate(
            clock.moves.map_or(usize::MAX, |all| all.saturating_sub(self.evaluations) as usize),
        );
        let seeded: Vec<(Genome, u64)> =
            genomes.into_iter().map(|genome| (genome, rng.random())).collect();
        let evaluate =
            |(genome, seed): (Genome, u64)| (!clock.is_up()).then(|| self.evaluate(genome, seed));
        let children: Vec<Option<Individual>> =
            seeded.into_par_iter().with_max_len(2).map(evaluate).collect();
        let children: Vec<Individual> = children.into_iter().flatten().collect();
        self.evaluations += children.len() as u64;
        self.front.offer(&children);
        self.population.admit(self.coding.genes(), children, phase);
        if self.front.best().is_none() || generation.is_multiple_of(GENERATIONS_PER_FINISH) {
            self.finish(1);
        }
    }

    /// What the separation makes of a genome is written back into it.
    fn evaluate(&self, mut genome: Genome, seed: u64) -> Individual {
        let (instance, problem, (poses, room)) =
            (self.instance, self.task.problem, self.coding.decode(&genome));
        let (mut separator, is_helped) =
            (Separator::new(instance, seed), self.task.settings.evolution.keeps_diversity);
        let mut separated = separator.separate(&poses, room, is_helped);
        if is_helped && separated.violation == 0.0 && !problem.objectives.is_empty() {
            let emphasis = annealed::emphasis(problem, &mut Rng::seed_from_u64(seed));
            let pulled = Separator::new(self.pulling, seed).pull(&separated.poses, room, &emphasis);
            separated = Some(separator.polish(&pulled, room))
                .filter(|pulled| pulled.violation == 0.0)
                .unwrap_or(separated);
        }
        self.coding.encode(
            &mut genome,
            &separated.poses,
            if separated.violation == 0.0 { &separated.extent } else { &room },
        );
        let view = View { unit: instance.cell, ..View::new(problem, &separated.poses) };
        let (extent, up) = (separated.extent, instance.dimensions.up());
        let totals =
            Totals { height: extent.high[up], extents: extent.size(), ..Totals::default() };
        let objectives = match instance.goal.takes_objectives() {
            false => vec![instance.goal.measure(instance.dimensions, &totals)],
            true => problem
                .objectives
                .iter()
                .map(|term| front::in_grains(term.value(&view, 0.0), term.spread))
                .collect(),
        };
        Individual { genome, objectives, violation: separated.violation }
    }

    /// Gives up to `most` of the front to the exact finish, and returns how many it gave.
    fn finish(&mut self, most: usize) -> usize {
        let (Task { problem, turns, clock, .. }, instance, started) =
            (*self.task, self.instance, Instant::now());
        let finish = |individual: &Individual| {
            let poses = Separator::new(instance, 0)
                .refine(&self.coding.decode(&individual.genome).0, instance.limits)
                .poses;
            Finisher { problem, turns, cell: instance.cell, clock, work: 0 }
                .finish_legal(&instance.in_problem_units(&poses), &[])
        };
        let taken = self.front.take_unfinished(most);
        for (individual, judged) in
            taken.iter().zip(taken.par_iter().map(finish).collect::<Vec<_>>())
        {
            self.front.settle(problem, Some(individual), judged);
            self.finishing =
                started.elapsed() * (rayon::current_num_threads() / taken.len()).clamp(1, 2) as u32;
        }
        taken.len()
    }

    fn tell(&self, fraction: f64, watcher: &mut Watcher) {
        let (problem, members, moves) =
            (self.task.problem, &self.population.members, self.evaluations);
        let best = self.front.best().map(|best| (&best.layout, &best.verdict));
        let feasible = members.iter().filter(|member| member.violation == 0.0).count() as f64
            / members.len().max(1) as f64;
        let snapshot = || {
            let mut snapshot =
                Snapshot { poses: vec![None; problem.copies()], ..self.task.snapshot(moves, best) };
            if let Some(leader) = members.first() {
                let (poses, room) = self.coding.decode(&leader.genome);
                snapshot.colliding = Separator::new(self.instance, 0).colliding(&poses, room);
                snapshot.poses = self.instance.in_problem_units(&poses);
                snapshot.room =
                    problem.purpose().squeezes().then(|| room.scaled(self.instance.cell));
                let mean = members.iter().map(|member| member.violation).sum::<f64>()
                    / members.len() as f64;
                snapshot.penalties = vec![("mean violation".to_owned(), mean)];
                let least = |objective: usize| {
                    members
                        .iter()
                        .map(|member| member.objectives[objective])
                        .fold(f64::MAX, f64::min)
                };
                snapshot.objectives = problem
                    .objectives
                    .iter()
                    .enumerate()
                    .map(|(index, term)| (term.name.clone(), least(index)))
                    .collect();
            }
            snapshot
        };
        watcher(
            &Progress {
                fraction,
                moves,
                temperature: 0.0,
                acceptance: feasible,
                resolution: 0,
                best,
            },
            &snapshot,
        );
    }
}

#[cfg(test)]
mod tests;
