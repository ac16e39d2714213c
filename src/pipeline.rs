//! From a mask to a verified result.

use crate::{Error, Mask, Options, Shrunk};

/// Shrinks `mask` without changing its topology.
pub fn downsample(_mask: &Mask, _options: &Options) -> Result<Shrunk, Error> {
    Err(Error::Internal("the search is not built yet".to_owned()))
}
