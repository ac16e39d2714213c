#!/usr/bin/env python3
"""Measure the tables of docs/results.md, and rewrite each between its markers."""

import argparse
import csv
import json
import os
import platform
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/results.md"
METHODS = "bicubic,average,acn,dilation,paper,iou,centerline"
# The exit codes for a mask that does not fit, which a table counts as a failure.
NO_ANSWER = (3, 4)

# Chen and Peng's figures, by method and factor.
Published = dict[str, dict[int, str]]

# IoU, Dice, Betti error, PH distance, milliseconds.
CNCB: Published = {
    "bicubic": {2: ".9308 .9634 .061 .018 2", 4: ".8554 .9178 .133 .034 2",
                8: ".7327 .8346 .339 .091 2", 16: ".5537 .6828 .779 .184 2"},
    "average": {2: ".9341 .9653 .046 .015 615", 4: ".8599 .9203 .144 .046 160",
                8: ".7333 .8321 .404 .115 46", 16: ".5435 .6675 .969 .214 17"},
    "acn": {2: ".9178 .9561 .092 .051 161", 4: ".7878 .8752 .135 .085 256",
            8: ".6081 .7437 .356 .150 335", 16: ".4100 .5642 .600 .181 414"},
    "dilation": {2: ".5971 .7378 0 .026 2348", 4: ".6169 .7539 0 .028 544",
                 8: ".5340 .6807 0 .051 137", 16: ".3596 .5049 0 .085 43"},
    "paper": {2: ".9310 .9634 0 .005 1976", 4: ".8512 .9155 0 .012 819",
              8: ".7331 .8355 0 .030 612", 16: ".5485 .6892 0 .062 563"},
}  # fmt: skip
ROOFS: Published = {
    "bicubic": {2: ".9456 .9715 2.47 .077 1", 4: ".8675 .9250 4.62 .135 1",
                8: ".7845 .8715 10.14 .213 1", 16: ".6313 .7597 13.57 .292 1"},
    "average": {2: ".9481 .9729 .98 .056 675", 4: ".8785 .9332 2.43 .124 174",
                8: ".7894 .8739 7.28 .195 51", 16: ".6360 .7611 11.65 .279 18"},
    "acn": {2: ".9359 .9663 5.15 .215 190", 4: ".8198 .8974 5.67 .240 285",
            8: ".6677 .7978 10.57 .249 365", 16: ".4828 .6383 12.84 .287 445"},
    "dilation": {2: ".5542 .6781 0 .174 37702", 4: ".5441 .6768 0 .176 8958",
                 8: ".4823 .6275 0 .174 2296", 16: ".3418 .4855 0 .194 496"},
    "paper": {2: ".9471 .9724 0 .031 3137", 4: ".8733 .9297 0 .055 3180",
              8: ".7862 .8741 0 .083 3494", 16: ".6137 .7460 0 .115 5348"},
}  # fmt: skip
LARGE: Published = {
    "bicubic": {16: ".7662 .8656 5.00 .158 4", 32: ".5987 .7433 10.58 .179 4"},
    "average": {16: ".7700 .8681 4.42 .175 66", 32: ".5953 .7383 10.67 .202 38"},
    "acn": {16: ".6239 .7642 9.17 .212 801", 32: ".4383 .6049 12.17 .229 879"},
    "dilation": {16: ".5656 .7150 0 .107 2232", 32: ".3712 .5331 0 .159 674"},
    "paper": {16: ".7652 .8651 0 .075 3647", 32: ".5443 .6969 0 .095 5550"},
}
HOMOTOPIC: Published = {
    "homotopic": {2: ".9407 .9689 0 .247 1080", 4: ".8564 .9194 0 .241 2350", 8: ".7118 .8228 0 .181 4810"},
    "paper": {2: ".9391 .9679 0 .018 2560", 4: ".8623 .9226 0 .034 2000", 8: ".7597 .8548 0 .057 2050"},
}
# Milliseconds, PH distance.
PERSISTENCE = {1: "965 0", 2: "2157 .005", 4: "864 .012", 8: "624 .030", 16: "568 .062"}
# Error, false positives, false negatives, milliseconds.
PATHS: Published = {
    "bicubic": {4: "1.65 0 .78 2490", 8: "5.05 0 2.12 950", 16: "11.57 0 1.85 960"},
    "average": {4: "2.63 0 0 2960", 8: "6.60 .01 .26 1210", 16: "14.64 .01 .40 1170"},
    "acn": {4: "1.80 .01 .10 3220", 8: "5.82 0 .29 1920", 16: "13.44 .05 .47 2000"},
    "dilation": {4: ".38 0 0 3660", 8: "1.00 0 0 1480", 16: "2.52 0 0 1270"},
    "sat": {4: ".17 0 0 3630", 8: ".19 0 0 1340", 16: ".47 0 0 990"},
}


