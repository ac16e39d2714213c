//! The main command on label images and volumes.

mod report;
pub(super) mod run;
