//! What the annealer numbers, each with a type of its own so that they cannot be mixed up.

use std::ops::{Index, IndexMut};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(in crate::search) struct $name(u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        id!($name indexes [T]);
        id!($name indexes Vec<T>);
    };
    ($name:ident indexes $list:ty) => {
        impl<T> Index<$name> for $list {
            type Output = T;

            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for $list {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

id!(
    /// A part, with all its copies.
    PartId
);
id!(
    /// One copy of a part.
    BodyId
);
id!(RouteId);

/// What a move is made on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Body(BodyId),
    Route(RouteId),
}

/// One of the two things that a collision, or any other fault, is between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Party {
    Body(BodyId),
    /// Of the room.
    Side(u32),
    /// A wall, an obstacle or a zone.
    Barrier(u32),
    Rule(u32),
    Route(RouteId),
}

impl Party {
    pub fn body(self) -> Option<BodyId> {
        if let Self::Body(body) = self { Some(body) } else { None }
    }

    pub fn route(self) -> Option<RouteId> {
        if let Self::Route(route) = self { Some(route) } else { None }
    }

    /// None if no move can shift it.
    pub fn target(self) -> Option<Target> {
        match self {
            Self::Body(body) => Some(Target::Body(body)),
            Self::Route(route) => Some(Target::Route(route)),
            Self::Side(_) | Self::Barrier(_) | Self::Rule(_) => None,
        }
    }
}
