"""Run the notebooks (all, or those named) and store their outputs, with no times or paths."""

import sys
from pathlib import Path
from typing import Any

import nbformat

from hallen.common.paths import NOTEBOOKS
from hallen.formats.files import replacing
from hallen.reproduce.execute import execute
from hallen.reproduce.figures import NotebookError


def stored(outputs: list[Any]) -> list[Any]:
    """Outputs as they are kept: text in one piece, and no link to a widget that has gone."""
    kept: list[Any] = []
    for output in outputs:
        output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        if kept and output.output_type == "stream" and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


def main() -> None:
    paths = [Path(name).resolve() for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob("*.ipynb"))

    def store(index: int, executed: Any) -> None:
        notebook = nbformat.read(paths[index], as_version=4)
        notebook.metadata = {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "language_info": {"name": "python"},
        }
        for cell, run in zip(notebook.cells, executed.cells, strict=True):
            cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = stored(run.outputs), run.execution_count
        with replacing(paths[index]) as scratch:
            nbformat.write(notebook, scratch)
        print(paths[index].name)

    try:
        execute([(path, {}) for path in paths], store)
    except NotebookError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
