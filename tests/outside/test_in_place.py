"""--keep ids, --keep objects and --budget, by what other programs find in the files."""

import csv
import json
import subprocess

import numpy as np
import pytest
import rasterio
from drawing import save_raster
from PIL import Image
from scipy import ndimage

EIGHT = np.ones((3, 3))
# Seven ids in one block, which can all be kept only by pushing a large one aside.
SPECKS = np.tile(np.r_[2:9, [1] * 89].astype("u2"), (8, 1))


@pytest.fixture
def cells(command):
    command.run("sample", "--labels", "-o", "cells.png")
    return np.array(Image.open("cells.png"))


def shrink(command, image, *flags, code=0):
    np.save("in.npy", image)
    lines = command.run("in.npy", "-o", "out.npy", "--json", *flags, code=code).splitlines()
    return [json.loads(line) for line in lines]


def streams(command, *words):
    done = subprocess.run([command.binary, *map(str, words)], capture_output=True, text=True, check=False)
    return done.stdout + done.stderr


def assert_in_place(image, small, factors):
    for cell in np.ndindex(small.shape):
        block = tuple(slice(at * factor, (at + 1) * factor) for at, factor in zip(cell, factors, strict=True))
        assert (image[block] == small[cell]).any()


@pytest.mark.parametrize("keep", ["ids", "objects"])
def test_more_ids_survive_than_by_pooling_and_none_moves(command, cells, keep):
    [pooled] = shrink(command, cells, "--labels", "-f", "32x24", "--keep", keep, "--method", "mode")
    [report] = shrink(command, cells, "--labels", "-f", "32x24", "--keep", keep)
    small = np.load("out.npy")
    assert_in_place(cells, small, (24, 32))
    assert report["lost_labels"] == np.setdiff1d(cells[cells > 0], small).tolist()
    assert len(report["lost_labels"]) < len(pooled["lost_labels"])
    assert report["iou"] >= report["bound"] - 0.1
    assert (report["objects"] is None) == (keep == "ids")


def test_a_stack_is_a_batch_unless_it_is_a_volume(command, cells):
    stack = np.stack([np.roll(cells[:96, :96], 5 * z, 1) for z in range(6)])
    assert len(shrink(command, stack, "-f", 6, "--keep", "ids")) == 6
    assert_in_place(stack, np.load("out.npy"), (1, 6, 6))
    [report] = shrink(command, stack, "-f", "6x6x3", "--labels", "--keep", "objects", "--connectivity", 6)
    assert_in_place(stack, np.load("out.npy"), (3, 6, 6))
    assert report["depth"] == 2


def test_the_foreground_of_a_mask_is_the_one_label(command):
    mask = np.zeros((32, 64), "u1")
    mask[4:28, 4:30] = mask[4:28, 31:60] = 200
    [report] = shrink(command, mask, "-f", 4, "--keep", "objects", "--regions", "regions")
    small = np.load("out.npy")
    assert (report["whole"], ndimage.label(small, EIGHT)[1], set(small.flat)) == (2, 2, {0, 200})
    assert len(list((command.folder / "regions").iterdir())) == 2


def test_missing_data_is_background(command):
    classes = np.full((16, 16), 255, "u1")
    classes[:, :4] = 0
    classes[:, 4:8] = 1
    classes[5, 13] = 2
    save_raster("in.tif", classes, nodata=255)
    command.run("in.tif", "--keep", "ids", "--budget", 0.5, "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as small:
        assert small.nodata == 255
        assert small.read(1)[:2].tolist() == [[0, 1, 255, 255], [0, 1, 255, 2]]


def test_what_a_least_area_removes_is_not_lost(command):
    image = np.ones((8, 8), "u1")
    image[2, 2] = 7
    [report] = shrink(command, image, "--labels", "-f", 4, "--keep", "objects", "--min-area", 2)
    assert ([region["label"] for region in report["removed"]], report["lost_labels"]) == ([7], [])
    assert (np.load("out.npy") == 1).all()


def test_the_summary_names_the_losses_and_check_finds_the_same(command):
    [report] = shrink(command, SPECKS, "--labels", "-f", 8, "--keep", "objects")
    assert (report["status"], report["whole"], report["whole_bound"]) == ("lossy", 2, 2)
    lost = [{"label": id, "x": id - 2, "y": 0, "z": None, "area": 8, "how": "lost"} for id in report["lost_labels"]]
    assert report["broken"] == lost
    said = command.run("in.npy", "--labels", "-f", 8, "--keep", "objects", "-o", "out.npy", "--preview", "view.png")
    assert "2 of 8 ids, 2 of 8 objects whole" in said
    assert f"no cell for label {report['lost_labels'][0]}" in said
    Image.open("view.png").verify()

    checked = json.loads(command.run("check", "in.npy", "out.npy", "--labels", "--keep", "objects", "--json", code=5))
    assert (checked["moved"], checked["broken"], checked["iou"]) == (0, lost, report["iou"])
    command.run("check", "in.npy", "in.npy", "--keep", "ids")


def test_keeping_all_at_a_high_cost_warns_or_fails_under_a_budget(command):
    [report] = shrink(command, SPECKS, "--labels", "-f", 8)
    assert report["status"] == "feasible"
    assert f"{report['iou']:.3f} of a possible {report['bound']:.3f}; --keep objects" in report["message"]
    assert "warning" in streams(command, "in.npy", "--labels", "-f", 8, "-o", "out.npy")
    assert "moved" in command.run("check", "in.npy", "out.npy", "--keep", "ids", code=5)

    [failed] = shrink(command, SPECKS, "--labels", "-f", 8, "--budget", 0.1, code=4)
    assert failed["status"] == "unknown"
    assert "--keep objects" in failed["message"]
    [lossy] = shrink(command, SPECKS, "--labels", "-f", 8, "--budget", 0.1, "--allow-loss")
    assert set(lossy["changed_labels"]) >= set(lossy["lost_labels"]) != set()
    assert_in_place(SPECKS, np.load("out.npy"), (8, 8))


def test_compare_has_a_row_for_each_promise(command, cells):
    lines = command.run("compare", "cells.png", "--labels", "-f", 16, "--format", "csv").splitlines()
    rows = {row["method"]: row for row in csv.DictReader(lines)}
    assert list(rows) == ["nearest", "mode", "ids", "objects", "deform"]
    for column in "ids_kept", "objects_whole":
        assert float(rows["mode"][column]) < float(rows["objects"][column]) == 1
    assert float(rows["objects"]["cells_moved"]) == 0
