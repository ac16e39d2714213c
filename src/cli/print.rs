//! Printing that never panics, and is quiet when the reader has gone.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use tracing::Level;
use tracing_subscriber::fmt::format::FmtSpan;

use super::failure::{Exit, Failure};

/// Prints `text` and a newline on standard output.
pub fn out(text: impl Display) -> Result<(), Failure> {
    bytes(format!("{text}\n").as_bytes())
}

/// Writes to standard output.
pub fn bytes(bytes: &[u8]) -> Result<(), Failure> {
    stream(|out| out.write_all(bytes))
}

/// Lends standard output to `write`. A closed pipe is no failure; a full disk is.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::error(format_args!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints `text` and a newline on standard error, whose own faults have nowhere to be reported.
pub fn err(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints `failure` on standard error and returns its exit code.
pub fn failure(failure: &Failure) -> Exit {
    err(failure);
    failure.exit
}

/// Sends tracing spans to standard error: `debug` and above for one `-v`, everything for more.
pub fn trace(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::DEBUG,
        _ => Level::TRACE,
    };

    // This fails only if the host process has a subscriber, which then gets the spans.
    let _ = tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .with_max_level(level)
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        .try_init();
}
