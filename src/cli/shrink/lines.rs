//! What there is to print about one input, held back until the inputs before it are printed.

use super::kind::Kind;
use super::report::{Failed, Written};
use crate::cli::failure::Exit;
use crate::result::report::Report;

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
    pub json: Vec<Report>,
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

    pub fn written<'a, K: Kind<'a>>(&mut self, written: &Written<'_, 'a, K>) {
        let images = 0..written.results.len();
        match self.style {
            ReportStyle::Text => self.out.push(written.line()),
            ReportStyle::TextOnStderr => self.err.push(written.line()),
            ReportStyle::Json => self.json.extend(images.map(|image| written.json(image))),
        }
        self.err.extend(written.warning());
        self.record(written.status().name(), Exit::Success);
    }

    pub fn failed(&mut self, failed: &Failed<'_>) {
        self.err.push(failed.failure.to_string());
        self.record_failure(failed.failure.exit.status(), failed);
    }

    /// A person needs only the count of these.
    pub fn not_started(&mut self, failed: &Failed<'_>) {
        self.record_failure("not started", failed);
    }

    pub fn skipped(&mut self) {
        self.record(SKIPPED, Exit::Success);
    }

    fn record_failure(&mut self, word: &'static str, failed: &Failed<'_>) {
        self.record(word, failed.failure.exit);
        if self.style == ReportStyle::Json {
            self.json.push(failed.json());
        }
    }

    fn record(&mut self, word: &'static str, exit: Exit) {
        self.statuses.push(OutputStatus { word, exit });
    }
}