def published(figures: str | None, count: int) -> list[str]:
    """The cells for one of the paper's rows, or empty ones."""
    return [re.sub(r"^\.", "0.", figure) for figure in figures.split()] if figures else [""] * count


def block(commands: Sequence[str], header: Sequence[str], rows: Iterable[Sequence[object]], labels: int) -> str:
    """The commands, then a Markdown table whose first `labels` columns are text."""
    rule = ["---"] * labels + ["--:"] * (len(header) - labels)
    table = ["| " + " | ".join(map(str, row)) + " |" for row in [header, rule, *rows]]
    return "\n".join([*(f"    toposhrink {command}" for command in commands), "", *table])


def speed_ups(reports: Sequence[dict[str, Any]], kind: str) -> str:
    exact, shrink = (sum(report[key] for report in reports) for key in ("exact_seconds", "shrink_seconds"))
    ours = sum(report[kind]["seconds"] for report in reports)
    return f"{exact / ours:.1f}, {exact / (ours + shrink):.1f}"


@dataclass
class Bench:
    binary: Path
    masks: Path
    maps: Path

    def run(self, command: str, **variables: object) -> str:
        """The output of a command as the page shows it, with its variables filled in."""
        values = {"MASKS": self.masks, "MAPS": self.maps, **variables}
        words = [re.sub(r"\$([A-Z]+)", lambda name: str(values[name[1]]), word) for word in shlex.split(command)]
        done = subprocess.run([self.binary, *words], capture_output=True, text=True, check=False)
        if done.returncode not in (0, *NO_ANSWER):
            sys.exit(f"toposhrink {shlex.join(words)} exited with {done.returncode}:\n{done.stderr}")
        return done.stdout

    def reports(self, command: str, **variables: object) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.run(command, **variables).splitlines()]

    def machine(self) -> str:
        info = Path("/proc/cpuinfo")
        model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
        processor = model[1] if model else platform.machine()
        return f"Measured with {self.run('--version').strip()} on {os.cpu_count()} cores ({processor})."

    def similarity(self, sets: str, factors: str, paper: Published, methods: str = METHODS, limit: float = 0.5) -> str:
        folders = " ".join(f"$MASKS/{name}" for name in sets.split())
        command = f"compare {folders} -f {factors} --methods {methods} --time-limit {limit} --format csv"
        decimals = {"iou": 4, "dice": 4, "betti_error": 2, "ph_distance": 3, "milliseconds": 1}
        titles = ["IoU", "Dice", "Betti error", "PH distance", "ms"]
        rows = []
        for row in csv.DictReader(self.run(command).splitlines()):
            cells = [row[key] for key in ("scale", "method", "failed", "averaged")]
            cells += [f"{float(row[key]):.{places}f}" if row[key] else "-" for key, places in decimals.items()]
            if paper:
                cells += published(paper.get(row["method"], {}).get(int(row["scale"])), len(titles))
            rows.append(cells)
        header = ["factor", "method", "failed", "averaged", *titles, *(f"{title} †" for title in titles if paper)]
        return block([command], header, rows, labels=2)

    def persistence(self) -> str:
        shrink, check = "$MASK -f $FACTOR -o $SMALL --json", "check $MASK $SMALL -f $FACTOR --json --diagrams"
        rows = []
        with tempfile.TemporaryDirectory() as folder:
            for factor, figures in PERSISTENCE.items():
                samples = []
                for mask in sorted((self.masks / "cncb").glob("*.png")):
                    names = {"MASK": mask, "FACTOR": factor, "SMALL": Path(folder) / f"{factor}-{mask.name}"}
                    shrinking = self.reports(shrink, **names)[0]["seconds"] if factor > 1 else 0
                    report = self.reports(check, **names | ({} if factor > 1 else {"SMALL": mask}))[0]
                    original, small = (report["diagrams"][name]["seconds"] for name in ("original", "small"))
                    total = shrinking + small if factor > 1 else original
                    samples.append((original, shrinking, total, report["metrics"]["ph_distance"]))
                original, shrinking, total, distance = map(fmean, zip(*samples, strict=True))
                times = [f"{1000 * shrinking:.2f}", f"{1000 * total:.2f}", f"{original / total:.1f}"]
                rows.append([factor, *times, f"{distance:.3f}", *published(figures, 2)])
        header = ["factor", "shrinking ms", "total ms", "speed-up", "PH distance", "total ms †", "PH distance †"]
        return block([shrink, check], header, rows, labels=1)

    def random_paths(self) -> str:
        command = "path $MASK -f 4,8,16 --random 200 --method $METHOD --time-limit 0.5 --json"
        rows = []
        for name in ("cncb", "lung"):
            masks = sorted((self.masks / name).glob("*.png"))
            runs = {method: [self.reports(command, MASK=mask, METHOD=method) for mask in masks] for method in PATHS}
            for index, factor in enumerate((4, 8, 16)):
                common = [i for i in range(len(masks)) if all("coarse" in run[i][index] for run in runs.values())]
                for method, run in runs.items():
                    reports = [run[i][index] for i in common]
                    failed = sum("coarse" not in scales[index] for scales in run)
                    keys = ("mean_error", "false_positives", "false_negatives")
                    means = [f"{fmean(report['coarse'][key] for report in reports):.2f}" for key in keys]
                    seconds = fmean(report["coarse"]["seconds"] + report["shrink_seconds"] for report in reports)
                    theirs = published(PATHS[method][factor] if name == "cncb" else None, 4)
                    times = [f"{1000 * seconds:.1f}", speed_ups(reports, "coarse")]
                    rows.append([name, factor, method, failed, len(common), *means, *times, *theirs])
        titles = ["error", "FP", "FN", "ms"]
        header = ["set", "factor", "method", "failed", "averaged", *titles, "speed-up", *(f"{t} †" for t in titles)]
        return block([command], header, rows, labels=3)

    def map_paths(self) -> str:
        command = "path $MAPS/$NAME --scen $MAPS/$NAME.scen -f 1,2,4,8 --refine --json"
        rows = []
        for scenario in sorted(self.maps.glob("*.map.scen")):
            for report in self.reports(command, NAME=scenario.stem):
                if "coarse" not in report:
                    rows.append([scenario.stem, report["scale"], report["status"], *[""] * 8])
                    continue
                coarse = report["coarse"]
                cells = [scenario.stem, report["scale"], report["queries"]]
                cells += [coarse["false_positives"], coarse["false_negatives"]]
                for kind in ("coarse", "refined"):
                    cells += [f"{report[kind]['mean_relative_error']:.2%}", speed_ups([report], kind)]
                stated = f"{coarse['max_stated_error']:.5f}" if report["scale"] == "1" else ""
                rows.append([*cells, report["illegal_routes"], stated])
        header = ["map", "factor", "queries", "FP", "FN", "coarse error", "speed-up", "refined error", "speed-up"]
        return block([command], [*header, "illegal routes", "largest difference"], rows, labels=2)


