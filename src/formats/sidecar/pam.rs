//! GDAL's `.aux.xml` file, which holds what an image's own format cannot.
//!
//! An output gets only what is known to hold for it. Statistics and histograms, for one, do not.

use crate::formats::codec::gdal;
use crate::formats::codec::legend::{Sieve, Subject};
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

    /// The lengths of the steps from one column and from one row to the next.
    pub fn spacing(&self) -> Option<[f64; 2]> {
        let [x, y] = parse_transform(&self.0.all("GeoTransform").next()?.text)?;
        Some([1, 2].map(|step| x[step].hypot(y[step])))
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
    pub fn dropped(&self) -> Option<String> {
        let mut transforms = self.domain("xml:ESRI")?.all("GeodataXform");
        transforms
            .any(is_transform)
            .then(|| "the Esri transformation".to_owned())
    }

    /// Of what does not place the image, leaves what `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.0.children.retain_mut(|child| keeps(child, sieve));
    }

    /// Once it is sifted, the file for the cells at `placements`, unless it would say nothing.
    pub fn placed(&self, placements: &Placements, keeps_no_data: bool) -> Option<String> {
        let carry = |element: &Element| {
            let mut element = element.clone();
            match element.name.as_str() {
                "GeoTransform" => element.text = place_transform(&element.text, placements)?,
                "GCPList" => place_control_points(&mut element, placements),
                "Metadata" if element.attribute("domain") == Some("RPC") => {
                    place_rpc(&mut element, placements)
                }
                "PAMRasterBand" => {
                    element
                        .children
                        .retain(|child| !child.is("NoDataValue") || keeps_no_data);
                    element.children.first()?;
                }
                _ => {}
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

/// Whether an output has `element`, which is of the image or of a band, and may lose parts.
fn keeps(element: &mut Element, sieve: &mut Sieve) -> bool {
    match element.name.as_str() {
        "SRS" | "GeoTransform" | "GCPList" | "NoDataValue" => true,
        "PAMRasterBand" => {
            element.children.retain_mut(|child| keeps(child, sieve));
            true
        }
        "Metadata" => keeps_tags(element, sieve),
        "CategoryNames" => sieve.keeps("the category names", Subject::Values),
        "ColorTable" => sieve.keeps("the colour table", Subject::Values),
        "Histograms" => sieve.keeps("the histograms", Subject::Pixels),
        gdal::ATTRIBUTE_TABLE => gdal::keeps_table(element, sieve),
        role => gdal::keeps_role(role, sieve)
            .unwrap_or_else(|| sieve.keeps_tag_of(role, Subject::Pixels)),
    }
}

/// Whether an output has any of the tags of one domain.
fn keeps_tags(metadata: &mut Element, sieve: &mut Sieve) -> bool {
    let domain = metadata.attribute("domain").map(str::to_owned);
    match domain.as_deref() {
        Some("RPC") => return true,
        // This is where ArcGIS has the coordinate system.
        Some("xml:ESRI") => {
            let names_system = |own: &Element| own.is("GeodataXform") && !is_transform(own);
            metadata.children.retain(names_system);
            return !metadata.children.is_empty();
        }
        domain if !gdal::keeps_domain(domain, sieve) => return false,
        _ => {}
    }
    // A domain may hold a document of any kind, and not tags.
    if metadata.all("MDI").next().is_none() {
        let is_empty = metadata.children.is_empty() && metadata.text.trim().is_empty();
        return !is_empty && sieve.keeps_tag_of(&domain.unwrap_or_default(), Subject::Values);
    }
    let is_kept = |tag: &Element| sieve.keeps_tag(tag.attribute("key").unwrap_or("MDI"), &tag.text);
    metadata.children.retain(is_kept);
    !metadata.children.is_empty()
}

/// Whether Esri's element moves the image, and does not only name its coordinate system.
fn is_transform(element: &Element) -> bool {
    element.attribute("xsi:type") != Some("typens:IdentityXform")
}

/// For x and then y: the first pixel's corner, the step for a column and that for a row.
fn parse_transform(text: &str) -> Option<[[f64; 3]; 2]> {
    let numbers: Vec<f64> = text
        .split(',')
        .map(|word| word.trim().parse().ok())
        .collect::<Option<_>>()?;
    numbers.as_chunks().0.try_into().ok()
}

fn place_transform(text: &str, placements: &Placements) -> Option<String> {
    let Placements { columns, rows, .. } = placements;
    let place = |[corner, per_column, per_row]: [f64; 3]| {
        let corner = corner + columns.start * per_column + rows.start * per_row;
        format!(
            "{corner}, {}, {}",
            per_column * columns.step,
            per_row * rows.step
        )
    };
    Some(parse_transform(text)?.map(place).join(", "))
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
