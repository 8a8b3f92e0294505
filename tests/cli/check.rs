use crate::harness::{Folder, TWO_BLOCKS};

fn layout(second_x: f64) -> String {
    let block = |copy: usize, x: f64| {
        format!(
            r#"{{"part": "block", "copy": {copy}, "transform": [[1,0,0,{x}], [0,1,0,1], [0,0,1,1], [0,0,0,1]]}}"#
        )
    };
    format!(
        "{{\"format\": 1, \"legal\": true, \"placements\": [\n{},\n{}]}}",
        block(0, 0.0),
        block(1, second_x)
    )
}

#[test]
fn an_edited_layout_is_judged_anew_and_each_fault_is_named() {
    let cases = [
        (
            11.0,
            0,
            "least gap  1 mm between block#0 and block#1, 0 mm from block#0 to the enclosure",
        ),
        (10.25, 1, "block#0 is 0.25 mm from block#1, and needs 1 mm"),
        (8.0, 1, "block#0 overlaps block#1 by 2 mm"),
        (33.0, 1, "block#1 reaches 3 mm out of the enclosure"),
    ];
    for (x, code, phrase) in cases {
        Folder::with(&[("scene.toml", TWO_BLOCKS), ("layout.json", &layout(x))])
            .run(&["check", "layout.json"])
            .expect(code, phrase);
    }
}

#[test]
fn a_layout_that_cannot_be_read_exits_2() {
    let cases = [
        (layout(11.0).replace("[0,1,0,1]", "[0,1,0]"), "layout.json:2: invalid length 3"),
        (layout(11.0).replace("\"format\": 1", "\"format\": 3"), "has format 3"),
        (layout(11.0).replace("\"copy\": 1", "\"copy\": 1.0"), "name it with --scene"),
    ];
    for (text, phrase) in cases {
        Folder::with(&[("layout.json", &text)]).run(&["check", "layout.json"]).expect(2, phrase);
    }
    Folder::with(&[("other.toml", TWO_BLOCKS), ("layout.json", &layout(11.0))])
        .run(&["check", "layout.json", "--scene", "other.toml"])
        .expect(0, "legal");
}
