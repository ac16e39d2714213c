//! Printing the outcomes in input order, with progress on a terminal and a count at the end.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::outcome::{Failed, Written};
use super::plan::{Plan, Target};
use super::{ShrinkArgs, json, summary};
use crate::base::progress::Progress;
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::is_stream;
use crate::cli::print;
use crate::options::settings::Options;

/// A single image shows its progress only once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Text,
    /// Standard output carries the image.
    TextOnStderr,
    Json,
}

/// What there is to print about one input.
pub struct Lines {
    style: Style,
    out: Vec<String>,
    err: Vec<String>,
    /// A word and an exit code for each output.
    verdicts: Vec<(&'static str, Exit)>,
}

impl Lines {
    pub fn written(&mut self, written: &Written<'_>) {
        match self.style {
            Style::Text => self.out.push(summary::line(written)),
            Style::TextOnStderr => self.err.push(summary::line(written)),
            Style::Json => self
                .out
                .extend((0..written.results.len()).map(|i| json::written(written, i).to_string())),
        }
        self.verdicts
            .push((summary::status(written.results).name(), Exit::Success));
    }

    pub fn failed(&mut self, failed: &Failed<'_>) {
        self.err.push(failed.failure.to_string());
        self.record(failed, failed.failure.exit.status());
    }

    /// A person needs only the count of these.
    pub fn not_started(&mut self, failed: &Failed<'_>) {
        self.record(failed, "not started");
    }

    pub fn skipped(&mut self) {
        self.verdicts.push(("skipped", Exit::Success));
    }

    fn record(&mut self, failed: &Failed<'_>, word: &'static str) {
        self.out
            .extend((self.style == Style::Json).then(|| json::failed(failed).to_string()));
        self.verdicts.push((word, failed.failure.exit));
    }
}

#[derive(Default)]
struct State {
    /// Inputs that finished before an earlier one.
    waiting: BTreeMap<usize, Lines>,
    printed: usize,
    counts: Vec<(&'static str, usize)>,
    first_fault: Option<Exit>,
    unprintable: Option<Failure>,
}

impl State {
    fn next(&mut self) -> Option<Lines> {
        self.waiting.remove(&self.printed)
    }

    fn print(&mut self, lines: Lines) {
        if !lines.out.is_empty() {
            self.unprintable = self
                .unprintable
                .take()
                .or(print::out(lines.out.join("\n")).err());
        }
        lines.err.iter().for_each(print::err);
        for (word, exit) in lines.verdicts {
            match self.counts.iter_mut().find(|(other, _)| *other == word) {
                Some((_, count)) => *count += 1,
                None => self.counts.push((word, 1)),
            }
            self.first_fault = self.first_fault.or((exit != Exit::Success).then_some(exit));
        }
        self.printed += 1;
    }
}

pub struct Reporter {
    style: Style,
    inputs: usize,
    started: Instant,
    bar: Option<ProgressBar>,
    state: Mutex<State>,
}

impl Reporter {
    pub fn new(args: &ShrinkArgs, plan: &Plan) -> Self {
        let style = match &plan.jobs[0].target {
            _ if args.json => Style::Json,
            Target::Stream(path) if is_stream(path) || path.ends_with("stdout") => {
                Style::TextOnStderr
            }
            _ => Style::Text,
        };
        let inputs = plan.jobs.len();
        let bar = (io::stderr().is_terminal() && !tracing::dispatcher::has_been_set()).then(|| {
            let template = if inputs > 1 {
                "{wide_bar} {pos}/{len} files, {eta} left"
            } else {
                "{spinner} {msg}, {elapsed}"
            };
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(inputs as u64).with_style(style)
        });
        Self {
            style,
            inputs,
            started: Instant::now(),
            bar,
            state: Mutex::default(),
        }
    }

    pub fn lines(&self) -> Lines {
        Lines {
            style: self.style,
            out: Vec::new(),
            err: Vec::new(),
            verdicts: Vec::new(),
        }
    }

    /// Has the searches of a lone input say what they are doing.
    pub fn watch(&self, options: Options) -> Options {
        let (Some(bar), 1) = (self.bar.clone(), self.inputs) else {
            return options;
        };
        let started = self.started;
        options.on_progress(move |progress| {
            if started.elapsed() < PATIENCE {
                return;
            }
            if bar.message().is_empty() {
                bar.enable_steady_tick(Duration::from_millis(100));
            }
            bar.set_message(match progress {
                Progress::Labelling => "labelling".to_owned(),
                Progress::Searching { round, clusters } => {
                    format!("round {round}, {}", summary::count(clusters, "place"))
                }
                Progress::Repairing => "repairing".to_owned(),
                Progress::Verifying => "verifying".to_owned(),
            });
        })
    }

    /// Takes the lines of the input at `place`, and prints all that no longer wait for another.
    pub fn finish(&self, place: usize, lines: Lines) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.waiting.insert(place, lines);
        let mut flush = || {
            while let Some(lines) = state.next() {
                state.print(lines);
            }
        };
        match &self.bar {
            Some(bar) if self.inputs > 1 => {
                bar.inc(1);
                bar.suspend(flush);
            }
            bar => {
                bar.iter().for_each(ProgressBar::finish_and_clear);
                flush();
            }
        }
    }

    /// The first exit code that is not zero, in input order.
    pub fn close(self) -> Result<Exit, Failure> {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        let state = self
            .state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        if self.inputs > 1 || state.counts.iter().any(|&(word, _)| word == "skipped") {
            let counts: Vec<_> = state
                .counts
                .iter()
                .map(|(word, count)| format!("{count} {word}"))
                .collect();
            let files = summary::count(self.inputs, "file");
            let time = summary::duration(self.started.elapsed());
            print::err(format_args!("{files} in {time}: {}", counts.join(", ")));
        }
        state
            .unprintable
            .map_or(Ok(state.first_fault.unwrap_or(Exit::Success)), Err)
    }
}
