//! What an outside solver answered.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use crate::base::error::Error;

/// How far from 0 or 1 an integer-program solver may leave a binary variable.
const INTEGRALITY_TOLERANCE: f64 = 1e-4;

/// The values that an outside solver gave to the variables of an [`Export`](super::Export).
///
/// It is parsed from text in any of these forms:
/// - `v` lines, as SAT, MaxSAT and pseudo-Boolean solvers print them: `v 1 -2 3`, `v 101` or
///   `v x1 -x2 x3`. Without the `v`, a line of signed numbers is read likewise.
/// - lines that name a variable and then its value, such as `x3 1`, as in the solution files of
///   integer-program solvers. A variable that is left out is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    values: FxHashMap<u32, bool>,
    /// Whether it is a list, in which a missing tail means that it was cut short.
    pub(super) is_list: bool,
}

impl Assignment {
    /// The value of `variable`, counted from 1.
    pub(super) fn value(&self, variable: u32) -> bool {
        self.values.get(&variable) == Some(&true)
    }

    /// The highest variable mentioned.
    pub(super) fn highest(&self) -> u32 {
        self.values.keys().copied().max().unwrap_or(0)
    }

    fn set(&mut self, variable: u32, value: bool) -> Result<(), String> {
        match self.values.insert(variable, value) {
            Some(old) if old != value => Err(format!("variable {variable} is both true and false")),
            _ => Ok(()),
        }
    }

    /// Reads one line. `is_only_list` says that the whole answer has exactly one line of literals.
    fn read_line(&mut self, words: &[&str], is_only_list: bool) -> Result<(), String> {
        let Some(literals) = listed_literals(words) else {
            if denies_an_answer(words) {
                return Err("the solver found that there is no solution".to_owned());
            }
            return self.read_named(words);
        };

        // Among several lists, a lone word such as 10 is a literal and not two bits.
        self.is_list = true;
        match literals {
            [bits] if is_only_list && is_bit_string(bits) => self.read_bits(bits),
            _ => self.read_literals(literals),
        }
    }

    /// Reads a word such as `101`, which has a digit for each variable.
    fn read_bits(&mut self, bits: &str) -> Result<(), String> {
        for (variable, bit) in (1..=u32::MAX).zip(bits.bytes()) {
            self.set(variable, bit == b'1')?;
        }
        Ok(())
    }

    /// Reads words such as `3`, `-3`, `x3` and `~x3`. The `0` that ends a list is skipped.
    fn read_literals(&mut self, words: &[&str]) -> Result<(), String> {
        for word in words.iter().filter(|word| **word != "0") {
            let negated = word.strip_prefix(['-', '~']);
            let name = negated.unwrap_or(word);
            let digits = name.strip_prefix('x').unwrap_or(name);
            let Some(variable) = parse_variable(digits) else {
                return Err(format!("{word:.40} is not a literal"));
            };
            self.set(variable, negated.is_none())?;
        }
        Ok(())
    }

    /// Reads a line such as `x3 1`, and skips one that names no variable.
    fn read_named(&mut self, words: &[&str]) -> Result<(), String> {
        // Some solvers start the line with an index.
        let words = match words {
            [index, rest @ ..] if is_integer(index) => rest,
            _ => words,
        };
        let [name, rest @ ..] = words else {
            return Ok(());
        };
        let Some(variable) = name.strip_prefix('x').and_then(parse_variable) else {
            return Ok(());
        };

        match rest.first().and_then(|word| parse_bit(word)) {
            Some(value) => self.set(variable, value),
            None => Err(format!("x{variable} is given neither 0 nor 1")),
        }
    }
}

/// The number of a variable, which is at least 1.
fn parse_variable(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|&variable| variable > 0)
}

/// The truth value of a number that is nearly 0 or nearly 1.
fn parse_bit(word: &str) -> Option<bool> {
    let value: f64 = word.parse().ok()?;
    [false, true]
        .into_iter()
        .find(|&bit| (value - f64::from(bit)).abs() < INTEGRALITY_TOLERANCE)
}

fn is_bit_string(word: &str) -> bool {
    word.bytes().all(|bit| matches!(bit, b'0' | b'1'))
}

fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())
}

/// The literals of a line that lists some.
fn listed_literals<'a>(words: &'a [&'a str]) -> Option<&'a [&'a str]> {
    match words {
        ["v", rest @ ..] => Some(rest),
        [_, ..] if words.iter().all(|word| is_integer(word)) => Some(words),
        _ => None,
    }
}

fn denies_an_answer(words: &[&str]) -> bool {
    let is_denial = |word: &&str| {
        ["UNSAT", "UNSATISFIABLE", "INFEASIBLE"]
            .iter()
            .any(|no| word.eq_ignore_ascii_case(no))
    };
    matches!(words, ["s", word, ..] | [word, ..] if is_denial(word))
}

/// Whether a line is the heading of a solution file of SCIP or CBC.
fn states_objective(words: &[&str]) -> bool {
    words
        .windows(2)
        .any(|pair| pair[0] == "objective" && pair[1].starts_with("value"))
}

/// Fails with [`Error::InvalidOption`], which names the line and its fault.
impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // HiGHS goes on to give the same variables their dual values.
        let lines: Vec<Vec<&str>> = text
            .trim_start_matches('\u{feff}')
            .lines()
            .take_while(|line| !line.starts_with("# Dual"))
            .map(|line| line.split_whitespace().collect())
            .collect();
        let lists = lines.iter().filter_map(|words| listed_literals(words));
        let is_only_list = lists.count() == 1;

        let mut assignment = Self {
            values: FxHashMap::default(),
            is_list: false,
        };
        for (number, words) in (1_u64..).zip(&lines) {
            assignment
                .read_line(words, is_only_list)
                .map_err(|cause| Error::InvalidOption(format!("line {number}: {cause}")))?;
        }

        // SCIP and CBC list no variable at all when every one is zero.
        let is_silent = assignment.values.is_empty() && !assignment.is_list;
        if is_silent && !lines.iter().any(|words| states_objective(words)) {
            return Err(Error::InvalidOption(
                "it gives no values: expected lines such as `v 1 -2 3` or `x3 1`".into(),
            ));
        }
        Ok(assignment)
    }
}
