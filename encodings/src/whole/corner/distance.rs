//! Distances that rise along a boundary, in three notations.

use rustsat::types::Clause;

use super::boundary::StrongComponent;
use crate::bit::Bit;
use crate::formula::Formula;
use crate::whole::encoder::Rise;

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

/// The distance of node `to` is above that of node `from`, unless the corner is off or is the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub from: usize,
    pub to: usize,
    pub off: Bit,
    pub last: Bit,
}

/// The part of a model that is left to an integer program.
#[derive(Debug, Default)]
pub(super) struct Integers {
    /// The integers given out so far.
    count: usize,
    pub rises: Vec<Rise>,
}

impl Distance {
    /// About how many clauses the distances of `component` take.
    pub(super) fn size(self, component: &StrongComponent) -> u64 {
        /// An AND gate for the carry and an XOR gate for the sum.
        const HALF_ADDER: u64 = 3 + 4;
        /// An implication each way.
        const EQUALITY: u64 = 2;

        let nodes = component.nodes.len() as u64;
        let steps = component.corners.len() as u64;
        match self {
            Self::Order => (nodes + steps) * component.longest as u64,
            Self::Binary => (HALF_ADDER * nodes + EQUALITY * steps) * digits(component) as u64,
            Self::Integer => steps,
        }
    }

    /// Writes `steps` as clauses, or as rises between new `integers`.
    pub(super) fn write(
        self,
        component: &StrongComponent,
        steps: &[Step],
        formula: &mut Formula,
        integers: &mut Integers,
    ) {
        // No distance is above itself, so a self-loop needs none.
        for step in steps.iter().filter(|step| step.from == step.to) {
            formula.require([step.off, step.last]);
        }
        if component.nodes.len() == 1 {
            return;
        }

        let steps = steps.iter().copied().filter(|step| step.from != step.to);
        match self {
            Self::Order => write_order(component, steps, formula),
            Self::Binary => write_binary(component, steps, formula),
            Self::Integer => write_integer(component, steps, integers),
        }
    }
}

/// The binary digits of a distance, whose modulus must be above the longest loop.
fn digits(component: &StrongComponent) -> usize {
    component.longest.ilog2() as usize + 1
}

/// `count` new bits for each node of `component`.
fn fresh_bits(component: &StrongComponent, count: usize, formula: &mut Formula) -> Vec<Vec<Bit>> {
    component
        .nodes
        .iter()
        .map(|_| (0..count).map(|_| Bit::Open(formula.fresh())).collect())
        .collect()
}

fn write_order(
    component: &StrongComponent,
    steps: impl Iterator<Item = Step>,
    formula: &mut Formula,
) {
    // Bit `k` of a node says that its distance is above `k`, and so implies the bit before it.
    let above = fresh_bits(component, component.longest - 1, formula);
    for pair in above.iter().flat_map(|bits| bits.windows(2)) {
        formula.require([pair[0], !pair[1]]);
    }

    let at_least = |node: usize, distance: usize| match distance {
        0 => Bit::TRUE,
        _ => above[node].get(distance - 1).copied().unwrap_or(Bit::FALSE),
    };
    for step in steps {
        for distance in 0..component.longest {
            let before = at_least(step.from, distance);
            let after = at_least(step.to, distance + 1);
            formula.require([step.off, step.last, !before, after]);
        }
    }
}

fn write_binary(
    component: &StrongComponent,
    steps: impl Iterator<Item = Step>,
    formula: &mut Formula,
) {
    // All the steps that leave a node share its incrementer.
    let values = fresh_bits(component, digits(component), formula);
    let successors: Vec<Vec<Bit>> = values
        .iter()
        .map(|value| increment(value, formula))
        .collect();

    for step in steps {
        for (&wanted, &digit) in successors[step.from].iter().zip(&values[step.to]) {
            formula.require([step.off, step.last, !wanted, digit]);
            formula.require([step.off, step.last, wanted, !digit]);
        }
    }
}

/// The digits of `value` plus one, lowest first, by a ripple of half adders. It wraps round.
fn increment(value: &[Bit], formula: &mut Formula) -> Vec<Bit> {
    let mut sum = Vec::with_capacity(value.len());
    let mut carry = Bit::TRUE;
    let mut lower_digit = Bit::TRUE;
    for &digit in value {
        carry = formula.all(&[carry, lower_digit]);
        sum.push(formula.differ(digit, carry));
        lower_digit = digit;
    }
    sum
}

fn write_integer(
    component: &StrongComponent,
    steps: impl Iterator<Item = Step>,
    integers: &mut Integers,
) {
    let first = integers.count;
    integers.count += component.nodes.len();

    for step in steps {
        // A step is always excused if a constant satisfies its clause, or that is a tautology.
        let Some(literals) = Bit::fold([step.off, step.last]) else {
            continue;
        };
        let Some(unless) = Clause::from_iter(literals).normalize() else {
            continue;
        };
        integers.rises.push(Rise {
            from: first + step.from,
            to: first + step.to,
            bound: component.longest,
            unless,
        });
    }
}
