//! The flags that say how small: `-f`, `--size` and `--spacing`.

use std::fmt;

use super::parse::TIMES;
use crate::cli::failure::Failure;
use crate::options::scale::Scale;

/// One to three numbers, in the order x, y, z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AxisValues<T> {
    values: [Option<T>; 3],
    /// How many were written. One stands for every axis.
    count: usize,
}

impl<T: Copy + std::str::FromStr> AxisValues<T> {
    fn parse(text: &str) -> Option<Self> {
        let numbers: Option<Vec<T>> = text
            .split(TIMES)
            .map(|part| part.trim().parse().ok())
            .collect();
        let numbers = numbers.filter(|numbers| numbers.len() <= 3)?;
        let values = [0, 1, 2].map(|axis| {
            numbers
                .get(if numbers.len() == 1 { 0 } else { axis })
                .copied()
        });
        Some(Self {
            values,
            count: numbers.len(),
        })
    }
}

/// One output size, as it was asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScaleRequest {
    Factors(AxisValues<usize>),
    Size(AxisValues<usize>),
    Spacing(AxisValues<f64>),
}

impl ScaleRequest {
    pub fn parse_factor(text: &str) -> Result<Self, &'static str> {
        match AxisValues::parse(text) {
            None => Err("expected a whole number such as 4, or one for each axis such as 4x2"),
            Some(factors) if factors.values.contains(&Some(0)) => {
                Err("a factor must be at least 1")
            }
            Some(factors) => Ok(Self::Factors(factors)),
        }
    }

    fn parse_size(text: &str) -> Result<Self, &'static str> {
        match AxisValues::parse(text).filter(|size| size.count > 1) {
            None => Err("expected a width and a height, such as 64x48, and for a volume a depth"),
            Some(size) if size.values.contains(&Some(0)) => Err("a size must be at least 1x1"),
            Some(size) => Ok(Self::Size(size)),
        }
    }

    fn parse_spacing(text: &str) -> Result<Self, &'static str> {
        let is_length = |spacing: &AxisValues<f64>| {
            spacing
                .values
                .iter()
                .flatten()
                .all(|length| length.is_normal() && *length > 0.0)
        };
        let spacing = AxisValues::parse(text).filter(is_length);
        spacing
            .map(Self::Spacing)
            .ok_or("expected a length above 0 such as 1.5, or one for each axis such as 1x1x3")
    }

    pub fn has_three_axes(self) -> bool {
        matches!(
            self,
            Self::Factors(AxisValues { count: 3, .. })
                | Self::Size(AxisValues { count: 3, .. })
                | Self::Spacing(AxisValues { count: 3, .. })
        )
    }

    /// The flag that asks for it.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Factors(_) => "-f",
            Self::Size(_) => "--size",
            Self::Spacing(_) => "--spacing",
        }
    }

    /// The scale for a command that takes only flat masks.
    pub fn flat(self) -> Result<Scale, Failure> {
        match self {
            Self::Factors(AxisValues {
                values: [Some(x), Some(y), _],
                count: ..3,
            }) => Ok(Scale::Factors([x, y, 1])),
            Self::Size(AxisValues {
                values: [Some(x), Some(y), _],
                count: ..3,
            }) => Ok(Scale::Size([x, y, 1])),
            _ => Err(Failure::usage(format_args!(
                "{} {self} does not apply here; give -f or --size for a flat mask",
                self.flag()
            ))),
        }
    }

    /// How to ask for more cells.
    pub fn finer(self) -> &'static str {
        match self {
            Self::Factors(_) => "a smaller factor",
            Self::Size(_) => "a larger --size",
            Self::Spacing(_) => "a smaller --spacing",
        }
    }

    /// The scale for images of `sides`, whose pixels have a `spacing`. An axis that is not named keeps
    /// its size.
    pub fn resolve(self, sides: [usize; 3], spacing: [Option<f64>; 3]) -> Result<Scale, Failure> {
        Ok(match self {
            Self::Factors(factors) => Scale::Factors(factors.values.map(|own| own.unwrap_or(1))),
            Self::Size(size) => {
                Scale::Size([0, 1, 2].map(|axis| size.values[axis].unwrap_or(sides[axis])))
            }
            Self::Spacing(wanted) => Scale::Size(nearest_size(sides, spacing, wanted)?),
        })
    }

    /// The same, but `4` for `4x4`.
    fn shortened(mut self) -> Self {
        if let Self::Factors(AxisValues { values, count }) = &mut self
            && values[0] == values[1]
        {
            *values = [values[0]; 3];
            *count = 1;
        }
        self
    }
}

