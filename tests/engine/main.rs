//! The library against brute force, and against properties that must hold of any right answer.

#[path = "../oracle/mod.rs"]
mod oracle;

mod anytime;
mod api;
mod brute_force;
mod case;
#[cfg(feature = "formats")]
mod datasets;
mod loss;
mod properties;
mod within;
