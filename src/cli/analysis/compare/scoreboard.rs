//! The results at each scale, and the table of their means.
//!
//! A task is one image at one scale. Means are taken over the tasks that every method answered,
//! so that failing on hard images flatters no one. A method that answered none is left out of
//! that rule, or it would blank the table.

use std::fmt::Display;
use std::path::Path;

use indicatif::ProgressBar;

use super::args::CompareArgs;
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::table::{self, TableStyle};
use crate::cli::{input, print};

/// A column of means: its name in CSV and for a person, and the decimals that a person sees.
pub type Column = (&'static str, &'static str, usize);

/// How one method did on one task, by column.
pub type Scores = Vec<Option<f64>>;

/// The results at one scale.
pub struct Scoreboard<'a> {
    scale: String,
    methods: &'a [&'a str],
    /// What came of each method on each task.
    tasks: Vec<Vec<Result<Scores, Error>>>,
}

/// Has `score_file` add each input to a board for each scale, and prints the table. It calls one of
/// its images by this `noun`.
pub fn tabulate(
    args: &CompareArgs,
    noun: &str,
    (scales, methods, columns): (&[impl Display], &[&str], &[Column]),
    score_file: impl Fn(&Path, &mut [Scoreboard<'_>]) -> Result<(), Failure>,
) -> Result<Exit, Failure> {
    let mut boards = Vec::from_iter(scales.iter().map(|scale| Scoreboard {
        scale: scale.to_string(),
        methods,
        tasks: Vec::new(),
    }));
    let inputs = input::collect(&args.inputs)?;
    let progress = ProgressBar::new(inputs.len() as u64);
    let mut exit = Exit::Success;
    for input in progress.wrap_iter(inputs.iter()) {
        match score_file(&input.path, &mut boards) {
            Ok(()) => {}
            // Flags that are wrong for one file are wrong for all.
            Err(failure) if failure.exit == Exit::Usage => return Err(failure),
            Err(failure) => exit = progress.suspend(|| print::failure(&failure)),
        }
    }
    progress.finish_and_clear();
    if boards.iter().all(|board| board.tasks.is_empty()) {
        return Err(Failure::error(format!("there is no {noun} to compare on")));
    }

    let is_csv = args.format == TableStyle::Csv;
    let headings = columns
        .iter()
        .map(|&(key, title, _)| if is_csv { key } else { title });
    let header = ["scale", "method", "failed", "averaged"]
        .into_iter()
        .chain(headings);
    let mut rows = vec![Vec::from_iter(header.map(str::to_owned))];
    for board in &boards {
        rows.extend((0..methods.len()).map(|method| board.row(method, columns, is_csv)));
    }
    print::bytes(&table::render(&rows, 2, args.format)?)?;
    for note in boards.iter().flat_map(Scoreboard::notes) {
        print::err(format_args!("note: {note}"));
    }
    Ok(exit)
}

impl Scoreboard<'_> {
    /// Adds a task from the file `path`, with an `attempt` of each method by its row.
    pub fn add(
        &mut self,
        path: &Path,
        attempt: impl Fn(usize) -> Result<Scores, Error>,
    ) -> Result<(), Failure> {
        let counted = |row| match attempt(row) {
            // These say nothing about the method, so they are not counted against it.
            Err(
                error @ (Error::Internal(_)
                | Error::InvalidMask(_)
                | Error::SizeAboveInput { .. }
                | Error::OutOfMemory { .. }),
            ) => Err(Failure::from(error).about(path)),
            outcome => Ok(outcome),
        };
        let attempts = (0..self.methods.len()).map(counted);
        self.tasks.push(attempts.collect::<Result<_, _>>()?);
        Ok(())
    }

    fn row(&self, method: usize, columns: &[Column], is_csv: bool) -> Vec<String> {
        let compared =
            Vec::from_iter((0..self.methods.len()).filter(|&own| self.has_answered(own)));
        let common = self
            .tasks
            .iter()
            .filter(|task| compared.iter().all(|&own| task[own].is_ok()));
        let scores = Vec::from_iter(common.filter_map(|task| task[method].as_ref().ok()));
        let failures = self.tasks.iter().filter(|task| task[method].is_err());
        let mut row = vec![
            self.scale.clone(),
            self.methods[method].to_owned(),
            failures.count().to_string(),
            scores.len().to_string(),
        ];
        for (column, &(_, _, decimals)) in columns.iter().enumerate() {
            // There is no mean if one of the tasks lacks the value.
            let sum: Option<f64> = scores.iter().map(|own| own[column]).sum();
            let mean = sum
                .filter(|_| !scores.is_empty())
                .map(|sum| sum / scores.len() as f64);
            row.push(match (mean, is_csv) {
                // A program gets every digit.
                (Some(mean), true) => mean.to_string(),
                (Some(mean), false) => format!("{mean:.decimals$}"),
                (None, true) => String::new(),
                (None, false) => "-".to_owned(),
            });
        }
        row
    }

    /// Why each method that answered nothing failed on the first task.
    fn notes(&self) -> impl Iterator<Item = String> {
        let attempts = self.tasks.first().into_iter().flatten().enumerate();
        attempts.filter_map(|(method, attempt)| {
            let error = attempt
                .as_ref()
                .err()
                .filter(|_| !self.has_answered(method))?;
            let (name, scale) = (self.methods[method], &self.scale);
            Some(format!(
                "{name} answered nothing at {scale}, so the other means leave it out: {error}"
            ))
        })
    }

    fn has_answered(&self, method: usize) -> bool {
        self.tasks.iter().any(|task| task[method].is_ok())
    }
}
