//! Printing the outcomes in input order, with progress on a terminal and a count at the end.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::args::ShrinkArgs;
use super::job::OutputName;
use super::lines::{Lines, OutputStatus, ReportStyle, SKIPPED};
use super::plan::BatchPlan;
use crate::base::progress::Progress;
use crate::cli::failure::{Exit, Failure};
use crate::cli::filename::is_standard_output;
use crate::cli::{json, print, wording};
use crate::options::shared::Settings;

/// A single image shows its progress only once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(500);
/// The time between two frames of the spinner.
const TICK: Duration = Duration::from_millis(100);

pub struct Reporter {
    style: ReportStyle,
    inputs: usize,
    started: Instant,
    bar: Option<ProgressBar>,
    queue: Mutex<PrintQueue>,
}

impl Reporter {
    pub fn new(args: &ShrinkArgs, plan: &BatchPlan) -> Self {
        let style = match &plan.jobs[0].output {
            _ if args.json => ReportStyle::Json,
            OutputName::Stream(path) | OutputName::File(path) if is_standard_output(path) => {
                ReportStyle::TextOnStderr
            }
            _ => ReportStyle::Text,
        };
        let inputs = plan.jobs.len();
        let bar = progress_bar(inputs);
        Self {
            style,
            inputs,
            started: Instant::now(),
            bar,
            queue: Mutex::default(),
        }
    }

    /// Empty lines for one input, to fill in and hand to [`Self::finish`].
    pub fn lines(&self) -> Lines {
        Lines::new(self.style)
    }

    /// Has the searches of a lone input say what they are doing.
    pub fn watch(&self, settings: &mut Settings) {
        let bar = match &self.bar {
            Some(bar) if self.inputs == 1 => bar.clone(),
            _ => return,
        };
        let started = self.started;
        settings.observe(move |progress| {
            if started.elapsed() < PATIENCE {
                return;
            }
            // The spinner starts with its first message.
            if bar.message().is_empty() {
                bar.enable_steady_tick(TICK);
            }
            bar.set_message(describe(progress));
        });
    }

    /// Takes the lines of the input at `position`, and prints all that no longer wait for another.
    pub fn finish(&self, position: usize, lines: Lines) {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        queue.waiting.insert(position, lines);

        // The bar must be off the screen while lines are printed.
        if let Some(bar) = &self.bar
            && self.inputs > 1
        {
            bar.inc(1);
            bar.suspend(|| queue.flush());
        } else {
            self.clear_bar();
            queue.flush();
        }
    }

    /// Prints the count, and returns the first exit code that is not zero, in input order.
    pub fn close(self) -> Result<Exit, Failure> {
        self.clear_bar();
        let queue = self
            .queue
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);

        // A skipped output has no line of its own, so even a lone input then needs the count.
        let has_skipped = queue.counts.iter().any(|count| count.word == SKIPPED);
        if self.inputs > 1 || has_skipped {
            let counts: Vec<_> = queue
                .counts
                .iter()
                .map(|StatusCount { word, outputs }| format!("{outputs} {word}"))
                .collect();
            let files = wording::count(self.inputs, "file");
            let time = wording::duration(self.started.elapsed());
            print::err(format_args!("{files} in {time}: {}", counts.join(", ")));
        }

        match queue.print_failure {
            Some(failure) => Err(failure),
            None => Ok(queue.first_fault.unwrap_or(Exit::Success)),
        }
    }

    fn clear_bar(&self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

/// A bar for several inputs or a spinner for one, if there is a terminal that tracing leaves free.
fn progress_bar(inputs: usize) -> Option<ProgressBar> {
    if !io::stderr().is_terminal() || tracing::dispatcher::has_been_set() {
        return None;
    }
    let template = if inputs > 1 {
        "{wide_bar} {pos}/{len} files, {eta} left"
    } else {
        "{spinner} {msg}, {elapsed}"
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    Some(ProgressBar::new(inputs as u64).with_style(style))
}

fn describe(progress: Progress) -> String {
    match progress {
        Progress::Labelling => "labelling".to_owned(),
        Progress::Searching { round, clusters } => {
            format!("round {round}, {}", wording::count(clusters, "place"))
        }
        Progress::Repairing => "repairing".to_owned(),
        Progress::Deforming {
            pass,
            passes,
            stuck: 0,
        } => format!("pass {pass} of {passes}"),
        Progress::Deforming {
            pass,
            passes,
            stuck,
        } => format!(
            "pass {pass} of {passes}, making room for {}",
            wording::count(stuck, "pair")
        ),
        Progress::Polishing => "polishing".to_owned(),
        Progress::Verifying => "verifying".to_owned(),
    }
}

/// Puts the inputs back in order, and keeps count of what it has printed.
#[derive(Default)]
struct PrintQueue {
    /// Inputs that finished before an earlier one, by position.
    waiting: BTreeMap<usize, Lines>,
    /// The number of inputs printed, which is the position of the next.
    printed: usize,
    /// In the order in which each status first came up.
    counts: Vec<StatusCount>,
    first_fault: Option<Exit>,
    /// The first failure to write to standard output.
    print_failure: Option<Failure>,
}

struct StatusCount {
    word: &'static str,
    outputs: usize,
}

impl PrintQueue {
    /// Prints every input whose turn has come.
    fn flush(&mut self) {
        while let Some(lines) = self.waiting.remove(&self.printed) {
            self.print(&lines);
            for status in lines.statuses {
                self.count(status);
            }
            self.printed += 1;
        }
    }

    fn print(&mut self, lines: &Lines) {
        let printed = print::stream(|out| {
            for line in &lines.out {
                writeln!(out, "{line}")?;
            }
            for line in &lines.json {
                json::write_line(line, out)?;
            }
            Ok(())
        });
        // The images can still be written, so a failure to print is kept for the end.
        if let Err(failure) = printed {
            self.print_failure.get_or_insert(failure);
        }
        for line in &lines.err {
            print::err(line);
        }
    }

    fn count(&mut self, OutputStatus { word, exit }: OutputStatus) {
        match self.counts.iter_mut().find(|count| count.word == word) {
            Some(count) => count.outputs += 1,
            None => self.counts.push(StatusCount { word, outputs: 1 }),
        }
        if exit != Exit::Success {
            self.first_fault.get_or_insert(exit);
        }
    }
}
