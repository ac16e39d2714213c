"""Stores as other programs leave them: only space shrinks, and the pixels that are read are those that are there."""

import json
import shutil

import ngff_zarr
import numpy as np
import pytest
import xarray
import zarr
from numpy.testing import assert_array_equal
from ome_zarr.io import parse_url
from ome_zarr.reader import Reader

import toposhrink
from toposhrink.zarr import PyramidWarning, write_pyramid

pytestmark = pytest.mark.filterwarnings("error::toposhrink.zarr.PyramidWarning", "ignore:Consolidated metadata")

TYX = [{"name": "t", "type": "time"}, {"name": "y", "type": "space"}, {"name": "x", "type": "space"}]
SCALE = {"type": "scale", "scale": [7, 3, 5]}


@pytest.fixture
def film(cells):
    return np.stack([cells, 2 * cells[::-1]])


@pytest.fixture
def shrunk(tmp_path, threads):
    """Gives the two levels of a source's pyramid, as ngff-zarr reads them once it has validated them."""

    def shrink(source, factor=2):
        output = tmp_path / "out.zarr"
        write_pyramid(source, output, [factor], scheduler=threads, progress=False)
        images = ngff_zarr.from_ngff_zarr(str(output), validate=True).images
        node = next(iter(Reader(parse_url(output))()))
        assert [level.shape for level in node.data] == [image.data.shape for image in images]
        return images

    return shrink


def edit(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


@pytest.mark.parametrize(
    ("names", "zarr_format", "letters"),
    [
        ("year lat lon", 2, "tyx"),
        ("time latitude longitude", 3, "tyx"),
        ("band y x", 2, "cyx"),
        ("scenario Y X", 3, "cyx"),
        ("dim_0 y x", 3, "cyx"),
        ("height lat lon", 3, "zyx"),
        ("dim_0 dim_1 dim_2", 2, "zyx"),
        ("z_um y_um x_um", 3, "zyx"),
        ("lead_time lat_0 lon_0", 3, "tyx"),
        ("z0 y0 x0", 3, "zyx"),
    ],
)
def test_only_the_axes_of_space_shrink(tmp_path, shrunk, cells, names, zarr_format, letters):
    stack = np.stack([cells] * 2)
    xarray.Dataset({"cover": (names.split(), stack)}).to_zarr(tmp_path / "in.zarr", zarr_format=zarr_format)
    first, small = shrunk(tmp_path / "in.zarr/cover")
    assert "".join(first.dims) == letters
    assert small.data.shape == (1 if "z" in letters else 2, 24, 40)
    assert_array_equal(first.data, stack)


@pytest.mark.parametrize(
    ("names", "order"),
    [
        ("c t y x", (1, 0, 2, 3)),
        ("band lat lon year", (3, 0, 1, 2)),
        ("year grid_y grid_x scenario", (0, 3, 1, 2)),
    ],
)
def test_axes_are_put_in_the_order_of_ome(tmp_path, shrunk, film, names, order):
    wanted = np.stack([film, 3 * film, 5 * film])
    zarr.create_array(tmp_path / "in", data=wanted.transpose(np.argsort(order)), dimension_names=names.split())
    first, small = shrunk(tmp_path / "in")
    assert "".join(first.dims) == "tcyx"
    assert_array_equal(first.data, wanted)
    assert all(all(row) for row in toposhrink.check(wanted, np.asarray(small.data), labels=True))
    report = zarr.open_group(tmp_path / "out.zarr").attrs["toposhrink"]
    assert report.get("source_axes", list("tcyx")) == [names.split()[axis] for axis in order]


def test_transformations_follow_their_axes(tmp_path, threads, film):
    steps = [{"type": "scale", "scale": [1, 7, 3, 5]}, {"type": "translation", "translation": [0, 70, 30, 50]}]
    multiscale = {
        "version": "0.4",
        "axes": [{"name": "c", "type": "channel"}, *TYX],
        "coordinateTransformations": steps,
    }
    multiscale["datasets"] = [{"path": "0", "coordinateTransformations": steps}]
    group = zarr.create_group(tmp_path / "in", zarr_format=2, attributes={"multiscales": [multiscale]})
    group.create_array("0", data=film[None])
    write_pyramid(tmp_path / "in", tmp_path / "out.zarr", [2], scheduler=threads, progress=False)
    assert_array_equal(zarr.open_array(tmp_path / "out.zarr/0")[:], film[:, None])
    written = zarr.open_group(tmp_path / "out.zarr").attrs["multiscales"][0]
    for holder in written, written["datasets"][0]:
        scale, translation = holder["coordinateTransformations"]
        assert (scale["scale"], translation["translation"]) == ([7, 1, 3, 5], [70, 0, 30, 50])


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("year lat", "must be those of space"),
        ("time lat station", "must be those of space"),
        ("model band y x", "one axis for time and one other"),
        ("y lat lon", "stand for y"),
    ],
)
def test_axes_that_make_no_image_are_refused(tmp_path, shrunk, names, words):
    zarr.create_array(tmp_path / "in", shape=[8] * len(names.split()), dtype="u1", dimension_names=names.split())
    with pytest.raises(ValueError, match=words):
        shrunk(tmp_path / "in")


