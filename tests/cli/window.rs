//! The real window, on a virtual screen, driven by key and mouse events and judged by its pixels.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::harness::{Folder, Run, TWO_BLOCKS, skip};

const SCREEN: [usize; 2] = [1280, 800];
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Ended(Child);

impl Drop for Ended {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

struct Screen {
    _server: Ended,
    display: String,
    folder: Folder,
}

impl Screen {
    fn start(scene: &str) -> Option<Self> {
        let has_driver = std::fs::read_dir("/usr/share/vulkan/icd.d").is_ok_and(|mut files| {
            files.any(|file| file.unwrap().file_name().to_string_lossy().starts_with("lvp"))
        });
        let folder = Folder::with(&[("scene.toml", scene)]);
        let mut command = Command::new("Xvfb");
        command
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                "1280x800x24",
                "-fbdir",
            ])
            .arg(folder.path(""));
        let is_equipped = has_driver && Command::new("xdotool").arg("version").output().is_ok();
        let Some(Ok(mut server)) = is_equipped
            .then(|| command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map(Ended))
        else {
            skip(
                "PACKBAY_REQUIRE_WINDOW",
                "the window tests need xvfb, xdotool and mesa-vulkan-drivers",
            );
            return None;
        };
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Some(Self { _server: server, display: format!(":{}", number.trim()), folder })
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.folder.command(arguments);
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        command
    }

    fn open(&self, arguments: &[&str]) -> Ended {
        let child = Ended(
            self.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(),
        );
        self.wait_for("parts in the window", |colours| colours.iter().sum::<usize>() > 3000);
        self.send("search --name packbay windowfocus --sync");
        child
    }

    fn send(&self, events: &str) {
        assert!(
            Command::new("xdotool")
                .args(events.split(' '))
                .env("DISPLAY", &self.display)
                .status()
                .unwrap()
                .success()
        );
    }

    /// How many pixels between the panels are strongly red, green and blue.
    fn colours(&self) -> [usize; 3] {
        let dump = self.folder.read("Xvfb_screen0");
        let pixels = &dump[dump.len() - 4 * SCREEN[0] * SCREEN[1]..];
        let mut counts = [0; 3];
        for index in (0..700).flat_map(|y| (290..1000).map(move |x| 4 * (y * SCREEN[0] + x))) {
            let colour = [pixels[index + 2], pixels[index + 1], pixels[index]].map(u32::from);
            let strongest = (0..3).max_by_key(|&channel| colour[channel]).unwrap();
            counts[strongest] += usize::from(
                5 * colour.iter().min().unwrap() < 3 * colour[strongest] && colour[strongest] > 90,
            );
        }
        counts
    }

    #[track_caller]
    fn wait_for(&self, what: &str, holds: impl Fn([usize; 3]) -> bool) -> [usize; 3] {
        let started = Instant::now();
        loop {
            let colours = self.colours();
            if holds(colours) {
                return colours;
            }
            assert!(started.elapsed() < PATIENCE, "never saw {what}: {colours:?}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}

#[test]
fn keys_and_the_mouse_change_what_the_window_shows() {
    let Some(screen) = Screen::start(TWO_BLOCKS) else { return };
    let shifted = |x: f64| format!("[[1,0,0,{x}],[0,1,0,1],[0,0,1,1],[0,0,0,1]]");
    let layout = |x: f64| {
        let placement = |copy: usize, x: f64| {
            format!(r#"{{"part": "block", "copy": {copy}, "transform": {}}}"#, shifted(x))
        };
        format!(
            r#"{{"format": 1, "others": ["crossed.json"], "placements": [{}, {}]}}"#,
            placement(0, 15.0),
            placement(1, x)
        )
    };
    screen.folder.write("layout.json", layout(28.0));
    screen.folder.write("crossed.json", layout(20.0));
    let mut window = screen.open(&["view", "."]);

    // From the front, each block is a square of 10 in the 40 that fill most of the 748 pixels.
    let is_square = |count: usize| (26_000..31_000).contains(&count);
    screen.send("key 4");
    let [_, square, _] = screen.wait_for("a blue and a green square", |[red, green, blue]| {
        red == 0 && is_square(green) && is_square(blue)
    });
    screen.send("key n");
    screen.wait_for("the overlapping blocks in red", |[red, green, blue]| {
        red > 35_000 && green + blue == 0
    });
    screen.send("key b mousemove 640 370 click 1 key h");
    screen.wait_for("the clicked block hidden", |[_, green, blue]| is_square(green) && blue == 0);
    screen.send("key a key c");
    screen.wait_for("half of the middle block cut away", |[_, green, blue]| {
        green == 0 && (12_000..16_000).contains(&blue)
    });
    screen.send("key c key c key c click --repeat 3 5");
    screen.wait_for("the blocks farther away", |[_, green, blue]| {
        (3000..14_000).contains(&green.min(blue))
    });
    screen.send("mousedown 1 mousemove 931 370 mouseup 1");
    screen.wait_for("one block behind the other", |[_, green, blue]| blue > 3000 && green < 500);
    screen.send("key 4 key s");
    screen.wait_for("spheres that nearly fill each square", |[_, green, blue]| {
        [green, blue].iter().all(|count| (20_000..square - 200).contains(count))
    });
    screen.send("key q");
    assert!(window.0.wait().unwrap().success());
}

#[test]
fn a_part_is_dragged_into_another_settled_and_saved() {
    let Some(screen) = Screen::start(&format!("rotation = 'none'\n{TWO_BLOCKS}")) else { return };
    let placement = |(copy, x): (usize, u32)| {
        format!(
            r#"{{"part": "block", "copy": {copy}, "transform": [[1,0,0,{x}],[0,1,0,1],[0,0,1,1],[0,0,0,1]]}}"#
        )
    };
    screen.folder.write(
        "layout.json",
        format!(
            r#"{{"format": 1, "placements": [{}]}}"#,
            [(0, 2), (1, 15)].map(placement).join(", ")
        ),
    );
    let mut window = screen.open(&["view", ".", "--edit"]);

    // From the front, a millimetre is 17.2 pixels, and the middle of the box is at 644, 371.
    screen.send("key 4");
    let [_, _, blue] = screen.wait_for("two squares", |[red, green, blue]| {
        red == 0 && green.min(blue) > 26_000 && green.max(blue) < 31_000
    });
    screen.send("mousemove 380 420 click 1");
    screen.wait_for("the first one selected", |[_, _, now]| now < blue / 2);
    screen.send("mousemove 500 371 mousedown 1 mousemove 560 380 mousemove 638 390");
    screen.wait_for("the other in red while it is dragged", |[red, green, _]| {
        red > 20_000 && green < 3000
    });
    screen.send("mouseup 1 key t");
    screen.wait_for("room made", |[red, green, _]| red < 3000 && green > 26_000);

    // It asks before it closes, and Enter saves.
    screen.send("key q");
    screen.wait_for("the question", |[_, green, _]| green < 26_000);
    screen.send("key Return");
    assert!(window.0.wait().unwrap().success());
    screen.folder.run(&["check", "."]).expect(0, "legal: 2 of 2");
    let xs = |file: &str| {
        [0, 1].map(|index| {
            screen.folder.json(file)["placements"][index]["transform"][0][3]
                .as_f64()
                .unwrap()
                .round()
        })
    };
    assert_eq!([xs("layout.json"), xs("previous/layout.json")], [[10.0, 21.0], [2.0, 15.0]]);
}

#[test]
fn closing_the_window_ends_the_run_and_keeps_its_best_layout() {
    let Some(screen) = Screen::start(&format!("goal = 'volume'\n{TWO_BLOCKS}")) else { return };
    let mut run =
        screen.open(&["pack", "scene.toml", "--watch", "--time", "100000", "--threads", "1"]);
    screen.send("key q");
    assert!(run.0.wait().unwrap().success());
    assert_eq!(screen.folder.json("out/layout.json")["run"]["interrupted"], true);
    screen.folder.run(&["check", "out"]).expect(0, "legal");
}

#[test]
fn without_an_adapter_one_line_says_so() {
    let Some(screen) = Screen::start(TWO_BLOCKS) else { return };
    screen.folder.run(&["pack", "scene.toml"]).expect(0, "legal");
    let mut command = screen.command(&["view", "out"]);
    command
        .env("VK_ICD_FILENAMES", "none")
        .env("VK_DRIVER_FILES", "none")
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", "none");
    let run = Run::from(command.output().unwrap()).expect(2, "no graphics adapter");
    assert_eq!(run.err.lines().count(), 1, "{}", run.err);
}
