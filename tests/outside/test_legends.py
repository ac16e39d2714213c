"""A legend goes to an output of which it is true, and the report names whatever does not."""

import struct
from pathlib import Path
from xml.etree import ElementTree

import nibabel
import nrrd
import numpy as np
import pytest
import rasterio
import rasterio.shutil
import SimpleITK
import tifffile
from drawing import COLUMNS, FIGURE, save_raster
from PIL import Image, PngImagePlugin

CLASSES = (FIGURE * (1 + (COLUMNS > 48))).astype("u1")
STACK = np.stack([CLASSES] * 4)
AWKWARD = 'Åker & <äng> "sur" l\'eau'
RAMP = np.arange(768).reshape(3, 256) % 251

AUX = """<PAMDataset>
<Metadata><MDI key="legend">1 fen, 2 moor</MDI><MDI key="survey">north</MDI></Metadata>
<PAMRasterBand band="1">
  <CategoryNames><Category/><Category><![CDATA[fen & <bog>]]></Category><Category>Åker</Category></CategoryNames>
  <ColorTable><Entry c1="0" c2="0" c3="0" c4="0"/><Entry c1="9" c2="8" c3="7" c4="255"/></ColorTable>
  <Histograms><HistItem><HistMin>0</HistMin><HistMax>2</HistMax><BucketCount>2</BucketCount>
    <HistCounts>3000|456</HistCounts></HistItem></Histograms>
  <Metadata><MDI key="STATISTICS_MEAN">0.13</MDI><MDI key="LAYER_TYPE">thematic</MDI></Metadata>
  <GDALRasterAttributeTable>
    <FieldDefn index="0"><Name>Value</Name><Type>0</Type><Usage>5</Usage></FieldDefn>
    <FieldDefn index="1"><Name>N</Name><Type>0</Type><Usage>1</Usage></FieldDefn>
    <FieldDefn index="2"><Name>County</Name><Type>2</Type><Usage>2</Usage></FieldDefn>
    <FieldDefn index="3"><Name>Area_ha</Name><Type>1</Type><Usage>0</Usage></FieldDefn>
    <Row index="0"><F>1</F><F>400</F><F>Kent</F><F>0.16</F></Row>
  </GDALRasterAttributeTable>
</PAMRasterBand></PAMDataset>"""


def band_as_gdal_reads_it(path):
    rasterio.shutil.copy(path, "view.vrt", driver="VRT")
    return ElementTree.parse("view.vrt").find("VRTRasterBand")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "latin-1"])
@pytest.mark.parametrize("extension", ["tif", "png"])
def test_an_aux_xml_keeps_names_and_loses_counts(command, extension, encoding):
    save_raster("in.tif", CLASSES)
    Path("in.tif.aux.xml").write_text(AUX, encoding)
    said = command.run("in.tif", "--labels", "-f", 4, "-o", f"out.{extension}")
    band = band_as_gdal_reads_it(f"out.{extension}")
    assert [name.text for name in band.iter("Category")] == [None, "fen & <bog>", "Åker"]
    assert [name.text for name in band.iter("Name")] == ["Value", "County"]
    assert [cell.text for cell in band.iter("F")] == ["1", "Kent"]
    assert "Hist" not in Path(f"out.{extension}.aux.xml").read_text()
    with rasterio.open(f"out.{extension}") as small:
        assert (small.tags()["legend"], small.tags(1)) == ("1 fen, 2 moor", {"LAYER_TYPE": "thematic"})
        # GDAL takes the colours of a PNG from nothing but the PNG.
        assert extension == "png" or small.colormap(1)[1] == (9, 8, 7, 255)
    for what in "the histograms", "the statistics", "column N", "column Area_ha":
        assert what in said


@pytest.mark.parametrize(
    ("image", "flags", "is_kept"),
    [
        (FIGURE, [], True),
        (FIGURE, ["--invert"], True),
        (FIGURE, ["--values", "0,1"], True),
        (FIGURE, ["--values", "1,0"], False),
        (CLASSES, [], False),
        (CLASSES, ["--foreground", 2, "--values", "0,1"], False),
    ],
)
def test_a_mask_has_the_legend_only_with_the_inputs_values(command, image, flags, is_kept):
    save_raster("in.tif", image)
    Path("in.tif.aux.xml").write_text(AUX, "utf-8")
    said = command.run("in.tif", "-f", 4, "-o", "out.tif", "--regions", ".", *flags)
    for name, has_legend in {"out": is_kept, "in.18x12.regions": False, "in.input.regions": False}.items():
        beside = Path(f"{name}.tif.aux.xml").read_text("utf-8")
        assert [word in beside for word in ("Åker", "Kent", "moor", "ColorTable")] == [has_legend] * 4
        assert "north" in beside
    assert "the category names" in said


