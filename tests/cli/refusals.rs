//! Bad input gets a message that names the file and the cause, its exit code, and no output.

use toposhrink::formats::{ReadOptions, read_bytes};

use crate::drawn::{self, ROS_YAML, in_values, npy};
use crate::kinds::all_kinds;
use crate::sandbox::Sandbox;
use crate::tiff_file::Field::{Shorts, Text};
use crate::tiff_file::{tag, tiff};

/// Checks that each file's bytes are refused, with a message that holds its cause.
#[track_caller]
fn assert_unreadable(cases: Vec<(Vec<u8>, &str)>) {
    for (bytes, cause) in cases {
        let sandbox = Sandbox::with("bad.png", bytes);
        let ran = sandbox
            .run("bad.png -f 2 -o out.tif --json")
            .exits(1)
            .says(&["error: bad.png: ", cause]);
        assert_eq!(ran.column("status"), ["error"]);
        assert_eq!(sandbox.files(), ["bad.png"]);
    }
}

#[test]
fn unreadable_images_exit_with_1() {
    let bytes = in_values(0, 1);
    assert_unreadable(vec![
        (vec![], "the file is empty"),
        (b"Dear reader".into(), "the content is not PNG"),
        (b"PK\x03\x04".into(), "zip archive"),
        (
            b"version https://git-lfs.github.com/spec/v1\n".into(),
            "Git LFS pointer",
        ),
        (drawn::plain_png()[..100].into(), "ends too early"),
        (
            drawn::grey_png(&drawn::paint(|x, _| 1 + x as u8 / 30)),
            "--foreground",
        ),
        (drawn::occupancy(), "ROS map without its yaml"),
        (
            drawn::pgm(40_000, 40_000, &bytes),
            "the header claims 1600000000 bytes",
        ),
        (drawn::pgm(50_000, 50_000, &bytes), "--max-pixels"),
        (
            drawn::pgm(67, 42, &bytes),
            "more pixels than the header says",
        ),
        (drawn::pgm(67, 43, &bytes).repeat(2), "several images"),
        (b"P2 2 1 1 0 7".into(), "above 1"),
    ]);
}

#[test]
fn files_of_other_kinds_are_named_with_a_way_forward() {
    let freesurfer = [1_u32, 256, 256, 256, 1, 3].map(u32::to_be_bytes).concat();
    assert_unreadable(vec![
        ([&[0; 128][..], b"DICM"].concat(), "DICOM; convert it"),
        (drawn::gzip(&freesurfer), "MGZ volume; convert it"),
        (b"\x89HDF\r\n\x1a\n".into(), "HDF5 file; take its dataset"),
        (
            br#"{"images": [], "annotations": []}"#.into(),
            "COCO JSON; draw",
        ),
        (drawn::gzip(b"Dear reader"), "unpack it first"),
    ]);
}

#[test]
fn unreadable_arrays_exit_with_1() {
    let bytes = in_values(0, 1);
    assert_unreadable(vec![
        (npy("|u1", false, "2881,", &bytes), "two axes or more"),
        (npy("|u1", false, "0, 5", &[]), "no pixels"),
        (npy("|u1", false, "9, 9, 2", &bytes), "--axes yxn"),
        (
            npy("|u1", false, "4294967296, 4294967296, 5", &bytes),
            "--max-pixels",
        ),
        (npy("<f8", false, "43, 67", &bytes), "the header claims"),
        (npy("<c8", false, "2, 2", &bytes), "type is <c8"),
        (drawn::nifti([67, 43, 9], &[], &bytes), "the header claims"),
    ]);
}

#[test]
fn unreadable_tiffs_exit_with_1() {
    let bytes = in_values(0, 1);
    assert_unreadable(vec![
        (
            tiff(&[(&[(tag::IMAGE_LENGTH, Shorts(&[9999]))], &[&bytes])]),
            "the header claims",
        ),
        (
            tiff(&[(&[(tag::COMPRESSION, Shorts(&[34887]))], &[&bytes])]),
            "compression 34887 (LERC)",
        ),
        (
            tiff(&[
                (&[], &[&bytes]),
                (&[(tag::IMAGE_WIDTH, Shorts(&[5]))], &[&bytes]),
            ]),
            "page 2 differs",
        ),
        (
            tiff(&[(
                &[(tag::IMAGE_DESCRIPTION, Text("ImageJ=1.54\nimages=9\n"))],
                &[&bytes],
            )]),
            "more slices than there are pages",
        ),
        (
            tiff(&[(&[(tag::PHOTOMETRIC, Shorts(&[5]))], &[&in_values(0, 9)])]),
            "CMYK",
        ),
    ]);
}

#[test]
fn unreadable_maps_exit_with_1() {
    let map = drawn::moving_ai();
    assert_unreadable(vec![
        (
            map.replace("height 43", "height 44").into(),
            "43 rows, but the height is 44",
        ),
        (map.replacen("....", "...", 1).into(), "line 5 has 66 tiles"),
        (map.replacen('.', "?", 1).into(), "line 5 has '?'"),
        (ROS_YAML.into(), "its image map.pgm"),
        (
            ROS_YAML.replace("0.05", "fine").into(),
            "resolution is not a number",
        ),
        (
            ROS_YAML.replace("free_thresh", "free").into(),
            "no free_thresh",
        ),
        (ROS_YAML.replace(", 0.3", "").into(), "[x, y, yaw]"),
    ]);
}

