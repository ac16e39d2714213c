"""An output lies where its input does, as other programs see it, or the report says that it does not."""

from pathlib import Path

import nibabel
import numpy as np
import pytest
import rasterio
import tifffile
from drawing import FIGURE, TRANSFORM, planes, save_raster
from PIL import Image
from rasterio.control import GroundControlPoint
from rasterio.rpc import RPC
from rasterio.transform import RPCTransformer

QUARTER = TRANSFORM * rasterio.Affine.scale(4)


@pytest.mark.parametrize(
    ("extension", "settings"),
    [
        ("tif", {}),
        ("tif", {"profile": "BASELINE"}),
        ("tif", {"profile": "BASELINE", "tfw": "YES"}),
        ("png", {"driver": "PNG"}),
        ("png", {"driver": "PNG", "worldfile": "YES"}),
    ],
)
def test_transforms_in_tags_and_sidecars(command, extension, settings):
    save_raster(f"in.{extension}", FIGURE, **settings)
    command.run(f"in.{extension}", "-f", 4, "-o", f"out.{extension}", "--regions", "regions")
    placed = {
        f"out.{extension}": QUARTER,
        "regions/in.18x12.regions.tif": QUARTER,
        "regions/in.input.regions.tif": TRANSFORM,
    }
    for path, transform in placed.items():
        with rasterio.open(path) as raster:
            assert raster.transform.almost_equals(transform)
            assert raster.crs == "EPSG:25832"


def test_control_points(command):
    points = [GroundControlPoint(row, column, column, -row) for row, column in [(0, 0), (8, 40), (44, 12)]]
    save_raster("in.tif", FIGURE, gcps=points, transform=None)
    command.run("in.tif", "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as raster:
        assert [(point.row, point.col) for point in raster.gcps[0]] == [(0, 0), (2, 10), (11, 3)]


def test_rational_polynomials(command):
    one, longitude, latitude = np.eye(20)[:3].tolist()
    camera = RPC(0, 100, 47, 0.1, one, latitude, 20, 24, 9, 0.1, one, longitude, 30, 36)
    save_raster("in.tif", FIGURE, rpcs=camera, crs=None, transform=None)
    command.run("in.tif", "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as raster, RPCTransformer(camera) as before, RPCTransformer(raster.rpcs) as after:
        assert np.allclose(np.divide(before.rowcol(9.03, 47.02, op=float), 4), after.rowcol(9.03, 47.02, op=float))


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_geotiff_text_in_any_encoding(command, encoding):
    text = "Réseau géodésique|".encode(encoding)
    keys = (1, 1, 0, 1, 1026, 34737, len(text), 0)
    tifffile.imwrite("in.tif", FIGURE, extratags=[(34735, "H", 8, keys), (34737, "s", 0, text)])
    command.run("in.tif", "-f", 4, "-o", "out.tif")
    assert text in Path("out.tif").read_bytes()


def test_ome_sizes(command):
    sizes = {"PhysicalSizeX": 0.25, "PhysicalSizeY": 0.75, "PhysicalSizeZ": 5.0, "PhysicalSizeXUnit": "µm"}
    tifffile.imwrite("in.ome.tif", planes(5), metadata={"axes": "ZYX"} | sizes)
    command.run("in.ome.tif", "-f", 4, "-o", "out.ome.tif")
    with tifffile.TiffFile("out.ome.tif") as small:
        pixels = tifffile.xml2dict(small.ome_metadata)["OME"]["Image"]["Pixels"]
    assert [pixels[name] for name in sizes] == [1, 3, 5, "µm"]


def test_imagej_origin_and_scale(command):
    calibration = {"unit": "mm", "xorigin": 12, "yorigin": -6, "spacing": 3, "axes": "ZYX"}
    tifffile.imwrite("in.tif", planes(5), imagej=True, resolution=(8, 8), metadata=calibration)
    command.run("in.tif", "-f", 4, "-o", "out.tif")
    with tifffile.TiffFile("out.tif") as small:
        assert [small.imagej_metadata[key] for key in ("unit", "xorigin", "yorigin", "spacing")] == ["mm", 3, -1.5, 3]
        assert small.pages[0].resolution == (2, 2)


def test_png_resolution(command):
    Image.fromarray(FIGURE).save("in.png", dpi=(1200, 600))
    command.run("in.png", "-f", 4, "-o", "out.png")
    assert np.allclose(Image.open("out.png").info["dpi"], (300, 150), rtol=1e-3)


def test_what_cannot_be_kept_is_reported(command):
    save_raster("map.tif", FIGURE)
    assert "coordinates are dropped" in command.run("map.tif", "-f", 4, "-o", "out.png")
    tifffile.imwrite("cells.ome.tif", FIGURE, metadata={"PhysicalSizeX": 0.2})
    assert "size of a pixel is dropped" in command.run("cells.ome.tif", "-f", 4, "-o", "out.png")
    nibabel.Nifti1Image(FIGURE, None).to_filename("adrift.nii")
    assert "no qform or sform" in command.run("adrift.nii", "-f", 4, "-o", "out.nii")


def test_another_images_world_file_is_left_alone(command):
    for name in "in.png", "out.tif":
        Image.fromarray(FIGURE).save(name)
    Path("out.wld").write_text("10\n0\n0\n-10\n5\n5\n")
    for _ in range(2):
        command.run("in.png", "-f", 4, "-o", "out.png")
    assert Path("out.wld").read_text() == "10\n0\n0\n-10\n5\n5\n"