/// The size at which an image of `sides` and `spacing` comes nearest to the `wanted` spacing.
fn nearest_size(
    mut sides: [usize; 3],
    spacing: [Option<f64>; 3],
    wanted: AxisValues<f64>,
) -> Result<[usize; 3], Failure> {
    for (axis, side) in sides.iter_mut().enumerate() {
        let Some(wanted) = wanted.values[axis].filter(|_| *side > 1) else {
            continue;
        };
        let Some(own) = spacing[axis] else {
            let axis = ["x", "y", "z"][axis];
            return Err(Failure::error(format_args!(
                "it gives no spacing along {axis}; use -f or --size"
            )));
        };
        let length = own * *side as f64;
        let [fewer, more] =
            [f64::floor, f64::ceil].map(|round| round(length / wanted).clamp(1.0, *side as f64));
        let miss = |cells: f64| (length / cells - wanted).abs();
        *side = if miss(fewer) < miss(more) {
            fewer
        } else {
            more
        } as usize;
    }
    Ok(sides)
}

/// Writes the scale as its flag takes it.
impl fmt::Display for ScaleRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn text<T: ToString>(numbers: &AxisValues<T>) -> String {
            let written = numbers.values[..numbers.count].iter().flatten();
            written.map(T::to_string).collect::<Vec<_>>().join("x")
        }
        f.pad(&match self {
            Self::Factors(numbers) | Self::Size(numbers) => text(numbers),
            Self::Spacing(numbers) => text(numbers),
        })
    }
}

#[derive(Clone, Debug, clap::Args)]
#[group(required = true, multiple = false)]
pub struct ScaleArgs {
    /// Divide the sides by N, or each by its own factor, rounding up; a list such as 2,4,8 gives
    /// each
    #[arg(short, long, value_name = "N|AxB|AxBxC", value_delimiter = ',')]
    #[arg(value_parser = ScaleRequest::parse_factor)]
    factor: Vec<ScaleRequest>,
    /// Shrink to exactly this size
    #[arg(
        long,
        value_name = "WxH|WxHxD",
        value_delimiter = ',',
        value_parser = ScaleRequest::parse_size
    )]
    size: Vec<ScaleRequest>,
    /// Shrink to the size that comes nearest to this spacing, in the file's units; a coarser axis
    /// is left alone
    #[arg(
        long,
        value_name = "S|XxYxZ",
        value_delimiter = ',',
        value_parser = ScaleRequest::parse_spacing
    )]
    spacing: Vec<ScaleRequest>,
}

impl ScaleArgs {
    /// The scales in the order given, each once. There is at least one.
    pub fn requests(&self) -> Vec<ScaleRequest> {
        once_each(
            self.factor
                .iter()
                .chain(&self.size)
                .chain(&self.spacing)
                .copied(),
        )
    }

    /// The same for the main command, to which `4` and `4x4` differ only for a volume.
    pub fn distinct(&self, has_ids: bool, is_volume: bool) -> Vec<ScaleRequest> {
        let mut distinct: Vec<ScaleRequest> = Vec::new();
        for request in self.requests() {
            let flat = request.flat().ok().filter(|_| !is_volume);
            if flat.is_none() || distinct.iter().all(|other| other.flat().ok() != flat) {
                // A mask's JSON gives equal factors as one number.
                let is_mask = !has_ids && !is_volume;
                distinct.push(if is_mask {
                    request.shortened()
                } else {
                    request
                });
            }
        }
        distinct
    }

    /// The same, where each must be for a flat mask of any spacing.
    pub fn scales(&self) -> Result<Vec<Scale>, Failure> {
        let scales: Result<Vec<_>, _> = self
            .requests()
            .into_iter()
            .map(ScaleRequest::flat)
            .collect();
        Ok(once_each(scales?))
    }
}

pub fn once_each<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut different = Vec::new();
    for item in items {
        if !different.contains(&item) {
            different.push(item);
        }
    }
    different
}
