"""``community-explorer lab``: write a small notebook and open JupyterLab on it."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any
from urllib.parse import quote

import click
from explorer_widgets import warm_up

from explorer.cli.common import is_dataset
from explorer.cli.reading import reading_options
from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io.containers.finding import find_parts
from explorer.runtime.files import write_bytes
from explorer.sketch.stored.container import is_array_file

_INTRODUCTION = """Choose **Run > Run All Cells**. Type names under **Seeds**, and answer the card with Y and N.
Your lists are saved beside this notebook as you go."""


def notebook_code(data: str | None, reading: dict[str, Any], project: str) -> str:
    seeds = ""
    if data is None:
        opening = 'ex.datasets.load("generated")  # generated data: the accounts are made up'
        seeds = ', seeds=data.search("jazz")[:3]'
    elif is_dataset(data):
        opening = f"ex.datasets.load({data!r})"
    elif is_array_file(data):
        opening = f"ex.Index.open({data!r})"
    else:
        opening = f"ex.read_graph({', '.join([repr(data), *(f'{name}={value!r}' for name, value in reading.items())])})"
    imports = "import explorer as ex\nfrom explorer_widgets import Workbench"
    return f"{imports}\n\ndata = {opening}\nbench = Workbench(data{seeds}, project={project!r}, reopen=True)\nbench"


def prepare_notebook(data: str | None, reading: dict[str, Any]) -> Path:
    """The notebook for this data in the working folder. One that the user has changed is never written over."""
    import nbformat

    if data is not None and data.lower().endswith(".ipynb"):
        if not Path(data).is_file():
            raise InputError(f"There is no notebook at {data}.")
        return Path(data)
    if data is not None and not is_dataset(data):
        find_parts(data, Report())  # a wrong path is best told here, in the terminal
    stem = "community-explorer" if data is None else "explore-" + re.sub(r"\W+", "-", Path(data).name).strip("-")
    for name in (stem, *(f"{stem}-{number}" for number in range(2, 1000))):
        path, code = Path(f"{name}.ipynb"), notebook_code(data, reading, f"{name}.project")
        if not path.exists():
            cells = [nbformat.v4.new_markdown_cell(_INTRODUCTION), nbformat.v4.new_code_cell(code)]
            kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
            write_bytes(
                path, nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})).encode()
            )
            return path
        opening = next(line for line in code.splitlines() if line.startswith("data = "))
        try:
            if any(opening in cell.source for cell in nbformat.read(path, 4).cells):
                return path
        except (OSError, ValueError, nbformat.ValidationError):
            continue
    raise InputError(f"Too many notebooks here are named {stem}-N.ipynb. Remove some.")


def lab_command(notebook: Path, port: int | None, browser: bool) -> list[str]:
    """JupyterLab on loopback, with its token, and with none of its own calls to the internet."""
    notebook = notebook.resolve()
    root = Path.cwd() if notebook.is_relative_to(Path.cwd()) else notebook.parent
    command = [
        sys.executable,
        *("-m", "jupyterlab"),
        f"--ServerApp.root_dir={root}",
        # Unlike a file argument, this also makes the link that Jupyter prints open the notebook.
        f"--LabApp.default_url=/lab/tree/{quote(notebook.relative_to(root).as_posix())}",
        "--ServerApp.ip=127.0.0.1",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    if port is not None:
        command.append(f"--ServerApp.port={port}")
    if not browser:
        command.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    return command


@click.command()
@click.argument("data", required=False, metavar="[FILE]")
@click.option("--port", type=int, help="The port to listen on.")
@click.option("--browser/--no-browser", default=True, help="Open the page.")
@reading_options
def lab(data: str | None, port: int | None, browser: bool, reading: dict[str, Any]) -> None:
    """Open JupyterLab on a notebook that maps FILE, or a generated network."""
    command = lab_command(prepare_notebook(data, reading), port, browser)
    has_file = data is not None and not is_dataset(data) and not data.lower().endswith(".ipynb")
    warm_up.start(["reading"] * has_file + list(warm_up.TASKS))
    if os.name == "posix":
        os.execv(command[0], command)  # so that Ctrl-C and signals reach Jupyter itself
    sys.exit(subprocess.call(command))
