//! Refuses a mesh that there is plainly no memory for, since a failed allocation ends the process.

use crate::error::{Flaw, Place};

/// What each triangle needs besides what is held already: while a file is read, and to make a
/// solid of it afterwards.
const READING_BYTES: usize = 150;
const WORKING_BYTES: usize = 230;
/// A reader that cannot know its count beforehand asks once in this many triangles.
const STRIDE: usize = 1 << 15;

pub(super) fn check_to_read(triangles: usize) -> Result<(), Flaw> {
    check(triangles, READING_BYTES)
}

/// For a count that has just grown by `added`.
pub(super) fn check_as_read(triangles: usize, added: usize) -> Result<(), Flaw> {
    if triangles % STRIDE < added { check_to_read(triangles) } else { Ok(()) }
}

pub(super) fn check_to_use(triangles: usize) -> Result<(), Flaw> {
    check(triangles, WORKING_BYTES)
}

/// Asks for the memory and gives it back untouched, which costs next to nothing.
fn check(triangles: usize, bytes_each: usize) -> Result<(), Flaw> {
    let (mut probe, bytes) = (Vec::<u8>::new(), triangles.saturating_mul(bytes_each));
    let granted = probe.try_reserve_exact(bytes);
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&mut probe);
    granted.map_err(|_| {
        let cause = format!(
            "there is not enough memory: {triangles} triangles need another {} MiB, which the \
             system refuses; export a coarser mesh, or allow more memory",
            bytes >> 20
        );
        Flaw::new(Place::File, cause)
    })
}
