//! GDAL's tags and attribute tables, which are alike in a TIFF and in an `.aux.xml`.

use super::legend::{Sieve, Subject, counts_pixels, has_word};
use crate::formats::file::xml::Element;

pub const ATTRIBUTE_TABLE: &str = "GDALRasterAttributeTable";

/// The domains of tags that say how one file is stored.
const OF_ONE_FILE: [&str; 5] = [
    "IMAGE_STRUCTURE",
    "TILING_SCHEME",
    "SUBDATASETS",
    "DERIVED_SUBDATASETS",
    "rio_overview",
];

/// The codes of a column's usage for the count of pixels, and of its type for text.
const PIXEL_COUNT: &str = "1";
const TEXT: &str = "2";
/// The codes of its usage for a class's name, and for the values that it has.
const OF_CLASSES: [&str; 4] = ["2", "3", "4", "5"];

/// The words by which a column of numbers says that it measures a class, unless it numbers it.
const OF_SIZES: &str = "acres area freq frequency ha hectares pct percent percentage pixels share";
const OF_NUMBERING: &str = "code id";

/// Whether an output may have any tags of `domain`.
pub fn keeps_domain(domain: Option<&str>, sieve: &mut Sieve) -> bool {
    match domain.unwrap_or_default() {
        "GEOLOCATION" => sieve.keeps("the geolocation arrays", Subject::Pixels),
        domain => !OF_ONE_FILE.contains(&domain),
    }
}

/// Whether an output keeps what a band has in the `role`, if that is one of the plain ones.
pub fn keeps_role(role: &str, sieve: &mut Sieve) -> Option<bool> {
    Some(match role.to_ascii_lowercase().as_str() {
        "description" => sieve.keeps("the names of the bands", Subject::Slices),
        "scale" | "offset" | "unittype" => {
            sieve.keeps("the scale or unit of the values", Subject::Values)
        }
        "colorinterp" => sieve.allows(Subject::Values),
        _ => return None,
    })
}

/// Whether an output keeps the column `name` of an attribute table.
pub fn keeps_column(name: &str, is_number: bool, sieve: &mut Sieve) -> bool {
    let measures = has_word(name, OF_SIZES) && !has_word(name, OF_NUMBERING);
    !(is_number && (counts_pixels(name) || measures)) || drop_column(name, sieve)
}

fn drop_column(name: &str, sieve: &mut Sieve) -> bool {
    let name = name.replace(char::is_control, " ");
    sieve.keeps(
        &format!("the counts in the column {name:.40}"),
        Subject::Pixels,
    )
}

/// Whether an output keeps the attribute `table`, which loses its counts.
pub fn keeps_table(table: &mut Element, sieve: &mut Sieve) -> bool {
    if !sieve.keeps("the attribute table", Subject::Values) {
        return false;
    }
    let is_kept = |column: &Element| {
        let text = |name| column.all(name).next().map_or("", |part| part.text.trim());
        match text("Usage") {
            PIXEL_COUNT => drop_column(text("Name"), sieve),
            usage if OF_CLASSES.contains(&usage) => true,
            _ => keeps_column(text("Name"), text("Type") != TEXT, sieve),
        }
    };
    let kept: Vec<bool> = table.all("FieldDefn").map(is_kept).collect();
    let cut = |parent: &mut Element, name| {
        let mut kept = kept.iter();
        let is_kept = |child: &Element| !child.is(name) || kept.next() != Some(&false);
        parent.children.retain(is_kept);
    };
    cut(table, "FieldDefn");
    for (index, column) in table.all_mut("FieldDefn").enumerate() {
        column.set_attribute("index", index);
    }
    for row in table.all_mut("Row") {
        cut(row, "F");
    }
    kept.contains(&true)
}
