//! The file formats, and the extensions that name them.

use std::fmt;
use std::path::Path;

use super::error::{Result, refuse};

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
    /// A NumPy archive of one array.
    Npz,
    /// NRRD, with its samples or as a `.nhdr` header beside them.
    Nrrd,
    /// MetaImage: `.mha`, or a `.mhd` header beside its samples.
    MetaImage,
}

impl Format {
    const ALL: [Self; 14] = [
        Self::Png,
        Self::Tiff,
        Self::Bmp,
        Self::Gif,
        Self::Jpeg,
        Self::WebP,
        Self::Pnm,
        Self::Npy,
        Self::Npz,
        Self::Nifti,
        Self::Nrrd,
        Self::MetaImage,
        Self::MovingAi,
        Self::Ros,
    ];

    /// Whether the foreground is obstacles and the background is free space.
    #[must_use]
    pub fn is_map(self) -> bool {
        matches!(self, Self::MovingAi | Self::Ros)
    }

    /// Whether a file can hold any number of slices.
    pub(super) fn holds_stacks(self) -> bool {
        matches!(self, Self::Tiff | Self::Npy | Self::Npz) || self.has_world()
    }

    /// Whether it places a volume in three dimensions.
    pub(crate) fn has_world(self) -> bool {
        matches!(self, Self::Nifti | Self::Nrrd | Self::MetaImage)
    }

    /// Whether a file of the `other` format can have the same axes and say the same things.
    pub(super) fn is_stored_like(self, other: Self) -> bool {
        let is_array = |format| matches!(format, Self::Npy | Self::Npz);
        self == other || (is_array(self) && is_array(other))
    }

    /// The usual extension, without its dot.
    #[must_use]
    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    /// Every extension, with the usual one first.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Png => &["png"],
            Self::Tiff => &["tif", "tiff", "btf"],
            Self::Bmp => &["bmp"],
            Self::Gif => &["gif"],
            Self::Jpeg => &["jpg", "jpeg", "jpe", "jfif"],
            Self::WebP => &["webp"],
            Self::Pnm => &["pnm", "pbm", "pgm", "ppm", "pam"],
            Self::Npy => &["npy"],
            Self::Npz => &["npz"],
            Self::Nifti => &["nii.gz", "nii"],
            Self::Nrrd => &["nrrd", "nhdr"],
            Self::MetaImage => &["mha", "mhd"],
            Self::MovingAi => &["map"],
            Self::Ros => &["yaml", "yml"],
        }
    }

    /// The format that the end of a file's name stands for, and that extension in lower case.
    pub(crate) fn of_name(path: &Path) -> Option<(Self, &'static str)> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        // Slicer knows a segmentation by both parts of its extension.
        if name.ends_with(".seg.nrrd") {
            return Some((Self::Nrrd, "seg.nrrd"));
        }
        for format in Self::ALL {
            for &extension in format.extensions() {
                if name.ends_with(&format!(".{extension}")) {
                    return Some((format, extension));
                }
            }
        }
        None
    }

    /// [`Format::of_name`] for a file that is to be written.
    pub(super) fn to_write(path: &Path) -> Result<(Self, &'static str)> {
        match Self::of_name(path) {
            Some((Self::Jpeg, _)) => {
                refuse!("JPEG is lossy and would not keep the topology; write a .png")
            }
            Some(named) => Ok(named),
            None => refuse!(
                "the extension names no format that can be written; use .png, .tif, .bmp, .gif, \
                 .webp, .pbm, .pgm, .ppm, .npy, .npz, .nii, .nii.gz, .nrrd, .mha, .map or .yaml"
            ),
        }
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
            Self::Npy | Self::Npz => "NumPy",
            Self::Nifti => "NIfTI",
            Self::Nrrd => "NRRD",
            Self::MetaImage => "MetaImage",
            Self::MovingAi => "Moving AI",
            Self::Ros => "ROS",
        })
    }
}
