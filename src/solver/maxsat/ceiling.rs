//! An upper bound on a weighted sum of literals, which can be moved without encoding the sum again.
//!
//! Small sums use the dynamic polynomial watchdog (Paxian, Reimer and Becker 2018), which
//! propagates well and is quadratic in the terms. Large ones use a network of adders (Warners
//! 1998), which is linear. rustsat's adder keeps a table with an entry for every value below the
//! bound, and IoU weights take bounds into the billions, so that network is built here.

use std::collections::VecDeque;

use rustsat::encodings::pb::{BoundUpper, BoundUpperIncremental, DynamicPolyWatchdog};
use rustsat::types::Lit;
use toposhrink_encodings::{Bit, Formula};

use crate::base::error::Error;
use crate::base::tuning::maxsat::WATCHDOG_SIZE;
use crate::solver::sat::backend::failure;

pub(super) struct Ceiling {
    /// What divides every weight.
    unit: u64,
    sum: Sum,
}

enum Sum {
    Watchdog(Box<DynamicPolyWatchdog>),
    /// The binary digits, lowest first.
    Digits(Vec<Bit>),
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Ceiling {
    /// Over `terms`, in which no variable comes twice.
    pub fn new(mut terms: Vec<(Lit, u64)>, formula: &mut Formula) -> Self {
        // Both encodings grow with the digits of the weights.
        let unit = terms.iter().map(|&(_, weight)| weight).fold(0, gcd).max(1);
        for (_, weight) in &mut terms {
            *weight /= unit;
        }

        let columns = columns(&terms);
        let size: u64 = columns
            .iter()
            .map(|column| (column.len() as u64).pow(2))
            .sum();
        let total: u64 = terms.iter().map(|&(_, weight)| weight).sum();
        let sum = if terms.len() > 1 && size <= WATCHDOG_SIZE && usize::try_from(total).is_ok() {
            let terms = terms
                .iter()
                .map(|&(literal, weight)| (literal, weight as usize));
            Sum::Watchdog(Box::new(terms.collect()))
        } else {
            Sum::Digits(add(columns, formula))
        };
        Self { unit, sum }
    }

    /// Assumptions under which the sum is at most `bound`.
    pub fn at_most(&mut self, bound: u64, formula: &mut Formula) -> Result<Vec<Lit>, Error> {
        let bound = bound / self.unit;
        match &mut self.sum {
            Sum::Watchdog(watchdog) => {
                let bound = usize::try_from(bound).unwrap_or(usize::MAX - 1);
                watchdog
                    .encode_ub_change(bound..=bound, &mut formula.clauses, &mut formula.variables)
                    .map_err(failure)?;
                watchdog.enforce_ub(bound).map_err(failure)
            }
            Sum::Digits(digits) if u128::from(bound) >> digits.len() > 0 => Ok(Vec::new()),
            Sum::Digits(digits) => {
                // The sum is too large if it has a digit that the bound lacks, and all that it has
                // above.
                let selector = formula.fresh();
                let mut above = Vec::new();
                for (place, &digit) in digits.iter().enumerate().rev() {
                    if u128::from(bound) >> place & 1 == 1 {
                        above.push(!digit);
                    } else {
                        formula
                            .require(above.iter().copied().chain([!digit, Bit::Open(!selector)]));
                    }
                }
                Ok(vec![selector])
            }
        }
    }
}

/// For each binary place, the literals whose weights have it set.
fn columns(terms: &[(Lit, u64)]) -> VecDeque<VecDeque<Bit>> {
    let heaviest = terms.iter().map(|&(_, weight)| weight).max().unwrap_or(0);
    let column = |place| {
        let members = terms
            .iter()
            .filter(|&&(_, weight)| (weight >> place) & 1 == 1);
        members.map(|&(literal, _)| Bit::Open(literal)).collect()
    };
    (0..u64::BITS - heaviest.leading_zeros())
        .map(column)
        .collect()
}

/// The digits of the sum of `columns`.
fn add(mut columns: VecDeque<VecDeque<Bit>>, formula: &mut Formula) -> Vec<Bit> {
    let mut digits = Vec::new();
    while let Some(mut column) = columns.pop_front() {
        while column.len() > 1 {
            // A full adder: three bits become one of this place and a carry to the next.
            let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(Bit::FALSE));
            let partial = formula.differ(a, b);
            let carry = Bit::Open(formula.fresh());
            for (x, y) in [(a, b), (a, c), (b, c)] {
                formula.require([!x, !y, carry]);
                formula.require([x, y, !carry]);
            }
            column.push_back(formula.differ(partial, c));
            columns.resize_with(columns.len().max(1), VecDeque::new);
            columns[0].push_back(carry);
        }
        digits.push(column.pop_front().unwrap_or(Bit::FALSE));
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stop::Stop;
    use crate::options::variant::Solver;
    use crate::solver::sat::backend::Answer;
    use crate::solver::sat::oracle::Oracle;

    #[test]
    fn both_sums_allow_exactly_what_is_within_the_bound() {
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..120 {
            let mut oracle = Oracle::new(Solver::default(), &Stop::default()).unwrap();
            let heaviest = 1_u64 << [1, 4, 40][round % 3];
            let unit = random.u64(1..4);
            let terms: Vec<_> = (0..round % 7)
                .map(|_| (oracle.formula.fresh(), unit * random.u64(1..=heaviest)))
                .collect();
            let digits = Ceiling {
                unit: 1,
                sum: Sum::Digits(add(columns(&terms), &mut oracle.formula)),
            };
            for mut ceiling in [Ceiling::new(terms.clone(), &mut oracle.formula), digits] {
                for _ in 0..12 {
                    let paid: Vec<bool> = terms.iter().map(|_| random.bool()).collect();
                    let sum: u64 = terms
                        .iter()
                        .zip(&paid)
                        .map(|(term, &paid)| term.1 * u64::from(paid))
                        .sum();
                    let bound = (sum + random.u64(0..3)).saturating_sub(1);
                    let mut assumptions = ceiling.at_most(bound, &mut oracle.formula).unwrap();
                    assumptions.extend(
                        terms
                            .iter()
                            .zip(&paid)
                            .map(|(term, &paid)| if paid { term.0 } else { !term.0 }),
                    );
                    let answer = oracle.solve(&assumptions, u64::MAX, u64::MAX).unwrap();
                    assert_eq!(
                        answer == Answer::Sat,
                        sum <= bound,
                        "{terms:?} {paid:?} {bound}"
                    );
                }
            }
        }
    }
}
