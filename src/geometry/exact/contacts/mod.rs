//! The places where two solids nearly touch or slightly overlap, each with a normal and a gap.
//!
//! Nearby triangles only propose witnesses: vertices, face centres, and points on edges that pass
//! or pierce the other surface. Each witness is then measured against the whole other solid, so
//! that a seam between two triangles never acts as an obstacle.

mod witnesses;

use rustc_hash::FxHashMap;

use super::{Placed, near_faces};
use crate::geometry::{Material, Pose, Solid, Vec3};
use witnesses::{Piercing, Proposals, Witness};

/// In the frame that the two solids are placed in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub point: Vec3,
    /// The way the first solid must move to widen the gap.
    pub normal: Vec3,
    /// Negative where the solids overlap.
    pub gap: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct ContactQuery {
    /// Wider gaps are no contacts.
    pub reach: f64,
    /// Of the contacts within about this distance that push the same way, the closest is kept.
    pub spacing: f64,
    /// Witnesses are sunk this far into their own solid, so that none lies exactly on an edge of
    /// the other.
    pub inset: f64,
}

/// Faces whose normals have a smaller cosine meet in a ridge.
const RIDGE_COSINE: f64 = 0.8;

impl ContactQuery {
    pub fn between(&self, a: Placed, b: Placed) -> Vec<Contact> {
        let mut proposals = [Proposals::default(), Proposals::default()];
        near_faces(a, b, self.reach, |faces, triangles| {
            self.propose([a.solid, b.solid], faces, triangles, &mut proposals);
            self.reach
        });
        let crossed = proposals.iter().any(|side| !side.piercings.is_empty());
        let mut contacts = Vec::new();
        for ((own, other, sign), mut proposed) in
            [(a, b, 1.0), (b, a, -1.0)].into_iter().zip(proposals)
        {
            let to_other = own.pose.relative_to(&other.pose);
            let placed = |Contact { point, normal, gap }| Contact {
                point: other.pose.apply(&point),
                normal: other.pose.rotation * normal * sign,
                gap,
            };
            proposed
                .piercings
                .sort_unstable_by(|a, b| a.ends.cmp(&b.ends).then(a.share.total_cmp(&b.share)));
            let ridges = proposed
                .piercings
                .windows(2)
                .filter_map(|pair| self.across_ridge(own.solid, &to_other, other.solid, pair));
            contacts.extend(ridges.map(placed));
            let measured = self.witnesses(own.solid, proposed).into_iter().filter_map(|witness| {
                let normal = to_other.rotation * witness.normal;
                let point = to_other.apply(&witness.point) - normal * self.inset;
                let (push, gap) = self.measure(
                    &Witness { point, normal },
                    own.solid.closed,
                    other.solid,
                    crossed,
                )?;
                Some(placed(Contact { point, normal: push, gap }))
            });
            contacts.extend(measured);
        }
        self.thinned(contacts)
    }

    /// The contacts with a flat wall: the points with `outward · point = offset`.
    pub fn with_wall(&self, body: Placed, outward: &Vec3, offset: f64) -> Vec<Contact> {
        let direction = body.pose.rotation.tr_mul(outward);
        let wall = offset - outward.dot(&body.pose.translation);
        let surface = &body.solid.surface;
        let mut contacts = Vec::new();
        surface.faces_in(
            |bounds| wall - bounds.reach(&direction) < self.reach,
            |face| {
                let corners = surface
                    .mesh
                    .triangle(face)
                    .0
                    .map(|corner| (corner, wall - corner.dot(&direction)));
                contacts.extend(corners.iter().filter(|(_, gap)| *gap < self.reach).map(
                    |(corner, gap)| Contact {
                        point: body.pose.apply(corner),
                        normal: -outward,
                        gap: *gap,
                    },
                ));
            },
        );
        self.thinned(contacts)
    }

    /// The contact, in `host`'s frame, of an edge that cuts through a ridge. The ridge's two faces
    /// would push it nearly opposite ways; the way out is square to both the edge and the ridge.
    fn across_ridge(
        &self,
        solid: &Solid,
        to_host: &Pose,
        host: &Solid,
        piercings: &[Piercing],
    ) -> Option<Contact> {
        let [entry, exit] = piercings else { return None };
        let [from, to] =
            entry.ends.map(|vertex| to_host.apply(&solid.surface.mesh.vertices[vertex as usize]));
        let (front, back) = (host.face_normal(entry.face)?, host.face_normal(exit.face)?);
        let (inwards, outwards) = (-front.dot(&(to - from)), back.dot(&(to - from)));
        if entry.ends != exit.ends
            || inwards <= 0.0
            || outwards <= 0.0
            || front.dot(&back) > RIDGE_COSINE
        {
            return None;
        }
        let way_out = front * outwards + back * inwards;
        let depth = inwards * outwards * (exit.share - entry.share) / way_out.norm();
        let facing = to_host.rotation
            * (solid.normals[entry.ends[0] as usize] + solid.normals[entry.ends[1] as usize]);
        let point = from.lerp(&to, 0.5 * (entry.share + exit.share));
        (depth < 2.0 * self.reach && way_out.dot(&facing) < 0.0).then(|| Contact {
            point,
            normal: way_out.normalize(),
            gap: -depth,
        })
    }

    /// The way out of `host` from a witness in its frame, and the signed distance.
    fn measure(
        &self,
        witness: &Witness,
        has_sides: bool,
        host: &Solid,
        crossed: bool,
    ) -> Option<(Vec3, f64)> {
        let point = &witness.point;
        let nearest = host.surface.nearest_where(
            point,
            if crossed { 4.0 * self.reach } else { self.reach },
            |_| true,
        )?;
        let away = (point - nearest.point).try_normalize(0.0).or(host.face_normal(nearest.face))?;
        // A sheet has no inside; a witness that it lies behind has gone through it.
        if host.material == Material::Sheet
            && crossed
            && has_sides
            && away.dot(&witness.normal) > 0.3
        {
            return (nearest.distance < self.reach).then_some((-away, -nearest.distance));
        }
        let plainly_outside =
            host.face_normal(nearest.face).is_some_and(|normal| normal.dot(&away) > 0.9);
        if plainly_outside || !host.is_material(point) {
            let faces_it = !has_sides || away.dot(&witness.normal) < 0.0;
            return (faces_it && nearest.distance < self.reach).then_some((away, nearest.distance));
        }
        // The nearest way out may be sideways, past a face that the witness is flush with.
        let opposes = |face: usize| {
            host.face_normal(face).is_some_and(|normal| normal.dot(&witness.normal) < -0.05)
        };
        let exit = host
            .surface
            .nearest_where(point, nearest.distance + self.reach, opposes)
            .unwrap_or(nearest);
        let push = (exit.point - point).try_normalize(0.0).or(host.face_normal(exit.face))?;
        Some((push, -exit.distance))
    }

    fn thinned(&self, contacts: Vec<Contact>) -> Vec<Contact> {
        let mut closest: FxHashMap<[[i32; 3]; 2], Contact> = FxHashMap::default();
        for contact in contacts {
            let key = [cell_of(&contact.point, self.spacing), cell_of(&contact.normal, 0.7)];
            let kept = closest.entry(key).or_insert(contact);
            if contact.gap < kept.gap {
                *kept = contact;
            }
        }
        closest.into_values().collect()
    }
}

fn cell_of(point: &Vec3, size: f64) -> [i32; 3] {
    [0, 1, 2].map(|axis| (point[axis] / size).round() as i32)
}
