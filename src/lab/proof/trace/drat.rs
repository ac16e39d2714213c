//! The text of a DRAT proof, as a solver writes it.

use std::io::{self, Write};

use crate::base::error::Error;
use crate::base::stop::Stop;

const MIB: usize = 1 << 20;
/// The longest proof, in bytes.
const LONGEST: usize = 1024 * MIB;

/// How a run that writes a proof has ended.
pub(super) enum Conclusion {
    Satisfiable,
    Refuted,
    /// The stop came first, or the proof took no more.
    Interrupted,
}

/// A proof that refuses to grow once it is too long or the stop is due.
pub(super) struct DratBuffer {
    text: Vec<u8>,
    stop: Stop,
}

impl DratBuffer {
    pub fn new(stop: &Stop) -> Self {
        Self {
            text: Vec::new(),
            stop: stop.clone(),
        }
    }

    /// Why a solver was interrupted.
    pub fn shortfall(&self) -> Error {
        if self.text.len() > LONGEST {
            let limit = LONGEST / MIB;
            return Error::TooLarge(format!("the proof would be longer than {limit} MiB"));
        }
        self.stop.error()
    }

    /// The text of a refutation, which derives the empty clause.
    pub fn finish(mut self) -> Vec<u8> {
        // A solver may leave out that last step, when loading the clauses was enough.
        let mut lines = self.text.split(|&byte| byte == b'\n');
        if !lines.any(|line| line.trim_ascii() == b"0") {
            self.text.extend(b"0\n");
        }
        self.text
    }
}

impl Write for DratBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() > LONGEST || self.stop.is_due() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
