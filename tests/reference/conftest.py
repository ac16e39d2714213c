"""Fixtures for the tests that compare the built command with outside libraries."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


class Toposhrink:
    """The command, on arrays."""

    def __init__(self, folder: Path) -> None:
        self.binary = Path(os.environ.get("TOPOSHRINK", ROOT / "target/release/toposhrink")).resolve()
        self.folder = folder
        if not self.binary.is_file():
            pytest.fail(f"{self.binary} is missing: run `cargo build --release`, or set TOPOSHRINK")

    def _save(self, name: str, mask: np.ndarray) -> str:
        cv2.imwrite(str(self.folder / name), mask.astype(np.uint8) * 255)
        return name

    def _run(self, *words: str, codes: tuple[int, ...]) -> str:
        done = subprocess.run([self.binary, *words], cwd=self.folder, capture_output=True, text=True, check=False)
        assert done.returncode in codes, done.stderr
        return done.stdout

    def shrink(self, mask: np.ndarray, *flags: str) -> np.ndarray:
        self._run(self._save("input.png", mask), "-o", "output.png", *flags, codes=(0,))
        return cv2.imread(str(self.folder / "output.png"), cv2.IMREAD_GRAYSCALE) > 0

    def check(self, original: np.ndarray, small: np.ndarray, *flags: str) -> dict[str, Any]:
        files = self._save("original.png", original), self._save("small.png", small)
        return json.loads(self._run("check", *files, "--json", *flags, codes=(0, 5)))


@pytest.fixture
def toposhrink(tmp_path: Path) -> Toposhrink:
    return Toposhrink(tmp_path)


def blobs(width: int, height: int, smoothness: float) -> np.ndarray:
    """Blurred and thresholded noise."""
    noise = np.random.default_rng(width * height).normal(size=(height, width))
    return cv2.GaussianBlur(noise, (0, 0), smoothness) > 0


DRAWN = {
    "blobs": lambda: blobs(256, 192, 5),
    "odd-blobs": lambda: blobs(203, 157, 3),
    "noise": lambda: blobs(96, 80, 0.3),
    "strip": lambda: blobs(131, 1, 1),
    "empty": lambda: np.zeros((20, 30), bool),
    "full": lambda: np.ones((20, 30), bool),
}
REAL = ["cncb", "lung", "roofs", "vessels"]


@pytest.fixture(params=[*DRAWN, *REAL])
def mask(request: pytest.FixtureRequest) -> np.ndarray:
    """Each drawn mask, then the first of each real set. Those are not part of the repository."""
    if request.param in DRAWN:
        return DRAWN[request.param]()
    folder = ROOT.parent / "shared/masks" / request.param
    if not folder.is_dir():
        (pytest.fail if "CI" in os.environ else pytest.skip)(f"{folder} is missing")
    return cv2.imread(str(min(folder.glob("*.png"))), cv2.IMREAD_GRAYSCALE) > 0
