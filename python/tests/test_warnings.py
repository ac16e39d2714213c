"""A call that may not do what was meant gets one warning, at the caller's line."""

import warnings

import dask
import dask.array as da
import numpy as np
import pytest

import toposhrink
from toposhrink import MergedIdsWarning, NoEffectWarning

CALLS = {
    "downsample": lambda ids, **options: toposhrink.downsample(ids, 2, **options),
    "batch": lambda ids, **options: toposhrink.solve([ids, ids], 2, **options),
    "volume": lambda ids, **options: toposhrink.solve([ids, ids], (2, 2, 2), **options),
    "pyramid": lambda ids, **options: toposhrink.pyramid(ids, [2, 4], **options),
    "betti": lambda ids, **options: toposhrink.betti(ids, **options),
    "label": lambda ids, **options: toposhrink.label(ids, **options),
    "check": lambda ids, **options: toposhrink.check(ids, ids, **options),
    "check of volumes": lambda ids, **options: toposhrink.check([ids], [ids], volume=True, **options),
    "check of the second": lambda ids, **options: toposhrink.check((ids > 0) * ids.max(), ids, **options),
    "lazy": lambda ids, **options: dask.compute(toposhrink.pyramid(lazily(ids), [2, 4], **options)),
    "lazy volume": lambda ids, **options: toposhrink.downsample(lazily(ids), (2, 2, 2), **options).compute(),
}


def lazily(image):
    return da.from_array(np.stack([image] * 4), (1, -1, -1))


def caught(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always", UserWarning)
        call(*arguments, **options)
    return [own for own in found if issubclass(own.category, UserWarning)]


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_merged_ids_are_named_once(cells, call):
    (found,) = caught(call, cells)
    assert (found.category, found.filename, found.lineno) == (MergedIdsWarning, __file__, call.__code__.co_firstlineno)
    assert "labels=True" in str(found.message)
    for meant in {"labels": True}, {"threshold": 0}, {"foreground": [100, 200, 300]}:
        assert not caught(call, cells, **meant)
    assert not caught(call, np.where(cells, 7, 0))


def test_merged_ids_are_named_where_there_is_no_result(dots):
    with pytest.warns(MergedIdsWarning), pytest.raises(toposhrink.InfeasibleError):
        toposhrink.downsample(dots * (1 + np.arange(80) // 40), 4)


def test_routes_do_not_offer_what_they_lack(cells):
    with pytest.warns(MergedIdsWarning, match="take no labels=True"):
        toposhrink.Planner(cells, 2)


def test_a_cluster_passes_the_warning_on(threads, cells):
    with pytest.warns(MergedIdsWarning, match="test_warnings.py:"):  # noqa: PT031
        threads.compute(toposhrink.downsample(lazily(cells), 2)).result()
        # This follows the warning from the worker to the client.
        threads.submit(int).result()


def test_a_task_is_not_named_by_the_line_that_asks(cells):
    first = toposhrink.downsample(lazily(cells), 2)
    assert toposhrink.downsample(lazily(cells), 2).name == first.name


@pytest.mark.parametrize(
    ("options", "idle"),
    [
        ({"method": "average"}, {"within": 1, "exact": True, "allow_loss": True, "time_limit": 5, "connectivity": 4}),
        (
            {"method": "dilation", "connectivity": 4, "time_limit": 5},
            {"objective": "paper", "reach": 2, "amo": "ladder"},
        ),
        ({"method": "max", "min_area": 2, "border": "keep", "exact": False, "within": "off"}, {"search": "linear"}),
        ({"encoding": "tree", "amo": "ladder"}, {"bounding": "packing"}),
        ({"labels": True, "method": "mode"}, {"within": 1, "allow_loss": True}),
        ({"labels": True, "within": 1, "allow_loss": True, "threads": 1}, {}),
        ({"bounding": "packing", "within": 1, "allow_loss": True}, {}),
    ],
)
def test_keywords_without_effect_are_named(mask, options, idle):
    corner = mask[:24, :32]
    for call in CALLS["downsample"], CALLS["pyramid"], CALLS["lazy"]:
        found = caught(call, corner, **options, **idle)
        assert sorted(str(own.message).split()[0] for own in found) == sorted(idle)
        assert all((own.category, own.filename) == (NoEffectWarning, __file__) for own in found)
    with warnings.catch_warnings(action="ignore"):
        assert (
            toposhrink.downsample(corner, 2, **options, **idle) == toposhrink.downsample(corner, 2, **options)
        ).all()


def test_a_keyword_can_matter_to_one_call_and_not_to_another(cells):
    assert not caught(toposhrink.solve, cells, 2, labels=True, method="mode", border="keep")
    with pytest.warns(NoEffectWarning, match="border"):
        toposhrink.label(cells, labels=True, border="keep")
    assert not caught(toposhrink.downsample, cells, 2, labels=True, tile=24, threads=1)
    with pytest.warns(NoEffectWarning, match="threads"):
        toposhrink.downsample(lazily(cells), 2, labels=True, tile=24, threads=1)