def test_a_guess_at_the_rows_and_columns_is_named(tmp_path, shrunk, film):
    zarr.create_array(tmp_path / "in", data=film, dimension_names=["plot", "along", "across"])
    with pytest.warns(PyramidWarning, match="plot, along, across, the last two"):
        assert shrunk(tmp_path / "in")[1].data.shape == (2, 24, 40)


def image(version, path):
    """The attributes of a film whose only level is at `path`, and the scale that they give it."""
    if version == "0.3":
        return {"multiscales": [{"version": version, "axes": list("tyx"), "datasets": [{"path": path}]}]}, [1, 1, 1]
    if version == "0.6":
        step = {"type": "sequence", "transformations": [SCALE], "input": {"path": path}, "output": {"name": "stage"}}
        systems = [{"name": "atlas", "axes": [{"name": name, "type": "space"} for name in "zyx"]}]
        multiscale = {"coordinateSystems": [*systems, {"name": "stage", "axes": TYX}]}
    else:
        step = SCALE
        multiscale = {"axes": TYX}
    other = {"axes": TYX[1:], "datasets": [{"path": "preview"}]}
    ome = {"multiscales": [other, multiscale | {"datasets": [{"path": path, "coordinateTransformations": [step]}]}]}
    return ome if version == "0.4" else {"ome": ome | {"version": version}}, SCALE["scale"]


@pytest.mark.parametrize(
    ("version", "path", "way"),
    [
        ("0.3", "0", "url"),
        ("0.4", "scale0/film", "path"),
        ("0.5", "a/b/c", "url"),
        ("0.5", "./s0", "link"),
        ("0.6", "s0", "file url"),
    ],
)
def test_a_level_has_the_axes_of_whichever_group_lists_it(tmp_path, shrunk, server, film, version, path, way):
    attributes, scale = image(version, path)
    source = tmp_path / "my film.zarr"
    zarr_format = 2 if version < "0.5" else 3
    zarr.create_group(source, zarr_format=zarr_format, attributes=attributes)
    zarr.create_array(source / path, data=film, zarr_format=zarr_format)
    if way == "link":
        (source / path).rename(tmp_path / "elsewhere")
        (source / path).symlink_to(tmp_path / "elsewhere")
    names = {"url": f"{server.url}/my%20film.zarr/{path}/", "file url": (source / path).as_uri()}
    first, small = shrunk(names.get(way, source / path))
    assert small.data.shape == (2, 24, 40)
    assert [first.scale[name] for name in "tyx"] == scale


def test_a_level_in_an_archive_has_its_group_too(tmp_path, shrunk, film):
    zarr.create_group(tmp_path / "in", attributes=image("0.5", "s0")[0]).create_array("s0", data=film)
    archive = shutil.make_archive(tmp_path / "in", "zip", tmp_path / "in")
    first, small = shrunk(f"zip://s0::{archive}")
    assert_array_equal(first.data, film)
    assert small.data.shape == (2, 24, 40)


def test_a_group_that_cannot_be_read_is_not_passed_over(tmp_path, shrunk, server, film):
    for name in "film.zarr", "film":
        zarr.create_array(tmp_path / name / "0", data=np.stack([film[0]] * 2))
    server.meddle = lambda request: "/0/" not in request.path and not request.send_error(403)
    with pytest.raises(PermissionError, match=r"film.zarr/zarr.json: the server answered 403"):
        shrunk(f"{server.url}/film.zarr/0")
    with pytest.warns(PyramidWarning, match="taken for space.*403"):
        shrunk(f"{server.url}/film/0")


@pytest.mark.parametrize(("version", "named"), [("0.4", ""), ("0.5", ""), ("0.5", "0")])
def test_consolidated_metadata_is_not_believed(tmp_path, shrunk, film, version, named):
    attributes, _ = image(version, "0")
    del attributes.get("ome", attributes)["multiscales"][0]
    zarr_format = 2 if version == "0.4" else 3
    group = zarr.create_group(tmp_path / "in", zarr_format=zarr_format, attributes=attributes)
    group.create_array("0", shape=(1, 20, 20), dtype="u1")
    zarr.consolidate_metadata(tmp_path / "in")
    zarr.create_array(tmp_path / "in/0", data=film, zarr_format=zarr_format, overwrite=True)
    assert_array_equal(np.asarray(shrunk(tmp_path / "in" / named)[0].data), film, strict=True)


