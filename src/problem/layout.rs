//! Where each part is.

use super::rotation::ROTATION_SLACK;
use super::routes::{Course, Path, RouteSpec};
use super::{Part, Problem, View};
use crate::geometry::{Mat3, Pose, Vec3};

/// A matrix this close to a rotation is one that was rounded.
const ROUNDED: f64 = 0.03;

/// A place for each packed part. [`verify`](crate::verify) says whether it is legal.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// One for each copy that is placed.
    pub placements: Vec<Placement>,
    /// One for each route whose parts are placed.
    pub routes: Vec<Route>,
    pub(crate) pulls: Pulls,
}

/// The directions in which a layout file says that its parts come out, by part and copy. The removal test
/// tries them besides its own. They are only hints, so layouts are equal without them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pulls(pub std::collections::BTreeMap<(String, usize), Vec3>);

impl PartialEq for Pulls {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The way that a tube or cable takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The route's name.
    pub name: String,
    /// From port to port. Each corner between them is rounded with the route's bend radius.
    pub corners: Vec<[f64; 3]>,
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
    /// Which copy of the enclosure it is in, counted from 0. Only [`Goal::Containers`](crate::Goal::Containers) has more than one.
    pub container: usize,
}

/// For each of [`Problem::bodies`], the pose of its solid's own frame; none if it is left out.
pub(crate) type Arrangement = Vec<Option<Pose>>;

impl Layout {
    /// A layout of these placements.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements, ..Self::default() }
    }

    pub(crate) fn of(problem: &Problem, arrangement: &[Option<Pose>], courses: &[Course]) -> Self {
        // Copies are numbered as they come, so that those left out leave no holes. A rule may be
        // about one copy, so with rules each keeps its number.
        let mut placed = vec![0; problem.parts.len()];
        let placement = |((index, copy), pose): ((usize, usize), &Option<Pose>)| {
            let part = &problem.parts[index];
            let (pose, to_file) = ((*pose)?, &part.solid().to_file);
            let rotation = pose.after(&to_file.inverse()).tidied().rotation;
            let translation = pose.translation - rotation * to_file.translation;
            placed[index] += 1;
            let copy = if problem.rules.all.is_empty() && problem.demands.is_empty() {
                placed[index] - 1
            } else {
                copy
            };
            Some(Placement::at(&part.name, copy, &Pose::new(rotation, translation)))
        };
        let placements = problem.bodies().zip(arrangement).filter_map(placement).collect();
        Self { routes: Self::routes_of(problem, arrangement, courses), ..Self::new(placements) }
    }

    pub(crate) fn routes_of(
        problem: &Problem,
        arrangement: &[Option<Pose>],
        courses: &[Course],
    ) -> Vec<Route> {
        let route = |(spec, course): (&RouteSpec, &Course)| {
            let corners = course.corners(&spec.ends(&View::new(problem, arrangement))?);
            Some(Route::new(&spec.name, corners.into_iter().map(Into::into).collect()))
        };
        problem.routes.iter().zip(courses).filter_map(route).collect()
    }
}

impl Problem {
    /// Each placement that is known and rigid, given to its body.
    pub(crate) fn arrangement(&self, layout: &Layout) -> Arrangement {
        let mut poses = vec![None; self.copies()];
        for (placement, body) in layout.placements.iter().zip(self.bodies_of(layout)) {
            if let Some((pose, body)) = placement.pose().zip(body) {
                let pose = pose.after(&self.part_of(body).solid().to_file);
                poses[body] = Some(self.dimensions().confined_pose(pose));
            }
        }
        poses
    }

    /// The body of each placement. Copies whose numbers are out of range or taken get the part's
    /// next free one.
    pub(crate) fn bodies_of(&self, layout: &Layout) -> Vec<Option<usize>> {
        let (by_name, mut left) =
            (self.parts_by_name(), Vec::from_iter(self.parts.iter().map(Part::count)));
        let mut is_taken = vec![false; self.copies()];
        let body = |placement: &Placement| {
            let part = *placement.pose().and(by_name.get(placement.part.as_str()))?;
            left[part] = left[part].checked_sub(1)?;
            self.free_body(&self.parts[part], placement.copy, |body| !is_taken[body])
                .inspect(|&body| is_taken[body] = true)
        };
        layout.placements.iter().map(body).collect()
    }

