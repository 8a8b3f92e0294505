//! The command line, as typed.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use super::values::{Sizes, gap, named, names, pixels, seconds, size};
use crate::problem::{Goal, Rotation, Units};
use crate::report::export;
use crate::report::picture::Side;
use crate::search::{Method, Schedule};

/// Packs CAD parts into an enclosure, exactly free of overlap.
#[derive(Parser)]
#[command(
    name = "packbay",
    version,
    after_help = "Exit codes: 0 done and legal, 1 no legal layout, 2 bad input or usage."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find a layout for a scene, or for mesh files in a box
    #[command(after_help = "Examples:
  packbay pack scenes/engine-bay.toml
  packbay pack parts/*.stl --box 250x210x200 --clearance 2 --goal height --time 30")]
    Pack(Box<Pack>),
    /// Give the exact verdict on a layout, or list the clashes in a CAD assembly as it is drawn
    #[command(
        after_help = "Examples:\n  packbay check out/layout.json\n  packbay check assembly.step --clearance 1"
    )]
    Check(CheckAny),
    /// Say what was read from a CAD file or a scene, what was mended and what is doubtful
    #[command(after_help = "Examples:
  packbay inspect bracket.step --json
  packbay inspect scene.toml --cavity cavity.stl")]
    Inspect(Inspect),
    /// Write a result as STL, 3MF, GLB, CSV, STEP, SVG or DXF
    #[command(after_help = "Examples:
  packbay export out --to assembly.3mf --enclosure
  packbay export out --to placed/")]
    Export(Export),
    /// Replay or edit a run in a window, or save a picture of it
    #[command(after_help = "Examples:
  packbay view out
  packbay view out --snapshot top.png --side top
  packbay view out --gif replay.gif")]
    View(View),
    /// Write a result's report.html and preview.png anew, with no time limit
    #[command(after_help = "Example:\n  packbay report out")]
    Report(Check),
    /// Compare finished runs: a ranked table, a report and their Pareto front
    #[command(
        after_help = "Examples:\n  packbay rank runs\n  packbay rank small large --out compared"
    )]
    Rank(Rank),
    /// List the shipped scenes, or write one with its meshes
    #[command(after_help = "Examples:\n  packbay example\n  packbay example engine-bay demo")]
    Example(Example),
    /// Print the script that completes these commands in a shell
    #[command(
        after_help = "Example:\n  packbay completions bash > ~/.local/share/bash-completion/completions/packbay"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Pack {
    /// One scene file (.toml), or mesh files
    #[arg(required = true, value_name = "SCENE | MESH")]
    pub inputs: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR", default_value = "out")]
    pub out: PathBuf,
    /// Override a value of the scene, such as clearance=2 or part.pump.count=3
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Stop after this wall-clock time [default: half a second a part and one a route, from 10 to 300]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time: Option<Duration>,
    /// Stop after this many moves instead; the run can then be repeated exactly
    #[arg(long, value_name = "N", conflicts_with = "time", value_parser = clap::value_parser!(u64).range(1..))]
    pub moves: Option<u64>,
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// The search method [default: the scene's, else the best for it]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = named(&Method::NAMES))]
    pub method: Option<Method>,
    /// The annealing schedule [default: the scene's, else lam]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = named(&Schedule::NAMES))]
    pub schedule: Option<Schedule>,
    /// Show the search in a window; closing it ends the run
    #[arg(long)]
    pub watch: bool,
    /// Find this many layouts that really differ, and rank them
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=100))]
    pub alternatives: u8,
    /// Begin from this layout, legal or not; `evolve` takes several
    #[arg(long, value_name = "LAYOUT")]
    pub from: Vec<PathBuf>,
    /// Move the parts of that layout as little as possible
    #[arg(long, requires = "from")]
    pub stay: bool,
    /// Also write the assembly in these formats; `parts` is a folder with one STL a part
    #[arg(long, value_name = "FORMATS", value_delimiter = ',', ignore_case = true, value_parser = named(&export::Export::NAMES))]
    pub export: Vec<export::Export>,
    /// Put the enclosure into those exports too
    #[arg(long, requires = "export")]
    pub enclosure: bool,
    #[command(flatten)]
    pub loose: LooseParts,
}

/// What a scene file would say.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "With mesh files in place of a scene")]
pub(super) struct LooseParts {
    /// The size of the enclosure, such as 250x210x200; two sizes make it flat
    #[arg(long = "box", value_name = "XxYxZ", value_parser = size, allow_hyphen_values = true)]
    pub size: Option<Sizes>,
    /// A solid that is the usable space, in place of a box
    #[arg(long, value_name = "MESH", conflicts_with = "size")]
    pub space: Option<PathBuf>,
    /// A housing as drawn, in place of a box; give it once for each of its files
    #[arg(long, value_name = "MESH", conflicts_with_all = ["size", "space"])]
    pub walls: Vec<PathBuf>,
    /// Make each named body of a file a part of its own; or each product, or each separate solid
    #[arg(long, value_name = "INTO", num_args = 0..=1, require_equals = true, default_missing_value = "bodies", ignore_case = true, value_parser = ["bodies", "products", "shells"])]
    pub split: Option<String>,
    /// The least gap between parts [default: 0]
    #[arg(long, value_name = "GAP", value_parser = gap, allow_negative_numbers = true)]
    pub clearance: Option<f64>,
    /// The least gap to the enclosure [default: 0]
    #[arg(long, value_name = "GAP", value_parser = gap, allow_negative_numbers = true)]
    pub wall_clearance: Option<f64>,
    /// What to optimise [default: fit]
    #[arg(long, ignore_case = true, value_parser = names(&Goal::NAMES))]
    pub goal: Option<String>,
    /// How the parts may turn [default: free]
    #[arg(long, value_name = "RULE", ignore_case = true, value_parser = names(&Rotation::NAMES))]
    pub rotation: Option<String>,
    /// The unit of all lengths [default: mm]
    #[arg(long, ignore_case = true, value_parser = names(&Units::NAMES))]
    pub units: Option<String>,
    /// Copies of each part [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub count: Option<u32>,
    #[command(flatten)]
    pub drawing: super::drawing::DrawingFlags,
}

#[derive(Args)]
pub(super) struct Check {
    /// A layout file, or the folder that holds layout.json
    pub layout: PathBuf,
    /// Use this scene, not the one that it names
    #[arg(long)]
    pub scene: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("layout", |own| own.help("A layout file, the folder that holds layout.json, or a CAD file").value_name("LAYOUT | FILE")))]
pub(super) struct CheckAny {
    #[command(flatten)]
    pub result: Check,
    /// Also write a report, with a 3D view, to this HTML file
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// For a CAD file: the least gap between its parts [default: 0]
    #[arg(long, value_name = "GAP", value_parser = gap, allow_negative_numbers = true)]
    pub clearance: Option<f64>,
}

#[derive(Args)]
pub(super) struct Inspect {
    /// An STL, OBJ, 3MF, STEP, SVG or DXF file, or a scene
    pub file: PathBuf,
    /// Override a value of the scene, as for `pack`
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// List flat faces and round holes, as points to paste into a scene
    #[arg(long)]
    pub features: bool,
    /// Only the bodies with this name or path; * and ? match any letters
    #[arg(long, value_name = "PATTERN")]
    pub only: Vec<String>,
    /// Answer in JSON
    #[arg(long)]
    pub json: bool,
    /// Write the cavity found in a scene's `walls` to this STL file
    #[arg(long, value_name = "FILE")]
    pub cavity: Option<PathBuf>,
    /// Draw what was understood of an SVG or DXF file, as SVG: parts, holes, marks and mends
    #[arg(long, value_name = "FILE")]
    pub draw: Option<PathBuf>,
    #[command(flatten)]
    pub drawing: super::drawing::DrawingFlags,
}

#[derive(Args)]
pub(super) struct Export {
    #[command(flatten)]
    pub result: Check,
    /// The file to write; its extension picks the format. A folder gets one STL a part
    #[arg(long, value_name = "FILE")]
    pub to: PathBuf,
    /// Include the enclosure and its obstacles
    #[arg(long)]
    pub enclosure: bool,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("picture").multiple(true))]
pub(super) struct View {
    #[command(flatten)]
    pub result: Check,
    /// Move parts by hand, settle the rest around them, and save
    #[arg(long, conflicts_with = "picture")]
    pub edit: bool,
    /// Write a PNG of the layout instead; it needs no display
    #[arg(long, value_name = "FILE", group = "picture")]
    pub snapshot: Option<PathBuf>,
    /// Write the replay as an animated GIF instead; it needs no display
    #[arg(long, value_name = "FILE", group = "picture")]
    pub gif: Option<PathBuf>,
    /// Where those are seen from [default: corner, or top if it is flat]
    #[arg(long, requires = "picture", ignore_case = true, value_parser = named(&Side::NAMES))]
    pub side: Option<Side>,
    /// Their size in pixels [default: 1600x1000, and 720x450 for a GIF]
    #[arg(long, value_name = "WxH", requires = "picture", value_parser = pixels)]
    pub size: Option<[usize; 2]>,
}

#[derive(Args)]
pub(super) struct Rank {
    /// The folders of runs, or a folder that holds them
    #[arg(required = true, value_name = "DIR")]
    pub runs: Vec<PathBuf>,
    /// The folder for the report and the tables
    #[arg(long, value_name = "DIR", default_value = "ranking")]
    pub out: PathBuf,
}

#[derive(Args)]
pub(super) struct Example {
    /// The scene to write; without it, all are listed
    pub name: Option<String>,
    /// Where it goes [default: a folder of its name]
    #[arg(value_name = "DIR")]
    pub folder: Option<PathBuf>,
}
