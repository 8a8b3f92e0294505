//! `trace.json.gz`: moments of a search, to replay it and to plot how it converged.
//!
//! | field of a frame | meaning |
//! |---|---|
//! | `seconds`, `moves` | since the search began |
//! | `temperature`, `acceptance` | of the annealer |
//! | `octree` | the level that is read, 0 the finest, and the length of the finest cell |
//! | `best` | the best legal height, score, count or density so far |
//! | `penalties`, `objectives`, `chances` | pairs of name and value; `chances` are the move probabilities |
//! | `poses` | for each body, null or `[x, y, z, qw, qx, qy, qz]`: the middle of its box as modelled, and its turn |
//! | `colliding` | indices into `bodies` |
//! | `routes`, `room` | each route's name and corners; the corners of the box that the goal squeezes |

use std::io::{self, Read, Write};
use std::path::Path;

use flate2::Compression;
use nalgebra::{Quaternion, Rotation3, UnitQuaternion};
use serde::{Deserialize, Serialize};

use super::layout_file::parse_versioned;
use crate::error::{Error, Flaw, Place};
use crate::formats::{files, limits};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Problem, Route};
use crate::search::{Reading, Snapshot, Trace};

const FORMAT: usize = 1;
/// Significant digits of readings, and of positions across the enclosure.
const DIGITS: i32 = 5;

