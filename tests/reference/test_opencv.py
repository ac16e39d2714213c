"""The resizing baselines against `cv2.resize`."""

import cv2
import numpy as np
import pytest

FLAGS = {"nearest": cv2.INTER_NEAREST, "bilinear": cv2.INTER_LINEAR, "bicubic": cv2.INTER_CUBIC}

# Intel's closed kernels, which some builds of OpenCV call, round in their own way.
cv2.ipp.setUseIPP(False)


def resize(mask: np.ndarray, shape: tuple[int, ...], flag: int) -> np.ndarray:
    return cv2.resize(mask.astype(np.uint8) * 255, shape[::-1], interpolation=flag)


@pytest.mark.parametrize("method", FLAGS)
def test_interpolation(toposhrink, mask, method):
    height, width = mask.shape
    sizes = [f"{width * 5 // 7}x{max(1, height * 2 // 9)}", f"{width - 1}x{height}", "1x1"]
    scales = [("-f", factor) for factor in ["1", "2", "3", "4", "8", "16", "5x2"]] + [("--size", s) for s in sizes]
    for scale in scales:
        ours = toposhrink.shrink(mask, *scale, "--method", method)
        theirs = resize(mask, ours.shape, FLAGS[method]) >= 128
        assert np.count_nonzero(ours != theirs) == 0, scale


@pytest.mark.parametrize("factors", [(2, 2), (3, 1), (4, 4), (8, 2)])
def test_pooling(toposhrink, mask, factors):
    across, down = factors
    whole = np.pad(mask, [(0, -mask.shape[0] % down), (0, -mask.shape[1] % across)])
    grey = resize(whole, (whole.shape[0] // down, whole.shape[1] // across), cv2.INTER_AREA)
    for method, theirs in [("average", grey >= 128), ("max", grey > 0), ("min", grey == 255)]:
        assert np.array_equal(toposhrink.shrink(whole, "-f", f"{across}x{down}", "--method", method), theirs), method
