"""Fixtures for the tests that hand the built command's files, models and proofs to other programs."""

import csv
import json
import os
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]


class Command:
    """The command, run in a folder of its own."""

    def __init__(self, folder: Path) -> None:
        self.binary = Path(os.environ.get("TOPOSHRINK", ROOT / "target/release/toposhrink")).resolve()
        self.folder = folder
        if not self.binary.is_file():
            pytest.fail(f"{self.binary} is missing: run `cargo build --release`, or set TOPOSHRINK")

    def run(self, *words: object, code: int = 0) -> str:
        line = [self.binary, *map(str, words)]
        done = subprocess.run(line, cwd=self.folder, capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr
        return done.stdout

    def report(self, *words: object, code: int = 0) -> dict[str, Any]:
        return json.loads(self.run(*words, "-o", "small.png", "--json", code=code))

    def save(self, mask: np.ndarray) -> Path:
        Image.fromarray(mask).save(self.folder / "mask.png")
        return self.folder / "mask.png"


@pytest.fixture
def command(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Command:
    """The test then works in the command's folder too."""
    command = Command(tmp_path)
    monkeypatch.chdir(tmp_path)
    return command


@pytest.fixture
def optima() -> list[dict[str, Any]]:
    """The proven optima of masks that are not part of the repository."""
    folder = ROOT.parent / "shared/masks"
    if not folder.is_dir():
        (pytest.fail if "CI" in os.environ else pytest.skip)(f"{folder} is missing")
    with open(folder / "optima.tsv", encoding="utf-8") as table:
        return [row | {"path": folder / row["mask"]} for row in csv.DictReader(table, delimiter="\t")]
