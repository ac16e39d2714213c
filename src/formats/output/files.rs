//! An output that is ready to be written, and putting a picture in its input's form.

use std::path::{Path, PathBuf};

use crate::formats::axes::Role;
use crate::formats::codec::metadata::Metadata;
use crate::formats::codec::placement::{Placement, Placements};
use crate::formats::codec::{self};
use crate::formats::error::{FileError, Result, refuse};
use crate::formats::file::atomic;
use crate::formats::format::Format;
use crate::formats::open::Storage;
use crate::formats::pixels::arrangement::Arrangement;
use crate::formats::pixels::dimensions::{Dimension, Samples};
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::picture::Picture;
use crate::formats::sidecar;
use crate::image::grid::Grid;

/// The bytes of an output, which have been decoded again and found right.
#[derive(Debug, Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    /// The files that go beside it.
    pub companions: Vec<(PathBuf, Vec<u8>)>,
    /// What of the input it lacks, for a person to read.
    pub notes: Vec<String>,
}

impl Output {
    /// Writes it to `path`. The companions come first, so that a batch that is resumed never finds
    /// it without them.
    pub fn write(&self, path: &Path) -> Result<(), FileError> {
        let companions = self
            .companions
            .iter()
            .map(|(path, bytes)| (path.as_path(), &bytes[..]));
        let files: Vec<_> = companions.chain([(path, &self.bytes[..])]).collect();
        atomic::write_files(&files)
    }
}

/// Where an output goes, and what it is a copy of.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub name: &'a Path,
    pub format: Format,
    pub extension: &'static str,
    /// Whether other files can go beside it.
    pub is_file: bool,
    /// Of the input, if that was an image.
    pub storage: Option<&'a Storage>,
    /// Its cells among the input's pixels, or nothing if it has the input's size.
    pub grid: Option<&'a Grid>,
}

/// A picture as a file, and what it takes to open that as the picture again.
pub struct Encoded {
    pub bytes: Vec<u8>,
    pub samples: Samples,
    /// Of the axes that the codec was given.
    pub stack: Vec<usize>,
    pub has_channel_axis: bool,
    pub arrangement: Option<Arrangement>,
}

impl<'a> Destination<'a> {
    /// A file that is a copy of nothing.
    pub fn new(name: &'a Path) -> Result<Self> {
        let (format, extension) = Format::to_write(name)?;
        Ok(Self {
            name,
            format,
            extension,
            is_file: true,
            storage: None,
            grid: None,
        })
    }

    /// The input's storage, if the output has its format and so can follow it.
    pub fn followed(&self) -> Option<&'a Storage> {
        self.storage
            .filter(|storage| storage.format.is_stored_like(self.format))
    }

    /// The channels of the file, if each is a slice.
    pub fn channels_of_slices(&self) -> Option<Channels> {
        self.followed()?.arrangement.foreign_channels()
    }

    /// Refuses several slices where the file has no place for them.
    pub fn check_slices(&self, slices: usize) -> Result<()> {
        let Some(channels) = self
            .channels_of_slices()
            .filter(|_| !self.format.holds_stacks())
        else {
            return codec::check_slices(self.format, slices);
        };
        if !codec::support(self.format, self.extension)
            .channels
            .contains(&channels)
        {
            refuse!(
                "a .{} file cannot hold {slices} slices; write a .tif or an .npy",
                self.extension
            );
        }
        Ok(())
    }

    /// Whether the input's sidecars can go beside it.
    pub fn takes_sidecars(&self) -> bool {
        let keeps_plane =
            |storage: &Storage| storage.arrangement.keeps_plane() || self.followed().is_some();
        self.is_file && sidecar::apply_to(self.format) && self.storage.is_some_and(keeps_plane)
    }

    /// Where its cells lie along each axis that the codec has.
    pub fn placements(&self) -> Placements {
        let Some(grid) = self.grid else {
            return Placements::UNCHANGED;
        };
        let Some(Storage { arrangement, .. }) = self.followed() else {
            return Placements::of(grid);
        };
        let along = |role| match role {
            Role::X => Placement::of(&grid.x),
            Role::Y => Placement::of(&grid.y),
            Role::Slice | Role::Colour => Placement::UNCHANGED,
        };
        Placements {
            columns: along(arrangement.role_of(Dimension::Column)),
            rows: along(arrangement.role_of(Dimension::Row)),
            stack: arrangement
                .stack_roles()
                .iter()
                .copied()
                .map(along)
                .collect(),
        }
    }

    /// The input's sidecars, for this output.
    pub fn companions(&self, keeps_no_data: bool) -> Vec<(PathBuf, Vec<u8>)> {
        match self.storage {
            Some(storage) if self.takes_sidecars() => {
                storage
                    .sidecars
                    .for_output(self.name, &self.placements(), keeps_no_data)
            }
            _ => Vec::new(),
        }
    }

    /// Encodes `picture`, whose slices are the masks', along the input's own axes if it can.
    pub fn encode(&self, mut picture: Picture<'_>) -> Result<Encoded> {
        let Some(storage) = self.followed() else {
            if let Some(storage) = self.storage {
                picture.stack = storage.arrangement.slice_sides();
            }
            return self.encode_stored(&picture, Samples::AsTagged);
        };
        let arrangement = storage.arrangement.resized(&picture);
        if storage.arrangement.is_as_stored() {
            picture.stack = storage.arrangement.stack();
            return self.encode_stored(&picture, storage.samples);
        }

        let restored = arrangement.restore(&picture)?;
        let stride = restored.shape.width * restored.layout.size();
        let row = |slice: usize, y: usize| {
            restored.bytes[(slice * restored.shape.height + y) * stride..][..stride].to_vec()
        };
        let stored = Picture {
            shape: restored.shape,
            layout: restored.layout.clone(),
            row: &row,
            stack: restored.stack.clone(),
            hidden: restored.hidden.as_deref(),
            ..picture
        };
        Ok(Encoded {
            arrangement: Some(arrangement),
            ..self.encode_stored(&stored, storage.samples)?
        })
    }

    fn encode_stored(&self, picture: &Picture<'_>, samples: Samples) -> Result<Encoded> {
        let metadata = self
            .storage
            .map_or(&Metadata::None, |storage| &storage.metadata);
        Ok(Encoded {
            bytes: codec::encode(self.name, picture, metadata, &self.placements())?,
            samples,
            stack: picture.stack.clone(),
            has_channel_axis: picture.layout.channels != Channels::Grey
                || metadata.has_channel_axis(),
            arrangement: None,
        })
    }
}
