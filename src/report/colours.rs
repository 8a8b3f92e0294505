//! The colours that tell parts apart.

/// See-through grey.
pub(crate) const ENCLOSURE: [u8; 4] = [170, 178, 189, 64];

/// Copper.
pub(crate) const ROUTE: [u8; 4] = [200, 117, 51, 255];

/// Hues a golden angle apart, so that any run of parts differs, at two levels of lightness.
pub(crate) fn of_part(index: usize) -> [u8; 4] {
    let hue = (0.58 + 0.381_966 * index as f64).fract() * 6.0;
    let (value, saturation) = if index.is_multiple_of(2) { (0.85, 0.55) } else { (0.72, 0.65) };
    let channel = |offset: f64| {
        let sector = (offset + hue) % 6.0;
        (255.0 * value * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))).round()
            as u8
    };
    [channel(5.0), channel(3.0), channel(1.0), 255]
}
