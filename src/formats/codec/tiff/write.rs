//! Writing a TIFF in deflated strips, with the pages, layers and bands that its input has.

use std::io::{Cursor, Write};

use flate2::{Compression, write::ZlibEncoder};
use tiff::TiffResult;
use tiff::encoder::TiffEncoder;
use tiff::tags::Tag;

use super::chunks::flip_offset;
use super::codes::{
    IMAGE_DEPTH, compression, extra_sample, photometric, planar_configuration, sample_format,
    subfile,
};
use super::description::resizing::Resizing;
use super::description::structure::PageStructure;
use super::fields::{self, NewDirectory};
use super::tags::Tags;
use crate::formats::codec::placement::Placements;
use crate::formats::error::{Fault, Result};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::packing;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::support::Support;
use crate::formats::pixels::tones::paint;
use crate::image::mask::Mask;

pub const SUPPORT: Support = Support {
    depths: &Depth::ALL,
    channels: &Channels::ALL,
    palette: true,
    ..Support::GREY
};

/// About how many bytes a strip has before it is deflated.
const STRIP_BYTES: usize = 1 << 18;
/// A file with the input's `tags`, moved onto the cells at `placements`.
pub fn write(picture: &Picture<'_>, input: &Tags, placements: &Placements) -> Result<Vec<u8>> {
    picture.size::<u32>()?;
    let mut tags = input.clone();
    // Signed samples go back as ImageJ stored them, as long as its description says so.
    if std::mem::take(&mut tags.is_offset) {
        if !tags.description.is_signed() || picture.layout.depth != Depth::I16 {
            tags.description.forget_calibration();
        } else {
            let unsigned = Picture {
                layout: Layout::new(Depth::U16, Channels::Grey),
                row: &|slice, y| flip_offset(&(picture.row)(slice, y)),
                stack: picture.stack.clone(),
                ..*picture
            };
            return write(&unsigned, &tags, placements);
        }
    }
    let (structure, page_axes) = input.structure.resized(picture);
    let resizing = Resizing {
        before: input.structure,
        after: structure,
        page_axes,
        placements,
        picture,
    };

    let layout = &picture.layout;
    tags.place([placements.columns, placements.rows]);
    // Only plain greys are stored inverted.
    tags.white_is_zero &=
        layout.channels == Channels::Grey && layout.palette.is_none() && layout.depth.kind() == 'u';
    tags.legend.fit_colour_table(layout);
    // Other values than the input's would not be colours even in name.
    tags.extra_beyond_rgb
        .take_if(|_| !picture.has_own_values || structure.samples() < 3);

    let mut bytes = Cursor::new(Vec::new());
    write_pages(&mut bytes, &tags, &resizing).map_err(Fault::unwritable)?;
    Ok(bytes.into_inner())
}

fn write_pages(
    bytes: &mut Cursor<Vec<u8>>,
    tags: &Tags,
    resizing: &Resizing<'_>,
) -> TiffResult<()> {
    let picture = resizing.picture;
    let mut encoder = TiffEncoder::new(bytes)?;
    let pages = Pages {
        picture,
        structure: resizing.after,
        is_inverted: tags.white_is_zero,
    };
    let description = tags.description.resized(resizing);
    for page in 0..pages.count() {
        let mut directory = encoder.image_directory()?;
        pages.write(&mut directory, page)?;
        write_colours(
            &mut directory,
            &picture.layout,
            pages.structure.samples(),
            tags,
        )?;
        fields::write(&mut directory, tags, picture, page == 0)?;
        if page == 0
            && let Some(text) = &description
        {
            fields::write_text(&mut directory, Tag::ImageDescription, text.as_bytes())?;
        }
        directory.finish()?;
    }
    // The masks come last, since descriptions count pages by their directories.
    match picture.hidden {
        Some(hidden) => write_validity(&mut encoder, pages, hidden),
        None => Ok(()),
    }
}

/// Writes a validity mask for each of the `pages`.
fn write_validity(
    encoder: &mut TiffEncoder<&mut Cursor<Vec<u8>>>,
    pages: Pages<'_>,
    hidden: &[Mask],
) -> TiffResult<()> {
    // One mask serves all bands if it can, which is the form that most programs know.
    let bands = pages.structure.bands.unwrap_or(1);
    let is_shared = hidden
        .chunks(bands)
        .all(|masks| masks.iter().all(|mask| *mask == masks[0]));
    let step = if is_shared { bands } else { 1 };
    let row = |slice: usize, y| paint(&hidden[slice * step], y, 1, 0);
    let mut shape = pages.picture.shape;
    shape.slices /= step;
    let masks = Pages {
        picture: &Picture::new(shape, Layout::grey(1), &row),
        structure: PageStructure {
            bands: pages.structure.bands.filter(|_| !is_shared),
            colours: None,
            ..pages.structure
        },
        is_inverted: false,
    };
    for page in 0..masks.count() {
        let mut directory = encoder.image_directory()?;
        masks.write(&mut directory, page)?;
        directory.write_tag(Tag::NewSubfileType, subfile::MASK)?;
        directory.write_tag(
            Tag::PhotometricInterpretation,
            photometric::TRANSPARENCY_MASK,
        )?;
        directory.finish()?;
    }
    Ok(())
}

/// A picture, cut into pages.
#[derive(Clone, Copy)]
struct Pages<'a> {
    picture: &'a Picture<'a>,
    structure: PageStructure,
    is_inverted: bool,
}

