"""The text headers of NRRD and MetaImage, as editors and scripts leave them."""

import gzip
from pathlib import Path

import numpy as np
import pytest
import SimpleITK
from drawing import planes

STACK = planes(5)
NRRD = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 72 48 5\nspacings: 1 2 3\n"
META = "NDims = 3\nDimSize = 72 48 5\nElementSpacing = 1 2 3\nElementType = MET_UCHAR\n"


def assert_read(command, name):
    command.run(name, "-f", 1, "-o", "out.mha")
    copy = SimpleITK.ReadImage("out.mha")
    assert np.array_equal(SimpleITK.GetArrayFromImage(copy), STACK)
    assert copy.GetSpacing() == (1, 2, 3)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize(
    "header", [NRRD + "encoding: raw\ndata file: ", META + "ElementDataFile = "], ids=["nhdr", "mhd"]
)
def test_a_detached_header_in_any_encoding(command, header, encoding, end):
    Path("données.raw").write_bytes(STACK.tobytes())
    Path("header").write_text(header + "données.raw\n", encoding, newline=end)
    assert_read(command, "header")


def test_samples_after_the_header(command):
    header = NRRD + "encoding: raw\n\n"
    Path("in.nrrd").write_bytes(header.replace("\n", "\r").encode("utf-8-sig") + STACK.tobytes())
    assert_read(command, "in.nrrd")
    Path("in.nrrd").write_text(NRRD + "encoding: text\n\n" + "\n".join(map(str, STACK.flat)), "utf-16")
    assert_read(command, "in.nrrd")
    Path("in.nrrd").write_text(header + STACK.tobytes().decode(), "utf-16")
    assert "UTF-16" in command.run("in.nrrd", "-f", 2, "--json", code=1)


@pytest.mark.parametrize(
    ("header", "skipped"),
    [
        (META + "CompressedData = True\nElementDataFile = data/in.raw.gz", 0),
        (META + "ElementDataFile = data\\in.raw.gz", 0),
        (META + "ElementDataFile = data/in.raw", 0),
        (NRRD + "encoding: raw\ndata file: data/in.raw.gz", 0),
        (NRRD + "encoding: gzip\nbyte skip: 352\ndata file: data/in.raw.gz", 352),
        (NRRD + "encoding: gzip\nbyte skip: -1\ndata file: data/in.raw.gz", 352),
    ],
)
def test_a_header_over_a_gzip_file(command, header, skipped):
    Path("data").mkdir()
    Path("data/in.raw.gz").write_bytes(gzip.compress(b"\7" * skipped + STACK.tobytes()))
    Path("header").write_text(header)
    assert_read(command, "header")


@pytest.mark.parametrize("extension", ["nrrd", "nhdr"])
@pytest.mark.parametrize("flags", [[], ["--labels", "--volume"]])
def test_keys_with_colons(command, flags, extension):
    keys = {"study:site": "a:=b", "note:first": "c: d", "space:of": "e"}
    lines = "".join(f"{key}:={text}\n" for key, text in keys.items()).replace(":first", ": first")
    Path("in.nrrd").write_bytes(f"{NRRD}content: f:=g\nencoding: raw\n{lines}\n".encode() + STACK.tobytes())
    command.run("in.nrrd", "-f", 2, "-o", f"out.{extension}", *flags)
    small = SimpleITK.ReadImage(f"out.{extension}")
    assert {key: small.GetMetaData(key) for key in keys} == keys
    assert small.GetMetaData("NRRD_content") == "f:=g"
