//! The brute-force oracle of the tests, compiled from their files.

#[path = "../../tests/oracle/brute.rs"]
pub mod brute;
#[path = "../../tests/oracle/draw.rs"]
pub mod draw;
#[path = "../../tests/oracle/in_place.rs"]
pub mod in_place;
#[path = "../../tests/oracle/labels.rs"]
pub mod labels;
#[path = "../../tests/oracle/thinning.rs"]
mod thinning;
#[path = "../../tests/oracle/topology.rs"]
pub mod topology;

use labels::Dense;
