//! The subcommands that measure and use results.

use super::failure::{Exit, Failure};

#[derive(Debug, clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Result<Exit, Failure> {
    match command {}
}
