//! A line of JSON whose lists of regions, which can have millions, become text only as it is
//! printed.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use crate::base::region::Region;

pub struct JsonLine {
    /// An object.
    fields: Value,
    /// What stands in place of some of those fields.
    lists: Vec<(&'static str, Vec<Region>)>,
}

impl JsonLine {
    pub fn new(fields: Value) -> Self {
        Self {
            fields,
            lists: Vec::new(),
        }
    }

    /// Makes the field `name` list `regions`.
    pub fn with_regions(mut self, name: &'static str, regions: Vec<Region>) -> Self {
        self.lists.push((name, regions));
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
                Some((_, regions)) => object.serialize_entry(name, &RegionList(regions))?,
                None => object.serialize_entry(name, value)?,
            }
        }
        object.end()
    }
}

struct RegionList<'a>(&'a [Region]);

#[derive(serde::Serialize)]
struct RegionFields {
    id: u32,
    kind: &'static str,
    x: usize,
    y: usize,
    area: u64,
}

impl Serialize for RegionList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|region| RegionFields {
            id: region.id,
            kind: region.kind.name(),
            x: region.x,
            y: region.y,
            area: region.area,
        }))
    }
}
