//! A STEP file in the making: the entities of other files, new ones, and changes to either.

use std::borrow::Cow;
use std::fmt::{Arguments, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::entities::{Entities, Id, Token, quoted, tokens, unescaped};

const SCHEMA: &str = "('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }')";

/// Adds an entity, and gives its number.
macro_rules! add {
    ($file:expr, $($text:tt)*) => { $file.add(format_args!($($text)*)) };
}
pub(super) use add;

#[derive(Default)]
pub(super) struct Exchange {
    text: String,
    last: Id,
    /// Of the first file that was taken in.
    schema: Option<String>,
    replaced: FxHashMap<Id, String>,
    redirected: FxHashMap<Id, Id>,
    extended: FxHashMap<Id, Vec<Id>>,
    removed: Vec<Id>,
    spared: FxHashSet<Id>,
}

impl Exchange {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn add(&mut self, entity: Arguments) -> Id {
        self.last += 1;
        _ = writeln!(self.text, "#{}={entity};", self.last);
        self.last
    }

    /// Takes in all entities of a file, in their order, and returns them as they are now numbered.
    pub fn include(&mut self, file: &str) -> String {
        let (entities, mut text) = (Entities::of(file), String::with_capacity(file.len()));
        let all = entities.as_written();
        // What a file names and lacks must not turn into something of another file.
        let missing = self.last + all.len() as Id + 1;
        let number = |id| entities.rank(id).map_or(missing, |rank| self.last + rank as Id + 1);
        for entity in &all {
            _ = writeln!(text, "#{}={};", number(entity.id), renumbered(entity.value(), number));
        }
        self.last = missing;
        self.text.push_str(&text);
        self.schema = self.schema.take().or_else(|| schema_of(file));
        text
    }

    pub fn replace(&mut self, entity: Id, value: String) {
        self.replaced.insert(entity, value);
    }

    /// Whatever names `from` will name `to`.
    pub fn redirect(&mut self, from: Id, to: Id) {
        self.redirected.insert(from, to);
    }

    /// Adds to the list of a representation's items.
    pub fn extend(&mut self, shape: Id, item: Id) {
        self.extended.entry(shape).or_default().push(item);
    }

    /// It goes with all that cannot do without it. A list only loses it.
    pub fn remove(&mut self, entity: Id) {
        self.removed.push(entity);
    }

    /// It goes if all that named it have gone.
    pub fn remove_if_orphaned(&mut self, entity: Id) {
        self.spared.insert(entity);
    }

    pub fn finish(self, name: &str) -> String {
        let (name, schema) = (quoted(name), self.schema.as_deref().unwrap_or(SCHEMA));
        let mut file = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({name}),'2;1');\n\
             FILE_NAME({name},'',(''),(''),'packbay','packbay','');\nFILE_SCHEMA({schema});\nENDSEC;\nDATA;\n"
        );
        let is_changed = !(self.replaced.is_empty()
            && self.extended.is_empty()
            && self.redirected.is_empty()
            && self.removed.is_empty());
        if is_changed {
            let all = Entities::of(&self.text).as_written();
            let order: Vec<Id> = all.iter().map(|entity| entity.id).collect();
            let mut values = all
                .iter()
                .map(|entity| (entity.id, self.changed(entity.id, entity.value())))
                .collect();
            self.prune(&mut values);
            for (id, value) in order.iter().filter_map(|id| values.get_key_value(id)) {
                _ = writeln!(file, "#{id}={value};");
            }
        } else {
            file.push_str(&self.text);
        }
        file + "ENDSEC;\nEND-ISO-10303-21;\n"
    }

    fn changed<'a>(&'a self, id: Id, value: &'a str) -> Cow<'a, str> {
        let mut value = Cow::from(self.replaced.get(&id).map_or(value, String::as_str));
        let first = self.extended.get(&id).and_then(|items| Some((items, list_start(&value)?)));
        if let Some((items, at)) = first {
            let items: Vec<String> = items.iter().map(|item| format!("#{item}")).collect();
            let comma = if value[at..].trim_ascii_start().starts_with(')') { "" } else { "," };
            value.to_mut().insert_str(at, &(items.join(",") + comma));
        }
        if !self.redirected.is_empty()
            && references(&value).any(|id| self.redirected.contains_key(&id))
        {
            let onward =
                |id| std::iter::successors(Some(id), |id| self.redirected.get(id).copied());
            value = renumbered(&value, |id| {
                onward(id).take(self.redirected.len() + 1).last().unwrap_or(id)
            })
            .into();
        }
        value
    }

    fn prune(&self, values: &mut FxHashMap<Id, Cow<str>>) {
        if self.removed.is_empty() {
            return;
        }
        let mut links: Vec<[Id; 2]> = values
            .iter()
            .flat_map(|(&from, value)| references(value).map(move |to| [to, from]))
            .collect();
        links.sort_unstable();
        let naming = |id: Id| {
            let rest = &links[links.partition_point(|link| link[0] < id)..];
            rest.iter().take_while(move |link| link[0] == id).map(|link| link[1])
        };
        let (mut going, mut gone) = (self.removed.clone(), FxHashSet::default());
        while !going.is_empty() {
            let left: Vec<Cow<str>> = going.iter().filter_map(|id| values.remove(id)).collect();
            gone.extend(going.iter().copied());
            let bereft: FxHashSet<Id> = going.drain(..).flat_map(naming).collect();
            for id in bereft {
                if let Some(value) = values.get_mut(&id) {
                    match without(value, &gone) {
                        Some(rest) => *value = rest.into(),
                        None => going.push(id),
                    }
                }
            }
            let named: FxHashSet<Id> = left.iter().flat_map(|value| references(value)).collect();
            going.extend(named.into_iter().filter(|id| {
                self.spared.contains(id)
                    && !gone.contains(id)
                    && naming(*id).all(|from| gone.contains(&from))
            }));
        }
    }
}

