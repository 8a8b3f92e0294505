//! AutoCAD's numbered colours.

/// Drawn black on white, and white on black.
pub(super) const PLAIN: u8 = 7;

pub(super) fn colour(number: u8) -> [u8; 3] {
    const FIRST: [[u8; 3]; 10] = [
        [0; 3],
        [255, 0, 0],
        [255, 255, 0],
        [0, 255, 0],
        [0, 255, 255],
        [0, 0, 255],
        [255, 0, 255],
        [0; 3],
        [128; 3],
        [192; 3],
    ];
    match usize::from(number) {
        number @ ..10 => FIRST[number],
        number @ 250.. => [[51, 91, 132, 173, 214, 255][number - 250]; 3],
        // 24 hues, each in five shades, full and pale.
        number => {
            let (hue, value) = (
                (number / 10 - 1) as f64 / 4.0,
                [255.0, 204.0, 153.0, 127.0, 76.0][number % 10 / 2],
            );
            let saturation = if number % 2 == 0 { 1.0 } else { 0.5 };
            [5.0, 3.0, 1.0].map(|shift: f64| (shift + hue) % 6.0).map(|sector| {
                (value * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))) as u8
            })
        }
    }
}

pub(super) fn nearest(wanted: [u8; 3]) -> u8 {
    let distance = |number: &u8| {
        colour(*number)
            .iter()
            .zip(wanted)
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum::<u32>()
    };
    (1..=u8::MAX).min_by_key(distance).unwrap_or(PLAIN)
}
