//! `check`, `compare` and `path`, on the real binary.

use serde_json::{Value, json};
use tempfile::TempDir;
use toposhrink::{Mask, formats};

use crate::binary::run;
use crate::shapes::{enlarged, mask, rings};

/// A folder with a ring, a small ring, a small blob, and a map of two rooms.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let ring = mask("..... .###. .#.#. .###. .....");
    let blob = mask("..... .###. .###. .###. .....");
    for (name, mask) in [
        ("ring.png", enlarged(&ring, 4, 4)),
        ("small.png", ring),
        ("blob.png", blob),
    ] {
        formats::write_mask(folder.path().join(name), &mask).unwrap();
    }

    // The wall has a door in row 9.
    let rows: String = (0..12)
        .map(|y| {
            if y == 9 {
                "................\n"
            } else {
                ".......@@.......\n"
            }
        })
        .collect();
    std::fs::write(
        folder.path().join("rooms.map"),
        format!("type octile\nheight 12\nwidth 16\nmap\n{rows}"),
    )
    .unwrap();
    folder
}

#[test]
fn check_gives_a_verdict_and_the_metrics() {
    let folder = folder();
    let same = run(&folder, "check ring.png small.png");
    assert_eq!(
        (same.code, same.out.lines().next()),
        (0, Some("same topology: components 1 -> 1, holes 1 -> 1"))
    );
    assert!(same.out.contains("IoU              1.0000") && same.out.contains("PH distance"));

    let differs = run(&folder, "check ring.png blob.png --json");
    let report = &differs.json()[0];
    assert_eq!(
        (differs.code, &report["same_tree"], &report["holes"]),
        (5, &json!(false), &json!([1, 0]))
    );
    assert_eq!(
        (&report["factor"], &report["metrics"]["iou"]),
        (&json!("4"), &json!(8.0 / 9.0))
    );
    assert!(
        report["differences"][0]
            .as_str()
            .unwrap()
            .contains("hole at (8, 8)"),
        "{report}"
    );

    let swapped = run(&folder, "check small.png ring.png --json");
    assert_eq!(
        (swapped.code, &swapped.json()[0]["metrics"]),
        (0, &Value::Null)
    );
}

#[test]
fn check_infers_the_grid_or_is_told() {
    let folder = folder();
    let factor = |width, height, flags: &str| {
        let small = Mask::from_fn(width, height, |x, _| x == 0).unwrap();
        formats::write_mask(folder.path().join("b.png"), &small).unwrap();
        run(&folder, &format!("check ring.png b.png --json{flags}")).json()[0]["factor"].clone()
    };
    assert_eq!(
        [factor(7, 7, ""), factor(10, 4, ""), factor(3, 3, " -f 8")],
        [json!("3"), json!("2x5"), json!("8")]
    );
    assert_eq!(
        [factor(9, 9, ""), factor(7, 7, " --stretch")],
        [Value::Null, Value::Null]
    );

    run(&folder, "check ring.png small.png -f 2")
        .assert_refused(1, "small.png: it is 5x5, but -f 2 gives 10x10");
    run(&folder, "check ring.png absent.png").assert_refused(1, "absent.png");
}

#[test]
fn check_plots_every_interval() {
    let folder = folder();
    let line = "check ring.png blob.png --plot both.svg --json --diagrams";
    let report = &run(&folder, line).json()[0];
    let count = |mask: &str, kind: &str| report["diagrams"][mask][kind].as_array().unwrap().len();
    let intervals: usize = ["original", "small"]
        .map(|mask| count(mask, "components") + count(mask, "loops"))
        .iter()
        .sum();

    let plot = std::fs::read_to_string(folder.path().join("both.svg")).unwrap();
    // Each of the two legends has two more.
    assert_eq!(plot.matches("<circle").count(), intervals + 4);

    run(&folder, "check ring.png blob.png --plot both.png").assert_refused(2, ".svg");
}

#[test]
fn compare_averages_over_the_tasks_that_all_answered() {
    let folder = TempDir::new().unwrap();
    let dots = Mask::from_fn(12, 12, |x, y| x % 2 == 0 && y % 2 == 0).unwrap();
    formats::write_mask(folder.path().join("dots.png"), &dots).unwrap();
    formats::write_mask(folder.path().join("rings.png"), &rings(36, 6)).unwrap();
    let table = run(
        &folder,
        "compare . -f 1,3 --format csv --foreground-weight 2",
    );
    let summary = |scale, method| {
        ["failed", "averaged", "iou"].map(|column| table.row(scale, method)[column])
    };
    assert_eq!(
        (table.code, table.out.lines().count()),
        (0, 25),
        "{}",
        table.err
    );
    assert_eq!(summary("1", "iou"), ["0", "2", "1"]);
    assert_eq!(summary("3", "iou"), ["1", "1", "1"]);
    assert_eq!(summary("3", "average"), ["0", "1", "1"]);
    assert_eq!(summary("3", "acn"), ["2", "0", ""]);
    assert!(
        table.err.contains("acn answered nothing at 3") && table.err.contains("powers of two"),
        "{}",
        table.err
    );
}

