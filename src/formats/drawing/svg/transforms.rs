//! Transforms, as SVG and CSS write them.

use kurbo::{Affine, Rect, Vec2};
use svgtypes::{Angle, Length, Transform, TransformOrigin};

use super::Viewport;
use super::lengths::{in_pixels, parsed, unreadable};
use super::style::Declared;
use crate::formats::drawing::Figure;
use crate::geometry::Aabb;
use crate::geometry::outline::curve::flatten;

/// An element's box is found to this share of its size.
const BOX_ERROR: f64 = 1e-6;

pub(super) fn object_box(figures: &[Figure]) -> Rect {
    let error = BOX_ERROR * Aabb::enclosing(figures.iter().map(Figure::bounds)).size().norm();
    let Aabb { low, high } = Aabb::around(
        figures.iter().flat_map(|own| &own.chains).flat_map(|chain| flatten(chain, error)),
    );
    Rect::new(low.x, low.y, high.x, high.y)
}

/// Of an element that draws `figures`.
pub(super) fn transform(
    own: &Declared,
    viewport: Viewport,
    figures: &[Figure],
) -> Result<Affine, String> {
    let Some(text) = own.some("transform") else { return Ok(Affine::IDENTITY) };
    let is_of_object = own.is("transform-box", "view-box") == Some(false);
    let reference =
        if is_of_object { Some(object_box(figures)) } else { viewport.map(|size| size.to_rect()) };
    let offset = |x: Length, y: Length| {
        Some(Vec2::new(
            in_pixels(x, reference.map(|own| own.width()))?,
            in_pixels(y, reference.map(|own| own.height()))?,
        ))
    };
    let origin = match parsed::<TransformOrigin>("transform-origin", own.get("transform-origin"))? {
        Some(origin) => offset(origin.x_offset, origin.y_offset)
            .ok_or("has a relative `transform-origin`; give it as numbers")?,
        None => Vec2::ZERO,
    } + reference.unwrap_or_default().origin().to_vec2();
    let map = match text.parse() {
        Ok(Transform { a, b, c, d, e, f }) => Affine::new([a, b, c, d, e, f]),
        Err(_) => text
            .split_terminator(')')
            .try_fold(Affine::IDENTITY, |all, call| Some(all * function(call, &offset)?))
            .ok_or_else(|| unreadable("transform", text))?,
    };
    Ok(Affine::translate(origin) * map * Affine::translate(-origin))
}

/// One of CSS's, up to its closing bracket.
fn function(call: &str, offset: &impl Fn(Length, Length) -> Option<Vec2>) -> Option<Affine> {
    let (name, arguments) = call.split_once('(')?;
    let words =
        Vec::from_iter(arguments.split([',', ' ']).map(str::trim).filter(|word| !word.is_empty()));
    let angle = |word: &str| Some(word.parse::<Angle>().ok()?.to_degrees().to_radians());
    let factor = |word: &str| in_pixels(word.parse().ok()?, Some(1.0));
    let shift =
        |x: &str, y: &str| Some(Affine::translate(offset(x.parse().ok()?, y.parse().ok()?)?));
    let skew = |x: &str, y: &str| Some(Affine::skew(angle(x)?.tan(), angle(y)?.tan()));
    let scale = |x: &str, y: &str| Some(Affine::scale_non_uniform(factor(x)?, factor(y)?));
    match (name.trim().to_ascii_lowercase().as_str(), &words[..]) {
        ("translate" | "translatex", [x]) => shift(x, "0"),
        ("translate", [x, y]) | ("translate3d", [x, y, _]) => shift(x, y),
        ("translatey", [y]) => shift("0", y),
        ("scale", [both]) => scale(both, both),
        ("scale", [x, y]) | ("scale3d", [x, y, _]) => scale(x, y),
        ("scalex", [x]) => scale(x, "1"),
        ("scaley", [y]) => scale("1", y),
        ("rotate" | "rotatez", [turn]) => angle(turn).map(Affine::rotate),
        ("skew" | "skewx", [x]) => skew(x, "0"),
        ("skew", [x, y]) => skew(x, y),
        ("skewy", [y]) => skew("0", y),
        ("matrix", _) => words
            .iter()
            .map(|word| word.parse().ok())
            .collect::<Option<Vec<f64>>>()?
            .try_into()
            .ok()
            .map(Affine::new),
        _ => None,
    }
}
