//! The rules for how a part may turn.

use crate::geometry::{Mat3, Vec3, right_angle_turns, turn_about, turn_by_degrees};

/// How far an entry of a rotation matrix may be from its rule.
pub(crate) const ROTATION_SLACK: f64 = 1e-6;
const MOST_TURNS: usize = 3600;

/// How a part may be turned from the way it is modelled. No rule allows a mirror image.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Rotation {
    /// Any rotation.
    #[default]
    Free,
    /// The 24 axis-aligned orientations.
    RightAngles,
    /// Any turn about z.
    Upright,
    /// As modelled.
    None,
    /// These turns about z, in degrees.
    Turns(Vec<f64>),
    /// Any turn about this direction.
    About([f64; 3]),
    /// These orientations, each in degrees about x, then y, then z.
    Orientations(Vec<[f64; 3]>),
}

impl Rotation {
    pub(crate) const NAMES: [(&str, Self); 4] = [
        ("free", Self::Free),
        ("right-angles", Self::RightAngles),
        ("upright", Self::Upright),
        ("none", Self::None),
    ];

    pub(super) fn check(&self) -> Result<(), &'static str> {
        let (count, numbers) = match self {
            Self::Turns(degrees) => (degrees.len(), &degrees[..]),
            Self::Orientations(angles) => (angles.len(), angles.as_flattened()),
            Self::About(axis) if !Vec3::from(*axis).norm().is_normal() => {
                return Err("must have an axis with a direction");
            }
            _ => return Ok(()),
        };
        if !(1..=MOST_TURNS).contains(&count) {
            return Err("must list 1 to 3600 turns");
        }
        if numbers.iter().all(|angle| angle.is_finite()) {
            Ok(())
        } else {
            Err("must list finite angles")
        }
    }

    /// What is left of it in a flat scene.
    pub(super) fn in_plane(&self) -> Self {
        match self {
            Self::Free => Self::Upright,
            Self::RightAngles => Self::Turns(vec![0.0, 90.0, 180.0, 270.0]),
            other => other.clone(),
        }
    }

    pub(super) fn leaves_plane(&self) -> bool {
        let own = self.in_plane();
        own.axis().is_some_and(|axis| axis.xy().norm() > 0.0)
            || own
                .listed()
                .into_iter()
                .flatten()
                .any(|turn| (turn * Vec3::z() - Vec3::z()).norm() > 1e-12)
    }

    /// The one direction that it may turn about by any angle, if there is just one.
    pub(super) fn axis(&self) -> Option<Vec3> {
        match self {
            Self::Upright => Some(Vec3::z()),
            Self::About(axis) => Some(Vec3::from(*axis).normalize()),
            _ => None,
        }
    }

    /// Every rotation that the rule allows, if they are finitely many.
    pub(crate) fn listed(&self) -> Option<Vec<Mat3>> {
        match self {
            Self::Free | Self::Upright | Self::About(_) => None,
            Self::Orientations(angles) => {
                Some(angles.iter().copied().map(turn_by_degrees).collect())
            }
            Self::RightAngles => Some(right_angle_turns()),
            Self::None => Some(vec![Mat3::identity()]),
            Self::Turns(degrees) => Some(
                degrees
                    .iter()
                    .map(|angle| turn_about(&(Vec3::z() * (angle % 360.0).to_radians())))
                    .collect(),
            ),
        }
    }

    /// Whether the rule allows a rotation. Made once, since a long list is dear to work out.
    pub(crate) fn test(&self) -> impl Fn(&Mat3) -> bool + use<> {
        let (listed, axis) = (self.listed(), self.axis());
        move |turn| match &listed {
            Some(turns) => turns.iter().any(|allowed| {
                allowed.iter().zip(turn).all(|(a, b)| (a - b).abs() <= ROTATION_SLACK)
            }),
            None => axis.is_none_or(|axis| (turn.tr_mul(&axis) - axis).amax() <= ROTATION_SLACK),
        }
    }
}

impl std::fmt::Display for Rotation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Turns(degrees) => write!(formatter, "{degrees:?}"),
            Self::About(axis) => write!(formatter, "{{ axis = {axis:?} }}"),
            Self::Orientations(angles) => write!(formatter, "{angles:?}"),
            named => write!(formatter, "{:?}", crate::words::name_of(named.clone(), &Self::NAMES)),
        }
    }
}
