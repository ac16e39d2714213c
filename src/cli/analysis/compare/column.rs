//! The table's columns of means.

use std::time::Duration;

use crate::cli::table::TableStyle;
use crate::metrics::reference::Metrics;

/// How one contender did on one task.
pub struct Measurement {
    pub metrics: Metrics,
    pub time: Duration,
}

pub struct Column {
    /// Its name in CSV.
    key: &'static str,
    /// Its name for a person, who is shown this many decimals.
    title: &'static str,
    decimals: usize,
    value: fn(&Measurement) -> Option<f64>,
}

impl Column {
    pub fn heading(&self, style: TableStyle) -> &'static str {
        match style {
            TableStyle::Csv => self.key,
            TableStyle::Text | TableStyle::Markdown => self.title,
        }
    }

    pub fn cell(&self, measurements: &[&Measurement], style: TableStyle) -> String {
        match (self.mean(measurements), style) {
            // A program gets every digit.
            (Some(mean), TableStyle::Csv) => mean.to_string(),
            (Some(mean), _) => format!("{mean:.*}", self.decimals),
            (None, TableStyle::Csv) => String::new(),
            (None, _) => "-".to_owned(),
        }
    }

    /// The mean, unless there are no measurements or one of them lacks the value.
    fn mean(&self, measurements: &[&Measurement]) -> Option<f64> {
        if measurements.is_empty() {
            return None;
        }
        let sum: Option<f64> = measurements.iter().copied().map(self.value).sum();
        Some(sum? / measurements.len() as f64)
    }
}

pub const COLUMNS: [Column; 10] = [
    Column {
        key: "iou",
        title: "IoU",
        decimals: 4,
        value: |it| Some(it.metrics.iou),
    },
    Column {
        key: "dice",
        title: "Dice",
        decimals: 4,
        value: |it| Some(it.metrics.dice),
    },
    Column {
        key: "precision",
        title: "precision",
        decimals: 4,
        value: |it| Some(it.metrics.precision),
    },
    Column {
        key: "recall",
        title: "recall",
        decimals: 4,
        value: |it| Some(it.metrics.recall),
    },
    Column {
        key: "cl_dice",
        title: "clDice",
        decimals: 4,
        value: |it| Some(it.metrics.cl_dice),
    },
    Column {
        key: "skeleton_recall",
        title: "skeleton",
        decimals: 4,
        value: |it| Some(it.metrics.skeleton_recall),
    },
    Column {
        key: "betti_error",
        title: "Betti error",
        decimals: 3,
        value: |it| Some(it.metrics.betti_error as f64),
    },
    Column {
        key: "same_tree",
        title: "same tree",
        decimals: 3,
        value: |it| Some(it.metrics.same_tree.into()),
    },
    Column {
        key: "ph_distance",
        title: "PH distance",
        decimals: 4,
        value: |it| it.metrics.ph_distance,
    },
    Column {
        key: "milliseconds",
        title: "ms",
        decimals: 2,
        value: |it| Some(it.time.as_secs_f64() * 1e3),
    },
];
