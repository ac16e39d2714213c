//! The engine for binary images: lazy rules, independent clusters, local widening, and repair where
//! those give out.

mod branch;
mod cluster;
mod clusters;
mod effort;
mod instance;
mod relaxation;
mod repair;
pub(crate) mod search;
mod session;
mod sites;
mod widen;
