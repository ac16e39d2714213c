//! Maps that are safe to drive on: walls stay, and so do unknown space and costs.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SIDE: usize = 64;
const TRINARY: &str = "occupied_thresh: 0.65\nfree_thresh: 0.196";
const FREE: u8 = 254;
const UNKNOWN: u8 = 205;

/// A sandbox with `map.yaml`, which has these `keys`, and its image.
fn ros_map(keys: &str, grey: impl Fn(usize, usize) -> u8) -> Sandbox {
    let mut image = format!("P5\n{SIDE} {SIDE}\n255\n").into_bytes();
    image.extend((0..SIDE * SIDE).map(|at| grey(at % SIDE, at / SIDE)));
    let sandbox = Sandbox::with("map.pgm", image);
    sandbox.put(
        "map.yaml",
        format!("image: map.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n{keys}\n"),
    );
    sandbox
}

/// The rows and the yaml of the map at factor 8.
fn shrunk(sandbox: &Sandbox) -> (Vec<Vec<u8>>, String) {
    sandbox.run("map.yaml -f 8 -o small.yaml").exits(0);
    let image = sandbox.get("small.pgm");
    let rows = image[image.len() - 64..].chunks(8).map(<[u8]>::to_vec);
    (
        rows.collect(),
        String::from_utf8(sandbox.get("small.yaml")).unwrap(),
    )
}

/// The free cells that share an edge or a corner with an unknown one.
fn openings(rows: &[Vec<u8>]) -> Vec<(usize, usize)> {
    let near = |at: usize| at.saturating_sub(1)..8.min(at + 2);
    let is_open = |&(x, y): &(usize, usize)| {
        rows[y][x] == FREE
            && rows[near(y)]
                .iter()
                .any(|row| row[near(x)].contains(&UNKNOWN))
    };
    (0..64).map(|at| (at % 8, at / 8)).filter(is_open).collect()
}

/// A room in unknown space, with thin walls that start at `offset`.
fn room(offset: usize, x: usize, y: usize) -> u8 {
    let inside = |margin: usize| {
        [x, y]
            .iter()
            .all(|at| (offset + margin..offset + 40 - margin).contains(at))
    };
    [UNKNOWN, 0, FREE][usize::from(inside(0)) + usize::from(inside(1))]
}

#[test]
fn a_thin_wall_still_parts_free_space_from_unknown() {
    for offset in 8..16 {
        let (rows, _) = shrunk(&ros_map(TRINARY, |x, y| room(offset, x, y)));
        assert_eq!(openings(&rows), [], "{rows:?}");
        assert_eq!(rows[4][4], FREE);
    }
}

#[test]
fn a_doorway_into_unknown_space_stays_open_there_alone() {
    let with_doorway = |x, y| {
        if y == 16 && (24..40).contains(&x) {
            FREE
        } else {
            room(16, x, y)
        }
    };
    let (rows, _) = shrunk(&ros_map(TRINARY, with_doorway));
    assert_eq!(rows[1][2..7], [0, UNKNOWN, UNKNOWN, 0, 0]);
    assert!(
        openings(&rows).iter().all(|&(x, y)| y == 2 && x < 6),
        "{rows:?}"
    );
    assert_eq!(rows[0], [UNKNOWN; 8]);
}

#[test]
fn a_level_at_a_threshold_has_the_state_that_it_names() {
    let keys = "occupied_thresh: 0.6\nfree_thresh: 0.2";
    let (rows, _) = shrunk(&ros_map(keys, |x, _| [204, 203, 103, 102][x / 16]));
    assert_eq!(
        rows[0],
        [FREE, FREE, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, 0, 0]
    );
}

#[test]
fn a_cell_has_the_highest_cost_of_its_block() {
    let strips =
        |levels: [u8; 4]| move |x, _| levels[[20, 21, 48].partition_point(|&start| start <= x)];
    let scale = ros_map(
        "mode: scale\noccupied_thresh: 1.0\nfree_thresh: 0.0",
        strips([255, 102, 204, 0]),
    );
    let (rows, yaml) = shrunk(&scale);
    assert!(
        yaml.contains("mode: scale") && yaml.contains("free_thresh: 0.0"),
        "{yaml}"
    );
    let costs = rows[0]
        .iter()
        .map(|&grey| (f64::from(255 - grey) / 2.55).round());
    assert_eq!(
        Vec::from_iter(costs),
        [0.0, 0.0, 60.0, 20.0, 20.0, 20.0, 100.0, 100.0]
    );
    scale
        .run("map.yaml -f 8 -o small.png")
        .exits(0)
        .says(&["its costs are lost"]);

    let raw = ros_map(&format!("mode: raw\n{TRINARY}"), strips([0, 99, 10, 100]));
    let (rows, yaml) = shrunk(&raw);
    assert!(yaml.contains("mode: raw"), "{yaml}");
    assert_eq!(rows[0], [0, 0, 99, 10, 10, 10, 100, 100]);
    let (rows, _) = shrunk(&ros_map(
        &format!("mode: raw\n{TRINARY}"),
        strips([0, 0, 50, 255]),
    ));
    assert_eq!(rows[0], [0, 0, 50, 50, 50, 50, 255, 255]);
}

