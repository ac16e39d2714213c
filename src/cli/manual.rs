//! Shell completions and the manual page, made from the definition of the flags.

use clap::Command;
use clap_complete::Shell;

use super::failure::{Exit, Failure};
use super::print;

pub fn completions(mut command: Command, shell: Shell) -> Result<Exit, Failure> {
    let name = command.get_name().to_owned();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    print::bytes(&script)?;
    Ok(Exit::Success)
}

pub fn page(command: Command) -> Result<Exit, Failure> {
    let mut page = Vec::new();
    clap_mangen::Man::new(command)
        .render(&mut page)
        .map_err(Failure::error)?;
    print::bytes(&page)?;
    Ok(Exit::Success)
}
