//! The command line: the only place that prints.

/// Runs the `toposhrink` command on `args`, the first of which is the program's name, and returns
/// its exit code.
pub fn run(_args: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    2
}
