//! A line of JSON whose long lists, which can have millions of items, become JSON only as it is
//! printed.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Number, Value, json};

use crate::base::place::Place;
use crate::base::region::Region;

pub struct JsonLine {
    /// An object.
    fields: Value,
    /// What stands in place of some of those fields.
    lists: Vec<(&'static str, List)>,
}

#[derive(serde::Serialize)]
#[serde(untagged)]
pub enum List {
    #[serde(serialize_with = "regions")]
    Regions(Vec<Region>),
    #[serde(serialize_with = "places")]
    Places(Vec<Place>),
    Ids(Vec<Id>),
    Pairs(Vec<[Id; 2]>),
    Texts(Vec<String>),
}

/// An id as a number, or as text if it has more than 64 bits. What has no id is null.
#[derive(Clone, Copy)]
pub struct Id(pub Option<i128>);

impl JsonLine {
    pub fn new(fields: Value) -> Self {
        Self {
            fields,
            lists: Vec::new(),
        }
    }

    /// Makes `list` the value of the field `name`, which the line has already.
    pub fn with_list(mut self, name: &'static str, list: List) -> Self {
        self.lists.push((name, list));
        self
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        writeln!(out)
    }
}

impl Serialize for JsonLine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        for (name, value) in self.fields.as_object().into_iter().flatten() {
            match self.lists.iter().find(|(list, _)| list == name) {
                Some((_, list)) => object.serialize_entry(name, list)?,
                None => object.serialize_entry(name, value)?,
            }
        }
        object.end()
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.map(|id| (id, Number::from_i128(id))) {
            Some((_, Some(number))) => number.serialize(serializer),
            Some((id, None)) => serializer.collect_str(&id),
            None => serializer.serialize_none(),
        }
    }
}

#[derive(serde::Serialize)]
struct RegionFields {
    id: u32,
    kind: &'static str,
    x: usize,
    y: usize,
    area: u64,
}

fn regions<S: Serializer>(regions: &[Region], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(regions.iter().map(|region| RegionFields {
        id: region.id,
        kind: region.kind.name(),
        x: region.x,
        y: region.y,
        area: region.area,
    }))
}

pub fn place_json(place: Place) -> Value {
    json!({ "x": place.x, "y": place.y, "z": place.z })
}

fn places<S: Serializer>(places: &[Place], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(places.iter().copied().map(place_json))
}
