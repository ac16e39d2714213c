//! The OME-XML of an OME-TIFF.

use super::resizing::Resizing;
use super::structure::PageStructure;
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::millimetres;
use crate::formats::file::xml::Element;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::Layout;

/// The elements that speak of the input's pixels or of its file, and are left out of an output.
const OF_THE_INPUT: [&str; 6] = [
    "ROI",
    "ROIRef",
    "StructuredAnnotations",
    "AnnotationRef",
    "TiffData",
    "BinData",
];

#[derive(Clone, Debug)]
pub struct Ome(Element);

/// The axes that count the planes of one image, slowest first, each with its letter.
type Planes = [(char, usize); 3];

impl Ome {
    pub fn parse(text: &str) -> Option<Self> {
        if !text.contains("OME") {
            return None;
        }
        Element::parse(text)
            .ok()
            .filter(|root| root.is("OME"))
            .map(Self)
    }

    /// The `Pixels` of each image.
    fn images(&self) -> impl Iterator<Item = &Element> {
        self.0.all("Image").flat_map(|image| image.all("Pixels"))
    }

    pub fn is_calibrated(&self) -> bool {
        self.images()
            .any(|pixels| pixels.attribute("PhysicalSizeX").is_some())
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

    fn unit(&self, letter: char) -> Option<&str> {
        let named = self
            .images()
            .next()?
            .attribute(&format!("PhysicalSize{letter}Unit"));
        Some(named.unwrap_or("µm"))
    }

    /// The unit of x, if x has a size.
    pub fn millimetres(&self) -> Option<f64> {
        self.spacing('X').and(millimetres(self.unit('X')?))
    }

    /// In the unit of x, if the two can be compared.
    pub fn spacing(&self, letter: char) -> Option<f64> {
        let pixels = self.images().next()?;
        let scale = if self.unit(letter) == self.unit('X') {
            1.0
        } else {
            millimetres(self.unit(letter)?)? / millimetres(self.unit('X')?)?
        };
        Some(
            scale
                * pixels
                    .attribute(&format!("PhysicalSize{letter}"))?
                    .trim()
                    .parse::<f64>()
                    .ok()?,
        )
    }

    pub fn has_regions(&self) -> bool {
        self.0.all("ROI").next().is_some()
    }

    /// The number of images and then their axes, if they are alike and fill the pages in order.
    pub fn page_axes(&self, page: PageStructure) -> Option<Vec<usize>> {
        let planes = planes(self.images().next()?, page)?;
        let count = planes
            .iter()
            .try_fold(1_usize, |all, &(_, side)| all.checked_mul(side))?;
        for (number, pixels) in self.images().enumerate() {
            let first_page = number.checked_mul(count)?;
            let is_in_order = |data| {
                self.is_here(data)
                    && page_of(data, planes, first_page)
                        == Some(number_in(data, "IFD").unwrap_or(0))
            };
            if self::planes(pixels, page) != Some(planes)
                || !pixels.all("TiffData").all(is_in_order)
            {
                return None;
            }
        }
        let mut sides = vec![self.images().count()];
        sides.extend(planes.map(|(_, side)| side));
        Some(sides)
    }

    /// Whether the planes of a `TiffData` are in this file, and not in another of a set.
    fn is_here(&self, data: &Element) -> bool {
        let own = self.0.attribute("UUID");
        data.all("UUID")
            .all(|file| own.is_none_or(|own| own == file.text.trim()))
    }

    pub fn resized(&self, resizing: &Resizing<'_>) -> String {
        let after = resizing.along(&self.page_axes(resizing.before).unwrap_or_default());
        let mut root = self.0.clone();
        root.remove_attribute("UUID");
        strip(&mut root);
        let images = root
            .all_mut("Image")
            .flat_map(|image| image.all_mut("Pixels"));
        for (number, pixels) in images.enumerate() {
            resize_pixels(pixels, number, after.get(1..).unwrap_or_default(), resizing);
        }
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}")
    }
}

fn number_in(element: &Element, attribute: &str) -> Option<usize> {
    element.attribute(attribute)?.trim().parse().ok()
}

/// Nothing if the image does not have pages of that structure.
fn planes(pixels: &Element, page: PageStructure) -> Option<Planes> {
    let size = |letter: char| number_in(pixels, &format!("Size{letter}"));
    if size('X')? != page.width || size('Y')? != page.height || page.layers.is_some() {
        return None;
    }
    let order = pixels.attribute("DimensionOrder")?.strip_prefix("XY")?;
    // The samples of a page count as channels.
    let samples = |letter| if letter == 'C' { page.samples() } else { 1 };
    let axis = |letter| Some((letter, size(letter)?.div_ceil(samples(letter))));
    order
        .chars()
        .rev()
        .map(axis)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

/// The page on which the first plane of a `TiffData` lies, if the planes are in order.
fn page_of(data: &Element, planes: Planes, first_page: usize) -> Option<usize> {
    let mut index = 0_usize;
    for (letter, side) in planes {
        let first = number_in(data, &format!("First{letter}")).unwrap_or(0);
        index = index.checked_mul(side)?.checked_add(first)?;
    }
    index.checked_add(first_page)
}

fn strip(element: &mut Element) {
    element
        .children
        .retain(|child| !OF_THE_INPUT.iter().any(|name| child.is(name)));
    for child in &mut element.children {
        strip(child);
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
    let before = planes(pixels, resizing.before).into_iter().flatten();
    let mut axes = vec![
        ('X', page.width, resizing.placements.columns),
        ('Y', page.height, resizing.placements.rows),
    ];
    for ((letter, old), &(side, placement)) in before.zip(after) {
        if side != old {
            pixels.children.retain(|child| !child.is("Plane"));
        }
        let samples = if letter == 'C' { page.samples() } else { 1 };
        axes.push((letter, side * samples, placement));
    }
    for (letter, side, placement) in axes {
        pixels.set_attribute(&format!("Size{letter}"), side);
        let step = if letter == 'T' {
            "TimeIncrement".to_owned()
        } else {
            format!("PhysicalSize{letter}")
        };
        if let Some(size) = pixels
            .attribute(&step)
            .and_then(|size| size.trim().parse::<f64>().ok())
        {
            pixels.set_attribute(&step, size * placement.step);
        }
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
