//! Maps, whose format itself says what is free, so that no foreground rule is needed.

pub mod movingai;
pub mod ros;