    /// That copy's body if it is free, or else another of the part's.
    pub(crate) fn free_body(
        &self,
        part: &Part,
        copy: usize,
        is_free: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let first = self.copies_of(part).start;
        Some(copy)
            .filter(|&copy| copy < part.count)
            .into_iter()
            .chain(0..part.count)
            .map(|copy| first + copy)
            .find(|&body| is_free(body))
    }

    /// Each route of the layout that the problem has and that can be drawn, with its centre line.
    pub(crate) fn paths(&self, layout: &Layout) -> Vec<(&RouteSpec, Path)> {
        let path = |spec: &RouteSpec| {
            let corners: Vec<Vec3> = layout
                .routes
                .iter()
                .find(|route| route.name == spec.name)?
                .corners
                .iter()
                .map(|&corner| corner.into())
                .collect();
            let is_sound = corners.windows(2).all(|run| {
                (run[1] - run[0]).norm().is_normal()
                    && (run[1] - run[0]).norm() < 1e3 * self.reach()
            });
            let is_in_plane =
                corners.iter().all(|corner| self.dimensions().confined(*corner) == *corner);
            (is_sound && is_in_plane && (2..=Route::MOST_CORNERS).contains(&corners.len()))
                .then(|| Path::through(&corners, spec.bend_radius))
        };
        self.routes.iter().filter_map(|spec| Some((spec, path(spec)?))).collect()
    }

    /// For each of its routes, the course that a layout gives it, or else the direct one.
    pub(crate) fn courses(&self, layout: &Layout) -> Vec<Course> {
        let sound = self.paths(layout);
        let course = |spec: &RouteSpec| {
            let is_sound = sound.iter().any(|(known, _)| known.name == spec.name);
            let given = layout.routes.iter().find(|route| is_sound && route.name == spec.name);
            let corners =
                given.iter().flat_map(|route| &route.corners).map(|&corner| corner.into());
            Course::through(spec, &corners.collect::<Vec<Vec3>>())
        };
        self.routes.iter().map(course).collect()
    }

    /// Each placement of a known part that has a rigid transform: the part, the copy and the pose.
    pub(crate) fn placed_parts(&self, layout: &Layout) -> Vec<(&Part, usize, Pose)> {
        let by_name = self.parts_by_name();
        let placed = |placement: &Placement| {
            Some((
                &self.parts[*by_name.get(placement.part.as_str())?],
                placement.copy,
                placement.pose()?,
            ))
        };
        layout.placements.iter().filter_map(placed).collect()
    }
}

impl Route {
    /// The most corners of one, which bounds the time of a verdict.
    pub(crate) const MOST_CORNERS: usize = 1000;

    /// A route with these corners.
    pub fn new(name: impl Into<String>, corners: Vec<[f64; 3]>) -> Self {
        Self { name: name.into(), corners }
    }
}

impl Placement {
    /// A placement with this transform.
    pub fn new(part: impl Into<String>, copy: usize, transform: [[f64; 4]; 4]) -> Self {
        Self { part: part.into(), copy, transform, container: 0 }
    }

    /// The same in another container.
    #[must_use]
    pub fn in_container(self, container: usize) -> Self {
        Self { container, ..self }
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

    /// Makes a rotation that was only typed with too few digits exact.
    pub(crate) fn square_up(&mut self) {
        let mut rotation = Mat3::from_fn(|row, column| self.transform[row][column]);
        if self.pose().is_none()
            && (rotation * rotation.transpose() - Mat3::identity()).amax() < ROUNDED
        {
            (0..6).for_each(|_| {
                rotation = rotation * 1.5 - rotation * rotation.tr_mul(&rotation) * 0.5
            });
            (0..9).for_each(|entry| {
                self.transform[entry / 3][entry % 3] = rotation[(entry / 3, entry % 3)]
            });
        }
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
