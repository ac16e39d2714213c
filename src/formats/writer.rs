//! Writing small images of any kind in the terms of the file that they were made from.

use std::path::Path;

use super::error::{FileError, Result, refuse};
use super::format::Format;
use super::maps::movingai::Tileset;
use super::maps::ros::occupancy;
use super::origin::{Origin, Provenance, Values};
use super::output::files::{Destination, Output};
use super::output::tones::TwoValues;
use super::output::{ids, losses, readback};
use super::pixels::ids::MISSING;
use super::pixels::stacking::{Stack, Stacking};
use super::pixels::tones::ToneSource;
use crate::base::memory;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;

pub(crate) struct Writer<'a> {
    pub origin: &'a Origin,
    /// Of each image that was read, and how many those are.
    pub sides: [usize; 3],
    pub count: usize,
    /// Those images if they have ids, all of which an output must be able to hold.
    pub(super) inputs: &'a [LabelImage],
}

impl Writer<'_> {
    /// Checks, before any solving, that a result on `grid` could be written under this name.
    pub fn check_output(&self, path: &Path, grid: &Grid) -> Result<(), FileError> {
        let check = || {
            let destination = self.destination(path, true, Some(grid))?;
            if let Values::Ids { coding, marker } = &self.origin.values {
                ids::choose(&destination, coding, marker.as_ref(), self.inputs)?;
            }
            self.origin.check_spares_input(path)
        };
        check().map_err(|fault| fault.at(path))
    }

    /// Writes `small`, which is each image shrunk on `grid`, and says what the file lacks.
    pub fn write(
        &self,
        path: &Path,
        small: &[LabelImage],
        grid: &Grid,
    ) -> Result<Vec<String>, FileError> {
        let _span = tracing::info_span!("write").entered();
        let encode = || {
            self.origin.check_spares_input(path)?;
            self.encode(&self.destination(path, true, Some(grid))?, small, grid)
        };
        let output = encode().map_err(|fault| fault.at(path))?;
        self.origin.commit(output, path)
    }

    /// What [`write`](Self::write) would put in a file called `name`, if that needs no other.
    pub fn encode_for_stream(
        &self,
        name: &Path,
        small: &[LabelImage],
        grid: &Grid,
    ) -> Result<Output, FileError> {
        let encode = || self.encode(&self.destination(name, false, Some(grid))?, small, grid);
        encode().map_err(|fault| fault.at(name))
    }

    /// Writes `maps` of region numbers where the input lies, and says what of its coordinates is
    /// lost. They are on `grid`, or else have its size.
    #[cfg(feature = "cli")]
    pub fn write_regions(
        &self,
        path: &Path,
        maps: &[LabelImage],
        grid: Option<&Grid>,
    ) -> Result<Vec<String>, FileError> {
        let encode = || ids::encode_regions(&self.destination(path, true, grid)?, self.stack(maps));
        let mut output = encode().map_err(|fault| fault.at(path))?;
        if self.origin.format == Format::Ros {
            output.notes.push(losses::only_kept_by(Format::Ros));
        }
        self.origin.commit(output, path)
    }

    fn stack<'i>(&self, images: &'i [LabelImage]) -> Stack<'i> {
        let stacking = Stacking {
            depth: images[0].depth(),
            ..self.origin.stacking.unwrap_or(Stacking::FLAT)
        };
        Stack { images, stacking }
    }

    /// An output called `name`, if its format can hold images on `grid`, or else of the input's size.
    fn destination<'d>(
        &'d self,
        name: &'d Path,
        is_file: bool,
        grid: Option<&'d Grid>,
    ) -> Result<Destination<'d>> {
        let destination = Destination {
            is_file,
            storage: self.origin.storage(),
            grid,
            shrinks_depth: self.origin.stacking.is_some(),
            ..Destination::new(name)?
        };
        if self.count == 0 {
            refuse!("the input's images are gone, and a result is written by them");
        }
        if grid.is_some_and(|grid| grid.pixels() != self.sides) {
            refuse!("the grid is for an image of another size");
        }
        let format = destination.format;
        let of_flat_mask = self
            .origin
            .two_values()
            .filter(|_| self.origin.stacking.is_none());
        if format.is_map() && of_flat_mask.is_none() {
            refuse!("a {format} map holds one flat mask; write a .tif, .npy or .nii.gz");
        }
        destination.check_slices(self.count * grid.map_or(self.sides, Grid::size)[2])?;
        if let Some((values, grid)) = of_flat_mask.zip(grid).filter(|_| format.is_map()) {
            self.check_map(&destination, values, grid)?;
        }
        Ok(destination)
    }

    fn check_map(
        &self,
        destination: &Destination<'_>,
        values: &TwoValues,
        grid: &Grid,
    ) -> Result<()> {
        let format = destination.format;
        if values.tones.source == ToneSource::Chosen {
            refuse!("a {format} map has values of its own, so --values does not apply");
        }
        if format != Format::Ros {
            return Ok(());
        }
        if self.origin.format != Format::Ros {
            refuse!("only a ROS map has the resolution and origin that a ROS map needs");
        }
        occupancy::check_grid(grid)?;
        if !destination.is_file {
            refuse!("a ROS map is two files, and cannot go to one stream");
        }
        Ok(())
    }

    fn encode(
        &self,
        destination: &Destination<'_>,
        small: &[LabelImage],
        grid: &Grid,
    ) -> Result<Output> {
        let stack = self.stack(small);
        let values = match &self.origin.values {
            Values::Ids { coding, marker } => {
                let inks = ids::choose(destination, coding, marker.as_ref(), self.inputs)?;
                return inks.encode(destination, stack);
            }
            Values::Two(values) => values,
        };
        let mask = || small[0].mask(0, |id| id == values.label());
        let mut output = match (destination.format, &self.origin.provenance) {
            (Format::Ros, Provenance::Ros(map)) => {
                let yaml = map.yaml(destination.name, grid)?;
                let image = map.image(&mask(), values.is_inverted, grid);
                readback::check_ros(&yaml, &image, &mask(), values.is_inverted)?;
                return Ok(Output {
                    bytes: yaml,
                    companions: vec![(occupancy::image_beside(destination.name), image)],
                    notes: Vec::from_iter(map.note()),
                });
            }
            (Format::MovingAi, Provenance::MovingAi(tileset)) => {
                moving_ai(tileset, &mask(), values.is_inverted)?
            }
            _ => encode_masks(destination, values, stack)?,
        };
        if let Provenance::Ros(map) = &self.origin.provenance {
            output.notes.push(losses::only_kept_by(Format::Ros));
            let costs = map.has_costs().then(|| "its costs are lost too".to_owned());
            output.notes.extend(costs);
        }
        Ok(output)
    }
}

/// A file of the masks in `stack`, as near to their `values` as the format allows.
pub(super) fn encode_masks(
    destination: &Destination<'_>,
    values: &TwoValues,
    stack: Stack<'_>,
) -> Result<Output> {
    if destination.format != Format::MovingAi {
        return values.inks(destination, stack)?.encode(destination, stack);
    }
    let mask = stack.images[0].mask(0, |id| id == values.label());
    let mut notes = losses::of_coordinates(destination);
    if values.is_marked() && stack.has(MISSING) {
        notes.push(losses::MISSING_AS_BACKGROUND.to_owned());
    }
    let (_, _, of_legends) = destination.sift(false);
    notes.extend(of_legends);
    Ok(Output {
        notes,
        ..moving_ai(&Tileset::default(), &mask, false)?
    })
}

fn moving_ai(tileset: &Tileset, mask: &Mask, is_inverted: bool) -> Result<Output> {
    // The text grows by doubling, and is copied when it is read back.
    let _memory = memory::promise(4 * mask.width() as u64 * mask.height() as u64)?;
    let bytes = tileset.write(mask, is_inverted);
    readback::check_moving_ai(&bytes, mask, is_inverted)?;
    Ok(Output {
        bytes,
        ..Output::default()
    })
}
