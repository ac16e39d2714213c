//! An output that is ready to be written, and putting a picture in its input's form.

use std::path::{Path, PathBuf};

use crate::formats::codec::detached;
use crate::formats::codec::legend::Sieve;
use crate::formats::codec::metadata::Metadata;
use crate::formats::codec::placement::{Placement, Placements};
use crate::formats::codec::world::World;
use crate::formats::codec::{self};
use crate::formats::error::{FileError, Result, refuse};
use crate::formats::file::atomic;
use crate::formats::format::Format;
use crate::formats::open::Storage;
use crate::formats::pixels::arrangement::Arrangement;
use crate::formats::pixels::dimensions::{Dimension, Samples};
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::stacking::Stacking;
use crate::formats::pixels::support::Support;
use crate::formats::sidecar::{self, Sidecars};
use crate::image::axis::Axis;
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
    /// Whether that applies along z too.
    pub shrinks_depth: bool,
}

/// A picture as a file, and what it takes to open that as the picture again.
pub struct Encoded {
    pub bytes: Vec<u8>,
    pub samples: Samples,
    /// Of the axes that the codec was given.
    pub stack: Vec<usize>,
    pub has_channel_axis: bool,
    pub arrangement: Option<Arrangement>,
    /// How the picture's slices were stacked, if they were put in another order with z fastest.
    pub restacked: Option<Stacking>,
    /// The files that go beside it.
    pub companions: Vec<(PathBuf, Vec<u8>)>,
    /// Which of the input's names, colours and tags it lacks.
    pub notes: Vec<String>,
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
            shrinks_depth: false,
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
        self.is_file
            && sidecar::names::apply_to(self.format)
            && self.storage.is_some_and(keeps_plane)
    }

    /// Whether its slices are the samples of one pixel.
    fn has_bands(&self) -> bool {
        let is_tagged = |storage: &Storage| storage.metadata.has_bands();
        self.channels_of_slices().is_some() || self.followed().is_some_and(is_tagged)
    }

    /// Whether it follows an input that stores white as zero.
    pub fn stores_white_as_zero(&self) -> bool {
        self.followed()
            .is_some_and(|storage| storage.metadata.white_is_zero())
    }

    fn depth(&self) -> Option<&'a Axis> {
        self.grid.filter(|_| self.shrinks_depth).map(|grid| &grid.z)
    }

    /// What each slice can be stored as.
    pub fn support(&self) -> Support {
        let support = codec::support(self.format, self.extension);
        match self.followed() {
            // A slice that is one channel of a pixel can be nothing but a level.
            Some(_) if self.has_bands() => Support {
                channels: &[Channels::Grey],
                palette: false,
                keyed: false,
                ..support
            },
            Some(storage) => Support {
                channels: match storage.metadata.declared_colours() {
                    Some(Channels::Rgb) => &[Channels::Rgb],
                    Some(_) => &[Channels::Rgba],
                    None => support.channels,
                },
                ..support
            },
            None => support,
        }
    }

    /// A no-data value is declared as the input's was: by its tag, or by its sidecar.
    pub fn can_declare_no_data(&self) -> bool {
        self.storage
            .is_some_and(|storage| match storage.sidecars.no_data() {
                Some(_) => self.takes_sidecars(),
                None => {
                    matches!(storage.metadata, Metadata::Tiff(_)) && self.format == Format::Tiff
                }
            })
    }

    /// Where its cells lie along x, y and z.
    fn spatial_placements(&self) -> [Placement; 3] {
        let axes = [
            self.grid.map(|grid| &grid.x),
            self.grid.map(|grid| &grid.y),
            self.depth(),
        ];
        axes.map(|axis| axis.map_or(Placement::UNCHANGED, Placement::of))
    }

    /// Where its cells lie along each axis that the codec has.
    pub fn placements(&self) -> Placements {
        let [x, y, z] = self.spatial_placements();
        let Some(Storage { arrangement, .. }) = self.followed() else {
            // In a format that has a world, z is the last axis of the stack.
            let volumes = self
                .storage
                .map_or(0, |storage| storage.arrangement.volume_sides().len());
            let mut stack = vec![Placement::UNCHANGED; volumes];
            stack.push(z);
            return Placements {
                columns: x,
                rows: y,
                stack,
            };
        };
        let along = |dimension| {
            let axis = arrangement
                .spatial()
                .iter()
                .position(|&own| own == Some(dimension));
            axis.map_or(Placement::UNCHANGED, |axis| [x, y, z][axis])
        };
        Placements {
            columns: along(Dimension::Column),
            rows: along(Dimension::Row),
            stack: (0..arrangement.stack().len())
                .map(Dimension::Stack)
                .map(along)
                .collect(),
        }
    }

    /// Where its cells lie in three dimensions, if its input and its format both have those.
    pub fn world(&self) -> Option<World> {
        let storage = self.storage.filter(|_| self.format.has_world())?;
        // ITK takes the axes of a NRRD that has no place for LPS, and those of NIfTI for RAS.
        let is_turned = storage.format == Format::Nrrd && self.format == Format::Nifti;
        let mut world = storage.world().or(is_turned.then_some(World::UNIT))?;
        for (axis, placement) in self.spatial_placements().into_iter().enumerate() {
            world.place(axis, placement);
        }
        Some(world)
    }

    /// What the input says that holds for this output, and notes on the rest.
    pub fn sift(&self, has_own_values: bool) -> (Metadata, Sidecars, Vec<String>) {
        let Some(storage) = self.storage else {
            return (Metadata::None, Sidecars::default(), Vec::new());
        };
        let stack = self.placements().stack;
        let has_own_slices = stack.iter().all(|&along| along == Placement::UNCHANGED);
        let mut sieve = Sieve::new(has_own_values, has_own_slices);
        let mut metadata = storage.metadata.clone();
        let mut sidecars = storage.sidecars.clone();
        sieve.has_place = self.followed().is_some();
        metadata.sift(&mut sieve);
        sieve.has_place = self.takes_sidecars();
        sidecars.sift(&mut sieve);
        (metadata, sidecars, sieve.notes())
    }

    /// The output of a picture that is `encoded`, with these further `notes`.
    pub fn output(&self, encoded: Encoded, mut notes: Vec<String>) -> Result<Output> {
        let mut bytes = encoded.bytes;
        let mut companions = encoded.companions;
        notes.extend(encoded.notes);
        if let Some(path) = detached::samples_beside(self.name) {
            if !self.is_file {
                refuse!(
                    "a .{} header and its samples are two files, and cannot go to one stream",
                    self.extension
                );
            }
            let samples = detached::split(self.format, &mut bytes, &path)?;
            companions.push((path, samples));
        }
        Ok(Output {
            bytes,
            companions,
            notes,
        })
    }

    /// Encodes `picture`, whose slices are the masks', along the input's own axes if it can.
    pub fn encode(&self, mut picture: Picture<'_>) -> Result<Encoded> {
        let Some(storage) = self.storage else {
            return self.encode_stored(&picture, Samples::AsTagged);
        };
        let arrangement = match self.depth() {
            Some(depth) => storage.arrangement.with_depth(depth.blocks()),
            None => storage.arrangement.clone(),
        };
        if self.followed().is_none() {
            return self.encode_in_other_format(picture, &arrangement);
        }
        if arrangement.is_as_stored() {
            picture.stack = arrangement.stack();
            return self.encode_stored(&picture, storage.samples);
        }
        let arrangement = arrangement.resized(&picture);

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

    fn encode_in_other_format(
        &self,
        mut picture: Picture<'_>,
        arrangement: &Arrangement,
    ) -> Result<Encoded> {
        picture.stack = arrangement.slice_sides();
        let is_volume =
            self.format.has_world() && (!picture.stack.is_empty() || self.world().is_some());
        if !is_volume {
            return self.encode_stored(&picture, Samples::AsTagged);
        }

        // The third axis of such a format is z, so time and channels come after it.
        let stacking = arrangement.stacking().unwrap_or(Stacking::FLAT);
        let row = |slice: usize, y| {
            (picture.row)(
                stacking.slice_at(slice / stacking.depth, slice % stacking.depth),
                y,
            )
        };
        let mut stack = arrangement.volume_sides();
        stack.push(stacking.depth);
        let restacked = Picture {
            row: &row,
            stack,
            layout: picture.layout.clone(),
            ..picture
        };
        Ok(Encoded {
            restacked: Some(stacking),
            ..self.encode_stored(&restacked, Samples::AsTagged)?
        })
    }

    fn encode_stored(&self, picture: &Picture<'_>, samples: Samples) -> Result<Encoded> {
        let (metadata, sidecars, notes) = self.sift(picture.has_own_values);
        let placements = self.placements();
        let mut companions = Vec::new();
        if self.takes_sidecars() {
            companions = sidecars.for_output(self.name, &placements, picture.keeps_no_data);
        }
        Ok(Encoded {
            bytes: codec::encode(self.name, picture, &metadata, &placements, self.world())?,
            companions,
            notes,
            samples,
            stack: picture.stack.clone(),
            has_channel_axis: picture.layout.channels != Channels::Grey
                || metadata.has_channel_axis(),
            arrangement: None,
            restacked: None,
        })
    }
}
