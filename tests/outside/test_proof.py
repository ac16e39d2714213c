"""`--proof` writes refutations that dratify, a checker that shares no code with the solvers, accepts."""

import numpy as np
import pytest
from dratify import check_proof, parse_dimacs


def blocked_bridge() -> np.ndarray:
    """A bridge between two blocks, and a speck that needs one of the bridge's cells."""
    mask = np.zeros((9, 21), bool)
    mask[:, :3] = mask[:, 18:] = mask[3] = mask[5, 10] = True
    return mask


def crowded_dots() -> np.ndarray:
    """Five dots that can reach only a corner of the grid with room for four."""
    mask = np.zeros((24, 24), bool)
    mask[[5, 5, 7, 7, 6], [5, 7, 5, 7, 3]] = True
    return mask


def proof(command, mask, *flags: object) -> tuple[str, str]:
    assert command.report(mask, *flags, "--proof", "proofs", code=3)["status"] == "infeasible"
    [cnf], [drat] = (list((command.folder / "proofs").glob(f"*.{kind}")) for kind in ("cnf", "drat"))
    texts = cnf.read_text(), drat.read_text()
    cnf.unlink()
    drat.unlink()
    return texts


def is_refuted(cnf: str, drat: str) -> bool:
    result = check_proof(parse_dimacs(cnf), drat)
    return result.ok and result.reached_empty


@pytest.mark.parametrize("solver", ["cadical", "varisat"])
@pytest.mark.parametrize("encoding", ["lazy", "corner-order", "corner-binary", "tree"])
def test_a_refutation_is_accepted_and_is_needed(command, encoding, solver):
    flags = ["-f", 4, "--reach", 2, "--encoding", encoding, "--solver", solver]
    cnf, drat = proof(command, command.save(crowded_dots()), *flags)
    assert is_refuted(cnf, drat)
    assert not is_refuted(cnf, "0\n")


@pytest.mark.parametrize("solver", ["cadical", "varisat"])
@pytest.mark.parametrize("encoding", ["lazy", "corner-order", "corner-binary", "tree"])
def test_a_refutation_that_rests_on_connectivity(command, encoding, solver):
    mask, flags = command.save(blocked_bridge()), ["-f", 3, "--reach", 0, "--solver", solver]
    command.report(mask, *flags, "--encoding", "tree", "--without", "boundary")
    assert is_refuted(*proof(command, mask, *flags, "--encoding", encoding))


def test_the_automatic_reach_is_refuted_at_its_maximum(command):
    assert is_refuted(*proof(command, command.save(crowded_dots()), "-f", 4, "--max-reach", 2))


@pytest.mark.parametrize("solver", ["cadical", "varisat"])
def test_the_infeasible_rows_of_the_table(command, optima, solver):
    rows = [row for row in optima if row["status"] == "infeasible" and not row["mask"].startswith("cases/too_many")]
    assert len(rows) >= 2
    for row in rows[:8]:
        flags = ["-f", row["factor"], "--reach", row["reach"], "--solver", solver]
        assert is_refuted(*proof(command, row["path"], *flags)), row