TABLES: dict[str, Callable[[Bench], str]] = {
    "machine": Bench.machine,
    "cncb": lambda bench: bench.similarity("cncb", "2,4,8,16", CNCB),
    "lung": lambda bench: bench.similarity("lung", "2,4,8,16", {}),
    "roofs": lambda bench: bench.similarity("roofs", "2,4,8,16", ROOFS),
    "homotopic": lambda bench: bench.similarity("cncb roofs", "2,4,8", HOMOTOPIC, "homotopic,paper,iou"),
    "large": lambda bench: bench.similarity("roofs-large", "16,32", LARGE, METHODS.removesuffix(",centerline"), 1),
    "anisotropic": lambda bench: bench.similarity("cncb lung", "16x8,8x2,3x5", {}, "bicubic,average,dilation,iou"),
    "persistence": Bench.persistence,
    "random-paths": Bench.random_paths,
    "map-paths": Bench.map_paths,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("masks", type=Path, help="the folder of the sets of masks")
    parser.add_argument("maps", type=Path, help="the folder of the Moving AI maps and their scenarios")
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES), help="the tables to measure")
    default = os.environ.get("TOPOSHRINK", ROOT / "target/release/toposhrink")
    parser.add_argument("--binary", type=Path, default=default, help="default: $TOPOSHRINK, or the release build")
    args = parser.parse_args()
    for path in (args.binary, args.masks / "cncb", args.maps):
        if not path.exists():
            parser.error(f"{path} does not exist")

    bench = Bench(args.binary.resolve(), args.masks, args.maps)
    for name in args.only:
        print(name, file=sys.stderr)
        table, begin, end = TABLES[name](bench), f"<!-- begin {name} -->", f"<!-- end {name} -->"
        before, _, rest = PAGE.read_text(encoding="utf-8").partition(begin)
        if end not in rest:
            sys.exit(f"{PAGE} has no markers for {name}")
        PAGE.write_text(f"{before}{begin}\n\n{table}\n\n{rest[rest.index(end) :]}", encoding="utf-8")


if __name__ == "__main__":
    main()
