//! Keyword arguments, as the library's options. One that is absent or `None` keeps the library's
//! default.

use std::str::FromStr;
use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};
use toposhrink::formats::{ReadOptions, Value};
use toposhrink::lab::Amo;
use toposhrink::{Border, Connectivity, Error, Options, Reach};

use crate::failure::refusal;

/// A value, and the name that it was passed under.
pub struct Argument<'py> {
    pub name: &'static str,
    pub value: Bound<'py, PyAny>,
}

impl<'py> Argument<'py> {
    fn complaint(&self, expected: &str) -> String {
        format!("{} must be {expected}, not {:?}", self.name, self.value)
    }

    fn wrong_type(&self, expected: &str) -> PyErr {
        PyTypeError::new_err(self.complaint(expected))
    }

    fn wrong_value(&self, expected: &str) -> PyErr {
        PyValueError::new_err(self.complaint(expected))
    }

    fn flag(&self) -> PyResult<bool> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("True or False"))
    }

    fn real(&self) -> PyResult<f64> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("a number"))
    }

    /// `item`, which is the value or a part of it, as a count.
    fn count_of(&self, item: &Bound<'py, PyAny>, expected: &str) -> PyResult<usize> {
        let whole = item
            .extract::<i128>()
            .ok()
            .filter(|_| !item.is_instance_of::<PyBool>());
        match whole.ok_or_else(|| self.wrong_type(expected))? {
            ..0 => Err(PyValueError::new_err(format!(
                "{} cannot be negative, but is {:?}",
                self.name, self.value
            ))),
            whole => Ok(usize::try_from(whole).unwrap_or(usize::MAX)),
        }
    }

    fn count(&self) -> PyResult<usize> {
        self.count_of(&self.value, "a whole number")
    }

    /// A pair in NumPy's order, as the library has it: across, then down.
    pub fn pair(&self, expected: &str) -> PyResult<(usize, usize)> {
        let [down, across]: [Bound<'py, PyAny>; 2] = self
            .value
            .extract()
            .map_err(|_| self.wrong_type(expected))?;
        Ok((
            self.count_of(&across, expected)?,
            self.count_of(&down, expected)?,
        ))
    }

    /// A pair, or one count for both axes.
    fn per_axis(&self, expected: &str) -> PyResult<(usize, usize)> {
        match self.value.len() {
            Ok(_) => self.pair(expected),
            Err(_) => self
                .count_of(&self.value, expected)
                .map(|count| (count, count)),
        }
    }

    fn text(&self) -> PyResult<String> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("a string"))
    }

    pub fn named<T: FromStr<Err = Error>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(refusal)
    }

    fn amo(&self) -> PyResult<Amo> {
        let text = self.text()?;
        let names = Amo::ALL.iter().map(|amo| amo.name()).collect::<Vec<_>>();
        let found = Amo::ALL.iter().copied().find(|amo| amo.name() == text);
        found.ok_or_else(|| self.wrong_value(&format!("one of {}", names.join(", "))))
    }

    fn reach(&self) -> PyResult<Reach> {
        const EXPECTED: &str =
            "'auto', 'paper', a whole number of pixels, or one for rows and one for columns";
        if !self.value.is_instance_of::<PyString>() {
            return self
                .per_axis(EXPECTED)
                .map(|(across, down)| Reach::Fixed(across, down));
        }
        match self.text()?.as_str() {
            "auto" => Ok(Reach::Auto),
            "paper" => Ok(Reach::Paper),
            _ => Err(self.wrong_value(EXPECTED)),
        }
    }

    fn seconds(&self) -> PyResult<Duration> {
        match self.real()? {
            seconds if seconds >= 0.0 => {
                Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            _ => Err(self.wrong_value("0 or more seconds")),
        }
    }

    fn values(&self) -> PyResult<Vec<Value>> {
        let value = |item: Bound<'py, PyAny>| {
            let number = item
                .extract()
                .map(Value::Integer)
                .or_else(|_| item.extract().map(Value::Real));
            number.map_err(|_| self.wrong_type("a number or several numbers"))
        };
        let values = match self.value.try_iter() {
            Ok(items) => items.map(|item| value(item?)).collect::<PyResult<_>>()?,
            Err(_) => vec![value(self.value.clone())?],
        };
        if values.is_empty() {
            Err(self.wrong_value("at least one value"))
        } else {
            Ok(values)
        }
    }
}

/// The keyword arguments of a call. The package has already refused unknown names.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    fn get<T>(
        &self,
        name: &'static str,
        parse: impl Fn(&Argument<'py>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let value = self.0.get_item(name)?.filter(|value| !value.is_none());
        value
            .map(|value| parse(&Argument { name, value }))
            .transpose()
    }

    pub fn reading(&self) -> PyResult<ReadOptions> {
        // The limit guards against files that claim a size. An array has already been allocated.
        let options = ReadOptions::new().max_pixels(u64::MAX).keywords(true);
        let options = options.invert(self.get("invert", Argument::flag)?.unwrap_or(false));
        match (
            self.get("foreground", Argument::values)?,
            self.get("threshold", Argument::real)?,
        ) {
            (Some(_), Some(_)) => Err(PyTypeError::new_err(
                "give foreground or threshold, not both",
            )),
            (Some(values), None) => Ok(options.foreground(values)),
            (None, Some(level)) => Ok(options.threshold(level)),
            (None, None) => Ok(options),
        }
    }

    pub fn border(&self) -> PyResult<Border> {
        Ok(self.get("border", Argument::named)?.unwrap_or_default())
    }

    pub fn connectivity(&self) -> PyResult<Connectivity> {
        let parse =
            |argument: &Argument<'py>| argument.count()?.to_string().parse().map_err(refusal);
        Ok(self.get("connectivity", parse)?.unwrap_or_default())
    }

    /// The most threads to use, or 0 for one on each core.
    pub fn threads(&self) -> PyResult<usize> {
        Ok(self.get("threads", Argument::count)?.unwrap_or(0))
    }

    fn scale(&self) -> PyResult<Options> {
        let factor = self.get("factor", |it| {
            it.per_axis("a whole number, or one for rows and one for columns")
        })?;
        match (
            factor,
            self.get("shape", |it| it.pair("two whole numbers, (rows, columns)"))?,
        ) {
            (Some((across, down)), None) => Ok(Options::factors(across, down)),
            (None, Some((width, height))) => Ok(Options::size(width, height)),
            (None, None) => Err(PyTypeError::new_err("give a factor or a shape")),
            (Some(_), Some(_)) => Err(PyTypeError::new_err("give a factor or a shape, not both")),
        }
    }

    pub fn options(&self) -> PyResult<Options> {
        let scaled = self.scale()?;
        let mut options = scaled
            .border(self.border()?)
            .connectivity(self.connectivity()?)
            .threads(self.threads()?);
        macro_rules! set {
            ($($name:ident: $parse:expr),+ $(,)?) => {$(
                if let Some(value) = self.get(stringify!($name), $parse)? {
                    options = options.$name(value);
                }
            )+};
        }
        set! {
            method: Argument::named,
            objective: Argument::named,
            foreground_weight: Argument::real,
            skeleton_bonus: Argument::real,
            reach: Argument::reach,
            max_reach: Argument::count,
            min_area: |it| it.count().map(|pixels| pixels as u64),
            allow_loss: Argument::flag,
            exact: Argument::flag,
            time_limit: Argument::seconds,
            encoding: Argument::named,
            search: Argument::named,
            solver: Argument::named,
            amo: Argument::amo,
        }
        options.validate().map_err(refusal)?;
        Ok(options)
    }
}
