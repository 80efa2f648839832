import ast
import doctest
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import reduction

PACKAGE = Path(reduction.__file__).parent
MODULES = sorted(path for path in PACKAGE.rglob("*.py") if path.stem != "__main__")
#: A module may import only from the layers before its own.
LAYERS = """errors arrays rounding quantities observations text units physics campaign logs steady readings
transition points fitting analysis results tables provenance pipeline prediction simulation examples drafting
figures output paper cli""".split()  # noqa: SIM905


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_imports_run_one_way():
    backwards = [
        (name_of(path), node.module)
        for path in MODULES
        if name_of(path) != "reduction"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("reduction.")
        if LAYERS.index(node.module.split(".")[1]) > LAYERS.index(name_of(path).split(".")[1])
    ]
    # Results loads its two formatters only when it is displayed.
    assert backwards == [("reduction.results", f"reduction.output.{name}") for name in ("summary", "report")]


@pytest.mark.parametrize("path", [path for path in MODULES if ">>>" in path.read_text("utf-8")], ids=name_of)
def test_the_examples_in_docstrings_hold(path):
    failed, attempted = doctest.testmod(importlib.import_module(name_of(path)))
    assert attempted and not failed


def test_every_public_name_loads():
    assert [name for name in reduction.__all__ if getattr(reduction, name).__name__ != name] == []


def test_help_imports_none_of_the_numerical_stack():
    script = """
import contextlib, sys
from reduction.cli import COMMANDS, main
for words in ([], *([name] for name in COMMANDS)):
    with contextlib.suppress(SystemExit):
        main([*words, "--help"])
print({"numpy", "scipy", "pandas", "matplotlib", "lmfit", "pydantic"} & set(sys.modules))
"""
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "--tables-only" in printed
    assert printed.splitlines()[-1] == "set()"
