//! Label images and volumes, against an oracle written apart and against drawn cases.

#[path = "../oracle/labels.rs"]
mod oracle;
#[path = "../oracle/in_place.rs"]
mod scores;

mod drawn;
mod in_place;
mod pairing;
mod properties;
mod random;
mod tiles;
mod within;

use oracle::Dense;
