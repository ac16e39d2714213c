//! Kills, full disks, too little memory, closed pipes and Ctrl-C.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::drawn::{self, plain_png};
use crate::sandbox::{BINARY, Ran, Sandbox};
use crate::tiff_file::{Field, tag, tiff};

/// Runs a shell script in which `$0` is the binary.
fn shell(sandbox: &Sandbox, script: &str) -> Ran {
    Command::new("sh")
        .args(["-c", script, BINARY])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap()
        .into()
}

/// Above this limit on a file's size, a write kills the process or, if it ignores that, fails.
const SMALL_DISK: &str = "ulimit -c 0; ulimit -f 1";

#[test]
fn a_kill_in_the_middle_of_a_write_leaves_the_old_output() {
    let sandbox = Sandbox::with("a.png", plain_png());
    sandbox.put("out.pgm", "old");
    let script = format!("{SMALL_DISK}; exec \"$0\" a.png -f 1 -o out.pgm");
    assert_eq!(shell(&sandbox, &script).code, None);
    assert_eq!(sandbox.get("out.pgm"), b"old");

    // A file system without unnamed files is left with a hidden one, which no later run takes for a
    // mask.
    let mut files = sandbox.files();
    files.retain(|name| !(name.starts_with(".toposhrink-") && name.ends_with(".tmp")));
    assert_eq!(files, ["a.png", "out.pgm"]);
}

#[test]
fn a_full_disk_leaves_neither_file_of_a_map() {
    let sandbox = Sandbox::with("map.pgm", drawn::occupancy());
    sandbox.put("map.yaml", drawn::ROS_YAML);
    let script = format!("{SMALL_DISK}; trap '' XFSZ; exec \"$0\" map.yaml -f 1 -o out.yaml");
    shell(&sandbox, &script)
        .exits(1)
        .says(&["out.pgm: cannot write"]);
    assert_eq!(sandbox.files(), ["map.pgm", "map.yaml"]);
}

#[test]
fn a_report_that_cannot_be_written_is_an_error() {
    let sandbox = Sandbox::with("a.png", plain_png());
    let script = format!("{SMALL_DISK}; trap '' XFSZ; exec \"$0\" a.png -f 2,3,4 --json > report");
    shell(&sandbox, &script).exits(1).says(&["standard output"]);
}

