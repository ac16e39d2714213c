"""The check of imports, on small projects with one fault each."""

import runpy
from pathlib import Path

import pytest

check = runpy.run_path(str(Path(__file__).parents[2] / "scripts/imports.py"))["check"]

SOUND = {
    "src/lib.rs": "mod base; mod image; pub use self::base::error::Error;",
    "src/base/mod.rs": "pub(crate) mod error; mod stop;",
    "src/base/error.rs": "pub struct Error;",
    "src/base/stop.rs": "use super::error::Error; impl Error { fn report(&self) {} } mod tests { use super::*; }",
    "src/image/mod.rs": "mod mask; pub use mask::Mask;",
    "src/image/mask.rs": "use crate::base::{error::{self, Error}, stop}; pub struct Mask;",
    "src/verify/mod.rs": "use toposhrink_encodings::{RegionId, Runs};",
    "encodings/src/lib.rs": "",
    "fuzz/src/lib.rs": "",
    "python/src/lib.rs": "",
    "python/toposhrink/__init__.py": "from ._a import a",
    "python/toposhrink/_a.py": "from . import _b",
    "python/toposhrink/_b.py": "import numpy",
}


def faults(folder, changes):
    for name, text in (SOUND | changes).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return "\n".join(check(folder))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "/// See [`crate::image::mask::Mask`].",
        'const TEXT: &str = "use crate::image::mask::Mask; }";',
        "const QUOTE: char = '\"'; fn f<'a>(_: &'a u8) { '}'; }",
    ],
)
def test_a_sound_project_passes_whatever_its_comments_and_strings_say(tmp_path, text):
    assert faults(tmp_path, {"src/base/error.rs": text}) == ""


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("src/base/error.rs", "use crate::image::mask::Mask;", "comes later in the order"),
        ("src/base/error.rs", "fn f() { crate::image::mask::new(); }", "comes later in the order"),
        ("src/base/error.rs", "use super::super::image::{mask::Mask as M};", "comes later in the order"),
        ("src/base/error.rs", "use super::stop::Stop;", "base has a circle"),
        ("src/base/error.rs", "mod tests { use super::super::stop::Stop; }", "base has a circle"),
        ("src/image/mask.rs", "use super::helper;", "image has a circle"),
        ("src/image/mask.rs", "use crate::Error;", "imports Error through a re-export"),
        ("src/image/mod.rs", "mod mask; pub use mask::*;", "hides where names are defined"),
        ("src/image/mask.rs", "use crate::base::stop::Error;", "through a re-export"),
        ("src/verify/mod.rs", "use toposhrink_encodings::{Forest, Runs};", "Forest, which the engine uses too"),
        ("src/base/error.rs", "impl Error { fn f(&self) { self.report(); } }", "base has a circle"),
        ("python/toposhrink/_b.py", "import toposhrink._a", "toposhrink has a circle"),
        ("src/loose.rs", "", "has no place in the order"),
        ("python/toposhrink/_b.py", "from ._a import a", "toposhrink has a circle"),
        ("python/toposhrink/_b.py", "from toposhrink import a", "toposhrink has a circle"),
    ],
)
def test_each_fault_is_named(tmp_path, name, text, fault):
    assert fault in faults(tmp_path, {name: text})
