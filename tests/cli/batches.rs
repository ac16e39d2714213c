//! Many files in one call.

use crate::drawn::{self, plain_png, specks};
use crate::sandbox::Sandbox;

/// A folder `in` with three masks at three depths, and three files that are no masks.
fn with_tree() -> Sandbox {
    let sandbox = Sandbox::with("in/a.png", plain_png());
    sandbox.put("in/deep/er/b.v2.JPG", plain_png());
    sandbox.put("in/maps/map.pgm", drawn::occupancy());
    sandbox.put("in/maps/map.yaml", drawn::ROS_YAML);
    for other in ["in/._a.png", "in/notes.txt", "in/settings.yaml"] {
        sandbox.put(other, "colour: blue");
    }
    sandbox
}

/// The files below `folder`, by their paths from there.
fn below(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    sandbox
        .files()
        .iter()
        .filter_map(|file| file.strip_prefix(folder))
        .map(str::to_owned)
        .collect()
}

#[test]
fn a_folder_is_mirrored() {
    let sandbox = with_tree();
    sandbox
        .run("in -f 2 -o out")
        .exits(0)
        .says(&["3 files in", "3 optimal"]);
    assert_eq!(
        below(&sandbox, "out/"),
        ["a.png", "deep/er/b.v2.png", "maps/map.pgm", "maps/map.yaml"]
    );
}

#[test]
fn earlier_results_are_not_taken_for_inputs() {
    for args in ["in -f 2", "in -f 2 -o in/small --regions in/ids"] {
        let sandbox = with_tree();
        sandbox.run(args).exits(0);
        let files = sandbox.files();
        sandbox.run(args).exits(0).says(&["3 files in"]);
        assert_eq!(sandbox.files(), files);
    }
}

#[test]
fn a_batch_goes_on_and_exits_with_the_first_fault_in_input_order() {
    let sandbox = Sandbox::with("good.png", plain_png());
    sandbox.put("specks.png", specks());
    sandbox.put("bad.png", "?");
    for threads in [1, 3] {
        let flags = format!("-f 4 --reach 1 --json --threads {threads} -o out{threads}");
        let ran = sandbox
            .run(&format!("specks.png bad.png good.png {flags}"))
            .exits(3);
        assert_eq!(
            ran.says(&["1 infeasible, 1 error, 1 optimal"])
                .column("status"),
            ["infeasible", "error", "optimal"]
        );
        sandbox
            .run(&format!("good.png bad.png specks.png {flags}"))
            .exits(1);
        assert_eq!(below(&sandbox, &format!("out{threads}/")), ["good.png"]);
    }
}

#[test]
fn skip_existing_resumes() {
    for (flags, first, second) in [
        ("-o out", "out/a.png", "out/b.png"),
        ("", "a.34x22.png", "b.34x22.png"),
    ] {
        let sandbox = Sandbox::with("a.png", plain_png());
        sandbox.put("b.png", plain_png());
        sandbox.put(first, "kept");
        let ran = sandbox
            .run(&format!("a.png b.png -f 2 --skip-existing --json {flags}"))
            .exits(0);
        assert_eq!(
            ran.says(&["1 skipped, 1 optimal"]).column("input"),
            ["b.png"]
        );
        assert_eq!(
            (sandbox.get(first), sandbox.masks(second).len()),
            (b"kept".to_vec(), 1)
        );
    }
}

#[test]
fn inputs_that_would_share_a_name_stop_everything() {
    let sandbox = with_tree();
    for name in ["other/a.png", "other/a.jpg", "other/map.pgm"] {
        sandbox.put(name, plain_png());
    }
    let files = sandbox.files();
    for args in [
        "in/deep in/a.png other/a.png -o out",
        "other",
        "in/maps/map.yaml other/map.pgm -o out",
    ] {
        sandbox
            .run(&format!("{args} -f 2"))
            .exits(1)
            .says(&["would both be written to"]);
        assert_eq!(sandbox.files(), files);
    }

    // One file under two names is one input.
    let ran = sandbox.run("in/a.png ./in/a.png -f 2 -o out --json");
    assert_eq!(ran.exits(0).json().len(), 1);
}

#[test]
fn a_folder_without_masks_is_an_error() {
    Sandbox::with("in/notes.txt", "")
        .run("in -f 2")
        .exits(1)
        .says(&["in: no file"]);
}
