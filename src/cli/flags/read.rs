//! The flags that say how to read a mask.

use std::io::{self, IsTerminal, Read};
use std::path::Path;

use crate::cli::failure::Failure;
use crate::cli::filename::is_stream;
use crate::formats::axes::Axes;
use crate::formats::error::FileError;
use crate::formats::options::{ReadOptions, Value};
use crate::formats::pixels::tones::Tones;
use crate::formats::read::Input;
use crate::formats::source::Source;

/// How a file's pixels become a mask.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// The foreground's values: numbers, palette indices, #RRGGBB or opaque [default: found from
    /// the picture]
    #[arg(long, value_name = "VALUE,...", value_delimiter = ',')]
    #[arg(allow_negative_numbers = true)]
    foreground: Vec<Value>,
    /// Foreground is whatever is above this level, at the file's own depth
    #[arg(long, value_name = "LEVEL", value_parser = parse_level, allow_negative_numbers = true)]
    #[arg(conflicts_with = "foreground")]
    threshold: Option<f64>,
    /// Swap foreground and background, as for black ink on white
    #[arg(long)]
    invert: bool,
    /// What each axis is, in the order that NumPy, tifffile or nibabel gives: x, y, z, c for
    /// colour, n for separate images
    #[arg(long, value_name = "LETTERS")]
    axes: Option<Axes>,
    /// The two numbers or colours to write [default: the input's own, or else 0,255]
    #[arg(long, value_name = "BG,FG", value_parser = parse_values, allow_hyphen_values = true)]
    values: Option<[Value; 2]>,
    /// Refuse a file whose header claims more pixels than this, over all its slices
    #[arg(long, value_name = "N", default_value_t = ReadOptions::DEFAULT_MAX_PIXELS)]
    max_pixels: u64,
}

impl ReadArgs {
    /// Reads a file, or standard input for `-`.
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        open(path, |input| input.masks(&self.options()))
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new()
            .invert(self.invert)
            .max_pixels(self.max_pixels);
        if let Some(axes) = &self.axes {
            options = options.axes(axes.clone());
        }
        if let Some([background, foreground]) = self.values {
            options = options.values(background, foreground);
        }
        match self.threshold {
            Some(level) => options.threshold(level),
            None if self.foreground.is_empty() => options,
            None => options.foreground(self.foreground.iter().copied()),
        }
    }
}

/// Has `decode` read a file, or standard input for `-`.
pub fn open<T>(
    path: &Path,
    decode: impl FnOnce(Input<'_>) -> Result<T, FileError>,
) -> Result<T, Failure> {
    if !is_stream(path) {
        return Ok(decode(Input::File(path))?);
    }
    let name = Path::new("standard input");
    if io::stdin().is_terminal() {
        return Err(Failure::error("this is a terminal; pipe an image in").about(name));
    }
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::error(error).about(name))?;
    Ok(decode(Input::Bytes(&bytes, name))?)
}

fn parse_level(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(level) if level.is_finite() => Ok(level),
        _ => Err("expected a number, such as 127 or 0.5"),
    }
}

fn parse_values(text: &str) -> Result<[Value; 2], String> {
    let parse = |text: &str| text.parse::<Value>().map_err(|error| error.to_string());
    let (background, foreground) = text
        .split_once(',')
        .ok_or("expected two values, such as 0,1")?;
    let values = [parse(background)?, parse(foreground)?];
    Tones::chosen(values).map_err(|fault| fault.to_string())?;
    Ok(values)
}
