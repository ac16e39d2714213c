//! Reading a TIFF: its pages, their layers and the bands of each are the slices of one stack.

use std::collections::BTreeMap;

use image::metadata::Orientation;
use tiff::tags::Tag;

use super::chunks;
use super::codes::{photometric, subfile};
use super::description::Description;
use super::directory::TiffFile;
use super::page::Page;
use super::selection;
use super::tags::Tags;
use crate::base::memory;
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::dimensions::Samples;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::raster::{Gaps, Raster, Sink};
use crate::formats::pixels::shape::Shape;
use crate::image::mask::Mask;

/// The images of a file, without its thumbnails and overviews.
struct Contents {
    /// At least one, and all alike.
    pages: Vec<Page>,
    /// The validity masks, each with the number of pages that come before it.
    masks: Vec<(usize, Page)>,
    /// The first page speaks for the stack.
    tags: Tags,
}

pub fn open<'a>(
    data: Data<'a>,
    samples: Samples,
    options: &ReadOptions,
) -> Result<(Raster<'a>, Tags)> {
    let mut file = TiffFile::open(data)?;
    let mut contents = Contents::read(&mut file, samples, options)?;
    contents.add_unlisted_pages(file.data.len, options)?;
    let shape = stack_shape(&contents.pages[0], contents.pages.len(), options)?;
    let gaps = contents.gaps(&mut file, shape)?;
    let Contents {
        pages, mut tags, ..
    } = contents;

    let first = pages[0].clone();
    let dimensions = tags.lay_out(pages.len());
    let lossy = pages.iter().any(|page| page.storage.is_lossy());
    if pages.iter().any(|page| page.packing() != first.packing()) {
        refuse!("the pages are tiled in different ways, so they are not slices of one volume");
    }

    let is_offset = tags.is_offset;
    let mut layout = first.layout.clone();
    if is_offset {
        layout = Layout::new(Depth::I16, Channels::Grey);
    }
    let mut raster = Raster::new(shape, layout, move |sink: Sink<'_>| {
        for page in &pages {
            if is_offset {
                chunks::scan(&mut file, page, &mut |row| sink(&chunks::flip_offset(row)))?;
            } else {
                chunks::scan(&mut file, page, sink)?;
            }
        }
        Ok(())
    });
    raster.packing = first.packing();
    raster.lossy = lossy;
    raster.dimensions = dimensions;
    raster.is_tagged_by_default = tags.has_colours_by_default;
    raster.inverted_white = first
        .storage
        .white_is_zero()
        .then(|| first.layout.exact_white());
    raster.has_unread_samples = first.unread_samples() > 0;
    raster.no_data = tags.no_data();
    raster.gaps = gaps;
    raster.orientation = tags.orientation;
    if first.storage.has_foreign_colours() && options.axes.is_none() {
        check_planes_are_masks(&mut raster, first.storage.photometric)?;
    }
    Ok((raster, tags))
}

fn stack_shape(page: &Page, pages: usize, options: &ReadOptions) -> Result<Shape> {
    let slices = (pages as u64).saturating_mul(page.slices() as u64);
    Shape::checked(
        page.shape.width as u64,
        page.shape.height as u64,
        slices,
        options,
    )
}

impl Contents {
    fn read(file: &mut TiffFile<'_>, samples: Samples, options: &ReadOptions) -> Result<Self> {
        let (mut ome, choice) = selection::of_ome(file)?.unzip();
        let chosen = choice.iter().flat_map(|choice| &choice.directories);
        let places: BTreeMap<usize, usize> = chosen.copied().zip(0..).collect();
        let mut numbers = 0..;
        let mut pages: Vec<Page> = Vec::new();
        let mut masks = Vec::new();
        let mut tags = Tags::default();
        file.walk(|directory| {
            let is_chosen = numbers
                .next()
                .is_some_and(|number| places.contains_key(&number));
            let kind: u32 = directory.integer(Tag::NewSubfileType)?.unwrap_or(0);
            if kind & subfile::REDUCED != 0 {
                return Ok(());
            }
            if kind & subfile::MASK != 0 && !pages.is_empty() {
                if masks.len() < pages.len() {
                    masks.push((
                        pages.len(),
                        Page::read(directory, Samples::Separate, options)?,
                    ));
                }
                return Ok(());
            }
            if choice.is_some() && !is_chosen {
                return Ok(());
            }

            let page = Page::read(directory, samples, options)?;
            match pages.first() {
                None => {
                    let description = match ome.take() {
                        Some(ome) => Description::Ome(ome),
                        None => Description::parse(&directory.text(Tag::ImageDescription)?),
                    };
                    tags = Tags::read(directory, &page, description)?;
                }
                Some(first) if page.matches(first) => tags.compare_with_page(directory)?,
                Some(_) => refuse!(
                    "page {} differs from the first in size or type, so they are not slices of \
                     one volume",
                    pages.len() + 1
                ),
            }
            stack_shape(&page, pages.len() + 1, options)?;
            pages.push(page);
            Ok(())
        })?;
        if let Some(choice) = choice {
            let mut placed: Vec<_> = places.into_values().zip(pages).collect();
            placed.sort_by_key(|&(place, _)| place);
            pages = placed.into_iter().map(|(_, page)| page).collect();
            tags.dropped.extend(choice.left_out);
        }
        Self::new(pages, masks, tags)
    }

