//! What OME says of each plane: where the stage was, and when.

use std::collections::BTreeMap;

use crate::formats::codec::placement::Placement;
use crate::formats::file::xml::Element;

/// Makes the planes of `pixels` speak of so many `cells` at `placement` along the axis with this
/// `letter`. Each takes after the middle plane of its block, and along z lies at its centre.
pub fn merge(pixels: &mut Element, letter: char, cells: usize, placement: Placement) {
    let own = format!("The{letter}");
    // The planes that differ only along that axis, by their index on it.
    let mut lines = BTreeMap::<_, BTreeMap<usize, Element>>::new();
    for plane in pixels.children.extract_if(.., |child| child.is("Plane")) {
        let index = |name: &str| plane.number::<usize>(name).unwrap_or(0);
        let others = ["TheT", "TheC", "TheZ"].map(|name| (name != own).then(|| index(name)));
        lines.entry(others).or_default().insert(index(&own), plane);
    }
    for line in lines.values() {
        for cell in 0..cells {
            let start = placement.start + cell as f64 * placement.step;
            let centre = start + (placement.step - 1.0) / 2.0;
            let block = start.floor() as usize..(start + placement.step).ceil() as usize;
            let distance = |index: usize| (index as f64 - centre).abs();
            let planes = line.range(block);
            let nearest = planes.min_by(|a, b| distance(*a.0).total_cmp(&distance(*b.0)));
            let Some((&index, plane)) = nearest else {
                continue;
            };
            let mut plane = plane.clone();
            plane.set_attribute(&own, cell);
            if let Some(height) = height_at(line, index, centre).filter(|_| letter == 'Z') {
                plane.set_attribute("PositionZ", height);
            }
            pixels.children.push(plane);
        }
    }
}

/// The stage's z at `centre`, on the line through the plane at `index` and its neighbour on that
/// side, or else on the other.
fn height_at(line: &BTreeMap<usize, Element>, index: usize, centre: f64) -> Option<f64> {
    let height = |plane: &Element| plane.number::<f64>("PositionZ");
    let below = line.range(..index).next_back();
    let above = line.range(index..).nth(1);
    let (&other, neighbour) = if centre < index as f64 {
        below.or(above)?
    } else {
        above.or(below)?
    };
    let own = height(&line[&index])?;
    let slope = (height(neighbour)? - own) / (other as f64 - index as f64);
    Some(own + slope * (centre - index as f64))
}
