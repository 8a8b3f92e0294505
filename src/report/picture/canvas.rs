//! Draws items on the CPU: a depth buffer with flat shading, then outlines, then glass and wires.

use std::io::{self, Write};

use super::{AMBIENT, Camera, Item, LIGHT, Look};
use crate::report::colours::BACKGROUND;

type Point = nalgebra::Vector3<f32>;

/// Samples along each side of a pixel.
const SAMPLES: usize = 2;
/// Neighbouring samples are parted by an outline if their normals have a smaller cosine.
const CREASE_COSINE: f32 = 0.82;
/// Or if their depths differ by more samples than this.
const DEPTH_STEP: f32 = 9.0;
/// The brightness of an outline between two items, and of one within an item.
const OUTLINE: [f32; 2] = [0.35, 0.62];
/// Lines show through what is no more than this many samples before them, and glass does not.
const DEPTH_BIAS: f32 = 1.5;
/// How much of a line's colour covers what is behind it.
const LINE_OPACITY: f32 = 0.7;

/// The least distance between labels, as a share of the height.
const LABEL_SPACING: f64 = 0.045;

pub(crate) struct Picture {
    pub size: [usize; 2],
    /// By rows from the top.
    pub pixels: Vec<[u8; 3]>,
    /// The body that each pixel shows, counted from 1.
    bodies: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Sample {
    /// Greater is nearer.
    depth: f32,
    /// The item's index, counted from 1.
    item: u32,
    colour: [u8; 3],
    normal: [i8; 3],
}

struct Canvas {
    size: [usize; 2],
    samples: Vec<Sample>,
}

impl Picture {
    pub fn draw(items: &[Item], camera: &Camera, size: [usize; 2]) -> Self {
        let empty = Sample { depth: f32::MIN, item: 0, colour: BACKGROUND, normal: [0; 3] };
        let fine = size.map(|length| length * SAMPLES);
        let mut canvas = Canvas { size: fine, samples: vec![empty; fine[0] * fine[1]] };
        let project = |item: &Item| -> Vec<Point> {
            let (pose, scale) = (camera.view().after(&item.pose), fine[1] as f64 / camera.span);
            let vertices =
                item.figure.mesh.vertices.iter().map(|vertex| (pose.apply(vertex) * scale).cast());
            vertices
                .map(|at: Point| {
                    Point::new(0.5 * fine[0] as f32 + at.x, 0.5 * fine[1] as f32 - at.y, at.z)
                })
                .collect()
        };
        let is_opaque = |item: &Item| matches!(item.look, Look::Solid | Look::Plain);
        for (number, item) in (1..).zip(items).filter(|(_, item)| is_opaque(item)) {
            canvas.faces(item, &project(item), |sample, depth, colour, normal| {
                if depth > sample.depth {
                    *sample = Sample { depth, item: number, colour, normal };
                }
            });
        }
        canvas.outline(items);
        for item in items.iter().filter(|item| item.look == Look::Glass) {
            let (points, opacity) = (project(item), f32::from(item.colour[3]) / 255.0);
            canvas.faces(item, &points, |sample, depth, colour, _| {
                if depth > sample.depth + DEPTH_BIAS {
                    sample.blend(colour, opacity);
                }
            });
            canvas.creases(item, &points);
        }
        for item in items.iter().filter(|item| item.look == Look::Wires) {
            canvas.creases(item, &project(item));
        }
        canvas.reduced(items)
    }

    /// Whether it shows nothing at all.
    pub fn is_blank(&self) -> bool {
        self.pixels.iter().all(|pixel| *pixel == self.pixels[0])
    }