    fn new(pages: Vec<Page>, masks: Vec<(usize, Page)>, mut tags: Tags) -> Result<Self> {
        if pages.is_empty() {
            refuse!("the file has no image, or only thumbnails");
        }
        if tags.orientation != Orientation::NoTransforms {
            tags.turn();
        }
        Ok(Self { pages, masks, tags })
    }

    /// ImageJ and tifffile can store a stack under one page, and say so only in the description.
    fn add_unlisted_pages(&mut self, file_length: u64, options: &ReadOptions) -> Result<()> {
        let count = self.tags.pages_described();
        if count <= self.pages.len() {
            return Ok(());
        }
        stack_shape(&self.pages[0], count, options)?;
        match self.pages[0].with_followers(count, file_length) {
            Some(pages) if self.pages.len() == 1 => self.pages = pages,
            _ => refuse!(
                "the description lists more slices than there are pages; \
                 save the stack with a page for each"
            ),
        }
        Ok(())
    }

    /// The pixels that a validity mask hides, and those of chunks that are left out, in a stack of
    /// this `shape`.
    fn gaps(&self, file: &mut TiffFile<'_>, shape: Shape) -> Result<Option<Gaps>> {
        if self.masks.is_empty() && !self.pages.iter().any(Page::is_sparse) {
            return Ok(None);
        }
        // Each validity mask is read whole before it is merged.
        let _memory = memory::promise(2 * shape.bytes_of_masks())?;
        let mut gaps: Vec<Vec<Mask>> = self.pages.iter().map(chunks::omitted).collect();
        for (number, (before, validity)) in self.masks.iter().enumerate() {
            // A mask follows its page, unless all the masks follow all the pages.
            let owner = if self.masks.len() == self.pages.len() {
                number
            } else {
                before - 1
            };
            let page = &self.pages[owner];
            if validity.shape != page.shape || ![1, page.bands()].contains(&validity.bands()) {
                refuse!("the validity mask has another size than its image");
            }
            let hidden = hidden_by(file, validity)?;
            let bands_per_mask = page.bands() / validity.bands();
            for (slice, gap) in gaps[owner].iter_mut().enumerate() {
                unite(gap, &hidden[slice / bands_per_mask]);
            }
        }
        Ok(Some(Gaps {
            masks: gaps.into_iter().flatten().collect(),
            are_declared: !self.masks.is_empty(),
        }))
    }
}

/// For each slice of a validity mask, the pixels that it hides.
fn hidden_by(file: &mut TiffFile<'_>, validity: &Page) -> Result<Vec<Mask>> {
    let shape = Shape {
        slices: validity.slices(),
        ..validity.shape
    };
    let rows = |sink: Sink<'_>| chunks::scan(file, validity, sink);
    let mut raster = Raster::new(shape, validity.layout.clone(), rows);
    raster.packing = validity.packing();
    let [hidden] = raster.classify(|pixel| Ok([pixel.is_black()]))?;
    Ok(hidden)
}

fn unite(mask: &mut Mask, other: &Mask) {
    for y in 0..mask.height() {
        for (word, other) in mask.row_mut(y).iter_mut().zip(other.row(y)) {
            *word |= other;
        }
    }
}

/// Inks and chroma say nothing of a foreground, but planes of zeros and ones are neither.
fn check_planes_are_masks(raster: &mut Raster<'_>, interpretation: u16) -> Result<()> {
    let no_data = raster.no_data;
    let depth = raster.layout.depth;
    raster.scan(|_, _, row| {
        for sample in row.chunks_exact(depth.size()).map(|bytes| depth.get(bytes)) {
            let is_missing = no_data.is_some_and(|no_data| sample.is(no_data, depth));
            if ![0.0, 1.0].contains(&sample.value) && !is_missing {
                let space = if interpretation == photometric::CMYK {
                    "CMYK"
                } else {
                    "not grey, RGB or a palette"
                };
                refuse!(
                    "the colours are {space} (photometric interpretation {interpretation}); \
                     convert them to RGB, or take each plane as a mask with --axes"
                );
            }
        }
        Ok(())
    })
}
