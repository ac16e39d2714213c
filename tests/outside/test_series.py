"""Several images in one TIFF are never one volume."""

import re

import numpy as np
import pytest
import tifffile
from drawing import FIGURE, planes

THUMBNAIL = np.zeros((6, 9, 3), "u1")


def save(name, *arrays, **settings):
    with tifffile.TiffWriter(name) as file:
        for number, array in enumerate(arrays):
            about = {"axes": "YXS"} if array is THUMBNAIL else {"axes": "ZYX"[-array.ndim :]}
            colours = "rgb" if array is THUMBNAIL else "minisblack"
            file.write(array, photometric=colours, metadata=about | {"Name": f"field {number}"}, **settings)


def series(name):
    with tifffile.TiffFile(name) as file:
        return [(one.name, one.shape) for one in file.series]


@pytest.mark.parametrize("settings", [{}, {"tile": (16, 16)}])
@pytest.mark.parametrize("place", [0, 1])
def test_a_thumbnail_is_left_out(command, place, settings):
    arrays = [THUMBNAIL]
    arrays.insert(place, planes(5))
    save("in.ome.tif", *arrays, **settings)
    assert f"field {1 - place}" in command.run("in.ome.tif", "-f", 1, "-o", "out.ome.tif")
    assert series("out.ome.tif") == [(f"field {place}", (5, 48, 72))]
    assert np.array_equal(tifffile.imread("out.ome.tif"), planes(5))


def test_images_that_are_alike_are_shrunk_apart_and_others_named(command):
    save("in.ome.tif", planes(6), planes(2), planes(6)[:, ::-1], THUMBNAIL)
    said = command.run("in.ome.tif", "--volume", "-f", 2, "-o", "out.ome.tif")
    assert "field 1, field 3" in said
    assert series("out.ome.tif") == [("field 0", (3, 24, 36)), ("field 2", (3, 24, 36))]


def test_planes_in_another_order_than_the_pages(command):
    save("in.ome.tif", planes(3))
    listed = "".join(f'<TiffData FirstZ="{z}" IFD="{page}"/>' for z, page in enumerate([2, 0, 1]))
    tifffile.tiffcomment("in.ome.tif", re.sub("<TiffData[^>]*>", listed, tifffile.tiffcomment("in.ome.tif")))
    command.run("in.ome.tif", "-f", 1, "-o", "out.ome.tif")
    assert np.array_equal(tifffile.imread("out.ome.tif"), planes(3)[[2, 0, 1]])


def test_a_description_that_misses_the_image_does_not_leave_only_the_thumbnail(command):
    save("in.ome.tif", FIGURE, THUMBNAIL)
    tifffile.tiffcomment("in.ome.tif", tifffile.tiffcomment("in.ome.tif").replace('SizeX="72"', 'SizeX="70"'))
    assert "page 2 differs" in command.run("in.ome.tif", "-f", 2, "--json", code=1)


def test_tifffiles_arrays_are_no_volume_but_its_pages_are(command):
    save("in.tif", planes(6), planes(2))
    assert "--axes" in command.run("in.tif", "--volume", "-f", 2, "--json", code=1)
    assert "several arrays" in command.run("in.tif", "-f", 2, "-o", "out.tif")
    save("in.tif", *planes(6))
    command.run("in.tif", "--volume", "-f", 2, "-o", "out.tif")
    assert tifffile.imread("out.tif").shape == (3, 24, 36)


def test_a_photograph_of_the_slide_is_left_out_though_it_is_larger(command):
    with tifffile.TiffWriter("in.ome.tif") as file:
        file.write(FIGURE, metadata={"Name": "macrophages"})
        file.write(np.zeros((90, 90, 3), "u1"), metadata={"Name": "macro image"})
    assert "macro image" in command.run("in.ome.tif", "-f", 2, "-o", "out.ome.tif")
    assert series("out.ome.tif") == [("macrophages", (24, 36))]


@pytest.mark.parametrize("second", [1, 3])
def test_a_format_with_one_place_says_that_the_images_had_several(command, second):
    with tifffile.TiffWriter("in.ome.tif") as file:
        for size in 1, second:
            file.write(FIGURE, metadata={"PhysicalSizeX": size, "PhysicalSizeY": size})
    assert "after the first" not in command.run("in.ome.tif", "-f", 2, "-o", "out.ome.tif")
    assert ("after the first" in command.run("in.ome.tif", "-f", 2, "-o", "out.nii")) == (second != 1)
