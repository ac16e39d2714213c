"""Pyramids in OME-Zarr: other programs open them, and no interruption changes them."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import ngff_zarr
import numpy as np
import pytest
import zarr
from distributed import Client
from numpy.testing import assert_allclose, assert_array_equal
from ome_zarr.io import parse_url
from ome_zarr.reader import Reader

import toposhrink
from toposhrink.zarr import write_pyramid

COMMAND = Path(sys.executable).with_name("toposhrink-zarr")
IMAGE_LABEL = {
    "colors": [{"label-value": 7, "rgba": [255, 0, 0, 255]}],
    "properties": [{"label-value": 7, "class": "ring"}],
}


@pytest.fixture(scope="module")
def client():
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, set_as_default=False
    ) as started:
        yield started


@pytest.fixture
def volume():
    """A thin ring round a thread, and a ball."""
    z, y, x = np.ogrid[:41, :60, :70]
    labels = np.zeros((41, 60, 70), np.uint16)
    labels[(abs(np.hypot(y - 24, x - 24) - 15) < 1) & (z == 24)] = 7
    labels[4:38, 24, 24] = 300
    labels[(z - 12) ** 2 + (y - 45) ** 2 + (x - 54) ** 2 < 70] = 9
    return labels


def label_image(path, labels, version="0.5", **more):
    """Its axes are t, z, y and x, and it has one time."""
    axes = [{"name": "t", "type": "time"}, *({"name": name, "type": "space", "unit": "micrometer"} for name in "zyx")]
    placement = [{"type": "scale", "scale": [5, 2, 0.5, 0.5]}, {"type": "translation", "translation": [0, 10, 20, -3]}]
    multiscale = {"axes": axes, "datasets": [{"path": "s0", "coordinateTransformations": placement}]}
    ome = {"multiscales": [multiscale | {"version": version}], "image-label": IMAGE_LABEL} | more
    ome = {name: value for name, value in ome.items() if value is not None}
    attributes = {"ome": ome | {"version": version}} if version == "0.5" else ome
    group = zarr.create_group(path, zarr_format=3 if version == "0.5" else 2, attributes=attributes)
    group.create_array("s0", data=labels[None], chunks=(1, 13, 50, 9))
    return path


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wait_for(folder, pattern):
    for _ in range(60_000):
        # The run deletes folders as it goes.
        with contextlib.suppress(FileNotFoundError):
            if any(folder.glob(pattern)):
                return
        time.sleep(0.005)
    raise TimeoutError(pattern)


@pytest.mark.parametrize(("given", "asked"), [("0.4", None), ("0.5", None), ("0.4", "0.5")])
def test_other_programs_find_each_object_in_its_place(tmp_path, client, volume, given, asked):
    source = label_image(tmp_path / "in.zarr", volume, given)
    before = files(source)
    output = tmp_path / "out.zarr"
    levels = write_pyramid(source, output, [(1, 2, 2), (2, 4, 4)], tile=24, version=asked, scheduler=client)
    assert [(level.shape, level.forced) for level in levels] == [((1, 41, 30, 35), 0), ((1, 21, 15, 18), 0)]
    assert files(source) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.zarr", "out.zarr"]

    images = ngff_zarr.from_ngff_zarr(str(output), validate=True).images
    assert_array_equal(images[0].data[0], volume)
    for image in images:
        small = np.asarray(image.data[0])
        assert toposhrink.check(volume, small, labels=True, volume=True)
        scale, start = ([along[name] for name in "zyx"] for along in (image.scale, image.translation))
        centre = start + scale * np.argwhere(small == 9).mean(0)
        assert_allclose((centre - [10 + 2 * 12, 20 + 45 / 2, -3 + 54 / 2]) / scale, 0, atol=0.2)
        assert (image.scale["t"], image.axes_units["x"]) == (5, "micrometer")

    node = next(iter(Reader(parse_url(output))()))
    assert [level.shape for level in node.data] == [image.data.shape for image in images]
    assert node.metadata["color"] == {7: [1, 0, 0, 1]}
    assert node.metadata["properties"] == {7: {"class": "ring"}}


def test_a_plain_array_gives_what_the_lazy_call_does(tmp_path, client, volume):
    zarr.create_array(tmp_path / "in.zarr", data=volume)
    write_pyramid(tmp_path / "in.zarr", tmp_path / "out.zarr", [2], tile=24, scheduler=client.scheduler.address)
    expected = toposhrink.downsample(volume, 2, tile=24, labels=True, volume=True)
    assert_array_equal(zarr.open_array(tmp_path / "out.zarr/1")[:], expected, strict=True)


def test_a_lost_worker_and_a_killed_command_change_no_byte(tmp_path, client, volume):
    source = label_image(tmp_path / "in.zarr", volume)
    write_pyramid(source, tmp_path / "calm/out.zarr", [2, 4], tile=24, scheduler=client)
    expected = files(tmp_path / "calm/out.zarr")

    victim = min(client.run(os.getpid).values())

    def kill():
        wait_for(tmp_path, "lost/out.zarr.partial/scratch/*/2/*.npy")
        os.kill(victim, signal.SIGKILL)

    threading.Thread(target=kill, daemon=True).start()
    write_pyramid(source, tmp_path / "lost/out.zarr", [2, 4], tile=24, scheduler=client)
    assert victim not in client.run(os.getpid).values()
    assert files(tmp_path / "lost/out.zarr") == expected

    output = tmp_path / "killed/out.zarr"
    line = [COMMAND, source, output, "-f", "2,4", "--tile", "24", "--workers", "2"]
    with subprocess.Popen(line, start_new_session=True, stderr=subprocess.DEVNULL) as run:
        try:
            wait_for(tmp_path, "killed/out.zarr.partial/store/1/c")
            os.killpg(run.pid, signal.SIGSTOP)
            with pytest.raises(FileExistsError, match="another run"):
                write_pyramid(source, output, [2, 4], tile=24, scheduler=client)
        finally:
            os.killpg(run.pid, signal.SIGKILL)
    assert not output.exists()
    assert not any(tmp_path.glob("killed/out.zarr.partial/store/zarr.json"))
    with pytest.raises(ValueError, match="begun with another tile"):
        write_pyramid(source, output, [2, 4], tile=30, scheduler=client)
    done = subprocess.run([*line, "--json"], capture_output=True, text=True, check=True)
    assert [json.loads(level)["factor"] for level in done.stdout.splitlines()] == [[1, 2, 2, 2], [1, 4, 4, 4]]
    assert "level 2: 100%" in done.stderr
    assert files(output) == expected


def test_a_level_without_room_keeps_those_above_it(tmp_path, client):
    specks = np.zeros((64, 64), np.uint8)
    specks[1::4, 1::4] = 5
    source = tmp_path / "in.zarr"
    output = tmp_path / "out.zarr"
    zarr.create_array(source, data=specks)
    with pytest.raises(toposhrink.UndecidedError, match="label 5 beside the background") as caught:
        write_pyramid(source, output, [2, 4], scheduler=client)
    assert "level 2" in caught.value.__notes__[0]
    assert not output.exists()
    written = (tmp_path / "out.zarr.partial/store/1/c/0/0").stat().st_mtime_ns

    first, second = write_pyramid(source, output, [2, 4], allow_loss=True, scheduler=client)
    assert (output / "1/c/0/0").stat().st_mtime_ns == written
    assert (first.forced, second.changed_labels) == (0, (5,))
    assert zarr.open_group(output).attrs["toposhrink"]["levels"][1]["forced"] == second.forced > 0


def test_a_store_that_is_not_labels_is_refused(tmp_path, client, volume):
    def refused(name, words):
        with pytest.raises(ValueError, match=words):
            write_pyramid(tmp_path / name, tmp_path / "out.zarr", scheduler=client)
        assert not (tmp_path / "out.zarr").exists()

    zarr.create_array(tmp_path / "floats", data=volume / 3)
    refused("floats", "labels are integers")
    zarr.create_array(tmp_path / "photograph", data=np.random.default_rng(0).integers(0, 256, (64, 64)))
    refused("photograph", "the box at")
    zarr.create_array(tmp_path / "colour", data=np.zeros((64, 64, 3), np.uint8))
    refused("colour", "channels")
    label_image(tmp_path / "image", volume, omero={}, **{"image-label": None})
    refused("image", "intensities")
    zarr.create_group(tmp_path / "image/labels", attributes={"ome": {"labels": ["cells"]}})
    refused("image", "name one of them: labels/cells")
    label_image(tmp_path / "old", volume, "0.3")
    refused("old", "OME-Zarr 0.3")
    label_image(tmp_path / "broken", volume, multiscales=[{}])
    refused("broken", "damaged")
    (tmp_path / "empty").mkdir()
    refused("empty", "not a Zarr")
    zarr.create_array(tmp_path / "cut", data=volume, chunks=volume.shape)
    (tmp_path / "cut/c/0/0/0").write_bytes(b"cut short")
    refused("cut", "damaged")


def test_nothing_is_overwritten(tmp_path, volume):
    source = label_image(tmp_path / "in.zarr", volume)
    with pytest.raises(FileExistsError, match="exists already"):
        write_pyramid(source, source)
    with pytest.raises(ValueError, match="inside"):
        write_pyramid(source, source / "small")
    (tmp_path / "out.partial/mine").mkdir(parents=True)
    with pytest.raises(FileExistsError, match="in the way"):
        write_pyramid(source, tmp_path / "out")
    with pytest.raises(ValueError, match="multiple"):
        write_pyramid(source, tmp_path / "other", [2, 3])


def test_the_plain_command_says_what_to_run(tmp_path, volume):
    source = label_image(tmp_path / "in.zarr", volume)
    done = subprocess.run([COMMAND.with_name("toposhrink"), source, "-f", "2"], capture_output=True, text=True)
    assert done.returncode == 1
    assert f"toposhrink-zarr {source}" in done.stderr


def test_axes_go_by_their_names(tmp_path, client):
    def shapes(names, factor):
        source = tmp_path / "".join(names)
        zarr.create_array(source, data=np.ones((6, 24, 24), np.uint8), dimension_names=names)
        return write_pyramid(source, f"{source}.out", [factor], scheduler=client)[0].shape

    assert shapes(["time", "y", "x"], 2) == (6, 12, 12)
    assert shapes(["x", "y", "z"], {"x": 2, "y": 2, "z": 1}) == (3, 12, 24)


def test_a_level_has_the_metadata_of_its_image(tmp_path, client, volume):
    source = label_image(tmp_path / "in.zarr", volume)
    write_pyramid(source / "s0", tmp_path / "out.zarr", [2], scheduler=client)
    ome = zarr.open_group(tmp_path / "out.zarr").attrs["ome"]
    assert ome["image-label"] == IMAGE_LABEL
    assert ome["multiscales"][0]["datasets"][1]["coordinateTransformations"][0]["scale"] == [5, 4, 1, 1]


def test_a_dense_level_is_not_taken_for_a_photograph(tmp_path, client):
    fibres = np.kron(np.random.default_rng(0).permutation(100).reshape(1, 10, 10) + 1, np.ones((48, 2, 2), int))
    zarr.create_array(tmp_path / "in.zarr", data=fibres)
    levels = write_pyramid(tmp_path / "in.zarr", tmp_path / "out.zarr", [2, (4, 2, 2)], scheduler=client)
    assert levels[1].shape == (12, 10, 10)


def test_layers_that_look_like_a_photograph_are_read_on_trust(tmp_path, client):
    layers = np.arange(64 * 64).reshape(64, 64) % 64 + 1
    zarr.create_array(tmp_path / "in.zarr", data=layers)
    paths = tmp_path / "in.zarr", tmp_path / "out.zarr"
    with pytest.raises(ValueError, match="trust_labels"):
        write_pyramid(*paths, [(2, 1)], scheduler=client, progress=False)
    write_pyramid(*paths, [(2, 1)], trust_labels=True, scheduler=client, progress=False)
    assert np.array_equal(zarr.open_array(tmp_path / "out.zarr/1")[:], layers[::2])
