"""The examples and the stubs are true."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import toposhrink

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, PAGE.name, str(PAGE), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted > 0
    assert failed == 0


def test_the_page_covers_every_public_name_and_option():
    named = set(re.findall(r"`(\w+)", PAGE.read_text(encoding="utf-8")))
    fields = {name for name in toposhrink.Result.__annotations__ if not name.startswith("_")}
    assert {*toposhrink.__all__, *toposhrink.Options.__optional_keys__, *fields} - named == set()


def test_the_stub_matches_the_extension(tmp_path):
    line = [sys.executable, "-m", "mypy.stubtest", "toposhrink._native"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
