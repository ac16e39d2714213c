//! Each format's ways of storing a mask, and what is written back.

use png::{BitDepth, ColorType};
use toposhrink::Mask;
use toposhrink::formats::{ReadOptions, read_bytes};

use crate::drawn::Field::Shorts;
use crate::drawn::{self, HEIGHT, WIDTH, depth, in_values, npy, shapes, tiff};
use crate::sandbox::Sandbox;

#[track_caller]
fn read(bytes: &[u8]) -> Vec<Mask> {
    read_bytes(bytes, "drawn", &ReadOptions::new())
        .unwrap()
        .slices
}

/// Zeros and ones as bytes, first bit highest.
fn bits(text: &str) -> Vec<u8> {
    let digits: Vec<_> = text.bytes().filter(|&digit| digit != b' ').collect();
    digits
        .chunks(8)
        .map(|byte| {
            byte.iter()
                .zip((0..8).rev())
                .map(|(digit, i)| (digit - b'0') << i)
                .sum()
        })
        .collect()
}

/// The rows of [`shapes`] at a bit a pixel, with the foreground as `one`.
fn packed(one: &str, zero: &str) -> Vec<u8> {
    shapes()
        .to_string()
        .lines()
        .flat_map(|row| bits(&row.replace('#', one).replace('.', zero)))
        .collect()
}

/// Files that all show [`shapes`].
pub fn all_kinds() -> Vec<Vec<u8>> {
    let bytes = in_values(0_u8, 1);
    let size = format!("{WIDTH} {HEIGHT}");
    let digits = |gap: &str| {
        shapes()
            .to_string()
            .replace('#', &format!("0{gap}"))
            .replace('.', &format!("1{gap}"))
    };
    let by_column: Vec<_> = (0..WIDTH * HEIGHT)
        .map(|i| bytes[i % HEIGHT * WIDTH + i / HEIGHT])
        .collect();
    let tile = |(left, top): (usize, usize)| -> Vec<u8> {
        (0..48 * 32)
            .map(|i| u8::from(depth(left + i % 48, top + i / 48) > 0.0))
            .collect()
    };
    let tiles = [(0, 0), (48, 0), (0, 32), (48, 32)].map(tile);
    let white_first: Vec<u16> = (0..3 * 256)
        .map(|i| if i % 256 == 0 { 65535 } else { 0 })
        .collect();
    let reversed: Vec<_> = packed("1", "0")
        .iter()
        .map(|byte| byte.reverse_bits())
        .collect();
    let planar = [
        (258, Shorts(&[8, 8, 8])),
        (262, Shorts(&[2])),
        (277, Shorts(&[3])),
        (284, Shorts(&[2])),
    ];
    let blank = in_values(0, 0);
    let floats = in_values(0.0, 0.5_f32)
        .into_iter()
        .flat_map(f32::to_be_bytes);
    let floats: Vec<_> = floats.collect();
    vec![
        drawn::plain_png(),
        drawn::png(ColorType::Grayscale, BitDepth::One, &[], &packed("1", "0")),
        drawn::png(
            ColorType::Grayscale,
            BitDepth::Two,
            &[],
            &packed("10", "01"),
        ),
        drawn::png(
            ColorType::Grayscale,
            BitDepth::Sixteen,
            &[],
            in_values([0, 255], [1, 0]).as_flattened(),
        ),
        drawn::png(
            ColorType::GrayscaleAlpha,
            BitDepth::Eight,
            &[],
            in_values([0, 0], [0, 255]).as_flattened(),
        ),
        drawn::png(
            ColorType::Rgb,
            BitDepth::Eight,
            &[],
            in_values([0, 0, 200], [0, 90, 0]).as_flattened(),
        ),
        drawn::png(
            ColorType::Indexed,
            BitDepth::Four,
            &[255, 0, 0, 0, 0, 90],
            &packed("0000", "0001"),
        ),
        format!("P1\n# text\n{size}\n{}", digits("")).into_bytes(),
        format!("P1 {size} {}", digits(" ")).into_bytes(),
        format!(
            "P2 {size} 1000\r\n{}",
            shapes().to_string().replace('#', "999 ").replace('.', "3 ")
        )
        .into_bytes(),
        [format!("P4 {size}\n").into_bytes(), packed("0", "1")].concat(),
        drawn::pgm(WIDTH, HEIGHT, &bytes),
        npy("|b1", false, "43, 67", &bytes),
        npy("|u1", true, "43, 67, 1", &by_column),
        npy(">f4", false, "1, 43, 67", &floats),
        npy(
            "<f2",
            false,
            "43, 67",
            in_values([0, 0], [0, 0x3c]).as_flattened(),
        ),
        tiff(&[(
            &[(278, Shorts(&[40]))],
            &[&bytes[..40 * WIDTH], &bytes[40 * WIDTH..]],
        )]),
        tiff(&[(&[(258, Shorts(&[32])), (339, Shorts(&[3]))], &[&floats])]),
        tiff(&[(&[(262, Shorts(&[0]))], &[&in_values(255, 0)])]),
        tiff(&[(
            &[(262, Shorts(&[3])), (320, Shorts(&white_first))],
            &[&in_values(7, 0)],
        )]),
        tiff(&[(&[(258, Shorts(&[1])), (266, Shorts(&[2]))], &[&reversed])]),
        tiff(&[(
            &[(322, Shorts(&[48])), (323, Shorts(&[32]))],
            &tiles.each_ref().map(Vec::as_slice),
        )]),
        tiff(&[(&planar, &[&blank, &blank, &bytes])]),
        tiff(&[
            (&[], &[&bytes]),
            (
                &[
                    (254, Shorts(&[1])),
                    (256, Shorts(&[1])),
                    (257, Shorts(&[1])),
                ],
                &[&[0]],
            ),
        ]),
        drawn::nifti([67, 43, 1], &[], &bytes),
        drawn::nifti([67, 43, 1], &[(112, &[-1.0, 1.0])], &in_values(1, 0)),
        drawn::moving_ai().into_bytes(),
    ]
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
            (256, [8]),
            (257, [2]),
            (258, [1]),
            (259, [compression]),
            (262, [0]),
            (292, [options]),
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
            (256, Shorts(&[3])),
            (257, Shorts(&[2])),
            (274, Shorts(&[orientation])),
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
            drawn::decode_png(&sandbox.get("out.png")).1 == expected,
            "case {i}"
        );
    }
    for input in &all_kinds()[..6] {
        let sandbox = Sandbox::with("in.png", input);
        sandbox.run("in.png -f 1 -o out.png").exits(0);
        let [before, after] =
            [input, &sandbox.get("out.png")].map(|bytes| drawn::decode_png(bytes));
        assert!(
            (before.0.color_type, before.0.bit_depth, before.1)
                == (after.0.color_type, after.0.bit_depth, after.1)
        );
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
        assert_eq!(
            ran.column("foreground"),
            sandbox
                .masks(&format!("out/{name}"))
                .iter()
                .map(Mask::count)
                .collect::<Vec<_>>()
        );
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
        for save in saves.iter() {
            assert_eq!(result(&save(&text)), clean);
        }
    }
}
