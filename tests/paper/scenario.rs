//! Parsing `.scen` files.

use toposhrink::paths::Scenario;

const CLEAN: &str = "version 1\n\
                     0\tmaps/two rooms.map\t8\t6\t1\t2\t4\t2\t3\n\
                     1\tmaps/two rooms.map\t8\t6\t0\t0\t7\t5\t9.07107\n";

#[test]
fn the_way_that_it_was_saved_changes_nothing() {
    let clean: Scenario = CLEAN.parse().unwrap();
    let last = clean.queries[1];
    assert_eq!(
        (clean.size, last.from, last.to, last.stated_length),
        ((8, 6), (0, 0), (7, 5), Some(9.07107))
    );

    for variant in [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', " \t\n\n"),
        CLEAN.replace('\t', "  "),
        CLEAN.replace("version 1", "\nVersion 1.0"),
        CLEAN.replace("version 1\n", ""),
        CLEAN.trim_end().to_owned(),
    ] {
        assert_eq!(variant.parse().as_ref(), Ok(&clean), "{variant:?}");
    }
}

#[test]
fn each_fault_is_named_with_its_line() {
    for (good, bad, expected) in [
        ("version 1", "version 2", "line 1: only version 1"),
        (
            "maps/two rooms.map\t8\t6\t1",
            "1",
            "line 2: expected 9 fields",
        ),
        (
            "\t7\t5",
            "\t-7\t5",
            "line 3: the goal x \"-7\" is not a whole number",
        ),
        ("\t7\t5", "\t7\t6", "line 3: (7, 6) is outside the 8x6 map"),
        ("9.07107", "9,07107", "line 3: the length \"9,07107\""),
        ("9.07107", "NaN", "line 3: the length \"NaN\""),
        (
            "1\tmaps/two",
            "1\tmaps/three",
            "line 3: it is for \"maps/three rooms.map\"",
        ),
        (CLEAN, "version 1\n", "the scenario has no queries"),
    ] {
        let message = CLEAN
            .replace(good, bad)
            .replace('\n', "\r\n")
            .parse::<Scenario>()
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
