//! Keyword arguments, as the library's options. One that is absent or `None` keeps the library's
//! default.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::formats::ReadOptions;
use toposhrink::internal::DEFAULT_BUDGET;
use toposhrink::{Border, Connectivity, Keep, LabelOptions, Options};

use crate::argument::Argument;
use crate::failure::refusal;

/// Valid `$options` of either kind, with the settings that all engines share and those that are
/// named. Each keyword has the name of the method that sets it.
macro_rules! with_keywords {
    ($keywords:ident, $options:expr, { $($name:ident: $parse:expr),* $(,)? }) => {{
        let mut options = $options.border($keywords.border()?).connectivity($keywords.connectivity()?);
        with_keywords!(@each $keywords, options,
            method: Argument::named,
            min_area: |it| it.count().map(|pixels| pixels as u64),
            allow_loss: Argument::flag,
            budget: Argument::real,
            time_limit: Argument::seconds
            $(, $name: $parse)*
        );
        if let Some(cells) = $keywords.get("within", Argument::within)?.flatten() {
            options = options.within(cells);
        }
        options.validate().map_err(refusal)?;
        Ok(options)
    }};
    (@each $keywords:ident, $options:ident, $($name:ident: $parse:expr),+) => {$(
        if let Some(value) = $keywords.get(stringify!($name), $parse)? {
            $options = $options.$name(value);
        }
    )+};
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
        match self.0.get_item(name)? {
            Some(value) if !value.is_none() => parse(&Argument::new(name, value)).map(Some),
            _ => Ok(None),
        }
    }

    pub fn reading(&self) -> PyResult<ReadOptions> {
        let invert = self.get("invert", Argument::flag)?.unwrap_or(false);
        let foreground = self.get("foreground", Argument::pixel_values)?;
        let threshold = self.get("threshold", Argument::real)?;

        // The limit guards against files that claim a size. An array has already been allocated.
        let mut options = ReadOptions::new()
            .max_pixels(u64::MAX)
            .keywords(true)
            .trust_labels(self.get("trust_labels", Argument::flag)?.unwrap_or(false))
            .invert(invert);
        if let Some(values) = self.get("background", Argument::background)? {
            options = options.background(values);
        }
        match (foreground, threshold) {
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
        let is_volume = self.is_volume()?;
        // The library names a connectivity by its digit in a flat image.
        let parse = |argument: &Argument<'py>| {
            let count = match argument.count()? {
                26 if is_volume => 8,
                6 if is_volume => 4,
                count => count,
            };
            count.to_string().parse().map_err(refusal)
        };
        Ok(self.get("connectivity", parse)?.unwrap_or_default())
    }

    pub fn keep(&self) -> PyResult<Keep> {
        Ok(self.get("keep", Argument::named)?.unwrap_or_default())
    }

    /// The one that is given, if it is in range, or else the default.
    pub fn budget(&self) -> PyResult<f64> {
        let budget = self
            .get("budget", Argument::real)?
            .unwrap_or(DEFAULT_BUDGET);
        let options = LabelOptions::factor(1).budget(budget);
        options.validate().map_err(refusal)?;
        Ok(budget)
    }

    /// The most threads to use, or 0 for one on each core.
    pub fn threads(&self) -> PyResult<usize> {
        Ok(self.get("threads", Argument::count)?.unwrap_or(0))
    }

    /// Whether they have a factor or a shape.
    pub fn has_scale(&self) -> PyResult<bool> {
        Ok(self
            .get("factor", |_| Ok(()))?
            .or(self.get("shape", |_| Ok(()))?)
            .is_some())
    }

    fn is_volume(&self) -> PyResult<bool> {
        Ok(self.get("volume", Argument::flag)?.unwrap_or(false))
    }

    /// The options for label images and volumes.
    pub fn label_options(&self) -> PyResult<LabelOptions> {
        let is_volume = self.is_volume()?;
        let factors = self.get("factor", |it| it.along_axes(is_volume, true))?;
        let shape = self.get("shape", |it| it.along_axes(is_volume, false))?;
        let scaled = match (factors, shape) {
            (Some([x, y, z]), None) => LabelOptions::factors(x, y, z),
            (None, Some([width, height, depth])) => LabelOptions::size(width, height, depth),
            _ => {
                return Err(PyTypeError::new_err(
                    "give a factor or a shape, and not both",
                ));
            }
        };
        with_keywords!(self, scaled.keep(self.keep()?), {})
    }

    fn scale(&self) -> PyResult<Options> {
        let factor = self.get("factor", |it| {
            it.per_axis("a whole number, or one for rows and one for columns")
        })?;
        let shape = self.get("shape", |it| it.pair("two whole numbers, (rows, columns)"))?;
        match (factor, shape) {
            (Some((across, down)), None) => Ok(Options::factors(across, down)),
            (None, Some((width, height))) => Ok(Options::size(width, height)),
            (None, None) => Err(PyTypeError::new_err("give a factor or a shape")),
            (Some(_), Some(_)) => Err(PyTypeError::new_err("give a factor or a shape, not both")),
        }
    }

    pub fn options(&self) -> PyResult<Options> {
        let scaled = self.scale()?;
        with_keywords!(self, scaled.threads(self.threads()?), {
            objective: Argument::named,
            foreground_weight: Argument::real,
            skeleton_bonus: Argument::real,
            reach: Argument::reach,
            max_reach: Argument::count,
            exact: Argument::flag,
            encoding: Argument::named,
            search: Argument::named,
            solver: Argument::named,
            amo: Argument::amo,
            bounding: Argument::named,
        })
    }
}