#[test]
fn a_map_keeps_its_walls_unless_told_not_to_or_the_reach_is_fixed() {
    let sandbox = ros_map(TRINARY, |x, y| {
        if x < 8 || (y == 30 && x < 56) {
            0
        } else {
            FREE
        }
    });
    let gaps = |flags: &str| {
        let ran = sandbox
            .run(&format!("map.yaml -f 8 -o small.yaml --json {flags}"))
            .exits(0);
        let checked = sandbox.run("check map.yaml small.yaml --json").exits(0);
        [ran, checked].map(|ran| ran.column("max_gap").remove(0))
    };
    assert_eq!(gaps(""), [1, 1]);
    assert_eq!(gaps("--within 3"), [3, 3]);
    assert_eq!(gaps("--within 1 --encoding tree"), [1, 1]);
    for flags in ["--within off", "--reach paper", "--encoding tree"] {
        assert_eq!(gaps(flags), [Value::Null, json!(6)], "{flags}");
    }
    let checked = sandbox.run("check map.yaml small.yaml --json");
    assert_eq!(
        checked.column("max_gap_at"),
        [json!({ "x": 48, "y": 24, "z": null })]
    );
    sandbox
        .run("check map.yaml small.yaml")
        .says(&["6 cells, near (48, 24)"]);
}

#[test]
fn the_summary_says_where_the_rule_gave_way_and_what_would_help() {
    let is_speck =
        |x: usize, y: usize| [x, y].iter().all(|at| (26..34).contains(at) && at % 2 == 0);
    let sandbox = ros_map(TRINARY, |x, y| if is_speck(x, y) { 0 } else { FREE });
    sandbox.run("map.yaml -f 4").exits(0).says(&[
        "feasible",
        "--within 1 gave way, to ",
        "--min-area 8 would drop 16 specks",
    ]);
    sandbox
        .run("map.yaml -f 4 --within 1 --reach 20")
        .exits(3)
        .says(&["a larger --within"]);
    sandbox.run("map.yaml -f 4 --within -1").exits(2);
}

#[test]
fn a_wall_with_an_unknown_fringe_stays_occupied() {
    let fringed = |x, y| match (room(8, x, y), room(9, x, y), room(7, x, y)) {
        (FREE, 0, _) | (FREE, _, 0) => UNKNOWN,
        (level, ..) => level,
    };
    let (rows, _) = shrunk(&ros_map(TRINARY, fringed));
    assert_eq!(rows[0][1..6], [0; 5]);
    assert_eq!(rows[6][1..6], [0; 5]);
    assert!(
        rows[1..6].iter().all(|row| row[0] == 0 && row[6] == 0),
        "{rows:?}"
    );

    let band =
        |x, _| [FREE, UNKNOWN, 0, UNKNOWN, FREE][[28, 32, 33, 34].partition_point(|&at| at <= x)];
    let (rows, _) = shrunk(&ros_map(TRINARY, band));
    assert!(rows.iter().all(|row| row.contains(&0)), "{rows:?}");
}

#[test]
fn a_way_that_is_opened_through_an_obstacle_is_not_free_of_cost() {
    let bars = |x: usize, y| {
        let is_bar = (8..56).contains(&y) && (16..48).contains(&x) && ![24, 32, 40].contains(&x);
        99 + u8::from(is_bar)
    };
    let (rows, _) = shrunk(&ros_map(&format!("mode: raw\n{TRINARY}"), bars));
    assert!(rows.concat().iter().all(|&cost| cost >= 99), "{rows:?}");
}

#[test]
fn a_colour_that_versions_of_ros_differ_on_takes_the_more_blocked_state() {
    // By the mean and by the brightness: occupied and unknown, unknown and free, unknown and
    // occupied, and free either way.
    let colours = [[0, 255, 0], [255, 255, 0], [60, 20, 255], [250, 240, 250]];
    let mut image = format!("P6\n{SIDE} {SIDE}\n255\n").into_bytes();
    image.extend((0..SIDE * SIDE).flat_map(|at| colours[at % SIDE / 16]));
    let sandbox = ros_map(TRINARY, |_, _| FREE);
    let grey = sandbox.run("map.yaml -f 8").exits(0);
    assert!(!grey.out.contains("versions of ROS"), "{grey:?}");

    sandbox.put("map.pgm", image);
    let (rows, _) = shrunk(&sandbox);
    assert_eq!([0, 2, 4, 7].map(|x| rows[3][x]), [0, UNKNOWN, 0, FREE]);
    sandbox
        .run("map.yaml -f 8")
        .says(&["versions of ROS differ on 3072 of its coloured pixels"]);
}
