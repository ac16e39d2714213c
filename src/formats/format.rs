//! The file formats, known by content when read and by extension when written.

use std::fmt;
use std::path::Path;

use super::codec::{movingai, nifti, ros};
use super::error::{Result, refuse};
use super::file::text;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// PNG.
    Png,
    /// TIFF, BigTIFF and GeoTIFF.
    Tiff,
    /// Windows bitmap.
    Bmp,
    /// GIF.
    Gif,
    /// JPEG, which is never written.
    Jpeg,
    /// WebP, which is always written without loss.
    WebP,
    /// Netpbm: PBM, PGM, PPM and PAM.
    Pnm,
    /// A NumPy array.
    Npy,
    /// NIfTI-1 or NIfTI-2, plain or gzipped.
    Nifti,
    /// A Moving AI `.map`, whose foreground is the obstacles.
    MovingAi,
    /// A ROS `map.yaml` and its image, whose foreground is whatever is not free.
    Ros,
}

/// A format's first extension here is its usual one.
const EXTENSIONS: [(Format, &[&str]); 11] = [
    (Format::Png, &["png"]),
    (Format::Tiff, &["tif", "tiff", "btf"]),
    (Format::Bmp, &["bmp"]),
    (Format::Gif, &["gif"]),
    (Format::Jpeg, &["jpg", "jpeg", "jpe", "jfif"]),
    (Format::WebP, &["webp"]),
    (Format::Pnm, &["pnm", "pbm", "pgm", "ppm", "pam"]),
    (Format::Npy, &["npy"]),
    (Format::Nifti, &["nii.gz", "nii"]),
    (Format::MovingAi, &["map"]),
    (Format::Ros, &["yaml", "yml"]),
];

impl Format {
    /// Whether the foreground is obstacles and the background is free space.
    #[must_use]
    pub fn is_map(self) -> bool {
        matches!(self, Self::MovingAi | Self::Ros)
    }

    /// The usual extension, without its dot.
    #[must_use]
    pub fn extension(self) -> &'static str {
        EXTENSIONS
            .iter()
            .find(|(format, _)| *format == self)
            .map_or("", |(_, extensions)| extensions[0])
    }

    /// The format that the end of a file's name stands for, and that extension in lower case.
    pub(crate) fn of_name(path: &Path) -> Option<(Self, &'static str)> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let mut all = EXTENSIONS
            .iter()
            .flat_map(|&(format, ends)| ends.iter().map(move |&end| (format, end)));
        all.find(|(_, end)| {
            name.strip_suffix(end)
                .is_some_and(|stem| stem.ends_with('.'))
        })
    }

    /// [`Format::of_name`] for a file that is to be written.
    pub(super) fn to_write(path: &Path) -> Result<(Self, &'static str)> {
        match Self::of_name(path) {
            Some((Self::Jpeg, _)) => {
                refuse!("JPEG is lossy and would not keep the topology; write a .png")
            }
            Some(named) => Ok(named),
            None => refuse!(
                "the extension names no format that can be written; use .png, .tif, .bmp, .gif, .webp, .pbm, .pgm, \
                 .ppm, .npy, .nii, .nii.gz, .map or .yaml"
            ),
        }
    }

    /// The format of a file that starts with `head`.
    pub(super) fn of_content(head: &[u8]) -> Result<Self> {
        Ok(match head {
            [] => refuse!("the file is empty"),
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [
                b'B',
                b'M',
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                0,
                0,
                0,
                ..,
            ] => Self::Bmp,
            [b'G', b'I', b'F', b'8', ..] => Self::Gif,
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [
                b'R',
                b'I',
                b'F',
                b'F',
                _,
                _,
                _,
                _,
                b'W',
                b'E',
                b'B',
                b'P',
                ..,
            ] => Self::WebP,
            [b'P', b'1'..=b'7', b' ' | b'\t' | b'\r' | b'\n' | b'#', ..] => Self::Pnm,
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Self::Npy,
            [b'P', b'K', 3, 4, ..] => {
                refuse!("this is a zip archive, such as an .npz; unpack it first")
            }
            _ if nifti::is_at(head) => Self::Nifti,
            _ => match text::decode(head) {
                text if movingai::is_in(&text) => Self::MovingAi,
                text if ros::is_in(&text) => Self::Ros,
                text if text.starts_with("version https://git-lfs") => {
                    refuse!("this is a Git LFS pointer, not the image; run git lfs pull")
                }
                _ => refuse!(
                    "the content is not PNG, TIFF, BMP, GIF, JPEG, WebP, PNM, .npy, NIfTI, a Moving AI map or a ROS map"
                ),
            },
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Png => "PNG",
            Self::Tiff => "TIFF",
            Self::Bmp => "BMP",
            Self::Gif => "GIF",
            Self::Jpeg => "JPEG",
            Self::WebP => "WebP",
            Self::Pnm => "PNM",
            Self::Npy => "NumPy",
            Self::Nifti => "NIfTI",
            Self::MovingAi => "Moving AI",
            Self::Ros => "ROS",
        })
    }
}