#[test]
fn a_missing_file_exits_with_1() {
    Sandbox::new()
        .run("missing.png -f 2")
        .exits(1)
        .says(&["error: missing.png: "]);
}

#[test]
fn impossible_requests_exit_with_1() {
    let sandbox = Sandbox::with("a.png", drawn::plain_png());
    let cases = [
        ("--size 68x10", "above the input's 67x43"),
        ("-f 2 --max-pixels 2880", "above the limit of 2880 pixels"),
        ("-f 2 -o out.jpg", "JPEG is lossy"),
        ("-f 2 -o out.xyz", "names no format"),
        ("-f 2 -o out.yaml", "only a ROS map"),
        ("-f 2 -o nowhere/out.png", "there is no folder nowhere"),
        ("-f 2 -o a.png/out/", "cannot make the folder"),
        ("-f 2 --preview out.nii", "cannot hold this image"),
    ];
    for (flags, cause) in cases {
        let ran = sandbox.run(&format!("a.png {flags} --json")).exits(1);
        assert_eq!(ran.says(&[cause]).column("status"), ["error"]);
        assert_eq!(sandbox.files(), ["a.png"]);
    }
}

#[test]
fn usage_errors_exit_with_2() {
    let sandbox = Sandbox::with("a.png", drawn::plain_png());
    let cases = [
        ("", "Usage"),
        ("a.png", "--factor"),
        ("a.png -f 0", "at least 1"),
        ("a.png -f 2.5", "whole number"),
        ("a.png --size 9", "a width and a height"),
        ("a.png -f 2 --size 9x9", "cannot be used with"),
        (
            "a.png -f 2 --threshold 1 --foreground 1",
            "cannot be used with",
        ),
        ("a.png -f 2 --threshold nan", "expected a number"),
        ("a.png -f 2 --foreground #12345", "#RRGGBB"),
        ("a.png -f 2 --time-limit=-1", "0 or more"),
        ("a.png -f 2 --reach far", "auto, paper"),
        (
            "a.png -f 2 --foreground-weight 2",
            "only to the paper objective",
        ),
        ("a.png -f 2 --json -o -", "cannot share standard output"),
        ("a.png -f 2,4 -o -", "one image"),
        ("a.png b.png -f 2 -o out.png", "several inputs"),
        ("a.png b.png -f 2 --preview p.png", "one input"),
        ("a.png -f 2 -o out.png --format tif", "extension decides"),
    ];
    for (args, cause) in cases {
        assert_eq!(sandbox.run(args).exits(2).says(&[cause]).out, "");
        assert_eq!(sandbox.files(), ["a.png"]);
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::with("d/a.png", drawn::plain_png());
    sandbox.put("d/map.pgm", drawn::occupancy());
    sandbox.put("d/other.yaml", ROS_YAML);
    let mut cases = vec![
        "d/a.png -o d/../d/a.png",
        "d/a.png -o d --skip-existing",
        "d/a.png --preview d/a.png",
        "d -o d",
        "d/other.yaml -o d/map.yaml",
        "d/other.yaml -o d/map.pgm",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("d/a.png", sandbox.path("link.png")).unwrap();
        cases.push("d/a.png -o link.png");
    }

    let contents = || {
        sandbox
            .files()
            .iter()
            .map(|name| sandbox.get(name))
            .collect::<Vec<_>>()
    };
    let before = contents();
    for args in cases {
        sandbox
            .run(&format!("{args} -f 2"))
            .exits(1)
            .says(&["overwrit"]);
        assert!(contents() == before, "{args}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_never_read_as_another_mask() {
    let sandbox = Sandbox::with("a.png", drawn::plain_png());
    let written = ["tif", "bmp", "gif", "webp", "nii.gz"].map(|extension| {
        sandbox
            .run(&format!("a.png -f 1 -o b.{extension}"))
            .exits(0);
        sandbox.get(&format!("b.{extension}"))
    });

    for (i, bytes) in all_kinds().iter().chain(&written).enumerate() {
        for length in (0..bytes.len()).step_by(1 + bytes.len() / 200) {
            if let Ok(source) = read_bytes(&bytes[..length], "cut", &ReadOptions::new()) {
                assert_eq!(source.slices, [drawn::shapes()], "kind {i} cut to {length}");
            }
        }
    }
}

#[test]
fn damage_never_makes_a_decoder_panic() {
    let mut rng = fastrand::Rng::with_seed(5);
    let options = ReadOptions::new().max_pixels(1 << 20);
    for (i, original) in all_kinds().iter().enumerate() {
        for _ in 0..200 {
            // Headers and directories lie near the two ends.
            let near = rng.usize(..original.len().min(160));
            let value = [0, 1, 255, rng.u8(..)][rng.usize(..4)];
            let at = if rng.bool() {
                near
            } else {
                original.len() - 1 - near
            };
            let mut bytes = original.clone();
            bytes[at] = value;

            if let Err(error) = read_bytes(&bytes, "damaged", &options) {
                let message = error.to_string();
                assert!(!message.contains("the decoder failed"), "kind {i}");
            }
        }
    }
}
