//! TIFF files that are written tag by tag, without the product's encoder.

use std::collections::BTreeMap;

use crate::drawn::{HEIGHT, WIDTH};

/// The numbers of the tags, by their names in the specifications.
pub mod tag {
    pub const NEW_SUBFILE_TYPE: u16 = 254;
    pub const IMAGE_WIDTH: u16 = 256;
    pub const IMAGE_LENGTH: u16 = 257;
    pub const BITS_PER_SAMPLE: u16 = 258;
    pub const COMPRESSION: u16 = 259;
    pub const PHOTOMETRIC: u16 = 262;
    pub const FILL_ORDER: u16 = 266;
    pub const IMAGE_DESCRIPTION: u16 = 270;
    pub const STRIP_OFFSETS: u16 = 273;
    pub const ORIENTATION: u16 = 274;
    pub const SAMPLES_PER_PIXEL: u16 = 277;
    pub const ROWS_PER_STRIP: u16 = 278;
    pub const STRIP_BYTE_COUNTS: u16 = 279;
    pub const PLANAR_CONFIGURATION: u16 = 284;
    pub const T4_OPTIONS: u16 = 292;
    pub const COLOR_MAP: u16 = 320;
    pub const TILE_WIDTH: u16 = 322;
    pub const TILE_LENGTH: u16 = 323;
    pub const TILE_OFFSETS: u16 = 324;
    pub const TILE_BYTE_COUNTS: u16 = 325;
    pub const SAMPLE_FORMAT: u16 = 339;
    pub const MODEL_PIXEL_SCALE: u16 = 33550;
    pub const MODEL_TIEPOINT: u16 = 33922;
    pub const MODEL_TRANSFORMATION: u16 = 34264;
    pub const GEO_KEY_DIRECTORY: u16 = 34735;
    pub const GEO_ASCII_PARAMS: u16 = 34737;
}

/// The values of a TIFF tag.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    Shorts(&'a [u16]),
    Doubles(&'a [f64]),
    Text(&'a str),
}

impl Field<'_> {
    /// The number of the values' type.
    fn kind(self) -> u16 {
        match self {
            Self::Text(_) => 2,
            Self::Shorts(_) => 3,
            Self::Doubles(_) => 12,
        }
    }

    fn count(self) -> usize {
        match self {
            Self::Text(text) => text.len() + 1,
            Self::Shorts(values) => values.len(),
            Self::Doubles(values) => values.len(),
        }
    }

    fn bytes(self) -> Vec<u8> {
        match self {
            Self::Text(text) => [text.as_bytes(), &[0]].concat(),
            Self::Shorts(values) => values.iter().flat_map(|v| v.to_be_bytes()).collect(),
            Self::Doubles(values) => values.iter().flat_map(|v| v.to_be_bytes()).collect(),
        }
    }
}

/// The tags of a grey page of one byte a pixel, the size of the drawn shapes.
const GREY_PAGE: [(u16, Field<'_>); 4] = [
    (tag::IMAGE_WIDTH, Field::Shorts(&[WIDTH as u16])),
    (tag::IMAGE_LENGTH, Field::Shorts(&[HEIGHT as u16])),
    (tag::BITS_PER_SAMPLE, Field::Shorts(&[8])),
    (tag::PHOTOMETRIC, Field::Shorts(&[1])),
];

/// A page's tags on top of [`GREY_PAGE`], and its strips or, with a tile width, its tiles.
pub type Page<'a> = (&'a [(u16, Field<'a>)], &'a [&'a [u8]]);

/// A big-endian TIFF of less than 64 KiB.
pub fn tiff(pages: &[Page<'_>]) -> Vec<u8> {
    let mut file = b"MM\0\x2a".to_vec();
    for page in pages {
        // The header, and then each directory, ends with the offset of the next directory.
        let link = file.len();
        file.extend([0; 4]);
        let directory = u32::from(append_page(&mut file, *page));
        file[link..][..4].copy_from_slice(&directory.to_be_bytes());
    }
    file.extend([0; 4]);
    file
}

/// Appends a page's data and then its directory, and returns the directory's offset.
fn append_page(file: &mut Vec<u8>, (extra, chunks): Page<'_>) -> u16 {
    // A chunk that is left out has no place.
    let place = |chunk: &&[u8]| u16::from(!chunk.is_empty()) * append(file, chunk);
    let offsets: Vec<u16> = chunks.iter().map(place).collect();
    let lengths: Vec<u16> = chunks.iter().map(|chunk| chunk.len() as u16).collect();
    let mut tags: BTreeMap<_, _> = GREY_PAGE.iter().chain(extra).copied().collect();
    if tags.contains_key(&tag::TILE_WIDTH) {
        tags.insert(tag::TILE_OFFSETS, Field::Shorts(&offsets));
        tags.insert(tag::TILE_BYTE_COUNTS, Field::Shorts(&lengths));
    } else {
        tags.insert(tag::STRIP_OFFSETS, Field::Shorts(&offsets));
        tags.insert(tag::STRIP_BYTE_COUNTS, Field::Shorts(&lengths));
    }

    let mut directory = (tags.len() as u16).to_be_bytes().to_vec();
    for (tag, field) in tags {
        directory.extend(tag.to_be_bytes());
        directory.extend(field.kind().to_be_bytes());
        directory.extend((field.count() as u32).to_be_bytes());

        // An entry has four bytes for the values, or else for their offset.
        let mut value = field.bytes();
        if value.len() > 4 {
            value = u32::from(append(file, &value)).to_be_bytes().to_vec();
        }
        value.resize(4, 0);
        directory.extend(value);
    }
    append(file, &directory)
}

/// Appends `bytes`, and returns their offset.
fn append(file: &mut Vec<u8>, bytes: &[u8]) -> u16 {
    let offset = file.len() as u16;
    file.extend(bytes);
    offset
}
