//! The OME-XML of an OME-TIFF.

pub mod images;
mod planes;

use std::collections::BTreeSet;

use self::images::{Choice, Outline};
use super::resizing::Resizing;
use super::structure::PageStructure;
use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::PIXEL;
use crate::formats::file::xml::Element;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::Layout;

/// The elements that say how the input stores its planes, and are left out of an output.
const OF_THE_INPUT: [&str; 4] = ["TiffData", "BinData", "MetadataOnly", "HashSHA1"];
/// The annotations that users write, as against an instrument's records.
const OF_USERS: [&str; 4] = [
    "MapAnnotation",
    "TagAnnotation",
    "CommentAnnotation",
    "TermAnnotation",
];

#[derive(Clone, Debug)]
pub struct Ome {
    root: Element,
    /// Whether its images are known to be alike, and the pages that are read to be their planes.
    is_chosen: bool,
}

impl Ome {
    pub fn parse(text: &str) -> Option<Self> {
        if !text.contains("OME") {
            return None;
        }
        let root = Element::parse(text).ok().filter(|root| root.is("OME"))?;
        Some(Self {
            root,
            is_chosen: false,
        })
    }

    /// Keeps the images that are to be read from directories of these `outlines`.
    pub fn choose(&mut self, outlines: &[Option<Outline>]) -> Option<Choice> {
        let choice = images::choose(&mut self.root, outlines)?;
        self.is_chosen = true;
        Some(choice)
    }

    /// The `Pixels` of each image.
    fn images(&self) -> impl Iterator<Item = &Element> {
        self.root.all("Image").flat_map(|image| image.all("Pixels"))
    }

    /// For the number of images, and then for their axes.
    pub fn page_letters(&self) -> String {
        let order = self
            .images()
            .next()
            .and_then(|pixels| pixels.attribute("DimensionOrder"));
        "T".chars()
            .chain(order.unwrap_or_default().chars().rev())
            .collect()
    }

    pub fn unit(&self, letter: char) -> &str {
        match self.images().next().filter(|_| self.size(letter).is_some()) {
            Some(pixels) => pixels
                .attribute(&format!("PhysicalSize{letter}Unit"))
                .unwrap_or("µm"),
            None => PIXEL,
        }
    }

    /// In the axis's own unit.
    pub fn size(&self, letter: char) -> Option<f64> {
        physical_size(self.images().next()?, letter)
    }

    /// Where the stage was for the first plane, and in what unit, unless at zero.
    pub fn position(&self, letter: char) -> Option<(f64, &str)> {
        stage(self.images().next()?, 0, letter).filter(|(place, _)| place.is_normal())
    }

    /// Whether the stage went down from the first plane to the next.
    pub fn descends(&self) -> bool {
        let height = |z| Some(stage(self.images().next()?, z, 'Z')?.0);
        height(0).zip(height(1)).is_some_and(|(a, b)| b < a)
    }

    /// Whether its images differ in the size of a pixel or in where the stage was.
    fn lie_apart(&self) -> bool {
        let mut places = self.images().map(|pixels| {
            ['X', 'Y', 'Z'].map(|letter| (physical_size(pixels, letter), stage(pixels, 0, letter)))
        });
        let first = places.next();
        places.any(|place| Some(place) != first)
    }

    /// The number of images and then their axes, if they fill pages of that structure.
    pub fn page_axes(&self, page: PageStructure) -> Option<Vec<usize>> {
        let axes = plane_axes(self.images().next().filter(|_| self.is_chosen)?, page)?;
        let mut sides = vec![self.images().count()];
        sides.extend(axes.map(|(_, side)| side));
        Some(sides)
    }

    /// Leaves the annotations and descriptions that `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        if self.lie_apart() {
            let what = "the sizes and positions of the images after the first";
            sieve.keeps(what, Subject::Image);
        }
        let mut ids = BTreeSet::new();
        for list in self.root.all_mut("StructuredAnnotations") {
            list.children.retain(|annotation| {
                let namespace = annotation.attribute("Namespace").unwrap_or_default();
                if OF_USERS.iter().any(|name| annotation.is(name))
                    && !namespace.ends_with("PyramidResolution")
                {
                    sieve.keeps("the OME annotations", Subject::Values)
                } else {
                    sieve.keeps("the OME records of the original file", Subject::Pixels)
                }
            });
            let kept = list.children.iter().filter_map(|own| own.attribute("ID"));
            ids.extend(kept.map(str::to_owned));
        }
        self.root
            .prune(&mut |element| match element.name.rsplit(':').next() {
                Some("ROI" | "ROIRef") => {
                    sieve.keeps("the OME regions of interest", Subject::Pixels)
                }
                Some("StructuredAnnotations") => !element.children.is_empty(),
                Some("AnnotationRef") => element.attribute("ID").is_some_and(|id| ids.contains(id)),
                Some("Description") if !element.text.trim().is_empty() => {
                    sieve.keeps_tag("Description", &element.text)
                }
                Some("Channel") if element.attribute("Name").is_some() => {
                    sieve.keeps("the names of the channels", Subject::Image)
                }
                _ => true,
            });
    }

    pub fn resized(&self, resizing: &Resizing<'_>) -> String {
        let after = resizing.along(&self.page_axes(resizing.before).unwrap_or_default());
        let mut root = self.root.clone();
        root.remove_attribute("UUID");
        root.prune(&mut |element| !OF_THE_INPUT.iter().any(|name| element.is(name)));
        let images = root
            .all_mut("Image")
            .flat_map(|image| image.all_mut("Pixels"));
        for (number, pixels) in images.enumerate() {
            resize_pixels(pixels, number, after.get(1..).unwrap_or_default(), resizing);
        }
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}")
    }
}

