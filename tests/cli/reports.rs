//! What is said besides the result: flags that have no effect, and the time of a failure.

use crate::drawn::{plain_png, specks};
use crate::sandbox::Sandbox;

#[test]
fn a_flag_that_has_no_effect_is_named_and_is_no_error() {
    let sandbox = Sandbox::with("a.png", plain_png());
    for (command, idle) in [
        ("a.png -f 8 --method average", "--within 1"),
        ("a.png -f 8 --method average", "--time-limit 9"),
        ("a.png -f 8 --method acn --time-limit 9", "--exact"),
        ("a.png -f 8 --method max", "--objective paper"),
        ("a.png -f 8 --labels --method mode", "--allow-loss"),
        ("a.png -f 8 --encoding corner-order", "--bounding packing"),
        ("a.png -f 8 --without boundary", "--bounding cores"),
        ("a.png -f 8 --allow-loss", "--proof proofs"),
        ("a.png -f 8", "--foreground-weight 1"),
        ("a.png -f 8 -o -", "--skip-existing"),
        ("check a.png a.png", "--values 0,1"),
        ("compare a.png -f 8 --methods nearest,max", "--reach 2"),
        ("compare a.png -f 8 --methods iou", "--skeleton-bonus 2"),
        ("compare a.png -f 8 --labels --methods mode", "--within 1"),
        ("path a.png -f 4 --random 1 --method max", "--within 1"),
        ("export a.png -f 8 -o a.wcnf", "--exact"),
        ("study a.png -f 8 --encodings tree", "--boundings cores"),
    ] {
        let plain = sandbox.run(command).exits(0);
        assert!(!plain.err.contains("warning"), "{command}: {plain:?}");
        let warned = sandbox.run(&format!("{command} {idle}")).exits(0);
        let (flag, _) = idle.split_once(' ').unwrap_or((idle, ""));
        let warning = format!("warning: {flag} has no effect");
        assert!(warned.err.starts_with(&warning), "{command}: {warned:?}");
        assert_eq!(warned.err.matches("warning").count(), 1, "{warned:?}");
    }
}

#[test]
fn every_failure_has_its_time() {
    let sandbox = Sandbox::with("specks.png", specks());
    sandbox.put("empty/notes.txt", "");
    for (command, code) in [
        ("specks.png -f 2", 3),
        ("specks.png -f 2 --labels", 3),
        ("specks.png --size 99x99", 1),
        ("specks.png --size 99x99 --labels", 1),
        ("absent.png -f 2", 1),
        ("empty -f 2", 1),
        ("path specks.png -f 2 --random 1", 3),
        ("import specks.png absent.json absent.out -o small.png", 1),
    ] {
        let ran = sandbox.run(&format!("{command} --json")).exits(code);
        assert!(ran.json()[0]["seconds"].is_f64(), "{command}: {ran:?}");
    }
}

#[test]
fn a_method_that_cannot_take_a_scale_leaves_the_table_to_the_others() {
    let sandbox = Sandbox::with("a.png", plain_png());
    let ran = sandbox.run("compare a.png -f 3 --methods acn,average");
    ran.exits(0).says(&["acn answered nothing at 3"]);
}

#[test]
fn a_scale_that_cannot_be_worked_out_holds_up_no_other() {
    let sandbox = Sandbox::with("a.png", plain_png());
    for flags in ["", "--labels"] {
        let ran = sandbox.run(&format!("a.png --spacing 2,4 --json {flags}"));
        assert_eq!(ran.exits(1).column("status"), ["error", "error"], "{flags}");
    }
}
