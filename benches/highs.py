"""The paper's integer program on HiGHS, against our engine: python benches/highs.py FOLDER...

Both maximise the paper's objective at the paper's reach, and must agree. HiGHS's time leaves out building the program;
ours, on one thread, includes labelling and verifying. Needs NumPy, Pillow, SciPy and a release build.
"""

import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import command
import program
from scipy.optimize import milp

# By the status that `milp` returns.
VERDICTS = {0: "optimal", 2: "infeasible"}


@dataclass
class Answer:
    status: str
    value: float | None
    seconds: float

    @property
    def is_proven(self) -> bool:
        return self.status in VERDICTS.values()


def by_highs(mask: Path, factor: int, limit: float) -> Answer:
    arguments = program.build(command.read(mask), factor).arguments()
    start = time.perf_counter()
    result = milp(**arguments, options={"time_limit": limit, "mip_rel_gap": 0})
    seconds = time.perf_counter() - start
    return Answer(VERDICTS.get(result.status, "unknown"), None if result.fun is None else round(-result.fun), seconds)


def by_toposhrink(binary: Path, mask: Path, factor: int, limit: float) -> Answer:
    flags = ["--objective", "paper", "--reach", "paper", "--exact", "--time-limit", str(limit)]
    report = command.shrink(binary, mask, factor, *flags)
    return Answer(report["status"], report.get("value"), report["seconds"])


def contradict(ours: Answer, theirs: Answer) -> bool:
    """Whether one has a result that the other has proven impossible, or proven above the optimum."""
    for proof, other in (ours, theirs), (theirs, ours):
        if proof.is_proven and other.value is not None and (proof.value is None or other.value > proof.value):
            return True
    return False


def main() -> None:
    parser = command.parser(__doc__, [4, 8, 16])
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each solver on each task")
    arguments = parser.parse_args()
    masks = [mask for folder in arguments.folders for mask in command.masks(folder)]

    titles = ["Proven by HiGHS", "by toposhrink", "HiGHS's median ms", "Ours", "Least ratio", "Median", "Greatest"]
    command.print_header("Factor", "Masks", *titles)
    for factor in arguments.factors:
        ours = [by_toposhrink(arguments.binary, mask, factor, arguments.time_limit) for mask in masks]
        theirs = [by_highs(mask, factor, arguments.time_limit) for mask in masks]
        ratios = []
        for mask, one, other in zip(masks, ours, theirs, strict=True):
            if contradict(one, other):
                raise SystemExit(f"{mask} at factor {factor}: we found {one}, and HiGHS {other}")
            # A run that ends without a proof has not done the task, so it makes no ratio.
            if one.is_proven and other.is_proven:
                ratios.append(other.seconds / one.seconds)
        command.print_row(
            factor,
            len(masks),
            *(sum(answer.is_proven for answer in answers) for answers in (theirs, ours)),
            *(f"{1e3 * median(answer.seconds for answer in answers):,.2f}" for answers in (theirs, ours)),
            *(f"{summary(ratios):,.0f}" if ratios else "-" for summary in (min, median, max)),
        )


if __name__ == "__main__":
    main()
