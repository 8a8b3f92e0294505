//! The annealer's mechanisms, each of which a benchmark can turn off to see what it is worth.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mechanism {
    /// Without it, all moves are as likely.
    Hustin,
    /// Without it, the finest resolution is used throughout.
    Resolution,
    /// Without it, the temperature falls geometrically.
    Schedule,
    /// Without it, no move that raises the cost is accepted.
    Temperature,
    Weights,
    Simd,
    Tables,
    /// Without it, a part looks for room at a few random poses.
    Rasters,
    /// Without it, the small parts are never set aside.
    Staging,
}

#[cfg(feature = "internals")]
impl Mechanism {
    pub const NAMES: [(&str, Self); 9] = [
        ("hustin", Self::Hustin),
        ("resolution", Self::Resolution),
        ("schedule", Self::Schedule),
        ("temperature", Self::Temperature),
        ("weights", Self::Weights),
        ("simd", Self::Simd),
        ("tables", Self::Tables),
        ("rasters", Self::Rasters),
        ("staging", Self::Staging),
    ];
}
