//! The images of one array, of either kind.

use pyo3::prelude::*;

use crate::images::Images;
use crate::labels::Labels;

#[derive(FromPyObject)]
pub enum Held<'py> {
    Masks(PyRef<'py, Images>),
    Labels(PyRef<'py, Labels>),
}
