//! What there is to print about one input, held back until the inputs before it are printed.

use crate::cli::failure::{Exit, Failure};
use crate::cli::json_line::JsonLine;
use crate::result::shrunk::Status;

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

    /// An output, as a `line` for a person or as `json` for each of its images.
    pub fn written(
        &mut self,
        status: Status,
        line: impl FnOnce() -> String,
        json: impl FnOnce() -> Vec<JsonLine>,
    ) {
        match self.style {
            ReportStyle::Text => self.out.push(line()),
            ReportStyle::TextOnStderr => self.err.push(line()),
            ReportStyle::Json => self.json.extend(json()),
        }
        self.record(status.name(), Exit::Success);
    }

    pub fn failed(&mut self, failure: &Failure, json: JsonLine) {
        self.err.push(failure.to_string());
        self.record_failure(failure.exit.status(), failure.exit, json);
    }

    /// A person needs only the count of these.
    pub fn not_started(&mut self, failure: &Failure, json: JsonLine) {
        self.record_failure("not started", failure.exit, json);
    }

    pub fn skipped(&mut self) {
        self.record(SKIPPED, Exit::Success);
    }

    fn record_failure(&mut self, word: &'static str, exit: Exit, json: JsonLine) {
        self.record(word, exit);
        if self.style == ReportStyle::Json {
            self.json.push(json);
        }
    }

    fn record(&mut self, word: &'static str, exit: Exit) {
        self.statuses.push(OutputStatus { word, exit });
    }
}
