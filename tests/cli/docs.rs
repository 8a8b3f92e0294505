//! The commands and scenes printed in the manual.

use crate::harness::{Folder, TWO_BLOCKS, shipped};

/// What the fragments of the scene reference speak of.
const NAMED: [&str; 14] = [
    "carriage",
    "compressor",
    "radiator",
    "fan",
    "motor",
    "gearbox",
    "battery",
    "engine",
    "hot",
    "reservoir",
    "cross-member",
    "joint",
    "fuse-box",
    "tank",
];
const PARTS: &str = "<svg xmlns='http://www.w3.org/2000/svg'><rect width='9' height='9'/><circle cx='30' r='5'/></svg>";
/// Commands that only lack one of these are tested where it is at hand.
const LACKS: [&str; 3] = ["no window can be opened", "OpenCASCADE", "occt-draw"];

fn read(page: &str) -> String {
    std::fs::read_to_string(shipped(page)).unwrap().replace("\r\n", "\n")
}

fn pages() -> Vec<String> {
    let names = std::fs::read_dir(shipped("docs"))
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap());
    names
        .filter(|name| name.ends_with(".md"))
        .map(|name| format!("docs/{name}"))
        .chain(["README.md".to_owned()])
        .collect()
}

fn blocks(page: &str, language: &str) -> Vec<String> {
    read(page)
        .split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

/// With the files that a text of the manual names.
fn workshop(text: &str) -> Folder {
    let folder = Folder::with(&[("scene.toml", TWO_BLOCKS), ("parts.svg", PARTS)]);
    for name in ["meshes/cog.stl", "parts/a.stl", "parts/b.stl", "steering-column.stl"] {
        folder.write(name, std::fs::read(shipped("meshes/cog.stl")).unwrap());
    }
    let slab = |[x, y, z]: [u32; 3], at: [u32; 3]| {
        format!(
            "[[part]]\nname = \"{x} {y} {at:?}\"\nbox = [{x}, {y}, {z}]\nfixed = {{ translate = {at:?} }}\n"
        )
    };
    let floor = slab([140, 69, 3], [0; 3]);
    let sides = [
        slab([140, 3, 60], [0, 0, 3]),
        slab([140, 3, 60], [0, 66, 3]),
        slab([3, 63, 60], [0, 3, 3]),
        slab([3, 63, 60], [137, 3, 3]),
    ];
    for (name, parts) in [("case.stl", floor.clone() + &sides.concat()), ("lid.stl", floor)]
        .into_iter()
        .filter(|_| text.contains("lid.stl"))
    {
        folder.write("slabs.toml", format!("[enclosure]\nbox = [150, 80, 70]\n{parts}"));
        folder.run(&["pack", "slabs.toml", "--out", "slabs"]).expect(0, "legal");
        folder.write(name, folder.read("slabs/assembly.stl"));
    }
    folder
}

/// As a shell would split and expand it, but with a short budget.
fn arguments(folder: &Folder, line: &str, moves: &str) -> Vec<String> {
    let mut words = Vec::new();
    for word in line.split(" #").next().unwrap().split_whitespace().skip(1) {
        match word {
            _ if word.contains('*') => words.extend(
                glob::glob(folder.path(word).to_str().unwrap())
                    .unwrap()
                    .map(|path| path.unwrap().display().to_string()),
            ),
            _ if word.starts_with("scenes/") => words.push(shipped(word)),
            _ => words.push(word.to_owned()),
        }
    }
    if let Some(flag) = words.iter().position(|word| word == "--time") {
        assert!(words.drain(flag..flag + 2).next_back().unwrap().parse::<f64>().is_ok());
    }
    words.extend(
        ["--moves", moves]
            .map(str::to_owned)
            .into_iter()
            .filter(|_| line.starts_with("packbay pack")),
    );
    words
}

/// Each one, with its exit code and its errors.
fn run_commands(folder: &Folder, page: &str, moves: &str) -> Vec<(String, Option<i32>, String)> {
    let text = blocks(page, "sh")
        .concat()
        .replace("cargo run --release --", "packbay")
        .replace(" && ", "\n");
    let run = |line: &str| {
        let mut command = folder.command(&[]);
        let output = command
            .args(arguments(folder, line, moves))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .output()
            .unwrap();
        (
            line.to_owned(),
            output.status.code(),
            String::from_utf8_lossy(&output.stderr).into_owned(),
        )
    };
    // Elsewhere, a window would open and wait.
    let opens_window = |line: &str| {
        line.contains("--watch")
            || line.contains("--edit")
            || (line.contains(" view ") && !line.contains("--"))
    };
    text.lines()
        .filter(|line| {
            line.starts_with("packbay ") && (cfg!(target_os = "linux") || !opens_window(line))
        })
        .map(run)
        .collect()
}

#[test]
fn the_tutorial_ends_with_a_legal_assembly() {
    if !crate::step::has_opencascade() {
        return;
    }
    let folder = Folder::with(&[("battery.toml", &blocks("docs/tutorial.md", "toml")[0])]);
    for (line, code, errors) in run_commands(&folder, "docs/tutorial.md", "6000") {
        let is_meant_to_fail = line.contains("check meshes") || line.contains("larger");
        assert_eq!(code, Some(i32::from(is_meant_to_fail)), "{line}: {errors}");
    }
    assert_ne!(folder.json("larger/layout.json")["remedies"][0], serde_json::Value::Null);
    folder
        .run(&["check", "controller-with-battery.step"])
        .expect(1, "12 parts, with 4 clashes")
        .expect(1, "housing touches battery");
}

/// So short a budget need not end legal.
#[test]
fn no_command_of_the_manual_is_refused() {
    for page in pages().iter().filter(|page| !page.contains("tutorial")) {
        let folder = workshop(&read(page));
        folder.run(&["pack", "scene.toml"]).expect(0, "legal");
        if page.contains("housings") {
            folder.write("scene.toml", &blocks(page, "toml")[0]);
        }
        if read(page).contains("inspect bracket.step") {
            folder.run(&["export", "out", "--to", "bracket.step"]);
        }
        let has_step = folder.path("bracket.step").exists();
        for (line, code, errors) in run_commands(&folder, page, "60") {
            let is_excused = LACKS.iter().any(|lack| errors.contains(lack))
                || (line.contains(".step") && !has_step);
            assert!(matches!(code, Some(0 | 1)) || is_excused, "{page}: {line}: {errors}");
        }
    }
}

#[test]
fn the_manuals_scenes_pack_and_its_fragments_are_understood() {
    let part = |name: &str| {
        let port = "{ at = [5, 5, 9], direction = \"z\" }";
        format!(
            "[[part]]\nname = \"{name}\"\nbox = [9, 9, 9]\npower = 1\ncount = {}\npoints = {{ foot = {port}, inlet = {port}, filler = {port} }}\n",
            if name == "cross-member" { 4 } else { 1 }
        )
    };
    let base = format!("[enclosure]\nbox = [6000, 900, 900]\n{}", NAMED.map(part).concat());
    for page in
        pages().iter().filter(|page| !page.contains("tutorial") && !page.contains("studies"))
    {
        for scene in blocks(page, "toml") {
            let folder = workshop(&scene);
            if scene.contains("[enclosure]") {
                folder.write("scene.toml", scene);
                folder.run(&["pack", "scene.toml", "--moves", "2000"]).expect(0, "legal");
            } else {
                folder.write("scene.toml", format!("{base}{scene}"));
                folder.run(&["inspect", "scene.toml"]).expect(0, "enclosure");
            }
        }
    }
}

#[test]
fn links_lead_to_files_and_headings_that_exist() {
    for page in pages() {
        for link in read(&page)
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains(':'))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone().into()
            } else {
                std::path::Path::new(&page).with_file_name(file)
            };
            let text = String::from_utf8_lossy(
                &std::fs::read(shipped(target.to_str().unwrap())).expect(link),
            )
            .to_lowercase();
            let slug = |line: &str| {
                line.trim_matches(['#', ' ', '\r'])
                    .replace(['`', '[', ']', '.', ','], "")
                    .replace(' ', "-")
            };
            assert!(
                anchor.is_empty()
                    || text.lines().any(|line| line.starts_with('#') && slug(line) == anchor),
                "{page}: {link}"
            );
        }
    }
}

#[test]
fn folders_depend_one_way_as_the_architecture_says() {
    let page = read("docs/architecture.md");
    let folders: Vec<&str> = page
        .lines()
        .filter_map(|line| Some(line.strip_prefix("| `")?.split_once("/` |")?.0))
        .collect();
    assert_eq!(folders.len(), 10);
    for (rank, folder) in folders.iter().enumerate() {
        for file in
            glob::glob(&shipped(&format!("src/{folder}/**/*.rs"))).unwrap().map(Result::unwrap)
        {
            let source = std::fs::read_to_string(&file).unwrap();
            for lower in &folders[rank + 1..] {
                assert!(
                    !source.contains(&format!("crate::{lower}::")),
                    "{} uses {lower}",
                    file.display()
                );
            }
        }
    }
}
