"""What `solve` reports."""

import io
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import toposhrink


def test_the_figures_are_those_of_the_mask(mask):
    result = toposhrink.solve(mask, 4, exact=True)
    large = result.mask.repeat(4, 0).repeat(4, 1)
    assert (result.intersection, result.union) == ((mask & large).sum(), (mask | large).sum())
    assert result.iou == result.value == result.bound == result.intersection / result.union
    assert (result.status, result.same_tree, result.components, result.holes) == ("optimal", True, 3, 1)
    assert repr(result) == f"Result(status='optimal', shape=(12, 20), components=3, holes=1, iou={result.iou:.4f})"


def test_regions_are_numbered_as_in_the_input(mask):
    numbers, result = toposhrink.label(mask), toposhrink.solve(mask, 4)
    assert [numbers[place] for place in [(0, 0), (5, 6), (6, 7), (10, 61), (17, 18)]] == [0, 1, 2, 3, 4]
    assert_array_equal(np.isin(result.regions, numbers[mask]), result.mask)
    assert (result.regions[19 // 4, 22 // 4], result.regions[30 // 4, 61 // 4]) == (4, 3)


def test_a_batch_gives_nested_lists(masks):
    results = toposhrink.solve(masks, 4)
    assert_array_equal([[result.mask for result in row] for row in results], toposhrink.downsample(masks, 4))
    assert results[1][2].preview() == toposhrink.solve(masks[1, 2], 4).preview()
    assert len(toposhrink.solve(masks[0, :1], 4)) == 1


def test_removed_and_lost_regions_are_listed(mask, dots):
    assert toposhrink.solve(mask, 4, min_area=34).removed == (toposhrink.Region(3, "component", 10, 61, 33),)
    lossy = toposhrink.solve(dots[:8, :12], 4, allow_loss=True)
    assert lossy.status == "lossy"
    assert len(lossy.lost) + lossy.components == 24
    assert all(dots[region.row, region.column] for region in lossy.lost)


def test_a_baseline_is_unguaranteed(mask):
    result = toposhrink.solve(mask, 4, method="max")
    assert_array_equal(result.mask, mask.reshape(12, 4, 20, 4).any((1, 3)))
    assert (result.status, result.regions) == ("unguaranteed", None)
    assert not toposhrink.solve(mask, 4, method="nearest").same_tree


@pytest.mark.parametrize("options", [{"factor": (4, 2)}, {"shape": (11, 21), "method": "average", "border": "keep"}])
def test_a_result_pickles_with_its_preview(mask, options):
    result = toposhrink.solve(mask[:47, :79], **options)
    copy = pickle.loads(pickle.dumps(result))
    assert_array_equal(copy.mask, result.mask, strict=True)
    assert_array_equal(copy.regions, result.regions)
    assert (copy.status, copy.bound, copy.statistics) == (result.status, result.bound, result.statistics)
    assert copy._repr_png_() == result.preview()


def test_the_preview_is_the_commands(mask, command, tmp_path):
    np.save(tmp_path / "mask.npy", mask)
    command("mask.npy", "-f", 4, "--preview", "preview.png")
    result = toposhrink.solve(mask, 4)
    mask[:] = False
    assert_array_equal(Image.open(io.BytesIO(result._repr_png_())), Image.open(tmp_path / "preview.png"))
