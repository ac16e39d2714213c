//! What a TIFF says besides its pixels, and its smaller copy is to say too.

use image::metadata::Orientation;
use tiff::tags::Tag;

use super::codes::{GDAL_METADATA, X_POSITION, Y_POSITION, photometric, resolution_unit};
use super::description::Description;
use super::description::structure::PageStructure;
use super::directory::Directory;
use super::georeference::Georeference;
use super::legend::Legend;
use super::page::Page;
use crate::formats::codec::placement::Placement;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::xml::Element;
use crate::formats::options::Value;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::dimensions::{Dimension, Dimensions};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::orientation;

#[derive(Clone, Debug)]
pub struct Tags {
    /// Whether an output stores white as zero.
    pub white_is_zero: bool,
    pub structure: PageStructure,
    /// What the samples beyond red, green and blue are, if bands are tagged as those colours.
    pub extra_beyond_rgb: Option<Vec<u16>>,
    /// Whether a stack of grey planes was tagged as colours, with nobody meaning that.
    pub has_colours_by_default: bool,
    /// The letter of each axis.
    pub(super) letters: Vec<(Dimension, char)>,
    pub orientation: Orientation,
    /// Pixels across and down in a unit of length.
    pub resolution: Option<[f64; 2]>,
    pub unit: Option<u16>,
    /// How far the top left corner lies from that of the sheet, in the same unit.
    pub position: [Option<f64>; 2],
    pub description: Description,
    pub georeference: Georeference,
    /// Whether later pages lie elsewhere than the first.
    pub pages_lie_apart: bool,
    /// GDAL's value for missing data, as text. Empty if there is none.
    pub no_data: String,
    pub legend: Legend,
    /// Whether signed samples are stored as ImageJ stores them: unsigned, and 32768 too high.
    pub is_offset: bool,
    /// Whether the pages are those of several arrays, and so are no volume.
    has_several_arrays: bool,
    /// What no output has, for a person to read.
    pub dropped: Vec<String>,
    /// The value of white, if the input stores it as zero.
    inverted_white: Option<f64>,
}

impl Default for Tags {
    fn default() -> Self {
        Self {
            white_is_zero: false,
            structure: PageStructure::default(),
            extra_beyond_rgb: None,
            has_colours_by_default: false,
            letters: Vec::new(),
            orientation: Orientation::NoTransforms,
            resolution: None,
            unit: None,
            position: [None; 2],
            description: Description::None,
            georeference: Georeference::default(),
            pages_lie_apart: false,
            no_data: String::new(),
            legend: Legend::default(),
            is_offset: false,
            has_several_arrays: false,
            dropped: Vec::new(),
            inverted_white: None,
        }
    }
}

impl Tags {
    /// The tags of `directory`, which is that of `page`, in a file that has this `description`.
    pub fn read(
        directory: &mut Directory<'_, '_>,
        page: &Page,
        description: Description,
    ) -> Result<Self> {
        let mut first = |tag| {
            Ok::<_, Fault>(
                directory
                    .reals(tag)?
                    .first()
                    .copied()
                    .filter(|value| value.is_finite() && *value > 0.0),
            )
        };
        let resolution = first(Tag::XResolution)?.zip(first(Tag::YResolution)?);
        let position = [first(X_POSITION)?, first(Y_POSITION)?];
        let storage = &page.storage;
        let has_rgb_bands = storage.photometric == photometric::RGB && page.bands() >= 3;

        let mut tags = Self {
            // Samples of an odd depth are written wider, where their white would not invert to 0.
            white_is_zero: storage.white_is_zero() && page.layout.bits() == storage.bits,
            inverted_white: storage.white_is_zero().then_some(page.layout.white),
            structure: PageStructure::of(page),
            extra_beyond_rgb: has_rgb_bands.then(|| storage.extra_samples.clone()),
            resolution: resolution.map(<[f64; 2]>::from),
            unit: directory.integer(Tag::ResolutionUnit).unwrap_or(None),
            position,
            legend: Legend::read(directory, page, !matches!(description, Description::None)),
            description,
            georeference: Georeference::read(directory)?,
            no_data: read_no_data(directory)?,
            ..Self::default()
        };
        tags.follow_imagej(page);
        // Coordinates refer to the rows as stored, so GIS programs do not turn such a file.
        let code = directory.integer(Tag::Orientation).unwrap_or(None);
        if let Some(orientation) = code.and_then(Orientation::from_exif)
            && !tags.is_georeferenced()
        {
            tags.orientation = orientation;
        }
        if page.unread_samples() > 0 {
            tags.dropped.push(
                "the samples that follow each pixel's colour; --axes reads all as masks".to_owned(),
            );
        }
        Ok(tags)
    }

