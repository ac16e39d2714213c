//! Label images and volumes, against an oracle written apart and against drawn cases.

#[path = "../oracle/labels.rs"]
mod oracle;

mod drawn;
mod pairing;
mod properties;
mod random;
mod tiles;
mod within;
