//! Which bodies of a file are wanted, and which of them go together.

use std::collections::BTreeMap;

use super::assembly::Origin;
use super::{Body, CadFile};
use crate::geometry::Mesh;
use crate::words::{counted, excerpt, suggestion};

/// The names that a warning lists.
const LISTED: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Split {
    #[default]
    Not,
    Bodies,
    /// A placed product of an assembly stays whole, however many bodies it has.
    Products,
    /// Each connected solid, with its voids.
    Shells,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    pub split: Split,
    /// Patterns for names and paths. With none, all is wanted.
    pub only: Vec<String>,
    pub except: Vec<String>,
    pub drop_hidden: bool,
}

/// What becomes one shape.
pub(crate) struct Portion {
    /// Empty if the file gives none.
    pub name: String,
    pub bodies: Vec<usize>,
    /// Where it is only a piece of its body.
    shell: Option<Mesh>,
}

fn fits(pattern: &str, text: &str) -> bool {
    let pattern = glob::Pattern::escape(pattern.trim())
        .replace("[*]", "*")
        .replace("[?]", "?")
        .replace("**", "*");
    glob::Pattern::new(&pattern.to_lowercase())
        .is_ok_and(|pattern| pattern.matches(&text.to_lowercase()))
}

fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| format!("{name:?}")).collect();
    names.sort();
    names.dedup();
    if names.len() > LISTED {
        let more = names.drain(LISTED..).count();
        names.push(format!("and {more} more"));
    }
    names.join(", ")
}

impl CadFile {
    /// Each step down to a body: its product's name, and that with its number among its namesakes.
    fn steps(&self, body: usize) -> Vec<[String; 2]> {
        match &self.structure {
            Some(tree) => {
                let lineage = tree.lineage(tree.members[body].occurrence).into_iter();
                lineage
                    .map(|own| &tree.occurrences[own])
                    .map(|own| [own.name.clone(), own.step()])
                    .collect()
            }
            None => {
                let name = &self.bodies[body].name;
                let count =
                    |bodies: &[Body]| bodies.iter().filter(|other| other.name == *name).count();
                let numbered = (count(&self.bodies) > 1)
                    .then(|| format!("{name}:{}", count(&self.bodies[..=body])));
                vec![[name.clone(), numbered.unwrap_or_else(|| name.clone())]]
            }
        }
    }

    pub fn path(&self, body: usize) -> String {
        self.steps(body).into_iter().map(|[_, step]| step).collect::<Vec<_>>().join("/")
    }

    /// The bodies that a pattern names, or that lie under what it names. It may begin anywhere in a path.
    fn named(&self, pattern: &str) -> Vec<usize> {
        let wanted: Vec<&str> = pattern.trim_matches('/').split('/').collect();
        let is_named = |&body: &usize| {
            let (steps, is_step) = (self.steps(body), |pattern: &str, step: &[String; 2]| {
                step.iter().any(|name| fits(pattern, name))
            });
            steps.iter().any(|step| is_step(pattern, step))
                || steps
                    .windows(wanted.len())
                    .any(|run| wanted.iter().zip(run).all(|(own, step)| is_step(own, step)))
        };
        self.solid_bodies().map(|(body, _)| body).filter(is_named).collect()
    }

    /// For each body, whether one of the patterns under a key names it. An error is a cause.
    fn marks(
        &self,
        key: &'static str,
        patterns: &[String],
    ) -> Result<Vec<bool>, (&'static str, String)> {
        let mut is_named = vec![false; self.bodies.len()];
        for pattern in patterns {
            let named = self.named(pattern);
            if named.is_empty() {
                let steps = self.solid_bodies().flat_map(|(body, _)| self.steps(body)).flatten();
                let known: std::collections::BTreeSet<String> =
                    steps.filter(|name| !name.is_empty()).collect();
                let known: Vec<&str> = known.iter().map(String::as_str).take(200).collect();
                let hint = if known.is_empty() {
                    "the file names no bodies".to_owned()
                } else {
                    suggestion(pattern, &known)
                };
                return Err((
                    key,
                    format!(
                        "`{key}` has {}, and no body has that name or path; {hint}",
                        excerpt(pattern)
                    ),
                ));
            }
            named.into_iter().for_each(|body| is_named[body] = true);
        }
        Ok(is_named)
    }

    /// Whether each body is picked by name. An error has the key at fault.
    pub fn picks(&self, choice: &Choice) -> Result<Vec<bool>, (&'static str, String)> {
        let (only, except) =
            (self.marks("only", &choice.only)?, self.marks("except", &choice.except)?);
        Ok(only
            .into_iter()
            .zip(except)
            .map(|(only, except)| (only || choice.only.is_empty()) && !except)
            .collect())
    }

    fn is_hidden(&self, body: usize) -> bool {
        self.structure.as_ref().is_some_and(|tree| tree.members[body].is_hidden)
    }

