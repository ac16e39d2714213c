"""`betti`, `label` and `check`."""

import pickle

import numpy as np
import pytest

import toposhrink


def test_betti_numbers_follow_the_border_and_the_connectivity():
    diamond = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    assert toposhrink.betti(diamond) == toposhrink.Betti(components=1, holes=1)
    assert toposhrink.betti(diamond, connectivity=4) == (4, 0)
    assert toposhrink.label(diamond).tolist() == [[0, 1, 0], [1, 2, 1], [0, 1, 0]]
    assert toposhrink.label(diamond, border="keep").tolist() == [[0, 1, 2], [1, 3, 1], [4, 1, 5]]


def test_batches_are_answered_image_by_image(masks):
    small = toposhrink.downsample(masks, 4)
    small[1, 0] = False
    assert np.array(toposhrink.check(masks, small), bool).tolist() == [[True] * 3, [False, True, True]]
    assert toposhrink.betti(small) == [[(3, 1)] * 3, [(0, 0), (3, 1), (3, 1)]]
    assert np.array_equal(toposhrink.label(masks)[1, 2], toposhrink.label(masks[1, 2]))
    with pytest.raises(ValueError, match=r"differ: \(2, 3\) and \(3,\)"):
        toposhrink.check(masks, small[0])


def test_differences_are_placed_by_row_and_column(mask):
    changed = mask.copy()
    changed[:, 61] = False
    found = toposhrink.check(mask, changed)
    assert found == toposhrink.Comparison(False, (3, 2), (1, 1), ("the 33-pixel component at (10, 61) vanished",))
    assert pickle.loads(pickle.dumps(found)) == found


def test_nesting_counts_beyond_the_betti_numbers(mask):
    moved = mask.copy()
    moved[17:22, 18:27], moved[2, 70] = False, True
    assert toposhrink.betti(moved) == toposhrink.betti(mask)
    assert not toposhrink.check(mask, moved)


@pytest.mark.parametrize("options", [{"foreground": 2}, {"threshold": 1}, {"foreground": 0, "invert": True}])
def test_the_options_that_made_a_mask_also_check_it(mask, options):
    labels = mask * np.where(np.arange(80) < 50, 1, 2)
    assert toposhrink.check(labels, toposhrink.downsample(labels, 4, **options), **options)
    assert toposhrink.check(labels, labels.repeat(2, 0), **options)
    assert not toposhrink.check(labels, np.zeros((12, 20), int), **options)


def test_a_bool_mask_needs_no_threshold(mask):
    assert toposhrink.check(200 * mask, toposhrink.downsample(mask, 4), threshold=128)