    /// Takes over what ImageJ reads into a file of its own without being told.
    fn follow_imagej(&mut self, page: &Page) {
        let Description::ImageJ(imagej) = &self.description else {
            return;
        };
        // A no-data value is GDAL's, which knows only the stored numbers.
        self.is_offset = imagej.is_signed()
            && page.layout == Layout::new(Depth::U16, Channels::Grey)
            && !page.storage.white_is_zero()
            && self.no_data.is_empty();
        if self.resolution.is_none() {
            self.resolution = Some([1.0; 2]);
            self.unit.get_or_insert(resolution_unit::NONE);
        }
    }

    /// Takes note of what the `directory` of a later page says otherwise.
    pub fn compare_with_page(&mut self, directory: &mut Directory<'_, '_>) -> Result<()> {
        let no_data = read_no_data(directory)?;
        if !no_data.is_empty() && no_data != self.no_data {
            refuse!("the pages have different no-data values; save each as a file of its own");
        }
        if self.legend.lacks_tags_of(directory) {
            self.drop("the tags of the pages after the first");
        }
        // tifffile describes each array on its first page. Arrays of one page each are a stack that
        // was written in a loop.
        if let Description::Shaped(shaped) = &self.description
            && shaped
                .page_axes(self.structure)
                .is_some_and(|axes| !axes.is_empty())
            && directory.text(Tag::ImageDescription)?.contains("\"shape\"")
        {
            self.has_several_arrays = true;
            self.drop("the division of the pages into several arrays");
        }
        let georeference = Georeference::read(directory)?;
        if !self.pages_lie_apart && !georeference.is_empty() && georeference != self.georeference {
            self.pages_lie_apart = true;
            self.drop("the coordinates of the pages after the first");
        }
        Ok(())
    }

    fn drop(&mut self, what: &str) {
        if !self.dropped.iter().any(|own| own == what) {
            self.dropped.push(what.to_owned());
        }
    }

    /// The pages that the description speaks of, if it can do so without their directories.
    pub fn pages_described(&self) -> usize {
        self.description.pages(self.structure)
    }

    /// The axes of a file of so many `pages`. A description that does not fit them is dropped.
    pub fn lay_out(&mut self, pages: usize) -> Dimensions {
        let axes = self.description.page_axes(self.structure);
        let product = |sides: &Vec<usize>| {
            sides
                .iter()
                .try_fold(1_usize, |all, &side| all.checked_mul(side))
        };
        let axes = axes.filter(|sides| product(sides) == Some(pages));
        if axes.is_none() {
            self.drop_description("which does not list these pages in order");
        }
        let axes = match axes {
            Some(sides) => self.description.page_letters().zip(sides).collect(),
            None if self.has_several_arrays => vec![('T', pages)],
            None => vec![('Q', pages)],
        };
        let mut dimensions = self.structure.dimensions(axes);
        let given = self
            .description
            .array_letters()
            .filter(|letters| letters.len() == dimensions.letters.len());
        // tifffile takes a first axis of three or four for colours, unless it is told otherwise.
        self.has_colours_by_default = self.structure.planar
            && given
                .as_ref()
                .is_some_and(|letters| !letters.contains(&'S'));
        if let Some(letters) = given.filter(|letters| letters.contains(&'X')) {
            dimensions.letters = letters;
        }
        self.letters = dimensions
            .order
            .iter()
            .copied()
            .zip(dimensions.letters.clone())
            .collect();
        dimensions
    }

