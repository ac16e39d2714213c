//! Whatever the formats, the type and the polarity, the file that is written shows the result.

use toposhrink::formats::{ReadOptions, Source, Value, read_bytes};
use toposhrink::{Grid, Mask, Options, downsample};

use crate::drawn::npy;

const EXTENSIONS: [&str; 14] = [
    "png", "tif", "bmp", "gif", "webp", "pbm", "pgm", "ppm", "pam", "npy", "npz", "nii", "nii.gz",
    "map",
];

/// NumPy's code for each type, with a lower and a higher value as it stores them.
fn types(rng: &mut fastrand::Rng) -> Vec<(&'static str, [Vec<u8>; 2])> {
    let low = if rng.bool() { 0 } else { rng.i8(-100..100) };
    let high = rng.i8(low + 1..=127);
    macro_rules! stored {
        ($bytes:ident, $value:expr) => {
            [low, high].map(|level| $value(level).$bytes().to_vec())
        };
    }
    let unsigned = |level: i8| level.abs_diff(low.min(0));
    vec![
        ("|b1", [vec![0], vec![rng.u8(1..)]]),
        ("|u1", stored!(to_le_bytes, unsigned)),
        ("|i1", stored!(to_le_bytes, i8::from)),
        (
            ">u2",
            stored!(to_be_bytes, |level| 257 * u16::from(unsigned(level))),
        ),
        ("<i2", stored!(to_le_bytes, i16::from)),
        (
            "<u4",
            stored!(to_le_bytes, |level| u32::from(unsigned(level)) << 20),
        ),
        (">i4", stored!(to_be_bytes, i32::from)),
        (
            "<u8",
            stored!(to_le_bytes, |level| u64::MAX - 255
                + u64::from(unsigned(level))),
        ),
        ("<i8", stored!(to_le_bytes, i64::from)),
        ("<f4", stored!(to_le_bytes, |level| f32::from(level) / 7.0)),
        (">f8", stored!(to_be_bytes, f64::from)),
    ]
}

/// Blocks of 3 pixels, with both colours among them.
fn random_mask(rng: &mut fastrand::Rng) -> Mask {
    let blocks: Vec<bool> = (0..64)
        .map(|index| index == 0 || (index > 1 && rng.bool()))
        .collect();
    Mask::from_fn(rng.usize(9..24), rng.usize(9..24), |x, y| {
        blocks[y / 3 * 8 + x / 3]
    })
    .unwrap()
}

/// The file that `source` gives for `mask` on `grid`, read again.
fn written(
    source: &Source,
    extension: &str,
    mask: &Mask,
    grid: &Grid,
    options: &ReadOptions,
) -> Source {
    let name = format!("file.{extension}");
    let bytes = source
        .encode(&name, std::slice::from_ref(mask), grid)
        .unwrap();
    read_bytes(&bytes, name, options).unwrap()
}

#[test]
fn every_pair_of_formats_keeps_the_result_in_every_type_and_polarity() {
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let is_dark = seed % 2 == 1;
        let options = ReadOptions::new().invert(is_dark);
        for (code, values) in types(&mut rng) {
            let mask = random_mask(&mut rng);
            let small = downsample(&mask, &Options::factor(2)).unwrap();
            let unchanged = Grid::new(&mask, &Options::factor(1)).unwrap();
            let pixel = |set: u8| values[usize::from((set != 0) != is_dark)].clone();
            let samples: Vec<u8> = mask.to_bytes().into_iter().flat_map(pixel).collect();
            let array = npy(
                code,
                false,
                &format!("{}, {}", mask.height(), mask.width()),
                &samples,
            );
            let original = read_bytes(&array, "array", &options).unwrap();

            for first in EXTENSIONS {
                // A map has no dark or light: its foreground is written as its obstacles.
                let plain = ReadOptions::new();
                let options = if first == "map" { &plain } else { &options };
                let input = written(&original, first, &mask, &unchanged, options);
                assert_eq!(input.slices[0], mask, "seed {seed}: {code} as {first}");
                for second in EXTENSIONS {
                    let options = if second == "map" { &plain } else { options };
                    let output = written(&input, second, &small.mask, &small.grid, options);
                    assert_eq!(
                        output.slices[0], small.mask,
                        "seed {seed}: {code}, {first} to {second}"
                    );
                }
            }
        }
    }
}

#[test]
fn chosen_values_are_written_in_every_format_that_has_numbers() {
    let mask = random_mask(&mut fastrand::Rng::with_seed(9));
    let grid = Grid::new(&mask, &Options::factor(1)).unwrap();
    let array = npy(
        "|u1",
        false,
        &format!("{}, {}", mask.height(), mask.width()),
        &mask.to_bytes(),
    );
    let options = ReadOptions::new().values(Value::Integer(200), Value::Integer(3));
    let source = read_bytes(&array, "array", &options).unwrap();
    for extension in ["png", "tif", "bmp", "gif", "pgm", "npy", "nii"] {
        let threes = ReadOptions::new().foreground([Value::Integer(3)]);
        assert_eq!(
            written(&source, extension, &mask, &grid, &threes).slices[0],
            mask,
            "{extension}"
        );
    }
}
