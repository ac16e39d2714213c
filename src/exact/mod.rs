//! The engine for binary images: lazy rules, independent clusters, local widening, and repair where
//! those give out.
//!
//! From the top down: `search` drives Dinkelbach's method and falls back on `repair`; `settle` is
//! the lazy loop over a `relaxation`; `post` puts broken rules into `clusters`; `schedule` shares
//! the work among those; and each `cluster` is solved by `branch` or in a MaxSAT `session`.

mod allowance;
mod branch;
mod cluster;
mod clusters;
mod cores;
mod crowd;
mod effort;
mod encode;
mod instance;
pub(crate) mod outcome;
mod post;
mod relaxation;
mod repair;
mod schedule;
pub(crate) mod search;
mod session;
mod settle;
mod sites;
mod steps;
mod widen;