@pytest.mark.parametrize("is_served", [False, True])
@pytest.mark.parametrize(
    ("encoding", "true", "stated"), [(2, "/", None), (2, ".", None), (2, "/", "."), (2, ".", "/"), (3, ".", None)]
)
def test_chunks_are_found_whatever_is_said_of_their_names(
    tmp_path, shrunk, server, cells, is_served, encoding, true, stated
):
    # Only a late chunk is stored.
    sparse = np.pad(cells, [(96, 0), (80, 80)])
    keys = {"name": "v2" if encoding == 2 else "default", "separator": true}
    zarr.create_array(tmp_path / "in", data=sparse, chunks=cells.shape, zarr_format=encoding, chunk_key_encoding=keys)
    if encoding == 2:
        edit(tmp_path / "in/.zarray", lambda document: document.pop("dimension_separator"))
        edit(tmp_path / "in/.zarray", lambda document: stated and document.update(dimension_separator=stated))
    else:
        edit(tmp_path / "in/zarr.json", lambda document: document["chunk_key_encoding"].pop("configuration"))
    assert_array_equal(shrunk(f"{server.url}/in" if is_served else tmp_path / "in")[0].data, sparse)


@pytest.mark.parametrize("is_served", [False, True])
def test_chunks_of_both_names_need_a_declared_separator(tmp_path, shrunk, server, cells, is_served):
    keys = {"name": "v2", "separator": "/"}
    zarr.create_array(tmp_path / "in", data=cells, chunks=cells.shape, zarr_format=2, chunk_key_encoding=keys)
    (tmp_path / "in/0.0").write_bytes(b"left over")
    source = f"{server.url}/in" if is_served else tmp_path / "in"
    assert_array_equal(shrunk(source)[0].data, cells)
    shutil.rmtree(tmp_path / "out.zarr")
    edit(tmp_path / "in/.zarray", lambda document: document.pop("dimension_separator"))
    with pytest.raises(ValueError, match="named both like"):
        shrunk(source)


def test_a_file_that_has_lost_its_bytes_is_not_empty(tmp_path, shrunk, cells):
    zarr.create_array(tmp_path / "in", data=cells, chunks=(8, 8), shards=(24, 40))
    shard = tmp_path / "in/c/0/0"
    shard.write_bytes(b"")
    with pytest.raises(ValueError, match="cut short"):
        shrunk(tmp_path / "in")
    shard.unlink()
    shard.symlink_to(tmp_path / "not fetched")
    shutil.rmtree(tmp_path / "out.zarr.partial")
    with pytest.raises(FileNotFoundError, match="a link to something that is not there"):
        shrunk(tmp_path / "in")


@pytest.mark.parametrize(
    "attributes",
    [
        {"axes": "TYX"},
        {"axes": ["time", "y", "x"]},
        {"axes": TYX},
        {"_nczarr_array": {"dimension_references": ["/time", "/grid/lat", "/grid/lon"]}},
    ],
)
def test_an_attribute_can_name_the_axes(tmp_path, film, shrunk, attributes):
    zarr.create_array(tmp_path / "film.zarr", data=film, attributes=attributes)
    assert shrunk(tmp_path / "film.zarr")[1].data.shape == (2, 24, 40)


@pytest.mark.parametrize(("name", "scale"), [("first%20level", 6), ("unlisted", 2)])
def test_an_array_below_an_image_has_its_axes(tmp_path, film, shrunk, server, name, scale):
    multiscale = {"axes": TYX, "datasets": [{"path": "first level", "coordinateTransformations": [SCALE]}]}
    group = zarr.create_group(tmp_path / "film.zarr", zarr_format=2, attributes={"multiscales": [multiscale]})
    for path in "first level", "unlisted":
        group.create_array(path, data=film)
    small = shrunk(f"{server.url}/film.zarr/{name}")[1]
    assert (small.data.shape, small.scale["y"]) == ((2, 24, 40), scale)


def test_an_array_below_an_image_may_lack_its_channels(tmp_path, film, shrunk):
    multiscale = {"axes": [TYX[0], {"name": "c", "type": "channel"}, *TYX[1:]], "datasets": [{"path": "0"}]}
    group = zarr.create_group(tmp_path / "film.zarr", zarr_format=2, attributes={"multiscales": [multiscale]})
    group.create_array("labels/cells", data=film)
    assert shrunk(tmp_path / "film.zarr/labels/cells")[1].data.shape == (2, 24, 40)


def test_a_separator_of_null_declares_none(tmp_path, cells, shrunk):
    source = tmp_path / "cells.zarr"
    nested = {"name": "v2", "separator": "/"}
    zarr.create_array(source, data=cells, chunks=(24, 40), zarr_format=2, chunk_key_encoding=nested)
    edit(source / ".zarray", lambda document: document.update(dimension_separator=None))
    assert_array_equal(shrunk(source)[0].data, cells)