#[test]
fn outputs_get_the_usual_permissions_or_keep_their_own() {
    let sandbox = Sandbox::with("a.png", plain_png());
    let mode_after_a_run = || {
        shell(&sandbox, "umask 022; exec \"$0\" a.png -f 2 -o out.png").exits(0);
        fs::metadata(sandbox.path("out.png"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    assert_eq!(mode_after_a_run(), 0o644);
    fs::set_permissions(sandbox.path("out.png"), Permissions::from_mode(0o640)).unwrap();
    assert_eq!(mode_after_a_run(), 0o640);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::with("a.png", plain_png());
    for args in [
        "a.png -f 2,4 --json",
        "a.png -f 3",
        "sample -o -",
        "man",
        "completions bash",
        "--help",
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let output = sandbox.command(args).stdout(writer).output().unwrap();
        assert_eq!(Ran::from(output).exits(0).err, "");
    }
    assert_eq!(
        sandbox.files(),
        ["a.17x11.png", "a.23x15.png", "a.34x22.png", "a.png"]
    );
}

/// Runs on `first.png`, `slow.png` and `last.png`, and presses Ctrl-C before the second, which is
/// `image`, is searched.
fn interrupted(sandbox: &Sandbox, image: &[u8], flags: &str) -> Ran {
    sandbox.put("first.png", plain_png());
    sandbox.put("last.png", plain_png());
    shell(sandbox, "mkfifo slow.png").exits(0);

    let inputs = "first.png slow.png last.png";
    let mut child = sandbox
        .command(&format!("{inputs} -o out --threads 1 --json {flags}"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    let mut out = String::new();
    stdout.read_line(&mut out).unwrap();

    // Opening the pipe waits until the command is reading it.
    let mut slow = File::options()
        .write(true)
        .open(sandbox.path("slow.png"))
        .unwrap();
    shell(sandbox, &format!("kill -INT {}", child.id())).exits(0);
    std::thread::sleep(Duration::from_secs(1));
    slow.write_all(image).unwrap();
    drop(slow);

    stdout.read_to_string(&mut out).unwrap();
    let ended = Ran::from(child.wait_with_output().unwrap());
    Ran { out, ..ended }
}

#[test]
fn ctrl_c_keeps_what_is_done_and_starts_no_more() {
    let sandbox = Sandbox::new();
    let ran = interrupted(&sandbox, &plain_png(), "-f 2");
    let statuses = ran.exits(4).says(&["1 not started"]).column("status");
    assert_eq!([&statuses[0], &statuses[2]], ["optimal", "unknown"]);
    assert!(sandbox.path("out/first.png").exists() && !sandbox.path("out/last.png").exists());
}

#[test]
fn ctrl_c_gives_nothing_up_even_where_losses_are_allowed() {
    for kind in ["", "--labels"] {
        let sandbox = Sandbox::new();
        let flags = format!("-f 2 --allow-loss {kind}");
        let ran = interrupted(&sandbox, &drawn::specks(), &flags).exits(4);
        assert_eq!(ran.says(&["interrupted"]).column("status")[1], "unknown");
        assert!(!sandbox.path("out/slow.png").exists(), "{kind}");
    }
}

#[test]
fn a_file_that_is_standard_input_is_not_overwritten() {
    let sandbox = Sandbox::with("a.png", plain_png());
    for args in [
        "- -f 2 -o a.png",
        "- -f 2 -o a.png --labels",
        "- -f 2 -o a.png --skip-existing",
        "/dev/stdin -f 2 -o a.png",
        "- -f 2 -o b.png --preview a.png",
        "path - -f 2 --random 1 --draw a.png",
    ] {
        shell(&sandbox, &format!("exec \"$0\" {args} < a.png"))
            .exits(1)
            .says(&["never overwritten"]);
        assert_eq!(sandbox.get("a.png"), plain_png(), "{args}");
    }
    sandbox.put("b.png", "old");
    shell(&sandbox, "exec \"$0\" - -f 2 -o b.png < a.png").exits(0);
}

/// Makes a file of a `header` and so many `zeros`, which are a hole in the file system.
fn put_hollow(sandbox: &Sandbox, name: &str, header: &[u8], zeros: u64) {
    sandbox.put(name, header);
    let file = File::options().write(true).open(sandbox.path(name));
    file.unwrap().set_len(header.len() as u64 + zeros).unwrap();
}

#[test]
fn a_file_that_memory_cannot_hold_gets_one_line_and_the_rest_go_on() {
    let sandbox = Sandbox::with("small.png", plain_png());
    let huge = drawn::npy("<u4", true, "500, 500, 500", &[]);
    put_hollow(&sandbox, "huge.npy", &huge, 500_000_000);
    // This one is small until it is searched.
    let board: Vec<u8> = (0..2001 * 2001).map(|at| (at % 2) as u8).collect();
    sandbox.put("board.pgm", drawn::pgm(2001, 2001, &board));

    for flags in ["", "--labels", "--volume", "--labels --method mode"] {
        let files = "huge.npy board.pgm small.png";
        let args = format!("{files} -f 2 -o out --format tif --allow-loss --json {flags}");
        let ran = shell(&sandbox, &format!("ulimit -v 400000; exec \"$0\" {args}")).exits(1);
        let ran = ran.says(&["huge.npy: there is not enough memory", "board.pgm"]);
        assert_eq!(ran.err.matches("not enough memory").count(), 2, "{ran:?}");
        assert_eq!(ran.column("output")[2], "out/small.tif", "{flags}");
    }
}

#[test]
fn a_long_row_a_long_text_and_absent_tiles_need_memory_too() {
    const ROW: usize = 250_000_000;
    let sandbox = Sandbox::with("small.png", plain_png());
    let nrrd = |sizes: &str, rest: &str| {
        format!("NRRD0004\ntype: int64\ndimension: 2\nsizes: {sizes}\nendian: little\n{rest}\n\n")
    };
    for (name, header) in [
        ("row.pgm", drawn::pgm(ROW, 1, &[])),
        ("row.npy", drawn::npy("<u8", false, "1, 31250000", &[])),
        ("row.nrrd", nrrd("31250000 1", "encoding: raw").into_bytes()),
        ("samples.raw", Vec::new()),
    ] {
        put_hollow(&sandbox, name, &header, ROW as u64);
    }
    let detached = nrrd("6250 5000", "encoding: raw\ndata file: samples.raw");
    sandbox.put("detached.nhdr", detached);
    let text = nrrd("5000 5000", "encoding: text") + &"0 ".repeat(5000 * 5000);
    sandbox.put("text.nrrd", text);
    let sides = [tag::IMAGE_WIDTH, tag::IMAGE_LENGTH].map(|tag| (tag, Field::Shorts(&[44_000])));
    let tiles = [tag::TILE_WIDTH, tag::TILE_LENGTH].map(|tag| (tag, Field::Shorts(&[4400])));
    let absent: [&[u8]; 100] = [&[]; _];
    sandbox.put("sparse.tif", tiff(&[(&[sides, tiles].concat(), &absent)]));

    let files = "row.pgm row.npy row.nrrd detached.nhdr text.nrrd sparse.tif";
    for flags in ["", "--labels"] {
        let args = format!("{files} small.png -f 2 -o out --threads 1 --json {flags}");
        let ran = shell(&sandbox, &format!("ulimit -v 200000; exec \"$0\" {args}")).exits(1);
        assert_eq!(ran.err.matches("not enough memory").count(), 6, "{ran:?}");
        assert_eq!(ran.column("output")[6], "out/small.png", "{flags}");
    }
}

#[test]
fn a_map_that_memory_cannot_hold_gets_one_line_too() {
    let rows = (".".repeat(9000) + "\n").repeat(9000);
    let sandbox = Sandbox::with("small.png", plain_png());
    sandbox.put(
        "large.map",
        format!("type octile\nheight 9000\nwidth 9000\nmap\n{rows}"),
    );
    let script = "ulimit -v 200000; exec \"$0\" large.map small.png -f 2 -o out --threads 1";
    shell(&sandbox, script)
        .exits(1)
        .says(&["large.map", "not enough memory", "1 optimal"]);
}

#[test]
fn files_that_fit_memory_one_at_a_time_take_turns() {
    let sandbox = Sandbox::new();
    let stripes: Vec<u8> = (0..2000 * 2000).map(|at| (at / 2 % 2) as u8).collect();
    for name in ["in/a.pgm", "in/b.pgm", "in/c.pgm"] {
        sandbox.put(name, drawn::pgm(2000, 2000, &stripes));
    }
    let script = "ulimit -v 750000; exec \"$0\" in -f 2 -o out --threads 2";
    shell(&sandbox, script).exits(0).says(&["3 optimal"]);
}

#[test]
fn the_other_commands_name_a_file_that_memory_cannot_hold() {
    let board: Vec<u8> = (0..2001 * 2001).map(|at| (at % 2) as u8).collect();
    let sandbox = Sandbox::with("board.pgm", drawn::pgm(2001, 2001, &board));
    for args in [
        "compare board.pgm -f 2 --methods max",
        "check board.pgm board.pgm",
        "check board.pgm board.pgm --labels",
        "path board.pgm -f 2 --random 1",
        "export board.pgm -f 2 -o board.wcnf",
    ] {
        shell(&sandbox, &format!("ulimit -v 300000; exec \"$0\" {args}"))
            .exits(1)
            .says(&["board.pgm: there is not enough memory"]);
    }
}
