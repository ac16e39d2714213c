//! Masks, and files of them that are written without the product's encoders.

use png::{BitDepth, ColorType};
use toposhrink::Mask;

/// The sides of [`shapes`], which no small factor divides.
pub const WIDTH: usize = 67;
pub const HEIGHT: usize = 43;

/// How far a point lies inside a ring and a disc, in pixels.
pub fn depth(x: usize, y: usize) -> f64 {
    let distance = |centre_x: f64, centre_y: f64| (x as f64 - centre_x).hypot(y as f64 - centre_y);
    (4.3 - (distance(20.2, 20.4) - 12.0).abs()).max(8.2 - distance(53.3, 29.1))
}

/// Two components and a hole, with no symmetry.
pub fn shapes() -> Mask {
    Mask::from_fn(WIDTH, HEIGHT, |x, y| depth(x, y) > 0.0).unwrap()
}

/// Pixels of the size of [`shapes`], in reading order.
pub fn paint<T>(pixel: impl Fn(usize, usize) -> T) -> Vec<T> {
    (0..WIDTH * HEIGHT)
        .map(|i| pixel(i % WIDTH, i / WIDTH))
        .collect()
}

/// [`shapes`] in two values.
pub fn in_values<T: Copy>(background: T, foreground: T) -> Vec<T> {
    paint(|x, y| {
        if depth(x, y) > 0.0 {
            foreground
        } else {
            background
        }
    })
}

pub fn png(colour: ColorType, bits: BitDepth, palette: &[u8], samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH as u32, HEIGHT as u32);
    encoder.set_color(colour);
    encoder.set_depth(bits);
    if !palette.is_empty() {
        encoder.set_palette(palette);
    }
    encoder
        .write_header()
        .unwrap()
        .write_image_data(samples)
        .unwrap();
    bytes
}

pub fn grey_png(samples: &[u8]) -> Vec<u8> {
    png(ColorType::Grayscale, BitDepth::Eight, &[], samples)
}

/// [`shapes`] as most programs would save it.
pub fn plain_png() -> Vec<u8> {
    grey_png(&in_values(0, 255))
}

/// Single pixels two apart, which no smaller image has room for.
pub fn specks() -> Vec<u8> {
    grey_png(&paint(|x, y| u8::from(x % 2 == 0 && y % 2 == 0)))
}

/// The header and the samples of a PNG, as stored.
pub struct StoredPng {
    pub info: png::Info<'static>,
    pub samples: Vec<u8>,
}

pub fn decode_png(bytes: &[u8]) -> StoredPng {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes))
        .read_info()
        .unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut samples).unwrap();
    let info = reader.info().clone();
    StoredPng { info, samples }
}

pub fn pgm(width: usize, height: usize, samples: &[u8]) -> Vec<u8> {
    [
        format!("P5\n# drawn\n{width} {height}\n255\n").as_bytes(),
        samples,
    ]
    .concat()
}

pub fn npy(code: &str, fortran: bool, shape: &str, samples: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let fields = format!("{{'descr': '{code}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    [
        b"\x93NUMPY\x01\x00\x76\x00",
        format!("{fields:117}\n").as_bytes(),
        samples,
    ]
    .concat()
}

/// A little-endian NIfTI-1 volume of bytes. `floats` are runs of fields, by offset.
pub fn nifti(sides: [u16; 3], floats: &[(usize, &[f32])], voxels: &[u8]) -> Vec<u8> {
    const HEADER_SIZE: u16 = 348;
    const FIRST_VOXEL: u16 = 352;
    // The offsets of the header's fields.
    const SIZEOF_HDR: usize = 0;
    const DIM: usize = 40;
    const DATATYPE_AND_BITPIX: usize = 70;
    const VOX_OFFSET: usize = 108;
    const QFORM_AND_SFORM_CODES: usize = 252;
    const MAGIC: usize = 344;

    let mut file = vec![0; usize::from(FIRST_VOXEL)];
    let mut put = |at: usize, bytes: &[u8]| file[at..][..bytes.len()].copy_from_slice(bytes);
    let shorts: [(usize, &[u16]); 4] = [
        (SIZEOF_HDR, &[HEADER_SIZE]),
        (DIM, &[3, sides[0], sides[1], sides[2]]),
        (DATATYPE_AND_BITPIX, &[2, 8]),
        (QFORM_AND_SFORM_CODES, &[1, 1]),
    ];
    for (at, values) in shorts {
        for (i, value) in values.iter().enumerate() {
            put(at + i * size_of::<u16>(), &value.to_le_bytes());
        }
    }

    put(VOX_OFFSET, &f32::from(FIRST_VOXEL).to_le_bytes());
    for (at, values) in floats {
        for (i, value) in values.iter().enumerate() {
            put(at + i * size_of::<f32>(), &value.to_le_bytes());
        }
    }
    put(MAGIC, b"n+1");
    [&file, voxels].concat()
}

pub const ROS_YAML: &str = "\
image: map.pgm
resolution: 0.05
origin: [-1.5, 2.25, 0.3]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
";

/// [`shapes`] as an occupancy grid, in which the ring is occupied and the disc unknown.
pub fn occupancy() -> Vec<u8> {
    const OCCUPIED: u8 = 0;
    const UNKNOWN: u8 = 205;
    const FREE: u8 = 254;
    let value = |x, y| match depth(x, y) > 0.0 {
        true if x < 40 => OCCUPIED,
        true => UNKNOWN,
        false => FREE,
    };
    pgm(WIDTH, HEIGHT, &paint(value))
}

/// [`shapes`] as a Moving AI map of trees.
pub fn moving_ai() -> String {
    format!(
        "type octile\nheight {HEIGHT}\nwidth {WIDTH}\nmap\n{}",
        shapes().to_string().replace('#', "T")
    )
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
