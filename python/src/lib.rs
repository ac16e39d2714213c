//! The extension module of the Python package.
//!
//! It turns arrays and keyword arguments into the library's types, and answers into plain tuples
//! and dictionaries. Every pair that crosses it is in NumPy's order: rows, then columns.

mod argument;
mod batch;
mod failure;
mod held;
mod images;
mod interrupt;
mod keywords;
mod labels;
mod paths;
mod read;
mod region;
mod report;
mod shrink;
mod tiled;
mod topology;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// Runs the command line, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let code = toposhrink::cli::run(arguments);
        // Only a Rust `main` flushes on its way out. A closed stream has nobody left to tell.
        let _ = std::io::stdout().flush();
        code
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        command,
        failure::Unsolved,
        images::Images,
        labels::Labels,
        paths::{Planner, shortest_path},
        read::read,
        shrink::{
            downsample, output_shape, preview, preview_labels, read_and_downsample, read_and_solve,
            solve_labels,
        },
        tiled::Tiling,
        topology::{betti, check, label},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
