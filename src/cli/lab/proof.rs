//! `--proof`: the evidence for an infeasible result, as files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::base::error::Error;
use crate::cli::print;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::lab::map::fingerprint;
use crate::options::settings::Options;
use crate::pipeline::downsample;
use crate::result::shrunk::Shrunk;
use crate::{formats, lab};

fn unwritable(cause: impl Display) -> Error {
    Error::InvalidOption(format!("--proof: {cause}"))
}

/// Solves, and leaves the evidence in `folder` if the verdict is that nothing fits.
pub fn solve(mask: &Mask, options: &Options, folder: &Path) -> Result<Shrunk, Error> {
    std::fs::create_dir_all(folder).map_err(|error| {
        unwritable(format_args!(
            "cannot make the folder {}: {error}",
            folder.display()
        ))
    })?;
    let result = downsample(mask, options);
    let Err(Error::Infeasible(why)) = &result else {
        return result;
    };

    let stem = folder.join(name(mask, options)?);
    let write = |extension: &str, bytes: &[u8]| -> Result<PathBuf, Error> {
        let path = stem.with_extension(extension);
        formats::write_file(&path, bytes)
            .map(|()| path)
            .map_err(unwritable)
    };
    if let Some(count) = &why.count {
        print::err(format_args!(
            "proof: {}",
            write("txt", format!("{count}\n").as_bytes())?.display()
        ));
        return result;
    }
    match lab::refute(mask, options) {
        Ok(Some(refutation)) => {
            let cnf = write("cnf", &refutation.cnf)?;
            let drat = write("drat", &refutation.drat)?;
            print::err(format_args!("proof: {} {}", cnf.display(), drat.display()));
        }
        Ok(None) => {
            return Err(Error::Internal(
                "a problem that was found infeasible has a valid result".to_owned(),
            ));
        }
        Err(Error::Unknown(shortfall)) => {
            print::err(format_args!("warning: no proof was written: {shortfall}"))
        }
        Err(Error::TooLarge(why)) => {
            print::err(format_args!("warning: no proof was written: {why}"))
        }
        Err(error) => return Err(error),
    }
    result
}

/// The output's size and a fingerprint of the problem, so that no two in a batch share a name.
fn name(mask: &Mask, options: &Options) -> Result<String, Error> {
    let Options {
        scale,
        anchor,
        reach,
        max_reach,
        border,
        connectivity,
        min_area,
        variant,
        ..
    } = options;
    let settings = format!(
        "{:?}",
        (
            scale,
            anchor,
            reach,
            max_reach,
            border,
            connectivity,
            min_area,
            variant
        )
    );
    let grid = Grid::new(mask, options)?;
    Ok(format!(
        "{}x{}-{}",
        grid.width(),
        grid.height(),
        fingerprint(mask, &settings)
    ))
}
