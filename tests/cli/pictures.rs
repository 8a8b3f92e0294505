//! What needs no display: the preview, the report, snapshots and GIFs.

use std::io::Cursor;

use crate::harness::{Folder, Run, TWO_BLOCKS};

fn packed(scene: &str, flags: &[&str]) -> Folder {
    let folder = Folder::with(&[("scene.toml", scene)]);
    folder
        .run(&[&["pack", "scene.toml", "--threads", "1"], flags].concat())
        .expect(0, "report.html");
    folder
}

/// The size, and the shares of the pixels that are strongly red and that have any other strong colour.
fn colours(png: Vec<u8>) -> ([u32; 2], f64, f64) {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    let strong = bytes
        .chunks(3)
        .filter(|pixel| pixel.iter().max().unwrap() - pixel.iter().min().unwrap() > 50);
    let (red, other): (Vec<_>, Vec<_>) =
        strong.partition(|pixel| pixel[0] / 2 > pixel[1].max(pixel[2]));
    let share = |pixels: Vec<&[u8]>| pixels.len() as f64 / f64::from(info.width * info.height);
    ([info.width, info.height], share(red), share(other))
}

#[test]
fn pictures_show_a_legal_layout_in_colours_and_an_illegal_one_in_red() {
    let folder = packed(TWO_BLOCKS, &[]);
    let (_, red, other) = colours(folder.read("out/preview.png"));
    assert!(red == 0.0 && other > 0.1, "{red} {other}");

    let mut layout = folder.json("out/layout.json");
    layout["placements"][1]["transform"] = layout["placements"][0]["transform"].clone();
    folder.write("out/layout.json", layout.to_string());
    let run = folder
        .run(&["view", "out", "--snapshot", "a.png", "--size", "300x200", "--side", "top"])
        .expect(0, "a.png");
    let (size, red, other) = colours(folder.read("a.png"));
    assert!(
        size == [300, 200] && red > 0.03 && other == 0.0 && run.err.contains("not legal"),
        "{red} {other}"
    );

    layout["placements"] = serde_json::json!([]);
    folder.write("out/layout.json", layout.to_string());
    folder.run(&["view", "out", "--snapshot", "b.png"]).expect(2, "nothing to draw");
    folder.run(&["view", "out", "--snapshot", "b.jpg"]).expect(2, "must end in .png");
    assert!(!folder.path("b.png").exists());
}

#[test]
fn the_replay_becomes_a_gif_and_a_broken_trace_is_named() {
    let folder = packed(&format!("goal = 'volume'\n{TWO_BLOCKS}"), &["--moves", "20000"]);
    let film = ["view", "out", "--gif", "a.gif", "--size", "120x80"];
    folder.run(&film).expect(0, "a.gif");
    let mut frames = gif::Decoder::new(Cursor::new(folder.read("a.gif"))).unwrap().into_iter();
    let first = frames.next().unwrap().unwrap();
    assert!((first.width, first.height) == (120, 80) && frames.map(Result::unwrap).count() >= 2);

    let trace = folder.read("out/trace.json.gz");
    folder.write("out/trace.json.gz", &trace[..trace.len() / 2]);
    folder.run(&film).expect(2, "trace.json.gz: is not a trace");
    std::fs::remove_file(folder.path("out/trace.json.gz")).unwrap();
    folder.run(&film).expect(2, "no trace");
}

