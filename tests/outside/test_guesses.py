"""Resampled edges are fringes, and what lies away from them is an object."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

RADIUS = np.hypot(*(np.indices((400, 400)) - 180))
RING = ((RADIUS > 50) & (RADIUS < 130)).astype(np.uint8) * 255


@pytest.mark.parametrize("side", [128, 256, 512])
@pytest.mark.parametrize("method", ["LANCZOS", "BICUBIC", "BILINEAR"])
def test_ringing_is_no_object(command, method, side):
    Image.fromarray(RING).resize((side, side), Image.Resampling[method]).save("in.png")
    report = command.report("in.png", "-f", 2)
    assert (report["components"], report["holes"]) == (1, 1)


@pytest.mark.parametrize("blur", [1, 2])
@pytest.mark.parametrize("level", [5, 20])
def test_a_faint_speck_is_not_guessed_away(command, blur, level):
    levels = ndimage.gaussian_filter(RING.astype(float), blur).round().astype(np.uint8)
    levels[380:383, 20:23] = level
    Image.fromarray(levels).save("in.png")
    assert "--threshold" in command.report("in.png", "-f", 2, code=1)["message"]
