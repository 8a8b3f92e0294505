//! Placed shapes, as the writers take them.

use std::borrow::Cow;

use std::sync::Arc;

use super::step::Structure;
use crate::geometry::outline::Outline;
use crate::geometry::{Aabb, Mesh, Pose, Triangle, Vec3};

pub(crate) struct Assembly<'a> {
    /// The millimetres in one unit of its lengths.
    pub unit: f64,
    /// Whether it is flat, and any part may be turned over.
    pub may_flip: bool,
    pub pieces: Vec<Piece<'a>>,
    pub instances: Vec<Instance>,
    /// The processing areas by name, in the order that the tool visits them.
    pub sequence: Vec<(String, Aabb)>,
}

/// A shape that instances share.
pub(crate) struct Piece<'a> {
    pub name: String,
    pub mesh: Cow<'a, Mesh>,
    pub origin: Origin,
    /// The centre line of a route, which is how a drawing shows it.
    pub centre_line: Vec<Vec3>,
    /// sRGB and opacity.
    pub colour: [u8; 4],
}

pub(crate) struct Instance {
    pub piece: usize,
    /// Unique in the assembly.
    pub label: String,
    /// The part's name and the copy's number; none for a route or the enclosure.
    pub part: Option<(String, usize)>,
    pub pose: Pose,
}

/// The exact solid that a mesh stands for, if one is known.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Mesh,
    Cuboid([f64; 3]),
    Cylinder {
        diameter: f64,
        height: f64,
    },
    Outline(Arc<Outline>),
    /// Some bodies of a STEP file, or all.
    Step {
        file: Arc<Structure>,
        bodies: Arc<[usize]>,
    },
    /// Straight and bent stretches of a round tube: each one's start, its direction there, and its end.
    Tube {
        radius: f64,
        stretches: Vec<[Vec3; 3]>,
    },
    /// One of these, moved.
    Moved(Box<Origin>, Pose),
}

impl Origin {
    /// What it is before any motion, and those motions together.
    pub fn unmoved(&self) -> (&Self, Pose) {
        let Self::Moved(inner, pose) = self else { return (self, Pose::at(Vec3::zeros())) };
        let (origin, first) = inner.unmoved();
        (origin, pose.after(&first))
    }

    /// The lowest occurrence of its file that holds all of it: its path, and its pose there in millimetres.
    pub fn occurrence(&self) -> Option<(Vec<String>, Pose)> {
        let Self::Step { file, bodies } = self else { return None };
        let lineages = bodies.iter().map(|&body| file.lineage(file.members[body].occurrence));
        let shared = lineages.reduce(|all, next| {
            all.into_iter().zip(next).map_while(|(a, b)| (a == b).then_some(a)).collect()
        })?;
        let steps = shared.iter().map(|&own| file.occurrences[own].step()).collect();
        Some((steps, file.occurrences[*shared.last()?].pose()))
    }

    /// What release 0.1 called it as a body of its own, if that is not its name now.
    pub fn former_name(&self) -> Option<&str> {
        let Self::Step { file, bodies } = self else { return None };
        file.members[*bodies.first()?].former_name.as_deref()
    }

    /// Whether OpenCASCADE left a face of it without triangles.
    pub fn lacks_faces(&self) -> bool {
        matches!(self, Self::Step { file, bodies } if bodies.iter().any(|&body| file.members[body].lacks_faces))
    }
}

impl Assembly<'_> {
    pub(super) fn is_flipped(&self, instance: &Instance) -> bool {
        self.may_flip && instance.pose.is_turned_over()
    }

    /// The placed triangles of some of its instances.
    pub fn triangles<'s>(
        &'s self,
        instances: &'s [Instance],
    ) -> impl Iterator<Item = Triangle> + Clone + 's {
        instances.iter().flat_map(|instance| {
            let mesh = &self.pieces[instance.piece].mesh;
            (0..mesh.faces.len()).map(|face| mesh.triangle(face).moved(&instance.pose))
        })
    }
}

impl Piece<'_> {
    /// Red, green and blue as linear light, from 0 to 1.
    pub fn linear_colour(&self) -> [f64; 3] {
        [0, 1, 2].map(|channel| match f64::from(self.colour[channel]) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        })
    }
}
