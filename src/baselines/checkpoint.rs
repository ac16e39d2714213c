//! Ending a baseline early. None has a result to show before it is done.

use crate::base::error::Error;
use crate::base::stop::Stop;

/// Fails if work must end now.
pub(super) fn checkpoint(stop: &Stop) -> Result<(), Error> {
    match stop.reason() {
        Some(reason) => Err(Error::Unknown(reason)),
        None => Ok(()),
    }
}
