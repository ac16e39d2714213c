//! A report as a line of JSON. Its long lists become JSON only as it is printed.

use std::io::{self, Write};

use serde::ser::{Serialize, Serializer};
use serde_json::{Number, Value, json};

use crate::base::place::Place;
use crate::base::region::Region;
use crate::result::report::{Field, Id, Report};
use crate::verify::in_place::kept::BrokenObject;

pub fn write_line(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, report)?;
    writeln!(out)
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, field)| (name, field)))
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Real(real) => real.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::Counts(counts) => counts.serialize(serializer),
            Self::Place(at) => place(at).serialize(serializer),
            Self::Pair(pair) => pair.map(id).serialize(serializer),
            Self::Report(report) => report.serialize(serializer),
            Self::Ids(ids) => serializer.collect_seq(ids.iter().map(|&own| id(Some(own)))),
            Self::Pairs(pairs) => serializer.collect_seq(pairs.iter().map(|pair| pair.map(id))),
            Self::Places(places) => serializer.collect_seq(places.iter().map(place)),
            Self::Texts(texts) => texts.serialize(serializer),
            Self::Regions(regions) => serializer.collect_seq(regions.iter().map(region)),
            Self::LabelRegions(regions) => serializer.collect_seq(regions.iter().map(label_region)),
            Self::Broken(objects) => serializer.collect_seq(objects.iter().map(broken)),
            Self::Reports(reports) => reports.serialize(serializer),
        }
    }
}

/// A number, or text if it has more than 64 bits.
fn id(id: Id) -> Value {
    let spelt = |id| Number::from_i128(id).map_or_else(|| id.to_string().into(), Value::Number);
    id.map_or(Value::Null, spelt)
}

fn place(place: &Place) -> Value {
    json!({ "x": place.x, "y": place.y, "z": place.z })
}

fn region(region: &Region) -> Value {
    let kind = region.kind.name();
    json!({ "id": region.id, "kind": kind, "x": region.x, "y": region.y, "area": region.area })
}

fn broken(object: &BrokenObject) -> Value {
    let mut fields = label_region(&(Some(object.label), object.place, object.area));
    fields["how"] = object.how.name().into();
    fields
}

fn label_region(&(label, at, area): &(Id, Place, u64)) -> Value {
    json!({ "label": id(label), "x": at.x, "y": at.y, "z": at.z, "area": area })
}
