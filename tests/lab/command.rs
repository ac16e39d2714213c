//! The lab's flags and subcommands, on the real binary.

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;
use toposhrink::{Mask, formats};

/// What a run has printed.
struct Printed {
    out: String,
    err: String,
}

/// A temporary folder to run the command in.
struct Folder(TempDir);

impl Folder {
    /// Holds `bar.png`, which has a result at factor 3, and `notch.png`, which has none at factor 4
    /// and reach 1.
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        let bar = Mask::from_fn(9, 3, |_, y| y == 0).unwrap();
        let notch = Mask::from_fn(16, 16, |x, y| (x, y) != (1, 1)).unwrap();
        formats::write_mask(folder.path("bar.png"), &bar).unwrap();
        formats::write_mask(folder.path("notch.png"), &notch).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs the words of `line`, and checks the exit code.
    #[track_caller]
    fn run(&self, line: &str, code: i32) -> Printed {
        let mut command = Command::new(env!("CARGO_BIN_EXE_toposhrink"));
        command.current_dir(&self.0).args(line.split(' '));
        let output = command.assert().code(code).get_output().clone();
        Printed {
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn json(&self, line: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), code).out).unwrap()
    }

    /// The extensions of the files in a folder below this one.
    fn kinds(&self, below: &str) -> Vec<String> {
        let files = fs::read_dir(self.path(below))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let mut kinds: Vec<_> = files
            .map(|path| path.extension().unwrap().to_string_lossy().into_owned())
            .collect();
        kinds.sort();
        kinds
    }
}

#[test]
fn the_flags_choose_the_variant() {
    let folder = Folder::new();
    let clauses = |flags: &str| {
        let report = folder.json(&format!("notch.png -f 4 --reach 4 {flags}"), 0);
        assert_eq!(
            (&report["status"], &report["intersection"]),
            (&"optimal".into(), &239.into()),
            "{flags}"
        );
        report["statistics"]["clauses"].as_u64().unwrap()
    };

    // Each variant writes another number of clauses.
    let flags = [
        "--encoding tree --solver varisat",
        "--encoding corner-order --amo ladder",
        "--encoding corner-binary",
        "--search linear",
    ];
    let sizes = std::collections::BTreeSet::from(flags.map(clauses));
    assert_eq!(sizes.len(), 4);

    let ablated = folder.json("notch.png -f 4 --without non-emptiness,boundary", 0);
    assert_eq!(
        (&ablated["status"], &ablated["same_tree"]),
        (&"unguaranteed".into(), &false.into())
    );
}

#[test]
fn a_proof_is_a_refutation_or_a_count_and_only_of_an_infeasible_result() {
    let folder = Folder::new();
    let printed = folder.run("notch.png -f 4 --reach 1 --proof by-sat", 3);
    assert!(printed.err.contains("proof: by-sat"));
    assert_eq!(folder.kinds("by-sat"), ["cnf", "drat"]);

    folder.run("notch.png -f 8,16 --proof by-count -o small", 3);
    assert_eq!(folder.kinds("by-count"), ["txt", "txt"]);

    folder.run("notch.png -f 4 --proof needless", 0);
    assert_eq!(folder.kinds("needless"), [""; 0]);
}

#[test]
fn an_answer_comes_back_as_a_file_only_if_it_is_valid() {
    let folder = Folder::new();
    let model = folder.path("bar.wcnf");
    let small = folder.path("small.png");
    let printed = folder.run("export bar.png -f 3 --ratio 1/2 -o bar.wcnf", 0);
    assert!(printed.out.contains("trial ratio 1/2"));
    assert!(fs::read_to_string(model).unwrap().contains("\nh "));

    let import = |answer: &str, mask: &str, code| {
        fs::write(folder.path("answer"), answer).unwrap();
        let line = format!("import {mask} bar.wcnf.map.json answer -o small.png");
        folder.json(&line, code)["message"].to_string()
    };
    assert!(import("v 101", "bar.png", 1).contains("has split"));
    assert!(import("v 111", "notch.png", 1).contains("for a 9x3 mask"));
    assert!(!small.exists());

    assert!(import("v 111", "bar.png", 0).contains("--ratio 9/27"));
    let written = formats::read(small, &formats::ReadOptions::new()).unwrap();
    assert_eq!(written.slices, ["###".parse().unwrap()]);
}

#[test]
fn a_study_has_a_row_for_each_variant() {
    let Printed {
        out: table,
        err: notes,
    } = Folder::new().run(
        "study bar.png notch.png -f 4 --solvers varisat --border keep --format csv",
        0,
    );
    let rows: Vec<Vec<&str>> = table
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(rows.len(), 9);
    assert_eq!(
        rows[0][5..10],
        ["optimal", "feasible", "infeasible", "unknown", "refused"]
    );
    for row in &rows[1..] {
        let expected = if row[1].starts_with("corner") {
            ["0", "0", "0", "0", "2"]
        } else {
            ["1", "0", "1", "0", "0"]
        };
        assert_eq!(row[5..10], expected, "{row:?}");
    }
    assert!(notes.contains("cannot keep the border"));

    let Printed { out: table, .. } = Folder::new().run(
        "study bar.png -f 3 --objective paper --encodings tree --each --format csv",
        0,
    );
    assert!(
        table
            .lines()
            .skip(1)
            .all(|row| row.starts_with("bar.png,3,tree,") && row.contains(",1,0,0,0,0,15.0,"))
    );
    assert!(table.lines().count() > 2, "{table}");
}

/// A command line, its exit code, and a part of its message.
const BAD_REQUESTS: &[(&str, i32, &str)] = &[
    (
        "export map.yaml -f 2 -o bar.png --format lp",
        1,
        "never overwritten",
    ),
    (
        "import bar.png map.json notch.png -o notch.png",
        1,
        "never overwritten",
    ),
    (
        "bar.png -f 2 --encoding tree --allow-loss",
        2,
        "cannot give up regions",
    ),
    (
        "bar.png -f 2 --encoding lazy --without boundary",
        2,
        "whole-image encoding",
    ),
    (
        "bar.png -f 2 --proof notch.png",
        2,
        "cannot make the folder notch.png",
    ),
    ("export bar.png -f 2 -o model.txt", 2, ".wcnf, .opb or .lp"),
    ("export bar.png -f 2,4 -o model.lp", 2, "one size"),
    (
        "export bar.png -f 2 -o model.lp --encoding lazy",
        2,
        "no whole formula",
    ),
    (
        "export bar.png -f 2 -o model.lp --search linear",
        2,
        "solves nothing",
    ),
    (
        "export bar.png -f 2 -o bar.png --format lp",
        1,
        "never overwritten",
    ),
    (
        "export bar.png -f 2 -o nowhere/model.lp",
        1,
        "nowhere/model.lp",
    ),
    (
        "import bar.png missing.json answer -o small.png",
        1,
        "missing.json",
    ),
    (
        "import bar.png notch.png answer -o small.png",
        1,
        "notch.png: not a variable map",
    ),
    ("study bar.png -f 2 --reach auto", 2, "fixed reach"),
    ("study missing.png -f 2", 1, "missing.png"),
];

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let folder = Folder::new();
    fs::write(folder.path("map.yaml"), "image: bar.png\nresolution: 1\n").unwrap();
    for &(line, code, cause) in BAD_REQUESTS {
        let complaint = folder.run(line, code).err;
        assert!(complaint.contains(cause), "{line}: {complaint}");
    }
}