    /// For each body that shows enough of itself, a place well within it, as shares of the size.
    pub fn labels(&self, least_pixels: usize) -> Vec<(usize, [f64; 2])> {
        let mut places = std::collections::BTreeMap::<u32, Vec<[f64; 2]>>::new();
        for (index, &body) in
            self.bodies.iter().enumerate().step_by(7).filter(|(_, body)| **body > 0)
        {
            let place = [index % self.size[0], index / self.size[0]].map(|step| step as f64);
            places.entry(body).or_default().push(place);
        }
        let apart = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let mut taken: Vec<[f64; 2]> = Vec::new();
        let label = |(body, places): (u32, Vec<[f64; 2]>)| {
            let mean = [0, 1].map(|axis| {
                places.iter().map(|place| place[axis]).sum::<f64>() / places.len() as f64
            });
            let is_free = |place: &&[f64; 2]| {
                7 * places.len() >= least_pixels
                    && taken
                        .iter()
                        .all(|other| apart(place, other) > LABEL_SPACING * self.size[1] as f64)
            };
            let nearest = *places
                .iter()
                .filter(is_free)
                .min_by(|a, b| apart(a, &mean).total_cmp(&apart(b, &mean)))?;
            taken.push(nearest);
            Some((body as usize - 1, [0, 1].map(|axis| nearest[axis] / self.size[axis] as f64)))
        };
        places.into_iter().filter_map(label).collect()
    }

    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        encoder.set_filter(png::Filter::Sub);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}

impl Sample {
    fn blend(&mut self, colour: [u8; 3], opacity: f32) {
        let share = (256.0 * opacity) as u32;
        for (own, other) in self.colour.iter_mut().zip(colour) {
            *own = ((u32::from(*own) * (256 - share) + u32::from(other) * share + 128) >> 8) as u8;
        }
    }
}

impl Canvas {
    /// Visits each sample that a face covers, with the face's depth there, its colour and its normal.
    fn faces(
        &mut self,
        item: &Item,
        points: &[Point],
        mut visit: impl FnMut(&mut Sample, f32, [u8; 3], [i8; 3]),
    ) {
        let [width, height] = self.size;
        // Samples lie at whole coordinates, and a span holds its start but not its end.
        let step = |at: f32, most: usize| {
            let whole = at as usize;
            whole.saturating_add(usize::from((whole as f32) < at)).min(most)
        };
        for face in &item.figure.mesh.faces {
            let [mut top, mut middle, mut bottom] = face.map(|corner| points[corner as usize]);
            if top.y > middle.y {
                (top, middle) = (middle, top);
            }
            if middle.y > bottom.y {
                (middle, bottom) = (bottom, middle);
            }
            if top.y > middle.y {
                (top, middle) = (middle, top);
            }
            let rows = step(top.y, height)..step(bottom.y, height);
            let across = (middle - top).cross(&(bottom - top));
            if rows.is_empty() || across.z == 0.0 {
                continue;
            }
            let normal =
                Point::new(across.x, -across.y, across.z) / (across.norm() * across.z.signum());
            let light = AMBIENT + (1.0 - AMBIENT) * normal.dot(&Point::from(LIGHT)).max(0.0);
            let colour = [0, 1, 2].map(|channel| (f32::from(item.colour[channel]) * light) as u8);
            let normal = [0, 1, 2].map(|axis| (127.0 * normal[axis]) as i8);
            for row in rows {
                let on = |from: Point, to: Point| {
                    from + (to - from) * ((row as f32 - from.y) / (to.y - from.y))
                };
                let (long, short) = (
                    on(top, bottom),
                    if (row as f32) < middle.y { on(top, middle) } else { on(middle, bottom) },
                );
                let (left, right) = if long.x < short.x { (long, short) } else { (short, long) };
                let slope = (right.z - left.z) / (right.x - left.x);
                for column in step(left.x, width)..step(right.x, width) {
                    let depth = left.z + slope * (column as f32 - left.x);
                    visit(&mut self.samples[row * width + column], depth, colour, normal);
                }
            }
        }
    }

    fn creases(&mut self, item: &Item, points: &[Point]) {
        for ends in item.figure.creases() {
            self.line(ends.map(|end| points[end as usize]), item);
        }
    }

