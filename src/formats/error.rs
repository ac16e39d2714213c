//! Why a file could not be read or written.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use crate::base::error::Error;

/// A file that could not be read or written. Its message names the file and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    path: PathBuf,
    cause: Fault,
}

impl FileError {
    /// The file.
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// A cause that does not know its file yet.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Fault {
    /// A cause in the user's terms.
    #[error("{0}")]
    Refused(String),
    /// A decoder's complaint.
    #[error("the file is damaged, or of an unsupported kind: {0}")]
    Damaged(String),
    #[error("the file ends too early; it may have been cut short")]
    Truncated,
    /// A scan was ended by its reader, which has seen enough. It never reaches the user.
    #[error("the scan was stopped")]
    Stopped,
}

pub(super) type Result<T, E = Fault> = std::result::Result<T, E>;

/// Returns a [`Fault::Refused`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::formats::error::Fault::Refused(format!($($message)+)))
    };
}
pub(super) use refuse;

impl Fault {
    /// A decoder's complaint.
    pub fn damaged(complaint: impl Display) -> Self {
        Self::Damaged(complaint.to_string().trim().to_owned())
    }

    /// An encoder's complaint.
    pub fn unwritable(complaint: impl Display) -> Self {
        Self::Refused(format!("the image cannot be encoded: {complaint}"))
    }

    /// The error of the file `path`.
    pub fn at(self, path: &Path) -> FileError {
        FileError {
            path: path.to_owned(),
            cause: self,
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Self::damaged(error),
            io::ErrorKind::OutOfMemory => Self::Refused("there is not enough memory".to_owned()),
            _ => Self::Refused(error.to_string()),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Refused(error.to_string())
    }
}

impl From<image::ImageError> for Fault {
    fn from(error: image::ImageError) -> Self {
        match error {
            image::ImageError::IoError(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}
