//! Finding the data that is not part of the repository.

/// A folder of the data that lies beside the checkout. Without it a test is skipped, or under CI
/// fails.
pub fn shared(folder: &str) -> Option<std::path::PathBuf> {
    use std::io::Write;
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared")
        .join(folder);
    if !path.is_dir() {
        assert!(
            std::env::var_os("CI").is_none(),
            "{} is missing",
            path.display()
        );
        // The test runner hides what `eprintln!` prints in a test that passes.
        _ = writeln!(std::io::stderr(), "skipped: {} is missing", path.display());
        return None;
    }
    Some(path)
}
