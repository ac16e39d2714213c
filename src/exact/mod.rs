//! The engine for binary images: lazy rules, independent clusters, local widening, and repair where
//! those give out.
//!
//! From the top down: `search` drives Dinkelbach's method and falls back on `repair`; `relaxation`
//! is the lazy loop; `post` puts broken rules into `clusters`; `schedule` shares the work among
//! those; and each `cluster` is an instance for `solver::choice`. For one that is refuted, `blame`
//! names the cells to `widen`.

mod allowance;
mod blame;
mod cluster;
mod clusters;
mod crowd;
mod domains;
mod effort;
mod labelling;
pub(crate) mod outcome;
mod post;
mod relaxation;
mod repair;
mod schedule;
pub(crate) mod search;
mod steps;
mod widen;
