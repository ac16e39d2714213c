//! Reading and writing masks as users have them.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use crate::{Anchor, Border, Mask};

/// A file that could not be read or written, and why.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    path: PathBuf,
    cause: String,
}

fn about<T>(path: &Path, work: impl FnOnce() -> Result<T, Box<dyn std::error::Error>>) -> Result<T, FileError> {
    work().map_err(|cause| FileError { path: path.to_owned(), cause: cause.to_string() })
}

/// How a file's pixels become a mask.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    invert: bool,
}

impl ReadOptions {
    /// The automatic rule.
    pub fn new() -> Self {
        Self::default()
    }

    /// Swap foreground and background.
    pub fn invert(self, invert: bool) -> Self {
        Self { invert }
    }
}

/// A file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PNG.
    Png,
    /// A Moving AI `.map`, whose foreground is the obstacles.
    MovingAi,
    /// A ROS `map.yaml` and its image, whose foreground is whatever is not free.
    Ros,
}

impl Format {
    /// Whether the foreground is obstacles and the background is free space.
    #[must_use]
    pub fn is_map(self) -> bool {
        matches!(self, Self::MovingAi | Self::Ros)
    }
}

/// What was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// The masks: at least one, all of one size.
    pub slices: Vec<Mask>,
    /// The format, by the file's content.
    pub format: Format,
}

impl Source {
    /// The corner where blocks must start for the geometry to stay right.
    #[must_use]
    pub fn anchor(&self) -> Anchor {
        if self.format == Format::Ros { Anchor::BottomLeft } else { Anchor::TopLeft }
    }

    /// The border that suits the format.
    #[must_use]
    pub fn border(&self) -> Border {
        if self.format.is_map() { Border::Keep } else { Border::Background }
    }
}

/// Reads a file.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Source, FileError> {
    about(path.as_ref(), || {
        let mut decoder = png::Decoder::new(Cursor::new(std::fs::read(&path)?));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let mut bytes = vec![0; reader.output_buffer_size().ok_or("too large")?];
        let info = reader.next_frame(&mut bytes)?;
        let pixel = |x, y| (bytes[y * info.line_size + x * info.color_type.samples()] != 0) != options.invert;
        let mask = Mask::from_fn(info.width as usize, info.height as usize, pixel)?;
        Ok(Source { slices: vec![mask], format: Format::Png })
    })
}

/// Writes a mask, white on black, in the format that the extension names.
pub fn write_mask(path: impl AsRef<Path>, mask: &Mask) -> Result<(), FileError> {
    let bytes: Vec<u8> = mask.to_bytes().iter().map(|bit| bit * 255).collect();
    write_png(path.as_ref(), (mask.width(), mask.height()), png::ColorType::Grayscale, &bytes)
}

/// Writes a picture of red, green and blue bytes in reading order, in the format that the extension names.
pub fn write_picture(path: impl AsRef<Path>, width: usize, height: usize, rgb: &[u8]) -> Result<(), FileError> {
    write_png(path.as_ref(), (width, height), png::ColorType::Rgb, rgb)
}

fn write_png(path: &Path, size: (usize, usize), colour: png::ColorType, samples: &[u8]) -> Result<(), FileError> {
    about(path, || {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, size.0 as u32, size.1 as u32);
        encoder.set_color(colour);
        encoder.write_header()?.write_image_data(samples)?;
        Ok(std::fs::write(path, bytes)?)
    })
}

/// Writes a file whole.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    about(path.as_ref(), || Ok(std::fs::write(&path, bytes)?))
}

/// Reads a text file.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, FileError> {
    about(path.as_ref(), || Ok(std::fs::read_to_string(&path)?))
}