    /// The warning for those of some bodies that the file hides, if it does.
    pub fn hidden_note(&self, bodies: impl Iterator<Item = usize>) -> Option<String> {
        let names = listed(
            bodies.filter(|&body| self.is_hidden(body)).map(|body| self.bodies[body].name.as_str()),
        );
        (!names.is_empty()).then(|| format!("hidden in the file, and read as material all the same: {names}; `drop_hidden = true` in a scene leaves hidden bodies out"))
    }

    /// The portions of the bodies that are picked, and warnings.
    pub fn portions(&self, choice: &Choice, picks: &[bool]) -> (Vec<Portion>, Vec<String>) {
        let is_wanted =
            |&body: &usize| picks[body] && !(choice.drop_hidden && self.is_hidden(body));
        let bodies: Vec<usize> =
            self.solid_bodies().map(|(body, _)| body).filter(is_wanted).collect();
        let mut notes = Vec::from_iter(self.hidden_note(bodies.iter().copied()));
        let mut by_product = BTreeMap::<usize, Vec<usize>>::new();
        for &body in &bodies {
            by_product
                .entry(self.structure.as_ref().map_or(body, |tree| tree.members[body].occurrence))
                .or_default()
                .push(body);
        }
        let mut products: Vec<Vec<usize>> = by_product.into_values().collect();
        products.sort();
        let of = |bodies: Vec<usize>| Portion {
            name: self.bodies[bodies[0]].name.clone(),
            bodies,
            shell: None,
        };
        let portions = match choice.split {
            _ if bodies.is_empty() => Vec::new(),
            Split::Not if choice.only.is_empty() && bodies.len() == self.solid_bodies().count() => {
                vec![Portion { name: String::new(), ..of((0..self.bodies.len()).collect()) }]
            }
            Split::Not if choice.only.is_empty() => {
                vec![Portion { name: String::new(), ..of(bodies) }]
            }
            Split::Not => {
                let name = self.shared_name(&bodies);
                vec![Portion { name, ..of(bodies) }]
            }
            Split::Products => products.into_iter().map(of).collect(),
            Split::Bodies => {
                let names = listed(
                    products
                        .iter()
                        .filter(|own| own.len() > 1)
                        .map(|own| self.bodies[own[0]].name.as_str()),
                );
                notes.extend((!names.is_empty()).then(|| format!("`split = true` takes {names} to pieces; `split = \"products\"` keeps each product whole")));
                bodies.iter().map(|&body| of(vec![body])).collect()
            }
            Split::Shells => bodies.iter().flat_map(|&body| self.shells(body)).collect(),
        };
        if let (Split::Bodies | Split::Products, [only], None) =
            (choice.split, &portions[..], &self.structure)
        {
            let count = self.shells(only.bodies[0]).len();
            notes.extend((count > 1).then(|| format!("it names one body, so it is not split; `split = \"shells\"` (or `--split=shells`) gives its {}", counted(count, "separate solid"))));
        }
        (portions, notes)
    }

    /// Of the lowest product that holds them all.
    fn shared_name(&self, bodies: &[usize]) -> String {
        let paths = bodies.iter().map(|&body| self.steps(body));
        let shared = paths.reduce(|all, next| {
            all.into_iter().zip(next).map_while(|(a, b)| (a == b).then_some(a)).collect()
        });
        shared.and_then(|mut steps| steps.pop()).map(|[name, _]| name).unwrap_or_default()
    }

    fn shells(&self, body: usize) -> Vec<Portion> {
        let of =
            |shell| Portion { name: self.bodies[body].name.clone(), bodies: vec![body], shell };
        if self.bodies[body].region.is_some() {
            return vec![of(None)];
        }
        let mesh = self.portion(&of(None)).mended_mesh();
        match &mesh.solids()[..] {
            [] | [_] => vec![of(None)],
            solids => solids
                .iter()
                .map(|shells| of(Some(mesh.only(shells.iter().flatten().copied()))))
                .collect(),
        }
    }

    /// A file of just that.
    pub fn portion(&self, portion: &Portion) -> Self {
        let bodies = match &portion.shell {
            Some(mesh) => vec![Body { triangles: mesh.triangles().collect(), ..Body::default() }],
            None => portion.bodies.iter().map(|&body| self.bodies[body].clone()).collect(),
        };
        Self { bodies, states_units: self.states_units, ..Self::default() }
    }

    pub fn origin(&self, portion: &Portion) -> Origin {
        let file = self.structure.clone().filter(|_| portion.shell.is_none());
        file.map_or(Origin::Mesh, |file| Origin::Step { file, bodies: portion.bodies[..].into() })
    }
}

impl Portion {
    pub fn is_all_of(&self, file: &CadFile) -> bool {
        self.shell.is_none() && self.bodies.len() == file.bodies.len()
    }
}
