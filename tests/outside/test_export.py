"""Exported models, solved by PySAT's RC2 and by HiGHS, give the proven optima and import back."""

import json
import re
from fractions import Fraction
from pathlib import Path

import highspy
import numpy as np
import pytest
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF


def rc2(model: Path, answer: Path) -> int | None:
    """Writes the answer and returns its cost, or None if there is none."""
    formula = WCNF(from_file=str(model))
    # With no soft clause there is no stratum, and the stratified search never solves.
    with (RC2Stratified if formula.soft else RC2)(formula, solver="cd15", exhaust=True) as solver:
        literals = solver.compute()
        if literals is None:
            return None
        answer.write_text(f"s OPTIMUM FOUND\nv {' '.join(map(str, literals))}\n")
        return solver.cost


def highs(model: Path, answer: Path) -> int | None:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(str(model)) == highspy.HighsStatus.kOk
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    solver.writeSolution(str(answer), 0)
    return round(solver.getObjectiveValue())


def highs_on_opb(model: Path, answer: Path) -> int | None:
    """Holds the file to the competition's grammar, and hands its rows to HiGHS as they stand."""
    header, *rows = model.read_text().splitlines()
    variables, constraints = map(int, re.fullmatch(r"\* #variable= (\d+) #constraint= (\d+)", header).groups())
    objective = re.fullmatch(r"min:((?: \d+ x\d+)+) ?;", rows.pop(0))[1] if rows and "min:" in rows[0] else "0 x1"
    assert len(rows) == constraints
    assert all(re.fullmatch(r"(-?\d+ x\d+ )+>= -?\d+ ?;", row) for row in rows)
    objective, *rows = (re.sub(r"(?<![-\d])(\d+ x)", r"+\1", line).rstrip(";") for line in [objective, *rows])
    names = (f"x{variable + 1}" for variable in range(variables))
    model.with_suffix(".lp").write_text(
        "\n".join(["Minimize", objective, "Subject To", *rows, "Binaries", *names, "End"])
    )
    return highs(model.with_suffix(".lp"), answer)


SOLVERS = {"wcnf": rc2, "lp": highs, "opb": highs_on_opb}


def round_trip(command, mask: Path, language: str, *flags: object) -> dict | None:
    """The report of the imported optimum, or None if the solver finds the model infeasible."""
    model, answer = command.folder / f"model.{language}", command.folder / "answer"
    command.run("export", mask, "-o", model, *flags)
    cost = SOLVERS[language](model, answer)
    if cost is None:
        return None
    report = command.report("import", mask, f"{model}.map.json", answer)
    command.run("check", mask, "small.png", *(flags[flags.index("--border") :] if "--border" in flags else ()))
    record = json.loads(Path(f"{model}.map.json").read_text())
    if record["unit"] is not None:
        assert report["value"] == pytest.approx((record["ceiling"] - cost) * record["unit"], rel=1e-12)
    return report


def assert_gives(command, row: dict, language: str, *flags: str) -> None:
    task = ["-f", row["factor"], "--reach", row["reach"], "--objective", "paper", *flags]
    report = round_trip(command, row["path"], language, *task)
    assert (str(round(report["value"])) if report else "-") == row["paper_score"], row


@pytest.mark.parametrize("language", ["wcnf", "lp"])
def test_the_drawn_cases(command, optima, language):
    # The one row with a reach of 16 is a pigeonhole problem.
    rows = [row for row in optima if row["mask"].startswith("cases/") and row["reach"] != "16"]
    assert len(rows) >= 16
    for row in rows:
        assert_gives(command, row, language)


@pytest.mark.parametrize("language", ["wcnf", "lp"])
def test_the_papers_masks(command, optima, language):
    rows = [row for row in optima if row["mask"].startswith("cncb/") and row["factor"] == "16"]
    assert len(rows) == 8
    for row in rows:
        assert_gives(command, row, language)


def dumbbell() -> np.ndarray:
    """Two blocks, a thin bridge, and a pinhole."""
    mask = np.zeros((12, 24), bool)
    mask[:, :11] = mask[2:9, 18:] = mask[5] = True
    mask[6, 6] = False
    return mask


@pytest.mark.parametrize("language", SOLVERS)
@pytest.mark.parametrize(
    "flags",
    [
        "--encoding corner-order --objective paper --foreground-weight 0.25",
        "--encoding corner-binary --objective centerline",
        "--encoding tree --objective paper --border keep --connectivity 4",
    ],
)
def test_every_language_and_encoding_agrees_with_the_engine(command, language, flags):
    mask, flags = command.save(dumbbell()), ["-f", "4", "--reach", "paper", *flags.split()]
    best = command.report(mask, *flags[:4], *flags[6:], "--exact")
    assert best["status"] == "optimal"
    assert round_trip(command, mask, language, *flags)["value"] == best["value"]


@pytest.mark.parametrize("language", SOLVERS)
def test_following_the_advised_ratio_ends_at_the_best_iou(command, language):
    mask, steps = command.save(dumbbell()), 0
    report = round_trip(command, mask, language, "-f", 4)
    while report["message"]:
        report, steps = (
            round_trip(command, mask, language, "-f", 4, "--ratio", report["message"].split()[-1]),
            steps + 1,
        )
    best = command.report(mask, "-f", 4, "--reach", "paper", "--exact")
    assert steps > 0
    assert Fraction(report["intersection"], report["union"]) == Fraction(best["intersection"], best["union"])


@pytest.mark.parametrize("language", SOLVERS)
def test_a_model_with_nothing_to_choose_and_one_with_no_answer(command, language):
    assert round_trip(command, command.save(np.ones((4, 4), bool)), language, "-f", 2)["status"] == "optimal"
    notch = np.ones((8, 8), bool)
    notch[1, 1] = False
    assert round_trip(command, command.save(notch), language, "-f", 2, "--reach", 0) is None
