//! OLL against trying every assignment.

use fastrand::Rng;

use super::*;
use crate::base::stop::Stop;
use crate::options::variant::Solver;

/// A formula in a solver, with a copy to enumerate.
struct Case {
    oll: Oll,
    oracle: Oracle,
    clauses: Vec<Vec<Lit>>,
    /// What each variable costs when it is true.
    weights: Vec<u64>,
    /// The least cost of a model that the search has shown since the last clause.
    least: u64,
}

impl Case {
    fn new(weights: Vec<u64>) -> Self {
        let mut oracle = Oracle::new(Solver::default(), &Stop::default()).unwrap();
        let mut oll = Oll::default();
        for &weight in &weights {
            oll.charge(oracle.formula.fresh(), weight);
        }
        Self {
            oll,
            oracle,
            clauses: Vec::new(),
            weights,
            least: u64::MAX,
        }
    }

    fn add(&mut self, clause: Vec<Lit>) {
        self.oracle.formula.add(clause.iter().copied());
        self.clauses.push(clause);
        self.least = u64::MAX;
    }

    /// Mostly positive literals, so that costs have to be paid.
    fn add_random(&mut self, rng: &mut Rng) {
        let variables = self.weights.len() as u32;
        let length = rng.usize(2..5);
        self.add(
            (0..length)
                .map(|_| Lit::new(rng.u32(..variables), rng.u8(..5) == 0))
                .collect(),
        );
    }

    fn minimise(&mut self, limit: u64) -> Verdict {
        let mut on_model = |oracle: &Oracle| {
            let cost = cost(&self.weights, |variable| {
                oracle.value(Lit::positive(variable as u32))
            });
            self.least = self.least.min(cost);
            self.least
        };
        self.oll
            .minimise(&mut self.oracle, limit, &mut on_model)
            .unwrap()
    }

    fn brute_force(&self) -> Option<u64> {
        let cost_if_model = |bits: u32| {
            let is_true = |variable: usize| (bits >> variable) & 1 == 1;
            let holds = |literal: &Lit| is_true(literal.vidx()) == literal.is_pos();
            let is_model = self.clauses.iter().all(|clause| clause.iter().any(holds));
            is_model.then(|| cost(&self.weights, is_true))
        };
        (0..1 << self.weights.len()).filter_map(cost_if_model).min()
    }
}

fn cost(weights: &[u64], is_true: impl Fn(usize) -> bool) -> u64 {
    (0..weights.len())
        .filter(|&variable| is_true(variable))
        .map(|variable| weights[variable])
        .sum()
}

fn random_case(rng: &mut Rng) -> Case {
    let heaviest = *rng.choice(&[1, 6, 1 << 40]).unwrap();
    Case::new((0..10).map(|_| rng.u64(1..=heaviest)).collect())
}

#[test]
fn a_totalizer_charges_for_each_further_member_of_a_core() {
    // Of any two, one is paid: so all but the heaviest are. Disjoint cores alone show only two.
    let mut case = Case::new(vec![3, 3, 3, 3, 4]);
    for a in 0..5 {
        for b in 0..a {
            case.add(vec![Lit::positive(a), Lit::positive(b)]);
        }
    }
    assert_eq!(case.minimise(u64::MAX), Verdict::Optimal);
    assert_eq!(case.least, 12);
    assert_eq!(case.oll.lower_bound(), 12);
}

#[test]
fn clauses_with_no_model_are_unsatisfiable() {
    let mut case = Case::new(vec![1, 2]);
    case.add(vec![Lit::positive(0)]);
    assert_eq!(case.minimise(u64::MAX), Verdict::Optimal);
    case.add(vec![Lit::negative(0)]);
    assert_eq!(case.minimise(u64::MAX), Verdict::Unsatisfiable);
}

#[test]
fn the_optimum_follows_a_formula_as_it_grows() {
    let mut totalizers = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut case = random_case(&mut rng);
        for _ in 0..5 {
            for _ in 0..6 {
                case.add_random(&mut rng);
            }
            let verdict = case.minimise(u64::MAX);
            let Some(optimum) = case.brute_force() else {
                assert_eq!(verdict, Verdict::Unsatisfiable, "seed {seed}");
                break;
            };
            assert_eq!(verdict, Verdict::Optimal, "seed {seed}");
            assert_eq!(
                [case.least, case.oll.lower_bound()],
                [optimum; 2],
                "seed {seed}"
            );
        }
        totalizers += case.oll.totalizers.len();
    }
    assert!(totalizers > 300, "{totalizers}");
}

#[test]
fn a_search_that_runs_out_of_work_has_a_true_bound_and_resumes() {
    let mut interrupted = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut case = random_case(&mut rng);
        for _ in 0..20 {
            case.add_random(&mut rng);
        }
        let Some(optimum) = case.brute_force() else {
            continue;
        };

        let mut slice = 1_000;
        while case.minimise(case.oracle.work() + slice) == Verdict::Unfinished {
            assert!(case.oll.lower_bound() <= optimum, "seed {seed}");
            interrupted += 1;
            slice *= 2;
        }
        assert_eq!(case.least, optimum, "seed {seed}");
    }
    assert!(interrupted > 200, "{interrupted}");
}

#[test]
fn old_cores_give_a_true_bound_under_new_weights() {
    let mut bounded = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut case = random_case(&mut rng);
        for _ in 0..20 {
            case.add_random(&mut rng);
        }
        while case.minimise(u64::MAX) == Verdict::Optimal && rng.u8(..4) > 0 {
            for weight in &mut case.weights {
                *weight = (*weight + rng.u64(..4)).saturating_sub(2);
            }
            let costs: Vec<_> = (0..)
                .map(Lit::positive)
                .zip(case.weights.iter().copied())
                .collect();
            assert!(case.oll.recharge(&costs, &mut case.oracle).unwrap());
            case.least = u64::MAX;

            let optimum = case.brute_force().unwrap();
            assert!(case.oll.lower_bound() <= optimum, "seed {seed}");
            bounded += usize::from(2 * case.oll.lower_bound() > optimum);
            case.minimise(u64::MAX);
            assert_eq!(
                [case.least, case.oll.lower_bound()],
                [optimum; 2],
                "seed {seed}"
            );
        }
    }
    assert!(bounded > 100, "{bounded}");
}