#[test]
fn the_report_has_every_section_and_keeps_names_as_text() {
    const NAME: &str = "<script>\"a\" & 'b'</script>{}";
    let scene = format!(
        "[enclosure]\nbox = [60, 60, 30]\n[[part]]\nname = '''{NAME}'''\nbox = [10, 10, 10]\nmass = 2.5\n\
         [[part]]\nname = 'plain'\nbox = [20, 10, 10]\n\
         [[rule]]\nname = '''{NAME}'''\ndistance = ['all', 'all']\nmin = 3\n\
         [[objective]]\nname = '''{NAME}'''\nminimise = 'centre-of-gravity'\n"
    );
    let folder = packed(&scene, &["--moves", "30000", "--alternatives", "2"]);
    let page = String::from_utf8(folder.read("out/report.html")).unwrap();
    for section in
        ["Views", "Alternatives", "Objectives", "Rules", "Narrowest gaps", "Parts", "Convergence"]
    {
        assert!(page.contains(&format!("<h2>{section}</h2>")), "{section}");
    }
    assert!(page.contains("<b>Legal</b>") && page.contains(">2.5\n") && page.contains(">0.002*"));
    assert!(
        page.contains("&lt;script&gt;&quot;a&quot; &amp; &apos;b&apos;&lt;/script&gt;{}")
            && page.matches("<script").count() == 2
    );
    assert_eq!(
        (page.matches(" src=").count(), page.matches(" src=\"data:image/png").count()),
        (7, 7)
    );
    assert!(!page.contains("http:") && !page.contains("https:"));
}

#[cfg(any(target_os = "linux", not(feature = "viewer")))]
#[test]
fn without_a_display_one_line_says_so_and_pack_goes_on() {
    let folder = Folder::with(&[("scene.toml", TWO_BLOCKS)]);
    let run = |arguments: &[&str]| {
        let mut command = folder.command(arguments);
        Run::from(
            command
                .env_remove("DISPLAY")
                .env_remove("WAYLAND_DISPLAY")
                .env_remove("WAYLAND_SOCKET")
                .output()
                .unwrap(),
        )
    };
    let packed = run(&["pack", "scene.toml", "--watch"]).expect(0, "legal");
    assert!(
        packed.err.matches("no window can be opened").count() == 1 && !packed.err.contains("panic"),
        "{}",
        packed.err
    );
    assert_eq!(run(&["view", "out"]).expect(2, "no window can be opened").err.lines().count(), 1);
}

#[test]
fn the_report_is_written_anew_for_an_edited_layout_and_folds_fixed_parts() {
    let post = |index: usize| {
        format!(
            "[[part]]\nname = 'post {index}'\nbox = [1, 1, 1]\nfixed = {{ translate = [{}, 0, 0] }}\n",
            3 * index
        )
    };
    let folder = packed(
        &format!("{}{}", TWO_BLOCKS.replace("12]", "20]"), (0..8).map(post).collect::<String>()),
        &["--moves", "3000"],
    );
    let page = || String::from_utf8(folder.read("out/report.html")).unwrap();
    assert!(
        page().contains("<summary>8 fixed parts")
            && !page().contains("is fixed")
            && !page().contains("no time")
    );

    let mut layout = folder.json("out/layout.json");
    layout["placements"][1]["transform"] = layout["placements"][0]["transform"].clone();
    folder.write("out/layout.json", layout.to_string());
    folder.run(&["report", "out"]).expect(0, "preview.png");
    assert!(
        page().contains("<b>Not legal</b>")
            && page().contains("alt=\"A close-up\"")
            && !page().contains("closest attempt")
    );
    assert!(colours(folder.read("out/preview.png")).1 > 0.02);
}

#[test]
fn a_clash_shows_through_its_housing_in_the_report_of_a_check() {
    let parts = [
        ("housing", [0.0; 3], 40.0),
        ("", [39.0; 3], -38.0),
        ("a", [9.0; 3], 14.0),
        ("b", [18.0; 3], 14.0),
    ];
    let folder = Folder::with(&[("unit.obj", &crate::as_drawn::boxes(&parts))]);
    folder.run(&["check", "unit.obj", "--report", "unit.html"]).expect(1, "wrote unit.html");
    let page = String::from_utf8(folder.read("unit.html")).unwrap();
    let first = page
        .split("alt=\"The layout\" src=\"data:image/png;base64,")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let picture =
        base64::Engine::decode(&base64::engine::general_purpose::STANDARD, first).unwrap();
    assert!(page.contains("a overlaps b by") && colours(picture).1 > 0.02);
    folder.run(&["check", "unit.obj", "--report", "unit.obj"]).expect(2, "must end in .html");
}