impl Pages<'_> {
    fn layers(self) -> usize {
        self.structure.layers.unwrap_or(1)
    }

    fn bands(self) -> usize {
        self.structure.bands.unwrap_or(1)
    }

    fn count(self) -> usize {
        self.picture.shape.slices / self.layers() / self.bands()
    }

    fn planes(self) -> usize {
        if self.structure.planar {
            self.structure.samples()
        } else {
            1
        }
    }

    /// Writes the samples of `page`, and the tags that say how they are stored.
    fn write(self, directory: &mut NewDirectory<'_, '_>, page: usize) -> TiffResult<()> {
        let PageStructure { width, height, .. } = self.structure;
        let layout = &self.picture.layout;
        let rows = (STRIP_BYTES / (width * layout.size())).clamp(1, height);
        let mut offsets = Vec::<u32>::new();
        let mut lengths = Vec::<u32>::new();
        for plane in 0..self.planes() {
            for layer in page * self.layers()..(page + 1) * self.layers() {
                for top in (0..height).step_by(rows) {
                    let mut strip = ZlibEncoder::new(Vec::new(), Compression::default());
                    for y in top..height.min(top + rows) {
                        strip.write_all(&self.stored_row(plane, layer, y))?;
                    }
                    let strip = strip.finish()?;
                    offsets.push(directory.write_data(&strip[..])?.try_into()?);
                    lengths.push(strip.len().try_into()?);
                }
            }
        }
        directory.write_tag(Tag::Compression, compression::DEFLATE)?;
        directory.write_tag(Tag::RowsPerStrip, rows as u32)?;
        directory.write_tag(Tag::StripOffsets, &offsets[..])?;
        directory.write_tag(Tag::StripByteCounts, &lengths[..])?;

        directory.write_tag(Tag::ImageWidth, width as u32)?;
        directory.write_tag(Tag::ImageLength, height as u32)?;
        if self.layers() > 1 {
            directory.write_tag(IMAGE_DEPTH, self.layers() as u32)?;
        }
        if self.planes() > 1 {
            directory.write_tag(Tag::PlanarConfiguration, planar_configuration::PLANAR)?;
        }
        let format = match layout.depth.kind() {
            'u' => sample_format::UNSIGNED,
            'i' => sample_format::SIGNED,
            _ => sample_format::FLOAT,
        };
        let samples = self.structure.samples();
        directory.write_tag(Tag::SamplesPerPixel, u16::try_from(samples)?)?;
        directory.write_tag(Tag::BitsPerSample, &vec![layout.bits() as u16; samples][..])?;
        directory.write_tag(Tag::SampleFormat, &vec![format; samples][..])
    }

    /// Row `y` of one `plane` of a `layer`, which is counted through all pages.
    fn stored_row(self, plane: usize, layer: usize, y: usize) -> Vec<u8> {
        let layout = &self.picture.layout;
        let size = layout.depth.size();
        let of_band = |band| (self.picture.row)(layer * self.bands() + band, y);
        let mut row = match (self.planes(), self.bands()) {
            (1, 1) => of_band(0),
            (1, bands) => {
                let rows: Vec<_> = (0..bands).map(of_band).collect();
                let samples_at =
                    |x: usize| rows.iter().flat_map(move |row| &row[x * size..][..size]);
                (0..self.structure.width)
                    .flat_map(samples_at)
                    .copied()
                    .collect()
            }
            (colours, 1) => {
                let pixels = of_band(0);
                let samples = pixels.chunks_exact(size).skip(plane).step_by(colours);
                samples.flatten().copied().collect()
            }
            _ => of_band(plane),
        };
        packing::pack(&mut row, layout.bits());
        if self.is_inverted {
            for byte in &mut row {
                *byte = !*byte;
            }
        }
        row
    }
}

/// Writes the tags that say what the `samples` of a pixel mean.
fn write_colours(
    directory: &mut NewDirectory<'_, '_>,
    layout: &Layout,
    samples: usize,
    tags: &Tags,
) -> TiffResult<()> {
    let photometric = if let Some(palette) = &layout.palette {
        directory.write_tag(Tag::ColorMap, &colour_map(palette, layout.depth)[..])?;
        photometric::PALETTE
    } else if layout.channels.has_colour() || tags.extra_beyond_rgb.is_some() {
        photometric::RGB
    } else if tags.white_is_zero {
        photometric::WHITE_IS_ZERO
    } else {
        photometric::BLACK_IS_ZERO
    };

    let mut extra = tags.extra_beyond_rgb.clone().unwrap_or_default();
    if layout.channels.has_alpha() {
        extra.push(extra_sample::UNASSOCIATED_ALPHA);
    }
    let colours = if photometric == photometric::RGB {
        3
    } else {
        1
    };
    extra.resize(samples - colours, extra_sample::UNSPECIFIED);
    if !extra.is_empty() {
        directory.write_tag(Tag::ExtraSamples, &extra[..])?;
    }
    directory.write_tag(Tag::PhotometricInterpretation, photometric)
}

/// All reds, then all greens, then all blues, stretched to 16 bits.
fn colour_map(palette: &[[u8; 4]], depth: Depth) -> Vec<u16> {
    let mut map = Vec::new();
    for channel in 0..3 {
        // There is an entry for each value of a sample.
        for index in 0..=depth.white().min(u16::MAX.into()) as usize {
            let sample = palette.get(index).map_or(0, |entry| entry[channel]);
            map.push(u16::from_ne_bytes([sample; 2]));
        }
    }
    map
}
