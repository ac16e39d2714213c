//! Following the links in an output's name, as opening it would.

use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// What a name stands for in the end.
#[derive(PartialEq, Eq)]
pub enum Target {
    /// A name that is no link. There need be no file of that name yet.
    Path(PathBuf),
    /// A file that this process has open, as `/dev/stdout` is.
    Descriptor(u32),
}

pub fn follow(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        if let Some(descriptor) = descriptor(&path) {
            return Ok(Target::Descriptor(descriptor));
        }
        match path.read_link() {
            Ok(next) => path = path.parent().unwrap_or(&path).join(next),
            Err(_no_link) => return Ok(Target::Path(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn descriptor(path: &Path) -> Option<u32> {
    let folder = path.parent()?;
    let lists_descriptors = ["/dev/fd", "/proc/self/fd"]
        .map(Path::new)
        .contains(&folder);
    // On some systems these are devices, and not links into that folder.
    let is_in_dev = folder == Path::new("/dev");
    match path.file_name()?.to_str()? {
        "stdout" if is_in_dev => Some(1),
        "stderr" if is_in_dev => Some(2),
        number if lists_descriptors => number.parse().ok(),
        _ => None,
    }
}
