//! Files saved by other programs. They are not ours to distribute, so they lie beside the checkout.

use toposhrink::formats::{ReadOptions, read, read_bytes};

use crate::data::shared;
use crate::sandbox::{Ran, Sandbox};

#[test]
fn every_file_gives_its_expected_counts() {
    let Some(folder) = shared("formats") else {
        return;
    };
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table
        .lines()
        .map(|line| line.split('\t').collect())
        .collect();
    let sandbox = Sandbox::new();
    let [_, _, fields @ ..] = &rows[0][..] else {
        panic!("{table}")
    };

    for row in &rows[1..] {
        let [file, flags, values @ ..] = &row[..] else {
            panic!("{row:?}")
        };
        let mut command = sandbox.command(&format!("-f 1 -o out.png --json {flags}"));
        let output = command.arg(folder.join(file)).output().unwrap();
        let line = &Ran::from(output).exits(0).json()[0];
        for (field, expected) in fields.iter().zip(values) {
            assert_eq!(line[field].to_string(), *expected, "{field} of {file}");
        }
    }
}

#[test]
fn pngsuite_opens_and_interlacing_changes_nothing() {
    let Some(folder) = shared("formats") else {
        return;
    };
    let mut twins = 0;
    for entry in folder.join("pngsuite").read_dir().unwrap() {
        let path = entry.unwrap().path();
        // A name such as basi3p04 says: interlaced, colour type 3, a palette, 4 bits.
        let name = path.file_name().unwrap().to_str().unwrap();
        let bits: i32 = if &name[5..6] == "p" {
            8
        } else {
            name[6..8].parse().unwrap()
        };
        let options = ReadOptions::new().threshold((2_f64.powi(bits) - 1.0) / 2.0);
        let masks = read(&path, &options).unwrap().slices;

        let twin = path.with_file_name(format!("{}n{}", &name[..3], &name[4..]));
        if &name[3..4] == "i" && twin.exists() {
            assert_eq!(masks, read(twin, &options).unwrap().slices, "{name}");
            twins += 1;
        }
    }
    assert!(twins > 30);
}

#[test]
fn a_jpeg_is_written_as_png_and_refused_if_cut_short() {
    let Some(folder) = shared("formats") else {
        return;
    };
    let bytes = std::fs::read(folder.join("saved/quality_75.jpg")).unwrap();
    let sandbox = Sandbox::with("a.jpg", &bytes);
    sandbox
        .run("a.jpg -f 4")
        .exits(0)
        .says(&["a.96x66.png", "upper half"]);

    for length in [bytes.len() / 2, bytes.len() - 20] {
        assert!(read_bytes(&bytes[..length], "cut", &ReadOptions::new()).is_err());
    }
}
