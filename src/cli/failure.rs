//! Exit codes, and the failures that lead to them.

use std::fmt::{self, Display};
use std::path::Path;

use crate::base::error::Error;
use crate::formats::error::FileError;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// Unreadable or ambiguous input, or unwritable output.
    Error = 1,
    Usage = 2,
    /// Proven to have no valid result.
    Infeasible = 3,
    /// Neither a result nor a proof that there is none.
    Unknown = 4,
    /// `check` found that the topologies differ.
    Differs = 5,
}

impl Exit {
    /// The `status` of a JSON line that reports a failure with this code.
    pub fn status(self) -> &'static str {
        match self {
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
            _ => "error",
        }
    }
}

/// Why a command, or one item of a batch, gave no result.
#[derive(Clone, Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn error(message: impl Display) -> Self {
        Self {
            exit: Exit::Error,
            message: message.to_string(),
        }
    }

    pub fn usage(message: impl Display) -> Self {
        Self {
            exit: Exit::Usage,
            message: message.to_string(),
        }
    }

    pub fn of(error: &Error) -> Self {
        let exit = match error {
            Error::InvalidOption(_) => Exit::Usage,
            Error::Infeasible(_) => Exit::Infeasible,
            Error::Unknown(_) | Error::Stuck(_) | Error::OverBudget { .. } => Exit::Unknown,
            _ => Exit::Error,
        };
        Self {
            exit,
            message: error.to_string(),
        }
    }

    /// Names the file that the failure is about.
    pub fn about(self, path: &Path) -> Self {
        Self {
            message: format!("{}: {}", path.display(), self.message),
            ..self
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.exit.status(), self.message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::of(&error)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::error(error)
    }
}
