"""Run the notebooks, or those named on the command line, and fail if a cell does. They are not changed."""

import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def execute(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    if any(cell.get("outputs") for cell in notebook.cells):
        raise SystemExit(f"{path} is stored with outputs. Clear them.")
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
        if left := sorted(entry.name for entry in Path(folder).iterdir()):
            raise SystemExit(f"{path} wrote {', '.join(left)} beside itself. Use a temporary folder.")


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or sorted(Path(__file__).parent.glob("*.ipynb"))):
        print(f"Running {path.name}", flush=True)
        execute(path)
