//! The colours of pictures and exports, in sRGB with opacity.

pub(crate) const BACKGROUND: [u8; 3] = [246, 247, 249];
/// See-through grey, in exports and in pictures.
pub(crate) const ENCLOSURE: [u8; 4] = [170, 178, 189, 64];
pub(crate) const WALL: [u8; 4] = [96, 116, 142, 14];
pub(crate) const OBSTACLE: [u8; 4] = [186, 190, 197, 255];
pub(crate) const KEEP_IN: [u8; 4] = [40, 160, 90, 14];
pub(crate) const KEEP_OUT: [u8; 4] = [235, 140, 20, 26];
pub(crate) const ACCESS: [u8; 4] = [60, 140, 230, 14];
/// Copper.
pub(crate) const ROUTE: [u8; 4] = [214, 134, 72, 255];
/// Dark purple, which shows on every part.
pub(crate) const LINK: [u8; 4] = [72, 0, 96, 255];
pub(crate) const TOOL: [u8; 4] = [30, 40, 55, 255];
pub(crate) const FAULT: [u8; 4] = [245, 35, 30, 255];

/// None is near red, which marks a fault, or near the routes' copper.
const PARTS: [[u8; 3]; 12] = [
    [104, 160, 240],
    [104, 204, 112],
    [246, 204, 84],
    [170, 128, 236],
    [84, 212, 216],
    [240, 150, 214],
    [190, 214, 84],
    [84, 108, 200],
    [52, 156, 136],
    [214, 186, 152],
    [160, 200, 226],
    [150, 96, 160],
];

/// Past the first dozen, each further dozen is tinted in its own way.
pub(crate) fn of_part(index: usize) -> [u8; 4] {
    const TINTS: [[u8; 4]; 5] =
        [[0, 40, 70, 255], [255; 4], [30, 110, 40, 255], [110, 60, 255, 255], [255, 255, 140, 255]];
    let ([red, green, blue], round) = (PARTS[index % PARTS.len()], index / PARTS.len());
    mixed(
        [red, green, blue, 255],
        TINTS[(round + TINTS.len() - 1) % TINTS.len()],
        if round == 0 { 0.0 } else { 0.3 },
    )
}

/// Red, with a trace of the part's own colour so that neighbours can still be told apart.
pub(crate) fn at_fault(index: usize) -> [u8; 4] {
    mixed(FAULT, of_part(index), 0.2)
}

pub(crate) fn mixed(first: [u8; 4], second: [u8; 4], share: f64) -> [u8; 4] {
    [0, 1, 2, 3].map(|channel| {
        (f64::from(first[channel]) * (1.0 - share) + f64::from(second[channel]) * share).round()
            as u8
    })
}

pub(crate) fn see_through(colour: [u8; 4]) -> [u8; 4] {
    let [red, green, blue, _] = mixed(colour, [0, 0, 0, 255], 0.25);
    [red, green, blue, 20]
}
