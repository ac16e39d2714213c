//! The main job on one image: its reports, its streams, its pictures and its exit codes.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult};
use toposhrink::{Border, Connectivity, RegionMap};

use crate::drawn::{self, StoredPng, plain_png, shapes, specks};
use crate::sandbox::Sandbox;

fn with_sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("sample").exits(0);
    sandbox
}

#[test]
fn the_sample_keeps_the_topology_that_averaging_breaks() {
    let sandbox = with_sample();
    let ran = sandbox.run("sample.png -f 8").exits(0);
    let ran = ran.says(&[
        "512x512 -> sample.64x64.png 64x64: 7 components and 3 holes kept, IoU 0.8",
        "optimal",
    ]);
    assert_eq!((ran.out.lines().count(), ran.err.as_str()), (1, ""));
    sandbox
        .run("sample.png -f 8 --method average")
        .exits(0)
        .says(&["topology CHANGED", "unguaranteed"]);
}

#[test]
fn the_sample_replaces_no_other_file_unasked() {
    let sandbox = with_sample();
    sandbox.run("sample").exits(0);
    sandbox.put("sample.png", "mine");
    sandbox.run("sample").exits(1).says(&["-o"]);
    assert_eq!(sandbox.get("sample.png"), b"mine");
}

#[test]
fn the_json_line_describes_the_file_written() {
    let sandbox = Sandbox::with("Größe掩码.png", plain_png());
    let ran = sandbox
        .run("Größe掩码.png -f 4x3 --json")
        .exits(0)
        .says(&[r#""output":"Größe掩码.17x15.png""#]);
    let [line] = &ran.json()[..] else {
        panic!("{ran:?}")
    };
    let [small] = &sandbox.masks("Größe掩码.17x15.png")[..] else {
        panic!("{ran:?}")
    };

    let mask = shapes();
    let pixels = drawn::paint(|x, y| (x, y));
    let count = |test: fn(bool, bool) -> bool| {
        pixels
            .iter()
            .filter(|&&(x, y)| test(mask.get(x, y), small.get(x / 4, y / 3)))
            .count()
    };
    let both = count(|a, b| a && b);
    let either = count(|a, b| a || b);

    let expected = serde_json::json!({
        "status": "optimal",
        "factor": "4x3",
        "slice": null,
        "width": 17,
        "height": 15,
        "components": 2,
        "holes": 1,
        "foreground": small.count(),
        "intersection": both,
        "union": either,
        "objective": "iou",
        "same_tree": true,
        "value": line["iou"],
        "bound": line["iou"],
        "max_reach": 1,
        "widened_cells": 0,
        "lost": [],
        "removed": [],
        "message": null,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(line.get(field), Some(value), "{field}");
    }
    assert!((line["iou"].as_f64().unwrap() - both as f64 / either as f64).abs() < 1e-12);
    for field in ["dice", "seconds", "unconstrained_iou"] {
        assert!(line[field].is_f64(), "{field}");
    }
}

#[test]
fn the_flags_reach_the_solver() {
    let sandbox = Sandbox::with("a.png", plain_png());
    sandbox.put("diagonal.pgm", drawn::pgm(2, 2, &[1, 0, 0, 1]));
    let field = |args: &str, field: &str| {
        sandbox.run(&format!("{args} --json")).exits(0).json()[0][field].clone()
    };
    assert_eq!(
        field(
            "a.png -f 4 --reach 2x3 --exact --threads 1 --time-limit 30",
            "max_reach"
        ),
        3
    );
    assert_eq!(field("a.png -f 8 --max-reach 1", "max_reach"), 1);
    assert_eq!(field("a.png --size 30x20", "height"), 20);
    assert_eq!(
        field(
            "a.png -f 4 --objective centerline --skeleton-bonus 3",
            "objective"
        ),
        "centerline"
    );

    for score in ["cl_dice", "skeleton_recall"] {
        assert!(field("a.png -f 4", score).is_null());
        assert_eq!(field("a.png -f 1 --objective centerline", score), 1.0);
    }
    sandbox
        .run("a.png -f 4 --objective centerline")
        .exits(0)
        .says(&[", clDice ", "% of the skeleton covered"]);

    assert_eq!(field("diagonal.pgm -f 1 --connectivity 4", "components"), 2);

    let score = |weight| {
        field(
            &format!("a.png -f 4 --objective paper --foreground-weight {weight}"),
            "value",
        )
        .as_f64()
    };
    assert!(score(3) > score(1));
}

#[test]
fn infeasible_exits_with_3_and_unknown_with_4() {
    let sandbox = Sandbox::with("specks.png", specks());
    let ran = sandbox.run("specks.png -f 4 --reach 1 --json").exits(3);
    assert_eq!(
        ran.says(&["specks.png at -f 4", "--min-area", "--allow-loss"])
            .column("status"),
        ["infeasible"]
    );
    let ran = sandbox
        .run("specks.png -f 4 --method dilation --json")
        .exits(4);
    assert_eq!(ran.says(&["--method sat"]).column("status"), ["unknown"]);
    assert_eq!(sandbox.files(), ["specks.png"]);
}

#[test]
fn costly_specks_bring_advice_that_works() {
    let specked = drawn::paint(|x, y| {
        u8::from(drawn::depth(x, y) > 0.0 || (y == 1 && x > 40 && x % 10 == 2))
    });
    let sandbox = Sandbox::with("a.png", drawn::grey_png(&specked));
    sandbox
        .run("a.png -f 4")
        .exits(0)
        .says(&["5 components", "--min-area 8 would drop 3 specks"]);
    let ran = sandbox
        .run("a.png -f 4 --min-area 8 --json")
        .exits(0)
        .says(&["removed 3 components and 0 holes"]);
    let line = &ran.json()[0];
    let speck = serde_json::json!({ "id": 1, "kind": "component", "x": 42, "y": 1, "area": 1 });
    assert_eq!(
        (&line["components"], &line["removed"][0]),
        (&2.into(), &speck)
    );
}

#[test]
fn allowed_losses_are_listed() {
    let sandbox = Sandbox::with("a.pgm", drawn::pgm(6, 1, &[1, 1, 1, 0, 1, 0]));
    sandbox.run("a.pgm -f 3").exits(3);
    sandbox
        .run("a.pgm -f 3 --allow-loss")
        .exits(0)
        .says(&["lossy", "the 1-pixel component at (4, 0)"]);
    assert_eq!(
        sandbox.run("a.pgm -f 3 --allow-loss --json").json()[0]["lost"][0]["x"],
        4
    );
}

#[test]
fn a_dash_is_standard_input_and_output() {
    let sandbox = Sandbox::with("a.png", plain_png());
    sandbox.run("a.png -f 2 -o b.png").exits(0);
    sandbox.run("a.png -f 2 -o b.npy").exits(0);
    for (args, same_as) in [
        ("- -f 2 -o -", "b.png"),
        ("- -f 2", "b.png"),
        ("- -f 2 --format npy", "b.npy"),
    ] {
        let done = assert_cmd::Command::from_std(sandbox.command(args))
            .write_stdin(plain_png())
            .output()
            .unwrap();
        assert!(
            done.status.success() && done.stdout == sandbox.get(same_as),
            "{args}"
        );
        assert!(String::from_utf8_lossy(&done.stderr).contains("2 components and 1 hole kept"));
    }
}

#[test]
fn a_pyramid_solves_each_level_from_the_original() {
    let sandbox = Sandbox::with("a.png", plain_png());
    assert_eq!(
        sandbox
            .run("a.png -f 2,3,4,2 -o b.png --json")
            .exits(0)
            .column("factor"),
        [2, 3, 4]
    );
    assert_eq!(
        sandbox.files(),
        ["a.png", "b.17x11.png", "b.23x15.png", "b.34x22.png"]
    );

    sandbox.run("a.png -f 4 -o alone.png").exits(0);
    assert_eq!(sandbox.get("alone.png"), sandbox.get("b.17x11.png"));
    sandbox
        .run("a.png -f 70,80 --method max")
        .exits(1)
        .says(&["a.1x1.png", "same name"]);
}

#[test]
fn the_preview_circles_only_what_averaging_broke() {
    let sandbox = with_sample();
    let red_in_each_panel = |factor: usize| {
        sandbox
            .run(&format!("sample.png -f {factor} --preview preview.png"))
            .exits(0);
        let StoredPng { info, samples } = drawn::decode_png(&sandbox.get("preview.png"));
        let width = info.width as usize;

        let mut found = [false; 3];
        for (i, &[red, green, blue]) in samples.as_chunks().0.iter().enumerate() {
            found[i % width * 3 / width] |= red > 200 && green < 60 && blue < 60;
        }
        found
    };
    assert_eq!(red_in_each_panel(8), [false, true, false]);
    assert_eq!(red_in_each_panel(1), [false; 3]);
}

#[test]
fn region_images_share_their_numbers() {
    let sandbox = Sandbox::with("a.png", plain_png());
    sandbox.run("a.png -f 2 --regions ids").exits(0);
    let ids = |name: &str| {
        let mut decoder = Decoder::new(Cursor::new(sandbox.get(name))).unwrap();
        let DecodingResult::U16(ids) = decoder.read_image().unwrap() else {
            panic!("{name} is not 16 bits deep")
        };
        ids.into_iter().map(u32::from).collect::<Vec<_>>()
    };

    let before = ids("ids/a.input.regions.tif");
    let after = ids("ids/a.34x22.regions.tif");
    assert!(before == RegionMap::of(&shapes(), Border::Background, Connectivity::Eight).to_vec());
    for (x, y) in [(0, 0), (8, 20), (20, 20), (54, 28)] {
        assert_eq!(after[y / 2 * 34 + x / 2], before[y * drawn::WIDTH + x]);
    }
}

#[test]
fn verbose_times_the_stages_on_standard_error() {
    let ran = Sandbox::with("a.png", plain_png())
        .run("a.png -f 2 -v --json")
        .exits(0);
    for stage in ["read", "search", "verify", "write"] {
        assert!(ran.err.contains(stage), "{ran:#?}");
    }
    assert_eq!(ran.json().len(), 1);
}

#[test]
fn help_completions_and_the_manual_come_from_the_flags() {
    let sandbox = Sandbox::new();
    sandbox
        .run("--help")
        .exits(0)
        .says(&["--max-pixels", "2000000000", "Exit codes"]);
    sandbox
        .run("man")
        .exits(0)
        .says(&[".TH toposhrink 1", r"\-\-skip\-existing"]);
    for shell in ["bash", "zsh", "fish"] {
        sandbox
            .run(&format!("completions {shell}"))
            .exits(0)
            .says(&["skip-existing", "centerline"]);
    }
}
