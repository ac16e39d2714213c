//! World coordinates, at sizes that the factor does not divide.

use std::io::Cursor;

use tiff::tags::Tag;

use crate::drawn::{self, HEIGHT, WIDTH, in_values};
use crate::sandbox::Sandbox;
use crate::tiff_file::Field::{Doubles, Shorts, Text};
use crate::tiff_file::{self, tag};

#[track_caller]
fn assert_near(found: [f64; 3], expected: [f64; 3]) {
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-4),
        "{found:?} is not {expected:?}"
    );
}

/// Flags, and how many input pixels a cell then spans.
struct Scaling {
    flags: &'static str,
    across: f64,
    down: f64,
}

const SCALES: [Scaling; 2] = [
    Scaling {
        flags: "-f 4x3",
        across: 4.0,
        down: 3.0,
    },
    Scaling {
        flags: "--size 20x15",
        across: WIDTH as f64 / 20.0,
        down: HEIGHT as f64 / 15.0,
    },
];

#[test]
fn every_ros_obstacle_stays_where_it_is() {
    // Obstacles that fill blocks counted from the lower left corner, so that one answer is exact.
    let value = |x: usize, up: usize| match (x / 4, up / 4) {
        (2..=4, 0..=1) | (16, 10) => 0,
        (8, 5) => 205,
        (11, 7) if (x + up).is_multiple_of(2) => 205,
        (11, 7) => 0,
        _ => 254,
    };
    let pixels = drawn::paint(|x, y| value(x, HEIGHT - 1 - y));
    let sandbox = Sandbox::with("map.pgm", drawn::pgm(WIDTH, HEIGHT, &pixels));
    sandbox.put("map.yaml", drawn::ROS_YAML);
    sandbox.run("map.yaml -f 4").exits(0);

    let yaml = drawn::ROS_YAML
        .replace("map.pgm", "map.17x11.pgm")
        .replace("0.05", "0.2");
    assert_eq!(
        String::from_utf8(sandbox.get("map.17x11.yaml")).unwrap(),
        yaml
    );

    let image = sandbox.get("map.17x11.pgm");
    let cells = image.strip_prefix(b"P5\n17 11\n255\n").unwrap();
    for (x, up) in (0..WIDTH).flat_map(|x| (0..HEIGHT).map(move |up| (x, up))) {
        let expected = if (x / 4, up / 4) == (11, 7) {
            0
        } else {
            value(x, up)
        };
        assert_eq!(cells[(10 - up / 4) * 17 + x / 4], expected, "({x}, {up})");
    }
}

#[test]
fn a_negated_ros_map_means_the_same() {
    let sandbox = Sandbox::with("map.pgm", drawn::pgm(WIDTH, HEIGHT, &in_values(1, 255)));
    sandbox.put(
        "map.yaml",
        drawn::ROS_YAML.replace("negate: 0", "negate: 1"),
    );
    sandbox.run("map.yaml -f 1 -o out.yaml").exits(0);
    assert_eq!(sandbox.masks("out.yaml"), [drawn::shapes()]);
}

#[test]
fn ros_cells_must_be_square_and_equal() {
    let sandbox = Sandbox::with("map.pgm", drawn::occupancy());
    sandbox.put("map.yaml", drawn::ROS_YAML);
    for Scaling { flags, .. } in SCALES {
        sandbox
            .run(&format!("map.yaml {flags}"))
            .exits(1)
            .says(&["square and equal"]);
    }
    assert_eq!(sandbox.files(), ["map.pgm", "map.yaml"]);
    sandbox
        .run("map.yaml -f 4x3 -o out.png")
        .exits(0)
        .says(&["coordinates are dropped"]);
}

#[test]
fn maps_keep_their_border_by_default() {
    // The two rooms meet only beyond the map.
    let sandbox = Sandbox::with(
        "a.map",
        "type octile\nheight 2\nwidth 5\nmap\n..@..\n..@..\n",
    );
    sandbox.run("a.map --size 2x1").exits(3);
    sandbox.run("a.map --size 2x1 --border background").exits(0);
}

// The offsets of runs of floats in a NIfTI header.
const PIXDIM: usize = 76;
const QUATERN: usize = 256;
const QOFFSET: usize = 268;
const SROW: usize = 280;

