"""The flags of the released `toposhrink-zarr` keep working, and the folders that it left are finished."""

import hashlib
import json
import os

import numpy as np
import pytest
import zarr
from numpy.testing import assert_array_equal

import toposhrink
from toposhrink._zarr_command import run
from toposhrink.zarr import PyramidWarning, write_pyramid


@pytest.fixture
def specks():
    """Two slices that have room at a factor of 2, and none at 4."""
    drawn = np.zeros((2, 32, 32), np.uint8)
    drawn[:, 1::4, 1::4] = 5
    return drawn


def leave_as_released(folder, source, array, volume):
    """Gives an unfinished `folder` the record of release 5efde81, which took its source for a plain array."""
    digest = hashlib.sha256(repr((str(source), "", array.shape, array.dtype.str)).encode())
    for below, folders, files in os.walk(source):
        folders.sort()
        for name in sorted(files):
            found = os.stat(f"{below}/{name}")
            digest.update(repr((below, name, found.st_size, found.st_mtime_ns)).encode())
    settings = {"source": digest.hexdigest(), "tile": 64, "version": "0.5", "volume": repr(volume)}
    settings |= {"background": "None", "connectivity": "8", "border": "'background'"}
    level = {
        "factor": [1 + volume, 2, 2],
        "shape": [2 - volume, 16, 16],
        "forced": 0,
        "changed_labels": [],
        "places": [],
    }
    record = {"version": 1, "settings": settings, "levels": [level], "current": None}
    record |= {"allows_loss": False, "stages_done": 0, "scratch_name": "0"}
    (folder / "progress.json").write_text(json.dumps(record))
    for number, pixels in enumerate([array, array[:: 1 + volume, 1::2, 1::2]]):
        zarr.create_array(folder / f"store/{number}", data=pixels, dimension_names=list("zyx"))


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out.zarr.partial").mkdir()
    return tmp_path / "out.zarr.partial"


@pytest.mark.parametrize("way", ["plain", "level", "url"])
def test_a_released_folder_is_finished(tmp_path, folder, threads, server, specks, way):
    source = tmp_path / "in.zarr/scale0/cells"
    zarr.create_array(source, data=specks)
    names = ["plane", "y", "x"] if way == "level" else list("zyx")
    if way == "level":
        multiscale = {
            "axes": [{"name": name, "type": "space"} for name in names],
            "datasets": [{"path": "scale0/cells"}],
        }
        zarr.create_group(tmp_path / "in.zarr", attributes={"ome": {"version": "0.5", "multiscales": [multiscale]}})
    if way == "url":
        source = f"{server.url}/in.zarr/scale0/cells/"
    leave_as_released(folder, source, specks, volume=True)
    written = (folder / "store/1/c/0/0/0").stat().st_mtime_ns
    options = {"allow_loss": True, "scheduler": threads, "progress": False}
    with pytest.raises(ValueError, match="begun with another tile;"):
        write_pyramid(source, tmp_path / "out.zarr", [2, 4], tile=32, **options)

    levels = write_pyramid(source, tmp_path / "out.zarr", [2, 4], tile=64, **options)
    assert levels[1].shape == (1, 8, 8)
    assert (tmp_path / "out.zarr/1/c/0/0/0").stat().st_mtime_ns == written
    assert zarr.open_array(tmp_path / "out.zarr/1").metadata.dimension_names == tuple(names)
    assert zarr.open_group(tmp_path / "out.zarr").attrs["toposhrink"]["version"] == 1


def test_a_released_folder_of_another_source_is_refused(tmp_path, folder, threads, specks):
    source = zarr.create_array(tmp_path / "in.zarr", data=specks)
    leave_as_released(folder, tmp_path / "in.zarr", specks, volume=True)
    source[0, :2, :2] = 9
    with pytest.raises(ValueError, match="begun with another source;"):
        write_pyramid(tmp_path / "in.zarr", tmp_path / "out.zarr", [2], tile=64, scheduler=threads)


@pytest.mark.parametrize("fault", ["years", "separator"])
def test_a_released_folder_that_misread_its_source_starts_again(tmp_path, folder, threads, specks, fault):
    source = tmp_path / "in.zarr"
    if fault == "years":
        zarr.create_array(source, data=specks, dimension_names=["year", "lat", "lon"])
    else:
        zarr.create_array(source, data=specks, chunk_key_encoding={"name": "default", "separator": "."})
        (source / "zarr.json").write_text((source / "zarr.json").read_text().replace('"."', '"/"'))
    leave_as_released(folder, source, 0 * specks, volume=True)
    with pytest.warns(PyramidWarning, match="starts again"):
        write_pyramid(source, tmp_path / "out.zarr", [2], tile=64, scheduler=threads, progress=False)
    assert_array_equal(zarr.open_array(tmp_path / "out.zarr/0")[:], specks)
    small = zarr.open_array(tmp_path / "out.zarr/1")[:]
    assert np.all(toposhrink.check(specks, small, labels=True, volume=fault != "years"))


def test_the_released_flags_and_fields(tmp_path, threads, capsys, specks):
    zarr.create_array(tmp_path / "in.zarr", data=specks)
    flags = "--factors 2,4x4 --tile 64 --slices --background 0 --connectivity 4 --border keep --ome-version 0.4 --quiet"
    line = [str(tmp_path / "in.zarr"), str(tmp_path / "out.zarr"), *flags.split()]
    line += ["--json", "--scheduler", threads.scheduler.address]
    assert run(line) == 4
    assert run([*line, "--allow-loss"]) == 0
    _, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert second.keys() >= {"level", "factor", "shape", "forced", "changed_labels", "places"}
    assert (second["level"], second["factor"], second["changed_labels"]) == (2, [1, 4, 4], [5])
    assert run(line) == 1
