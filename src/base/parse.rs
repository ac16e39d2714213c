//! Reading the value of an enum from its name.

use super::region::RegionKind;

/// Gives `FromStr` to an enum that is `named!`. An error speaks of it as `$what`.
macro_rules! parsed_by_name {
    ($type:ident, $what:literal) => {
        impl std::str::FromStr for $type {
            type Err = $crate::base::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                if let Some(&value) = Self::ALL.iter().find(|value| value.name() == text) {
                    return Ok(value);
                }
                let names: Vec<_> = Self::ALL.iter().map(|value| value.name()).collect();
                let names = names.join(", ");
                let fault = format!("{} must be one of {names}, not {text:?}", $what);
                Err($crate::base::error::Error::InvalidOption(fault))
            }
        }
    };
}
pub(crate) use parsed_by_name;

// Errors describe regions, so the file that defines this type cannot return one.
parsed_by_name!(RegionKind, "the kind");