#[test]
fn compare_goes_on_after_a_bad_file() {
    let folder = folder();
    std::fs::write(folder.path().join("bad.png"), "not an image").unwrap();
    let table = run(
        &folder,
        "compare bad.png ring.png -f 4 --methods max,iou --format markdown",
    );
    let lines: Vec<&str> = table.out.lines().collect();
    assert!(
        table.code == 1 && table.err.contains("bad.png"),
        "{}",
        table.err
    );
    assert_eq!(lines.len(), 4);
    assert!(lines[1].starts_with("| ----- | ------ | -----: |"));
    assert!(lines[3].starts_with("| 4     | iou "));

    run(&folder, "compare bad.png -f 4").assert_refused(1, "no mask");
    run(&folder, "compare ring.png -f 4 --objective paper").assert_refused(2, "--methods");
    run(&folder, "compare ring.png -f 4 --foreground-weight 0")
        .assert_refused(2, "foreground weight");
}

#[test]
fn path_walks_a_map_by_its_rules_and_draws_the_route() {
    let folder = folder();
    let found = run(
        &folder,
        "path rooms.map -f 4 --from 6,8 --to 9,8 --refine --json --draw route.png",
    );
    assert_eq!(found.code, 0, "{}", found.err);
    let report = &found.json()[0];
    assert_eq!(
        report["route"],
        json!([[6, 8], [6, 9], [7, 9], [8, 9], [9, 9], [9, 8]])
    );
    assert_eq!(
        (&report["length"], &report["exact_length"]),
        (&json!(5.0), &json!(5.0))
    );

    let picture = std::io::Cursor::new(std::fs::read(folder.path().join("route.png")).unwrap());
    let mut picture = png::Decoder::new(picture).read_info().unwrap();
    let mut rgb = vec![0; 1024 * 768 * 3];
    picture.next_frame(&mut rgb).unwrap();
    // The map is enlarged 64 times, and the route is blue in the middle of the door.
    let door = (9 * 64 + 32) * 1024 + 8 * 64;
    assert_eq!(rgb[door * 3..][..3], [0, 114, 178]);

    let apart = run(
        &folder,
        "path rooms.map -f 2 --from 7,0 --to 7,11 --walk foreground",
    );
    assert!(
        apart.code == 0 && apart.out.ends_with("route:   none\n"),
        "{}{}",
        apart.out,
        apart.err
    );
}

#[test]
fn path_reads_a_scenario_in_utf_16() {
    let folder = folder();
    let text = "\u{feff}version 1\r\n\r\n0\trooms.map\t16\t12\t6\t8\t9\t8\t5 \r\n";
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        std::fs::write(
            folder.path().join("rooms.scen"),
            text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>(),
        )
        .unwrap();
        let report = &run(&folder, "path rooms.map -f 1 --scen rooms.scen --json").json()[0];
        assert_eq!(
            (&report["queries"], &report["coarse"]["max_stated_error"]),
            (&json!(1), &json!(0.0))
        );
    }
    run(&folder, "path ring.png -f 2 --scen rooms.scen")
        .assert_refused(1, "for a 16x12 map, but the map is 20x20");
}

#[test]
fn path_refuses_what_it_cannot_do() {
    let folder = folder();
    run(&folder, "path ring.png -f 2 --from 0,0 --to 5,5")
        .assert_refused(1, "the start (0, 0) is not a passable pixel");
    run(&folder, "path ring.png -f 2 --from 5,5").assert_refused(2, "--to");
    run(&folder, "path ring.png -f 2 --from 5 --to 5,5").assert_refused(2, "a column and a row");
    run(&folder, "path ring.png -f 2,4 --random 3 --draw a.png").assert_refused(2, "one picture");
    run(&folder, "path ring.png -f 2 --random 3 --draw ./ring.png")
        .assert_refused(1, "never overwritten");

    let yaml = "image: ring.png\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n\
                occupied_thresh: 0.65\nfree_thresh: 0.2\n";
    std::fs::write(folder.path().join("map.yaml"), yaml).unwrap();
    run(&folder, "path map.yaml -f 2 --random 3 --draw ring.png")
        .assert_refused(1, "never overwritten");

    run(&folder, "path ring.png -f 2 --random 3 --proof here")
        .assert_refused(2, "only the main command");
    run(&folder, "path ring.png -f 20 --random 3").assert_refused(3, "ring.png");
}
