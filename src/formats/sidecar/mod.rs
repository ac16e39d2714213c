//! The files beside an image that place it in the world, explain its values, or say what is missing
//! in it.

pub mod names;
mod pam;
pub mod stale;
mod vat;
mod world;

use std::path::{Path, PathBuf};

use self::pam::Pam;
use self::world::WorldFile;
use super::codec::legend::{Sieve, Subject};
use super::codec::placement::Placements;
use super::error::{Fault, Result, refuse};
use super::file::text;
use super::options::Value;
use super::pixels::dimensions::Dimension;

/// What was found beside an input.
#[derive(Clone, Debug, Default)]
pub struct Sidecars {
    world: Option<WorldFile>,
    /// The `.prj` file that goes with a world file.
    projection: Option<Vec<u8>>,
    pam: Option<Pam>,
    /// Esri's `.vat.dbf`, the `.vat.cpg` that goes with it, and its `.clr`.
    attribute_table: Option<Vec<u8>>,
    code_page: Option<Vec<u8>>,
    colour_table: Option<Vec<u8>>,
    /// GDAL's validity mask, which is a TIFF.
    pub mask: Option<PathBuf>,
    /// Every file that was found.
    pub paths: Vec<PathBuf>,
    /// What places the image and goes to no output.
    pub dropped: Vec<String>,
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
            } else {
                found.projection = found.bytes_of([names::projection(image)])?;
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
        found.attribute_table = found.bytes_of([names::attribute_table(image)])?;
        if found.attribute_table.is_some() {
            found.code_page = found.bytes_of([names::code_page(image)])?;
        }
        found.colour_table = found.bytes_of(names::colour_tables(image))?;
        if let Some(path) = found.first_of([names::style(image)]) {
            found
                .dropped
                .push(format!("the style in {}", file_name(&path)));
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

    fn bytes_of(&mut self, paths: impl IntoIterator<Item = PathBuf>) -> Result<Option<Vec<u8>>> {
        self.first_of(paths).map(|path| read(&path)).transpose()
    }

    /// Leaves only the names, colours and tags that `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        if let Some(pam) = &mut self.pam {
            pam.sift(sieve);
        }
        self.colour_table
            .take_if(|_| !sieve.keeps("the colour table", Subject::Values));
        if let Some(table) = self.attribute_table.take()
            && sieve.keeps("the attribute table", Subject::Values)
        {
            self.attribute_table = vat::without_counts(&table, sieve);
            if self.attribute_table.is_none() {
                sieve.keeps("an attribute table that cannot be read", Subject::Pixels);
            }
        }
        self.code_page.take_if(|_| self.attribute_table.is_none());
    }

    pub fn have_coordinates(&self) -> bool {
        self.world.is_some() || self.pam.as_ref().is_some_and(Pam::has_coordinates)
    }

    /// The size of a pixel along `dimension`. GDAL goes by its own file before a world file.
    pub fn spacing(&self, dimension: Dimension) -> Option<f64> {
        let of_pam = self.pam.as_ref().and_then(Pam::spacing);
        let lengths = of_pam.or(self.world.map(WorldFile::spacing))?;
        Some(lengths[dimension.in_plane()?]).filter(|length| length.is_normal())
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
        let [colour_table, _] = names::colour_tables(output);
        let copies = [
            (names::projection(output), &self.projection),
            (names::attribute_table(output), &self.attribute_table),
            (names::code_page(output), &self.code_page),
            (colour_table, &self.colour_table),
        ];
        for (path, bytes) in copies {
            files.extend(bytes.clone().map(|bytes| (path, bytes)));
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
