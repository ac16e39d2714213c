//! GDAL's `.aux.xml` file, which holds what an image's own format cannot.
//!
//! An output gets only what is known to hold for it. Statistics and histograms, for one, do not.

use crate::formats::codec::placement::{Placement, Placements};
use crate::formats::file::xml::Element;
use crate::formats::options::Value;

#[derive(Clone, Debug)]
pub struct Pam(Element);

impl Pam {
    pub fn parse(text: &str) -> Result<Self, String> {
        Element::parse(text).map(Self)
    }

    fn domain(&self, name: &str) -> Option<&Element> {
        self.0
            .all("Metadata")
            .find(|metadata| metadata.attribute("domain") == Some(name))
    }

    pub fn has_coordinates(&self) -> bool {
        let has = |name| self.0.all(name).next().is_some();
        has("GeoTransform") || has("GCPList") || has("SRS") || self.domain("RPC").is_some()
    }

    /// Whether the bands that have a no-data value all have the same.
    pub fn has_one_no_data(&self) -> bool {
        let values = self
            .0
            .all("PAMRasterBand")
            .flat_map(|band| band.all("NoDataValue"));
        let mut texts: Vec<_> = values.map(|value| value.text.trim()).collect();
        texts.dedup();
        texts.len() <= 1
    }

    pub fn no_data(&self) -> Option<Value> {
        let mut values = self
            .0
            .all("PAMRasterBand")
            .flat_map(|band| band.all("NoDataValue"));
        values.next()?.text.parse().ok()
    }

    /// What places the image and is not carried over.
    pub fn dropped(&self) -> Vec<String> {
        let mut dropped = Vec::new();
        if self.domain("GEOLOCATION").is_some() {
            dropped.push("the geolocation arrays".to_owned());
        }
        if self
            .domain("xml:ESRI")
            .is_some_and(|esri| esri.all("GeodataXform").any(is_transform))
        {
            dropped.push("the Esri transformation".to_owned());
        }
        dropped
    }

    /// The file for the cells at `placements`, unless it would say nothing.
    pub fn placed(&self, placements: &Placements, keeps_no_data: bool) -> Option<String> {
        let carry = |element: &Element| {
            let mut element = element.clone();
            match element.name.as_str() {
                "SRS" => {}
                "GeoTransform" => element.text = place_transform(&element.text, placements)?,
                "GCPList" => place_control_points(&mut element, placements),
                "Metadata" if element.attribute("domain") == Some("RPC") => {
                    place_rpc(&mut element, placements)
                }
                "PAMRasterBand" => {
                    element.children.retain(|child| {
                        child.name == "Description"
                            || (child.name == "NoDataValue" && keeps_no_data)
                    });
                    element.children.first()?;
                }
                _ => return None,
            }
            Some(element)
        };
        let children: Vec<_> = self.0.children.iter().filter_map(carry).collect();
        (!children.is_empty()).then(|| {
            Element {
                children,
                ..self.0.clone()
            }
            .to_string()
        })
    }
}

/// Whether Esri's element moves the image, and does not only name its coordinate system.
fn is_transform(element: &Element) -> bool {
    element.attribute("xsi:type") != Some("typens:IdentityXform")
}

/// Six numbers: for x and then y, the first pixel's corner, the step for a column and that for a
/// row.
fn place_transform(text: &str, placements: &Placements) -> Option<String> {
    let numbers: Vec<f64> = text
        .split(',')
        .map(|word| word.trim().parse().ok())
        .collect::<Option<_>>()?;
    let Placements { columns, rows, .. } = placements;
    let place = |&[corner, per_column, per_row]: &[f64; 3]| {
        let corner = corner + columns.start * per_column + rows.start * per_row;
        format!(
            "{corner}, {}, {}",
            per_column * columns.step,
            per_row * rows.step
        )
    };
    let axes: Vec<String> = numbers.as_chunks().0.iter().map(place).collect();
    Some(axes.join(", "))
}

/// Rewrites `text` if it starts with a number.
fn change(text: &mut String, by: impl Fn(f64) -> f64) {
    if let Some(number) = text
        .split_whitespace()
        .next()
        .and_then(|word| word.parse().ok())
    {
        *text = by(number).to_string();
    }
}

fn to_cells(placement: Placement) -> impl Fn(f64) -> f64 {
    move |pixels| (pixels - placement.start) / placement.step
}

fn place_control_points(list: &mut Element, placements: &Placements) {
    for (name, value) in list
        .children
        .iter_mut()
        .flat_map(|point| &mut point.attributes)
    {
        match name.as_str() {
            "Pixel" => change(value, to_cells(placements.columns)),
            "Line" => change(value, to_cells(placements.rows)),
            _ => {}
        }
    }
}

/// Rational polynomials count from the centre of the first pixel.
fn place_rpc(metadata: &mut Element, placements: &Placements) {
    let columns = placements.columns.centred();
    let rows = placements.rows.centred();
    for item in &mut metadata.children {
        match item.attribute("key") {
            Some("SAMP_OFF") => change(&mut item.text, to_cells(columns)),
            Some("LINE_OFF") => change(&mut item.text, to_cells(rows)),
            Some("SAMP_SCALE") => change(&mut item.text, |scale| scale / columns.step),
            Some("LINE_SCALE") => change(&mut item.text, |scale| scale / rows.step),
            _ => {}
        }
    }
}
