//! What there is to print about one input, held back until the inputs before it are printed.

use super::outcome::{Failed, Written};
use super::{json, summary};
use crate::cli::failure::Exit;
use crate::cli::json_line::JsonLine;

/// The word for an output that `--skip-existing` left alone.
pub const SKIPPED: &str = "skipped";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReportStyle {
    Text,
    /// Standard output carries the image.
    TextOnStderr,
    Json,
}

/// How one output ended.
pub struct OutputStatus {
    /// What the count at the end calls it.
    pub word: &'static str,
    pub exit: Exit,
}

pub struct Lines {
    style: ReportStyle,
    pub out: Vec<String>,
    pub json: Vec<JsonLine>,
    pub err: Vec<String>,
    pub statuses: Vec<OutputStatus>,
}

impl Lines {
    pub fn new(style: ReportStyle) -> Self {
        Self {
            style,
            out: Vec::new(),
            json: Vec::new(),
            err: Vec::new(),
            statuses: Vec::new(),
        }
    }

    pub fn written(&mut self, written: &Written<'_>) {
        match self.style {
            ReportStyle::Text => self.out.push(summary::line(written)),
            ReportStyle::TextOnStderr => self.err.push(summary::line(written)),
            ReportStyle::Json => {
                for slice in 0..written.results.len() {
                    self.json.push(json::written(written, slice));
                }
            }
        }
        self.record(summary::status(written.results).name(), Exit::Success);
    }

    pub fn failed(&mut self, failed: Failed<'_>) {
        self.err.push(failed.failure.to_string());
        let word = failed.failure.exit.status();
        self.record_failure(failed, word);
    }

    /// A person needs only the count of these.
    pub fn not_started(&mut self, failed: Failed<'_>) {
        self.record_failure(failed, "not started");
    }

    pub fn skipped(&mut self) {
        self.record(SKIPPED, Exit::Success);
    }

    fn record_failure(&mut self, failed: Failed<'_>, word: &'static str) {
        self.record(word, failed.failure.exit);
        if self.style == ReportStyle::Json {
            self.json.push(json::failed(failed));
        }
    }

    fn record(&mut self, word: &'static str, exit: Exit) {
        self.statuses.push(OutputStatus { word, exit });
    }
}
