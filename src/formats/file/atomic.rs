//! Writing a file so that it appears whole or not at all.
//!
//! The bytes go to a temporary file in the same folder, which then takes the name. On Linux that
//! file has no name until it is complete, so not even a kill leaves a part behind. Nothing is
//! synced, which would take longer than shrinking a mask, so a power cut can.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::links::{self, Target};
use crate::formats::error::{Fault, FileError};

/// A complete temporary file, and the name that it is to take.
struct Staged {
    temporary: TempPath,
    target: PathBuf,
}

/// Writes a file that appears whole or not at all.
///
/// # Errors
/// If it cannot be written. A file that had the name is then unchanged.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    write_files(&[(path.as_ref(), bytes)])
}

/// Writes files that belong together. None takes its name until all are on disk.
pub fn write_files(files: &[(&Path, &[u8])]) -> Result<(), FileError> {
    let mut staged = Vec::new();
    for &(path, bytes) in files {
        if let Some(file) = stage(path, bytes).map_err(|error| cannot_write(path, &error))? {
            staged.push(file);
        }
    }

    for Staged { temporary, target } in staged {
        temporary
            .persist(&target)
            .map_err(|failure| cannot_write(&target, &failure.error))?;
    }
    Ok(())
}

fn cannot_write(path: &Path, error: &io::Error) -> FileError {
    Fault::Refused(format!("cannot write: {error}")).at(path)
}

/// Puts `bytes` on disk, ready to become `path`. A device or a pipe takes them at once instead.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<Staged>> {
    let existing = fs::metadata(path).ok();
    // Writing through a link keeps the link, even one to a file that is not there yet.
    let target = match links::follow(path)? {
        Target::Path(target) if existing.as_ref().is_none_or(fs::Metadata::is_file) => target,
        // What is already in a file that the shell has opened is for the shell to keep or not.
        _ => {
            File::options().append(true).open(path)?.write_all(bytes)?;
            return Ok(None);
        }
    };
    // A rename would replace a read-only file without complaint.
    if existing
        .as_ref()
        .is_some_and(|old| old.permissions().readonly())
    {
        return Err(io::ErrorKind::PermissionDenied.into());
    }

    let folder = target.parent().unwrap_or(&target);
    let temporary = match write_unnamed(folder, bytes)? {
        Some(temporary) => temporary,
        None => write_named(folder, bytes)?,
    };
    if let Some(old) = existing {
        // Some file systems have no permissions to keep.
        let _ = fs::set_permissions(&temporary, old.permissions());
    }
    Ok(Some(Staged { temporary, target }))
}

fn builder() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".toposhrink-").suffix(".tmp");
    builder
}

/// Writes a file that has its temporary name from the start.
fn write_named(folder: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let mut file = builder().make_in(folder, |name| File::create_new(name))?;
    file.as_file_mut().write_all(bytes)?;
    Ok(file.into_temp_path())
}

/// Writes a file that is named only once it is complete, if the file system can do that.
#[cfg(target_os = "linux")]
fn write_unnamed(folder: &Path, bytes: &[u8]) -> io::Result<Option<TempPath>> {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::os::fd::AsRawFd;

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let Ok(mut file) = open(folder, flags, Mode::from_raw_mode(0o666)).map(File::from) else {
        return Ok(None);
    };
    file.write_all(bytes)?;

    // Linking the descriptor itself takes a privilege, but linking its entry in /proc does not.
    let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    let linked = builder().make_in(folder, link).ok();
    Ok(linked.map(tempfile::NamedTempFile::into_temp_path))
}

#[cfg(not(target_os = "linux"))]
fn write_unnamed(_folder: &Path, _bytes: &[u8]) -> io::Result<Option<TempPath>> {
    Ok(None)
}
