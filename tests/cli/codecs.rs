//! Each format's ways of storing a mask, and what is written back.

use toposhrink::Mask;
use toposhrink::formats::{ReadOptions, read_bytes};

use crate::drawn::{self, depth, in_values, npy, shapes};
use crate::kinds::{all_kinds, bits};
use crate::sandbox::Sandbox;
use crate::tiff_file::Field::Shorts;
use crate::tiff_file::{tag, tiff};

#[track_caller]
fn read(bytes: &[u8]) -> Vec<Mask> {
    read_bytes(bytes, "drawn", &ReadOptions::new())
        .unwrap()
        .slices
}

#[test]
fn every_kind_of_file_gives_the_same_mask() {
    for (i, bytes) in all_kinds().iter().enumerate() {
        assert_eq!(read(bytes), [shapes()], "kind {i}");
    }
}

#[test]
fn every_kind_of_file_survives_every_output_format() {
    let sandbox = Sandbox::new();
    for (i, bytes) in all_kinds().iter().enumerate() {
        sandbox.put(&format!("in/{i}.png"), bytes);
    }

    for extension in "png tif bmp gif webp pbm pgm ppm npy nii nii.gz map".split(' ') {
        sandbox
            .run(&format!("in -f 1 -o out --format {extension}"))
            .exits(0);
        for i in 0..all_kinds().len() {
            assert_eq!(
                sandbox.masks(&format!("out/{i}.{extension}")),
                [shapes()],
                "kind {i} as {extension}"
            );
        }
    }
}

#[test]
fn the_three_fax_codes_are_read() {
    // Two rows of 2 white, 3 black and 3 white pixels.
    let row = "0111 10 1000";
    let end = "000000000001";
    let codes = [
        (2, 0, format!("{row} 000000 {row}")),
        (3, 0, format!("{end} {row} {end} {row}")),
        (3, 1, format!("{end} 1 {row} {end} 0 111")),
        (4, 0, format!("001 0111 10 1 111 {end} {end}")),
    ];

    for (compression, options, code) in codes {
        let tags = [
            (tag::IMAGE_WIDTH, [8]),
            (tag::IMAGE_LENGTH, [2]),
            (tag::BITS_PER_SAMPLE, [1]),
            (tag::COMPRESSION, [compression]),
            (tag::PHOTOMETRIC, [0]),
            (tag::T4_OPTIONS, [options]),
        ];
        let tags = tags.each_ref().map(|(tag, value)| (*tag, Shorts(value)));
        assert_eq!(
            read(&tiff(&[(&tags, &[&bits(&code)])])),
            ["##...### ##...###".parse().unwrap()],
            "{code}"
        );
    }
}

#[test]
fn every_orientation_is_applied() {
    let seen = [
        "##. ...", ".## ...", "... .##", "... ##.", "#. #. ..", ".# .# ..", ".. .# .#", ".. #. #.",
    ];
    for (orientation, seen) in (1..).zip(seen) {
        let tags = [
            (tag::IMAGE_WIDTH, Shorts(&[3])),
            (tag::IMAGE_LENGTH, Shorts(&[2])),
            (tag::ORIENTATION, Shorts(&[orientation])),
        ];
        assert_eq!(
            read(&tiff(&[(&tags, &[&[1, 1, 0, 0, 0, 0]])])),
            [seen.parse().unwrap()],
            "{orientation}"
        );
    }
}

