//! One task, whatever solves it: what must be kept, what each choice is worth, and what counting
//! rules out.

mod ceiling;
pub(crate) mod counting;
pub(crate) mod demands;
pub(crate) mod greedy;
pub(crate) mod labels;
pub(crate) mod objective;
mod points;
pub(crate) mod simplify;
pub(crate) mod solution;
pub(crate) mod statement;
pub(crate) mod tally;
mod within;