/// Where a NIfTI file puts a voxel, after checking that its two transforms agree on that.
fn locate_voxel(bytes: &[u8], [i, j, k]: [f64; 3]) -> [f64; 3] {
    let float = |run: usize, index: usize| {
        let field = bytes[run + index * size_of::<f32>()..].first_chunk();
        f64::from(f32::from_le_bytes(*field.unwrap()))
    };
    let by_sform = [0, 1, 2].map(|row| {
        let [x, y, z, shift] = [0, 1, 2, 3].map(|column| float(SROW, 4 * row + column));
        x * i + y * j + z * k + shift
    });

    // This quaternion takes x to y, y to z and z to x.
    assert_eq!([0, 1, 2].map(|index| float(QUATERN, index)), [0.5; 3]);
    let by_qform = [
        float(QOFFSET, 0) + float(PIXDIM, 3) * k,
        float(QOFFSET, 1) + float(PIXDIM, 1) * i,
        float(QOFFSET, 2) + float(PIXDIM, 2) * j,
    ];
    assert_near(by_qform, by_sform);
    by_sform
}

#[test]
fn nifti_cells_lie_at_the_centres_of_their_blocks() {
    // A third of a turn about (1, 1, 1).
    let srow = [
        [0.0, 0.0, 2.5, 10.0],
        [0.7, 0.0, 0.0, -20.0],
        [0.0, 1.3, 0.0, 5.0],
    ];
    let floats: [(_, &[f32]); 4] = [
        (PIXDIM, &[1.0, 0.7, 1.3, 2.5]),
        (QUATERN, &[0.5, 0.5, 0.5]),
        (QOFFSET, &[10.0, -20.0, 5.0]),
        (SROW, srow.as_flattened()),
    ];
    let input = drawn::nifti([67, 43, 2], &floats, &in_values(0, 1).repeat(2));
    let sandbox = Sandbox::with("in.nii", input);
    let world = |name: &str, voxel| locate_voxel(&sandbox.get(name), voxel);

    for Scaling {
        flags,
        across,
        down,
    } in SCALES
    {
        sandbox.run(&format!("in.nii {flags} -o out.nii")).exits(0);
        for [i, j, k] in [[0.0, 0.0, 0.0], [16.0, 14.0, 1.0]] {
            let centre = [(i + 0.5) * across - 0.5, (j + 0.5) * down - 0.5, k];
            assert_near(world("out.nii", [i, j, k]), world("in.nii", centre));
        }
    }
}

/// Where a GeoTIFF puts a point, whose coordinates count pixels from the image's corner.
fn locate(bytes: &[u8], x: f64, y: f64) -> [f64; 3] {
    let mut decoder = tiff::decoder::Decoder::new(Cursor::new(bytes)).unwrap();
    assert_eq!(
        decoder
            .get_tag_ascii_string(Tag::GeoAsciiParamsTag)
            .unwrap(),
        "UTM 33N|"
    );

    // A raster of points counts from the middle of the first pixel.
    let is_point = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap()[7] == 2;
    let shift = if is_point { 0.5 } else { 0.0 };
    let x = x - shift;
    let y = y - shift;

    if let Ok(m) = decoder.get_tag_f64_vec(Tag::ModelTransformationTag) {
        return [m[0] * x + m[1] * y + m[3], m[4] * x + m[5] * y + m[7], 0.0];
    }
    let [tie, scale] = [Tag::ModelTiepointTag, Tag::ModelPixelScaleTag]
        .map(|tag| decoder.get_tag_f64_vec(tag).unwrap());
    [
        tie[3] + (x - tie[0]) * scale[0],
        tie[4] - (y - tie[1]) * scale[1],
        0.0,
    ]
}

#[test]
fn geotiff_cells_cover_their_blocks() {
    let scaled = [
        (tag::MODEL_PIXEL_SCALE, Doubles(&[30.0, 20.0, 0.0])),
        (
            tag::MODEL_TIEPOINT,
            Doubles(&[2.0, 5.0, 0.0, 4e5, 5e6, 0.0]),
        ),
    ];
    let matrix = [
        3.0, 4.0, 0.0, 4e5, 4.0, -3.0, 0.0, 5e6, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0,
    ];
    let turned = [(tag::MODEL_TRANSFORMATION, Doubles(&matrix))];

    for (model, raster_type) in [(&scaled[..], 1), (&scaled, 2), (&turned, 1), (&turned, 2)] {
        let keys = [1, 1, 0, 1, 1025, 0, 1, raster_type];
        let tags = [
            model,
            &[
                (tag::GEO_KEY_DIRECTORY, Shorts(&keys)),
                (tag::GEO_ASCII_PARAMS, Text("UTM 33N|")),
            ],
        ]
        .concat();
        let input = tiff_file::tiff(&[(&tags, &[&in_values(0, 1)])]);
        let sandbox = Sandbox::with("in.tif", &input);
        for Scaling {
            flags,
            across,
            down,
        } in SCALES
        {
            sandbox.run(&format!("in.tif {flags} -o out.tif")).exits(0);
            for (x, y) in [(0.0, 0.0), (16.5, 14.0)] {
                assert_near(
                    locate(&sandbox.get("out.tif"), x, y),
                    locate(&input, x * across, y * down),
                );
            }
        }
    }
}
