"""Check that imports run one way: python scripts/imports.py

- A folder of `src/` uses only the folders that come before it in ORDER.
- In no folder of any crate, or of the Python package, do files and subfolders use each other in a circle.
- Inside a crate, a name is imported from the file that defines it, and not through a re-export.
- The verifier takes nothing from the encodings crate but the types in which an engine states its claim.

It reads `use` declarations, every path that starts with `crate`, `self`, `super` or a child module, and calls on `self`
of methods that a sibling file defines. It does not follow other method calls, which would take the types.
"""

import ast
import graphlib
import itertools
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

# CONTRIBUTING.md says what each is for. `verify` comes early so that it cannot use an engine's code, and
# `formats` so that it cannot run one.
ORDER = [
    "base",
    "options",
    "image",
    "verify",
    "topology",
    "problem",
    "result",
    "formats",
    "solver",
    "exact",
    "deform",
    "in_place",
    "baselines",
    "lab",
    "pipeline",
    "tiled",
    "metrics",
    "paths",
    "cli",
]
CRATES = ["src", "encodings/src", "python/src", "fuzz/src"]
CLAIM_TYPES = {"Runs", "RegionId"}
PACKAGE = "python/toposhrink"

# The names that lead from a crate's root to a module or an item.
ItemPath = tuple[str, ...]

NOT_CODE = re.compile(r"""//.*|/\*[\s\S]*?\*/|\bb?r(\#*)"[\s\S]*?"\1|"(?:\\[\s\S]|[^"\\])*"|'(?:\\.[^']*|[^'\\])'""")
TOKEN = re.compile(
    r"\buse\s+(?P<tree>[^;]+);"
    r"|\bmod\s+(?P<inline>\w+)\s*\{"
    r"|(?<![\w:])(?P<path>\w+(?:::\w+)+)"
    r"|(?P<brace>[{}])"
)


@dataclass(frozen=True)
class Mention:
    """A path in a file, and the name under which a `use` brings it in at the top of the file, if one does."""

    path: ItemPath
    imported_as: str | None = None


@dataclass(frozen=True, order=True)
class Import:
    """One module's use of another."""

    user: ItemPath
    used: ItemPath


def leaves(tree: str) -> Iterator[tuple[list[str], str]]:
    """Each path of a `use` tree, and the name that it gets."""
    prefixes: list[list[str]] = [[]]
    for text, end in re.findall(r"([^{},]*)([{},]|$)", tree):
        path, _, alias = " ".join(text.split()).partition(" as ")
        names = prefixes[-1] + [name.strip() for name in path.split("::") if name.strip()]
        if end == "{":
            prefixes.append(names)
        elif path:
            names = names[:-1] if names[-1] == "self" else names
            yield names, alias or names[-1]
        if end == "}":
            prefixes.pop()


def absolute(names: list[str], scope: ItemPath, modules: set[ItemPath]) -> ItemPath | None:
    """Where `names`, written in the module `scope`, leads. None if that is outside the crate."""
    first, *rest = names
    if first == "crate":
        return tuple(rest)
    if first == "super":
        return absolute(rest if rest[:1] == ["super"] else ["self", *rest], scope[:-1], modules)
    if first == "self":
        return (*scope, *rest)
    return (*scope, *names) if (*scope, first) in modules else None


def mentions(source: str, module: ItemPath, modules: set[ItemPath]) -> Iterator[Mention]:
    """Every path into the crate that the file of `module` spells."""
    scopes = [module]
    for token in TOKEN.finditer(NOT_CODE.sub(" ", source)):
        if token["inline"]:
            scopes.append((*scopes[-1], token["inline"]))
        elif token["brace"] == "{":
            scopes.append(scopes[-1])
        elif token["brace"] == "}":
            scopes.pop()
        else:
            for names, alias in leaves(token["tree"] or token["path"]):
                if (path := absolute(names, scopes[-1], modules)) is not None:
                    yield Mention(path, alias if token["tree"] and len(scopes) == 1 else None)


def module_of(file: Path, root: Path) -> ItemPath:
    names = file.relative_to(root).with_suffix("").parts
    return names[:-1] if names[-1] in ("mod", "lib") else names


