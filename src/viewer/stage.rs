//! What the window shows of a moment, and from where.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::player::Player;
use crate::geometry::{Aabb, Vec3};
use crate::problem::Problem;
use crate::report::colours;
use crate::report::picture::{Camera, Detail, Insides, Item, Scenery, Shot, Side};
use crate::verify::gaps::{self, Among, Gap};

const GAP_TIME: Duration = Duration::from_secs(1);
/// Until the user moves it, the camera frames anew once the scene's size is off by this factor.
const REFRAMING: f64 = 1.12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Meshes,
    Cells,
    Spheres,
}

/// The user's choices of what is drawn.
#[derive(Clone, PartialEq)]
pub(super) struct Choices {
    pub mode: Mode,
    /// None follows the search.
    pub level: Option<usize>,
    pub shows_enclosure: bool,
    pub is_hidden: Vec<bool>,
    pub selected: Option<usize>,
}

pub(super) struct Stage<'a> {
    pub problem: &'a Problem,
    pub player: Player,
    pub choices: Choices,
    pub camera: Camera,
    /// Whether the camera still frames the scene by itself.
    pub is_framed: bool,
    /// The axis across which the scene is cut, and where, as a share of its size.
    pub section: (Option<usize>, f64),
    pub shot: Shot,
    pub bounds: Aabb,
    pub items: Vec<Item>,
    /// The selected part's, once it has been measured.
    pub nearest: Option<Option<Gap>>,
    pub insides: Option<Insides>,
    building: Option<JoinHandle<Insides>>,
    scenery: Scenery<'a>,
    /// What the items were made for.
    drawn: Option<(u64, Choices)>,
}

impl<'a> Stage<'a> {
    pub fn new(problem: &'a Problem, player: Player) -> Self {
        let (scenery, shot) = (Scenery::new(problem), player.shot(problem));
        let bounds = scenery.bounds(&shot);
        Self {
            problem,
            player,
            choices: Choices {
                mode: Mode::Meshes,
                level: None,
                shows_enclosure: true,
                is_hidden: vec![false; problem.copies()],
                selected: None,
            },
            camera: Camera::framing(&bounds, Side::usual(problem), 1.0),
            is_framed: true,
            section: (None, 0.5),
            shot,
            bounds,
            items: Vec::new(),
            nearest: None,
            insides: None,
            building: None,
            scenery,
            drawn: None,
        }
    }

    pub fn level(&self) -> usize {
        let of_search =
            self.player.snapshot().and_then(|snapshot| snapshot.octree).map(|(level, _)| level);
        self.choices.level.or(of_search).unwrap_or(0)
    }

    pub fn is_building(&self) -> bool {
        self.building.is_some()
    }

    /// Brings the items up to date, and returns whether anything changed.
    pub fn refresh(&mut self, aspect: f64) -> bool {
        self.build_insides();
        let wanted = Some((self.player.version, self.choices.clone()));
        let has_changed = wanted != self.drawn;
        if has_changed {
            self.shot = self.player.shot(self.problem);
            // The camera frames the whole load, wherever its parts are on their way.
            self.bounds = self.scenery.bounds(&self.shot);
            self.player.unloading.iter().for_each(|unloading| unloading.apply(&mut self.shot));
            self.items = self.make_items();
            (self.drawn, self.nearest) = (wanted, None);
        }
        let mut framed = self.camera;
        framed.frame(&self.bounds, aspect);
        let is_off = (framed.span / self.camera.span).ln().abs() > REFRAMING.ln();
        if self.is_framed && (is_off || !self.player.is_moving()) {
            self.camera = framed;
        }
        let unmeasured = self.choices.selected.filter(|_| {
            self.nearest.is_none() && !self.player.is_moving() && !self.player.is_holding()
        });
        if let Some(body) = unmeasured {
            let gaps = gaps::narrowest(
                self.problem,
                &self.shot.poses,
                Among::Body(body),
                1,
                Instant::now() + GAP_TIME,
            );
            self.nearest = Some(gaps.and_then(|mut gaps| gaps.pop()));
        }
        has_changed
    }

    /// On another thread, since it takes seconds for large scenes.
    fn build_insides(&mut self) {
        if let Some(built) = self.building.take_if(|building| building.is_finished()) {
            (self.insides, self.drawn) = (built.join().ok(), None);
            if self.insides.is_none() {
                self.choices.mode = Mode::Meshes;
            }
        }
        if self.choices.mode != Mode::Meshes && self.insides.is_none() && self.building.is_none() {
            let cell =
                self.player.snapshot().and_then(|snapshot| snapshot.octree).map(|(_, cell)| cell);
            let problem = Arc::new(self.problem.clone());
            self.building =
                std::thread::Builder::new().spawn(move || Insides::build(&problem, cell)).ok();
        }
    }

