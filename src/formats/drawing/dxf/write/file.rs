//! The frame of a DXF file of release 2004: the tables and objects that AutoCAD insists on.

use std::fmt::{Display, Write};

use super::super::APPLICATION;

pub(super) const DASHED: &str = "DASHED";
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

#[derive(Default)]
pub(super) struct File {
    pub text: String,
    handles: u32,
    pub model: u32,
    plot_style: u32,
}

impl File {
    pub fn put(&mut self, code: i32, value: impl Display) -> &mut Self {
        _ = write!(self.text, "{code:>3}\r\n{value}\r\n");
        self
    }

    fn handle(&mut self) -> u32 {
        self.handles += 1;
        self.handles
    }

    fn link(&mut self, code: i32, handle: u32) -> &mut Self {
        self.put(code, format_args!("{handle:X}"))
    }

    /// Begins an entity, a record or an object, and returns its handle.
    pub fn begin(&mut self, kind: &str, owner: u32, class: &str) -> u32 {
        let handle = self.handle();
        self.put(0, kind).link(5, handle).link(330, owner).put(100, class);
        handle
    }

    /// Returns the handles of its records, to each of which `more` adds what is its own.
    fn table(
        &mut self,
        [kind, class]: [&str; 2],
        names: &[&str],
        more: impl Fn(&mut Self, usize),
    ) -> Vec<u32> {
        let table = self.handle();
        self.put(0, "TABLE")
            .put(2, kind)
            .link(5, table)
            .link(330, 0)
            .put(100, "AcDbSymbolTable")
            .put(70, names.len());
        if kind == "DIMSTYLE" {
            self.put(100, "AcDbDimStyleTable");
        }
        let record = |(index, name)| {
            let handle = self.begin(kind, table, "AcDbSymbolTableRecord");
            self.put(100, format_args!("AcDb{class}TableRecord")).put(2, name).put(70, 0);
            more(self, index);
            handle
        };
        let handles = names.iter().enumerate().map(record).collect();
        self.put(0, "ENDTAB");
        handles
    }

    /// All from the tables to the start of the entities. Each layer comes with its colour.
    pub fn new(layers: &[(&str, u8)], dash: f64) -> Self {
        let mut file = Self::default();
        file.plot_style = file.handle();
        file.put(0, "SECTION")
            .put(2, "CLASSES")
            .put(0, "ENDSEC")
            .put(0, "SECTION")
            .put(2, "TABLES");
        file.table(["VPORT", ""], &[], |_, _| {});
        let line_types = ["ByBlock", "ByLayer", "Continuous", DASHED];
        file.table(["LTYPE", "Linetype"], &line_types, |file, index| {
            let dashes = if line_types[index] == DASHED { &[dash, -dash][..] } else { &[] };
            file.put(3, "").put(72, 65).put(73, dashes.len()).put(40, dash * dashes.len() as f64);
            dashes.iter().for_each(|length| _ = file.put(49, length).put(74, 0));
        });
        let plot_style = file.plot_style;
        file.table(
            ["LAYER", "Layer"],
            &Vec::from_iter(layers.iter().map(|(name, _)| *name)),
            |file, index| {
                file.put(62, layers[index].1).put(6, "Continuous").link(390, plot_style);
            },
        );
        file.table(["STYLE", "TextStyle"], &["Standard"], |file, _| {
            _ = file.put(40, 0).put(41, 1).put(50, 0).put(71, 0).put(42, 1).put(3, "txt")
        });
        ["VIEW", "UCS"].iter().for_each(|kind| _ = file.table([kind, ""], &[], |_, _| {}));
        file.table(["APPID", "RegApp"], &["ACAD", APPLICATION], |_, _| {});
        file.table(["DIMSTYLE", ""], &[], |_, _| {});
        let spaces = file.table(["BLOCK_RECORD", "Block"], &SPACES, |_, _| {});
        file.put(0, "ENDSEC").put(0, "SECTION").put(2, "BLOCKS");
        for (name, &space) in SPACES.iter().zip(&spaces) {
            file.begin("BLOCK", space, "AcDbEntity");
            file.put(8, 0)
                .put(100, "AcDbBlockBegin")
                .put(2, name)
                .put(70, 0)
                .put(10, 0)
                .put(20, 0)
                .put(30, 0)
                .put(3, name)
                .put(1, "");
            file.begin("ENDBLK", space, "AcDbEntity");
            file.put(8, 0).put(100, "AcDbBlockEnd");
        }
        file.put(0, "ENDSEC").put(0, "SECTION").put(2, "ENTITIES");
        Self { model: spaces[0], ..file }
    }

    /// `unit` is the code of `$INSUNITS`.
    pub fn finish(mut self, unit: i64) -> String {
        self.put(0, "ENDSEC").put(0, "SECTION").put(2, "OBJECTS");
        let (root, plot_style) = (self.begin("DICTIONARY", 0, "AcDbDictionary"), self.plot_style);
        self.put(3, "ACAD_GROUP")
            .link(350, root + 1)
            .put(3, "ACAD_PLOTSTYLENAME")
            .link(350, root + 2);
        self.begin("DICTIONARY", root, "AcDbDictionary");
        let styles = self.begin("ACDBDICTIONARYWDFLT", root, "AcDbDictionary");
        self.put(3, "Normal")
            .link(350, plot_style)
            .put(100, "AcDbDictionaryWithDefault")
            .link(340, plot_style);
        self.put(0, "ACDBPLACEHOLDER")
            .link(5, plot_style)
            .link(330, styles)
            .put(0, "ENDSEC")
            .put(0, "EOF");
        let mut header = Self::default();
        header
            .put(0, "SECTION")
            .put(2, "HEADER")
            .put(9, "$ACADVER")
            .put(1, "AC1018")
            .put(9, "$DWGCODEPAGE")
            .put(3, "ANSI_1252");
        header
            .put(9, "$HANDSEED")
            .link(5, self.handles + 1)
            .put(9, "$INSUNITS")
            .put(70, unit)
            .put(9, "$MEASUREMENT")
            .put(70, u8::from(unit != 1))
            .put(0, "ENDSEC");
        header.text + &self.text
    }
}