def read_crate(root: Path) -> tuple[set[Import], list[str]]:
    """The imports between the files of a crate, and a fault for each that goes through a re-export."""
    files = {module_of(file, root): file for file in sorted(root.rglob("*.rs")) if file != root / "main.rs"}
    modules = set(files)
    found = {module: list(mentions(file.read_text("utf-8"), module, modules)) for module, file in files.items()}
    exports = {
        (*module, mention.imported_as)
        for module in modules
        for mention in found[module]
        if mention.imported_as not in (None, "*") and mention.path[:-1] != module
    }
    imports = set()
    faults = []
    for module, file in files.items():
        for mention in found[module]:
            depth = max(depth for depth in range(len(mention.path) + 1) if mention.path[:depth] in modules)
            used = mention.path[:depth]
            if used == module:
                continue
            imports.add(Import(module, used))
            if mention.imported_as == "*" and file.name in ("mod.rs", "lib.rs"):
                faults.append(f"{file} imports {'::'.join(mention.path)}, which hides where names are defined")
            if mention.path[: depth + 1] in exports - modules:
                faults.append(f"{file} imports {'::'.join(mention.path)} through a re-export")
    return imports | method_calls(files), faults


def method_calls(files: dict[ItemPath, Path]) -> set[Import]:
    """The calls on `self` between sibling files that add methods to one type."""
    code = {module: NOT_CODE.sub(" ", file.read_text("utf-8")) for module, file in files.items()}
    types = {module: set(re.findall(r"\bimpl(?:<[^>]*>)? (\w+)(?:<[^>]*>)? \{", code[module])) for module in code}
    methods = {module: set(re.findall(r"\bfn (\w+)", code[module])) for module in code}
    calls = set()
    for user, used in itertools.permutations(code, 2):
        if user[:-1] == used[:-1] and types[user] & types[used]:
            called = set(re.findall(r"\bself\s*\.(\w+)\(", code[user]))
            if (called - methods[user]) & methods[used]:
                calls.add(Import(user, used))
    return calls


def borrowed_by_verifier(folder: Path) -> Iterator[str]:
    """A fault for each item of the encodings crate that the verifier uses and may not."""
    for file in sorted(folder.rglob("*.rs")):
        for token in TOKEN.finditer(NOT_CODE.sub(" ", file.read_text("utf-8"))):
            for names, _ in leaves(token["tree"] or token["path"] or ""):
                if names[0] == "toposhrink_encodings" and not CLAIM_TYPES.intersection(names[1:2]):
                    yield f"{file} uses {'::'.join(names)}, which the engine uses too"


def imported_names(node: ast.AST) -> list[str]:
    """The dotted names that a Python statement imports. A relative one starts with a dot."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        start = "." * node.level + (f"{node.module}." if node.module else "")
        return [start + alias.name for alias in node.names]
    return []


def read_package(root: Path) -> set[Import]:
    """The imports between the files of a Python package that has no subfolders."""
    stems = {file.name.partition(".")[0] for file in root.glob("*.py*")}
    imports = set()
    for file in root.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            for name in imported_names(node):
                package, _, rest = name.partition(".")
                module = rest.partition(".")[0]
                if package in ("", root.name):
                    imports.add(Import((file.stem,), (module if module in stems else "__init__",)))
    return imports


def circles(root: Path, imports: Iterable[Import]) -> Iterator[str]:
    """A fault for each folder whose entries use each other in a circle. A folder's own module is one of them."""
    folders: dict[ItemPath, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for edge in sorted(imports):
        user = (*edge.user, "(the folder's module)")
        used = (*edge.used, "(the folder's module)")
        depth = next(depth for depth in range(len(user)) if user[depth] != used[depth])
        folders[user[:depth]][user[depth]].add(used[depth])
    for folder, graph in folders.items():
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            yield f"{root.joinpath(*folder)} has a circle: {' -> '.join(reversed(error.args[1]))}"


def disorder(root: Path, imports: Iterable[Import], order: list[str]) -> Iterator[str]:
    """A fault for each entry of `root` that has no place in `order`, and each import against it."""
    for entry in sorted(root.iterdir()):
        if entry.name not in (*order, "lib.rs", "main.rs") and not entry.name.startswith("."):
            yield f"{entry} has no place in the order of folders"
    for edge in sorted(imports):
        places = [order.index(path[0]) for path in (edge.user, edge.used) if path and path[0] in order]
        if len(places) == 2 and places[0] < places[1]:
            yield f"{root.joinpath(*edge.user)} uses {'::'.join(edge.used)}, which comes later in the order"


def check(project: Path) -> list[str]:
    """Every fault of the project."""
    faults = [f"there is no {project / name}" for name in (*CRATES, PACKAGE) if not (project / name).is_dir()]
    faults += circles(project / PACKAGE, read_package(project / PACKAGE))
    faults += borrowed_by_verifier(project / "src/verify")
    for crate in CRATES:
        imports, indirect = read_crate(project / crate)
        faults += indirect
        faults += circles(project / crate, imports)
        if crate == "src":
            faults += disorder(project / crate, imports, ORDER)
    return faults


if __name__ == "__main__":
    faults = check(Path(__file__).resolve().parents[1])
    print("\n".join(faults) or "Imports run one way.")
    sys.exit(1 if faults else 0)
