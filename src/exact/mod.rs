//! The engine for binary images: lazy rules, independent clusters, local widening, and repair where
//! those give out.
//!
//! From the top down: `search` drives Dinkelbach's method and falls back on `repair`; `settle` is
//! the lazy loop over a `relaxation`; `post` puts broken rules into `clusters`; `schedule` shares
//! the work among those; and each `cluster` is an instance for `solver::choice`.

mod allowance;
mod cluster;
mod clusters;
mod crowd;
mod effort;
pub(crate) mod outcome;
mod post;
mod relaxation;
mod repair;
mod schedule;
pub(crate) mod search;
mod settle;
mod sites;
mod steps;
mod widen;