    fn line(&mut self, [from, to]: [Point; 2], item: &Item) {
        let [red, green, blue, _] = item.colour;
        let ([width, height], way) = (self.size, to - from);
        let steps = (way.xy().amax().ceil() as usize).clamp(1, 8 * (width + height));
        let across = if way.x.abs() > way.y.abs() { [0.0, 1.0] } else { [1.0, 0.0] };
        let is_wire = item.look == Look::Wires;
        let thickness = if is_wire { 2 * SAMPLES } else { SAMPLES };
        for at in (0..=steps).map(|step| from + way * (step as f32 / steps as f32)) {
            for offset in (0..thickness).map(|offset| offset as f32) {
                let (x, y) = (at.x + across[0] * offset, at.y + across[1] * offset);
                if (0.0..width as f32).contains(&x) && (0.0..height as f32).contains(&y) {
                    let sample = &mut self.samples[y as usize * width + x as usize];
                    if is_wire || at.z + 2.0 * DEPTH_BIAS > sample.depth {
                        sample.blend([red, green, blue], LINE_OPACITY);
                    }
                }
            }
        }
    }

    /// Darkens the samples on either side of a silhouette or a crease.
    fn outline(&mut self, items: &[Item]) {
        let width = self.size[0];
        let item = |sample: &Sample| items.get((sample.item as usize).wrapping_sub(1));
        let brightness = |a: &Sample, b: &Sample| {
            if a.item != b.item {
                let [first, second] = [a, b].map(|sample| item(sample).and_then(|item| item.body));
                return (first.is_none() || first != second).then_some(OUTLINE[0]);
            }
            if a.item == 0 || (a.normal == b.normal && (a.depth - b.depth).abs() <= DEPTH_STEP) {
                return None;
            }
            let cosine: i32 =
                (0..3).map(|axis| i32::from(a.normal[axis]) * i32::from(b.normal[axis])).sum();
            // A face seen nearly edge on falls away quickly by itself.
            let steepness = 127.0 / f32::from(a.normal[2].min(b.normal[2]).max(1));
            let is_parted = (cosine as f32) < CREASE_COSINE * 127.0 * 127.0
                || (a.depth - b.depth).abs() > DEPTH_STEP.max(2.0 * steepness);
            (is_parted && item(a)?.look == Look::Solid).then_some(OUTLINE[1])
        };
        let mut darkened = Vec::new();
        for (index, rest) in self.samples.windows(width + 1).enumerate() {
            for offset in [1, width] {
                if let Some(brightness) = brightness(&rest[0], &rest[offset]) {
                    darkened.extend([(index, brightness), (index + offset, brightness)]);
                }
            }
        }
        let mut is_dark = vec![false; self.samples.len()];
        for (index, brightness) in darkened {
            if self.samples[index].item != 0 && !std::mem::replace(&mut is_dark[index], true) {
                self.samples[index].blend([0; 3], 1.0 - brightness);
            }
        }
    }

    fn reduced(&self, items: &[Item]) -> Picture {
        let size = self.size.map(|length| length / SAMPLES);
        let (mut pixels, mut bodies) =
            (Vec::with_capacity(size[0] * size[1]), Vec::with_capacity(size[0] * size[1]));
        for rows in self.samples.chunks_exact(SAMPLES * self.size[0]) {
            for first in (0..self.size[0]).step_by(SAMPLES) {
                let mut sum = [0u16; 3];
                for index in 0..SAMPLES * SAMPLES {
                    let colour =
                        rows[first + index / SAMPLES * self.size[0] + index % SAMPLES].colour;
                    sum = [0, 1, 2].map(|channel| sum[channel] + u16::from(colour[channel]));
                }
                pixels.push(sum.map(|sum| (sum / (SAMPLES * SAMPLES) as u16) as u8));
                let body = items
                    .get((rows[first].item as usize).wrapping_sub(1))
                    .and_then(|item| item.body);
                bodies.push(body.map_or(0, |body| body as u32 + 1));
            }
        }
        Picture { size, pixels, bodies }
    }
}
