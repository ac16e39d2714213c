"""The package brings the command, and agrees with it bit for bit."""

import dataclasses
import importlib.metadata
import json
import re
import subprocess
import sys
import typing

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import toposhrink

SHARED_FIELDS = ["status", "components", "holes", "iou", "dice", "objective", "value", "bound", "max_reach", "reading"]


def test_there_is_one_version(command):
    assert command("--version").split() == ["toposhrink", toposhrink.__version__]
    assert importlib.metadata.version("toposhrink") == toposhrink.__version__


def test_exit_codes_come_through(command, dots, tmp_path):
    np.save(tmp_path / "dots.npy", dots)
    assert json.loads(command("dots.npy", "-f", 4, "--json", code=3))["status"] == "infeasible"
    assert subprocess.run([sys.executable, "-m", "toposhrink", "-f"], capture_output=True, check=False).returncode == 2


def test_an_image_on_standard_output_is_whole(mask, tmp_path):
    np.save(tmp_path / "mask.npy", mask)
    with open(tmp_path / "small.npy", "wb") as output:
        line = [sys.executable, "-m", "toposhrink", "mask.npy", "-f", "4", "-o", "-"]
        subprocess.run(line, cwd=tmp_path, stdout=output, check=True)
    assert_array_equal(np.load(tmp_path / "small.npy"), toposhrink.downsample(mask, 4))


def test_real_masks_give_the_same_bits(command, cncb, tree, tmp_path):
    factors = range(2, 17)
    lines = command(*cncb, "-f", ",".join(map(str, factors)), "-o", "small/", "--json").splitlines()
    assert len(lines) == len(cncb) * len(factors)
    for line in map(json.loads, lines):
        original = np.asarray(Image.open(line["input"]))
        small = toposhrink.downsample(original, line["factor"])
        assert_array_equal(small, np.asarray(Image.open(tmp_path / line["output"])), strict=True)
        assert tree(small) == tree(original)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"factor": (2, 4)}, "-f 4x2"),
        ({"shape": (9, 17)}, "--size 17x9"),
        ({"factor": 4, "reach": (2, 0)}, "-f 4 --reach 0x2"),
        ({"factor": 4, "max_reach": 0, "exact": True}, "-f 4 --max-reach 0 --exact"),
        ({"factor": 4, "objective": "paper", "foreground_weight": 9}, "-f 4 --objective paper --foreground-weight 9"),
        (
            {"factor": 4, "objective": "centerline", "skeleton_bonus": 1},
            "-f 4 --objective centerline --skeleton-bonus 1",
        ),
        ({"factor": 4, "connectivity": 4, "min_area": 40}, "-f 4 --connectivity 4 --min-area 40"),
        ({"factor": 4, "invert": True, "border": "keep"}, "-f 4 --invert --border keep"),
        ({"factor": 4, "method": "dilation"}, "-f 4 --method dilation"),
        ({"factor": 6, "encoding": "tree", "amo": "bitwise"}, "-f 6 --encoding tree --amo bitwise"),
        ({"factor": 6, "search": "linear", "solver": "varisat"}, "-f 6 --search linear --solver varisat"),
    ],
)
def test_options_mean_what_the_flags_do(command, mask, tmp_path, options, flags):
    np.save(tmp_path / "mask.npy", mask.astype(np.uint8))
    line = json.loads(command("mask.npy", "-o", "small.npy", "--json", *flags.split()))
    result = toposhrink.solve(mask.astype(np.uint8), **options)
    assert_array_equal(result.mask, np.load(tmp_path / "small.npy"), strict=True)
    assert [getattr(result, name) for name in SHARED_FIELDS] == [line[name] for name in SHARED_FIELDS]
    assert result.statistics == line["statistics"]


def test_every_option_is_a_flag_and_reaches_the_library(command, mask):
    flags = re.findall(r"--([a-z-]+)", command("--help"))
    for name in toposhrink.Options.__optional_keys__:
        assert name.replace("_", "-") in flags
        with pytest.raises(TypeError, match=f"^{name} must be"):
            toposhrink.downsample(mask, 4, **{"labels": name == "background", name: object()})


@pytest.mark.parametrize("name", ["border", "objective", "encoding", "search", "solver", "amo"])
def test_the_types_list_the_librarys_choices(mask, name):
    choices = ", ".join(typing.get_args(toposhrink.Options.__annotations__[name]))
    with pytest.raises(ValueError, match=f"one of {choices}, not"):
        toposhrink.downsample(mask, 4, **{name: "?"})


def test_the_type_lists_the_methods_of_both_engines(mask):
    listed = set()
    for labels in False, True:
        with pytest.raises(ValueError, match="one of") as refusal:
            toposhrink.downsample(mask, 4, labels=labels, method="?")
        listed |= set(re.search("one of (.*), not", str(refusal.value))[1].split(", "))
    assert listed == set(typing.get_args(toposhrink.Options.__annotations__["method"]))


# What an array shows itself or the caller has given, and what only the command works out.
NOT_IN_PYTHON = {"input", "output", "factor", "slice", "message", "foreground", "cl_dice", "skeleton_recall"}
NOT_IN_PYTHON |= {prefix + side for prefix in ("", "input_") for side in ("width", "height", "depth")}


@pytest.mark.parametrize("labels", [False, True])
def test_every_field_of_a_report_has_its_type_in_python(command, mask, tmp_path, labels):
    np.save(tmp_path / "mask.npy", mask)
    report = json.loads(command("mask.npy", "-f", 4, "--json", *["--labels"] * labels))
    declared = {field.name for field in dataclasses.fields(toposhrink.solve(mask, 4, labels=labels))}
    # For labels, these only repeat `bound` and `iou`, or tell of a file. A mask has no ids to lose.
    repeated = {"unconstrained_iou", "objective", "value", "reading"} if labels else {"lost_labels"}
    assert report.keys() - declared - NOT_IN_PYTHON == repeated
