"""The paper's integer program on HiGHS, against our engine: python benches/highs.py FOLDER...

Both maximise the paper's objective at the paper's reach, and must agree. HiGHS's time leaves out building the program;
ours, on one thread, includes labelling and verifying. Needs NumPy, Pillow, SciPy and a release build.
"""

import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import command
import numpy as np
import program
from PIL import Image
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
    arguments = program.build(np.array(Image.open(mask).convert("L")) >= 128, factor).arguments()
    start = time.perf_counter()
    result = milp(**arguments, options={"time_limit": limit, "mip_rel_gap": 0})
    seconds = time.perf_counter() - start
    return Answer(VERDICTS.get(result.status, "unknown"), round(-result.fun) if result.success else None, seconds)


def by_toposhrink(binary: Path, mask: Path, factor: int, limit: float) -> Answer:
    flags = ["--objective", "paper", "--reach", "paper", "--exact", "--time-limit", str(limit)]
    report = command.shrink(binary, mask, factor, *flags)
    return Answer(report["status"], report.get("value"), report["seconds"])


def contradict(ours: Answer, theirs: Answer) -> bool:
    return ours.is_proven and theirs.is_proven and ours.value != theirs.value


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