fn references(value: &str) -> impl Iterator<Item = Id> {
    tokens(value, 0)
        .filter_map(|(_, token)| if let Token::Reference(id) = token { Some(id) } else { None })
}

fn schema_of(file: &str) -> Option<String> {
    let header = tokens(file, 0)
        .map(|(_, token)| token)
        .take_while(|token| *token != Token::Keyword("DATA"));
    let names = header.skip_while(|token| *token != Token::Keyword("FILE_SCHEMA")).skip(1);
    let names: Vec<String> = names
        .map_while(|token| {
            if let Token::Text(name) = token { Some(quoted(&unescaped(name))) } else { None }
        })
        .collect();
    (!names.is_empty()).then(|| format!("({})", names.join(",")))
}

/// Its texts become ASCII too, as the standard has them.
fn renumbered(value: &str, number: impl Fn(Id) -> Id) -> String {
    let (mut new, mut from) = (String::with_capacity(value.len()), 0);
    for (span, token) in tokens(value, 0) {
        match token {
            Token::Reference(id) => _ = write!(new, "{}#{}", &value[from..span.start], number(id)),
            Token::Text(text) if !text.is_ascii() => {
                new.extend([&value[from..span.start], &quoted(&unescaped(text))])
            }
            _ => continue,
        }
        from = span.end;
    }
    new + &value[from..]
}

/// Just past the bracket that opens a representation's items, which follow its name.
fn list_start(value: &str) -> Option<usize> {
    let (name, _) = tokens(value, 0).find(|(_, token)| !matches!(token, Token::Keyword(_)))?;
    Some(name.end + value[name.end..].find('(')? + 1)
}

/// None if one of them is a value by itself, or they are all that a list has.
fn without(value: &str, gone: &FxHashSet<Id>) -> Option<String> {
    let (mut new, mut from, mut scanned) = (String::with_capacity(value.len()), 0, 0);
    // The values of a complex entity lie one bracket deeper.
    let mut depth = -isize::from(value.starts_with('('));
    for (span, token) in tokens(value, 0) {
        let between = &value[std::mem::replace(&mut scanned, span.end)..span.start];
        depth += between.matches('(').count() as isize - between.matches(')').count() as isize;
        if matches!(token, Token::Reference(id) if gone.contains(&id)) {
            (depth > 1).then_some(())?;
            new.push_str(&value[from.min(span.start)..span.start]);
            new.truncate(new.trim_ascii_end().len());
            from = span.end;
            if new.ends_with(',') {
                new.pop();
            } else {
                from = value.len() - value[from..].trim_ascii_start().strip_prefix(',')?.len();
            }
        }
    }
    Some(new + &value[from..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_removed_leaves_lists_and_takes_its_dependants_along() {
        let mut file = Exchange::default();
        file.include(
            "#10=POINT('ü');#20=SOLID('',#10);#30=SOLID('',$);#40=STYLE('#20',#20);\
             #50=SHAPE('',(#20, #30,#40),#30);#60=(A()B((#40),#30));#70=SHAPE('(',(),#30);",
        );
        file.remove(2);
        file.remove_if_orphaned(1);
        file.extend(7, 3);
        let text = file.finish("a");
        let data = text.split("DATA;\n").nth(1).unwrap();
        assert_eq!(
            data,
            "#3=SOLID('',$);\n#5=SHAPE('',( #3),#3);\n#7=SHAPE('(',(#3),#3);\nENDSEC;\nEND-ISO-10303-21;\n"
        );
    }
}