/// Where the stage was along the axis with this `letter` for the plane at `z`, and in what unit.
fn stage(pixels: &Element, z: usize, letter: char) -> Option<(f64, &str)> {
    let mut planes = pixels.all("Plane");
    let plane = planes.find(|plane| plane.number("TheZ").unwrap_or(0) == z)?;
    let place = plane.number(&format!("Position{letter}"))?;
    let unit = plane.attribute(&format!("Position{letter}Unit"));
    Some((place, unit.unwrap_or("reference frame")))
}

fn physical_size(pixels: &Element, letter: char) -> Option<f64> {
    let size: f64 = pixels.number(&format!("PhysicalSize{letter}"))?;
    size.is_normal().then_some(size.abs())
}

/// The axes that count the planes of an image, if it has pages of that structure.
fn plane_axes(pixels: &Element, page: PageStructure) -> Option<[(char, usize); 3]> {
    let outline = Outline {
        sides: [page.width, page.height],
        samples: page.samples(),
    };
    images::plane_axes(pixels, outline).filter(|_| page.layers.is_none())
}

/// Makes the step along the axis with this `letter` so many `times` as long.
fn stretch(pixels: &mut Element, letter: char, times: f64) {
    let name = format!("PhysicalSize{letter}");
    if letter == 'T' {
        if let Some(interval) = pixels.number::<f64>("TimeIncrement") {
            pixels.set_attribute("TimeIncrement", interval * times);
        }
    } else if let Some(size) = physical_size(pixels, letter) {
        pixels.set_attribute(&name, size * times);
    } else if letter != 'C' && times != 1.0 {
        // Programs read a missing size as 1, which is the input's pixel.
        pixels.set_attribute(&name, times);
        pixels.set_attribute(&format!("{name}Unit"), PIXEL);
    }
}

/// Makes the `Pixels` of image `number` speak of the output, whose planes have the axes `after`.
fn resize_pixels(
    pixels: &mut Element,
    number: usize,
    after: &[(usize, Placement)],
    resizing: &Resizing<'_>,
) {
    let page = resizing.after;
    let before = plane_axes(pixels, resizing.before).into_iter().flatten();
    let mut axes = vec![
        ('X', page.width, resizing.placements.columns),
        ('Y', page.height, resizing.placements.rows),
    ];
    for ((letter, old), &(side, placement)) in before.zip(after) {
        if side != old {
            planes::merge(pixels, letter, side, placement);
        }
        let samples = if letter == 'C' { page.samples() } else { 1 };
        axes.push((letter, side * samples, placement));
    }
    for (letter, side, placement) in axes {
        pixels.set_attribute(&format!("Size{letter}"), side);
        stretch(pixels, letter, placement.step);
    }

    pixels.set_attribute("Type", type_name(&resizing.picture.layout));
    pixels.set_attribute("BigEndian", Endian::NATIVE == Endian::Big);
    pixels.remove_attribute("SignificantBits");
    for channel in pixels.all_mut("Channel") {
        channel.set_attribute("SamplesPerPixel", page.samples());
    }

    let count: usize = after.iter().map(|(side, _)| side).product();
    let mut data = Element {
        name: pixels.name.replace("Pixels", "TiffData"),
        ..Element::default()
    };
    data.set_attribute("IFD", number * count);
    data.set_attribute("PlaneCount", count);
    // The schema has it follow the channels.
    let channels = pixels
        .children
        .iter()
        .take_while(|child| child.is("Channel"))
        .count();
    pixels.children.insert(channels, data);
}

fn type_name(layout: &Layout) -> String {
    let bits = 8 * layout.depth.size();
    match layout.depth.kind() {
        _ if layout.bits() == 1 => "bit".to_owned(),
        'u' => format!("uint{bits}"),
        'i' => format!("int{bits}"),
        _ if layout.depth == Depth::F64 => "double".to_owned(),
        _ => "float".to_owned(),
    }
}
