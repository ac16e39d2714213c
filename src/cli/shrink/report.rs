//! What came of one input at one scale: a line for a person, or JSON for each image and failure.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use super::kind::{Explanation, Kind};
use crate::base::fraction::ratio;
use crate::cli::failure::Failure;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::wording::{count, duration};
use crate::image::grid::{Grid, size_text};
use crate::result::report::{Field, Report, report};
use crate::result::shrunk::Status;

/// An output file.
pub struct Written<'w, 'a, K: Kind<'a>> {
    pub input: &'w K,
    /// Of the input and of the output.
    pub paths: [&'w Path; 2],
    pub request: ScaleRequest,
    pub grid: &'w Grid,
    /// One for each image.
    pub results: &'w [K::Small],
    /// Whether Ctrl-C came before it was finished.
    pub interrupted: bool,
    /// The value of `--within`, if it applies.
    pub within: Option<usize>,
    /// What it lacks of the input's coordinates, legends and missing data.
    pub losses: Vec<String>,
}

impl<'a, K: Kind<'a>> Written<'_, 'a, K> {
    /// The weakest among its images.
    pub fn status(&self) -> Status {
        let has = |weak: &Status| {
            self.results
                .iter()
                .any(|small| K::gist(small).status == *weak)
        };
        let weakest_first = [Status::Unguaranteed, Status::Lossy, Status::Feasible];
        weakest_first
            .into_iter()
            .find(has)
            .unwrap_or(Status::Optimal)
    }

    pub fn line(&self) -> String {
        let is_volume = self.input.writer().origin.stacking.is_some();
        let [from, to] =
            [self.grid.pixels(), self.grid.size()].map(|sides| size_text(sides, is_volume));
        let [input, output] = self.paths.map(Path::display);
        let gists = || self.results.iter().map(K::gist);
        // All images are taken as one.
        let iou = ratio(
            gists().map(|gist| gist.intersection).sum(),
            gists().map(|gist| gist.union).sum(),
        );
        let time = duration(gists().map(|gist| gist.elapsed).sum());
        let [kept, quality] = self.input.verdict(self.results, self.status());
        let (taken_for, reading) = self.input.reading();

        let mut parts = vec![
            format!("{input} {from} -> {output} {to}: {kept}, IoU {iou:.4}{quality}, {time}"),
            format!("{taken_for}: {reading}"),
        ];
        parts.extend(self.notes(self.results));
        parts.join("; ")
    }

    /// For standard error. JSON has it in its message too.
    pub fn warning(&self) -> Option<String> {
        let warning = self.input.warning(self.results)?;
        let (input, request) = (self.paths[0].display(), self.request);
        Some(format!(
            "warning: {input} at {} {request}: {warning}",
            request.flag()
        ))
    }

    pub fn json(&self, image: usize) -> Report {
        let mut notes = self.notes(&self.results[image..=image]);
        notes.extend(self.input.warning(&self.results[image..=image]));
        let [width, height, _] = self.grid.pixels();
        let task = report! {
            factor: factor(Some(self.request)),
            slice: (self.results.len() > 1).then_some(image),
            input_width: width,
            input_height: height,
        };
        let words = report! {
            reading: self.input.reading().1,
            message: (!notes.is_empty()).then(|| notes.join("; ")),
        };
        let result = self.input.report(image, &self.results[image]);
        report! { input: self.paths[0], output: self.paths[1] }
            .and(result.and_after("status", task))
            .and(words)
    }

    /// What else there is to say about some or all of its `results`.
    fn notes(&self, results: &[K::Small]) -> Vec<String> {
        let gists = || results.iter().map(K::gist);
        let mut notes = self.input.notes_on_input();
        notes.extend(self.losses.iter().cloned());
        if self.interrupted && gists().any(|gist| gist.status != Status::Optimal) {
            notes.push("interrupted, so this is the best result found until then".to_owned());
        }
        let widest = gists()
            .filter_map(|gist| gist.max_gap)
            .max_by_key(|gap| gap.cells);
        let gap_note = widest.zip(self.within).and_then(|(gap, within)| {
            let place = gap.place.filter(|_| gap.cells > within)?;
            let cells = count(gap.cells, "cell");
            Some(format!(
                "--within {within} gave way, to {cells} near {place}"
            ))
        });
        notes.extend(self.input.notes_on(results, gap_note));
        notes
    }
}

/// An output that was not written.
pub struct Failed<'a> {
    /// There is none if the failure concerns no one input.
    pub input: Option<&'a Path>,
    pub request: Option<ScaleRequest>,
    /// Which, if it concerns one of several.
    pub image: Option<usize>,
    pub failure: Failure,
    pub details: Report,
    /// The time that went into it.
    pub elapsed: Duration,
}

impl<'a> Failed<'a> {
    pub fn new(input: Option<&'a Path>, failure: Failure, elapsed: Duration) -> Self {
        Self {
            input,
            request: None,
            image: None,
            failure,
            details: report! { regions: Field::Regions(Vec::new()) },
            elapsed,
        }
    }

    /// The same for a search, which names its task and the flags that would help. One of several
    /// images is called by this `noun`.
    pub fn explained(mut self, noun: &str, explanation: Explanation) -> Self {
        let mut message = self.input.unwrap_or(Path::new("")).display().to_string();
        if let Some(request) = self.request {
            _ = write!(message, " at {} {request}", request.flag());
        }
        if let Some(image) = self.image {
            _ = write!(message, ", {noun} {image}");
        }
        self.failure.message = match &explanation.remedies[..] {
            [] => format!("{message}: {}", explanation.cause),
            [only] => format!("{message}: {}; try {only}", explanation.cause),
            [others @ .., last] => {
                let others = others.join(", ");
                format!("{message}: {}; try {others} or {last}", explanation.cause)
            }
        };
        if let Some(afterword) = explanation.afterword {
            _ = write!(self.failure.message, "; {afterword}");
        }
        self.details = explanation.details;
        self
    }

    pub fn json(&self) -> Report {
        report! {
            input: self.input,
            output: Field::Null,
            status: self.failure.exit.status(),
            factor: factor(self.request),
            slice: self.image,
            seconds: self.elapsed.as_secs_f64(),
            message: self.failure.message.as_str(),
        }
        .and_after("slice", self.details.clone())
    }
}

/// A number where one factor was given for all axes, `"AxB"` or `"AxBxC"` where not, and else null.
fn factor(request: Option<ScaleRequest>) -> Field {
    let Some(request @ ScaleRequest::Factors(_)) = request else {
        return Field::Null;
    };
    let text = request.to_string();
    text.parse().map_or(Field::Text(text), Field::Count)
}
