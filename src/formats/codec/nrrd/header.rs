//! The fields and the key-value pairs of a NRRD header.

use std::fmt;

use crate::formats::codec::payload::{self, Coding};
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::pixels::depth::Depth::{self, *};

/// The names of each type, the usual one first.
const TYPES: [(Depth, &[&str]); 10] = [
    (U8, &["uint8", "uint8_t", "uchar", "unsigned char"]),
    (I8, &["int8", "int8_t", "signed char"]),
    (
        U16,
        &[
            "uint16",
            "uint16_t",
            "ushort",
            "unsigned short",
            "unsigned short int",
        ],
    ),
    (
        I16,
        &[
            "int16",
            "int16_t",
            "short",
            "short int",
            "signed short",
            "signed short int",
        ],
    ),
    (U32, &["uint32", "uint32_t", "uint", "unsigned int"]),
    (I32, &["int32", "int32_t", "int", "signed int"]),
    (
        U64,
        &[
            "uint64",
            "uint64_t",
            "ulonglong",
            "unsigned long long",
            "unsigned long long int",
        ],
    ),
    (
        I64,
        &[
            "int64",
            "int64_t",
            "longlong",
            "long long",
            "long long int",
            "signed long long",
            "signed long long int",
        ],
    ),
    (F32, &["float"]),
    (F64, &["double"]),
];

/// The fields that say how one file stores its samples, or what values those have.
const OF_ONE_FILE: [&str; 12] = [
    "type",
    "dimension",
    "sizes",
    "encoding",
    "endian",
    "data file",
    "line skip",
    "byte skip",
    "min",
    "max",
    "old min",
    "old max",
];

/// The other fields that the format has, apart by commas.
const OTHER_FIELDS: &str = "content, number, block size, sample units, space, space dimension, \
    space units, space origin, space directions, measurement frame, spacings, thicknesses, \
    axis mins, axis maxs, centers, centerings, labels, units, kinds";

#[derive(Clone, Debug, Default)]
pub struct NrrdHeader {
    fields: Vec<(String, String)>,
    /// What programs add of their own, such as the names of segments.
    pub pairs: Vec<(String, String)>,
}

/// Names may be written in any case, and without their blanks.
fn is_named(name: &str, wanted: &str) -> bool {
    name.replace(' ', "")
        .eq_ignore_ascii_case(&wanted.replace(' ', ""))
}

fn is_field(name: &str) -> bool {
    let mut fields = OTHER_FIELDS.split(',').chain(OF_ONE_FILE);
    fields.any(|field| is_named(name, field))
}

impl NrrdHeader {
    /// The header, and the offset of what follows it.
    pub fn read(data: &mut Data<'_>) -> Result<(Self, u64)> {
        let (lines, end) = payload::header_lines(data, str::is_empty)?;
        let mut header = Self::default();
        for line in lines
            .iter()
            .skip(1)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            // A key may have colons in it, and the value of a field may have `:=`.
            let pair = line
                .split_once(":=")
                .filter(|(key, _)| key.split_once(": ").is_none_or(|(name, _)| !is_field(name)));
            if let Some((key, value)) = pair {
                // ITK takes whatever comes before a colon and a blank for a field.
                let parts: Vec<_> = key.split(':').map(str::trim_start).collect();
                header.pairs.push((parts.join(":"), value.to_owned()));
                continue;
            }
            match line.split_once(':') {
                Some((name, value)) => {
                    // ITK opens no file that has a field of another name, so that becomes a key.
                    let list = if is_field(name) {
                        &mut header.fields
                    } else {
                        &mut header.pairs
                    };
                    list.push((name.trim().to_owned(), value.trim().to_owned()));
                }
                // The names of the files follow, which are refused later.
                None if header.get("data file").is_some() => {}
                None => {
                    return Err(Fault::damaged(format_args!(
                        "its header has the line {line:.60}"
                    )));
                }
            }
        }
        Ok((header, end))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let (_, value) = self.fields.iter().find(|(own, _)| is_named(own, name))?;
        Some(value)
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.get(name)
            .ok_or_else(|| Fault::damaged(format_args!("its header has no {name}")))
    }

    /// 0 if the field is absent.
    pub fn integer(&self, name: &str) -> Result<i64> {
        let numbers = payload::numbers(name, self.get(name).unwrap_or_default())?;
        Ok(numbers.first().copied().unwrap_or(0))
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        match self.fields.iter_mut().find(|(own, _)| is_named(own, name)) {
            Some((_, old)) => *old = value.to_string(),
            None => self.fields.push((name.to_owned(), value.to_string())),
        }
    }

    pub fn remove(&mut self, name: &str) {
        self.fields.retain(|(own, _)| !is_named(own, name));
    }

    pub fn sizes(&self) -> Result<Vec<u64>> {
        let sizes = payload::numbers("sizes", self.required("sizes")?)?;
        if sizes.len() as i64 != self.integer("dimension")? {
            return Err(Fault::damaged(
                "the number of its sizes is not its dimension",
            ));
        }
        Ok(sizes)
    }

    pub fn coding(&self) -> Result<Coding> {
        Ok(match self.required("encoding")?.to_lowercase().as_str() {
            "raw" => Coding::Raw,
            "gzip" | "gz" => Coding::Deflated,
            "ascii" | "text" | "txt" => Coding::Text,
            other => refuse!(
                "the NRRD encoding {other:.40} is not supported; save the file raw or with gzip"
            ),
        })
    }

    pub fn depth(&self) -> Result<Depth> {
        let name = self.required("type")?.to_lowercase();
        match TYPES
            .iter()
            .find(|(_, names)| names.contains(&name.as_str()))
        {
            Some(&(depth, _)) => Ok(depth),
            None => refuse!("the NRRD type {name:.40} is not an integer or a float"),
        }
    }

    /// Makes it the header of gzipped, little-endian samples of `depth`, with these `sides`.
    pub fn describe(&mut self, sides: &[usize], depth: Depth) {
        for name in OF_ONE_FILE {
            self.remove(name);
        }
        // The dimension must come before any field that has a value for each axis.
        let others = std::mem::take(&mut self.fields);
        let names = TYPES
            .iter()
            .find(|(own, _)| *own == depth)
            .map(|(_, names)| names[0]);
        self.set("type", names.unwrap_or_default());
        self.set("dimension", sides.len());
        self.set("sizes", payload::joined(sides));
        self.fields.extend(others);
        self.set("endian", "little");
        self.set("encoding", "gzip");
    }
}

/// It ends with the empty line that comes before the samples.
impl fmt::Display for NrrdHeader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "NRRD0005")?;
        for (name, value) in &self.fields {
            writeln!(f, "{name}: {value}")?;
        }
        for (key, value) in &self.pairs {
            writeln!(f, "{key}:={value}")?;
        }
        writeln!(f)
    }
}
