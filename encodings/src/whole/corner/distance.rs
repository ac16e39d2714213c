//! Distances that rise along a boundary, in three notations.

use rustsat::types::Clause;

use super::boundary::Knot;
use crate::bit::Bit;
use crate::formula::Formula;

/// How a distance is written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    /// A variable for each "at least k". Unit propagation refutes a loop with no flag, at the price
    /// of a formula that is quadratic in the length of the boundary.
    Order,
    /// A variable for each binary digit. Each step adds exactly one, modulo a power of two above
    /// the longest loop, so a loop with no flag fails in the first digit that its length has set.
    Binary,
    /// The paper's own integers, for an integer program: each step becomes a [`Rise`].
    Integer,
}

/// Integer `to` is above integer `from` unless one of some literals is true.
#[derive(Clone, Debug)]
pub struct Rise {
    /// The number of the lower integer.
    pub from: usize,
    /// The number of the higher integer.
    pub to: usize,
    /// Both are at least zero and below this.
    pub bound: usize,
    /// What excuses it. No variable comes twice.
    pub unless: Clause,
}

/// The distance of node `to` is above that of node `from`, unless the corner is off or is the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub from: usize,
    pub to: usize,
    pub unless: [Bit; 2],
}

fn digits(knot: &Knot) -> usize {
    knot.longest.ilog2() as usize + 1
}

/// `count` new bits for each node of `knot`.
fn numbers(knot: &Knot, count: usize, formula: &mut Formula) -> Vec<Vec<Bit>> {
    knot.nodes
        .iter()
        .map(|_| (0..count).map(|_| Bit::Open(formula.fresh())).collect())
        .collect()
}

impl Distance {
    /// About how many clauses the distances of `knot` take.
    pub(super) fn size(self, knot: &Knot) -> u64 {
        let nodes = knot.nodes.len() as u64;
        let steps = knot.corners.len() as u64;
        match self {
            Self::Order => (nodes + steps) * knot.longest as u64,
            Self::Binary => (7 * nodes + 2 * steps) * digits(knot) as u64,
            Self::Integer => steps,
        }
    }

    /// Writes `steps` as clauses, or as `rises` over new `integers`.
    pub(super) fn write(
        self,
        knot: &Knot,
        steps: &[Step],
        formula: &mut Formula,
        (rises, integers): (&mut Vec<Rise>, &mut usize),
    ) {
        for step in steps.iter().filter(|step| step.from == step.to) {
            formula.require(step.unless);
        }
        let steps = steps.iter().filter(|step| step.from != step.to);
        match self {
            _ if knot.nodes.len() == 1 => {}
            Self::Order => order(knot, steps, formula),
            Self::Binary => binary(knot, steps, formula),
            Self::Integer => {
                let first = std::mem::replace(integers, *integers + knot.nodes.len());
                let bound = knot.longest;
                rises.extend(steps.filter_map(|step| {
                    let unless = Bit::fold(step.unless)?
                        .into_iter()
                        .collect::<Clause>()
                        .normalize()?;
                    Some(Rise {
                        from: first + step.from,
                        to: first + step.to,
                        bound,
                        unless,
                    })
                }));
            }
        }
    }
}

fn order<'a>(knot: &Knot, steps: impl Iterator<Item = &'a Step>, formula: &mut Formula) {
    let above = numbers(knot, knot.longest - 1, formula);
    for pair in above.iter().flat_map(|bits| bits.windows(2)) {
        formula.require([pair[0], !pair[1]]);
    }
    let at_least = |node: usize, distance: usize| {
        distance.checked_sub(1).map_or(Bit::TRUE, |less| {
            above[node].get(less).copied().unwrap_or(Bit::FALSE)
        })
    };
    for &Step {
        from,
        to,
        unless: [off, last],
    } in steps
    {
        for k in 0..knot.longest {
            formula.require([off, last, !at_least(from, k), at_least(to, k + 1)]);
        }
    }
}

fn binary<'a>(knot: &Knot, steps: impl Iterator<Item = &'a Step>, formula: &mut Formula) {
    let values = numbers(knot, digits(knot), formula);
    let increment = |value: &Vec<Bit>| {
        let mut carry = Bit::TRUE;
        let mut below = Bit::TRUE;
        let add = |&digit: &Bit| {
            carry = formula.all(&[carry, below]);
            below = digit;
            formula.differ(digit, carry)
        };
        value.iter().map(add).collect()
    };
    let successors: Vec<Vec<Bit>> = values.iter().map(increment).collect();
    for &Step {
        from,
        to,
        unless: [off, last],
    } in steps
    {
        for (&wanted, &digit) in successors[from].iter().zip(&values[to]) {
            formula.require([off, last, !wanted, digit]);
            formula.require([off, last, wanted, !digit]);
        }
    }
}
