//! The tags of a TIFF that explain its values or say whose it is.

use tiff::tags::Tag;

use super::codes::{DOCUMENT_NAME, GDAL_METADATA, IMAGEJ_METADATA, PAGE_NAME, photometric};
use super::directory::Directory;
use super::imagej_extras::Extras;
use super::page::Page;
use crate::formats::codec::gdal;
use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::file::xml::Element;
use crate::formats::pixels::layout::Layout;

const TEXTS: [(Tag, &str); 8] = [
    (DOCUMENT_NAME, "DocumentName"),
    (Tag::ImageDescription, "ImageDescription"),
    (PAGE_NAME, "PageName"),
    (Tag::Software, "Software"),
    (Tag::DateTime, "DateTime"),
    (Tag::Artist, "Artist"),
    (Tag::HostComputer, "HostComputer"),
    (Tag::Copyright, "Copyright"),
];

/// How the descriptions start in which instruments and programs say how a file is laid out.
const OF_A_LAYOUT: [&str; 6] = [
    "<",
    "Aperio",
    "shape=",
    "{\"shape\"",
    "state.",
    "frameNumbers",
];

#[derive(Clone, Debug, Default)]
pub struct Legend {
    /// Each with its tag and that tag's name.
    pub texts: Vec<(Tag, &'static str, String)>,
    /// GDAL's tags, and its names, units and scales of the bands.
    pub gdal: Option<Element>,
    /// Colours in which to show greys, as ImageJ and GDAL store them: all reds, greens and blues.
    pub colour_table: Vec<u16>,
    pub imagej: Extras,
    /// What cannot be made to hold for any output.
    pub unread: Vec<&'static str>,
}

impl Legend {
    /// The pixels do not depend on these tags, so one that is damaged is only left out. So is a
    /// description that `is_known` as the layout of the pages.
    pub fn read(directory: &mut Directory<'_, '_>, page: &Page, is_known: bool) -> Self {
        let mut legend = Self::default();
        for (tag, name) in TEXTS {
            let text = directory.text(tag).unwrap_or_default();
            if tag == Tag::ImageDescription && is_known || text.trim().is_empty() {
                continue;
            }
            if tag == Tag::ImageDescription && OF_A_LAYOUT.iter().any(|own| text.starts_with(own)) {
                legend.unread.push("the description of the file's layout");
            } else if tag != Tag::Software || legend.unread.is_empty() {
                // Readers would look for that description in a file of its program.
                legend.texts.push((tag, name, text));
            }
        }
        legend.gdal = Element::parse(&directory.text(GDAL_METADATA).unwrap_or_default()).ok();
        if legend.gdal.is_none() {
            legend.unread.push("GDAL's tags, which are damaged");
        }
        match Extras::read(directory) {
            Some(extras) => legend.imagej = extras,
            None if directory.has(IMAGEJ_METADATA) => {
                legend.unread.push("ImageJ's tags, which are damaged");
            }
            None => {}
        }
        if page.storage.photometric <= photometric::BLACK_IS_ZERO {
            legend.colour_table = directory.integers(Tag::ColorMap).unwrap_or_default();
        }
        legend
    }

    /// Whether the `directory` of a later page has tags that the first page's do not cover.
    pub fn lacks_tags_of(&self, directory: &mut Directory<'_, '_>) -> bool {
        let own = self.texts.iter().find(|(tag, ..)| *tag == PAGE_NAME);
        let name = directory.text(PAGE_NAME).unwrap_or_default();
        let is_renamed = !name.is_empty() && own.is_none_or(|(_, _, own)| *own != name);
        is_renamed || directory.has(GDAL_METADATA)
    }

    /// Makes the colour table suit values that were asked for in another type than the input's.
    pub fn fit_colour_table(&mut self, layout: &Layout) {
        let entries = self.colour_table.len() / 3;
        if layout.channels.has_colour() {
            self.colour_table.clear();
        } else if layout.bits() == 8 && entries > 0 {
            let colours = self.colour_table.chunks_exact(entries).take(3);
            let for_bytes = |colour: &[u16]| -> [u16; 256] {
                std::array::from_fn(|value| colour.get(value).copied().unwrap_or(0))
            };
            self.colour_table = colours.flat_map(for_bytes).collect();
        }
    }

    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.texts
            .retain(|(_, name, text)| sieve.keeps_tag(name, text));
        if let Some(metadata) = &mut self.gdal {
            metadata.children.retain_mut(|item| keeps_item(item, sieve));
        }
        if !self.colour_table.is_empty() && !sieve.keeps("the colour table", Subject::Values) {
            self.colour_table.clear();
        }
        self.imagej.sift(sieve);
    }
}

/// Whether an output has one of GDAL's items.
fn keeps_item(item: &mut Element, sieve: &mut Sieve) -> bool {
    if let Some(table) = item.all_mut(gdal::ATTRIBUTE_TABLE).next() {
        return gdal::keeps_table(table, sieve);
    }
    let name = item.attribute("name").unwrap_or_default();
    let domain = item.attribute("domain");
    if domain == Some("RPC") {
        return sieve.keeps("the RPCs among GDAL's tags", Subject::Pixels);
    }
    // An output declares its no-data value by the tag for that, if it has one.
    if name == "NODATA_VALUES" || !gdal::keeps_domain(domain, sieve) {
        return false;
    }
    let role = item.attribute("role").unwrap_or_default();
    gdal::keeps_role(role, sieve).unwrap_or_else(|| sieve.keeps_tag(name, &item.text))
}
