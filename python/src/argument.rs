//! One argument from Python as a Rust value, or else a complaint that names it.

use std::str::FromStr;
use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};
use toposhrink::formats::Value;
use toposhrink::lab::Amo;
use toposhrink::{Error, Reach};

use crate::failure::refusal;

/// A value, and the name that it was passed under.
pub struct Argument<'py> {
    name: &'static str,
    value: Bound<'py, PyAny>,
}

impl<'py> Argument<'py> {
    pub fn new(name: &'static str, value: Bound<'py, PyAny>) -> Self {
        Self { name, value }
    }

    fn complaint(&self, expected: &str) -> String {
        format!("{} must be {expected}, not {:?}", self.name, self.value)
    }

    fn wrong_type(&self, expected: &str) -> PyErr {
        PyTypeError::new_err(self.complaint(expected))
    }

    fn wrong_value(&self, expected: &str) -> PyErr {
        PyValueError::new_err(self.complaint(expected))
    }

    pub fn flag(&self) -> PyResult<bool> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("True or False"))
    }

    pub fn real(&self) -> PyResult<f64> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("a number"))
    }

    /// `item`, which is the value or a part of it, as a count.
    fn count_of(&self, item: &Bound<'py, PyAny>, expected: &str) -> PyResult<usize> {
        // To Python a bool is an integer, but as a count it is a mistake.
        let whole = match item.extract::<i128>() {
            Ok(whole) if !item.is_instance_of::<PyBool>() => whole,
            _ => return Err(self.wrong_type(expected)),
        };
        if whole < 0 {
            let message = format!("{} cannot be negative, but is {:?}", self.name, self.value);
            return Err(PyValueError::new_err(message));
        }
        Ok(usize::try_from(whole).unwrap_or(usize::MAX))
    }

    pub fn count(&self) -> PyResult<usize> {
        self.count_of(&self.value, "a whole number")
    }

    /// A pair in NumPy's order, as the library has it: across, then down.
    pub fn pair(&self, expected: &str) -> PyResult<(usize, usize)> {
        let [down, across]: [Bound<'py, PyAny>; 2] = self
            .value
            .extract()
            .map_err(|_| self.wrong_type(expected))?;
        let across = self.count_of(&across, expected)?;
        let down = self.count_of(&down, expected)?;
        Ok((across, down))
    }

    /// A pair, or one count for both axes.
    pub fn per_axis(&self, expected: &str) -> PyResult<(usize, usize)> {
        let is_sequence = self.value.len().is_ok();
        if is_sequence {
            return self.pair(expected);
        }
        let count = self.count_of(&self.value, expected)?;
        Ok((count, count))
    }

    /// A count for each axis, as the library has them: x, y and z. With `may_be_one`, one stands
    /// for all.
    pub fn along_axes(&self, is_volume: bool, may_be_one: bool) -> PyResult<[usize; 3]> {
        let expected = if is_volume {
            "three whole numbers, (slices, rows, columns)"
        } else {
            "two whole numbers, (rows, columns)"
        };
        if may_be_one && self.value.len().is_err() {
            return Ok([self.count()?; 3]);
        }
        if !is_volume {
            let (across, down) = self.pair(expected)?;
            return Ok([across, down, 1]);
        }
        let [z, y, x]: [Bound<'py, PyAny>; 3] = self
            .value
            .extract()
            .map_err(|_| self.wrong_type(expected))?;
        Ok([
            self.count_of(&x, expected)?,
            self.count_of(&y, expected)?,
            self.count_of(&z, expected)?,
        ])
    }

    /// Ids, of which there may be none.
    pub fn background(&self) -> PyResult<Vec<Value>> {
        if self.value.len().is_ok_and(|length| length == 0)
            || self.text().is_ok_and(|text| text == "none")
        {
            return Ok(Vec::new());
        }
        self.pixel_values()
    }

    fn text(&self) -> PyResult<String> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("a string"))
    }

    pub fn named<T: FromStr<Err = Error>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(refusal)
    }

    pub fn amo(&self) -> PyResult<Amo> {
        let text = self.text()?;
        if let Some(&amo) = Amo::ALL.iter().find(|amo| amo.name() == text) {
            return Ok(amo);
        }
        let names: Vec<_> = Amo::ALL.iter().map(|amo| amo.name()).collect();
        Err(self.wrong_value(&format!("one of {}", names.join(", "))))
    }

    pub fn reach(&self) -> PyResult<Reach> {
        const EXPECTED: &str =
            "'auto', 'paper', a whole number of pixels, or one for rows and one for columns";
        if !self.value.is_instance_of::<PyString>() {
            let (across, down) = self.per_axis(EXPECTED)?;
            return Ok(Reach::Fixed(across, down));
        }
        match self.text()?.as_str() {
            "auto" => Ok(Reach::Auto),
            "paper" => Ok(Reach::Paper),
            _ => Err(self.wrong_value(EXPECTED)),
        }
    }

    /// A number of cells, or nothing for `"off"`.
    pub fn within(&self) -> PyResult<Option<usize>> {
        const EXPECTED: &str = "a whole number of cells, or 'off'";
        match self.text() {
            Ok(text) if text == "off" => Ok(None),
            Ok(_) => Err(self.wrong_value(EXPECTED)),
            Err(_) => self.count_of(&self.value, EXPECTED).map(Some),
        }
    }

    pub fn seconds(&self) -> PyResult<Duration> {
        match self.real()? {
            // A time too long to represent is no limit at all.
            seconds if seconds >= 0.0 => {
                Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            _ => Err(self.wrong_value("0 or more seconds")),
        }
    }

    /// `item`, which is the value or a part of it, as the value of a pixel.
    fn pixel_value(&self, item: &Bound<'py, PyAny>) -> PyResult<Value> {
        // Integers come first, as a large one would be rounded as a real.
        item.extract()
            .map(Value::Integer)
            .or_else(|_| item.extract().map(Value::Real))
            .map_err(|_| self.wrong_type("a number or several numbers"))
    }

    pub fn pixel_values(&self) -> PyResult<Vec<Value>> {
        let Ok(items) = self.value.try_iter() else {
            return Ok(vec![self.pixel_value(&self.value)?]);
        };
        let mut values = Vec::new();
        for item in items {
            values.push(self.pixel_value(&item?)?);
        }
        if values.is_empty() {
            return Err(self.wrong_value("at least one value"));
        }
        Ok(values)
    }
}
