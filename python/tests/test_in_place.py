"""keep="ids", keep="objects" and the budget."""

import json
import pickle

import dask.array as da
import numpy as np
import pytest
from scipy import ndimage

import toposhrink
from toposhrink import BrokenObject, BudgetWarning, NoEffectWarning, UndecidedError


@pytest.fixture
def specks():
    """Seven ids in one block, which can all be kept only by pushing a large one aside."""
    return np.tile(np.r_[2:9, [1] * 89].astype(np.uint16), (8, 1))


@pytest.mark.parametrize("keep", ["ids", "objects"])
def test_every_id_survives_in_its_own_blocks(cells, keep):
    small = toposhrink.downsample(cells, 8, labels=True, keep=keep, budget=1)
    assert small.dtype == cells.dtype
    assert set(small.flat) == set(cells.flat)
    assert (cells.reshape(6, 8, 10, 8) == small[:, None, :, None]).any((1, 3)).all()


def test_ids_imply_labels_and_objects_take_a_mask(cells, mask):
    assert set(toposhrink.downsample(cells, 4, keep="ids").flat) == {0, 100, 200, 300}
    small = toposhrink.downsample(mask * np.float32(7), 4, keep="objects")
    assert (small.dtype, set(small.flat)) == (np.float32, {0, 7})
    assert ndimage.label(small, np.ones((3, 3)))[1] == 3


def test_batches_pyramids_volumes_and_dask_agree_with_single_calls(masks):
    single = toposhrink.downsample(masks[1, 2], 4, keep="objects")
    assert np.array_equal(toposhrink.downsample(masks, 4, keep="objects")[1, 2], single)
    assert np.array_equal(toposhrink.pyramid(masks, [2, 4], keep="objects")[1][1, 2], single)
    assert np.array_equal(toposhrink.downsample(da.from_array(masks, 20), 4, keep="objects").compute()[1, 2], single)
    assert toposhrink.downsample(masks, (3, 4, 4), keep="objects").shape == (2, 1, 12, 20)


def test_a_result_names_its_losses_as_the_command_does(specks, command, tmp_path):
    found = toposhrink.solve(specks, 8, labels=True, keep="objects")
    assert (found.status, found.keep, found.budget, found.same_tree) == ("lossy", "objects", 0.1, None)
    assert (found.objects, found.whole, found.whole_bound) == (8, 2, 2)
    assert found.broken == tuple(BrokenObject(label, (0, label - 2), 8, "lost") for label in found.lost_labels)
    assert found.preview().startswith(b"\x89PNG")
    assert pickle.loads(pickle.dumps(found)).broken == found.broken

    np.save(tmp_path / "in.npy", specks)
    report = json.loads(command("in.npy", "-f", 8, "--labels", "--keep", "objects", "-o", "out.npy", "--json"))
    assert (report["lost_labels"], report["iou"]) == (found.lost_labels, found.iou)
    assert np.array_equal(np.load(tmp_path / "out.npy"), found.mask)


def test_a_pickle_without_the_fields_in_place_opens(specks):
    found = toposhrink.solve(specks, 8, labels=True, method="mode")
    new = {"keep", "budget", "lost_labels", "objects", "whole", "whole_bound", "broken", "cut_short"}
    opened = object.__new__(toposhrink.LabelResult)
    opened.__setstate__({name: value for name, value in found.__getstate__().items() if name not in new})
    assert len(found.lost_labels) > 5
    assert all(getattr(opened, name) == getattr(found, name) for name in new)


def test_check_measures_any_pair(cells):
    options = {"labels": True, "keep": "objects", "budget": 1}
    assert toposhrink.check(cells, toposhrink.downsample(cells, 4, **options), **options)
    sampled = toposhrink.check(cells, cells[::4, ::4], **options)
    assert not sampled
    assert (sampled.moved, sampled.labels, sampled.lost_labels) == (0, (3, 1), [100, 200])
    shifted = toposhrink.check(cells, np.roll(cells[::4, ::4], 3, 1), keep="ids")
    assert (shifted.moved_at, shifted.within_budget, shifted.broken) == ((20, 32), False, None)
    with pytest.raises(ValueError, match="no blocks"):
        toposhrink.check(cells[::4, ::4], cells, keep="ids")
    with pytest.raises(ValueError, match="between 0 and 1"):
        toposhrink.check(cells, cells, keep="ids", budget=2)


@pytest.mark.parametrize(
    "call",
    [
        toposhrink.downsample,
        toposhrink.solve,
        lambda *a, **k: toposhrink.downsample(da.asarray(a[0]), 8, **k).compute(),
    ],
)
def test_keeping_all_at_a_high_cost_warns(specks, call):
    with pytest.warns(BudgetWarning, match=r'IoU of 0\.\d+ of a possible 0\.\d+; keep="objects"') as caught:
        call(specks, 8, labels=True)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_budget_that_is_given_is_a_limit(specks, dots):
    with pytest.raises(UndecidedError, match=r'beyond the budget.*a larger budget.*keep="objects"'):
        toposhrink.downsample(specks, 8, labels=True, budget=0.1)
    with pytest.raises(UndecidedError, match="beyond the budget"):
        toposhrink.downsample(
            np.pad(np.ones((16, 16), bool), 16) | dots[:, :48] & np.eye(48, k=1, dtype=bool), 4, budget=0
        )
    assert toposhrink.solve(specks, 8, labels=True, budget=0.1, allow_loss=True).status == "lossy"


def test_what_does_not_apply(mask):
    with pytest.warns(NoEffectWarning, match="always a result"):
        toposhrink.downsample(mask, 4, keep="objects", allow_loss=True)
    for options, cause in [
        ({"keep": "most"}, "objects"),
        ({"keep": "objects", "reach": 2}, "objects in place"),
        ({"keep": "ids", "tile": 32}, "tiles keep everything"),
    ]:
        with pytest.raises(ValueError, match=cause):
            toposhrink.downsample(mask, 4, **options)
