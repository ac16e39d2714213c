//! tifffile's description: JSON with the shape of the array, and perhaps a letter for each axis.

use serde_json::{Map, Value, json};

use super::resizing::Resizing;
use super::structure::PageStructure;
use crate::formats::codec::legend::Sieve;

#[derive(Clone, Debug)]
pub struct Shaped {
    shape: Vec<usize>,
    fields: Map<String, Value>,
}

impl Shaped {
    pub fn parse(text: &str) -> Option<Self> {
        let fields: Map<String, Value> = serde_json::from_str(text).ok()?;
        let shape = serde_json::from_value(fields.get("shape")?.clone()).ok()?;
        Some(Self { shape, fields })
    }

    /// The description of an output whose input had none.
    pub fn plain(resizing: &Resizing<'_>) -> String {
        let mut shape = resizing.page_axes.clone();
        shape.extend(resizing.after.sides().iter().map(|(_, side)| side));
        json!({ "shape": shape }).to_string()
    }

    fn letters(&self) -> Option<Vec<char>> {
        let letters: Vec<_> = self.fields.get("axes")?.as_str()?.chars().collect();
        (letters.len() == self.shape.len()).then_some(letters)
    }

    pub fn has_letters(&self) -> bool {
        self.letters().is_some()
    }

    /// The letters of the axes of more than one element, or Q for each if it has none.
    pub fn long_letters(&self) -> Vec<char> {
        let letters = self
            .letters()
            .unwrap_or_else(|| vec!['Q'; self.shape.len()]);
        letters
            .into_iter()
            .zip(&self.shape)
            .filter(|&(_, &side)| side != 1)
            .map(|(letter, _)| letter.to_ascii_uppercase())
            .collect()
    }

    /// Whether only the first page has a directory.
    pub fn is_truncated(&self) -> bool {
        self.fields.get("truncated") == Some(&Value::Bool(true))
    }

    /// What is left of the shape once a page is taken off its end. Sides of 1 may be anywhere.
    pub fn page_axes(&self, page: PageStructure) -> Option<Vec<usize>> {
        let mut sides = self.shape.clone();
        sides.retain(|&side| side != 1);
        let of_page = page.sides().into_iter().map(|(_, side)| side);
        let of_page: Vec<_> = of_page.filter(|&side| side != 1).collect();
        sides.strip_suffix(&of_page[..]).map(<[usize]>::to_vec)
    }

    /// Of the fields that a user added, leaves those that `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.fields.retain(|key, value| {
            ["shape", "axes", "truncated"].contains(&key.as_str())
                || sieve.keeps_tag(key, &value.to_string())
        });
    }

    pub fn resized(&self, resizing: &Resizing<'_>) -> String {
        let Resizing { before, after, .. } = *resizing;
        let mut fields = self.fields.clone();
        fields.shift_remove("truncated");

        // The new side of each axis that had more than one element. Colours may be gone.
        let new_side = |letter| after.sides().into_iter().find(|&(own, _)| own == letter);
        let mut sides: Vec<_> = resizing.page_axes.iter().copied().map(Some).collect();
        let of_page = before.sides().into_iter().filter(|&(_, side)| side != 1);
        sides.extend(of_page.map(|(letter, _)| new_side(letter).map(|(_, side)| side)));

        let mut sides = sides.into_iter();
        let letters = self
            .letters()
            .unwrap_or_else(|| vec!['Q'; self.shape.len()]);
        let mut axes = Vec::new();
        for (letter, &old) in letters.into_iter().zip(&self.shape) {
            let side = if old == 1 {
                Some(1)
            } else {
                sides.next().flatten()
            };
            axes.extend(side.map(|side| (letter, side)));
        }
        if before.samples() == 1 {
            axes.extend(after.colours.map(|colours| ('S', colours)));
        }
        let (letters, shape): (String, Vec<usize>) = axes.into_iter().unzip();
        fields.insert("shape".to_owned(), shape.into());
        if self.has_letters() {
            fields.insert("axes".to_owned(), letters.into());
        }
        Value::Object(fields).to_string()
    }
}
