//! What a caller gets, and the one way to it, which is through the verifier.

pub(crate) mod answer;
pub(crate) mod certify;
pub(crate) mod labels;
pub(crate) mod report;
pub(crate) mod shrunk;
