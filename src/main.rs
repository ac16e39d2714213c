//! The `toposhrink` command.

fn main() -> std::process::ExitCode {
    toposhrink::cli::run(std::env::args_os()).into()
}
