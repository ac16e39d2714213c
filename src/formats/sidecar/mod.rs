//! The files beside an image that place it in the world, or say what is missing in it.

mod names;
mod pam;
mod world;

use std::path::{Path, PathBuf};

use self::pam::Pam;
use self::world::WorldFile;
use super::codec::placement::Placements;
use super::error::{Fault, Result, refuse};
use super::file::text;
use super::format::Format;
use super::options::Value;

/// What was found beside an input.
#[derive(Clone, Debug, Default)]
pub struct Sidecars {
    world: Option<WorldFile>,
    /// The `.prj` file that goes with a world file.
    projection: Option<Vec<u8>>,
    pam: Option<Pam>,
    /// GDAL's validity mask, which is a TIFF.
    pub mask: Option<PathBuf>,
    /// Every file that was found.
    pub paths: Vec<PathBuf>,
    /// What places the image and goes to no output.
    pub dropped: Vec<String>,
}

/// Whether programs look for sidecars beside a file of `format`.
pub fn apply_to(format: Format) -> bool {
    !format.is_map() && !format.has_world() && !matches!(format, Format::Npy | Format::Npz)
}

/// The files that programs would take for sidecars of `image`, of the kinds that are written.
pub fn beside(image: &Path) -> Vec<PathBuf> {
    if !Format::of_name(image).is_some_and(|(format, _)| apply_to(format)) {
        return Vec::new();
    }
    let mut paths = names::world_files(image);
    paths.extend([names::pam(image), names::mask(image)]);
    paths.retain(|path| path.is_file());
    paths
}

/// Whether `sidecar` exists and could belong to a file other than `image`, as one can whose name
/// has only their stem.
pub fn is_anothers(sidecar: &Path, image: &Path) -> bool {
    if !sidecar.is_file() {
        return false;
    }
    let own = beside(image);
    let folder = sidecar
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let entries = std::fs::read_dir(folder.unwrap_or(Path::new(".")))
        .into_iter()
        .flatten()
        .flatten();
    entries
        .map(|entry| sidecar.with_file_name(entry.file_name()))
        .any(|other| {
            let is_owner = names::projection(&other) == sidecar
                || names::world_files(&other)
                    .iter()
                    .any(|name| name == sidecar);
            is_owner
                && other != image
                && other != sidecar
                && !own.contains(&other)
                && other != names::projection(image)
        })
}

impl Sidecars {
    /// Leaves out the world file, which programs ignore beside an image that has a transform of its
    /// own.
    pub fn forget_world(&mut self) {
        self.world = None;
        self.projection = None;
    }

    pub fn find(image: &Path) -> Result<Self> {
        let mut found = Self::default();
        if let Some(path) = found.first_of(names::world_files(image)) {
            found.world = WorldFile::parse(&read_text(&path)?);
            if found.world.is_none() {
                found
                    .dropped
                    .push(format!("{}, which is not six numbers", file_name(&path)));
            } else if let Some(path) = found.first_of([names::projection(image)]) {
                found.projection = Some(read(&path)?);
            }
        }
        if let Some(path) = found.first_of([names::pam(image)]) {
            // It may say what is missing, so the image cannot be read rightly without it.
            match Pam::parse(&read_text(&path)?) {
                Ok(pam) if !pam.has_one_no_data() => refuse!(
                    "its sidecar {} gives the bands different no-data values; give them one",
                    file_name(&path)
                ),
                Ok(pam) => {
                    found.dropped.extend(pam.dropped());
                    found.pam = Some(pam);
                }
                Err(cause) => refuse!("its sidecar {} is damaged: {cause}", file_name(&path)),
            }
        }
        found.mask = found.first_of([names::mask(image)]);
        if let Some(path) = found.first_of(names::others(image)) {
            found
                .dropped
                .push(format!("the coordinates in {}", file_name(&path)));
        }
        Ok(found)
    }

    /// The first of `paths` that is a file, which is noted as found.
    fn first_of(&mut self, paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
        let path = paths.into_iter().find(|path| path.is_file())?;
        self.paths.push(path.clone());
        Some(path)
    }

    pub fn have_coordinates(&self) -> bool {
        self.world.is_some() || self.pam.as_ref().is_some_and(Pam::has_coordinates)
    }

    pub fn no_data(&self) -> Option<Value> {
        self.pam.as_ref()?.no_data()
    }

    /// The names and bytes of the sidecars of `output`, which lies at `placements` in the input.
    pub fn for_output(
        &self,
        output: &Path,
        placements: &Placements,
        keeps_no_data: bool,
    ) -> Vec<(PathBuf, Vec<u8>)> {
        let mut files = Vec::new();
        if let Some(world) = self.world {
            files.push((
                names::world_file(output),
                world.placed(placements).to_string().into_bytes(),
            ));
        }
        if let Some(projection) = &self.projection {
            files.push((names::projection(output), projection.clone()));
        }
        if let Some(text) = self
            .pam
            .as_ref()
            .and_then(|pam| pam.placed(placements, keeps_no_data))
        {
            files.push((names::pam(output), text.into_bytes()));
        }
        files
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path)
        .map_err(|error| Fault::Refused(format!("its sidecar {}: {error}", file_name(path))))
}

fn read_text(path: &Path) -> Result<String> {
    Ok(text::decode_names(&read(path)?))
}
