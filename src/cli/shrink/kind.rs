//! What a job needs to know of its kind of input. All else is the same for every kind.

use std::path::Path;
use std::time::Duration;

use super::args::ShrinkArgs;
use crate::base::error::Error;
use crate::cli::failure::Failure;
use crate::cli::flags::scale::ScaleRequest;
use crate::formats::error::FileError;
use crate::formats::preview::Preview;
use crate::formats::writer::Writer;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::options::scale::Scale;
use crate::options::shared::Settings;
use crate::result::report::Report;
use crate::result::shrunk::Status;
use crate::verify::gap::Gap;

/// What every kind of result says.
#[derive(Clone, Copy)]
pub struct Gist {
    pub status: Status,
    pub intersection: u64,
    pub union: u64,
    pub max_gap: Option<Gap>,
    pub elapsed: Duration,
}

/// A search that gave no result, as its user is to hear of it.
pub struct Explanation {
    pub cause: String,
    /// What to try, starting with what gives up the least.
    pub remedies: Vec<String>,
    /// What to say after those.
    pub afterword: Option<String>,
    /// For JSON.
    pub details: Report,
}

/// An input that has been read: one or more images of one size, each a problem of its own.
pub trait Kind<'a>: Sized + Sync {
    type Options: Sync;
    type Small: Send;

    /// What a message calls one of several images.
    const IMAGE: &'static str;

    fn read(args: &'a ShrinkArgs, path: &Path) -> Result<Self, Failure>;

    fn writer(&self) -> Writer<'_>;

    fn options(&self, scale: Scale) -> Result<Self::Options, Failure>;

    fn settings(options: &mut Self::Options) -> &mut Settings;

    fn solve(&self, image: usize, options: &Self::Options) -> Result<Self::Small, Error>;

    fn explain(&self, error: Error, request: ScaleRequest, options: &Self::Options) -> Explanation;

    /// The `results` of all its images, as the writer takes them for a file called `name`.
    fn images(
        &self,
        results: &[Self::Small],
        grid: &Grid,
        name: &Path,
    ) -> Result<Vec<LabelImage>, FileError>;

    /// The region numbers of one of its images.
    fn regions_of_input(&self, image: usize) -> LabelImage;

    /// Those of the result for that `image`.
    fn regions_of(&self, image: usize, options: &Self::Options, small: &Self::Small) -> LabelImage;

    /// Adds the one of `results` that has most to show.
    fn draw(
        &self,
        preview: &mut Preview,
        options: &Self::Options,
        results: &[Self::Small],
    ) -> Result<(), Error>;

    fn gist(small: &Self::Small) -> Gist;

    /// The fields of JSON for the result of one `image`.
    fn report(&self, image: usize, small: &Self::Small) -> Report;

    /// What its values were taken for, and how.
    fn reading(&self) -> (&'static str, String);

    /// What `results` keep, and then how good they are, to stand before and after their IoU.
    fn verdict(&self, results: &[Self::Small], status: Status) -> [String; 2];

    /// Why some or all of its `results` may be of no use.
    fn warning(&self, _results: &[Self::Small]) -> Option<String> {
        None
    }

    /// What else there is to say about the input.
    fn notes_on_input(&self) -> Vec<String>;

    /// The same for some or all of its `results`. Any `gap_note` goes among them.
    fn notes_on(&self, results: &[Self::Small], gap_note: Option<String>) -> Vec<String>;
}
