//! The images of an OME-TIFF, and the directories that hold their planes.
//!
//! The largest image is read, with all that have its size and type. Others, such as thumbnails and
//! the labels of slides, are left out. A photograph of the slide can be the largest, so an image
//! that is named as one comes last.

use std::collections::BTreeSet;

use crate::formats::codec::legend::has_word;
use crate::formats::file::xml::Element;

/// The attributes in which images must agree to be read together.
const LIKENESS: [&str; 7] = [
    "SizeX",
    "SizeY",
    "SizeZ",
    "SizeC",
    "SizeT",
    "Type",
    "DimensionOrder",
];
/// The words by which an image's name says that it only shows where the others lie.
const OF_ASIDES: &str = "macro thumbnail";
/// A note names at most so many images.
const MOST_NAMED: usize = 4;

/// The size of the page in a directory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Outline {
    pub sides: [usize; 2],
    pub samples: usize,
}

impl Outline {
    fn area(self) -> usize {
        self.sides[0].saturating_mul(self.sides[1])
    }
}

pub struct Choice {
    /// The numbers of the directories to read, by image and then by plane.
    pub directories: Vec<usize>,
    /// What else the file holds, for a person to read.
    pub left_out: Option<String>,
}

/// The axes that count the planes of an image whose pages are of `outline`: slowest first, each
/// with its letter. Nothing if it cannot have such pages.
pub fn plane_axes(pixels: &Element, outline: Outline) -> Option<[(char, usize); 3]> {
    let size = |letter: char| pixels.number::<usize>(&format!("Size{letter}"));
    if [size('X')?, size('Y')?] != outline.sides {
        return None;
    }
    let order = pixels.attribute("DimensionOrder")?.strip_prefix("XY")?;
    // The samples of a page count as channels.
    let samples = |letter| if letter == 'C' { outline.samples } else { 1 };
    let axis = |letter| Some((letter, size(letter)?.div_ceil(samples(letter))));
    let axes: Option<Vec<_>> = order.chars().rev().map(axis).collect();
    axes?.try_into().ok()
}

/// The directory of each plane of an image, which starts at `next` unless it says otherwise.
/// Nothing if they are not all among `outlines`, of the file that `root` describes.
fn directories_of(
    pixels: &Element,
    root: &Element,
    next: usize,
    outlines: &[Option<Outline>],
) -> Option<Vec<usize>> {
    let own = root.attribute("UUID");
    let mut files = pixels.all("TiffData").flat_map(|data| data.all("UUID"));
    if files.any(|file| own.is_some_and(|own| own != file.text.trim())) {
        return None;
    }
    let directory = |data: &Element| data.number::<usize>("IFD").unwrap_or(0);
    let first = pixels.all("TiffData").map(directory).min().unwrap_or(next);
    let outline = (*outlines.get(first)?)?;
    let axes = plane_axes(pixels, outline)?;
    let count = axes
        .iter()
        .try_fold(1_usize, |all, &(_, side)| all.checked_mul(side));
    let count = count.filter(|count| (1..=outlines.len()).contains(count))?;

    // Writers often name only the first directory, and mean the rest to follow.
    let mut directories = Vec::from_iter(first..first + count);
    for data in pixels.all("TiffData") {
        let mut plane = 0;
        for (letter, side) in axes {
            let index = data.number(&format!("First{letter}")).unwrap_or(0);
            plane = plane * side + Some(index).filter(|&index: &usize| index < side)?;
        }
        let listed = directories[plane..]
            .iter_mut()
            .take(data.number("PlaneCount").unwrap_or(1));
        for (step, own) in listed.enumerate() {
            *own = directory(data).checked_add(step)?;
        }
    }
    let fits = |&number: &usize| outlines.get(number) == Some(&Some(outline));
    directories.iter().all(fits).then_some(directories)
}

/// Chooses among the images of `root`, and removes the others from it. Thumbnails and validity
/// masks have no outline. Nothing if the description does not fit the directories.
pub fn choose(root: &mut Element, outlines: &[Option<Outline>]) -> Option<Choice> {
    let mut found = Vec::new();
    let mut claimed = BTreeSet::<usize>::new();
    for (place, image) in root.children.iter().enumerate() {
        let next = claimed.last().map_or(0, |last| last + 1);
        if let Some(pixels) = image.all("Pixels").next()
            && let Some(directories) = directories_of(pixels, root, next, outlines)
        {
            if !directories.iter().all(|&number| claimed.insert(number)) {
                return None;
            }
            let kind = (
                outlines[directories[0]]?,
                LIKENESS.map(|name| pixels.attribute(name)),
            );
            found.push((place, kind, directories));
        }
    }
    let is_aside = |place: usize| {
        let name = root.children[place].attribute("Name");
        has_word(name.unwrap_or_default(), OF_ASIDES)
    };
    // Of several that are largest this is the first.
    let &(_, kind, _) = found
        .iter()
        .rev()
        .max_by_key(|&&(place, (outline, _), _)| (!is_aside(place), outline.area()))?;
    let (chosen, others): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|(_, own, _)| *own == kind);

    let mut names = Vec::from_iter(
        others
            .iter()
            .map(|&(place, ..)| name(&root.children[place])),
    );
    for (number, outline) in outlines.iter().enumerate() {
        if let Some(outline) = outline.filter(|_| !claimed.contains(&number)) {
            // A page that no image lists may be a thumbnail, unless it is as large as they are.
            if outline.area() >= kind.0.area() {
                return None;
            }
            names.push(format!("page {}", number + 1));
        }
    }
    let places: BTreeSet<_> = chosen.iter().map(|&(place, ..)| place).collect();
    let directories = chosen.into_iter().flat_map(|(_, _, own)| own).collect();
    keep_only(root, &places);
    let more = names.drain(MOST_NAMED.min(names.len())..).count();
    names.extend((more > 0).then(|| format!("and {more} more")));
    let note = format!(
        "the file's images of another size or type: {}",
        names.join(", ")
    );
    Some(Choice {
        directories,
        left_out: (!names.is_empty()).then_some(note),
    })
}

fn name(image: &Element) -> String {
    let name = image.attribute("Name").or(image.attribute("ID"));
    format!(
        "{:.40}",
        name.unwrap_or("one with no name")
            .replace(char::is_control, " ")
    )
}

/// Removes the images that are not at `places` among the children of `root`, and what refers to
/// them.
fn keep_only(root: &mut Element, places: &BTreeSet<usize>) {
    let mut place = 0..;
    root.children.retain(|child| {
        place.next().is_some_and(|place| places.contains(&place)) || !child.is("Image")
    });
    let ids = root.all("Image").filter_map(|image| image.attribute("ID"));
    let ids: BTreeSet<_> = ids.map(str::to_owned).collect();
    root.prune(&mut |element| {
        !element.is("ImageRef") || element.attribute("ID").is_some_and(|id| ids.contains(id))
    });
}
