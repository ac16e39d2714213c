//! The results at one scale, and their means.
//!
//! A task is one mask at that scale. Means are taken over the tasks that every contender answered,
//! so that failing on hard masks flatters no one. A contender that answered none is left out of
//! that rule, or it would blank the table.

use super::column::{COLUMNS, Measurement};
use super::contender::Contender;
use crate::base::error::Error;
use crate::cli::table::TableStyle;
use crate::options::scale::Scale;

/// The columns that say what a row is about.
pub const LABELS: [&str; 2] = ["scale", "method"];
const COUNTS: [&str; 2] = ["failed", "averaged"];

/// What came of each contender on one task.
type Attempts = Vec<Result<Measurement, Error>>;

pub fn header(style: TableStyle) -> Vec<String> {
    let means = COLUMNS.iter().map(|column| column.heading(style));
    let names = LABELS.into_iter().chain(COUNTS).chain(means);
    names.map(str::to_owned).collect()
}

pub struct Scoreboard {
    pub scale: Scale,
    contenders: Vec<Contender>,
    tasks: Vec<Attempts>,
}

impl Scoreboard {
    pub fn new(scale: Scale, contenders: &[Contender]) -> Self {
        Self {
            scale,
            contenders: contenders.to_vec(),
            tasks: Vec::new(),
        }
    }

    /// Adds a task, with its attempts in the order of the contenders.
    pub fn add(&mut self, attempts: Attempts) {
        self.tasks.push(attempts);
    }

    pub fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    /// A row for each contender.
    pub fn rows(&self, style: TableStyle) -> Vec<Vec<String>> {
        let common = self.common_tasks();
        let mut rows = Vec::new();
        for (index, contender) in self.contenders.iter().enumerate() {
            let measurements: Vec<_> = common
                .iter()
                .filter_map(|task| task[index].as_ref().ok())
                .collect();
            let mut row = vec![
                self.scale.to_string(),
                contender.name().to_owned(),
                self.failures(index).to_string(),
                measurements.len().to_string(),
            ];
            for column in &COLUMNS {
                row.push(column.cell(&measurements, style));
            }
            rows.push(row);
        }
        rows
    }

    /// Why each contender that answered nothing failed on the first task.
    pub fn notes(&self) -> Vec<String> {
        let Some(first_task) = self.tasks.first() else {
            return Vec::new();
        };
        let scale = self.scale;
        let mut notes = Vec::new();
        for (index, contender) in self.contenders.iter().enumerate() {
            if let Err(error) = &first_task[index]
                && !self.has_answered(index)
            {
                let name = contender.name();
                notes.push(format!(
                    "{name} answered nothing at {scale}, so the other means leave it out: {error}"
                ));
            }
        }
        notes
    }

    /// The tasks that the means are taken over.
    fn common_tasks(&self) -> Vec<&Attempts> {
        let compared: Vec<_> = (0..self.contenders.len())
            .filter(|&contender| self.has_answered(contender))
            .collect();
        self.tasks
            .iter()
            .filter(|task| compared.iter().all(|&contender| task[contender].is_ok()))
            .collect()
    }

    fn has_answered(&self, contender: usize) -> bool {
        self.tasks.iter().any(|task| task[contender].is_ok())
    }

    fn failures(&self, contender: usize) -> usize {
        self.tasks
            .iter()
            .filter(|task| task[contender].is_err())
            .count()
    }
}