def test_indices_that_become_greys_lose_their_names(command):
    save_raster("in.tif", FIGURE, palette={0: (0, 0, 0), 1: (90, 90, 90)})
    Path("in.tif.aux.xml").write_text(AUX, "utf-8")
    said = command.run("in.tif", "-f", 4, "-o", "out.pgm")
    assert np.max(Image.open("out.pgm")) == 90
    assert "Category" not in Path("out.pgm.aux.xml").read_text("utf-8")
    assert "the palette" in said


def test_tags_inside_a_geotiff(command):
    save_raster("in.tif", CLASSES)
    with rasterio.open("in.tif", "r+") as raster:
        raster.update_tags(CLASS_1=AWKWARD, TIFFTAG_COPYRIGHT="Survey, 2031", TIFFTAG_IMAGEDESCRIPTION="1 is fen")
        raster.update_tags(ns="office", desk="north")
        raster.update_tags(1, CLASS_2="moor", STATISTICS_MAXIMUM=2)
    assert "the statistics" in command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")
    with rasterio.open("in.tif") as raster, rasterio.open("out.tif") as small:
        assert small.tags() == raster.tags()
        assert (small.tags(ns="office"), small.tags(1)) == ({"desk": "north"}, {"CLASS_2": "moor"})

    assert "CLASS_1, CLASS_2, ImageDescription" in command.run("in.tif", "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as small:
        assert set(small.tags()) | set(small.tags(1)) == {"AREA_OR_POINT", "TIFFTAG_COPYRIGHT"}
    assert "CLASS_1" in command.run("in.tif", "--labels", "-f", 4, "-o", "out.npy")


def dbase(columns, row):
    """A table of one row. Each column is a name, a type and a width."""
    described = b"".join(struct.pack("<11sc4xB15x", *column) for column in columns) + b"\r"
    return struct.pack("<4BIHH20x", 3, 99, 1, 1, 1, 32 + len(described), 1 + len(row)) + described + b" %s\x1a" % row


def test_esris_tables(command):
    value, count, name = (b"Value", b"N", 3), (b"Count", b"F", 5), (b"Cover", b"C", 4)
    save_raster("in.tif", CLASSES)
    Path("in.tif.vat.dbf").write_bytes(dbase([value, count, name], b"  1  400\xc5ker"))
    Path("in.tif.vat.cpg").write_text("1252")
    Path("in.clr").write_text("1 9 8 7\n")
    assert "column Count" in command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")
    assert Path("out.tif.vat.dbf").read_bytes() == dbase([value, name], b"  1\xc5ker")
    assert [Path(f"out.tif.{end}").read_text() for end in ("vat.cpg", "clr")] == ["1252", "1 9 8 7\n"]

    assert "the attribute table" in command.run("in.tif", "-f", 4, "-o", "out.tif")
    assert list(Path().glob("out.*")) == [Path("out.tif")]
    Path("in.tif.vat.dbf").write_bytes(dbase([value, count], b"1"))
    assert "cannot be read" in command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")


@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_a_colour_table_beside_greys(command, dtype):
    table = (320, "H", 768, RAMP.ravel().astype("u2") * 257)
    tifffile.imwrite("in.tif", CLASSES.astype(dtype), photometric="minisblack", extratags=[table])
    command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")
    assert "the colour table" in command.run("in.tif", "-f", 4, "-o", "mask.tif")
    with tifffile.TiffFile("out.tif") as small, tifffile.TiffFile("mask.tif") as mask:
        assert np.array_equal(small.pages[0].colormap, RAMP * 257)
        assert (small.pages[0].photometric, mask.pages[0].colormap) == (1, None)


def test_a_colour_table_for_values_in_a_narrower_type(command):
    table = np.zeros((3, 2**16), "u2")
    table[1, 1] = 2**16 - 1
    tifffile.imwrite("in.tif", FIGURE.astype("u2"), extratags=[(320, "H", table.size, table.ravel())])
    command.run("in.tif", "--values", "0,1", "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as small:
        assert (small.dtypes, small.colormap(1)[1]) == (("uint8",), (0, 255, 0, 255))


@pytest.mark.parametrize("order", "<>")
def test_what_imagej_adds(command, order):
    luts = [RAMP.astype("u1"), RAMP[::-1].astype("u1")]
    kept = {"Ranges": (0.0, 2.0, 0.0, 9.0), "Labels": list("abcdefgÅ"), "Info": AWKWARD}
    extras = kept | {"axes": "ZCYX", "LUTs": luts, "Overlays": [b"Iout" + bytes(60)]}
    tifffile.imwrite("in.tif", np.stack([STACK] * 2, 1), imagej=True, byteorder=order, metadata=extras)

    def shrink(*flags):
        said = command.run("in.tif", "-f", 2, "-o", "out.tif", *flags)
        with tifffile.TiffFile("out.tif") as small:
            return said, small.imagej_metadata

    said, found = shrink("--labels")
    assert np.array_equal(found["LUTs"], luts)
    assert {key: found[key] for key in kept} == kept
    assert ("overlays" in said, "Overlays" in found) == (True, False)
    said, found = shrink("--labels", "--volume")
    assert ("labels of the slices" in said, "Labels" in found, "LUTs" in found) == (True, False, True)
    said, found = shrink()
    assert ("LUTs" in said, "LUTs" in found, "Ranges" in found) == (True, False, False)


def test_ome_annotations(command):
    tifffile.imwrite("in.ome.tif", CLASSES, metadata={"MapAnnotation": {"1": "nucleus"}})
    command.run("in.ome.tif", "--labels", "-f", 4, "-o", "out.ome.tif")
    assert all(word in tifffile.tiffcomment("out.ome.tif") for word in ("nucleus", "AnnotationRef"))
    assert "annotations" in command.run("in.ome.tif", "-f", 4, "-o", "out.ome.tif")
    assert "Annotation" not in tifffile.tiffcomment("out.ome.tif")


def test_texts_in_a_png(command):
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Title", "north")
    texts.add_itxt("key", AWKWARD, zip=True)
    Image.fromarray(CLASSES).save("in.png", pnginfo=texts)
    command.run("in.png", "--labels", "-f", 4, "-o", "out.png")
    assert Image.open("out.png").text == {"Title": "north", "key": AWKWARD}
    assert "the tag key" in command.run("in.png", "-f", 4, "-o", "out.png")
    assert Image.open("out.png").text == {"Title": "north"}


@pytest.mark.parametrize(
    ("volume", "flags", "is_kept"),
    [
        (STACK, ["--labels"], True),
        (STACK, ["--labels", "--volume"], True),
        (STACK, [], False),
        (STACK, ["--volume", "--foreground", 2], False),
        (np.minimum(STACK, 1), ["--volume"], True),
        (np.minimum(STACK, 1), ["--values", "0,7"], False),
    ],
)
def test_slicers_segments_name_only_values_that_are_theirs(command, volume, flags, is_kept):
    keys = {"Segment0_Name": "liver", "Segment0_LabelValue": "1", "scanner": "north"}
    nrrd.write("in.seg.nrrd", volume.T, dict(keys))
    said = command.run("in.seg.nrrd", "-f", 2, "-o", "out.seg.nrrd", *flags)
    assert ("segments" in said) != is_kept
    command.run("in.seg.nrrd", "-f", 2, "-o", "out.seg.nrrd", "--regions", "regions", *flags)
    regions = list(Path("regions").glob("*.nrrd"))
    assert len(regions) == 2
    for path in Path("out.seg.nrrd"), *regions:
        header = nrrd.read_header(str(path))
        has_segments = is_kept and path not in regions
        assert [key in header for key in keys] == [has_segments, has_segments, True]


def test_the_texts_of_a_nrrd(command):
    texts = {"content": "1 liver, 2 spleen", "sample units": "organ"}
    nrrd.write("in.nrrd", STACK.T, dict(texts))
    command.run("in.nrrd", "--labels", "-f", 2, "-o", "out.nrrd")
    assert nrrd.read_header("out.nrrd").keys() >= texts.keys()
    assert "content, sample units" in command.run("in.nrrd", "-f", 2, "-o", "out.nrrd")
    assert nrrd.read_header("out.nrrd").keys().isdisjoint(texts)
    assert "content, sample units" in command.run("in.nrrd", "--labels", "-f", 2, "-o", "out.nii")


def test_the_fields_of_metaimage_and_nifti(command):
    image = SimpleITK.GetImageFromArray(STACK)
    image.SetMetaData("Label_2", "spleen")
    SimpleITK.WriteImage(image, "in.mha")
    volume = nibabel.Nifti1Image(STACK.T, np.eye(4))
    volume.header["aux_file"] = "spleen.lut"
    volume.to_filename("in.nii")
    for extension, key in ("mha", "Label_2"), ("nii", "aux_file"):
        for flags in ["--labels"], []:
            said = command.run(f"in.{extension}", "-f", 2, "-o", f"out.{extension}", *flags)
            assert (b"spleen" in Path(f"out.{extension}").read_bytes()) == bool(flags) != (key in said)
        assert key in command.run(f"in.{extension}", "--labels", "-f", 2, "-o", "out.nrrd")


@pytest.mark.parametrize("setting", ["TIFF_USE_OVR", "USE_RRD"])
@pytest.mark.parametrize("flags", [["--labels"], []])
def test_overviews_of_an_earlier_output_go(command, flags, setting):
    for name, scale in ("first.tif", 1), ("second.tif", 9):
        save_raster(name, FIGURE.repeat(4, 0).repeat(4, 1) * scale)
    command.run("first.tif", "-f", 2, "-o", "out.tif", *flags)
    with rasterio.Env(**{setting: True}), rasterio.open("out.tif", "r+") as small:
        small.build_overviews([2])
    assert "removed" in command.run("second.tif", "-f", 2, "-o", "out.tif", *flags)
    with rasterio.open("out.tif") as small:
        assert small.read(1, out_shape=FIGURE.shape).max() == 9


def test_only_what_was_the_outputs_is_removed(command):
    save_raster("in.tif", FIGURE)
    others = ["out.aux", "out.prj", "out.shp", "out.qml", "out.png", "out.clr", "out.png.ovr"]
    for name in [*others, "out.tif.ovr"]:
        Path(name).write_text("something else")
    for _ in range(2):
        command.run("in.tif", "-f", 4, "-o", "out.tif")
        assert sorted(path.name for path in Path().glob("out.*")) == sorted([*others, "out.tif"])


def test_what_no_program_can_make_again_is_never_removed(command):
    save_raster("in.tif", FIGURE)
    for name in "out.clr", "out.RPB":
        Path(name).write_text("somebody's")
    for _ in range(2):
        said = command.run("in.tif", "-f", 4, "-o", "out.tif")
        assert all(Path(name).exists() and f"{name} is not the output's" in said for name in ("out.clr", "out.RPB"))


def test_tags_that_give_the_size_of_a_pixel_go(command):
    save_raster("in.tif", CLASSES)
    with rasterio.open("in.tif", "r+") as raster:
        raster.update_tags(pixel_size="2 m", RESOLUTION="2", resolution_class="fine")
    assert "RESOLUTION, pixel_size" in command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as small:
        assert set(small.tags()) == {"AREA_OR_POINT", "resolution_class"}


def test_the_column_of_values_stays_whatever_its_name(command):
    save_raster("in.tif", CLASSES)
    Path("in.tif.aux.xml").write_text(AUX.replace("<Name>Value", "<Name>Area"), "utf-8")
    command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")
    assert [cell.text for cell in band_as_gdal_reads_it("out.tif").iter("F")] == ["1", "Kent"]


def test_the_coordinate_system_as_arcgis_writes_it(command):
    Image.fromarray(CLASSES).save("in.png")
    system = f"<SpatialReference><WKT>{rasterio.CRS.from_epsg(25832).to_wkt()}</WKT></SpatialReference>"
    identity = f'<GeodataXform xsi:type="typens:IdentityXform">{system}</GeodataXform>'
    domain = f'<Metadata domain="xml:ESRI" format="xml">{identity}</Metadata>'
    Path("in.png.aux.xml").write_text(f"<PAMDataset>{domain}</PAMDataset>")
    command.run("in.png", "--labels", "-f", 4, "-o", "out.png")
    with rasterio.open("in.png") as raster, rasterio.open("out.png") as small:
        assert small.crs == raster.crs == "EPSG:25832"


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("kind", "extension"), [(nibabel.Nifti1Image, "nii.gz"), (nibabel.Nifti2Image, "nii")])
def test_the_extensions_of_a_nifti(command, kind, extension, order):
    volume = kind(STACK.T, np.eye(4), kind.header_class(endianness=order), dtype="u1")
    blocks = [(6, b"north"), (4, b"<AFNI_attributes/>"), (6, b"1 liver, 2 spleen"), (30, b"<CaretExtension/>")]
    volume.header.extensions.extend(nibabel.nifti1.Nifti1Extension(*block) for block in blocks)
    volume.to_filename(f"in.{extension}")
    for flags, kept in ([], [0]), (["--labels"], [0, 2, 3]):
        assert "extensions" in command.run(f"in.{extension}", "-f", 1, "-o", f"out.{extension}", *flags)
        small = nibabel.load(f"out.{extension}")
        assert [(own.get_code(), own.content) for own in small.header.extensions] == [blocks[k] for k in kept]
    assert np.array_equal(small.dataobj, STACK.T)
    assert "table of labels" in command.run(f"in.{extension}", "--labels", "-f", 2, "-o", "out.nrrd")
