//! Reading and writing masks as users have them.
