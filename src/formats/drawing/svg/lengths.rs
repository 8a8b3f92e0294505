//! Lengths, the page, and viewports within it.

use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::Viewport;
use crate::words::excerpt;

/// The millimetres in one of CSS's pixels.
pub(super) const PIXEL: f64 = 25.4 / 96.0;

pub(super) struct Page {
    /// From user units to pixels, or to the numbers of a page that has no unit.
    pub to_page: Affine,
    pub height: f64,
    /// In user units.
    pub view: Option<Rect>,
    pub states_units: bool,
}

pub(super) fn parsed<T: std::str::FromStr>(
    name: &str,
    text: Option<&str>,
) -> Result<Option<T>, String> {
    text.map(|text| text.trim().parse().map_err(|_| unreadable(name, text))).transpose()
}

pub(super) fn unreadable(name: &str, text: &str) -> String {
    format!("has {name}={}, which cannot be read", excerpt(text))
}

/// None if it depends on a font, or is a percentage of nothing.
pub(super) fn in_pixels(length: Length, whole: Option<f64>) -> Option<f64> {
    let pixels = match length.unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 10.0 / PIXEL,
        LengthUnit::Mm => 1.0 / PIXEL,
        LengthUnit::Pt => 96.0 / 72.0,
        LengthUnit::Pc => 16.0,
        LengthUnit::Percent => whole? / 100.0,
        LengthUnit::Em | LengthUnit::Ex => return None,
    };
    Some(length.number * pixels)
}

/// What a percentage under that name is of.
pub(super) fn whole_for(name: &str, viewport: Viewport) -> Option<f64> {
    viewport.map(|size| match name {
        "r" => size.to_vec2().hypot() / 2f64.sqrt(),
        _ if name == "width" || name.contains('x') => size.width,
        _ => size.height,
    })
}

/// An element's `viewBox`, the map that scales it to a viewport at the origin, and the shift that aligns it.
pub(super) fn fit(
    node: Node,
    sizes: [Option<f64>; 2],
) -> Result<Option<(Rect, Affine, Vec2)>, String> {
    let Some(view) = parsed::<ViewBox>("viewBox", node.attribute("viewBox"))? else {
        return Ok(None);
    };
    let ratio: AspectRatio =
        parsed("preserveAspectRatio", node.attribute("preserveAspectRatio"))?.unwrap_or_default();
    let [across, down] =
        [sizes[0].map(|width| width / view.w), sizes[1].map(|height| height / view.h)];
    let [across, down] = [across.or(down), down.or(across)].map(|scale| scale.unwrap_or(1.0));
    let even = if ratio.slice { across.max(down) } else { across.min(down) };
    let scales = if ratio.align == Align::None { [across, down] } else { [even; 2] };
    let share = |firsts: [Align; 3], lasts: [Align; 3]| {
        0.5 * f64::from(
            1 - i8::from(firsts.contains(&ratio.align)) + i8::from(lasts.contains(&ratio.align)),
        )
    };
    let spare = Vec2::new(
        (across - scales[0])
            * view.w
            * share(
                [Align::XMinYMin, Align::XMinYMid, Align::XMinYMax],
                [Align::XMaxYMin, Align::XMaxYMid, Align::XMaxYMax],
            ),
        (down - scales[1])
            * view.h
            * share(
                [Align::XMinYMin, Align::XMidYMin, Align::XMaxYMin],
                [Align::XMinYMax, Align::XMidYMax, Align::XMaxYMax],
            ),
    );
    let map =
        Affine::scale_non_uniform(scales[0], scales[1]) * Affine::translate((-view.x, -view.y));
    Ok(Some((Rect::from_origin_size((view.x, view.y), (view.w, view.h)), map, spare)))
}

impl Page {
    /// The corner of the `viewBox` is the origin, wherever the page would show it.
    pub fn of(root: Node) -> Result<Self, String> {
        let size =
            |name| parsed::<Length>(name, root.attribute(name).filter(|text| *text != "auto"));
        let sizes = [size("width")?, size("height")?]
            .map(|size| size.filter(|size| in_pixels(*size, None).is_some()));
        let states_units = sizes.iter().flatten().any(|size| size.unit != LengthUnit::None);
        let [width, height] = sizes.map(|size| in_pixels(size?, None));
        Ok(match fit(root, [width, height])? {
            Some((view, to_page, _)) => Self {
                to_page,
                height: view.height() * to_page.as_coeffs()[3],
                view: Some(view),
                states_units,
            },
            None => Self {
                to_page: Affine::IDENTITY,
                height: height.unwrap_or(0.0),
                view: width.zip(height).map(|size| Size::from(size).to_rect()),
                states_units,
            },
        })
    }
}
