//! A small XML document as a tree.

use std::fmt;
use std::str::FromStr;

use quick_xml::Reader;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

/// No metadata nests deeper, and the tree is copied and dropped by recursion.
const DEEPEST: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    /// The root of the document `text`, or what is wrong with it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut reader = Reader::from_str(text);
        // The elements that are open, under one that stands for the document.
        let mut open = vec![Self::default()];
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| error.to_string())?;
            let source = &text[start..reader.buffer_position() as usize];
            let innermost = open.len() - 1;
            match event {
                Event::Start(_) if innermost == DEEPEST => {
                    return Err("it nests too deeply".to_owned());
                }
                Event::Start(tag) => open.push(Self::of(&tag)?),
                Event::Empty(tag) => open[innermost].children.push(Self::of(&tag)?),
                Event::End(_) if innermost > 0 => {
                    let closed = open.remove(innermost);
                    open[innermost - 1].children.push(closed);
                }
                Event::Text(_) | Event::GeneralRef(_) => {
                    open[innermost].text += &unescaped(source)?
                }
                Event::CData(literal) => open[innermost].text += &literal,
                Event::Eof if innermost > 0 => return Err("it ends too early".to_owned()),
                // GDAL can leave an empty file behind.
                Event::Eof => return Ok(open[0].children.pop().unwrap_or_default()),
                _ => {}
            }
        }
    }

    fn of(tag: &BytesStart<'_>) -> Result<Self, String> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            attributes.push((
                attribute.key.as_ref().to_owned(),
                unescaped(&attribute.value)?,
            ));
        }
        Ok(Self {
            name: tag.name().as_ref().to_owned(),
            attributes,
            ..Self::default()
        })
    }

    /// Whether it is called `name`, in whatever namespace.
    pub fn is(&self, name: &str) -> bool {
        self.name.rsplit(':').next() == Some(name)
    }

    /// The children called `name`.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn all_mut(&mut self, name: &str) -> impl Iterator<Item = &mut Self> {
        self.children.iter_mut().filter(move |child| child.is(name))
    }

    pub fn set_attribute(&mut self, name: &str, value: impl ToString) {
        match self.attributes.iter_mut().find(|(key, _)| key == name) {
            Some((_, old)) => *old = value.to_string(),
            None => self.attributes.push((name.to_owned(), value.to_string())),
        }
    }

    pub fn remove_attribute(&mut self, name: &str) {
        self.attributes.retain(|(key, _)| key != name);
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key == name)?;
        Some(value)
    }

    /// The number that an attribute has.
    pub fn number<T: FromStr>(&self, name: &str) -> Option<T> {
        self.attribute(name)?.trim().parse().ok()
    }

    /// Removes what fails `test` at any depth below.
    pub fn prune(&mut self, test: &mut impl FnMut(&Self) -> bool) {
        self.children.retain(&mut *test);
        for child in &mut self.children {
            child.prune(test);
        }
    }
}

fn unescaped(text: &str) -> Result<String, String> {
    unescape(text)
        .map(String::from)
        .map_err(|error| error.to_string())
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}", self.name)?;
        for (name, value) in &self.attributes {
            // Readers turn a bare line end or tab in an attribute into a blank.
            let value = escape(value).replace('\n', "&#10;").replace('\t', "&#9;");
            write!(f, " {name}=\"{value}\"")?;
        }
        if self.children.is_empty() {
            write!(f, ">{}", escape(&self.text))?;
        } else {
            writeln!(f, ">{}", escape(self.text.trim()))?;
        }
        for child in &self.children {
            write!(f, "{child}")?;
        }
        writeln!(f, "</{}>", self.name)
    }
}