    fn drop_description(&mut self, why: &str) {
        if let Some(name) = std::mem::take(&mut self.description).name() {
            self.dropped.push(format!("{name}, {why}"));
        }
    }

    pub fn is_georeferenced(&self) -> bool {
        !self.georeference.is_empty()
    }

    pub fn dropped(&self) -> Vec<String> {
        let mut dropped = self.dropped.clone();
        dropped.extend(self.legend.unread.iter().map(|&what| what.to_owned()));
        dropped
    }

    /// The no-data value as the rows have it, in which black is zero.
    pub fn no_data(&self) -> Option<Value> {
        match (self.no_data.parse().ok()?, self.inverted_white) {
            (Value::Integer(stored), Some(white)) => {
                Some(Value::Integer((white as i128).checked_sub(stored)?))
            }
            (value @ (Value::Integer(_) | Value::Real(_)), _) => Some(value),
            _ => None,
        }
    }

    /// The text that declares that value in an output of `layout`.
    pub fn no_data_text(&self, layout: &Layout) -> String {
        match self.no_data() {
            Some(Value::Integer(value)) if self.white_is_zero => {
                (layout.white as i128).saturating_sub(value).to_string()
            }
            Some(value) if self.inverted_white.is_some() => value.to_string(),
            _ => self.no_data.clone(),
        }
    }

    /// Makes the tags speak of the image as it is seen.
    pub fn turn(&mut self) {
        if orientation::transposes(self.orientation) {
            self.resolution = self.resolution.map(|[across, down]| [down, across]);
        }
        if self.description.speaks_of_stored_sides() {
            self.drop_description("which is of the image before it is turned");
        }
    }

    /// Makes the tags speak of cells instead of pixels, along columns and along rows.
    pub fn place(&mut self, placements: [Placement; 2]) {
        for (axis, placement) in placements.into_iter().enumerate() {
            if let Some(resolution) = &mut self.resolution {
                if let Some(position) = &mut self.position[axis] {
                    *position += placement.start / resolution[axis];
                }
                resolution[axis] /= placement.step;
            }
            self.georeference.place(axis, placement);
        }
    }
}

/// The text of the no-data value, in a spelling that parses. Empty if there is none.
fn read_no_data(directory: &mut Directory<'_, '_>) -> Result<String> {
    let mut text = directory.text(Tag::GdalNodata)?;
    // GDAL can also give one value for each band, which mark a pixel together.
    let metadata = Element::parse(&directory.text(GDAL_METADATA)?).unwrap_or_default();
    if let Some(item) = metadata
        .all("Item")
        .find(|item| item.attribute("name") == Some("NODATA_VALUES"))
        && text.is_empty()
    {
        let mut values: Vec<_> = item.text.split_whitespace().collect();
        values.dedup();
        if values.len() > 1 {
            refuse!(
                "the bands have different no-data values; give them one, as with gdalwarp \
                 -dstnodata"
            );
        }
        text = values.concat();
    }
    // Old libraries on Windows spell these in a way of their own.
    let spelling = match text.trim() {
        "1.#INF" => "inf",
        "-1.#INF" => "-inf",
        "1.#QNAN" | "-1.#QNAN" | "1.#IND" | "-1.#IND" => "nan",
        other => other,
    };
    if !spelling.is_empty() && spelling.parse::<f64>().is_err() {
        refuse!("its no-data value {spelling:.40} is not a number");
    }
    Ok(spelling.to_owned())
}