#[test]
fn the_output_keeps_the_two_values_and_the_polarity() {
    let labels = drawn::paint(|x, y| u8::from(depth(x, y) > 0.0) * (1 + u8::from(x < 40)));
    let cases = [
        (drawn::grey_png(&in_values(0, 1)), "", in_values(0, 1)),
        (
            drawn::grey_png(&in_values(230, 20)),
            "--invert",
            in_values(230, 20),
        ),
        (drawn::grey_png(&in_values(7, 7)), "", in_values(7, 7)),
        (drawn::grey_png(&labels), "", in_values(0, 255)),
        (drawn::grey_png(&labels), "--invert", in_values(0, 255)),
        (
            npy(
                "<i2",
                false,
                "43, 67",
                in_values([0, 0], [1, 0]).as_flattened(),
            ),
            "",
            in_values(0, 1),
        ),
        (
            npy("|i1", false, "43, 67", &in_values(5, 255)),
            "--invert",
            in_values(255, 0),
        ),
    ];

    for (i, (input, flags, expected)) in cases.into_iter().enumerate() {
        let sandbox = Sandbox::with("in", input);
        sandbox.run(&format!("in -f 1 -o out.png {flags}")).exits(0);
        assert!(
            drawn::decode_png(&sandbox.get("out.png")).samples == expected,
            "case {i}"
        );
    }

    // The first six kinds are the PNGs that have no palette.
    for input in &all_kinds()[..6] {
        let sandbox = Sandbox::with("in.png", input);
        sandbox.run("in.png -f 1 -o out.png").exits(0);
        let before = drawn::decode_png(input);
        let after = drawn::decode_png(&sandbox.get("out.png"));
        assert_eq!(before.info.color_type, after.info.color_type);
        assert_eq!(before.info.bit_depth, after.info.bit_depth);
        assert!(before.samples == after.samples);
    }
}

#[test]
fn arrays_and_maps_come_back_byte_for_byte_at_factor_one() {
    let stack = [in_values([0, 0], [9, 1]), in_values([9, 1], [0, 0])].concat();
    let files = [
        (
            "a.npy",
            npy("<i2", false, "2, 1, 43, 67, 1", stack.as_flattened()),
        ),
        ("a.map", drawn::moving_ai().into()),
    ];

    for (name, bytes) in files {
        let sandbox = Sandbox::with(name, &bytes);
        for flags in ["", "--invert"] {
            sandbox
                .run(&format!("{name} -f 1 -o out/ {flags}"))
                .exits(0);
            assert!(
                sandbox.get(&format!("out/{name}")) == bytes,
                "{name} {flags}"
            );
        }
    }
}

#[test]
fn stacks_are_done_slice_by_slice() {
    let full = in_values(0, 1);
    let empty = in_values(0, 0);
    let both = [full.clone(), empty.clone()].concat();
    let stacks = [
        ("a.tif", tiff(&[(&[], &[&full]), (&[], &[&empty])])),
        ("a.npy", npy("|u1", false, "2, 43, 67", &both)),
        ("a.nii", drawn::nifti([67, 43, 2], &[], &both)),
    ];

    for (name, bytes) in stacks {
        let sandbox = Sandbox::with(name, bytes);
        let ran = sandbox
            .run(&format!("{name} -f 2 -o out --json"))
            .exits(0)
            .says(&["across slices is not kept"]);
        assert_eq!(ran.column("slice"), [0, 1]);
        assert_eq!(ran.column("components"), [2, 0]);
        let written = sandbox.masks(&format!("out/{name}"));
        let counts: Vec<u64> = written.iter().map(Mask::count).collect();
        assert_eq!(ran.column("foreground"), counts);

        sandbox
            .run(&format!("{name} -f 2 -o out.png"))
            .exits(1)
            .says(&["cannot hold 2 slices"]);
    }
}

#[test]
fn text_maps_may_be_saved_in_any_way() {
    let saves: [fn(&str) -> Vec<u8>; 8] = [
        |text| format!("\u{feff}{text}").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.trim_end().replace('\n', "\r").into(),
        |text| text.replace('\n', " \t\n").into(),
        |text| format!("\n{}", text.replace('\n', "\n\n")).into(),
    ];

    let sandbox = Sandbox::with("map.pgm", drawn::occupancy());
    for (extension, text) in [
        ("map", drawn::moving_ai()),
        ("yaml", drawn::ROS_YAML.to_owned()),
    ] {
        let result = |bytes: &[u8]| {
            sandbox.put(&format!("in.{extension}"), bytes);
            sandbox
                .run(&format!("in.{extension} -f 3 -o out.{extension}"))
                .exits(0);
            (
                sandbox.get(&format!("out.{extension}")),
                sandbox.masks(&format!("out.{extension}")),
            )
        };
        let clean = result(text.as_bytes());
        for save in saves {
            assert_eq!(result(&save(&text)), clean);
        }
    }
}
