"""The examples and the stubs are true."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

import toposhrink

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"


def as_python(kind, block):
    """A block of one command and its output becomes a call that prints that."""
    command, output = block.removeprefix("$ ").split("\n", 1)
    return block if kind == "pycon" else f">>> run({command!r})\n{output}"


def run(command):
    name, *words = command.split()
    done = subprocess.run([Path(sys.executable).with_name(name), *words], stdout=subprocess.PIPE, text=True, check=True)
    print(done.stdout, end="")


@pytest.mark.parametrize("page", [PAGE, PAGE.with_name("tiles.md")], ids=lambda page: page.name)
def test_the_examples_run(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(pycon|console)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    text = "\n".join(as_python(*block) for block in blocks)
    examples = doctest.DocTestParser().get_doctest(text, {"run": run}, page.name, str(page), 0)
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
