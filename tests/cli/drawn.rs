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

/// The header and the samples of a PNG, as stored.
pub fn decode_png(bytes: &[u8]) -> (png::Info<'static>, Vec<u8>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes))
        .read_info()
        .unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut samples).unwrap();
    (reader.info().clone(), samples)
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

/// The values of a TIFF tag.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    Shorts(&'a [u16]),
    Doubles(&'a [f64]),
    Text(&'a str),
}

/// The tags of a grey page of one byte a pixel, the size of [`shapes`]. Later tags replace earlier
/// ones.
pub const GREY_PAGE: [(u16, Field<'_>); 4] = [
    (256, Field::Shorts(&[WIDTH as u16])),
    (257, Field::Shorts(&[HEIGHT as u16])),
    (258, Field::Shorts(&[8])),
    (262, Field::Shorts(&[1])),
];

/// A page's tags on top of [`GREY_PAGE`], and its strips or, with a tile width, its tiles.
pub type Page<'a> = (&'a [(u16, Field<'a>)], &'a [&'a [u8]]);

/// A big-endian TIFF of less than 64 KiB.
pub fn tiff(pages: &[Page<'_>]) -> Vec<u8> {
    let mut file = b"MM\0\x2a\0\0\0\0".to_vec();
    let mut link = 4;
    for (extra, chunks) in pages {
        let mut append = |bytes: &[u8]| {
            file.extend(bytes);
            (file.len() - bytes.len()) as u16
        };
        let offsets: Vec<_> = chunks.iter().map(|chunk| append(chunk)).collect();
        let lengths: Vec<_> = chunks.iter().map(|chunk| chunk.len() as u16).collect();
        let mut tags: std::collections::BTreeMap<_, _> =
            GREY_PAGE.iter().chain(*extra).copied().collect();
        let places = if tags.contains_key(&322) {
            [324, 325]
        } else {
            [273, 279]
        };
        tags.extend(
            places
                .into_iter()
                .zip([Field::Shorts(&offsets), Field::Shorts(&lengths)]),
        );

        let mut directory = (tags.len() as u16).to_be_bytes().to_vec();
        for (tag, field) in tags {
            let (kind, size, mut bytes): (u16, _, Vec<u8>) = match field {
                Field::Shorts(values) => (
                    3,
                    2,
                    values
                        .iter()
                        .flat_map(|value| value.to_be_bytes())
                        .collect(),
                ),
                Field::Doubles(values) => (
                    12,
                    8,
                    values
                        .iter()
                        .flat_map(|value| value.to_be_bytes())
                        .collect(),
                ),
                Field::Text(text) => (2, 1, [text.as_bytes(), &[0]].concat()),
            };
            directory.extend(
                [tag, kind, 0, (bytes.len() / size) as u16]
                    .map(u16::to_be_bytes)
                    .as_flattened(),
            );
            if bytes.len() > 4 {
                bytes = u32::from(append(&bytes)).to_be_bytes().to_vec();
            }
            bytes.resize(4, 0);
            directory.extend(bytes);
        }
        let start = u32::from(append(&directory));
        file[link..][..4].copy_from_slice(&start.to_be_bytes());
        link = file.len();
        file.extend([0; 4]);
    }
    file
}

/// A little-endian NIfTI-1 volume of bytes. `floats` are runs of fields, by offset.
pub fn nifti(sides: [u16; 3], floats: &[(usize, &[f32])], voxels: &[u8]) -> Vec<u8> {
    let mut file = vec![0; 352];
    let shorts: [(usize, &[u16]); 4] = [
        (0, &[348]),
        (40, &[3, sides[0], sides[1], sides[2]]),
        (70, &[2, 8]),
        (252, &[1, 1]),
    ];
    let shorts = shorts.map(|(at, values)| {
        (
            at,
            values
                .iter()
                .flat_map(|value| value.to_le_bytes())
                .collect(),
        )
    });
    let floats = [(108, &[352.0][..])]
        .into_iter()
        .chain(floats.iter().copied());
    let floats = floats.map(|(at, values)| {
        (
            at,
            values
                .iter()
                .flat_map(|value| value.to_le_bytes())
                .collect(),
        )
    });
    for (at, bytes) in shorts
        .into_iter()
        .chain(floats)
        .chain([(344, b"n+1".to_vec())])
    {
        file[at..][..bytes.len()].copy_from_slice(&bytes);
    }
    [&file, voxels].concat()
}

pub const ROS_YAML: &str = "image: map.pgm\nresolution: 0.05\norigin: [-1.5, 2.25, 0.3]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// [`shapes`] as an occupancy grid, in which the ring is occupied and the disc unknown.
pub fn occupancy() -> Vec<u8> {
    pgm(
        WIDTH,
        HEIGHT,
        &paint(|x, y| [254, if x < 40 { 0 } else { 205 }][usize::from(depth(x, y) > 0.0)]),
    )
}

pub fn moving_ai() -> String {
    format!(
        "type octile\nheight {HEIGHT}\nwidth {WIDTH}\nmap\n{}",
        shapes().to_string().replace('#', "T")
    )
}
