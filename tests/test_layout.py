"""The folders of the package import in one direction."""

import ast
import graphlib
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "hallen"
ROWS = [
    {"runner"},
    {"lessons"},
    {"plots", "report", "nec"},
    {"studies"},
    {"paper", "converged"},
    {"results"},
    {"model", "formats"},
    {"common"},
]
ROW = {folder: row for row, folders in enumerate(ROWS) for folder in folders}
MODULES = sorted(set(PACKAGE.rglob("*.py")) - set(PACKAGE.glob("__*.py")))


def imported_folders(path):
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            source = "." * getattr(node, "level", 0) + (getattr(node, "module", None) or "")
            prefix = f"{resolve_name(source, package)}." if source else ""
            for alias in node.names:
                top, folder, *_ = f"{prefix}{alias.name}.".split(".")
                if top == "hallen":
                    yield folder


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(PACKAGE)))
def test_a_folder_imports_only_from_the_rows_below_it(path):
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    allowed = {own} | {folder for folder, row in ROW.items() if row > ROW[own]}
    assert set(imported_folders(path)) <= allowed


def test_imports_are_seen():
    assert {"common", "model", "results"} <= set(imported_folders(PACKAGE / "paper" / "dipole.py"))


def imported_modules(path):
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (source, *(f"{source}.{alias.name}" for alias in node.names))


def test_no_modules_import_one_another_even_inside_a_function():
    names = {".".join(p.relative_to(PACKAGE.parent).with_suffix("").parts): p for p in MODULES}
    graph = {name: set(imported_modules(path)) & set(names) for name, path in names.items()}
    assert "hallen.model.layout" in graph["hallen.model.antenna"]
    graphlib.TopologicalSorter(graph).prepare()  # raises if there is a circle
