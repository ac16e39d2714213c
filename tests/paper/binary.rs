//! Running the real binary, and reading what it prints.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The exit code and the two streams of one run.
pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs the words of `command` in `folder`.
pub fn run(folder: impl AsRef<Path>, command: &str) -> Output {
    let output = Command::new(env!("CARGO_BIN_EXE_toposhrink"))
        .current_dir(folder)
        .args(command.split(' '))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

impl Output {
    pub fn json(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// The fields of the CSV row for one scale and method, by column.
    pub fn row(&self, scale: &str, method: &str) -> HashMap<&str, &str> {
        let mut rows = self.out.lines().map(|line| line.split(','));
        let header = rows.next().expect(&self.err);
        let row = rows.find(|row| row.clone().take(2).eq([scale, method]));
        header.zip(row.unwrap()).collect()
    }

    #[track_caller]
    pub fn assert_refused(&self, code: i32, cause: &str) {
        assert!(
            self.code == code && self.err.contains(cause) && self.out.is_empty(),
            "{}: {}",
            self.code,
            self.err
        );
    }
}
