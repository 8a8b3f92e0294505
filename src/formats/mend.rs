//! The repairs that every mesh from a file gets, and the words for them.

use crate::geometry::Mesh;
use crate::words::counted;

pub(crate) const NO_VOLUME: &str =
    "it is closed but has no volume, since its faces lie back to back; export it one-sided";

/// Returns a note for each kind of repair.
pub(super) fn mend(mesh: &mut Mesh) -> Vec<String> {
    // A second side hides a crack, and closing a crack can bring two copies together.
    let mut doubles = mesh.drop_doubles();
    let joined = mesh.close_cracks();
    if joined > 0 {
        doubles += mesh.drop_doubles();
    }
    let notes = [
        (doubles > 0).then(|| format!("{} left out", counted(doubles, "repeated triangle"))),
        (joined > 0).then(|| {
            format!("hairline cracks or pinholes were closed at {}", counted(joined, "place"))
        }),
        mesh.hides_its_volume().then(|| format!("cannot be packed: {NO_VOLUME}")),
    ];
    notes.into_iter().flatten().collect()
}
