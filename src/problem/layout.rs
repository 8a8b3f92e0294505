//! Where each part is.

use super::rotation::ROTATION_SLACK;
use super::{Part, Problem};
use crate::geometry::{Mat3, Pose, Vec3};

/// A place for each packed part. [`verify`](crate::verify) says whether it is legal.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// One for each copy that is placed.
    pub placements: Vec<Placement>,
}

/// One copy of a part, and where it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The part's name.
    pub part: String,
    /// Which copy, counted from 0.
    pub copy: usize,
    /// A rigid matrix, by rows, from the part's coordinates to the enclosure's.
    pub transform: [[f64; 4]; 4],
}

/// For each of [`Problem::bodies`], the pose of its solid's own frame; none if it is left out.
pub(crate) type Arrangement = Vec<Option<Pose>>;

impl Layout {
    /// A layout of these placements.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }

    pub(crate) fn of(problem: &Problem, arrangement: &[Option<Pose>]) -> Self {
        // Copies are numbered as they come, so that those left out leave no holes.
        let mut placed = vec![0; problem.parts.len()];
        let placement = |((index, _), pose): ((usize, usize), &Option<Pose>)| {
            let part = &problem.parts[index];
            let (pose, to_file) = ((*pose)?, &part.solid().to_file);
            let rotation = pose.after(&to_file.inverse()).tidied().rotation;
            let translation = pose.translation - rotation * to_file.translation;
            placed[index] += 1;
            Some(Placement::at(&part.name, placed[index] - 1, &Pose::new(rotation, translation)))
        };
        Self::new(problem.bodies().zip(arrangement).filter_map(placement).collect())
    }
}

impl Problem {
    /// Each placement of a known part that has a rigid transform: the part, the copy and the pose.
    pub(crate) fn placed_parts(&self, layout: &Layout) -> Vec<(&Part, usize, Pose)> {
        let by_name: rustc_hash::FxHashMap<&str, &Part> =
            self.parts.iter().map(|part| (part.name(), part)).collect();
        let placed = |placement: &Placement| {
            Some((*by_name.get(placement.part.as_str())?, placement.copy, placement.pose()?))
        };
        layout.placements.iter().filter_map(placed).collect()
    }
}

impl Placement {
    /// A placement with this transform.
    pub fn new(part: impl Into<String>, copy: usize, transform: [[f64; 4]; 4]) -> Self {
        Self { part: part.into(), copy, transform }
    }

    pub(crate) fn at(part: &str, copy: usize, pose: &Pose) -> Self {
        let row = |row: usize| {
            [
                pose.rotation[(row, 0)],
                pose.rotation[(row, 1)],
                pose.rotation[(row, 2)],
                pose.translation[row],
            ]
        };
        Self::new(part, copy, [row(0), row(1), row(2), [0.0, 0.0, 0.0, 1.0]])
    }

    /// None if the transform scales, shears, mirrors or is not finite.
    pub(crate) fn pose(&self) -> Option<Pose> {
        let rotation = Mat3::from_fn(|row, column| self.transform[row][column]);
        let is_rigid = self
            .transform
            .iter()
            .flatten()
            .all(|entry| entry.abs() <= 10.0 * crate::formats::limits::LENGTH)
            && self.transform[3] == [0.0, 0.0, 0.0, 1.0]
            && (rotation * rotation.transpose() - Mat3::identity()).amax() <= ROTATION_SLACK
            && rotation.determinant() > 0.0;
        is_rigid.then(|| Pose::new(rotation, Vec3::from_fn(|row, _| self.transform[row][3])))
    }
}
