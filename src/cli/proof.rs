//! `--proof`: the evidence for an infeasible result, as files.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use super::print;
use crate::base::error::Error;
use crate::formats::file::atomic::write_file;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::lab::map::fingerprint;
use crate::lab::proof::refute;
use crate::options::scale::Scale;
use crate::options::settings::Options;
use crate::pipeline::masks::downsample;
use crate::result::shrunk::Shrunk;

/// Solves. If nothing fits and there is a `folder`, leaves the evidence in it.
pub fn solve(mask: &Mask, options: &Options, folder: Option<&Path>) -> Result<Shrunk, Error> {
    let Some(folder) = folder else {
        return downsample(mask, options);
    };
    // The folder comes first, so that no search is wasted.
    fs::create_dir_all(folder).map_err(|error| {
        let folder = folder.display();
        unwritable(format_args!("cannot make the folder {folder}: {error}"))
    })?;

    let result = downsample(mask, options);
    if let Err(Error::Infeasible(why)) = &result {
        let stem = folder.join(name(mask, options)?);
        match &why.count {
            Some(count) => write_count(&stem, count)?,
            None => write_refutation(&stem, mask, options)?,
        }
    }
    result
}

/// Writes a counting argument, which a person can check without a solver.
fn write_count(stem: &Path, count: &str) -> Result<(), Error> {
    let path = write(stem, "txt", format!("{count}\n").as_bytes())?;
    print::err(format_args!("proof: {}", path.display()));
    Ok(())
}

/// Writes a formula and its refutation, or warns that they are too costly to find.
fn write_refutation(stem: &Path, mask: &Mask, options: &Options) -> Result<(), Error> {
    match refute(mask, options) {
        Ok(Some(refutation)) => {
            let cnf = write(stem, "cnf", &refutation.cnf)?;
            let drat = write(stem, "drat", &refutation.drat)?;
            print::err(format_args!("proof: {} {}", cnf.display(), drat.display()));
        }
        Ok(None) => {
            let fault = "a problem that was found infeasible has a valid result";
            return Err(Error::Internal(fault.to_owned()));
        }
        Err(Error::Unknown(shortfall)) => warn_unproven(shortfall),
        Err(Error::TooLarge(why)) => warn_unproven(why),
        Err(error) => return Err(error),
    }
    Ok(())
}

fn warn_unproven(cause: impl Display) {
    print::err(format_args!("warning: no proof was written: {cause}"));
}

fn write(stem: &Path, extension: &str, bytes: &[u8]) -> Result<PathBuf, Error> {
    let path = stem.with_extension(extension);
    write_file(&path, bytes).map_err(unwritable)?;
    Ok(path)
}

fn unwritable(cause: impl Display) -> Error {
    Error::InvalidOption(format!("--proof: {cause}"))
}

/// The output's size and a fingerprint of the problem, so that no two in a batch share a name.
fn name(mask: &Mask, options: &Options) -> Result<String, Error> {
    // These decide whether anything fits. Their `Debug` text goes into the fingerprint.
    let scale = match options.shared.scale {
        Scale::Factors([across, down, _]) => format!("Factors({across}, {down})"),
        Scale::Size([width, height, _]) => format!("Size({width}, {height})"),
    };
    let settings = (
        format_args!("{scale}"),
        &options.shared.anchor,
        &options.reach,
        &options.max_reach,
        &options.shared.border,
        &options.shared.connectivity,
        &options.shared.min_area,
        &options.variant,
    );
    let grid = Grid::new(mask, options)?;
    let fingerprint = fingerprint(mask, &format!("{settings:?}"));
    Ok(format!("{}x{}-{fingerprint}", grid.width(), grid.height()))
}
