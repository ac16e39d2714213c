//! The results at one scale, and their means.
//!
//! Means are taken over the tasks that every contender answered, so that failing on hard masks
//! flatters no one. A contender that answered none is left out of that rule, or it would blank the
//! table.

use std::time::Duration;

use super::contender::Contender;
use crate::base::error::Error;
use crate::cli::analysis::table::Style;
use crate::cli::scale::Scale;
use crate::metrics::reference::Metrics;

pub struct Answer {
    pub metrics: Metrics,
    pub time: Duration,
}

/// A column of means.
struct Column {
    /// Its name in CSV.
    key: &'static str,
    /// Its name for a person, who is shown this many decimals.
    title: &'static str,
    decimals: usize,
    value: fn(&Answer) -> Option<f64>,
}

const COLUMNS: [Column; 10] = [
    Column {
        key: "iou",
        title: "IoU",
        decimals: 4,
        value: |a| Some(a.metrics.iou),
    },
    Column {
        key: "dice",
        title: "Dice",
        decimals: 4,
        value: |a| Some(a.metrics.dice),
    },
    Column {
        key: "precision",
        title: "precision",
        decimals: 4,
        value: |a| Some(a.metrics.precision),
    },
    Column {
        key: "recall",
        title: "recall",
        decimals: 4,
        value: |a| Some(a.metrics.recall),
    },
    Column {
        key: "cl_dice",
        title: "clDice",
        decimals: 4,
        value: |a| Some(a.metrics.cl_dice),
    },
    Column {
        key: "skeleton_recall",
        title: "skeleton",
        decimals: 4,
        value: |a| Some(a.metrics.skeleton_recall),
    },
    Column {
        key: "betti_error",
        title: "Betti error",
        decimals: 3,
        value: |a| Some(a.metrics.betti_error as f64),
    },
    Column {
        key: "same_tree",
        title: "same tree",
        decimals: 3,
        value: |a| Some(a.metrics.same_tree.into()),
    },
    Column {
        key: "ph_distance",
        title: "PH distance",
        decimals: 4,
        value: |a| a.metrics.ph_distance,
    },
    Column {
        key: "milliseconds",
        title: "ms",
        decimals: 2,
        value: |a| Some(a.time.as_secs_f64() * 1e3),
    },
];

pub fn header(style: Style) -> Vec<String> {
    let means = COLUMNS.iter().map(|column| {
        if style == Style::Csv {
            column.key
        } else {
            column.title
        }
    });
    ["scale", "method", "failed", "averaged"]
        .into_iter()
        .chain(means)
        .map(str::to_owned)
        .collect()
}

pub struct Tally {
    pub scale: Scale,
    contenders: Vec<Contender>,
    /// For each task, each contender's outcome.
    tasks: Vec<Vec<Result<Answer, Error>>>,
}

impl Tally {
    pub fn new(scale: Scale, contenders: &[Contender]) -> Self {
        Self {
            scale,
            contenders: contenders.to_vec(),
            tasks: Vec::new(),
        }
    }

    pub fn add(&mut self, outcomes: Vec<Result<Answer, Error>>) {
        self.tasks.push(outcomes);
    }

    pub fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    fn failures(&self, contender: usize) -> usize {
        self.tasks
            .iter()
            .filter(|task| task[contender].is_err())
            .count()
    }

    pub fn rows(&self, style: Style) -> Vec<Vec<String>> {
        let compared: Vec<usize> = (0..self.contenders.len())
            .filter(|&i| self.failures(i) < self.tasks.len())
            .collect();
        let common: Vec<_> = self
            .tasks
            .iter()
            .filter(|task| compared.iter().all(|&i| task[i].is_ok()))
            .collect();
        let row = |(i, contender): (usize, &Contender)| {
            let answers: Vec<&Answer> = common
                .iter()
                .filter_map(|task| task[i].as_ref().ok())
                .collect();
            let mean = |column: &Column| {
                let sum: Option<f64> = answers.iter().map(|answer| (column.value)(answer)).sum();
                match (
                    sum.filter(|_| !answers.is_empty())
                        .map(|sum| sum / answers.len() as f64),
                    style,
                ) {
                    (Some(mean), Style::Csv) => mean.to_string(),
                    (Some(mean), _) => format!("{mean:.*}", column.decimals),
                    (None, Style::Csv) => String::new(),
                    (None, _) => "-".to_owned(),
                }
            };
            let scale = self.scale.to_string();
            let name = contender.name().to_owned();
            let counts = [self.failures(i), answers.len()].map(|count| count.to_string());
            [scale, name]
                .into_iter()
                .chain(counts)
                .chain(COLUMNS.iter().map(mean))
                .collect()
        };
        self.contenders.iter().enumerate().map(row).collect()
    }

    /// Why each contender that answered nothing failed on the first task.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let silent = self
            .contenders
            .iter()
            .enumerate()
            .filter(|&(i, _)| self.failures(i) == self.tasks.len());
        silent.filter_map(|(i, contender)| {
            let error = self.tasks.first()?[i].as_ref().err()?;
            Some(format!(
                "{} answered nothing at {}, so the other means leave it out: {error}",
                contender.name(),
                self.scale
            ))
        })
    }
}
