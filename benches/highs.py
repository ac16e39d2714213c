"""The paper's integer program on HiGHS, against our engine: python benches/highs.py FOLDER...

Both maximise the paper's objective at the paper's reach, on one thread, and must agree. The program is the one that
`toposhrink export` writes. HiGHS's time leaves out writing and reading it; ours includes labelling and verifying.
Needs highspy and a release build.
"""

import json
import math
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import command
import highspy

PROBLEM = ["--objective", "paper", "--reach", "paper"]
VERDICTS = {highspy.HighsModelStatus.kOptimal: "optimal", highspy.HighsModelStatus.kInfeasible: "infeasible"}


@dataclass
class Answer:
    status: str
    value: float | None
    seconds: float

    @property
    def is_proven(self) -> bool:
        return self.status in VERDICTS.values()


def by_highs(binary: Path, mask: Path, factor: int, limit: float) -> Answer:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        highs.setOptionValue(option, value)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.lp")
        done = command.run(binary, "export", mask, "-f", factor, *PROBLEM, "-o", model)
        if done.returncode != 0:
            raise SystemExit(done.stderr.strip())
        highs.readModel(str(model))
        variables = json.loads(Path(f"{model}.map.json").read_text("utf-8"))

    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    status = VERDICTS.get(highs.getModelStatus(), "unknown")
    if status != "optimal":
        return Answer(status, None, seconds)
    gain = variables["ceiling"] - round(highs.getInfo().objective_function_value)
    return Answer(status, gain * variables["unit"], seconds)


def by_toposhrink(binary: Path, mask: Path, factor: int, limit: float) -> Answer:
    report = command.shrink(binary, mask, factor, *PROBLEM, "--exact", "--time-limit", str(limit))
    return Answer(report["status"], report.get("value"), report["seconds"])


def contradict(ours: Answer, theirs: Answer) -> bool:
    if not (ours.is_proven and theirs.is_proven):
        return False
    return ours.status != theirs.status or not math.isclose(ours.value or 0, theirs.value or 0, rel_tol=1e-12)


def main() -> None:
    parser = command.parser(__doc__, [4, 8, 16])
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each solver on each task")
    arguments = parser.parse_args()
    masks = [mask for folder in arguments.folders for mask in command.masks(folder)]

    titles = ["Proven by HiGHS", "by toposhrink", "HiGHS's median ms", "Ours", "Least ratio", "Median", "Greatest"]
    command.print_header("Factor", "Masks", *titles)
    for factor in arguments.factors:
        ours = [by_toposhrink(arguments.binary, mask, factor, arguments.time_limit) for mask in masks]
        theirs = [by_highs(arguments.binary, mask, factor, arguments.time_limit) for mask in masks]
        ratios = []
        for mask, one, other in zip(masks, ours, theirs, strict=True):
            if contradict(one, other):
                raise SystemExit(f"{mask} at factor {factor}: we found {one}, and HiGHS {other}")
            ratios.append(other.seconds / one.seconds)
        command.print_row(
            factor,
            len(masks),
            *(sum(answer.is_proven for answer in answers) for answers in (theirs, ours)),
            *(f"{1e3 * median(answer.seconds for answer in answers):,.2f}" for answers in (theirs, ours)),
            *(f"{summary(ratios):,.0f}" for summary in (min, median, max)),
        )


if __name__ == "__main__":
    main()
