//! What each release has promised: its flags, its JSON fields and its stored variable maps.
//!
//! The releases' own files lie beside the checkout.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use toposhrink::formats::{self, ReadOptions};
use toposhrink::lab::VariableMap;

use crate::data::shared;
use crate::drawn::plain_png;
use crate::sandbox::{Ran, Sandbox};

const FIRST: &str = "released/3eb24cd";
const SECOND: &str = "released/5efde81";

/// The flags of each subcommand, from lines such as `export --ratio`. The main command is `-`
/// there, and empty here.
fn flags_by_command(list: &str) -> BTreeMap<&str, Vec<&str>> {
    let mut flags = BTreeMap::<_, Vec<_>>::new();
    for line in list.lines() {
        let (command, flag) = line.split_once(' ').expect(line);
        let command = if command == "-" { "" } else { command };
        flags.entry(command).or_default().push(flag);
    }
    flags
}

/// The long flags that a help text has entries for. A mention in a description does not count.
fn listed_flags(help: &str) -> BTreeSet<&str> {
    /// The column of the long flag in both `  -f, --factor` and `      --json`.
    const FLAG_COLUMN: usize = 6;
    help.lines()
        .filter(|line| line.trim_start().starts_with('-'))
        .filter_map(|line| line.get(FLAG_COLUMN..))
        .filter(|entry| entry.starts_with("--"))
        .filter_map(|entry| entry.split([' ', '.', '[', '=']).next())
        .collect()
}

#[test]
fn every_released_flag_is_still_there() {
    for release in [FIRST, SECOND].into_iter().filter_map(shared) {
        let flags = fs::read_to_string(release.join("flags.txt")).unwrap();
        assert!(!flags.is_empty());
        for (command, flags) in flags_by_command(&flags) {
            let help = Sandbox::new().run(&format!("{command} --help")).exits(0);
            let listed = listed_flags(&help.out);
            for flag in flags {
                assert!(listed.contains(flag), "toposhrink {command} lacks {flag}");
            }
        }
    }
}

#[test]
fn every_released_json_field_is_still_there() {
    let sandbox = Sandbox::with("a.png", plain_png());
    for (release, list, flags) in [
        (FIRST, "json_fields.txt", ""),
        (SECOND, "json_fields.txt", ""),
        (SECOND, "json_fields_labels.txt", "--labels"),
        (SECOND, "json_fields_labels.txt", "--volume --format tif"),
    ] {
        let Some(release) = shared(release) else {
            return;
        };
        let fields = fs::read_to_string(release.join(list)).unwrap();
        assert!(!fields.is_empty());
        let ran = sandbox.run(&format!("a.png -f 2 --json {flags}")).exits(0);
        let report = &ran.json()[0];
        for field in fields.lines() {
            assert!(report.get(field).is_some(), "no {field} in {report}");
        }
    }
}

#[test]
fn released_variable_maps_still_import() {
    for (release, map) in [
        (FIRST, "ring.wcnf.map.json"),
        (FIRST, "ring.lp.map.json"),
        (SECOND, "ring.wcnf.map.json"),
    ] {
        let Some(release) = shared(release) else {
            return;
        };
        let expected = formats::read(release.join("ring.small.png"), &ReadOptions::new()).unwrap();
        let text = fs::read_to_string(release.join(map)).unwrap();
        text.parse::<VariableMap>().expect(map);

        let sandbox = Sandbox::new();
        let mut command = sandbox.command("import -o small.png");
        command.args(["ring.png", map, "ring.out"].map(|name| release.join(name)));
        Ran::from(command.output().unwrap()).exits(0);
        assert_eq!(sandbox.masks("small.png"), expected.slices, "{map}");
    }
}

#[test]
fn the_last_of_several_solutions_and_a_table_of_columns_import() {
    let Some(release) = shared(FIRST) else {
        return;
    };
    let answers = [
        ("ring.wcnf.map.json", "ring.two_solutions.out"),
        ("ring.lp.map.json", "ring.highs_pretty.sol"),
    ];
    for (map, answer) in answers {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command("import -o small.png");
        command.args(["ring.png", map, answer].map(|name| release.join(name)));
        Ran::from(command.output().unwrap())
            .exits(0)
            .says(&["verified"]);
    }
}
