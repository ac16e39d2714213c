//! What lies round a run: links, descriptors, other files in a folder, and the environment.

use crate::drawn::{grey_png, paint, plain_png};
use crate::sandbox::{Ran, Sandbox};

#[cfg(unix)]
#[test]
fn a_dangling_link_is_written_through() {
    let sandbox = Sandbox::with("d/a.png", plain_png());
    std::os::unix::fs::symlink("d/new.png", sandbox.path("link.png")).unwrap();
    sandbox.run("d/a.png -f 2 -o link.png").exits(0);
    assert!(sandbox.path("link.png").is_symlink());
    assert_eq!(sandbox.masks("d/new.png")[0].width(), 34);
}

#[cfg(unix)]
#[test]
fn standard_output_by_name_is_the_stream_even_where_that_is_a_file() {
    let sandbox = Sandbox::with("a.png", plain_png());
    sandbox.run("a.png -f 2 -o small.png").exits(0);
    for name in ["/dev/stdout", "/dev/fd/1"] {
        sandbox.put("log", "before");
        let log = std::fs::File::options()
            .append(true)
            .open(sandbox.path("log"))
            .unwrap();
        let mut command = sandbox.command(&format!("a.png -f 2 -o {name}"));
        Ran::from(command.stdout(log).output().unwrap())
            .exits(0)
            .says(&["kept"]);
        assert!(sandbox.get("log") == [b"before".to_vec(), sandbox.get("small.png")].concat());
    }
}

#[test]
fn a_folder_run_counts_what_it_passes_over() {
    let sandbox = Sandbox::with("d/a.png", plain_png());
    for name in ["1.dcm", "2.DCM", "notes", ".hidden.png", "a.34x22.png"] {
        sandbox.put(&format!("d/{name}"), "");
    }
    sandbox.run("d -f 2 -o out").exits(0).says(&[
        "passed over 5 files: 2 .dcm",
        "1 hidden",
        "1 with no extension",
        "1 from an earlier run",
    ]);
}

#[test]
fn cadicals_variables_change_nothing() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..512).map(|_| rng.u8(..)).collect();
    let sandbox = Sandbox::with(
        "a.png",
        grey_png(&paint(|x, y| u8::from(noise[y / 5 * 16 + x / 5] > 150))),
    );
    let run = |variables: &[(&str, &str)]| {
        let mut command = sandbox.command("a.png -f 4 --encoding corner-order --json -o out.png");
        let ran = Ran::from(command.envs(variables.iter().copied()).output().unwrap()).exits(0);
        (ran.column("statistics"), sandbox.get("out.png"))
    };
    let plain = run(&[]);
    assert!(plain.0[0]["conflicts"].as_u64() > Some(0));
    let variables = [
        ("CADICAL_RESTART", "0"),
        ("CADICAL_REVERSE", "1"),
        ("CADICAL_FORCEPHASE", "1"),
        ("CADICAL_REPORT", "1"),
        ("CADICAL_VERBOSE", "3"),
    ];
    assert_eq!(run(&variables), plain);
}
