//! The same mask in every way that each format can store it.

use png::{BitDepth, ColorType};

use crate::drawn::{self, HEIGHT, WIDTH, depth, in_values, npy, shapes};
use crate::tiff_file::Field::Shorts;
use crate::tiff_file::{tag, tiff};

/// Zeros and ones as bytes, first bit highest.
pub fn bits(text: &str) -> Vec<u8> {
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
    let maps = vec![drawn::moving_ai().into_bytes()];
    [pngs(), pnms(), arrays(), tiffs(), niftis(), maps].concat()
}

fn big_endian_floats() -> Vec<u8> {
    in_values(0.0, 0.5_f32)
        .into_iter()
        .flat_map(f32::to_be_bytes)
        .collect()
}

fn pngs() -> Vec<Vec<u8>> {
    let grey = |bits, samples: &[u8]| drawn::png(ColorType::Grayscale, bits, &[], samples);
    let eight_bit = |colour, samples: &[u8]| drawn::png(colour, BitDepth::Eight, &[], samples);
    let palette = [255, 0, 0, 0, 0, 90];
    let indices = packed("0000", "0001");
    vec![
        drawn::plain_png(),
        grey(BitDepth::One, &packed("1", "0")),
        grey(BitDepth::Two, &packed("10", "01")),
        grey(
            BitDepth::Sixteen,
            in_values([0, 255], [1, 0]).as_flattened(),
        ),
        eight_bit(
            ColorType::GrayscaleAlpha,
            in_values([0, 0], [0, 255]).as_flattened(),
        ),
        eight_bit(
            ColorType::Rgb,
            in_values([0, 0, 200], [0, 90, 0]).as_flattened(),
        ),
        drawn::png(ColorType::Indexed, BitDepth::Four, &palette, &indices),
    ]
}

fn pnms() -> Vec<Vec<u8>> {
    let size = format!("{WIDTH} {HEIGHT}");
    let spelt = |foreground: &str, background: &str| {
        let picture = shapes().to_string();
        picture.replace('#', foreground).replace('.', background)
    };
    vec![
        format!("P1\n# text\n{size}\n{}", spelt("0", "1")).into_bytes(),
        format!("P1 {size} {}", spelt("0 ", "1 ")).into_bytes(),
        format!("P2 {size} 1000\r\n{}", spelt("999 ", "3 ")).into_bytes(),
        [format!("P4 {size}\n").into_bytes(), packed("0", "1")].concat(),
        drawn::pgm(WIDTH, HEIGHT, &in_values(0, 1)),
    ]
}

fn arrays() -> Vec<Vec<u8>> {
    let bytes = in_values(0_u8, 1);
    let by_column: Vec<_> = (0..WIDTH * HEIGHT)
        .map(|i| bytes[i % HEIGHT * WIDTH + i / HEIGHT])
        .collect();
    let halves = in_values([0, 0], [0, 0x3c]);
    vec![
        npy("|b1", false, "43, 67", &bytes),
        npy("|u1", true, "43, 67, 1", &by_column),
        npy(">f4", false, "1, 43, 67", &big_endian_floats()),
        npy("<f2", false, "43, 67", halves.as_flattened()),
    ]
}

fn tiffs() -> Vec<Vec<u8>> {
    let bytes = in_values(0_u8, 1);
    let blank = in_values(0, 0);
    let (upper, lower) = bytes.split_at(40 * WIDTH);
    let white_first: Vec<u16> = (0..3 * 256)
        .map(|i| if i % 256 == 0 { 65535 } else { 0 })
        .collect();
    let reversed: Vec<u8> = packed("1", "0").into_iter().map(u8::reverse_bits).collect();
    let tile = |(left, top): (usize, usize)| -> Vec<u8> {
        (0..48 * 32)
            .map(|i| u8::from(depth(left + i % 48, top + i / 48) > 0.0))
            .collect()
    };
    let tiles = [(0, 0), (48, 0), (0, 32), (48, 32)].map(tile);

    let two_strips = [(tag::ROWS_PER_STRIP, Shorts(&[40]))];
    let floats = [
        (tag::BITS_PER_SAMPLE, Shorts(&[32])),
        (tag::SAMPLE_FORMAT, Shorts(&[3])),
    ];
    let white_is_zero = [(tag::PHOTOMETRIC, Shorts(&[0]))];
    let palette = [
        (tag::PHOTOMETRIC, Shorts(&[3])),
        (tag::COLOR_MAP, Shorts(&white_first)),
    ];
    let low_bit_first = [
        (tag::BITS_PER_SAMPLE, Shorts(&[1])),
        (tag::FILL_ORDER, Shorts(&[2])),
    ];
    let tiled = [
        (tag::TILE_WIDTH, Shorts(&[48])),
        (tag::TILE_LENGTH, Shorts(&[32])),
    ];
    let planar = [
        (tag::BITS_PER_SAMPLE, Shorts(&[8, 8, 8])),
        (tag::PHOTOMETRIC, Shorts(&[2])),
        (tag::SAMPLES_PER_PIXEL, Shorts(&[3])),
        (tag::PLANAR_CONFIGURATION, Shorts(&[2])),
    ];
    let thumbnail = [
        (tag::NEW_SUBFILE_TYPE, Shorts(&[1])),
        (tag::IMAGE_WIDTH, Shorts(&[1])),
        (tag::IMAGE_LENGTH, Shorts(&[1])),
    ];
    vec![
        tiff(&[(&two_strips, &[upper, lower])]),
        tiff(&[(&floats, &[&big_endian_floats()])]),
        tiff(&[(&white_is_zero, &[&in_values(255, 0)])]),
        tiff(&[(&palette, &[&in_values(7, 0)])]),
        tiff(&[(&low_bit_first, &[&reversed])]),
        tiff(&[(&tiled, &tiles.each_ref().map(Vec::as_slice))]),
        tiff(&[(&planar, &[&blank, &blank, &in_values(0, 200)])]),
        tiff(&[(&[], &[&bytes]), (&thumbnail, &[&[0]])]),
    ]
}

fn niftis() -> Vec<Vec<u8>> {
    /// The offset of the slope and the intercept that scale each value.
    const SCL_SLOPE: usize = 112;
    vec![
        drawn::nifti([67, 43, 1], &[], &in_values(0, 1)),
        drawn::nifti([67, 43, 1], &[(SCL_SLOPE, &[-1.0, 1.0])], &in_values(1, 0)),
    ]
}
