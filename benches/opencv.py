"""Our time at default settings over OpenCV's: python benches/opencv.py FOLDER...

OpenCV makes an INTER_AREA resize and labels both colours of the input, which is less than any checked answer needs,
and keeps no topology. Both run on one thread, from the decoded mask. Every task counts, answered or not.
Needs Pillow, opencv-python-headless and a release build.
"""

import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import command
import cv2


@dataclass
class Task:
    status: str
    ours: float
    theirs: float


def opencv_seconds(mask: Path, factor: int) -> float:
    """The quickest of five calls in this process."""
    image = command.read(mask).astype("uint8") * 255
    size = [-(-side // factor) for side in reversed(image.shape)]
    exact = all(side >= factor for side in image.shape)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        # A whole factor takes OpenCV's quick path, but leaves nothing of a side below it.
        if exact:
            cv2.resize(image, None, fx=1 / factor, fy=1 / factor, interpolation=cv2.INTER_AREA)
        else:
            cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        cv2.connectedComponents(image, connectivity=8)
        cv2.connectedComponents(255 - image, connectivity=4)
        times.append(time.perf_counter() - start)
    return min(times)


def print_summary(name: str, tasks: list[Task]) -> None:
    ours = [task.ours for task in tasks]
    command.print_row(
        name,
        len(tasks),
        sum(task.status in ("optimal", "feasible") for task in tasks),
        sum(task.status == "optimal" for task in tasks),
        sum(seconds < 1e-3 for seconds in ours),
        f"{1e3 * median(ours):.1f}",
        f"{1e3 * max(ours):,.1f}",
        f"{median(task.ours / task.theirs for task in tasks):.2f}",
        f"{sum(ours) / sum(task.theirs for task in tasks):.1f}",
    )


def main() -> None:
    arguments = command.parser(__doc__, [2, 4, 8, 16]).parse_args()
    cv2.setNumThreads(1)
    times = ["Under 1 ms", "Median ms", "Slowest ms", "Median ratio", "Ratio of totals"]
    command.print_header("Masks", "Tasks", "Answered", "Optimal", *times)

    by_factor: dict[int, list[Task]] = {factor: [] for factor in arguments.factors}
    for folder in arguments.folders:
        tasks = []
        for mask in command.masks(folder):
            for factor in arguments.factors:
                report = command.shrink(arguments.binary, mask, factor)
                tasks.append(Task(report["status"], report["seconds"], opencv_seconds(mask, factor)))
                by_factor[factor].append(tasks[-1])
        print_summary(f"`{folder.name}`", tasks)
    for factor, tasks in by_factor.items():
        print_summary(f"all, factor {factor}", tasks)
    print_summary("all", [task for tasks in by_factor.values() for task in tasks])


if __name__ == "__main__":
    main()