#[derive(Serialize, Deserialize)]
struct TraceFile {
    format: usize,
    /// Each one's part and copy.
    bodies: Vec<(String, usize)>,
    frames: Vec<Frame>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Frame {
    seconds: f64,
    moves: u64,
    temperature: Option<f64>,
    acceptance: Option<f64>,
    octree: Option<(usize, f64)>,
    best: Option<f64>,
    penalties: Vec<Reading>,
    objectives: Vec<Reading>,
    chances: Vec<Reading>,
    room: Option<[[f64; 3]; 2]>,
    colliding: Vec<usize>,
    /// Besides the first.
    #[serde(skip_serializing_if = "is_zero")]
    further_containers: usize,
    routes: Vec<(String, Vec<[f64; 3]>)>,
    /// Where the middle of the part's box as modelled is, then its turn as a quaternion, w first.
    /// Unlike its origin, which may be far away, the middle stays put when the turn is rounded.
    poses: Vec<Option<[f64; 7]>>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// To the digits of `scale` that count.
fn rounded(value: f64, scale: f64) -> f64 {
    let exponent = DIGITS - 1 - scale.abs().max(1e-200).log10().floor() as i32;
    let power = 10f64.powi(exponent.abs());
    let rounded = if exponent > 0 {
        (value * power).round() / power
    } else {
        (value / power).round() * power
    };
    if rounded.is_finite() { rounded } else { 0.0 }
}

pub(crate) fn write(out: &mut dyn Write, problem: &Problem, trace: &Trace) -> io::Result<()> {
    let centres: Vec<Vec3> = (0..problem.copies()).map(|body| problem.centre(body).point).collect();
    let reach = problem.reach();
    let point = |point: [f64; 3]| point.map(|value| rounded(value, 0.1 * reach));
    let brief = |value: f64| rounded(value, value);
    let readings = |readings: &[Reading]| {
        readings.iter().map(|(name, value)| (name.clone(), brief(*value))).collect()
    };
    let pose = |(body, pose): (usize, &Option<Pose>)| {
        let (pose, modelled) = ((*pose)?, problem.part_of(body).solid().to_file.rotation);
        let turn = Rotation3::from_matrix_unchecked(pose.rotation * modelled.transpose());
        let [i, j, k, w]: [f64; 4] =
            UnitQuaternion::from(turn).coords.map(|share| rounded(share, 1.0)).into();
        let [x, y, z] = point(pose.apply(&centres[body]).into());
        Some([x, y, z, w, i, j, k])
    };
    let route =
        |route: &Route| (route.name.clone(), route.corners.iter().copied().map(point).collect());
    let frame = |snapshot: &Snapshot| Frame {
        seconds: brief(snapshot.seconds),
        moves: snapshot.moves,
        temperature: snapshot.temperature.map(brief),
        acceptance: snapshot.acceptance.map(brief),
        octree: snapshot.octree,
        best: snapshot.best.map(brief),
        penalties: readings(&snapshot.penalties),
        objectives: readings(&snapshot.objectives),
        chances: readings(&snapshot.chances),
        room: snapshot.room.map(|room| [point(room.low.into()), point(room.high.into())]),
        colliding: snapshot.colliding.clone(),
        further_containers: snapshot.further_containers,
        routes: snapshot.routes.iter().map(route).collect(),
        poses: snapshot.poses.iter().enumerate().map(pose).collect(),
    };
    let file = TraceFile {
        format: FORMAT,
        bodies: problem
            .bodies()
            .map(|(part, copy)| (problem.parts[part].name.clone(), copy))
            .collect(),
        frames: trace.snapshots.iter().map(frame).collect(),
    };
    let mut packed = flate2::write::GzEncoder::new(out, Compression::new(2));
    packed.write_all(&serde_json::to_vec(&file)?)?;
    packed.finish().map(drop)
}

/// Parts that the scene no longer has are left out.
pub(crate) fn read(path: &Path, problem: &Problem) -> Result<Trace, Error> {
    let flaw = |cause: String| Flaw::new(Place::File, cause).in_file(path);
    let (packed, mut text) = (files::read(path, limits::TEXT_FILE_BYTES)?, String::new());
    flate2::read::GzDecoder::new(&packed[..])
        .take(limits::TEXT_FILE_BYTES + 1)
        .read_to_string(&mut text)
        .map_err(|failure| flaw(format!("is not a trace: {failure}")))?;
    if text.len() as u64 > limits::TEXT_FILE_BYTES {
        return Err(flaw(format!(
            "unpacks to more than the limit of {} MiB",
            limits::TEXT_FILE_BYTES >> 20
        )));
    }
    let file: TraceFile = parse_versioned(&text, path, FORMAT)?;
    if file.frames.len() > limits::TRACE_FRAMES
        || file.frames.len() * problem.copies() > limits::TRACE_POSES
    {
        return Err(flaw(format!(
            "has more than the limit of {} frames or {} poses",
            limits::TRACE_FRAMES,
            limits::TRACE_POSES
        )));
    }
    let known: rustc_hash::FxHashMap<(&str, usize), usize> = problem
        .bodies()
        .enumerate()
        .map(|(body, (part, copy))| ((problem.parts[part].name(), copy), body))
        .collect();
    let body = |(name, copy): &(String, usize)| {
        known.get(&(name.as_str(), *copy)).map(|&body| (body, problem.centre(body).point))
    };
    let bodies: Vec<Option<(usize, Vec3)>> = file.bodies.iter().map(body).collect();
    Ok(Trace::of(file.frames.into_iter().map(|frame| frame.snapshot(problem, &bodies)).collect()))
}

impl Frame {
    /// `bodies` has, for each of the file's, the problem's and its middle.
    fn snapshot(self, problem: &Problem, bodies: &[Option<(usize, Vec3)>]) -> Snapshot {
        let is_sound =
            |numbers: &[f64]| numbers.iter().all(|number| number.abs() <= 10.0 * limits::LENGTH);
        let pose = |[x, y, z, w, i, j, k]: [f64; 7], (body, centre): (usize, Vec3)| {
            let turn = UnitQuaternion::try_new(Quaternion::new(w, i, j, k), 0.5)?;
            let rotation =
                turn.to_rotation_matrix() * problem.part_of(body).solid().to_file.rotation;
            Some(Pose::new(rotation, Vec3::new(x, y, z) - rotation * centre))
        };
        let mut poses = vec![None; problem.copies()];
        for (numbers, body) in self.poses.iter().zip(bodies) {
            if let Some((numbers, body)) = numbers.filter(|numbers| is_sound(numbers)).zip(*body) {
                poses[body.0] = pose(numbers, body);
            }
        }
        let mut colliding: Vec<usize> =
            self.colliding.iter().filter_map(|&index| Some((*bodies.get(index)?)?.0)).collect();
        colliding.sort_unstable();
        Snapshot {
            seconds: self.seconds,
            moves: self.moves,
            temperature: self.temperature,
            acceptance: self.acceptance,
            octree: self
                .octree
                .filter(|(level, cell)| *level < 16 && cell.is_normal() && *cell > 0.0),
            best: self.best,
            penalties: self.penalties,
            objectives: self.objectives,
            chances: self.chances,
            poses,
            routes: self
                .routes
                .into_iter()
                .map(|(name, corners)| Route::new(name, corners))
                .collect(),
            colliding,
            further_containers: self.further_containers.min(problem.copies()),
            room: self
                .room
                .filter(|room| is_sound(room.as_flattened()))
                .map(|corners| Aabb::around(corners.map(Vec3::from))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{at, ell, in_box, part, random_pose, rng};

    #[test]
    fn poses_come_back_to_the_right_parts_even_if_modelled_far_away() {
        let far = || part("far", ell().moved(&at(1e6, -2e6, 0.0)));
        let problem = in_box([100.0; 3]).part(part("gone", ell())).part(far()).build().unwrap();
        let poses =
            vec![Some(random_pose(&mut rng(1), 50.0)), Some(random_pose(&mut rng(2), 50.0))];
        let snapshot = Snapshot {
            poses: poses.clone(),
            colliding: vec![0, 1],
            best: Some(1.234_567),
            ..Snapshot::default()
        };
        let mut file = tempfile::NamedTempFile::new().unwrap();
        write(&mut file, &problem, &Trace::of(vec![snapshot])).unwrap();

        let edited = in_box([100.0; 3]).part(far()).build().unwrap();
        let back = read(file.path(), &edited).unwrap().snapshots.remove(0);
        let (found, expected) = (back.poses[0].unwrap(), poses[1].unwrap());
        assert!((found.translation - expected.translation).norm() < 0.01);
        assert!((found.rotation - expected.rotation).norm() < 1e-3);
        assert_eq!((back.colliding, back.best), (vec![0], Some(1.2346)));
    }
}