    fn make_items(&self) -> Vec<Item> {
        let Choices { mode, is_hidden, selected, shows_enclosure, .. } = &self.choices;
        let detail = match (mode, &self.insides) {
            (Mode::Cells, Some(insides)) => Detail::Cells(insides, self.level()),
            (Mode::Spheres, Some(insides)) => Detail::Spheres(insides),
            _ => Detail::Meshes,
        };
        let mut items = self.scenery.parts(&self.shot, detail);
        items.retain(|item| item.body.is_none_or(|body| !is_hidden[body]));
        for item in items.iter_mut().filter(|item| item.body == *selected) {
            item.colour = colours::mixed(item.colour, [255, 255, 255, item.colour[3]], 0.45);
        }
        // A route is hidden with the last of its parts.
        let mut shot = self.shot.clone();
        shot.routes.retain(|route| {
            let specs = self.problem.routes.iter().filter(|spec| spec.name == route.name);
            let mut ends = specs.flat_map(|spec| spec.bodies()).peekable();
            ends.peek().is_none() || ends.any(|body| !is_hidden[body])
        });
        items.extend(self.scenery.routes(&shot));
        if *shows_enclosure {
            items.extend(self.scenery.surroundings(&self.shot));
        }
        items
    }

    /// The plane beyond which nothing is drawn, as its normal and offset. It cuts away the near side.
    pub fn cut(&self) -> Option<(Vec3, f64)> {
        let (axis, share) = (self.section.0?, self.section.1);
        let sign = if self.camera.view().rotation[(2, axis)] < -1e-9 { -1.0 } else { 1.0 };
        Some((
            Vec3::ith(axis, sign),
            sign * (self.bounds.low[axis] + share * self.bounds.size()[axis]),
        ))
    }

    /// Through a place, given from the picture's middle in shares of its height, y up. It has only
    /// what a section leaves.
    pub fn ray(&self, [x, y]: [f64; 2]) -> [Vec3; 2] {
        let (far, span) = (
            self.bounds.size().norm() + (self.camera.target - self.bounds.centre()).norm(),
            self.camera.span,
        );
        let [near, far] = [far, -far]
            .map(|z| self.camera.view().inverse().apply(&Vec3::new(x * span, y * span, z)));
        let beyond = self
            .cut()
            .map_or([0.0; 2], |(normal, offset)| [near, far].map(|end| end.dot(&normal) - offset));
        [
            if beyond[0] > 0.0 {
                near.lerp(&far, (beyond[0] / (beyond[0] - beyond[1]).max(1e-300)).min(1.0))
            } else {
                near
            },
            far,
        ]
    }

    /// Of a body, an obstacle or the walls; none if it is not drawn.
    pub fn is_opaque(&self, number: usize) -> Option<bool> {
        let is_drawn = self
            .choices
            .is_hidden
            .get(number)
            .map_or(self.choices.shows_enclosure, |is_hidden| !is_hidden);
        is_drawn.then(|| self.scenery.is_glass.get(number) == Some(&false))
    }

    /// The part that shows at such a place. One that is see-through comes last.
    pub fn pick(&self, place: [f64; 2]) -> Option<usize> {
        let ray = self.ray(place);
        let hit = |item: &Item| {
            let (body, own) = (item.body?, ray.map(|end| item.pose.inverse().apply(&end)));
            let shares =
                item.figure.mesh.triangles().filter_map(|triangle| triangle.pierced_at(&own));
            Some((body, shares.reduce(f64::min)? + f64::from(self.scenery.is_glass[body])))
        };
        self.items.iter().filter_map(hit).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(body, _)| body)
    }
}
#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, at, cube, in_box, part};
    use crate::report::Recording;
    use crate::search::{Snapshot, Trace};
    use crate::viewer::controls::Command;

    #[test]
    fn a_click_finds_the_nearest_part_that_is_not_hidden_or_cut_away() {
        let problem =
            in_box([40.0; 3]).part(part("cube", cube(10.0)).with_count(2)).build().unwrap();
        let poses = vec![Some(at(20.0, 13.0, 20.0)), Some(at(20.0, 27.0, 20.0))];
        let trace = Trace::of(vec![Snapshot { poses, ..Snapshot::default() }]);
        let mut stage =
            Stage::new(&problem, Player::replaying(Recording { trace, ..Recording::default() }));
        let mut after = |commands: &[Command]| {
            commands.iter().for_each(|command| stage.obey(*command));
            stage.refresh(1.0);
            (stage.pick([0.01, 0.02]), stage.nearest.clone().flatten())
        };
        assert_eq!(after(&[Command::PlayOrPause, Command::Look(Side::Front)]).0, Some(0));
        let (picked, gap) = after(&[Command::Section(Some(1)), Command::Select(Some(0))]);
        assert_eq!(picked, Some(1));
        assert_near(gap.unwrap().width, 4.0, 1e-9);
        assert_eq!(after(&[Command::Section(None), Command::Hide]).0, Some(1));
        assert_eq!(
            after(&[Command::ShowAll, Command::Select(Some(1)), Command::Isolate]).0,
            Some(1)
        );
        assert_eq!(after(&[Command::ShowAll]).0, Some(0));
        assert_eq!(stage.pick([0.4, 0.4]), None);
    }
}
