//! Links in the summary, the layout file, the report and its picture.

use std::io::Cursor;

use crate::harness::Folder;

/// A block that fills the enclosure, so that its links lie within it, and ten links from its centre.
fn scene(size: &str, rest: &str) -> String {
    let link = |weight: usize| {
        format!(
            "[[link]]\nname = 'wire-{weight}'\nweight = {weight}\nbetween = ['block', {{ at = [35, 20{rest}] }}]\n"
        )
    };
    let links: String = (1..=10).map(link).collect();
    format!(
        "rotation = 'none'\n[enclosure]\nbox = {size}\n[[part]]\nname = 'block'\nbox = {size}\nfixed = {{}}\n{links}"
    )
}

#[test]
fn links_show_in_every_result_of_solid_and_flat_scenes() {
    for scene in [scene("[40, 40, 40]", ", 20"), scene("[40, 40]", "")] {
        let folder = Folder::with(&[("scene.toml", &scene)]);
        let run = folder.run(&["pack", "scene.toml", "--moves", "100"]).expect(0, "links: 825 mm");
        for said in ["150 mm in 10 links", "wire-10: 15 mm, weight 10", "and 2 more"] {
            assert!(run.out.contains(said), "{}", run.out);
        }
        assert!(!run.out.contains("wire-2:"), "{}", run.out);
        assert_eq!(
            folder.json("out/layout.json")["links"][1],
            serde_json::json!({"name": "wire-2", "weight": 2.0, "length": 15.0})
        );
        assert!(String::from_utf8(folder.read("out/report.html")).unwrap().contains("wire-2"));

        let preview = Cursor::new(folder.read("out/preview.png"));
        let mut reader = png::Decoder::new(preview).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        // The block is blue and the rest grey; only a link has more red than green.
        let purple = bytes.chunks(3).filter(|pixel| pixel[0] > pixel[1].saturating_add(10));
        assert!(purple.count() > 50);
    }
}
